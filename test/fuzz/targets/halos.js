// Halo catalogues, and the index of a snapshot.
import { readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { indexSnapshot, openHalos, openSnapshot, project, writeTable } from '../../../dist/lib/index.js';
import { indexPath } from '../../../dist/lib/snapshots/index/place.js';
import { writeBinarySubfind, writeRockstar, writeSoap, writeSubfind } from '../../support/snapshots/catalogues.js';
import { motion, writeGadget } from '../../support/snapshots/gadget.js';
import { gadgetTree, swiftTree, writeHdf5 } from '../../support/snapshots/hdf5.js';
import { BYTES, cut, loosely } from '../mutations/bytes.js';
import { FITS, withoutSums } from '../mutations/fits.js';
import { HDF5 } from '../mutations/hdf5.js';
import { RECORDS } from '../mutations/records.js';
import { TEXT } from '../mutations/text.js';
import { insist } from '../verdict.js';
import { fingerprint, QUIET, sampleOf } from './samples.js';

const gasOf = async (tree) => (await openSnapshot(writeHdf5('snap.hdf5', tree), QUIET)).type('gas');

/** Files by their names, of which any may be mutated. The first is the one to open. */
function catalogueOf(files, mutations) {
  const names = Object.keys(files);
  return {
    name: names[0],
    files: Object.fromEntries(names.map((name) => [name, Buffer.from(files[name])])),
    mutations: Object.fromEntries(names.map((name) => [name, mutations])),
  };
}

const filesAt = (...paths) => Object.fromEntries(paths.map((path) => [basename(path), readFileSync(path)]));

function checkHalo({ center, velocity = [], radii, masses }) {
  insist([...center, ...velocity].every(Number.isFinite), `a halo is at ${center} and moves with ${velocity}`);
  for (const [name, value] of Object.entries({ ...radii, ...masses })) {
    insist(value >= 0 && value < Infinity, `${name} is ${value}`);
  }
}

/** `snapshot` gives the tree of the snapshot that the catalogues belong to. */
function catalogueTarget(samples, snapshot = gadgetTree) {
  let gas;
  return {
    async samples() {
      gas = await gasOf(snapshot());
      return samples();
    },
    async use({ name, hasMembers }) {
      const halos = (await openHalos(name, QUIET)).checkAgainst(gas);
      const { columns } = halos.table();
      insist(
        columns.every(({ values }) => values.length === halos.count),
        'the columns differ in length',
      );
      const found = {};
      const subhalos = halos.subhaloCount ? halos.choose({ subhalos: true }) : [];
      for (const { kind, number } of [...halos.choose(), ...subhalos].slice(0, 8)) {
        const halo = halos[kind](number);
        checkHalo(halo);
        found[`${kind} ${number}`] = JSON.stringify(halo);
        if (hasMembers) found[`the members of ${kind} ${number}`] = fingerprint((await halos.membersOf(halo, gas)).ids);
      }
      halos.choose({ top: 1 });
      return found;
    },
  };
}

function hdf5Samples() {
  const folder = writeSubfind('.');
  return [catalogueOf(filesAt(...[0, 1, 2].map((part) => `${folder}/fof_subhalo_tab_007.${part}.hdf5`)), HDF5)];
}

function binarySamples() {
  const subfind = [true, false].map((littleEndian) => {
    writeBinarySubfind('.', littleEndian);
    return catalogueOf(filesAt('sub_007.0', 'sub_007.1'), RECORDS);
  });
  const rockstar = [264, 288].map((recordBytes) => {
    const paths = [0, 1].map((part) => writeRockstar(`halos_7.${part}.bin`, 5 + part, recordBytes));
    return catalogueOf(filesAt(...paths), BYTES);
  });
  return [...subfind, ...rockstar].map((sample) => ({ ...sample, hasMembers: true }));
}

const AHF = {
  'run.0000.z3.000.AHF_halos':
    '#ID(1)\thostHalo(2)\tMhalo(3)\tnpart(4)\tXc(5)\tYc(6)\tZc(7)\tRhalo(8)\t\n1 0 7e11 2 100 200 300 70.5\n',
  'run.0001.z3.000.AHF_halos': '2 0 14e11 1 1 2 3 140\n3 2 1e11 1 4 5 6 45\n',
  'run.0000.z3.000.AHF_particles': '  1\n2 1\n5\t1\n9007199254740993\t0\n',
  'run.0001.z3.000.AHF_particles': '  2\n1 2\n81\t1\n1 3\n92\t1\n',
};

const ROCKSTAR = `#ID DescID M200b R200b X Y Z VX VY VZ M500c
#a = 0.250000
#Om = 0.3; Ol = 0.7; h = 0.700000
#Box size: 10.0 Mpc/h
41 -1 7e11 70 1 2 3 10 20 30 7.5e10
42 -1 9e11 80 4 5 6 -10 0 5 8.5e10
`;

const OWN_TABLES = [
  'name,id,x [cMpc/h],y [kpc],z [kpc],R500c [kpc],M500c [1e14 Msun]\n"A, big",4,1.4,2,3,,0.5\nB,7,2,30,40,500,2\n',
  '# my clusters\n# X [cMpc/h] Y [kpc] Z [kpc] m_500crit [1e14 Msun]\n1.4 2 3 0.5\n2 3 4 1\n',
  'x[cMpc/h];y[kpc];z[kpc];M500c [1e14 Msun]\r\n1,4;2;3;0,5\r\n',
];

/** A finder ends its last line, so a cut within a number can be told. A user's table need not. */
function textSamples() {
  return [
    { ...catalogueOf(AHF, [...TEXT, cut, cut, cut]), hasMembers: true },
    sampleOf('out_7.list', [...TEXT, cut, cut, cut], ROCKSTAR),
    ...OWN_TABLES.map((text) => sampleOf('mine.csv', TEXT, text)),
  ];
}

async function fitsSamples() {
  const units = { id: '', x: 'Mpc', y: 'Mpc', z: 'Mpc', R500c: 'kpc', M500c: 'Msun' };
  const columns = Object.entries(units).map(([name, unit], i) => ({ name, unit, values: Float64Array.of(i, i + 1) }));
  await writeTable('mine.fits', { kind: 'table', columns, provenance: { software: 'a test' } });
  return [sampleOf('mine.fits', loosely(FITS), withoutSums(readFileSync('mine.fits')))];
}

const INDEXED = { ...QUIET, indexFolder: '.' };
const REGION = { ...QUIET, center: [4, 5, 6], width: 8, depth: 8, pixels: 4, threads: 1 };
const mapOfIndexed = async () => fingerprint((await project((await openSnapshot('snap', INDEXED)).type('gas'), REGION)).values); // prettier-ignore

/** Whatever befalls an index, the map is that of the snapshot without it. */
const index = {
  async samples() {
    const blocks = [...motion(4), ...['U', 'RHO', 'HSML'].map((label) => [label, [5, 5, 5, 5]])];
    utimesSync(writeGadget('snap', { counts: [4], masses: [1] }, blocks), 1e9, 1e9);
    const expected = await mapOfIndexed();
    const { path } = await indexSnapshot('snap', INDEXED);
    return [{ ...sampleOf('index', BYTES, readFileSync(path)), snapshot: readFileSync('snap'), expected }];
  },
  async use({ snapshot, expected }) {
    writeFileSync('snap', snapshot);
    utimesSync('snap', 1e9, 1e9);
    renameSync('index', indexPath('snap', '.'));
    const found = await mapOfIndexed().catch(String);
    insist(found === expected, `the map is ${found}, and was ${expected}`);
  },
};

export const TARGETS = {
  subfind: catalogueTarget(hdf5Samples),
  soap: catalogueTarget(() => [catalogueOf(filesAt(writeSoap('.')), HDF5)], swiftTree),
  'binary-halos': catalogueTarget(binarySamples),
  'text-halos': catalogueTarget(textSamples),
  'fits-halos': catalogueTarget(fitsSamples),
  index,
};

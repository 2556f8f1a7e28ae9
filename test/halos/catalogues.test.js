// Small catalogues of each format. The run has a = 0.25 and h = 0.7, and a box of 10 comoving Mpc/h.
import { mkdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { findHalos, openHalos, openSnapshot, readTable } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch } from '../support/environment.js';
import { close } from '../support/numbers.js';
import { input, usage } from '../support/particles.js';
import { writeBinarySubfind, writeRockstar, writeSoap, writeSubfind } from '../support/snapshots/catalogues.js';
import { gadgetTree, swiftTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';

/** The proper kpc in one ckpc/h, and the solar masses in GADGET's 1.989e43 g/h. */
const KPC = 0.25 / 0.7;
const MASS = 1.989e43 / 1.98840987e33 / 0.7;
const NEAR = { relative: 1e-6 };

const numbersOf = (halos) => halos.map(({ number }) => number);
const times = (factor, ...values) => values.map((value) => value * factor);

async function gasIn(folder, tree = gadgetTree(), name = 'snap.hdf5') {
  return (await openSnapshot(writeHdf5(join(folder, name), tree))).type('gas');
}

function text(folder, name, ...lines) {
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  return join(folder, name);
}

/** The snapshot of that catalogue. The first of its stars is a wind particle. */
function sortedTree(gas = [0, 0, 1, 1, 1, 1, 2, 2]) {
  const centres = [
    [1000, 2000, 3000],
    [7000, 7000, 7000],
    [4000, 0, 0],
  ];
  const type = (groups) => ({ Coordinates: vectors(groups.flatMap((i) => centres[i])), Masses: groups.map(() => 1) });
  const PartType4 = { ...type([0, 0, 1]), GFM_StellarFormationTime: [-1, 0.1, 0.2] };
  return { Header: gadgetTree().Header, PartType0: type(gas), PartType4 };
}

t.test('Subfind in HDF5 gives proper values through all its files', async (t) => {
  for (const spelling of ['Nsubgroups', 'Nsubhalos']) {
    const halos = await openHalos(writeSubfind(scratch(t), spelling));
    t.match(halos, { count: 3, subhaloCount: 3, redshift: 3, hubble: 0.7, files: { length: 3 } });
    const { center, velocity, radii, masses } = halos.halo(0);
    close(t, [...center, radii.R200c, masses.M200c], [...times(KPC, 1000, 2000, 3000, 50), 5 * MASS], NEAR);
    close(t, velocity, [40, 80, 120], NEAR, "a group's velocity is divided by a");
    close(t, halos.subhalo(0).velocity, [1, 2, 3], NEAR, "a subhalo's is not");
    t.same(halos.halo(2).radii, { R200c: 0 });
  }
});

t.test('haloes are chosen by a condition with units, and then by mass', async (t) => {
  const halos = await openHalos(writeSubfind(scratch(t)));
  t.same(numbersOf(halos.choose()), [0, 1, 2]);
  t.same(numbersOf(halos.choose({ top: 2 })), [1, 0]);
  t.same(numbersOf(halos.choose({ top: 9, haloSelect: 'x < 5 cMpc/h' })), [0, 2]);
  t.same(numbersOf(halos.choose({ haloSelect: 'R200c > 0.02 Mpc or GroupLenType[4] == 2' })), [0, 1]);
  t.same(numbersOf(halos.choose({ haloSelect: 'vx > 0.5 km/s', subhalos: true })), [0]);
  t.throws(() => halos.choose({ haloSelect: 'mass > 1' }), usage(/lack\. They have number, x, .*M200c/));
  t.throws(() => halos.choose({ haloSelect: 'M200c > 1 kpc' }), usage(/same dimension/));
  t.throws(() => halos.choose({ top: 1, subhalos: true }), usage(/needs a mass or a radius/));
});

t.test('another snapshot, a missing part and an unknown halo are refused by name', async (t) => {
  const folder = scratch(t);
  const path = writeSubfind(folder);
  const halos = await openHalos(path);
  const others = [
    [{ Time: 0.5, Redshift: 1 }, /its redshift is 3, but that of snap.hdf5 is 1\./],
    [{ BoxSize: 2e4 }, /its box is 3571.43 kpc wide, but that of snap.hdf5 is 7142.86 kpc/],
    [{ HubbleParam: 0.68 }, /its Hubble parameter h is 0.7/],
  ];
  for (const [header, message] of others) {
    const gas = await gasIn(folder, gadgetTree({ header }));
    t.throws(() => halos.checkAgainst(gas), input(message));
  }
  t.throws(() => halos.halo(3), input(/has no halo 3\. It has 3 haloes, numbered from 0 to 2/));
  t.throws(() => halos.subhalo(0.5), input(/has no subhalo 0.5/));
  rmSync(halos.files[1]);
  await t.rejects(openHalos(path), input(/fof_subhalo_tab_007.1.hdf5 is missing/));
});

t.test("Subfind takes the snapshot's units where it states none", async (t) => {
  const folder = scratch(t);
  const header = { UnitLength_in_cm: 3.085678e24, UnitMass_in_g: 1.989e33, UnitVelocity_in_cm_per_s: 1e3 };
  const halos = (await openHalos(writeSubfind(folder))).checkAgainst(await gasIn(folder, gadgetTree({ header })));
  const { radii, masses, velocity } = halos.halo(0);
  close(t, [radii.R200c, masses.M200c, velocity[0]], [50e3 * KPC, 5e-10 * MASS, 0.4], NEAR);
});

t.test("Subfind's members are stored rows, in a snapshot that is in its order", async (t) => {
  const folder = scratch(t);
  const halos = await openHalos(writeSubfind(folder));
  mkdirSync(join(folder, 'snapdir_007'));
  const snapshot = await openSnapshot(writeHdf5(join(folder, 'snapdir_007', 'snap_007.hdf5'), sortedTree()));
  t.equal(findHalos(snapshot.files), halos.files[0]);
  t.equal(findHalos([join(folder, 'snapdir_008', 'snap_008.0.hdf5')]), undefined);
  const rows = async (halo, type) => Object.values(await halos.membersOf(halo, snapshot.type(type)));
  t.same(await rows(halos.halo(1), 'gas'), ['rows', 2, 6]);
  t.same(await rows(halos.subhalo(2), 'gas'), ['rows', 4, 5], "it follows group 0's unbound particle");
  t.same(await rows(halos.halo(1), 'stars'), ['rows', 2, 3], 'wind counts among the stars');
  t.same(await rows(halos.halo(0), 'wind'), ['rows', 0, 2]);
  const shuffled = await gasIn(folder, sortedTree([1, 1, 0, 0, 2, 2, 1, 1]));
  await t.rejects(halos.membersOf(halos.halo(1), shuffled), input(/rows of halo 1 lie far from its centre/));
  const cut = await gasIn(folder, sortedTree([0, 0, 1]), 'cut.hdf5');
  await t.rejects(halos.membersOf(halos.halo(0), cut), input(/has 3 particles .* counts 7/));
});

t.test("Subfind in GADGET's format 2 gives values and IDs across its files", async (t) => {
  for (const littleEndian of [true, false]) {
    const folder = scratch(t);
    writeBinarySubfind(folder, littleEndian);
    const halos = await openHalos(join(folder, 'sub_007'));
    const { center, radii, masses } = halos.halo(1);
    close(t, [...center, radii.R500c, radii.R500m, masses.M200c], [...times(KPC, 20, 2, 3, 50, 70), 20 * MASS], NEAR);
    close(t, halos.subhalo(0).velocity, [7, 8, 9], NEAR);
    t.equal(halos.columnNames().own.includes('MGAS[1]'), littleEndian, 'INFO describes further blocks');
    t.same([...(await halos.membersOf(halos.halo(1))).ids], [13n, 14n, 15n]);
    t.same([...(await halos.membersOf(halos.subhalo(0))).ids], [14n, 15n]);
  }
});

t.test("SOAP follows each dataset's attributes", async (t) => {
  const folder = scratch(t);
  const path = writeSoap(folder);
  t.equal(findHalos([join(folder, 'run_0007.hdf5')]), path);
  const halos = (await openHalos(path)).checkAgainst(await gasIn(folder, swiftTree()));
  const [{ number, center, velocity, radii, masses }] = halos.choose({ top: 1 });
  t.same([number, Object.keys(radii)], [1, ['R200c', 'Rvir']]);
  const found = [...center, ...velocity, radii.R200c, radii.Rvir, masses.M200c];
  close(t, found, [100, 200, 300, 5, 6, 7, 10, 12, 3 * 0.7 * MASS], NEAR);
  t.same(numbersOf(halos.choose({ haloSelect: "'InputHalos/IsCentral' == 0" })), [0]);
  await t.rejects(halos.membersOf(halos.halo(1)), input(/does not tell which particles/));
});

t.test('AHF takes h from the snapshot, and members from its list of particles', async (t) => {
  const folder = scratch(t);
  const heading = '#ID(1)\thostHalo(2)\tMhalo(3)\tnpart(4)\tXc(5)\tYc(6)\tZc(7)\tRhalo(8)\t';
  const name = (part, kind) => `run.000${part}.z3.000.AHF_${kind}`;
  const path = text(folder, name(0, 'halos'), heading, '9223372036854775001 0 7e11 2 100 200 300 70');
  text(folder, name(1, 'halos'), '9223372036854775002 0 14e11 1 1 2 3 140');
  text(folder, name(0, 'particles'), '  1', '2 9223372036854775001', '5\t1', '9007199254740993\t0');
  text(folder, name(1, 'particles'), '  1', '1 9223372036854775002', '8\t1');
  const alone = await openHalos(path);
  t.throws(() => alone.halo(0), input(/needs h, which the catalogue does not state/));
  const gas = await gasIn(folder);
  const halos = alone.checkAgainst(gas);
  const { center, radii, masses } = halos.halo(1);
  close(t, [...center, radii.Rvir, masses.Mvir], [...times(KPC, 1, 2, 3, 140), 2e12], NEAR);
  t.same([...halos.table({ columns: 'ID' }).columns[0].values], [NaN, NaN], 'an ID is never rounded');
  t.same([...(await halos.membersOf(halos.halo(0), gas)).ids], [5n, 9007199254740993n]);
  t.same([...(await halos.membersOf(halos.halo(1), gas)).ids], [8n]);
  const later = await gasIn(folder, gadgetTree({ header: { Time: 1 / 3.99, Redshift: 2.99 } }), 'later.hdf5');
  t.throws(() => alone.checkAgainst(later), input(/its redshift is 3, but/));
});

t.test("Rockstar's text has positions in Mpc/h and radii in kpc/h, under its own IDs", async (t) => {
  const folder = scratch(t);
  const head = ['#ID DescID M200b R200b X Y Z M500c', '#a = 0.250000', '#Om = 0.3; Ol = 0.7; h = 0.700000'];
  const halos = await openHalos(
    text(folder, 'out_7.list', ...head, '#Box size: 10.0 Mpc/h', '41 -1 7e11 70 1 2 3 7e10'),
  );
  const { center, radii, masses } = halos.checkAgainst(await gasIn(folder)).halo(41);
  close(t, [...center, radii.R200m, masses.M200m, masses.M500c], [...times(KPC, 1e3, 2e3, 3e3, 70), 1e12, 1e11], NEAR);
  t.throws(() => halos.halo(0), input(/has no halo 0/));
  await t.rejects(openHalos(text(folder, 'out_8.list', ...head, '41 -1 7e11 70')), input(/Row 1 .* 4 cells under 8/));
});

t.test("Rockstar's binary files are read with either size of record", async (t) => {
  for (const recordBytes of [264, 288]) {
    const folder = scratch(t);
    const files = [0, 1, 2].map((part) => writeRockstar(join(folder, `halos_7.${part}.bin`), 5 + part, recordBytes));
    const halos = await openHalos(folder);
    const { center, velocity, radii, masses } = halos.halo(6);
    const found = [...center, radii.Rvir, ...velocity, masses.Mvir, masses.M200c];
    close(t, found, [...times(KPC, 1e3, 2e3, 3e3, 70), 4, 5, 6, 1e12, 2e11], NEAR);
    t.equal('Rhalf' in radii, recordBytes === 264);
    t.same([...(await halos.membersOf(halos.halo(6))).ids], [60n, 61n]);
    text(folder, 'rockstar.cfg', '"MASS_DEFINITION" = "500c"');
    t.ok((await openHalos(folder)).halo(5).radii.R500c, 'the settings say which radius it is');
    truncateSync(files[2], 500);
    await t.rejects(openHalos(folder), input(/has 500 bytes, which does not fit/));
    rmSync(files[1]);
    await t.rejects(openHalos(folder), input(/halos_7.1.bin is missing/));
  }
});

t.test("a finder's text that ends inside its last number is refused", async (t) => {
  const folder = scratch(t);
  const cut = (path) => (truncateSync(path, readFileSync(path).length - 2), path);
  const refusal = input(/ends inside a line/);
  await t.rejects(openHalos(cut(text(folder, 'out_7.list', '#ID DescID Mvir X Y Z', '1 -1 7e11 1 2 35'))), refusal);
  const path = text(folder, 'a.z3.000.AHF_halos', '#ID(1) hostHalo(2) npart(3) Xc(4) Yc(5) Zc(6)', '1 0 1 1 2 35');
  cut(text(folder, 'a.z3.000.AHF_particles', '1', '1', '75'));
  const gas = await gasIn(folder);
  const halos = (await openHalos(path)).checkAgainst(gas);
  await t.rejects(halos.membersOf(halos.halo(1), gas), refusal);
  await t.rejects(openHalos(cut(path)), refusal);
});

t.test('parts with different columns, and more members than IDs, are refused', async (t) => {
  const folder = scratch(t);
  [264, 288].forEach((recordBytes, part) => writeRockstar(join(folder, `halos_7.${part}.bin`), part, recordBytes));
  await t.rejects(openHalos(folder), input(/halos_7.1.bin has other columns/));
  writeBinarySubfind(folder, false);
  const bytes = readFileSync(join(folder, 'sub_007.1'));
  bytes.writeUInt32BE(2 ** 32 - 1, bytes.indexOf('SLEN') + 16);
  writeFileSync(join(folder, 'sub_007.1'), bytes);
  const halos = await openHalos(join(folder, 'sub_007'));
  await t.rejects(halos.membersOf(halos.subhalo(0)), input(/does not hold the IDs/));
});

t.test('a missing, negative or infinite mass or radius is a gap, and so chooses no halo', async (t) => {
  const rows = [
    'x [kpc],y [kpc],z [kpc],R200c [kpc],M200c [Msun]',
    '0,0,0,-1,-99',
    '0,0,0,2,inf',
    '0,0,0,3,5',
    '0,0,0,--,NA',
  ];
  const halos = await openHalos(text(scratch(t), 'mine.csv', ...rows));
  t.same([halos.halo(0).radii, halos.halo(0).masses], [{}, {}]);
  t.same(numbersOf(halos.choose({ haloSelect: 'M200c < 9 Msun' })), [2]);
  t.same(numbersOf(halos.choose({ top: 1 })), [2]);
});

t.test("a user's table is read as people write it", async (t) => {
  const folder = scratch(t);
  const gas = await gasIn(folder);
  const tables = [
    ['name,x [cMpc/h],y [kpc],z [kpc],R500c [kpc],M500c [1e14 Msun]', '"A, big",1.4,2,3,,0.5'],
    ['# my clusters', '# X [cMpc/h] Y [kpc] Z [kpc] m_500crit [1e14 Msun]', '1.4 2 3 0.5'],
    ['\ufeffx[cMpc/h];y[kpc];z[kpc];M500c [1e14 Msun]\r', '1,4;2;3;0,5\r'],
    [',x [cMpc/h],y [kpc],z [kpc],M500c [1e14 Msun]', '0,1.4,2,3,0.5'],
  ];
  for (const lines of tables) {
    const { center, radii, masses } = (await openHalos(text(folder, 'mine.csv', ...lines))).checkAgainst(gas).halo(0);
    close(t, [...center, masses.M500c], [500, 2, 3, 5e13], NEAR, lines[0]);
    t.same(radii, {});
  }
  const given = await openHalos(join(folder, 'mine.csv'), { scaleFactor: 1, hubble: 0.7 });
  close(t, given.halo(0).center[0], 2000, NEAR);
  const faults = [
    [['x,y,z', '1,2,3'], /column x of bad.csv has no unit/],
    [['x [kpc],y [kpc]', '1,2'], /lacks z/],
    [['x [kpc],y [kpc],z [kpc],R200c [Msun]', '1,2,3,4'], /R200c of bad.csv is in "Msun", not a length/],
    [['x [kpc],y [kpc],z [kpc]', '1,two,3'], /Row 1 .* has "two" under "y"/],
    [['id,x [kpc],y [kpc],z [kpc]', '4,1,2,3', '7,1,2,3', 'Total,2,4,6'], /Row 3 .* has "Total" under "id"/],
    [['id,x [kpc],y [kpc],z [kpc]', '4,1,2,3', '4,1,2,3'], /Row 2 of bad.csv has the number 4/],
  ];
  for (const [lines, message] of faults) {
    await t.rejects(async () => (await openHalos(text(folder, 'bad.csv', ...lines))).choose(), input(message));
  }
});

t.test('rows are found in any block of a long table', async (t) => {
  const rows = Array.from({ length: 20000 }, (_, i) => `${i},0.000000000,0,${(i * 7919) % 20000}`);
  const halos = await openHalos(text(scratch(t), 'long.csv', 'x [kpc],y [kpc],z [kpc],M200c [Msun]', ...rows));
  const top = halos.choose({ top: 50 });
  t.same(
    top.map(({ masses }) => masses.M200c),
    Array.from(top.keys(), (i) => 19999 - i),
  );
  t.same(
    top.map(({ center }) => center[0]),
    numbersOf(top),
  );
});

t.test("a user's FITS table from astropy is read, names and all", needs({ python: ['astropy'] }), async (t) => {
  const path = join(scratch(t), 'mine.fits');
  const script = `
import sys
from astropy.table import Table
columns = dict(name=['Coma', 'Virgo'], id=[7, 3], X=[1., 2.], Y=[3., 4.], Z=[5., 6.], M500c=[2, 9])
Table(columns, units=dict(X='Mpc', Y='Mpc', Z='Mpc', M500c='1e14 solMass')).write(sys.argv[1])
print(0)`;
  python(script, path);
  const [{ number, center, masses }] = (await openHalos(path)).choose({ top: 1 });
  close(t, [number, ...center, masses.M500c], [3, 2000, 4000, 6000, 9e14], NEAR);
});

t.test('"sphmap halos" writes a list that serves as a catalogue', async (t) => {
  const folder = scratch(t);
  const halos = await openHalos(writeSubfind(folder));
  const written = await sphmap(folder, 'halos', 'groups_007', '-o', 'list.csv', '-o', 'list.fits', '-o', 'list.h5');
  t.match(written, { code: 0, stderr: /states no units/ });
  t.match(
    readFileSync(join(folder, 'list.csv'), 'utf8'),
    /^number \[1\],x \[kpc\],.*,M200c \[Msun\],R200c \[kpc\],.*GroupNsubs/,
  );
  for (const name of ['list.csv', 'list.fits']) t.same((await openHalos(join(folder, name))).choose(), halos.choose());
  t.same(
    (await readTable(join(folder, 'list.h5'))).columns.map(({ values }) => values),
    halos.table().columns.map(({ values }) => values),
  );
  const printed = await sphmap(folder, 'halos', 'groups_007', '--top', 1);
  t.match(printed, { stdout: /3 haloes, 3 subhaloes, z = 3.*\n\nnumber .*\n1 +2500 .*\n$/, stderr: /by M200c/ });
  t.match(await sphmap(folder, 'halos', 'list.csv', '-o', 'list.csv'), { code: 2, stderr: /list.csv.*input/ });
  t.match(await sphmap(folder, 'halos', 'groups_007', '--length-unit', 'Mpc'), { code: 2, stderr: /--snapshot/ });
  t.match(await sphmap(folder, 'info', 'groups_007'), { code: 1, stderr: /name this file with --halos/ });
});

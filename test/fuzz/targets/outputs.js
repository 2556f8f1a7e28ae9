// Maps, recipes and parts.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { formatHeader } from '../../../dist/lib/formats/fits/cards.js';
import { cite, readMaps, readRecipe, runRecipe, verify, writeMap } from '../../../dist/lib/index.js';
import { pack } from '../../support/snapshots/gadget.js';
import { data, writeHdf5 } from '../../support/snapshots/hdf5.js';
import { FITS, record as fitsRecord, withoutSums } from '../mutations/fits.js';
import { HDF5, record as hdf5Record } from '../mutations/hdf5.js';
import { mutateJson } from '../mutations/json.js';
import { BYTES, loosely } from '../mutations/bytes.js';
import { RECORDS } from '../mutations/records.js';
import { onText, replaceOne, TEXT } from '../mutations/text.js';
import { faultIn, insist } from '../verdict.js';
import { fingerprint, QUIET, ringText, sampleOf } from './samples.js';

const RING = { 'ring.csv': ringText(12) };
const SMALL = { pixels: '4', width: '8', threads: 1 };
const FIGURE = { size: '2in', dpi: 40 };

export async function make(command, output, options, inputs = ['ring.csv']) {
  writeFileSync('ring.csv', RING['ring.csv']);
  await runRecipe({ command, inputs, outputs: [output], options }, QUIET);
  return output.endsWith('.fits') ? withoutSums(readFileSync(output)) : readFileSync(output);
}

async function useMaps({ name }) {
  const maps = await readMaps(name);
  await writeMap('again.fits', maps);
  for (const { axes = [] } of maps)
    insist(
      axes.every(({ min, max }) => max > min),
      'an axis has no extent',
    );
  return Object.fromEntries(maps.map(({ values }, i) => [`map ${i}`, fingerprint(values)]));
}

function foreignFits(cards, data) {
  const header = formatHeader(Object.entries(cards));
  return Buffer.concat([Buffer.from(header), data], header.length + Math.ceil(data.length / 2880) * 2880);
}

const counting = (length) => Array.from({ length }, (_, i) => i + 1);

async function fitsSamples() {
  const image = { SIMPLE: true, BITPIX: -32, NAXIS: 2, NAXIS1: 4, NAXIS2: 3 };
  const sky = {
    CTYPE1: 'RA---TAN',
    CTYPE2: 'DEC--TAN',
    CDELT1: -0.1,
    CDELT2: 0.1,
    CRPIX1: 2,
    CRVAL1: 180,
    BUNIT: 'Jy/beam',
  };
  const table = { XTENSION: 'BINTABLE', BITPIX: 8, NAXIS: 2, NAXIS1: 16, NAXIS2: 3, PCOUNT: 0, GCOUNT: 1, TFIELDS: 1 };
  const twelve = pack('f4', counting(12), false);
  const own = [
    await make('map', 'a.fits', { ...SMALL, quantity: ['density', 'temperature'], keepWeights: true }),
    await make('map', 'a.fits', { ...SMALL, distance: '10 Mpc', beam: '4 kpc', noise: '1' }),
    await make('ppv', 'a.fits', { ...SMALL, channels: 3, restFrequency: '230 GHz' }),
    await make('sky', 'a.fits', { nside: 1, threads: 1 }),
  ];
  const foreign = [
    foreignFits({ ...image, ...sky }, twelve),
    foreignFits(
      { ...image, BITPIX: 16, NAXIS: 3, NAXIS3: 2, BSCALE: 0.5, BLANK: 3, CD1_1: -2, CD2_2: 2, CUNIT1: 'kpc' },
      pack('u2', counting(24), false),
    ),
    foreignFits({ ...image, CENTER_X: 1, CENTER_Y: 2, XMIN: 0, NPIXELS: 4, PIX_SIZE: 0.5, UNITS: 'g/cm^2' }, twelve),
    Buffer.concat([
      foreignFits({ SIMPLE: true, BITPIX: 8, NAXIS: 0 }, Buffer.alloc(0)),
      foreignFits({ ...table, TFORM1: '4E', PIXTYPE: 'HEALPIX', ORDERING: 'RING', NSIDE: 1 }, twelve),
    ]),
  ];
  // Without its checksums, nothing in FITS shows a shift within the data.
  const unsummed = loosely(FITS);
  return [
    ...own.map((bytes) => sampleOf('map.fits', [...unsummed, ...Array(8).fill(fitsRecord)], bytes)),
    ...foreign.map((bytes) => sampleOf('map.fits', unsummed, bytes)),
    sampleOf('a.fits', FITS),
    sampleOf(
      'map.h5',
      [...HDF5, hdf5Record, hdf5Record],
      await make('map', 'a.h5', { ...SMALL, quantity: 'temperature', keepWeights: true }),
    ),
  ];
}

function smacSamples() {
  return [true, false].flatMap((little) => {
    const record = (bytes) =>
      Buffer.concat([pack('u4', [bytes.length], little), bytes, pack('u4', [bytes.length], little)]);
    const items = [140, 3, 0, 0, 10, 20, 30, 5, 6, 3, 2].map((value, i) => pack(i % 9 ? 'f4' : 'u4', [value], little));
    const [image, ...header] = [pack('f4', counting(9), little), ...items, Buffer.from('keV ')].map(record);
    return [image, Buffer.concat([image, ...header])].map((bytes) => sampleOf('map.pix', RECORDS, bytes));
  });
}

async function tomlSamples() {
  const jobs = [
    ['map', { ...SMALL, quantity: ['density', 'temperature'], select: 'r < 5 kpc', euler: '0,30,0' }],
    ['profile', { bins: 3, radius: '0,4', center: 'com' }],
  ];
  const texts = [
    `version = 1\ncommand = "slice"\ninputs = ["r*.csv"]\noptions = { pixels = [4, 3], exact = true, width = 8.5 }\n`,
  ];
  for (const [command, options] of jobs) {
    await make(command, 'a.fits', { ...options, saveRecipe: 'job.toml' });
    texts.push(readFileSync('job.toml'));
  }
  return texts.map((text) => sampleOf('job.toml', TEXT, text, RING));
}

async function useToml({ name }) {
  const { inputs } = await readRecipe(name);
  // A mutated path may lead anywhere.
  if (!inputs.every((path) => resolve(path).startsWith(process.cwd()))) return;
  await runRecipe(name, { ...QUIET, outputs: 'again.fits', options: { threads: 1 } });
}

const inText = onText((text, dice) => replaceOne(text, /\{"format".*\}/g, dice, (json) => mutateJson(json, dice)));

function inPng(bytes, dice) {
  const at = bytes.indexOf('iTXtsphmap') - 4;
  if (at < 0) return bytes;
  const [start, end] = [at + 19, at + 8 + bytes.readUInt32BE(at)];
  const text = Buffer.from(mutateJson(bytes.toString('latin1', start, end), dice));
  const mutated = Buffer.concat([bytes.subarray(0, start), text, bytes.subarray(end)]);
  mutated.writeUInt32BE(11 + text.length, at);
  return mutated;
}

async function recordSamples() {
  const blind = loosely(BYTES);
  const figure = { ...SMALL, ...FIGURE };
  const jobs = [
    ['map', 'map.fits', { ...SMALL, select: 'r < 5 kpc' }, [fitsRecord]],
    ['map', 'map.fits', { ...SMALL, quantity: 'xray', band: '1keV,2keV', redshift: 0.1 }, [fitsRecord]],
    ['profile', 'table.fits', { bins: 3 }, [fitsRecord]],
    ['profile', 'table.h5', { bins: 3 }, [hdf5Record]],
    [
      'disc',
      'disc.h5',
      { bins: '3,4', center: '0,0,0', centralMass: '1e9 Msun', threads: 1 },
      [...HDF5, hdf5Record, hdf5Record, hdf5Record],
    ],
    ['map', 'figure.png', figure, [...Array(16).fill(inPng), ...blind]],
    ['map', 'figure.svg', figure, [inText, inText, inText, TEXT[5]]],
    ['map', 'figure.pdf', figure, [...Array(16).fill(inText), ...blind]],
  ];
  const samples = [];
  for (const [command, name, options, mutations] of jobs) {
    samples.push(sampleOf(name, mutations, await make(command, name, options), RING));
  }
  return samples;
}

/** `cite` and `verify` trust different members, so one's refusal must not hide the other. */
async function useRecord({ name }) {
  const tries = await Promise.allSettled([cite(name), verify(name, { ...QUIET, onNote: QUIET.onWarning })]);
  const errors = tries.flatMap(({ reason }) => reason ?? []);
  if (errors.length > 0) throw errors.find(faultIn) ?? errors[0];
}

async function partSamples() {
  const samples = [];
  for (const [command, options] of [
    ['map', { ...SMALL, quantity: 'temperature' }],
    ['map', { ...SMALL, beam: '4 kpc' }],
    ['sky', { nside: 1, quantity: 'temperature', threads: 1 }],
  ]) {
    const first = await make(command, '1.fits', { ...options, shard: '1/2' });
    const second = await make(command, '2.fits', { ...options, shard: '2/2' });
    samples.push(sampleOf('1.fits', [fitsRecord, fitsRecord, fitsRecord, FITS[6]], first, { '2.fits': second }));
    samples.push(sampleOf('whole.fits', [fitsRecord], await make(command, 'whole.fits', { ...options, shard: '1/1' })));
  }
  return samples;
}

const useParts = ({ files }) =>
  runRecipe({ command: 'merge', inputs: Object.keys(files), outputs: ['sum.fits'] }, QUIET);

function revealerSamples() {
  const plane = () => data([10, 20, 30, 10, 20, 30], { width: 3 });
  const tree = {
    time: [2],
    params: { udist: [1.496e13], umass: [1e33], utime: [3.156e7] },
    axes: { 1: [10, 20, 30], 2: [0, 1.5] },
    column_names: { 2: ['[02   Sigma_g]'], 3: ['[03   ∇Sigmas_g]'] },
    data_dict: { 2: plane(), 3: plane() },
  };
  return [sampleOf(writeHdf5('Faceon_00100.h5', tree), HDF5)];
}

export const TARGETS = {
  revealer: { samples: revealerSamples, use: useMaps },
  fits: { samples: fitsSamples, use: useMaps },
  smac: { samples: smacSamples, use: useMaps },
  toml: { samples: tomlSamples, use: useToml },
  records: { samples: recordSamples, use: useRecord },
  parts: { samples: partSamples, use: useParts },
};

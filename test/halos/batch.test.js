// A job for many haloes.
import * as fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readMap, submit } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { writeCloud } from '../support/snapshots/cloud.js';

const inputs = scratch(t);
const snapshot = await writeCloud(join(inputs, 'snap.hdf5'), { count: 300, box: 4 });
const halos = join(inputs, 'halos.csv');
// Halo 2 is the heaviest, and halo 1 has no radius.
fs.writeFileSync(
  halos,
  'x [kpc],y [kpc],z [kpc],R500c [kpc],M500c [Msun]\n2,2,2,0.5,3e8\n2.1,2,2,0,2e8\n2,2.2,2,0.6,4e8\n1.9,2,2,0.4,1e8\n',
);

const COMMON = [snapshot, '--halos', halos, '--threads', 1];
const MAP = ['map', ...COMMON, '--width', '2R500c', '--pixels', 8];
const bytes = (...path) => fs.readFileSync(join(...path));

t.test('each output has the bytes of its single command, and verifies alone', async (t) => {
  const jobs = [
    [MAP, 'fits'],
    [['profile', ...COMMON, '--radius', '2R500c', '--bins', 3], 'h5'],
    [['extract', ...COMMON, '--select', 'r < R500c'], 'hdf5'],
  ];
  for (const [words, extension] of jobs) {
    const folder = scratch(t);
    const { code, stderr } = await sphmap(folder, ...words, '--top', 2, '-o', `a.${extension}`);
    t.equal(code, 0, stderr);
    t.same(fs.readdirSync(folder), [`a_halo0.${extension}`, `a_halo2.${extension}`]);
    await sphmap(folder, ...words, '--center', 'halo:0', '-o', `single.${extension}`);
    t.ok(bytes(folder, `a_halo0.${extension}`).equals(bytes(folder, `single.${extension}`)), words[0]);
    t.match(await sphmap(folder, 'verify', `a_halo2.${extension}`), { code: 0, stdout: /identical/i });
  }
});

t.test('a halo that cannot be made is named, and the others are made', async (t) => {
  const folder = scratch(t);
  const { code, stderr } = await sphmap(folder, ...MAP, '--top', 9, '-o', 'a.fits');
  t.equal(code, 1);
  t.match(stderr, /halo:1 is left out\. .*R500c of zero[^]*1 of 4 haloes could not be made: halo:1\./);
  t.match(stderr, /wrote the index/);
  t.same(fs.readdirSync(folder), ['a_halo0.fits', 'a_halo2.fits', 'a_halo3.fits']);
  const { provenance, axes } = await readMap(join(folder, 'a_halo3.fits'));
  t.match([provenance.halo, axes.length], [{ number: 3, center: [1.9, 2, 2] }, 2]);
});

t.test('a second run makes only what is missing, damaged or of other options', async (t) => {
  const folder = scratch(t);
  const words = [...MAP, '--halo-select', 'R500c > 0.1 kpc', '-o', 'a.fits'];
  const written = async (...more) =>
    (await sphmap(folder, ...words, ...more)).stderr.match(/wrote a_\w+/g)?.map((text) => text.slice(8));
  t.same(await written(), ['halo0', 'halo2', 'halo3']);
  fs.rmSync(join(folder, 'a_halo0.fits'));
  fs.truncateSync(join(folder, 'a_halo3.fits'), 3000);
  t.same(await written(), ['halo0', 'halo3']);
  t.equal(await written(), undefined);
  t.same(await written('--axis', 'x'), ['halo0', 'halo2', 'halo3']);
});

t.test('a mistake that concerns every halo is refused once, and nothing is written', async (t) => {
  const folder = scratch(t);
  const mistakes = [
    [['--top', 3, '-q', 'densty'], /^sphmap: There is no field "densty"[^\n]*\n$/],
    [['--top', 3, '--center', 'com'], /Leave out --center/],
    [['--subhalos'], /Choose the haloes with --top/],
    [['--halo-select', 'M500c > 1e20 Msun'], /No halo of halos.csv is chosen/],
  ];
  for (const [words, stderr] of mistakes) t.match(await sphmap(folder, ...MAP, ...words, '-o', 'a.fits'), { stderr });
  t.same(fs.readdirSync(folder), []);
});

t.test('Slurm gets a task for each halo', async (t) => {
  const folder = scratch(t);
  const recipe = {
    command: 'map',
    inputs: [snapshot],
    outputs: [join(folder, 'a.fits')],
    options: { halos, top: 2, width: '2R500c' },
  };
  const { jobs, outputs } = await submit(recipe, { dryRun: true, onWarning() {} });
  t.same(
    [jobs.map(({ tasks }) => tasks), outputs],
    [[2], [2, 0].map((number) => join(folder, `a_halo${number}.fits`))],
  );
});

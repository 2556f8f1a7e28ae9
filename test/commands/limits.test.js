// The limits of docs/limits.md. A row here has the start of a row there, the figure that it states, and a job beyond it.
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { recipeOf } from '../../dist/cli/arguments.js';
import * as library from '../../dist/lib/index.js';
import { COMMANDS } from '../../dist/lib/commands/index.js';
import { execute } from '../../dist/lib/recipes/job.js';
import { encodePng } from '../../dist/lib/plot/png.js';
import { StoredSource } from '../../dist/lib/snapshots/stored-source.js';
import { ringText } from '../fuzz/targets/samples.js';
import { sphmap } from '../support/command.js';
import { ROOT, scratch } from '../support/environment.js';
import { motion, writeGadget } from '../support/snapshots/gadget.js';

const ROWS = readFileSync(join(ROOT, 'docs', 'limits.md'), 'utf8')
  .split('\n')
  .map((line) => line.split(' | '));
const statedFor = (what) => ROWS.find(([first]) => first.startsWith(`| ${what}`))?.[1] ?? '';

const folder = scratch(t);
process.chdir(folder);
writeFileSync('ring.csv', ringText());
const box = { counts: [4], masses: [1], time: 1, box: 50, omegaMatter: 0.3, omegaLambda: 0.7, hubble: 0.7 };
const gas = (support) => [...motion(4), ['U', [1, 1, 1, 1]], ['RHO', [1, 1, 1, 1]], ['HSML', Array(4).fill(support)]];
writeGadget('box', box, gas(5), { format: 2 });
writeGadget('swollen', box, gas(1e4), { format: 2 });

let passes = 0;
const { chunks } = StoredSource.prototype;
StoredSource.prototype.chunks = function (...given) {
  // Opening a periodic snapshot looks at its first 2048 positions.
  if (given[1]?.size !== 2048) passes++;
  return chunks.apply(this, given);
};

const many = (count, item = (i) => i + 1) => Array.from({ length: count }, (_, i) => item(i)).join();
const fields = (count) => many(count, (i) => `density*${i + 1}`);

// prettier-ignore
const JOBS = [
  ['Values in a grid', '2³¹', 'cube ring.csv --pixels 1291', /The limit is .* values.*Use fewer pixels/],
  ['Values in a grid', '2³¹', 'ppv ring.csv --pixels 1024 --channels 2049', /The limit is .* values.*fewer/],
  ['Pixels along', '65,536', 'map ring.csv --pixels 65537,1', /1 to 65536.*tiles/],
  ['Square cells', '2²⁰', 'map ring.csv --pixels 4,4 --width 1e9,1', /1048576 along an axis.*squarer/],
  ['Nside', '8192', 'sky ring.csv --nside 16384', /1 to 8192, such as/],
  ['Velocity channels', '4096', 'ppv ring.csv --pixels 2 --channels 4097', /1 to 4096.*`velocityRange`/],
  ['Layers', '4096', 'map ring.csv --stokes --frequency 1GHz --mach 3 --layers 4097', /1 to 4096/],
  ['Quantities', '64', `map ring.csv -q ${fields(65)}`, /1 to 64 .*several/],
  ['Quantities', '64', `profile ring.csv -q ${fields(65)}`, /1 to 64/],
  ['Cells in which a beam', '2²⁶', 'map ring.csv --width 8 --pixels 8000 --beam 7kpc,3kpc,30', /limit is 67108864.*fewer `pixels`/],
  ['Copies of a periodic box in a frame', '1000', 'map box --width 1600', /limit is 1000.*`periodic: false`/],
  ['Copies of a periodic box in a frame', '1000', 'sky box --radius 300', /limit is 1000.*`periodic: false`/],
  ['Copies of one particle', '10,240, during the job', 'map swollen --pixels 4', /10240 periodic copies.*`periodic: false`/],
  ['Support of', '10¹¹ pixels, during the job', 'map ring.csv --pixels 4 --center 1,0,0 --width 1e-11', /10¹¹ pixels.*wider/],
  ['Distance of', '10⁹', 'sky box --center 1e12,0,0', /over 1000000000 sides.*unit/],
  ['Characters of an expression', '2000', `map ring.csv --select ${'x+'.repeat(1000)}x>0`, /at most 2000.*file/],
  ['Nesting', '64', `map ring.csv -q ${'('.repeat(65)}x${')'.repeat(65)}`, /at most 64 deep/],
  ['Characters of a unit', '200', `map ring.csv --unit ${'g*'.repeat(100)}g`, /at most 200/],
  ['Copies of a periodic box that a region', '4096', 'map box --select shell(900,1000)', /at most 4096.*`periodic: false`/],
  ['`--neighbours`', '10,000', 'map ring.csv --neighbours 10001', /at most 10000/],
  ['Bins of a profile', '1,000,000', 'profile ring.csv --bins 1000001', /1 to 1000000/],
  ['Bins of a profile', '1,000,000', 'phase ring.csv --bins 1000', /999998 is the most. Take fewer/],
  ['Bins of time', '2²⁴', 'galaxy ring.csv --time-bins 5000 --abundance-bins 5000 --only evolution -o out', /16777216. Take fewer/],
  ['Points in a map of a disc', '2²⁵', 'disc ring.csv --bins 6000,6000', /up to 33554432. Use fewer/],
  ['Rings', '10,000', 'disc ring.csv --rings 10001', /1 to 10000/],
  ['Fourier modes', '64', 'disc ring.csv --modes 65', /0 to 64/],
  ['Fields of a disc', '60', `disc ring.csv -q ${fields(61)}`, /up to 60/],
  ['Quads', '4 × 10⁶', 'mesh --region sphere(1) --resolution 4000 -o a.ply', /limit is 4000000. Use a lower/],
  ['Cells along a side', '1024', 'mesh --region sphere(1)and(cube(1.5))and(cylinder(0.9,1))and(not(sphere(1,0,0,0.5))) --resolution 1025 -o a.ply', /at most 1024/],
  ['Levels of an isosurface', '32', `mesh ring.csv --levels ${many(33)} -o a.ply`, /1 to 32/],
  ['Pixels of a figure', '16,384', 'map ring.csv --size 60in -o a.png', /most is 16384 .* 134217728 in all. Lower/],
  ['`--dpi`', '30 to 2400', 'map ring.csv --dpi 2401 -o a.png', /30 to 2400/],
  ['`--dpi`', '2 to 72', 'map ring.csv --font-size 73 -o a.png', /2 to 72/],
  ['Contour levels', '100', `map ring.csv --contours density --levels ${many(101)} -o a.png`, /1 to 100/],
  ['Arrows', '200', 'map ring.csv --arrows velocity --vector-count 201 -o a.png', /2 to 200/],
  ['Particles drawn', '1,000,000', 'map ring.csv --points stars --max-points 1000001 -o a.png', /1 to 1000000/],
  ['Frames of an orbit', '100,000', 'movie ring.csv --orbit 360 --frames 100001 -o a.gif', /2 to 100000/],
  ['Frames in a second', '50', 'movie ring.csv --orbit 360 --fps 51 -o a.gif', /to 50/],
  ['Frames in a second', '240', 'movie ring.csv --orbit 360 --fps 241 -o a.mp4', /to 240/],
  ['Threads', '512', 'map ring.csv --threads 513', /1 to 512/],
  ['Shards', '100,000', 'map ring.csv --shard 1/100001 -o a.fits', /N ≤ 100000/],
];

const { project, cube, ppv, sky, profile, phase, analyseDisc } = library;
const CALLS = { map: project, cube, ppv, sky, profile, phase, disc: analyseDisc };
const SILENT = { note: () => undefined, print: () => undefined, onWarning: () => undefined };

async function refuses(t, [what, figure, , message], name, job) {
  passes = 0;
  t.ok(statedFor(what).includes(figure), `the manual states ${figure} for ${what}`);
  const error = await (async () => job())().catch((thrown) => thrown);
  t.ok(error instanceof library.SphmapError, `${what} is refused by ${name}`);
  t.match(String(error?.message), message, `${what}: the message names the limit`);
  if (!statedFor(what).includes('during the job')) t.equal(passes, 0, `${what}: no particle is read`);
}

t.test('a job beyond a limit is refused, by its command and by the library', async (t) => {
  for (const row of JOBS) {
    const [name, ...words] = row[2].split(' ');
    const command = COMMANDS.find((each) => each.name === name);
    const recipe = recipeOf(command, words);
    await refuses(t, row, name, () => execute(command, { ...recipe, outputs: [recipe.outputs[0] ?? 'a.h5'] }, SILENT));
    if (recipe.outputs.length > 0) continue;
    const source = (await library.openSnapshot(recipe.inputs[0])).type('gas');
    await refuses(t, row, 'the library', () => CALLS[name](source, { ...recipe.options, onWarning: SILENT.onWarning }));
  }
});

t.test('the shell gets one message and the code of a wrong flag', async (t) => {
  const { code, stderr } = await sphmap(folder, 'map', 'ring.csv', '--pixels', '60000', '-o', 'a.fits');
  t.equal(code, 2);
  t.match(stderr, /^sphmap: A grid of 60000 × 60000 pixels needs 26.8 GiB[^\n]*Use fewer pixels.\n$/);
});

/** A file of this size, which takes no room on the disk. */
function hollow(name, bytes) {
  writeFileSync(name, '');
  truncateSync(name, bytes);
  return name;
}

const written = (name, text) => (writeFileSync(name, text), name);

t.test('files and arrays beyond a limit are refused', async (t) => {
  const { openSnapshot, readMesh, readRecipe, readTable, writeFigure, writeMap, writeTable, Particles } = library;
  const ring = await openSnapshot('ring.csv');
  const map = await project(ring.type('gas'), { pixels: 2 });
  const maps = (count) => Array.from({ length: count }, (_, i) => ({ ...map, quantity: `q${i}` }));
  const columns = Array.from({ length: 1000 }, (_, i) => ({ name: `c${i}`, unit: '', values: Float64Array.of(1) }));
  const series = Array(1001).fill({ x: [1, 2], y: [1, 2] });
  const png = await encodePng({ width: 8193, height: 1, pixels: new Uint8Array(4 * 8193) }, 72, '');
  const huge = Object.create(ring.type('gas'), { count: { value: 1.5e9 } });
  // prettier-ignore
  const rows = [
    ['Panels', '100', () => writeMap('a.png', maps(101)), /at most 100/],
    ['Series in', '1000', () => writeFigure('a.png', { panels: [{ kind: 'lines', x: { label: 'x' }, y: { label: 'y' }, series }] }), /at most 1000/],
    ['Side of a video', '8192', () => library.writeMovie('a.gif', ['1.png', '2.png'].map((name) => written(name, png))), /1 to 8192.*smaller/],
    ['Maps in a file', '499', () => writeMap('a.fits', maps(500)), /at most 499.*\.h5/],
    ['Maps in a file', '4000', () => writeMap('a.h5', maps(4001)), /at most 4000.*fewer/],
    ['Columns of a FITS', '999', () => writeTable('a.fits', { kind: 'table', columns, provenance: map.provenance }), /999/],
    ['A text snapshot', '4096', () => openSnapshot(written('wide.csv', `# a\n${'# b\n'.repeat(1100)}x,y,${many(4095, (i) => `c${i}`)}\n${many(4097)}\n`)), /limit is 4096. Remove/],
    ['A text snapshot', '256 KiB', () => openSnapshot(written('long.txt', '1 2 3\n'.repeat(999) + '1 '.repeat(2 ** 18))), /262144 bytes.*own line/],
    ['A text snapshot', '64', () => openSnapshot(written('types.csv', `x,y,type\n${many(65, (i) => `1;2;${i}\n`).replaceAll(',', '').replaceAll(';', ',')}`)), /at most 64/],
    ['A CSV table', '500 MB', () => readTable(hollow('a.csv', 5e8 + 1)), /limit for CSV is 500000000. Use/],
    ['A CSV table', '500 MB', () => project(ring.type('gas'), { select: `id in '${hollow('ids', 5e8 + 1)}'` }), /limit .* is 500000000/],
    ['A log or plain', '256 MiB', () => (truncateSync(written('a.ev', '1 2\n'.repeat(2000)), 2 ** 28 + 1), readTable('a.ev')), /at most 268435456/],
    ['A mesh file', '2 GB', () => readMesh(hollow('a.ply', 2e9 + 1)), /limit .* is 2000000000. Use a coarser/],
    ['A recipe', '4 MiB', () => readRecipe(hollow('a.toml', 2 ** 22 + 1)), /limit is 4194304/],
    ['A parameter file', '1 MiB', () => openSnapshot('box', { parameterFile: hollow('param', 2 ** 20 + 1) }), /limit is 1048576/],
    ['A stellar table', '32 MiB', () => project(ring.type('stars'), { quantity: 'luminosity_V', sspTable: hollow('ssp', 2 ** 25 + 1) }), /at most 33554432/],
    ["A snapshot's units", '10⁷⁰', () => openSnapshot('box', { lengthUnit: '1e71 cm' }), /unit of length of .*`lengthUnit`/],
    ['Particles in memory', '1.4 × 10⁹', () => Particles.load(huge), /more than there is or than an array holds.*select/],
    ['Points of one', '2²⁷', () => library.interpolate(ring.type('gas'), library.pointGrid('cartesian', { x: '0,1', y: '0,1', z: '0,1', bins: 600 })), /too many.*fewer/],
  ];
  for (const row of rows) await refuses(t, row, 'the library', row[2]);
});

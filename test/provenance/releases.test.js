// Outputs of other releases and of other versions of Node. test/stored/0.1.0 holds files that 0.1.0 wrote, from
// clump.csv: a cold particle of 10⁵ Msun among nine hot ones of 1 Msun.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import t from 'tap';
import { readMap, readMaps, runRecipe, verify, writeMap } from '../../dist/lib/index.js';
import { areEqualToRounding } from '../../dist/lib/recipes/remaking/rounding.js';
import { RELEASES } from '../../dist/lib/provenance/releases/table.js';
import { VERSION } from '../../dist/lib/core/version.js';
import { sphmap } from '../support/command.js';
import { ROOT, scratch } from '../support/environment.js';
import { close, sum } from '../support/numbers.js';

const folder = scratch(t);
for (const name of ['v1', '0.1.0']) fs.cpSync(join(ROOT, 'test', 'stored', name), folder, { recursive: true });
const at = (name) => join(folder, name);

const WITHIN = 'equal within the stated accuracy';
const EDGES = /^Sharp edges \(corrected in 0\.2\.0\)/;
const SLICE = { center: '0,0,0', width: 4, pixels: 48, quantity: 'temperature' };

/** Gives the warnings. */
async function run(recipe, output, options = {}) {
  const warnings = [];
  await runRecipe(recipe, { outputs: at(output), options, onWarning: (message) => warnings.push(message) });
  return warnings;
}

const job = (command, inputs, options = {}) => ({ command, inputs: inputs.map(at), options });

/** The verdict on a copy of the first map, after `change`. */
async function verifyEdited(name, change) {
  const map = await readMap(at(name));
  await writeMap(at('edited.h5'), change(map) ?? map);
  return verify(at('edited.h5'));
}

function verifyBytes(name, change) {
  fs.writeFileSync(at(`edited-${name}`), change(fs.readFileSync(at(name), 'latin1')), 'latin1');
  return verify(at(`edited-${name}`));
}

t.test('the changelog has every release and every correction of the table', async (t) => {
  const sections = fs.readFileSync(join(ROOT, 'CHANGELOG.md'), 'utf8').split(/^## /m).slice(1).reverse();
  t.equal(RELEASES.at(-1).version, VERSION);
  t.equal(sections.length, RELEASES.length);
  for (const [i, { version, corrections, accuracy }] of RELEASES.entries()) {
    t.ok(sections[i].startsWith(`${version}\n`));
    const rows = [...sections[i].matchAll(/^\| \*\*(.+?)\*\* \| (.*) \|$/gm)];
    t.same(
      rows.map(([, name, sentence]) => [name, sentence.replaceAll('`', '')]),
      corrections.map(({ name, sentence }) => [name, sentence]),
    );
    t.ok(accuracy || version === VERSION, 'an earlier release has its stated accuracy');
  }
  t.ok(JSON.parse(fs.readFileSync(join(ROOT, 'package.json'))).files.includes('CHANGELOG.md'));
});

t.test('rounding is a few last digits of a value, or of the terms where they cancel', async (t) => {
  for (const [stored, again, wanted] of [
    [[1.1 + 4e-16, 1e-30], [1.1, 1e-30], true],
    [[1.1, 2e-30], [1.1, 1e-30], false],
    [[1.1, -2e-17], [1.1, -1e-17], true],
    [[1.1 + 1e-7], [1.1], false],
    [[Math.fround(1.1) + 2 ** -23], [Math.fround(1.1)], true],
    [[NaN], [1.1], false],
    [[1.1], [Infinity], false],
    [Uint32Array.of(4e9 + 1), Uint32Array.of(4e9), false],
  ]) {
    t.equal(areEqualToRounding(stored, again), wanted, `${stored} and ${again}`);
  }
});

t.test("this release's output is identical, equal to rounding or different", async (t) => {
  await run(job('map', ['clump.csv'], { ...SLICE, quantity: 'density' }), 'new.h5');
  t.match(await verify(at('new.h5')), { verdict: 'identical', matches: true, release: VERSION });
  const scaled = (factor) => (map) => void (map.values[0] *= factor);
  t.match(await verifyEdited('new.h5', scaled(1 + 4e-16)), { verdict: 'equal to rounding', matches: true });
  t.match(await sphmap(folder, 'verify', 'edited.h5'), { code: 0, stdout: /\nverdict equal to rounding\n/ });
  t.match(await verifyEdited('new.h5', scaled(1 + 1e-6)), { verdict: 'different', matches: false });
});

t.test('the weight of a mean tells how many of its digits are right', async (t) => {
  // Pixel 1 holds only the outermost hundredth of a support, where the cubic spline is below 10⁻⁵ of its peak.
  fs.writeFileSync(at('rim.csv'), 'x,y,z,mass,support,vx,vy,vz\n0.01,0,0,1,1,5,0,0\n');
  const frame = { center: '0,0,0', xlim: '0,3', ylim: '-0.5,0.5', pixels: '3,1' };
  await run(job('slice', ['rim.csv'], { ...frame, quantity: 'vx' }), 'rim.h5');
  const edited = (index, value) => verifyEdited('rim.h5', (map) => void (map.values[index] = value));
  t.match(await edited(1, 5.00001), { verdict: 'equal to rounding' });
  t.match(await edited(0, 5.00001), { verdict: 'different' });
  t.match(await edited(2, 50), { verdict: 'different' });
});

t.test('sound outputs of 0.1.0 verify', async (t) => {
  const exact = ['table.fits', 'table.h5', 'disc.h5', 'cut.hdf5', 'mesh.ply', 'mesh.vtp'];
  for (const name of exact) t.match(await verify(at(name)), { verdict: 'identical', release: '0.1.0' }, name);
  for (const name of [
    'sky.fits',
    'map.fits',
    'map.h5',
    'part1.fits',
    'figure.png',
    'smooth.fits',
    'overlays.png',
    'overlays.svg',
  ]) {
    t.match(await verify(at(name)), { verdict: WITHIN, matches: true, corrections: { length: 0 } }, name);
  }
  t.match(await sphmap(folder, 'verify', 'overlays.pdf'), { code: 0, stdout: `\nverdict ${WITHIN} of sphmap 0.1.0\n` });

  t.same(await run(at('overlays.png'), 'again.png'), []);
  t.same(await run(at('smooth.fits'), 'again.fits'), []);
  t.same((await readMap(at('again.fits'))).values, (await readMap(at('smooth.fits'))).values);
  t.match(await verify(at('again.fits')), { verdict: 'identical', release: VERSION });

  // A sky differs by the rounding of float32 alone.
  await run(at('sky.fits'), 'sky-again.fits');
  const [before, after] = [(await readMap(at('sky.fits'))).values, (await readMap(at('sky-again.fits'))).values];
  const peak = Math.max(...before);
  t.ok(after.every((value, i) => Math.abs(value - before[i]) <= 1e-5 * peak));
});

t.test('an edit does not hide within the stated accuracy', async (t) => {
  for (const change of [
    (map) => void (map.values[0] *= 1.05),
    (map) => void (map.values[0] = NaN),
    (map) => ({ ...map, values: map.values.map((value) => 1.001 * value) }),
    (map) => ({ ...map, unit: 'keV' }),
    (map) => ({ ...map, axes: map.axes.map((axis) => ({ ...axis, max: axis.max + 0.01 })) }),
  ]) {
    t.match(await verifyEdited('smooth.fits', change), { verdict: 'different', corrections: { length: 0 } });
  }
});

t.test('a figure is compared by what it draws', async (t) => {
  const nudged = (factor) => (text) => text.replace(/(?<=matrix\()[\d.]+/, (scale) => scale * factor);
  t.match(await verifyBytes('overlays.svg', nudged(1 + 1e-6)), { matches: true });
  t.match(await verifyBytes('overlays.svg', nudged(1.01)), { matches: false, compared: 'drawing' });
  t.match(await verifyBytes('overlays.svg', (text) => text.replace('</svg>', '<text>x</text>$&')), { matches: false });
  const image = /base64,[^"]+/g;
  const swapped = (text) => text.replace(text.match(image)[0], text.match(image)[1]);
  t.match(await verifyBytes('overlays.svg', swapped), { matches: false });

  const repacked = (change) => (text) =>
    text.replace(/\/Length \d+>> stream\n(.*?)\nendstream/gs, (_, packed) => {
      const plain = change(inflateSync(Buffer.from(packed, 'latin1')).toString('latin1'));
      const stream = deflateSync(Buffer.from(plain, 'latin1'), { level: 1 });
      return `/Length ${stream.length}>> stream\n${stream.toString('latin1')}\nendstream`;
    });
  t.match(await verifyBytes('overlays.pdf', repacked(String)), { matches: true });
  const otherDigit = (stream) => stream.replace(/<0015> Tj/, '<0016> Tj');
  t.match(await verifyBytes('overlays.pdf', repacked(otherDigit)), { matches: false });
});

t.test('a mean that 0.1.0 drew wrongly is different, and run corrects it', async (t) => {
  for (const name of ['edge.fits', 'edge.png']) {
    t.match(await verify(at(name)), { verdict: 'different', corrections: { length: 1, 0: EDGES } }, name);
  }
  await run(job('slice', ['clump.csv'], { ...SLICE, exact: true }), 'exact.fits');
  const exact = (await readMap(at('exact.fits'))).values;
  for (const recipe of ['edge.fits', 'edge.toml']) {
    t.match((await run(at(recipe), 'again.fits')).join(), /0\.1\.0 drew this wrongly.*Sharp edges/);
    const { values } = await readMap(at('again.fits'));
    t.ok(sum(values.map((value, i) => Math.abs(value - exact[i]))) < 0.01 * sum(exact), recipe);
  }
  t.same(await run(at('edge.fits'), 'again.fits', { refine: false }), []);
  t.same((await readMap(at('again.fits'))).values, (await readMap(at('edge.fits'))).values);
});

t.test('an old recipe keeps its colours, and a new one names its release', async (t) => {
  await run(at('edge.toml'), 'again.png');
  await run(at('again.png'), 'again.fits');
  const { limits } = (await readMap(at('again.fits'))).provenance.recipe.options;
  close(t, limits.map(Number), [101.26457816510184, 1015909.2965266804], { relative: 1e-12 });

  await run(job('slice', ['clump.csv'], { ...SLICE, saveRecipe: at('new.toml'), dryRun: true }), 'new.fits');
  t.match(fs.readFileSync(at('new.toml'), 'utf8'), `seals = "sphmap-${VERSION} `);
  t.same(await run(at('new.toml'), 'new.fits'), []);
});

t.test('each job of a chain is done again as its own release did it', async (t) => {
  const overlays = { snapshot: at('clump.csv'), contours: 'density', size: '300px' };
  fs.copyFileSync(at('smooth.fits'), at('link.fits'));
  await run(job('plot', ['link.fits'], overlays), 'chain.png');
  t.match(await verify(at('chain.png')), { verdict: 'identical', release: VERSION, remarks: [/Verify it too/] });
  fs.rmSync(at('link.fits'));
  t.match(await verify(at('chain.png')), { verdict: WITHIN });
});

t.test('a correction always applies, and is named', async (t) => {
  const header = /^Text tables \(corrected in 0\.2\.0\)/;
  t.match(await verify(at('numbered.fits')), { verdict: 'different', corrections: { length: 1, 0: header } });
  t.match((await run(at('numbered.fits'), 'again.h5')).join(), /older than a correction.*Text tables/);
  t.equal((await readMap(at('again.h5'))).provenance.particles, 2);
});

t.test('parts of different releases are added only if they were drawn alike', async (t) => {
  const merge = (...parts) => run(job('merge', parts), 'sum.fits');
  t.match(await merge('part1.fits', 'part2.fits'), { length: 1, 0: /may apply\. Sharp edges/ });
  t.match(await verify(at('sum.fits')), { matches: true, release: '0.1.0' });
  const old = await readMaps(at('sum.fits'));

  await run(at('part1.fits'), 'unrefined.fits');
  await merge('unrefined.fits', 'part2.fits');
  const mixed = await readMaps(at('sum.fits'));
  close(t, mixed[0].values, old[0].values, { absolute: 1e-6 });
  t.same(mixed[1].values.map(Math.round), old[1].values.map(Math.round), 'a mean is blank in the same pixels');
  t.match(await verify(at('sum.fits')), { matches: true, release: '0.1.0' });

  const { options } = (await readMap(at('part1.fits'))).provenance.recipe;
  await run(job('map', ['ring.csv'], options), 'refined.fits');
  await t.rejects(merge('refined.fits', 'part2.fits'), /sphmap 0\.1\.0 drew as `refine: false` does now/);

  await run(job('map', ['numbered.csv'], { pixels: 4, shard: '2/2', refine: false }), 'n2.fits');
  await t.rejects(merge('numbered-part1.fits', 'n2.fits'), /a correction lies between them\. Text tables/);
});

import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readMap, readMaps, runRecipe, verify, writeMap } from '../../dist/lib/index.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { sphmap } from '../support/command.js';
import { needs, scratch, shared } from '../support/environment.js';
import { massOf } from '../support/grids.js';
import { close } from '../support/numbers.js';

const folder = scratch(t);
const at = (name) => join(folder, name);
const SNAPSHOT = writeCloud(at('cloud.hdf5'));
const BOX = writeCloud(at('box.hdf5'), { box: 2.5 });
const quiet = { onWarning() {} };

async function shards(command, options, count, { input = SNAPSHOT, name = 'part', extension = 'fits' } = {}) {
  const paths = Array.from({ length: count }, (_, i) => at(`${name}${i + 1}.${extension}`));
  for (const [i, path] of paths.entries()) {
    await runRecipe({ command, inputs: [input], outputs: [path], options: { ...options, shard: `${i + 1}/${count}` } });
  }
  return paths;
}

const merge = (inputs, hooks = quiet) => runRecipe({ command: 'merge', inputs, outputs: [at('merged.fits')] }, hooks);

async function sameAsOneRun(t, command, options, count, more = {}) {
  await runRecipe({ command, inputs: [more.input ?? SNAPSHOT], outputs: [at('whole.fits')], options }, quiet);
  await merge((await shards(command, options, count, more)).reverse());
  const [whole, merged] = [await readMaps(at('whole.fits')), await readMaps(at('merged.fits'))];
  const outline = ({ quantity, unit, weight, axes, nside, weights }) => [
    quantity,
    unit,
    weight,
    axes,
    nside,
    weights?.unit,
  ];
  const title = `${command} ${JSON.stringify(options)}`;
  t.same(merged.map(outline), whole.map(outline), title);
  for (const [i, { values, quantity }] of whole.entries()) {
    const peak = values.reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0);
    const blanked = (list) => list.map((value) => (Number.isNaN(value) ? 7 * peak : value));
    t.ok(peak > 0);
    close(t, blanked(merged[i].values), blanked(values), { absolute: 1e-12 * peak }, `${title}: ${quantity}`);
  }
  return whole;
}

t.test('parts add up to the single run, and means are blank in the same pixels', async (t) => {
  const quantity = ['density', 'temperature', 'v_los'];
  const [, mean] = await sameAsOneRun(t, 'map', { quantity, pixels: 150 }, 3);
  t.ok(mean.values.some(Number.isNaN), 'the case has blank pixels');
  await sameAsOneRun(t, 'map', { quantity, pixels: [90, 40], width: [3, 3], keepWeights: true }, 7, {
    extension: 'h5',
  });
  await sameAsOneRun(t, 'map', { quantity, pixels: 96, periodic: true }, 2, { input: BOX });
  await sameAsOneRun(t, 'map', { quantity, pixels: 40, exact: true, select: 'x > 2' }, 2);
  await sameAsOneRun(t, 'slice', { quantity: ['density', 'velocity'], pixels: 100, euler: [10, 20, 30] }, 3);
  await sameAsOneRun(t, 'cube', { quantity, pixels: 36 }, 3);
  await sameAsOneRun(t, 'sky', { quantity, nside: 32, center: [2, 2, 4], ordering: 'nested' }, 3);
});

t.test('what needs all particles is the same in every part', async (t) => {
  await sameAsOneRun(t, 'map', { center: 'densest', faceOn: true, pixels: 64, kernel: 'wendland4' }, 3);
  await sameAsOneRun(t, 'map', { type: 'dm', quantity: ['density', 'speed'], pixels: 64 }, 3);
  await sameAsOneRun(t, 'map', { type: 'gas,dm', center: 'com', pixels: 64, chunkSize: 70 }, 3);
});

t.test("a snapshot's cosmological flags need no redshift, and give the distance where there is one", async (t) => {
  await sameAsOneRun(t, 'map', { pixels: 16, hubble: 0.6 }, 2);
  await sameAsOneRun(t, 'map', { pixels: 16, width: 4, hubble: 0.6, redshift: 0.1, beam: '0.3arcsec' }, 2);
});

t.test('beams, observed units, noise and derived maps come after the sum', async (t) => {
  const seen = { pixels: 64, width: 4, redshift: 0.1, beam: '0.3kpc' };
  await sameAsOneRun(t, 'map', { ...seen, quantity: ['temperature', 'compton_y'] }, 3);
  const radio = { ...seen, frequency: '1.4GHz', mach: 3, magneticField: '1uG,2uG,1uG' };
  await sameAsOneRun(t, 'map', { ...radio, quantity: 'synchrotron', unit: 'mJy/beam', noise: 1e-6, seed: 4 }, 2);
  await merge(await shards('map', { ...radio, stokes: true, faraday: false }, 2));
  t.equal((await readMaps(at('merged.fits'))).length, 6);
  await t.rejects(shards('map', { ...radio, stokes: true }, 2), /Faraday.*`shard`.*`faraday: false`/);
});

t.test('a part holds its share, and may be empty', async (t) => {
  const few = writeCloud(at('few.hdf5'), { count: 3 });
  const [whole] = await sameAsOneRun(t, 'map', { pixels: 32 }, 5, { input: few });
  const masses = await Promise.all([1, 2, 3, 4, 5].map(async (k) => massOf(await readMap(at(`part${k}.fits`)))));
  t.equal(masses.filter((mass) => mass === 0).length, 2);
  t.ok(masses.every((mass) => mass < 0.999 * massOf(whole)));
  const warnings = [];
  await merge(await shards('map', { center: [50, 0, 0], width: 1, pixels: 8 }, 2), {
    onWarning: (text) => warnings.push(text),
  });
  t.match(warnings, [/The map is empty/]);
});

t.test('a share without emission is no error, but a whole map without any is', async (t) => {
  const radio = { quantity: 'synchrotron', frequency: '1.4GHz', magneticField: '1uG', pixels: 32 };
  await sameAsOneRun(t, 'map', { ...radio, mach: '1 + 2*(id < 50)' }, 3);
  await t.rejects(merge(await shards('map', { ...radio, mach: '1 + 2*(id < 0)' }, 2)), /No part has any emission/);
});

t.test('merge names the part that is missing, repeated, damaged or foreign, and writes nothing', async (t) => {
  const options = { pixels: 16 };
  const [one, two, three] = await shards('map', options, 3);
  const refused = async (inputs, pattern) => {
    const { code, stderr } = await sphmap(folder, 'merge', ...inputs, '-o', 'never.fits');
    t.match({ code, stderr }, { code: 1, stderr: pattern });
  };
  await refused([one, three], /Part 2 of 3 is missing.*--shard 2\/3/);
  copyFileSync(two, at('copy.fits'));
  await refused([one, two, three, 'copy.fits'], /Part 2 of 3 is repeated.*part2\.fits.*copy\.fits/);
  t.notOk(existsSync(at('never.fits')));

  const bytes = readFileSync(two);
  writeFileSync(at('cut.fits'), bytes.subarray(0, bytes.length - 2000));
  await t.rejects(merge([one, at('cut.fits'), three]), /cut\.fits/);
  bytes[bytes.length - 2000] ^= 1;
  writeFileSync(at('flipped.fits'), bytes);
  await t.rejects(merge([one, at('flipped.fits'), three]), /flipped\.fits/);
  await t.rejects(merge([one, at('whole.fits'), three]), /whole\.fits is a whole map/);

  const foreign = async (own, count, more, pattern) => {
    const [other] = await shards('map', own, count, { name: 'other', ...more });
    await t.rejects(merge([other, two, three]), new RegExp(`other1\\.fits is not a part of the same map.*${pattern}`));
  };
  await foreign({ pixels: 16, axis: 'x' }, 3, {}, 'option axis');
  await foreign(options, 2, {}, 'one of 2 parts');
  await foreign(options, 3, { input: writeCloud(join(scratch(t), 'cloud.hdf5'), { seed: 2 }) }, 'content of its cloud');

  const later = await readMap(one);
  const part = { ...later.provenance.part, version: 99 };
  await writeMap(at('later.fits'), { ...later, provenance: { ...later.provenance, part } });
  await t.rejects(merge([at('later.fits'), two, three]), /part format version 99.*Update/);
});

t.test('--shard checks its value and its output, and a merged map can be verified', async (t) => {
  const run = (shard, output = 'p.fits') =>
    runRecipe({ command: 'map', inputs: [SNAPSHOT], outputs: [at(output)], options: { shard } });
  for (const shard of ['0/2', '3/2', '2', 'a/b', '1.5/3']) await t.rejects(run(shard), /`shard` takes K\/N/);
  await t.rejects(run('1/2', 'p.png'), /FITS or HDF5/);
  const parts = await shards('map', { quantity: 'temperature', pixels: 50 }, 3);
  await merge(parts);
  const first = readFileSync(at('merged.fits'));
  await merge(parts.toReversed());
  t.ok(first.equals(readFileSync(at('merged.fits'))), 'the order of the files does not matter');
  t.match(await verify(at('merged.fits')), { matches: true, sameBytes: true });
  t.match((await sphmap(folder, 'convert', parts[0], '-o', 'part.npy')).stderr, /only part 1\/3/);
});

t.test('real snapshots split by file, by cell and among dead particles', needs({ shared: true }), async (t) => {
  const quantity = ['density', 'temperature'];
  for (const [path, options] of [
    ['runs/gadget2-cosmo/fmt2_000.0', {}],
    ['runs/phantom-dustydisc-planet/disc_00003', { center: 'sink:1', width: 100 }],
    ['public/swift-mhd-compressed/g32_randB_withVP.hdf5', { quantity: 'density', width: 0.3 }],
  ]) {
    await sameAsOneRun(t, 'map', { quantity, pixels: 64, ...options }, 3, { input: shared('data', path) });
  }
});

// What a user could not tell from a result alone is said: once, and only where it is true.
import * as fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { sphmap as command } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { gadgetTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close, seeded } from '../support/numbers.js';
import { line, writeDump } from '../support/snapshots/phantom.js';

const { openSnapshot, Particles, project, runRecipe } = sphmap;
const FOLDER = scratch(t);
const at = (name) => join(FOLDER, name);

const moving = (count, speed) => ({ vx: Array(count).fill(speed), vy: Array(count).fill(0), vz: Array(count).fill(0) });
const SINKS = { x: [0, 40], y: [0, 0], z: [0, 0], m: [1, 0.01], h: [1, 1] };
const FULL = at('disc_00002');
const SMALL = at('disc_00001');
writeDump(FULL, {
  particles: line(4, { ...moving(4, 1), iorig: [1, 2, 7, 7] }),
  sinks: { ...SINKS, ...moving(2, 3) },
});
writeDump(SMALL, { particles: line(4), sinks: SINKS, identifier: 'ST:Phantom:2025.0.0: (hydro): 01/01/2025' });
const full = await openSnapshot(FULL);

/** Runs `work` with hooks, and gives its result and what it said. */
async function heard(work) {
  const warnings = [];
  const result = await work({ onWarning: (message) => warnings.push(message) });
  return { result, warnings };
}

async function mapOf(source, options) {
  const view = { pixels: 8, codeUnits: true, ...options };
  const { result, warnings } = await heard((hooks) => project(source, { ...view, ...hooks }));
  return { map: result, warnings, notes: result.provenance.assumptions.map(({ message }) => message).join('\n') };
}

async function jobOf(name, inputs, output, options) {
  const notes = [];
  const recipe = { command: name, inputs: [inputs].flat(), outputs: [at(output)], options };
  const { warnings } = await heard((hooks) => runRecipe(recipe, { ...hooks, onNote: (note) => notes.push(note) }));
  return { warnings, notes: notes.join('\n') };
}

t.test('a centre by an ID that several particles have names them, and a type settles it', async (t) => {
  const about = (center, source = full.type('gas')) => mapOf(source, { center, width: 200 });
  const shared = await about('id:2');
  t.same(shared.map.provenance.view.center, [1, 2, -1]);
  t.match(shared.warnings, { length: 1, 0: /1 of the gas and 1 of the sinks.* that of the gas.*id:2@sinks/ });
  const named = await about('id:2@sinks');
  t.same([named.map.provenance.view.center, named.warnings], [[40, 0, 0], []]);
  t.match((await about('id:7')).warnings, [/2 of the gas. The centre is the first/]);
  const small = (await openSnapshot(SMALL)).type('gas');
  t.match((await about('id:2', small)).warnings, [/of the sinks, since a small dump stores no IDs for the gas/]);
  await t.rejects(about('id:2@stars'), { name: 'InputError', message: /no type "stars"/ });
});

t.test('a selection by such an ID warns, unless the type or a condition tells the particles apart', async (t) => {
  fs.writeFileSync(at('ids.txt'), '1\n2\n99\n');
  const warningsOf = async (select, types = 'gas,sinks') => (await mapOf(full.type(types), { select })).warnings;
  for (const select of ['id == 2', '2 != id', 'id in [2, 99]']) {
    t.match(
      await warningsOf(select),
      { length: 1, 0: /The ID 2 belongs to several particles \(gas and sinks\)/ },
      select,
    );
  }
  t.match(await warningsOf(`id in '${at('ids.txt')}'`), [/Each of 2 IDs, such as 1, in ids.txt/]);
  t.match(await warningsOf('id == 7', 'gas'), [/The ID 7 .* \(gas\).* Add a condition/]);
  t.same([await warningsOf('id == 2', 'gas'), await warningsOf('id == 2 and mass > 0.1')], [[], []]);
  for (const [name, output] of [
    ['series', 'a.csv'],
    ['extract', 'a.hdf5'],
  ]) {
    t.match((await jobOf(name, FULL, output, { select: 'id == 2' })).warnings, { length: 1, 0: /gas and sinks/ }, name);
  }
  const id = BigUint64Array.of(2n ** 63n + 1n, 2n ** 63n + 1n, 2n ** 63n + 2n);
  const own = Particles.from({ position: new Float64Array(9), mass: 1, id });
  const { warnings } = await heard((hooks) => sphmap.select(own, 'id in [9223372036854775809]', hooks));
  t.match(warnings, [/The ID 9223372036854775809 belongs/]);
});

t.test('a movie keeps its target, or says that a small dump has no IDs', async (t) => {
  const options = { width: 200, pixels: 8 };
  await t.rejects(jobOf('movie', [SMALL, FULL], 'a.gif', { ...options, center: 'id:2' }), {
    message: /lacks a frame of .*disc_00001.*a small dump stores no IDs for the gas/,
  });
  t.same((await jobOf('movie', [SMALL, FULL], 'b.gif', { ...options, center: 'id:2@sinks' })).warnings, []);
});

t.test("a centre outside the frame is a warning, and a sink's velocity under arrows a note", async (t) => {
  const frame = { xlim: '-20,20', ylim: '-20,20', pixels: 8 };
  const overlays = { arrows: 'velocity', points: 'gas' };
  const missed = await jobOf('map', FULL, 'a.png', { ...frame, ...overlays, center: 'sink:2' });
  t.match(missed.warnings, { length: 1, 0: /centre is outside the frame: the values of `xlim` are the file's/ });
  t.match(missed.notes, /Velocities are relative to sink:2/);
  const stored = await jobOf('map', FULL, 'a.png', { ...frame, ...overlays, center: 'sink:1', bulkVelocity: '0,0,0' });
  t.same(stored.warnings, []);
  t.notMatch(stored.notes, /relative to/);
  t.same(
    (await jobOf('map', FULL, 'a.png', { ...frame, ...overlays, xlim: '2,9' })).warnings,
    [],
    'no centre was given',
  );
});

/** 300 particles of unit mass in a cosmological box of side 100. */
async function boxed(name, place) {
  const random = seeded(3);
  const position = Array.from({ length: 900 }, (_, i) => place(random, i % 3));
  const each = (value) => Array(300).fill(value);
  const tree = gadgetTree({ header: { BoxSize: 100 } });
  tree.PartType0 = { Coordinates: vectors(position), Masses: each(1), SmoothingLength: each(5) };
  return { position, gas: (await openSnapshot(writeHdf5(at(name), tree))).type('gas') };
}

t.test('a galaxy far outside its box stays whole; unwrapped positions are still folded', async (t) => {
  const { position, gas } = await boxed(
    'far.hdf5',
    (random, axis) => [12350, -72300, 32450][axis] + 40 * (random() - 0.5),
  );
  const mean = [0, 1, 2].map((axis) => position.reduce((sum, x, i) => sum + (i % 3 === axis ? x / 300 : 0), 0));
  const { map, notes, warnings } = await mapOf(gas, { chunkSize: 7 });
  close(t, map.provenance.view.center, mean, { absolute: 1e-2 });
  t.same([map.provenance.view.periodic, warnings], [false, []]);
  t.match(notes, /far outside the periodic box .* not periodic. --periodic/);
  const folded = await mapOf(gas, { periodic: true });
  t.same([folded.map.provenance.view.periodic, /far outside/.test(folded.notes)], [true, false]);

  for (const [name, place] of Object.entries({
    shifted: (random) => 700 + 100 * random(),
    unwrapped: (random) => 600 * random(),
  })) {
    t.match(
      await mapOf((await boxed(`${name}.hdf5`, place)).gas),
      { notes: /are folded into it/, warnings: { length: 0 } },
      name,
    );
  }
  t.notMatch((await mapOf((await boxed('centred.hdf5', (random) => 100 * random() - 50)).gas)).notes, /far outside/);
  const own = Particles.from({ position, mass: 1, support: 5 }, { box: 100 });
  t.match((await mapOf(own)).warnings, { length: 1, 0: /far outside the periodic box, and are folded/ });
});

t.test('a frame that repeats the box says how often', async (t) => {
  const { gas } = await boxed('box.hdf5', (random) => 100 * random());
  t.match(
    (await mapOf(gas, { width: [250, 100], depth: 300 })).notes,
    /2.5 periodic boxes in width and 3 periodic boxes in depth/,
  );
  t.match((await sphmap.sky(gas, { nside: 1, radius: 100 })).provenance.assumptions.at(-1).message, /spans 2 periodic/);
  for (const options of [{}, { width: 100 }, { normal: [1, 1, 1], width: 300 }, { width: 250, periodic: false }]) {
    t.notMatch((await mapOf(gas, options)).notes, /spans/, JSON.stringify(options));
  }
  t.same(
    (await mapOf(gas, { center: [10, 50, 50], xlim: [90, 120] })).warnings,
    [],
    "the centre's copy is in the frame",
  );
});

t.test('every command says once what a bare length means in a comoving file', async (t) => {
  await boxed('comoving.hdf5', (random) => 100 * random());
  const frame = { width: '50', pixels: 8 };
  const jobs = [
    ['map', 'part.fits', { ...frame, shard: '1/2' }],
    ['movie', 'c.gif', { ...frame, orbit: 90, frames: 2 }],
    ['profile', 'c.csv', { radius: '40' }],
    ['extract', 'c.hdf5', { center: '5,5,5' }],
  ];
  for (const [name, output, options] of jobs) {
    const { notes } = await jobOf(name, at('comoving.hdf5'), output, options);
    // a / h = 0.25 / 0.7.
    t.equal(notes.match(/unit of length, which is 0.3571 kpc/g)?.length, 1, name);
  }
});

t.test('a flag has no effect only if no part of the job uses it', async (t) => {
  const cloud = writeCloud(at('cloud.hdf5'), { count: 100 });
  const idle = async (name, output, options) => {
    const { warnings } = await jobOf(name, cloud, output, { band: '5keV,7keV', ...options });
    return warnings.filter((message) => message.includes('no effect')).length;
  };
  t.equal(await idle('map', 'd.png', { pixels: 8, contours: 'xray' }), 0);
  t.equal(await idle('map', 'd.png', { pixels: 8, points: 'gas', pointSelect: 'xray > 0' }), 0);
  t.equal(await idle('map', 'd.png', { pixels: 8, contours: 'temperature' }), 1);
  t.equal(await idle('disc', 'd.h5', { bins: '4,4', quantity: 'xray' }), 0);
  t.equal(await idle('disc', 'd.h5', { bins: '4,4', quantity: 'temperature' }), 1);
});

t.test('--quiet does not hide that a grid is too large to be made', async (t) => {
  const quantities = Array.from({ length: 51 }, (_, i) => ['-q', `${i + 1} * mass`]).flat();
  const { stderr } = await command(
    FOLDER,
    'map',
    SMALL,
    FULL,
    ...quantities,
    '--pixels',
    2,
    '--dpi',
    30,
    '--quiet',
    '-o',
    'grid.png',
  );
  t.match(
    stderr,
    /^sphmap: warning: A grid holds at most 100 panels, but there are 102, so grid.png is left out[^\n]*\n$/,
  );
});

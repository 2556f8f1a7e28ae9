import t from 'tap';
import { cube, Particles, ppv, project, sky, slice } from '../../dist/lib/index.js';
import { PartSum } from '../../dist/lib/maps/parts/add.js';
import { drawPart } from '../../dist/lib/maps/parts/draw.js';
import { ArenaLayout } from '../../dist/threads/deposit/arena.js';
import { arenaRoom, inSlabs } from '../../dist/threads/deposit/slabs.js';
import { pyramidScheme } from '../../dist/threads/pyramid/scheme.js';
import { seeded } from '../support/numbers.js';

const ROOM = arenaRoom.bytes;

/** Particles from far below a pixel to beyond the frame, with a void about them unless they are in a box. */
function gas(count, options = {}) {
  const random = seeded(9);
  const column = (length, value) => Float64Array.from({ length }, value);
  const columns = {
    position: column(3 * count, () => 1 + 2 * random()),
    velocity: column(3 * count, () => 200 * random() - 100),
    magnetic_field: column(3 * count, () => random() - 0.5),
    mass: column(count, () => 0.5 + random()),
    support: column(count, (_, i) => (i === 0 ? 1.5 : 0.5 * 10 ** (-2 * random()))),
    temperature: column(count, () => 1e7 * (1 + random())),
    density: 1e-26,
  };
  const units = { position: 'kpc', mass: 'Msun', velocity: 'km/s', density: 'g/cm^3', magnetic_field: 'uG' };
  return Particles.from(columns, { units, ...options });
}

const bytesOf = (maps) =>
  Buffer.concat([maps].flat().map(({ values }) => Buffer.from(values.buffer, values.byteOffset, values.byteLength)));

/** How often the last job of `withRoom` asked for the room, which grows with its slabs. */
let schemes = 0;

async function withRoom(bytes, job) {
  schemes = 0;
  Object.defineProperty(arenaRoom, 'bytes', { get: () => (schemes++, bytes) });
  try {
    return await job();
  } finally {
    Object.defineProperty(arenaRoom, 'bytes', { value: ROOM, writable: true });
  }
}

const VIEW = { center: [2, 2, 2], width: 4, threads: 1, onWarning() {} };
const BOTH = ['density', 'temperature'];

t.test('slabs give the bytes of one piece', async (t) => {
  const [few, many, box] = [gas(60), gas(1200), gas(300, { box: 4 })];
  const cases = {
    'a cube': [2e6, cube, many, { pixels: 40, refine: false }],
    'a cube of means, refined at their edges': [
      1e5,
      cube,
      gas(400),
      { width: [4, 4], depth: 0.6, pixels: [40, 40, 6], quantity: BOTH },
    ],
    'a cube of means, blanked by the pyramid': [1e6, cube, few, { pixels: [25, 25, 9], quantity: BOTH, refine: false }],
    'a periodic cube': [1e5, cube, box, { pixels: 13, refine: false }],
    'a map of means, on three threads': [4e5, project, many, { pixels: 131, quantity: BOTH, threads: 3 }],
    'a periodic map in slabs of one row': [1, project, box, { pixels: 11, refine: false }],
    'oblong pixels': [6e5, project, many, { width: [4, 4], pixels: [90, 17], quantity: BOTH }],
    'a slice': [1e5, slice, many, { pixels: 77 }],
    'a velocity cube': [6e5, ppv, many, { pixels: 45, channels: 9, refine: false, quantity: BOTH }],
    'Faraday rotation': [3e5, project, few, { pixels: 50, stokes: true, frequency: '1 GHz', mach: 3, layers: 3 }],
  };
  for (const [name, [room, make, source, options]] of Object.entries(cases)) {
    const whole = await withRoom(ROOM, () => make(source, { ...VIEW, ...options }));
    const uncut = schemes;
    const cut = await withRoom(room, () => make(source, { ...VIEW, ...options }));
    t.ok(schemes > uncut, `${name} takes ${schemes / uncut} slabs`);
    t.ok(bytesOf(whole).some(Boolean) && bytesOf(cut).equals(bytesOf(whole)), name);
  }
});

t.test('slabs fit in their room, and are used only where the grid does not', async (t) => {
  const frame = { min: [0, 0, 0], max: [1, 1, 1], wraps: [false, false, false] };
  async function arenasFor(side) {
    const grid = { frame, pixels: [side, side, side], footprint: 'cube', kernel: 'cubic' };
    return inSlabs(
      (needs) => pyramidScheme(grid, needs),
      async ({ makeScheme }) => {
        const layout = new ArenaLayout();
        // The result's own memory is not needed to plan.
        makeScheme({ layout, planes: 1, threads: 8, into: [new Float64Array(0)] });
        return layout.bytes;
      },
    );
  }
  t.equal((await arenasFor(512)).length, 1);
  const arenas = await arenasFor(1024);
  t.equal(arenas.length, 4);
  t.ok(arenas.every((bytes) => bytes === arenas[0] && bytes < 3 * 2 ** 30));
});

t.test('each slab is a pass, with one line of progress and each warning once', async (t) => {
  const fractions = [];
  const warnings = [];
  const hooks = { onProgress: ({ fraction }) => fractions.push(fraction), onWarning: (text) => warnings.push(text) };
  const corner = Particles.from({ position: [0.2, 0.2, 0.2], mass: 1, support: 0.1 });
  await withRoom(1e5, () => project(corner, { ...VIEW, pixels: 100, ...hooks }));
  t.same(warnings, [], 'a particle in the first slab alone is not an empty map');
  t.ok(fractions.every((fraction, i) => i === 0 || fraction >= fractions[i - 1]));
  t.ok(new Set(fractions).size >= 5 && fractions.at(-1) === 1);
  await withRoom(1e5, () => project(corner, { ...VIEW, center: [9, 9, 9], pixels: 100, ...hooks }));
  t.match(warnings, { length: 1, 0: /is empty/ });
});

t.test('the parts of a mean are drawn and merged in slabs as in one piece', async (t) => {
  const source = gas(60);
  const options = { ...VIEW, pixels: 70, quantity: 'temperature', refine: false };
  async function merged() {
    const parts = [];
    for (const index of [1, 2]) parts.push(await drawPart('projection', source, options, { index, count: 2 }));
    const sum = new PartSum(parts[0]);
    for (const part of parts) sum.add(part);
    return [...(await sum.result(options)), ...parts.flat()];
  }
  const whole = await merged();
  t.ok(whole[0].values.some(Number.isNaN));
  t.ok(bytesOf(await withRoom(1e5, merged)).equals(bytesOf(whole)));
});

t.test('a sky too large for the arena has the bytes of one that is drawn there', async (t) => {
  const source = gas(500);
  for (const ordering of ['ring', 'nested']) {
    const make = () => sky(source, { center: [2, 2, 2], nside: 32, ordering, quantity: BOTH, threads: 1 });
    t.ok(bytesOf(await withRoom(0, make)).equals(bytesOf(await make())), ordering);
  }
});

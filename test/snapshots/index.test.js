// The index must lose no particle, and change no output. Expected rows come from a search of every particle and copy.
import { copyFileSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';
import { indexSnapshot, openSnapshot, project } from '../../dist/lib/index.js';
import { RUN_ROWS, RUN_WORDS, Runs } from '../../dist/lib/snapshots/index/runs.js';
import { sphmap } from '../support/command.js';
import { ROOT, scratch } from '../support/environment.js';
import { close, seeded } from '../support/numbers.js';
import { writeGadget } from '../support/snapshots/gadget.js';
import { data, gadgetTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { writeDump } from '../support/snapshots/phantom.js';
import { writeTipsy } from '../support/snapshots/tipsy.js';

const folder = scratch(t);
const at = (name) => join(folder, name);

/** Particles in order of x, in a box of side 100: five runs, of which each is a slab 20 thick. */
const COUNT = 5 * RUN_ROWS;
const random = seeded(3);
const column = (value) => Array.from({ length: COUNT }, (_, i) => value(i));
const POINTS = column((i) => [(100 * (i + 0.5)) / COUNT, 100 * random(), 100 * random()]);
const SUPPORTS = column(() => 1 + random());
const ONES = column(() => 1);
const EDGE = { min: [-3, 40, -Infinity], size: [6, 20, Infinity] };

function writeBinary(name, more = {}) {
  const blocks = { POS: POINTS.flat(), VEL: POINTS.flat(), ID: column((i) => i), U: ONES, RHO: ONES, HSML: SUPPORTS };
  const header = { counts: [COUNT], masses: [1], box: 100, time: 1, hubble: 1, omegaMatter: 0.3, omegaLambda: 0.7 };
  writeGadget(at(name), header, Object.entries({ ...blocks, ...more }), { format: 2 });
  return at(name);
}

const WRITERS = {
  gadget: () => writeBinary('binary'),
  hdf5() {
    const paths = [
      [0, 9000],
      [9000, COUNT],
    ].map((rows, i) => {
      const some = (values) => values.slice(...rows);
      const gas = {
        Coordinates: vectors(some(POINTS).flat(), { chunks: 3000 }),
        Masses: some(ONES),
        SmoothingLength: data(some(SUPPORTS), { chunks: 3000 }),
      };
      const header = { Time: 1, Redshift: 0, BoxSize: 100, NumFilesPerSnapshot: 2 };
      return writeHdf5(at(`set.${i}.hdf5`), gadgetTree({ header, PartType0: gas }));
    });
    return paths[1];
  },
  tipsy: () =>
    writeTipsy(at('tipsy'), {
      gas: POINTS.map((pos, i) => ({ pos, mass: 1, rho: 10 / SUPPORTS[i] ** 3, hsmooth: SUPPORTS[i] / 2 })),
    }),
  phantom() {
    const [x, y, z] = [0, 1, 2].map((axis) => POINTS.map((point) => point[axis]));
    const h = SUPPORTS.map((support, i) => (i % 7 === 0 || i < RUN_ROWS ? -1 : support / 2));
    writeDump(at('dump'), { particles: { x: x.map((value) => value - 20), y, z, h } });
    return at('dump');
  },
};

async function countRead(source, options) {
  let read = 0;
  for await (const { count } of source.chunks(['position'], options)) read += count;
  return read;
}

/** How many gas particles a pass over the edge of the box reads, and the warnings on the way. */
async function readEdge(path, options) {
  const warnings = [];
  const snapshot = await openSnapshot(path, { ...options, onWarning: (message) => warnings.push(message) });
  return { read: await countRead(snapshot.type('gas'), { within: EDGE }), warnings };
}

function runsOf(...groups) {
  const runs = new Runs(new Uint32Array(RUN_WORDS * groups.length));
  groups.forEach(({ points, supports }, run) => runs.record(run, Float64Array.from(points.flat()), supports));
  return (box, periods, scale) => {
    const ranges = runs.rowsWithin(RUN_ROWS * groups.length, box, periods, scale);
    return groups.map((_, run) => ranges.some(([start, end]) => start <= RUN_ROWS * run && RUN_ROWS * run < end));
  };
}

t.test('a run is read if any copy of any particle reaches the box, and seldom otherwise', async (t) => {
  const next = seeded(5);
  const triple = (value) => [0, 1, 2].map(value);
  const groups = Array.from({ length: 40 }, (_, run) => {
    const centres = Array.from({ length: 1 + (run % 3) }, () => triple(() => 100 * next()));
    const place = run % 2 ? (x) => (x + 100) % 100 : (x) => x + 100 * ((run % 5) - 2);
    const points = centres.flatMap((centre) => triple(() => centre.map((x) => place(x + 8 * next() - 4))));
    return { points, supports: points.map(() => 3 * next()) };
  });
  const isRead = runsOf(...groups);
  const tally = { needed: 0, read: 0, lost: 0 };
  for (let trial = 0; trial < 600; trial++) {
    const box = { min: triple(() => 300 * next() - 100), size: triple(() => 30 * next()) };
    if (trial % 3 === 0) [box.min[2], box.size[2]] = [-Infinity, Infinity];
    const periods = trial % 4 ? [100, 100, 100] : [100, 0, 100];
    const scale = [0, 1, 4][trial % 5] ?? 1;
    const reaches = (point, reach) =>
      point.every((x, k) =>
        [-5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5].some((copy) => {
          const image = x + copy * periods[k];
          return !(image + reach < box.min[k] || image - reach > box.min[k] + box.size[k]);
        }),
      );
    isRead(box, periods, scale).forEach((read, run) => {
      const needed = groups[run].points.some((point, i) => reaches(point, scale * groups[run].supports[i]));
      tally.needed += needed;
      tally.read += read;
      tally.lost += needed && !read;
    });
  }
  t.equal(tally.lost, 0);
  t.ok(tally.needed > 500 && tally.read < 3 * tally.needed, JSON.stringify(tally));
});

t.test('a run across the edge stays small, and one with a bad value is always read', async (t) => {
  const pair = (x, support = 1) => ({
    points: [
      [1, 1, 1],
      [x, 1, 1],
    ],
    supports: [1, support],
  });
  const isRead = runsOf(pair(99), pair(NaN), pair(Infinity), pair(1e300), pair(2, NaN), pair(2, -1), { points: [] });
  const middle = { min: [40, 0, 0], size: [20, 2, 2] };
  t.same(isRead(middle, [100, 100, 100], 1), [false, true, true, true, true, true, false]);
  t.same(isRead(middle, [0, 0, 0], 0), [false, true, true, true, false, false, false]);
  const far = runsOf({ points: [[1e9 + 0.1, 0, 0]], supports: [0] });
  t.same(far({ min: [1e9 + 0.1, 0, 0], size: [0, 0, 0] }, [0, 0, 0], 1), [true], 'float64 is not rounded away');
});

const JOBS = [
  ['map', '--width', 10, '--pixels', 16],
  ['map', '--width', 24, '--pixels', 16, '--depth', 20, '--normal', '1,1,1', '--kernel', 'wendland6'],
  ['map', '--width', 100, '--pixels', 16, '--select', 'r < 15'],
  ['profile', '--radius', 15, '--bins', 3],
  ['extract', '--select', 'sphere(15) and y > 0'],
];

for (const [format, write] of Object.entries(WRITERS)) {
  t.test(`${format}: less is read, and outputs keep their bytes`, async (t) => {
    const path = write();
    async function outputs() {
      const made = [];
      for (const [command, ...flags] of JOBS) {
        const output = command === 'extract' ? 'out.hdf5' : 'out.fits';
        const words = [command, path, '--center', '1,50,99', ...flags, '--threads', 1, '-o', output];
        const outcome = await sphmap(folder, ...words);
        t.match(outcome, { code: 0 });
        made.push(outcome.stderr, readFileSync(at(output), 'latin1'));
      }
      return made;
    }
    const plain = await outputs();
    t.match(await sphmap(folder, 'index', path), {
      code: 0,
      stderr: /wrote .*\.index: a small region now reads about/,
    });
    const { read, warnings } = await readEdge(path);
    t.ok(read > 3000 && read <= 2 * RUN_ROWS, `${read} particles`);
    t.same(warnings, []);
    t.same(
      (await outputs()).map((made, i) => made === plain[i]),
      plain.map(() => true),
    );
  });
}

t.test('an index that does not hold is reported once, and not used', async (t) => {
  const path = writeBinary('changing');
  const edit = (file, change) => writeFileSync(file, change(readFileSync(file)));
  const flip = (place) => (bytes) => ((bytes[place < 0 ? bytes.length + place : place] ^= 1), bytes);
  const cases = [
    [/is out of date, since changing has changed/, () => utimesSync(path, 2000, 2000)],
    [/is out of date/, () => (edit(path, flip(-9)), utimesSync(path, 1000, 1000))],
    [/is damaged/, (index) => edit(index, flip(0))],
    [/is damaged/, (index) => edit(index, flip(60))],
    [/is damaged/, (index) => edit(index, flip(-1))],
    [/is damaged/, (index) => edit(index, (bytes) => bytes.subarray(0, -1))],
    [/is damaged/, (index) => writeFileSync(index, '')],
    [/newer release/, (index) => edit(index, flip(9))],
    [/other positions or supports/, () => {}, { blocks: ['POS', 'VEL', 'ID', 'U', 'HSML', 'RHO'] }],
  ];
  for (const [i, [message, spoil, options]] of cases.entries()) {
    utimesSync(path, 1000, 1000);
    spoil((await indexSnapshot(path, { indexFolder: at(`case${i}`) })).path);
    const { read, warnings } = await readEdge(path, options);
    t.same([read, warnings.length], [COUNT, 1], String(message));
    t.match(warnings[0], message);
    t.same(await readEdge(path, options), { read: COUNT, warnings: [] });
  }
});

t.test('overrides lose no particle', async (t) => {
  const path = writeBinary('overridden');
  await indexSnapshot(path);
  t.same(await readEdge(path), { read: 2 * RUN_ROWS, warnings: [] });
  t.same(await readEdge(path, { boxSize: 50 }), { read: 3 * RUN_ROWS, warnings: [] }, 'a copy lies at x = 50');
  t.same(await readEdge(path, { estimateSupports: true }), { read: COUNT, warnings: [] });
});

t.test('an index in a named folder is found, and leaves no trace in an output', async (t) => {
  const path = writeBinary('shared');
  const flags = ['--center', '1,50,50', '--width', 10, '--pixels', 4];
  await sphmap(folder, 'map', path, ...flags, '-o', 'plain.fits');
  const made = await indexSnapshot(path, { indexFolder: at('a/b') });
  t.match(made, { files: [path], bytes: readFileSync(made.path).length });
  t.equal(dirname(made.path), at('a/b'));
  close(t, made.shareRead.gas, 0.2, { relative: 1e-12 });
  t.equal((await readEdge(path)).read, 2 * RUN_ROWS, 'without being named');
  await sphmap(folder, 'map', path, ...flags, '--index-folder', 'a/b', '-o', 'indexed.fits');
  t.ok(readFileSync(at('plain.fits')).equals(readFileSync(at('indexed.fits'))));
  rmSync(made.path);
  t.same(await readEdge(path), { read: COUNT, warnings: [] }, 'it may be deleted');
});

t.test('a job takes its hash from the index, and verify reads the file', async (t) => {
  const path = writeBinary('hashed');
  const view = { center: [1, 50, 50], width: 10, pixels: 4 };
  const hashOf = async () =>
    (await project((await openSnapshot(path)).type('gas'), view)).provenance.recipe.inputs[0].files[0].hash;
  utimesSync(path, 1000, 1000);
  const hash = await hashOf();
  await indexSnapshot(path);
  await sphmap(folder, 'map', path, '--pixels', 4, '-o', 'hashed.fits');
  // A velocity, outside the pieces that the index checks.
  const bytes = readFileSync(path);
  bytes[20 * COUNT] ^= 1;
  writeFileSync(path, bytes);
  utimesSync(path, 1000, 1000);
  t.equal(await hashOf(), hash);
  const { stdout, stderr } = await sphmap(folder, 'verify', 'hashed.fits');
  t.match(stdout + stderr, /its hash is not the one recorded/);
});

t.test('the outline of a type counts live particles, and gives exactly the runs that are asked for', async (t) => {
  const stars = {
    Coordinates: vectors(POINTS.flat()),
    Masses: ONES,
    GFM_StellarFormationTime: column((i) => (i % 4 ? 1 : -1)),
  };
  const path = writeHdf5(at('wind.hdf5'), gadgetTree({ header: { BoxSize: 100 }, PartType4: stars }));
  await indexSnapshot(path);
  const wind = (await openSnapshot(path)).type('wind');
  const { starts, bounds, sample } = wind.outline();
  t.same([wind.count, ...starts], [5120, 0, 1024, 2048, 3072, 4096, 5120]);
  t.same([bounds[6], bounds[9]].map(Math.round), [20, 40]);
  const winds = new Set(POINTS.filter((_, i) => i % 4 === 0).map(String));
  const sampled = new Set(
    Array.from({ length: sample.length / 3 }, (_, i) => String(sample.subarray(3 * i, 3 * i + 3))),
  );
  t.ok(sampled.size === sample.length / 3 && sampled.size > 60 && [...sampled].every((point) => winds.has(point)));
  const slabs = [];
  for await (const { columns } of wind.chunks(['position'], {
    rows: [
      [1024, 2048],
      [3072, 5120],
    ],
  })) {
    for (let i = 0; i < columns.position.length; i += 3) slabs.push(Math.floor(columns.position[i] / 20));
  }
  t.same(
    slabs,
    [1, 3, 4].flatMap((slab) => Array(1024).fill(slab)),
  );
});

t.test('particles far from their box are reported as without an index', async (t) => {
  const path = writeBinary('far', { POS: POINTS.flat().map((x) => 1000 * x) });
  const { simulation } = await openSnapshot(path);
  await indexSnapshot(path);
  t.equal(simulation.periodic, false);
  t.same((await openSnapshot(path)).simulation, simulation);
  t.equal((await openSnapshot(path, { boxSize: 1e5 })).simulation.periodic, true, 'in another box they are not far');
});

t.test('what cannot be indexed, or would gain nothing, is said', async (t) => {
  const shuffled = Float32Array.from({ length: 3 * 16 * RUN_ROWS }, () => 100 * random());
  const path = writeHdf5(at('shuffled.hdf5'), gadgetTree({ PartType1: { Coordinates: vectors(shuffled) } }));
  t.match((await sphmap(folder, 'index', path)).stderr, /does not store its dm particles in order of position/);
  writeFileSync(at('table.csv'), 'x,y,z,mass\n1,2,3,4\n');
  await t.rejects(indexSnapshot(at('table.csv')), /is a table of text/);
  await t.rejects(indexSnapshot(path, { indexFolder: join(path, 'in') }), /Cannot write/);
  await t.rejects(
    indexSnapshot(path, { indexFolder: at('stopped'), signal: AbortSignal.abort(new Error('stop')) }),
    /stop/,
  );
  t.same(readdirSync(at('stopped')), []);
});

t.test('an index of version 1 still holds', async (t) => {
  const path = at('cut.hdf5');
  copyFileSync(join(ROOT, 'test', 'stored', 'v1', 'cut.hdf5'), path);
  utimesSync(path, 1e9, 1e9);
  copyFileSync(join(ROOT, 'test', 'stored', 'v2', 'cut.index'), (await indexSnapshot(path)).path);
  const gas = (await openSnapshot(path, { onWarning: (message) => t.fail(message) })).type('gas');
  const around = (x) => countRead(gas, { within: { min: [x, 0, 0], size: [0, 0, 0] } });
  t.same([await around(2), await around(1000)], [2, 0]);
});

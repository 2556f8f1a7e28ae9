import { join } from 'node:path';
import t from 'tap';
import { columnOf, openSnapshot, readTable, series } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { close } from '../support/numbers.js';
import { input, usage } from '../support/particles.js';
import { gadgetTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';

const WIDE = 2n ** 60n + 1n;

/** Each particle is [ID, vx, mass]. */
function group(particles) {
  return {
    Coordinates: vectors(particles.flatMap(([, vx]) => [vx, 0, 0])),
    Velocities: vectors(particles.flatMap(([, vx]) => [vx, 0, 0])),
    Masses: particles.map(([, , mass]) => mass),
    ParticleIDs: BigUint64Array.from(particles, ([id]) => BigInt(id)),
  };
}

function writeRun(folder, time, gas, stars) {
  const header = { Time: time, Redshift: 0, BoxSize: 0, Omega0: 0, OmegaLambda: 0, HubbleParam: 1 };
  const own = Object.fromEntries(
    ['Density', 'SmoothingLength', 'InternalEnergy'].map((name) => [name, gas.map(([, vx]) => vx)]),
  );
  const tree = gadgetTree({ header, gas: { ...group(gas), ...own }, PartType4: group(stars) });
  return openSnapshot(writeHdf5(join(folder, `snap_${time}.hdf5`), tree));
}

/** The gas particle 1 becomes a star. Two IDs differ only beyond a float's digits, and two particles share the ID 7. */
async function twoSnapshots(folder) {
  return [
    await writeRun(
      folder,
      1,
      [
        [1, 10, 1],
        [WIDE, 20, 1],
        [WIDE + 1n, 30, 2],
      ],
      [[7, 60, 4]],
    ),
    await writeRun(
      folder,
      2,
      [
        [7, 5, 1],
        [WIDE, 25, 1],
      ],
      [
        [1, 15, 1],
        [7, 70, 4],
      ],
    ),
  ];
}

t.test('a statistic of a series is that of all types together', async (t) => {
  const [first] = await twoSnapshots(scratch(t));
  const statistic = 'min,max,mean,dispersion,median,sum';
  const table = await series([first], {
    quantity: ['vx', 'mass:max', 'kinetic_energy:sum'],
    statistic,
    codeUnits: true,
  });
  // The values 10, 20, 30 and 60 have the weights 1, 1, 2 and 4, whose middles lie at 0.5, 1.5, 3 and 6 of 8.
  const expected = {
    min: 10,
    max: 60,
    mean: 41.25,
    dispersion: Math.sqrt(16700 / 8 - 41.25 ** 2),
    median: 40,
    sum: 120,
  };
  for (const [name, value] of Object.entries(expected))
    close(t, columnOf(table, `vx_${name}`), [value], { relative: 1e-12 }, name);
  close(t, columnOf(table, 'mass_max'), [4], { relative: 1e-12 });
  close(t, columnOf(table, 'kinetic_energy'), [16700 / 2], { relative: 1e-12 });
  t.same(table.chart.panels.find(({ label }) => label === 'vx').y, ['vx_min', 'vx_max', 'vx_mean', 'vx_median']);
  await t.rejects(series([first], { statistic: 'max' }), usage(/is for the fields of/));
});

t.test('tracked particles have a column each, through a change of type', async (t) => {
  const folder = scratch(t);
  const snapshots = await twoSnapshots(folder);
  const flags = ['--track', `1,${WIDE},${WIDE + 1n},7@stars`, '-q', 'vx', '--code-units'];
  const job = ['series', 'snap_1.hdf5', 'snap_2.hdf5', ...flags];
  const run = await sphmap(folder, ...job, '-o', 't.fits', '-o', 't.svg');
  t.equal(run.code, 0, run.stderr);
  t.match(run.stderr, `NaN in 1 of 2 snapshots, first in snap_2.hdf5. No particle has the ID ${WIDE + 1n}`);
  const { columns, chart } = await readTable(join(folder, 't.fits'));
  t.same(Object.fromEntries(columns.slice(1, -1).map(({ name, values }) => [name, [...values]])), {
    vx_id1: [10, 15],
    [`vx_id${WIDE}`]: [20, 25],
    [`vx_id${WIDE + 1n}`]: [30, NaN],
    vx_id7_stars: [60, 70],
  });
  t.same(
    chart.panels.map(({ y, label }) => [label, y.length]),
    [['vx', 4]],
  );
  t.match((await sphmap(folder, 'verify', 't.fits')).stdout, /identical/);

  const heat = await series(snapshots, { track: 1, quantity: 'internal_energy', codeUnits: true });
  t.same([...columnOf(heat, 'internal_energy_id1')], [10, NaN]);
  const slow = await series(snapshots, { track: [7], select: 'vx < 50', codeUnits: true });
  t.same([...columnOf(slow, 'x_id7')], [NaN, 5]);
  await t.rejects(series(snapshots, { track: 7 }), input(/snap_2.*ID 7 belongs to 1 of the gas and 1 of the stars/));
  await t.rejects(series(snapshots, { track: 99 }), input(/No particle has the ID 99/));
  await t.rejects(series(snapshots, { track: 'sink:1' }), usage(/1@sinks/));
  await t.rejects(series(snapshots, { track: 2 ** 60 }), usage(/Give it as text/));
  await t.rejects(series(snapshots, { track: 1, quantity: 'vx:max' }), usage(/have no statistic/));
});

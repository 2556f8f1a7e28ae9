// What people type who know other programs, and defaults that must not mislead them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { openSnapshot, Particles, project, radii, writeTable } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, scratch, shared } from '../support/environment.js';
import { gadgetTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close } from '../support/numbers.js';

const folder = scratch(t);
const gas = (await openSnapshot(writeHdf5(join(folder, 'a.hdf5'), gadgetTree()))).type('gas');
const map = (...words) => sphmap(folder, 'map', 'a.hdf5', '--pixels', 4, '-o', 'a.fits', ...words);

t.test("another program's flag, or another command's, is pointed to ours", async (t) => {
  t.match((await map('--cmap', 'magma')).stderr, /Did you mean "--colormap"/);
  t.match((await map('--nside', 4)).stderr, /no flag --nside. It is a flag of sky\./);
  t.match((await map('--width', 300, 'kpc')).stderr, /without a space, as in --width 300kpc/);
});

t.test("another program's field or option is pointed to ours", async (t) => {
  for (const [options, message] of [
    [{ quantity: 'rho' }, /"density" gives a column density/],
    [{ quantity: 'T' }, /Did you mean "temperature"/],
    [{ quantity: 'density,temperature' }, /several fields.*an array/],
    [{ type: 'gas' }, /snapshot\.type/],
  ]) {
    await t.rejects(project(gas, options), { name: 'UsageError', message });
  }
  t.throws(() => Particles.from({ position: [0, 0, 0], mass: 1, h: 1 }), /"h" but no "support"/);
});

t.test('bare lengths in a comoving file are said to differ from those on the axes', async (t) => {
  // a/h = 0.25/0.7.
  t.match((await map('--width', 8)).stderr, /Bare numbers in --width are .* which is 0.3571 kpc/);
  t.notMatch((await map('--width', '8kpc')).stderr, /Bare numbers/);
  t.notMatch((await map('--width', 8, '--code-units')).stderr, /Bare numbers/);
});

t.test('a velocity map of a chosen body says that it moves as a whole', async (t) => {
  const topics = async (options) => {
    const { provenance } = await project(gas, { quantity: 'v_los', pixels: 2, center: 'com', ...options });
    return provenance.assumptions.map(({ topic }) => topic);
  };
  t.ok((await topics({})).includes('bulk-velocity'));
  t.notOk((await topics({ bulkVelocity: 'com' })).includes('bulk-velocity'));
});

t.test("a halo's mass is that of all types, whichever type is profiled", async (t) => {
  const along = (y) => vectors(Array.from({ length: 400 }, (_, i) => [5000 + i + 1, 5000 + y, 5000]).flat());
  const rest = { Velocities: undefined, Density: undefined, SmoothingLength: undefined, InternalEnergy: undefined };
  const tree = gadgetTree({
    gas: { ...rest, Coordinates: along(0), Masses: Array(400).fill(0.01) },
    PartType1: { Coordinates: along(1e-6), Masses: Array(400).fill(0.03) },
  });
  const source = (await openSnapshot(writeHdf5(join(folder, 'halo.hdf5'), tree))).type('gas');
  const radius = async (gravity) =>
    (await radii(source, { center: [5000, 5000, 5000], overdensity: '200c', gravity })).scalars.r_200c.value;
  // With M ∝ r, the radius of a mean density goes as the root of the mass per length.
  close(t, (await radius(undefined)) / (await radius('gas')), 2, { relative: 0.03 });
});

t.test('a column of zeros that would have a log axis is still drawn', async (t) => {
  const columns = Object.entries({ r: [1, 2], rate: [0, 0] }).map(([name, values]) => {
    return { name, unit: '', values: Float64Array.from(values) };
  });
  const path = join(folder, 'zeros.png');
  await writeTable(path, {
    kind: 'table',
    columns,
    provenance: { software: 'a test' },
    chart: { x: 'r', panels: [{ y: ['rate'], log: true }] },
  });
  t.equal(readFileSync(path, 'latin1').slice(1, 4), 'PNG');
});

t.test("the grains' density and size are averaged, in cgs", needs({ shared: true }), async (t) => {
  const dust = (await openSnapshot(shared('data', 'runs', 'phantom-dustydisc-planet', 'disc_00004'))).type('dust');
  const maps = await project(dust, { quantity: ['grain_density', 'grain_size'], pixels: 8 });
  t.same(
    maps.map(({ unit }) => unit),
    ['g/cm^3', 'cm'],
  );
  // The run's set-up has grains of 3 g/cm³ and 1 cm.
  close(
    t,
    maps.map(({ values }) => values[8 * 4 + 4]),
    [3, 1],
    { relative: 1e-6 },
  );
});

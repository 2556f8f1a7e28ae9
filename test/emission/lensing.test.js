import { join } from 'node:path';
import t from 'tap';
import * as library from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch } from '../support/environment.js';
import { close } from '../support/numbers.js';
import { data, GADGET_MASS, KPC, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';

const { cite, Cosmology, emission, observe, openSnapshot, profile, project, readMaps, shearOf, sky } = library;

const MSUN_PER_PC2 = 1.988409870698051e33 / 3.08567758149e18 ** 2;
const folder = scratch(t);

t.test('the critical density has its reference value', async (t) => {
  const flat = new Cosmology({ hubble: 0.7, omegaMatter: 0.3 });
  close(t, emission.criticalSurfaceDensity(flat, 0.3, 1) / MSUN_PER_PC2, 2834.77, { relative: 2e-6 });
});

t.test(
  'in a curved universe it follows from the distances of astropy',
  needs({ python: ['astropy', 'scipy'] }),
  async (t) => {
    const expected = python(`from astropy.cosmology import LambdaCDM
c = LambdaCDM(70, 0.3, 0, Tcmb0=0)
D = c.angular_diameter_distance
print(1.66292e6 * (D(3) / D(0.5) / c.angular_diameter_distance_z1z2(0.5, 3)).value)`);
    const open = new Cosmology({ hubble: 0.7, omegaMatter: 0.3, omegaLambda: 0 });
    close(t, emission.criticalSurfaceDensity(open, 0.5, 3) / MSUN_PER_PC2, expected, { relative: 1e-5 });
  },
);

/** A map of `kappa(x, y)` over a frame of these sides about the origin. */
function mapOf(kappa, pixels, sides, wraps) {
  const axes = sides.map((side, i) => ({
    name: 'xy'[i],
    pixels: pixels[i],
    min: -side / 2,
    max: side / 2,
    unit: 'kpc',
  }));
  const points = Array.from({ length: pixels[0] * pixels[1] }, (_, i) =>
    [i % pixels[0], Math.floor(i / pixels[0])].map((index, axis) => ((index + 0.5) / pixels[axis] - 0.5) * sides[axis]),
  );
  const values = Float64Array.from(points, (point) => kappa(...point));
  return {
    points,
    map: { kind: 'projection', unit: '', axes, values, provenance: { software: 'a test', view: { wraps } } },
  };
}

/** γ₁ and γ₂ of a round lens whose tangential shear is `tangential(r)`. */
const roundShear = (tangential, points) =>
  [(x, y) => y * y - x * x, (x, y) => -2 * x * y].map((part) =>
    points.map(([x, y]) => (x || y ? (tangential(Math.hypot(x, y)) * part(x, y)) / (x * x + y * y) : 0)),
  );

t.test('a Gaussian on a uniform sheet has its analytic shear out to the corners, in oblong pixels too', async (t) => {
  const gaussian = (r) => Math.exp((-r * r) / 2);
  const tangential = (r) => (-2 * Math.expm1((-r * r) / 2)) / (r * r) - gaussian(r);
  close(t, -tangential(2), -0.296997, { relative: 2e-6 });
  const { map, points } = mapOf((x, y) => 0.2 + gaussian(Math.hypot(x - 1, y)), [150, 101], [12, 10]);
  const expected = roundShear(
    tangential,
    points.map(([x, y]) => [x - 1, y]),
  );
  const [first, second, modulus] = shearOf(map);
  close(t, first.values, expected[0], { absolute: 1e-3 });
  close(t, second.values, expected[1], { absolute: 1e-3 });
  close(t, modulus.values[0], tangential(Math.hypot(points[0][0] - 1, points[0][1])), { relative: 1e-3 });
});

t.test('a wave in a periodic box has its exact shear, at any number of pixels', async (t) => {
  const wave = (x, y) => Math.sin(2 * Math.PI * (x / 3 - y / 2));
  for (const pixels of [
    [16, 32],
    [21, 12],
  ]) {
    const { map, points } = mapOf((x, y) => 1 + wave(x, y), pixels, [6, 2], [true, true]);
    const [first, second] = shearOf(map);
    close(
      t,
      first.values,
      points.map((point) => (-5 / 13) * wave(...point)),
      { absolute: 1e-12 },
    );
    close(
      t,
      second.values,
      points.map((point) => (-12 / 13) * wave(...point)),
      { absolute: 1e-12 },
    );
  }
});

// A Plummer halo of 10¹⁴ M☉ at z = 0.3, in comoving units of h. Each particle is a column of it, and a fifth is gas.
const [MASS, CORE, STEP, A, H] = [1e14, 125, 10, 1 / 1.3, 0.7];
const column = (r) => (MASS * CORE ** 2) / (Math.PI * (CORE ** 2 + r * r) ** 2);
const kappa = (r) => column(r) / 2834.77e6;
const lattice = Array.from({ length: 101 ** 2 }, (_, i) => [
  STEP * ((i % 101) - 50),
  STEP * (Math.floor(i / 101) - 50),
  0,
]);
const particles = (share) => ({
  Coordinates: vectors(lattice.flat().map((kpc) => 5000 + (kpc * H) / A)),
  Masses: lattice.map(([x, y]) => (share * column(Math.hypot(x, y)) * STEP ** 2 * H) / 1e10),
  SmoothingLength: data(lattice.map(() => (2 * STEP * H) / A)),
});
const units = { UnitLength_in_cm: KPC, UnitMass_in_g: GADGET_MASS, UnitVelocity_in_cm_per_s: 1e5 };
const run = { Time: A, Redshift: 0.3, BoxSize: 1e4, HubbleParam: H, Omega0: 0.3, OmegaLambda: 0.7 };
const header = { attributes: { NumFilesPerSnapshot: 1, ...run, ...units } };
const path = writeHdf5(join(folder, 'halo.hdf5'), {
  Header: header,
  PartType0: particles(0.2),
  PartType1: particles(0.8),
});
const HALO = { center: [5000, 5000, 5000], sourceRedshift: 1 };

t.test("a model halo's convergence and shear are the analytic ones, from parts too", async (t) => {
  const job = ['map', 'halo.hdf5', '--type', 'gas,dm', '-q', 'shear_1,convergence,shear_2', '--source-redshift', 1];
  const frame = ['--center', '5000,5000,5000', '--width', '960kpc', '--pixels', 96];
  for (const k of [1, 2]) await sphmap(folder, ...job, ...frame, '--shard', `${k}/2`, '-o', `part${k}.fits`);
  t.match(await sphmap(folder, 'merge', 'part1.fits', 'part2.fits', '-o', 'lens.fits'), { code: 0 });
  const [first, convergence, second] = await readMaps(join(folder, 'lens.fits'));
  const { points, map } = mapOf((x, y) => kappa(Math.hypot(x, y)), [96, 96], [960, 960]);
  close(t, convergence.values, map.values, { relative: 0.02 });
  const expected = roundShear((r) => (kappa(r) * r * r) / CORE ** 2, points);
  close(t, first.values, expected[0], { absolute: 0.005 * kappa(0) });
  close(t, second.values, expected[1], { absolute: 0.005 * kappa(0) });
  t.same([first.quantity, convergence.unit, first.unit], ['shear_1', '', '']);
  t.match((await cite(join(folder, 'lens.fits'))).methods, /Kaiser & Squires.*critical density of 2834.77/s);
  await t.rejects(observe(convergence, { redshift: 0.5 }), /make it again/);
});

t.test('a profile gives the mean convergence, and what a lens lacks is named', async (t) => {
  const dm = (await openSnapshot(path)).type('dm');
  const { columns } = await profile(dm, { ...HALO, quantity: 'convergence', geometry: 'rings', edges: '0kpc,400kpc' });
  close(t, columns[3].values[0], (0.8 * kappa(0)) / (1 + (400 / CORE) ** 2), { relative: 1e-3 });
  const rows = [
    [{ sourceRedshift: undefined }, /needs .sourceRedshift/],
    [{ sourceRedshift: 0.2 }, /behind the lens.*Raise .sourceRedshift/],
    [{ redshift: 0 }, /beyond redshift 0.*redshift/],
    [{ codeUnits: true }, /proper lengths/],
    [{ cameraDistance: '3Mpc', width: '1Mpc' }, /seen from afar/],
    [{ noise: 0.1 }, /neither/],
  ];
  for (const [options, message] of rows)
    await t.rejects(project(dm, { ...HALO, quantity: 'shear', ...options }), message);
  await t.rejects(sky(dm, { ...HALO, quantity: 'convergence' }), /thin lens/);
});

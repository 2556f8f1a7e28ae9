import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';
import { sphmap as command } from '../support/command.js';
import { referenceValues, scratch } from '../support/environment.js';
import { bytesOf, clumps, KERNELS, peakOf } from '../support/grids.js';
import { GADGET_MASS, gadgetTree, KPC, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close, seeded, sum } from '../support/numbers.js';

const { cube, defineField, emission, observe, Particles, polarisationOf, project, readMaps, sky, slice } = sphmap;

const WAVELENGTH = 299792458 / 1.4e9;
const PROTON = 1.67262192369e-24;

/** The textbook's 0.8119 rad/m² for 1 cm⁻³, 1 µG and 1 pc, in radians for a kpc at 1.4 GHz. */
const TURN = 811.9011637 * WAVELENGTH ** 2;

/** Ionised gas with X = 0.76 and 10⁻³ electrons per cm³, in g/cm³. */
const DENSITY = (1e-3 * 2 * PROTON) / 1.76;

// An emitter of our own, 70% polarised at the angle in its column `tilt`.
for (const [name, part] of Object.entries({ glow: () => 1, glow_q: Math.cos, glow_u: Math.sin })) {
  defineField({
    ...{ name, unit: 'erg/s/Hz/cm^3', kind: 'per-volume', needs: { power: '', tilt: '' }, signed: name !== 'glow' },
    compute: ({ power, tilt }) => power.map((value, i) => value * (name === 'glow' ? 1 : 0.7) * part(2 * tilt[i])),
  });
}

const GLOW = { quantity: 'glow', stokes: true, frequency: '1.4 GHz', center: [0, 0, 0] };

/** Rows of { at, support, volume, power, tilt, field }: in kpc, and µG along z. */
function gas(rows, options = {}) {
  const column = (name, usual) => rows.map((row) => row[name] ?? usual);
  const columns = {
    position: rows.flatMap(({ at }) => at),
    magnetic_field: column('field', 0).flatMap((field) => [0, 0, field]),
    mass: column('volume', 1).map((volume) => volume * 3.0856775814913673e21 ** 3 * DENSITY),
    ...{ density: DENSITY, temperature: 1e7, support: column('support', 1) },
    ...{ power: column('power', 0), tilt: column('tilt', 0) },
  };
  const units = { position: 'kpc', mass: 'g', velocity: 'km/s', density: 'g/cm^3', magnetic_field: 'uG' };
  return Particles.from(columns, { units, ...options });
}

const degrees = (radians) => (180 / Math.PI) * radians;

/** One pixel of 4 kpc holds every kernel whole, so a particle of 16 kpc³ is a slab of 1 kpc. */
const PIXEL = { ...GLOW, width: 4, pixels: 1 };
const emitter = (z) => ({ at: [0, 0, z], power: 1, tilt: 0.2 });
const screen = (z, field) => ({ at: [0, 0, z], volume: 16, field });

t.test('a screen in front turns the angle by RM λ², and one behind does not', async (t) => {
  const cases = [
    ['in front, field towards us', [emitter(0), screen(2.1, 20)], {}, 0.02 * TURN],
    ['in front, field away', [screen(2.1, -20), emitter(0)], {}, -0.02 * TURN],
    ['a weak one', [emitter(0), screen(900, 0.01)], {}, 1e-5 * TURN],
    ['many turns', [emitter(0), screen(3, 1000)], {}, TURN - 12 * Math.PI],
    ['behind', [emitter(0), screen(-2.1, 20)], {}, 0],
    ['one on each side', [screen(3, 10), emitter(0), screen(-3, 500)], {}, 0.01 * TURN],
    ['seen from the other side', [emitter(0), screen(-3, 20)], { normal: [0, 0, -1] }, -0.02 * TURN],
    ['outside the slab', [emitter(0), screen(3, 20)], { depth: 5 }, 0],
    ['at redshift 1', [emitter(0), screen(3, 20)], { redshift: 1 }, 0.005 * TURN],
    ['left out', [emitter(0), screen(3, 20)], { faraday: false, frequency: undefined }, 0],
  ];
  for (const exact of [false, true]) {
    for (const [name, rows, more, turn] of cases) {
      const [, , , , angle, fraction] = await project(gas(rows), { ...PIXEL, exact, ...more });
      close(t, angle.values[0] - degrees(0.2), degrees(turn), { relative: 2e-5, absolute: 1e-9 }, name);
      close(t, fraction.values[0], 0.7, { relative: 1e-9 });
    }
  }
});

t.test('periodic copies turn the light from where they lie', async (t) => {
  const particles = gas([emitter(0), screen(7, 10)], { box: 10 });
  const turnOf = async (more) => (await project(particles, { ...PIXEL, ...more }))[4].values[0] - degrees(0.2);
  close(t, await turnOf({}), 0, { absolute: 1e-9 }, 'the nearest copy is behind');
  close(t, await turnOf({ periodic: false }), degrees(0.01 * TURN), { relative: 1e-6 });
  close(t, await turnOf({ depth: 16 }), degrees(0.01 * TURN), { relative: 1e-6 }, 'a deep slab has one in front');
});

t.test("a uniform mixed slab depolarises as Burn's sinc", async (t) => {
  const at = (i) => [i % 6, Math.floor(i / 6) % 6, Math.floor(i / 36)].map((index) => index - 2.5);
  for (const turn of [0.5, 2, Math.PI, 4.5, 20]) {
    const field = turn / (1e-3 * TURN * 10);
    const rows = Array.from({ length: 360 }, (_, i) => ({ at: at(i), support: 2, power: 1, tilt: 0.2, field }));
    const [i, q, u] = await project(gas(rows, { box: [6, 6, 40] }), { ...GLOW, width: 6, pixels: 6, exact: true });
    const kept = (0.7 * Math.sin(turn)) / turn;
    const ratios = [q, u].map(({ values }) => sum(values) / sum(i.values));
    close(t, ratios, [kept * Math.cos(0.4 + turn), kept * Math.sin(0.4 + turn)], { absolute: 1e-6 }, `${turn} rad`);
  }
});

t.test('an emitter and a screen in the same place are mixed, in either order', async (t) => {
  const turn = 0.04 * TURN;
  for (const rows of [
    [emitter(0), screen(0, 40)],
    [screen(0, 40), emitter(0)],
  ]) {
    const [, , , , angle, fraction] = await project(gas(rows), PIXEL);
    close(t, [angle.values[0], fraction.values[0]], [degrees(0.2 + turn / 2), (0.7 * Math.sin(turn)) / turn], {
      relative: 1e-5,
    });
  }
});

function turbulent(count, supports, strength) {
  const random = seeded(11);
  const { position, support } = clumps(count, 2, supports);
  return Array.from(support, (radius, i) => {
    const at = [...position.subarray(3 * i, 3 * i + 3)];
    const field = strength * Math.sin(4 * at[0] + 3 * at[2]);
    return { at, support: radius, volume: 1 / count, power: random() ** 4, tilt: at[1] + 2 * at[2], field };
  });
}

/** Q / I and U / I along the ray through (x, y), in small steps through the three-dimensional kernels. */
function alongRay(rows, x, y) {
  const step = 0.002;
  const near = rows.filter(({ at, support }) => Math.hypot(at[0] - x, at[1] - y) < support);
  let [i, q, u, turn] = [0, 0, 0, 0];
  for (let z = 2; z > -2; z -= step) {
    const paths = near.map(({ at, support, volume }) => {
      return (step * volume * KERNELS.cubic(Math.hypot(at[0] - x, at[1] - y, at[2] - z) / support)) / support ** 3;
    });
    const more = sum(near.map(({ field }, k) => 1e-3 * TURN * field * paths[k]));
    near.forEach(({ power, tilt }, k) => {
      i += power * paths[k];
      q += 0.7 * power * paths[k] * Math.cos(2 * (tilt + turn) + more);
      u += 0.7 * power * paths[k] * Math.sin(2 * (tilt + turn) + more);
    });
    turn += more;
  }
  return [q / i, u / i];
}

t.test('clumpy gas agrees with rays traced through its kernels', async (t) => {
  const rows = turbulent(400, [0.1, 0.4], 30);
  const [i, q, u] = await project(gas(rows), { ...GLOW, width: 2, pixels: 200 });
  const peak = peakOf(i.values);
  const bright = [...i.values.keys()].filter((k) => i.values[k] > 0.1 * peak).filter((_, k) => k % 151 === 0);
  const traced = bright.flatMap((k) => alongRay(rows, ((k % 200) - 99.5) / 100, (Math.floor(k / 200) - 99.5) / 100));
  const found = bright.flatMap((k) => [q.values[k] / i.values[k], u.values[k] / i.values[k]]);
  close(t, found, traced, { absolute: 0.02 });
  const [, plain] = await project(gas(rows), { ...GLOW, width: 2, pixels: 200, faraday: false });
  t.ok(peakOf(bright.map((k) => Math.abs(plain.values[k] - q.values[k]) / i.values[k])) > 0.3, 'and rotation matters');
});

t.test('the bytes do not depend on the threads or the chunks, and I is the plain map', async (t) => {
  const particles = gas(turbulent(2000, [0.005, 0.2], 30), { box: 1.5 });
  for (const exact of [false, true]) {
    const options = { ...GLOW, width: 2, pixels: [150, 130], normal: [1, 0, 3], depth: 2, layers: 8, exact };
    options.onWarning = () => undefined;
    const one = await project(particles, { ...options, threads: 1 });
    const three = await project(particles, { ...options, threads: 3, chunkSize: 333 });
    t.ok(one.every((map, k) => bytesOf(map).equals(bytesOf(three[k]))));
    const plain = await project(particles, { ...options, stokes: false, layers: undefined, frequency: undefined });
    t.ok(bytesOf(plain).equals(bytesOf(one[0])));
  }
});

t.test('layers that turn too far give a warning', async (t) => {
  const warnings = [];
  await project(gas([emitter(0), screen(0.5, 4000)]), { ...PIXEL, onWarning: (text) => warnings.push(text) });
  t.match(warnings, [/`layers`/]);
  await project(gas([emitter(0), screen(5, 4000)]), { ...PIXEL, onWarning: (text) => warnings.push(text) });
  t.equal(warnings.length, 1, 'but a screen alone may turn any amount');
});

t.test('so do pixels across which a screen in front turns too far', async (t) => {
  const warningsOf = async (z, pixels) => {
    const warnings = [];
    await project(gas([emitter(0), screen(z, 20)]), { ...PIXEL, pixels, onWarning: (text) => warnings.push(text) });
    return warnings;
  };
  t.match(await warningsOf(3, 32), [/`pixels`/]);
  t.same([await warningsOf(3, 512), await warningsOf(-3, 32)], [[], []]);
});

t.test('a beam smooths I, Q and U before the fraction is formed', async (t) => {
  const crossed = [-0.05, 0.05].map((x, k) => ({ at: [x, 0, 0], support: 0.02, power: 1, tilt: (k * Math.PI) / 2 }));
  const options = { ...GLOW, width: 4, pixels: 201, intensityCut: '1%' };
  const sharp = await project(gas(crossed), options);
  const smooth = await project(gas(crossed), { ...options, beam: '1 kpc' });
  close(t, peakOf(sharp[5].values), 0.7, { relative: 1e-9 });
  close(t, smooth[5].values[(201 ** 2 - 1) / 2], 0, { absolute: 1e-5 }, 'crossed sources cancel between them');
  t.same([smooth[4].values[0], smooth[5].values[0]], [NaN, 0], 'below the cut');
  const later = polarisationOf(await observe(sharp.slice(0, 3), { beam: '1 kpc' }), { intensityCut: '1%' });
  t.ok(bytesOf(later[2]).equals(bytesOf(smooth[5])), 'as they do afterwards');
  await t.rejects(observe(sharp, { beam: '1 kpc' }), /follows from I, Q and U/);
});

t.test('slices, cubes and skies hold the intrinsic polarisation', async (t) => {
  const particles = gas([emitter(0), screen(0.5, 400)]);
  const options = { ...GLOW, frequency: undefined };
  for (const maps of [
    await slice(particles, { ...options, width: 4, pixels: 1 }),
    await cube(particles, { ...options, width: 4, pixels: 1 }),
    await sky(particles, { ...options, nside: 1, faraday: false }),
  ]) {
    close(t, [maps[4].values[0], maps[5].values[0]], [degrees(0.2), 0.7], { relative: 1e-9 }, maps[0].kind);
  }
  await t.rejects(sky(particles, GLOW), /`faraday: false`/);
});

t.test('bad options name their flag', async (t) => {
  const refused = [
    [{ quantity: 'density' }, /`stokes`/],
    [{ quantity: ['glow', 'density'] }, /`stokes`/],
    [{ frequency: undefined }, /`frequency`/],
    [{ weight: 'mass' }, /`weight`/],
    [{ layers: 0 }, /`layers`/],
    [{ layers: 4, faraday: false }, /`layers`/],
    [{ stokes: false, faraday: false }, /`faraday: false`/],
    [{ intensityCut: -1 }, /`intensityCut`/],
  ];
  for (const [more, message] of refused) await t.rejects(project(gas([emitter(0)]), { ...PIXEL, ...more }), message);
  const columns = { position: [0, 0, 0], mass: 1, support: 1, density: 1, power: 1, tilt: 0 };
  const unmagnetised = Particles.from(columns, { units: { position: 'kpc', mass: 'Msun', velocity: 'km/s' } });
  await t.rejects(project(unmagnetised, PIXEL), /`faraday: false`/);
  await t.rejects(project(gas([emitter(0), screen(1, NaN)]), PIXEL), /rotation_measure/);
});

t.test('the command maps a shock behind a screen, through a beam', async (t) => {
  const folder = scratch(t);
  const density = (DENSITY * KPC ** 3) / GADGET_MASS;
  const path = writeHdf5(
    join(folder, 's.hdf5'),
    gadgetTree({
      header: { Time: 0, Redshift: 0, Omega0: 0, OmegaLambda: 0, HubbleParam: 1, BoxSize: 0 },
      gas: {
        ...{ Coordinates: vectors([0, 0, 0, 0, 0, 3000]), Velocities: vectors([0, 0, 0, 0, 0, 0]) },
        ...{ Masses: [1e3 * density, 1e7 * density], Density: [density, density], SmoothingLength: [5, 2000] },
        ...{ InternalEnergy: [1e6, 1e6], MachNumber: [3, 0], MagneticField: vectors([5e-6, 0, 0, 0, 0, 3e-6]) },
      },
    }),
  );
  const flags = '-q synchrotron --frequency 1.4GHz --beam 15arcsec --unit mJy/beam --stokes --distance 200Mpc';
  const words = [path, ...`${flags} --center 0,0,0 --width 100 --pixels 51`.split(' '), '-o', join(folder, 'r.fits')];
  const run = await command(folder, 'map', ...words);
  t.equal(run.code, 0, run.stderr);
  const maps = await readMaps(join(folder, 'r.fits'));
  t.same(
    maps.map(({ unit }) => unit),
    ['mJy/beam', 'mJy/beam', 'mJy/beam', 'mJy/beam', 'deg', ''],
  );
  // A field along x polarises along y, which is up. The cubic kernel's central column is 6 / (π support²).
  const turn = 3e-3 * TURN * ((1e7 * 6) / (Math.PI * 2000 ** 2));
  close(t, maps[4].values[1300], degrees(turn), { relative: 0.02 });
  close(t, maps[5].values[1300], (2.5 + 1) / (2.5 + 7 / 3), { relative: 1e-3 }, 'the fraction of a slope of 2.5');
});

t.test('the formulas give the reference values', async (t) => {
  const formulas = {
    faraday_angle: ({ ne_cm3, B_toward_observer_G, path_cm, nu_obs_Hz, z }) =>
      emission.faradayAngle(emission.rotationMeasure(ne_cm3, B_toward_observer_G, z) * path_cm, nu_obs_Hz),
    faraday_rotate: ({ Q, U, angle_rad }) => Object.values(emission.faradayRotate(Q, U, angle_rad)),
    polarisation_angle: ({ Q, U }) => emission.polarisationDegrees(Q, U),
    polarisation_fraction: ({ I, Q, U }) => emission.polarisedFraction(I, Q, U),
  };
  const rows = Object.values(referenceValues()).flat();
  const ours = rows.filter((row) => row.model in formulas);
  t.equal(ours.length, 15);
  for (const { model, inputs, expected, rtol } of ours) {
    const wanted = typeof expected === 'number' ? expected : [expected.Q, expected.U];
    close(t, formulas[model](inputs), wanted, { relative: rtol }, model);
  }
});

import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { cite, emission, observe, openSnapshot, Particles, project, readMaps, sky } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, scratch, shared } from '../support/environment.js';
import { bytesOf, l1Error } from '../support/grids.js';
import { close, seeded, sum } from '../support/numbers.js';
import { FADING_TABLE } from '../support/snapshots/galaxy.js';
import { GADGET_MASS, KPC, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';

const [H, K, C] = [6.62607015e-27, 1.380649e-16, 2.99792458e10];
const planck = (kelvin, hertz = 230e9) => (2 * H * hertz ** 3) / C ** 2 / Math.expm1((H * hertz) / (K * kelvin));

const DSHARP = shared('data/tables/dsharp_amax1mm.txt');
const DRAINE = shared('data/tables/kext_albedo_WD_MW_3.1_60_D03.dat');
const DUSTY_DISC = shared('data/runs/phantom-dustydisc-planet/disc_00004');

const fail = (message) => t.fail(message);
const VIEW = { center: [0, 0, 0], width: 2, pixels: 2, onWarning: fail };
const DUST = { ...VIEW, quantity: 'dust_continuum', frequency: '230 GHz', unit: 'erg/s/Hz/cm^2/sr' };

/** Sheets of 12 × 12 particles, 1 kpc apart, with a column of 1 g/cm² each. One is { z, kelvin }. */
function writeSheets(t, sheets, { header, ...groups } = {}) {
  const each = (value) => sheets.flatMap((sheet) => Array.from({ length: 144 }, (_, i) => value(sheet, i)).flat());
  const units = { UnitLength_in_cm: KPC, UnitMass_in_g: GADGET_MASS, UnitVelocity_in_cm_per_s: 1e5 };
  return writeHdf5(join(scratch(t), 'sheets.hdf5'), {
    Header: {
      attributes: { NumFilesPerSnapshot: 1, Time: 0, Redshift: 0, BoxSize: 0, HubbleParam: 1, ...units, ...header },
    },
    PartType0: {
      Coordinates: vectors(each(({ z }, i) => [(i % 12) - 5.5, Math.floor(i / 12) - 5.5, z])),
      Masses: each(() => KPC ** 2 / GADGET_MASS),
      SmoothingLength: each(() => 3),
      Temperature: each(({ kelvin = 20 }) => kelvin),
      Metallicity: each(() => 0.02),
    },
    ...groups,
  });
}

const gasOf = async (...args) => (await openSnapshot(writeSheets(...args))).type('gas');
const SLAB = [-1.5, -0.5, 0.5, 1.5].map((z) => ({ z }));
const notesOf = ({ provenance }) => provenance.assumptions.map(({ message }) => message).join('\n');

t.test('the functions give the reference values at 20 K and 230 GHz', async (t) => {
  const intensity = emission.slabIntensity(20, 230e9, 1);
  close(t, emission.planckIntensity(20, 230e9), 2.43564e-13, { relative: 3e-6 });
  close(t, emission.rayleighJeansTemperature(intensity, 230e9), 9.473, { relative: 1e-5 });
  close(t, emission.planckTemperature(intensity, 230e9), 14.2884, { relative: 1e-5 });
});

t.test('a uniform slab gives B (1 − e^−τ)', async (t) => {
  const gas = await gasOf(t, SLAB);
  for (const tau of [0.01, 0.3, 3, 100]) {
    const both = { quantity: ['dust_continuum', 'optical_depth'], unit: undefined, opacity: `${tau / 4} cm^2/g` };
    const [light, depth] = await project(gas, { ...DUST, ...both });
    close(t, depth.values[0], tau, { relative: 2e-3 });
    close(t, light.values[0] / (4 * Math.PI), -planck(20) * Math.expm1(-tau), { relative: 2e-3 });
  }
  const one = await project(gas, { ...DUST, opacity: '25 cm^2/g', dustToGas: 0.01, unit: 'Jy/arcsec^2' });
  close(t, one.values[0], 0.361878, { relative: 2e-3 });
  const linear = await observe(one, { unit: 'K' });
  close(t, linear.values[0], 9.473, { relative: 2e-3 });
  t.match(notesOf(linear), /Rayleigh–Jeans/);
  const black = await observe(linear, { unit: 'K', brightnessTemperature: 'planck' });
  close(t, black.values[0], 14.2884, { relative: 2e-3 });
  t.match(notesOf(black), /is Planck's/);
  t.notMatch(notesOf(black), /Rayleigh–Jeans|optically thin/);
  const warm = await project(gas, { ...DUST, opacity: '25 cm^2/g', dustTemperature: '2*temperature' });
  close(t, warm.values[0], planck(40), { relative: 1e-6 });
});

t.test('light from a redshift is emitted at a higher frequency, and dims', async (t) => {
  const header = { Time: 0.5, Redshift: 1, Omega0: 0.3, OmegaLambda: 0.7, HubbleParam: 0.7 };
  const gas = await gasOf(t, SLAB, { header });
  // A stored column is h / a² times as much in proper units.
  const opacity = `${1 / 4 / 2.8} cm^2/g`;
  close(t, (await project(gas, { ...DUST, opacity })).values[0], (planck(20, 460e9) * (1 - 1 / Math.E)) / 8, {
    relative: 2e-3,
  });
  for (const codeUnits of [false, true]) {
    const { values } = await project(gas, { ...VIEW, quantity: 'optical_depth', opacity, codeUnits });
    close(t, values[0], 1, { relative: 2e-3 });
  }
});

t.test('a cold sheet in front of a warm one hides it, and one behind is hidden', async (t) => {
  const gas = await gasOf(t, [
    { z: 4, kelvin: 10 },
    { z: -4, kelvin: 100 },
  ]);
  for (const tau of [1, 100]) {
    const kept = Math.exp(-tau);
    for (const [side, near, far] of [
      [1, 10, 100],
      [-1, 100, 10],
    ]) {
      const view = { opacity: `${tau} cm^2/g`, normal: [0, 0, side] };
      const both = { quantity: ['dust_continuum', 'temperature'], unit: [DUST.unit, 'K'], surface: true };
      const [light, surface] = await project(gas, { ...DUST, ...view, ...both });
      close(t, light.values[0], (1 - kept) * (planck(near) + kept * planck(far)), { relative: 2e-3 });
      close(t, surface.values[0], (near + kept * far) / (1 + kept), { relative: 2e-3 });
    }
  }
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  await project(gas, { ...DUST, opacity: '100 cm^2/g', layers: 1, onWarning });
  const thin = await project(gas, {
    ...VIEW,
    quantity: 'temperature',
    surface: true,
    opacity: '0.4 cm^2/g',
    onWarning,
  });
  t.ok(thin.values.every(Number.isNaN));
  t.match(warnings, [/With 1 layer, .* Raise `layers`/, /at most 0\.8.*`opacity`/]);
  // As one layer, the sheets are wrong by tanh(τ/2) (B₁₀₀ − B₁₀)/(B₁₀₀ + B₁₀), which is 0.7%.
  await project(gas, { ...DUST, opacity: '0.016 cm^2/g', layers: 1, onWarning });
  t.match(warnings[2], /wrong by 0\.7\d?% or more/);
});

t.test('in perspective, a ray crosses the sheets at its own slant', async (t) => {
  const gas = await gasOf(t, [
    { z: 4, kelvin: 10 },
    { z: -3, kelvin: 100 },
  ]);
  const view = {
    opacity: '1 cm^2/g',
    cameraDistance: 20,
    xlim: [1.9, 2.1],
    ylim: [-0.1, 0.1],
    width: undefined,
    unit: undefined,
  };
  const { values } = await project(gas, { ...DUST, ...view, pixels: 1, onWarning() {} });
  const kept = Math.exp(-Math.hypot(1, 0.1));
  close(t, values[0] / (4 * Math.PI), (1 - kept) * (planck(10) + kept * planck(100)), { relative: 0.01 });
});

const UNITS = { position: 'cm', mass: 'g', velocity: 'cm/s', temperature: 'K' };

/** Fine steps along the ray at x, y through the cubic kernels. */
function traced({ position, support, temperature }, opacity, x, y) {
  const step = 0.002;
  const [depths, light] = [0, 1].map(() => new Float64Array(3 / step));
  support.forEach((radius, i) => {
    const miss = Math.hypot(position[3 * i] - x, position[3 * i + 1] - y);
    for (let k = 0; k < depths.length && miss < radius; k++) {
      const q = Math.sqrt(miss ** 2 + ((k + 0.5) * step - 1.5 - position[3 * i + 2]) ** 2) / radius;
      if (q >= 1) continue;
      const tau = (opacity * step * 8 * (q < 0.5 ? 1 - 6 * q * q * (1 - q) : 2 * (1 - q) ** 3)) / Math.PI / radius ** 3;
      depths[k] += tau;
      light[k] += tau * planck(temperature[i]);
    }
  });
  return depths.reduce(
    (behind, tau, k) => (tau ? behind * Math.exp(-tau) - (light[k] / tau) * Math.expm1(-tau) : behind),
    0,
  );
}

t.test('an opaque, inclined disc with a hot skin matches rays through its overlapping kernels', async (t) => {
  const random = seeded(3);
  const rows = Array.from({ length: 1500 }, () => {
    const [radius, azimuth, height] = [0.2 + 0.8 * random(), 2 * Math.PI * random(), 2 * random() - 1];
    const [y, z] = [radius * Math.sin(azimuth), 0.1 * radius * height];
    const at = [radius * Math.cos(azimuth), 0.5 * y - 0.866 * z, 0.866 * y + 0.5 * z];
    return { at, support: 0.06 + 0.12 * radius, kelvin: (20 * (1 + height ** 2)) / Math.sqrt(radius) };
  });
  const column = (name) => rows.flatMap((row) => row[name]);
  const columns = { position: column('at'), mass: 1, support: column('support'), temperature: column('kelvin') };
  const disc = Particles.from(columns, { units: UNITS });
  const options = { ...DUST, opacity: '0.1 cm^2/g', width: 2.4, pixels: 96, subpixels: 1 };
  const map = await project(disc, { ...options, threads: 1 });
  const places = Array.from({ length: 60 }, () => [16 + Math.floor(64 * random()), 32 + Math.floor(32 * random())]);
  const truth = places.map((place) => traced(columns, 0.1, ...place.map((i) => (i + 0.5) / 40 - 1.2)));
  t.ok(
    l1Error(
      places.map(([i, j]) => map.values[96 * j + i]),
      truth,
    ) < 0.01,
  );
  const few = { ...options, layers: 5, pixels: 160, onWarning() {} };
  t.same(
    bytesOf(await project(disc, { ...few, threads: 2, chunkSize: 500 })),
    bytesOf(await project(disc, { ...few, threads: 1 })),
  );
});

t.test('an opaque clump in a large pixel covers only its own area', async (t) => {
  const clump = Particles.from({ position: [0.1, 0.2, 0], mass: 1, support: 0.1, temperature: 20 }, { units: UNITS });
  const columns = { position: [0, 0, 0], support: [0.1], temperature: [20] };
  const rings = Array.from({ length: 100 }, (_, i) => (i + 0.5) / 1000);
  const flux = sum(rings.map((radius) => (2 * Math.PI * radius * traced(columns, 0.2, radius, 0)) / 1000));
  const options = { ...DUST, opacity: '0.2 cm^2/g', width: 1, pixels: 1 };
  close(t, (await project(clump, options)).values[0], flux, { relative: 0.01 });
  const warnings = [];
  await project(clump, { ...options, subpixels: 1, onWarning: (message) => warnings.push(message) });
  t.match(warnings, [/clumped within the pixels.*`subpixels`/]);
});

t.test('gas dims the stars behind it, by band, and not those in front', async (t) => {
  const folder = scratch(t);
  const [sspTable, opacity] = ['ssp.txt', 'dust.txt'].map((name) => join(folder, name));
  writeFileSync(sspTable, FADING_TABLE);
  // Absorption is 20 cm²/g at 1 µm, and falls as 1/λ. Scattering is twice that.
  writeFileSync(opacity, 'lambda[nm] kappa_abs[m^2/kg] kappa_sca[m^2/kg]\n10000 0.2 0.4\n100 20 40\n');
  const PartType4 = {
    Coordinates: vectors([-0.5, -0.5, -9, 0.5, -0.5, 9, -0.5, 0.5, 0]),
    Masses: [1, 1, 1],
    SmoothingLength: [0.1, 0.1, 0.1],
  };
  const stars = (await openSnapshot(writeSheets(t, SLAB, { PartType4 }))).type('stars');
  const light = {
    ...VIEW,
    sspTable,
    stellarAge: '1 Gyr',
    stellarMetallicity: 0.02,
    quantity: ['luminosity_B', 'luminosity_I', 'B-I'],
  };
  const clear = await project(stars, light);
  const cases = [
    [{}, (0.4 * 0.02 * 4 * 60) / 0.43709, (0.4 * 0.02 * 4 * 60) / 0.78912],
    [{ dustToGas: 0.01, extinction: false, bandWavelengths: 'I=2um' }, 0.8 / 0.43709, 0.4],
    [{ opacity: '0.5 cm^2/g', select: 'z < 10 kpc and mass > 0' }, 2, 2],
  ];
  for (const [options, ...depths] of cases) {
    const dimmed = await project(stars, { ...light, opacity, ...options });
    depths.forEach((tau, band) => {
      // The third star lies in the middle of the slab.
      [tau, 0, tau / 2].forEach((expected, i) => {
        close(t, Math.log(clear[band].values[i] / dimmed[band].values[i]), expected, {
          relative: 0.01,
          absolute: 1e-6,
        });
      });
    });
    close(t, dimmed[2].values[0] - clear[2].values[0], 1.0857 * (depths[0] - depths[1]), {
      relative: 0.01,
      absolute: 1e-6,
    });
    t.notMatch(notesOf(dimmed[0]), /no dust/);
  }
});

t.test('what is missing or wrong is named, with its flag', async (t) => {
  const folder = scratch(t);
  const gas = await gasOf(t, [{ z: 0 }]);
  const bare = Particles.from(
    { position: [0, 0, 0], mass: 1, support: 1 },
    { units: { position: 'cm', mass: 'g', velocity: 'cm/s' } },
  );
  const table = (text) => (writeFileSync(join(folder, 'k.txt'), text), { opacity: join(folder, 'k.txt') });
  const opacity = '1 cm^2/g';
  const cases = [
    [gas, () => ({}), /needs `opacity`/],
    [gas, () => ({ opacity: '2' }), /`opacity` needs a unit/],
    [gas, () => ({ opacity: 'x * 1 cm/g' }), /negative at index/],
    [gas, () => ({ opacity, frequency: undefined }), /needs `frequency`/],
    [gas, () => ({ opacity, unit: 'Jy/pixel' }), /`distance`/],
    [gas, () => ({ opacity, brightnessTemperature: 'planck' }), /`unit` K/],
    [
      gas,
      () => ({ opacity, quantity: 'x', unit: undefined, surface: true, weight: 'mass' }),
      /`weight` does not apply/,
    ],
    [gas, () => ({ quantity: 'density', unit: undefined, subpixels: 2 }), /`subpixels` applies/],
    [bare, () => ({ opacity }), /`dustTemperature` 20K/],
    [bare, () => table('1 1\n1e4 1\n'), /`dustToGas` 0.01/],
    [gas, () => table('1 1\n10 1\n'), /covers 1 to 10 µm.* 1303 µm/],
    [gas, () => table('1 1\n1 2\n1e4 1\n'), /Lines 1 and 2 .* two opacities/],
    [gas, () => table('1 1\n1e4 -1\n'), /Line 2 .* -1/],
    [gas, () => table('a b\n1 1\n1e4 1\n'), /does not name a wavelength/],
    [gas, () => table('lambda[GHz] kappa\n1 1\n1e4 1\n'), /"GHz"/],
    [gas, () => ({ ...table('1 1 1\n1e4 1 1\n'), extinction: true }), /`extinction` does not apply/],
    [gas, () => ({ opacity: 'absent.txt' }), /no file absent.txt/],
  ];
  for (const [source, options, message] of cases) {
    await t.rejects(project(source, { ...DUST, ...options(), onWarning() {} }), { message });
  }
  await t.rejects(sky(gas, { quantity: 'dust_continuum', frequency: '1 mm', opacity }), /dust_luminosity/);
});

t.test('recipes repeat a surface and hash a table, and shards are bands of rows', async (t) => {
  const folder = scratch(t);
  const snapshot = writeSheets(t, [
    { z: 4, kelvin: 10 },
    { z: -4, kelvin: 100 },
  ]);
  writeFileSync(join(folder, 'k.txt'), 'wavelength kappa\n1 1e3\n1e4 10\n');
  const map = (...words) =>
    sphmap(folder, 'map', snapshot, ...'--opacity k.txt --frequency 100um --width 2 --pixels 2'.split(' '), ...words);
  t.match(await map('-q', 'temperature', '--surface', '-o', 's.fits', '--save-recipe', 's.toml'), { code: 0 });
  t.match(await sphmap(folder, 'run', 's.toml'), { code: 0 });
  t.match(await sphmap(folder, 'verify', 's.fits'), { code: 0, stdout: /match: .*k\.txt/ });
  t.match((await cite(join(folder, 's.fits'))).methods, /exp\(−τ\) dτ, as in Price \(2007\).*No light is scattered/s);

  // Three shards for two rows, so that one has none.
  const split = ['-q', 'dust_continuum,temperature,optical_depth', '--surface', '--dust-temperature', 'temperature'];
  for (const k of [1, 2, 3]) await map(...split, '--shard', `${k}/3`, '-o', `p${k}.fits`);
  const merged = await sphmap(folder, 'merge', 'p1.fits', 'p2.fits', 'p3.fits', '-o', 'all.fits');
  t.notMatch(merged.stderr, /warning/);
  const kept = Math.exp(-100 * 0.4 * 0.02);
  const expected = [
    4 * Math.PI * (1 - kept) * (planck(10, C / 0.01) + kept * planck(100, C / 0.01)),
    (10 + kept * 100) / (1 + kept),
    -2 * Math.log(kept),
  ];
  for (const [i, { values }] of (await readMaps(join(folder, 'all.fits'))).entries()) {
    close(t, values, Array(4).fill(expected[i]), { relative: 2e-3 });
  }
});

t.test("a table of RADMC-3D's is read as it is", async (t) => {
  const path = join(scratch(t), 'dustkappa_silicate.inp');
  writeFileSync(path, '# kappa for a = 0.1 micron\n3\n2\n\n1 100 300 0.5\n100 1 3 0\n');
  close(t, emission.tableOpacity(emission.readOpacityTable(path), 10, 'extinction'), 40, { relative: 1e-12 });
});

t.test('the real tables give the values of their manifest', needs({ shared: true }), async (t) => {
  const [dsharp, draine] = [DSHARP, DRAINE].map(emission.readOpacityTable);
  close(t, emission.tableOpacity(dsharp, 1300), 1.8815, { relative: 5e-5 });
  close(t, emission.tableOpacity(draine, 850), 0.38263, { relative: 5e-5 });
  close(t, emission.tableOpacity(draine, 0.55, 'extinction') * 1.87e-26, 4.8606e-22, { relative: 2e-3 });
  t.equal(draine.microns.length, 1063);
  t.ok(draine.microns.every((microns, i) => i === 0 || microns > draine.microns[i - 1]));
});

t.test('real dust takes the temperature of its gas, in two fluids and in one', needs({ shared: true }), async (t) => {
  const folder = scratch(t);
  copyFileSync(DSHARP, join(folder, 'dsharp.txt'));
  const flags =
    '--type dust -q dust_continuum --frequency 230GHz --opacity dsharp.txt --inclination 45 --distance 140pc';
  const observing = '--beam 0.05arcsec --unit mJy/beam --pixels 32 --subpixels 1 -o alma.fits';
  t.match(await sphmap(folder, 'map', DUSTY_DISC, ...`${flags} ${observing}`.split(' ')), { code: 0 });

  const thick = {
    ...DUST,
    center: undefined,
    width: 400,
    pixels: 32,
    subpixels: 1,
    inclination: 45,
    onWarning() {},
    opacity: '300 cm^2/g',
  };
  const dust = (await openSnapshot(DUSTY_DISC)).type('dust');
  const usual = await project(dust, thick);
  const layers = 2 * /through (\d+) layers/.exec(notesOf(usual))[1];
  t.ok(l1Error(usual.values, (await project(dust, { ...thick, layers })).values) < 0.01);

  const loaded = await Particles.load(dust);
  const strayed = loaded.with({ position: loaded.column('position').with(2, 5000) });
  await t.rejects(project(strayed, thick), { message: /no gas reaches .*"gas_density > 0"/ });
  await project(strayed, { ...thick, layers: 1, select: 'gas_density > 0' });

  const mixture = await openSnapshot(shared('data/runs/phantom-warped-binary/disc_00006'));
  const few = { ...thick, layers: 2, pixels: 12 };
  const ofDust = await project(mixture.type('dust'), few);
  const ofGas = await project(mixture.type('gas'), { ...few, dustToGas: 'dust_to_gas' });
  t.ok(l1Error(ofDust.values, ofGas.values) < 1e-5);
});

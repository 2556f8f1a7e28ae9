import { createCanvas, loadImage } from '@napi-rs/canvas';
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';
import { sphmap as run } from '../support/command.js';
import { needs, python, referenceValues, scratch } from '../support/environment.js';
import { bytesOf, centroidOf } from '../support/grids.js';
import { gadgetTree, writeHdf5 } from '../support/snapshots/hdf5.js';
import { axis, gridMap, PROVENANCE, skyMap } from '../support/maps.js';
import { close, sum } from '../support/numbers.js';

const { cube, observe, openSnapshot, ppv, project, readMap, sky, slice, totalLuminosity, writeMap } = sphmap;

const [KPC, ARCSEC] = [3.0856775814913673e21, Math.PI / 648000];
const quiet = { onWarning: () => {} };
const UNITS = { energy: 'erg/s/cm^2', spectral: 'erg/s/cm^2/Hz', photons: 's^-1*cm^-2' };

/** 64 × 32 pixels of 2 kpc about (20, 30), in a flat universe with h = 0.7 and Ωm = 0.3. */
function glowing(kind, redshift, more = {}, value = () => 1) {
  const provenance = { ...PROVENANCE, radiation: { kind, redshift, model: 'a test', ...more } };
  return gridMap([axis('x', 64, -44, 84), axis('y', 32, -2, 62)], { unit: UNITS[kind] ?? '', provenance }, value);
}

/** One hot particle at z = 3, or in a run that is not cosmological. */
function snapshotFile(t, header) {
  const gas = { SmoothingLength: [50], Density: [1e-5], InternalEnergy: [1e6] };
  return writeHdf5(join(scratch(t), 'snap.hdf5'), gadgetTree({ header, gas }));
}
const STATIC = { Time: 1, Redshift: 0, BoxSize: 0, Omega0: 0, OmegaLambda: 0, HubbleParam: 1 };
const gasOf = async (t, header) => (await openSnapshot(snapshotFile(t, header))).type('gas');
const FRAME = { center: [1000, 2000, 3000], width: 400, pixels: 64 };
const XRAY = { quantity: 'xray', ...FRAME };

t.test('the reference values of the image conversions', async (t) => {
  const rows = referenceValues();
  const seenAt = ({ pixel_cm: side = 1e22, D_A_cm: distance = 1e27, z = 0 }, value, options) => {
    const place = { redshift: z, distanceMpc: distance / KPC / 1000, skyPosition: [0, 0] };
    const { provenance, unit } = glowing('spectral', z);
    const axes = ['x', 'y'].map((name) => axis(name, 64, 0, (64 * side) / KPC));
    const more = { unit, provenance: { ...provenance, view: { wraps: [true, true] }, observation: { place } } };
    return observe(
      gridMap(axes, more, () => value),
      { ...options, ...quiet },
    );
  };
  const models = {
    surface_brightness_to_luminosity: async (given) =>
      (await seenAt(given, given.S_cgs, { unit: 'erg/s/Hz' })).values[0],
    beam_size: async (given) =>
      (await seenAt(given, 1, { beam: `${given.fwhm_rad} rad` })).provenance.observation.beam.major,
    async mjy_per_beam(given) {
      const beam = [given.fwhm_major_rad, given.fwhm_minor_rad].map((width) => `${width} rad`);
      return (await seenAt(given, given.L_nu_rest_erg_s_Hz / given.pixel_cm ** 2, { beam, unit: 'mJy/beam' }))
        .values[0];
    },
  };
  const ours = rows.filter(({ model }) => model in models);
  t.equal(ours.length, 9);
  for (const { model, inputs, expected, rtol } of ours) {
    close(t, await models[model](inputs), expected, { relative: rtol }, model);
  }
});

t.test('fluxes fall with the luminosity distance, and the luminosity stays', async (t) => {
  // At z = 1, D_L = 6607.66 Mpc.
  const flux = (2 * KPC) ** 2 / (4 * Math.PI * (6607.66e3 * KPC) ** 2);
  const cases = [
    ['energy', 'erg/s/cm^2/pixel', flux, 'erg/s', 1],
    ['spectral', 'Jy', 2e23 * flux, 'W/Hz', 1e-7],
    ['photons', '1/s/cm^2/pixel', 2 * flux, 's^-1', 1],
  ];
  for (const [kind, unit, expected, total, size] of cases) {
    const map = glowing(kind, 1);
    const seen = await observe(map, { unit });
    close(t, seen.values[0], expected, { relative: 1e-5 }, unit);
    const back = await observe(seen, { unit: map.unit });
    close(t, back.values, map.values, { relative: 1e-13 }, 'and back');
    const noisy = await observe(seen, { beam: '3 arcsec', noise: 1, ...quiet });
    for (const each of [map, seen, noisy]) {
      close(t, totalLuminosity(each).value, 64 * 32 * (2 * KPC) ** 2 * size, { relative: 1e-12 });
      t.equal(totalLuminosity(each).unit, total);
    }
  }
  const near = await observe(glowing('energy', 0), { distance: '1 Mpc', unit: 'erg/s/cm^2/pixel' });
  const far = await observe(near, { distance: '2 Mpc' });
  close(t, [near.values[0], far.values[0]], [1e-6 / Math.PI, 0.25e-6 / Math.PI], { relative: 1e-12 });
  t.equal(totalLuminosity(glowing('sz-temperature', 1)), undefined);
});

t.test('a surface brightness needs no distance, so a sky has one too', async (t) => {
  const { provenance, unit } = glowing('energy', 0);
  const flat = await observe(glowing('energy', 0), { unit: 'erg/s/cm^2/arcsec^2' });
  close(t, flat.values[0], ARCSEC ** 2 / (4 * Math.PI), { relative: 1e-12 });
  t.equal(flat.provenance.observation, undefined);
  const all = await observe(
    skyMap(2, { provenance, unit }, () => 1),
    { unit: 'erg/s/cm^2/pixel' },
  );
  close(t, sum(all.values), 1, { relative: 1e-12 });
});

t.test('a stored map that is moved keeps its rest-frame light', async (t) => {
  const warnings = [];
  const map = glowing('spectral', 0, { frequencyHz: 3e9 });
  const seen = await observe(map, { redshift: 0.5, unit: 'Jy/sr', onWarning: (text) => warnings.push(text) });
  close(t, seen.values[0], 1e23 / (4 * Math.PI * 1.5 ** 3), { relative: 1e-12 });
  t.match(seen.provenance.radiation, { redshift: 0.5, frequencyHz: 2e9 });
  t.match(warnings, [/arrives at 2 GHz.*`redshift` 0.5/]);
  await t.rejects(observe({ ...glowing('undimmed', 0), unit: 'rad/m^2' }, { redshift: 0.5 }), /make it again/);
});

const ASTROPY = `
import json, sys, warnings
import astropy.units as u
from astropy.io import fits
from astropy.wcs import WCS
from astropy.modeling.models import BlackBody
import numpy as np
header = fits.getheader(sys.argv[1])
warnings.simplefilter('error')
sky, proper = WCS(header, fix=False), WCS(header, key='A', fix=False)
middle, right, up = (sky.pixel_to_world(31.5 + x, 15.5 + y) for x, y in [(0, 0), (1, 0), (0, 1)])
beam = np.pi * header['BMAJ'] * header['BMIN'] * u.deg**2 / (4 * np.log(2))
peak = fits.getdata(sys.argv[1]).max() * u.Unit(header['BUNIT'], format='fits')
planck = lambda kelvin: BlackBody(kelvin * u.K)(150 * u.GHz).to_value(u.MJy / u.sr)
print(json.dumps({
    'middle': [middle.ra.deg, middle.dec.deg], 'unit': header['BUNIT'],
    'steps': [middle.separation(p).arcsec for p in (right, up)],
    'angles': [np.cos(middle.position_angle(up)).value, middle.position_angle(right).deg],
    'proper': [float(x) for x in proper.wcs_pix2world(0, 0, 0)],
    'beam': [header['BMAJ'] * 3600, header['BMIN'] * 3600, header['BPA']], 'luminosity': header['LUMINOS'],
    'kelvin': peak.to_value(u.K, u.brightness_temperature(header['FREQ'] * u.Hz, beam)),
    'cmb': [planck(2.7255), 2.7255 * (planck(2.72551) - planck(2.72549)) / 2e-5],
}))`;

t.test(
  'astropy reads the coordinates, beam and unit',
  needs({ python: ['astropy'], programs: ['fitsverify'] }),
  async (t) => {
    const path = join(scratch(t), 'a.fits');
    const map = glowing('spectral', 0.1, { frequencyHz: 1.4e9 }, (i, j) => Number(i === 30 && j === 16));
    const seen = await observe(map, {
      beam: '5arcsec,3arcsec,20',
      unit: 'mJy/beam',
      skyPosition: '12:30:00,-00:30:36',
    });
    await writeMap(path, seen);
    t.match(execFileSync('fitsverify', ['-q', path], { encoding: 'utf8' }), /verification OK/);
    const found = python(ASTROPY, path);
    t.equal(found.unit, 'mJy/beam');
    close(t, found.middle, [187.5, -0.51], { absolute: 1e-10 });
    close(
      t,
      found.steps.map((arcsec) => 2 / arcsec),
      [1.8443, 1.8443],
      { absolute: 5e-5 },
      'kpc per arcsec',
    );
    close(t, found.angles, [1, 270], { absolute: 1e-5 }, 'north is up and west is right');
    close(t, [...found.proper, ...found.beam], [-43, -1, 5, 3, 20], { relative: 1e-12 });
    close(t, found.luminosity, 1e-7 * (2 * KPC) ** 2, { relative: 1e-12 });
    close(
      t,
      Math.max(...seen.values),
      (1e26 * 1.1 * (2 * KPC) ** 2) / (4 * Math.PI * (460.3e3 * KPC) ** 2),
      { relative: 1e-4 },
      'a point peaks at its flux',
    );
    close(t, Math.max(...(await observe(seen, { unit: 'K' })).values), found.kelvin, { relative: 1e-9 });

    const [intensity, slope] = found.cmb;
    const sz = async (kind, unit) => (await observe(glowing(kind, 2, { frequencyHz: 150e9 }), { unit })).values[0];
    const got = [
      await sz('sz-temperature', 'uK'),
      await sz('sz-temperature', 'MJy/sr'),
      await sz('sz-intensity', 'MJy/sr'),
      await sz('sz-intensity', 'K'),
    ];
    close(t, got, [2.7255e6, slope, intensity, (2.7255 * intensity) / slope], { relative: 1e-8 }, 'SZ, undimmed');
  },
);

t.test('a job observes as observe does, and files give the result back', async (t) => {
  const [gas, folder] = [await gasOf(t), scratch(t)];
  const options = { beam: '1.5arcsec,1arcsec,10', unit: 'erg/s/cm^2/beam', noise: 1e-20, seed: 2 };
  const [plain, seen] = [await project(gas, XRAY), await project(gas, { ...XRAY, ...options })];
  t.equal(plain.provenance.observation, undefined);
  t.equal(seen.provenance.observation.place.redshift, 3);
  const withoutRecipe = (map) => ({ ...map, provenance: { ...map.provenance, recipe: undefined } });
  t.strictSame(withoutRecipe(await observe(plain, options)), withoutRecipe(seen));
  const pixels = await project(gas, { ...XRAY, unit: 'erg/s' });
  close(t, sum(pixels.values), totalLuminosity(seen).value, { relative: 1e-12 });
  for (const solid of [
    await cube(gas, { ...XRAY, pixels: 16 }),
    await ppv(gas, { ...XRAY, channels: 4, ...options, noise: 1 }),
  ]) {
    close(t, totalLuminosity(solid).value, sum(pixels.values), { relative: 1e-6 }, solid.unit);
    await writeMap(join(folder, 'cube.fits'), solid);
    t.same((await readMap(join(folder, 'cube.fits'))).provenance, solid.provenance);
  }
  for (const name of ['a.fits', 'a.h5']) {
    await writeMap(join(folder, name), seen);
    t.strictSame(await readMap(join(folder, name)), seen, name);
  }
});

t.test('a source at a distance is at rest, and its frame may be given in angles', async (t) => {
  const gas = await gasOf(t);
  const near = await project(gas, { ...XRAY, distance: '100 Mpc', width: '200 arcsec' });
  t.equal(near.provenance.radiation.redshift, 0);
  close(t, near.axes[0].max - near.axes[0].min, 200 * ARCSEC * 1e5, { relative: 1e-9 });
  const limits = { xlim: '-20arcsec,60arcsec', ylim: '-30arcsec,30arcsec', pixelSize: '0.5arcsec' };
  const map = await project(gas, { center: FRAME.center, redshift: 0.1, ...limits });
  t.same(
    map.axes.map(({ pixels }) => pixels),
    [160, 120],
  );
  close(t, centroidOf(map)[0] - map.axes[0].min, 20 * 1.8443, { relative: 1e-3 });
  close(t, centroidOf(map), [1000 / 2.8, 2000 / 2.8], { relative: 1e-4 });
  t.ok((await slice(gas, { ...FRAME, width: '20 arcsec' })).provenance.observation.place);
});

t.test('what cannot be observed is refused, by its flag, before a particle is read', async (t) => {
  const { count, columns, simulation } = await gasOf(t, STATIC);
  const unread = { count, columns, simulation, chunks: () => t.fail('a particle was read') };
  const NO_DISTANCE = /needs a distance.*`redshift`.*`distance`/;
  const cases = [
    [project, { beam: '15arcsec' }, NO_DISTANCE],
    [project, { width: '1 arcmin' }, NO_DISTANCE],
    [project, { skyPosition: '1,2' }, NO_DISTANCE],
    [project, { quantity: 'xray', unit: 'erg/s/cm^2/pixel' }, NO_DISTANCE],
    [project, { quantity: 'xray', redshift: 1, unit: 'erg/s/cm^2/beam' }, /Give `beam`/],
    [project, { quantity: 'xray', redshift: 1, unit: 'Jy/sr' }, /such as erg\/s, /],
    [project, { quantity: '2*xray', unit: 'erg/s/cm^2/sr' }, /`radiation`/],
    [project, { quantity: '2*xray', unit: 'Jy/sr', radiation: 'spectral' }, /not a brightness/],
    [project, { quantity: 'sz_kinetic', unit: 'MJy/sr' }, /`frequency`/],
    [project, { redshift: 1, distance: '1 Mpc' }, /only one/],
    [project, { distance: 140 }, /`distance`.*unit/],
    [project, { distance: '1 Mpc', codeUnits: true }, /`codeUnits`/],
    [project, { distance: '1 Mpc', skyPosition: '10,95' }, /`skyPosition`/],
    [project, { hubble: 0.7 }, /`redshift`/],
    [project, { beam: 15 }, /`beam`.*unit/],
    [project, { beam: '-1kpc' }, /above zero/],
    [project, { beam: '1kpc,2kpc,0' }, /wider axis first/],
    [project, { beam: '2kpc,1kpc,3kpc' }, /position angle/],
    [project, { seed: 1 }, /`noise`/],
    [project, { noise: 1, seed: 0.5 }, /`seed`/],
    [project, { noise: '1 K' }, /`noise` 1 K does not convert/],
    [slice, { quantity: 'xray', unit: 'erg/s/cm^2/sr' }, /not a line integral/],
    [cube, { beam: '1 kpc' }, /`beam` does not apply to a cube/],
    [sky, { distance: '1 Mpc' }, /`distance` does not apply to a sky/],
  ];
  for (const [make, options, message] of cases) {
    await t.rejects(make(unread, options), { name: 'UsageError', message }, JSON.stringify(options));
  }
  const smooth = await observe(glowing('energy', 1), { beam: '8 kpc', ...quiet });
  await t.rejects(observe(smooth, { beam: '9 kpc' }), /has a beam already/);
  await t.rejects(observe(glowing('energy', 1), { beam: '1 Mpc' }), /`width`/);
  await t.rejects(observe(smooth, { beams: 1 }), /beam/);
});

t.test('an expression is observed as the radiation that it is said to be', async (t) => {
  const [gas, unit] = [await gasOf(t), 'erg/s/cm^2/sr'];
  const [model, twice] = [
    await project(gas, { ...XRAY, unit }),
    await project(gas, { ...FRAME, quantity: '2*xray', unit, radiation: 'energy' }),
  ];
  close(t, sum(twice.values), 2 * sum(model.values), { relative: 1e-6 });
});

t.test('convert observes a stored map as map does', async (t) => {
  const [snapshot, folder] = [snapshotFile(t, STATIC), scratch(t)];
  const make = ['map', snapshot, '-q', 'xray', '--width', 400, '--pixels', 64];
  const flags = [
    '--redshift',
    0.1,
    '--hubble',
    0.35,
    '--beam',
    '8arcsec',
    '--unit',
    'erg/s/cm^2/beam',
    '--noise',
    1e-18,
  ];
  const direct = await run(folder, ...make, ...flags, '-o', 'direct.fits');
  t.match(direct.stderr, /h = 0.35, Ωm = 0.3.*--omega-matter/);
  t.match(direct.stderr, /total luminosity of xray in the frame: \S+ erg\/s/);
  await run(folder, ...make, '--hubble', 0.35, '-o', 'plain.fits');
  const later = await run(folder, 'convert', 'plain.fits', ...flags, '-o', 'later.fits');
  t.match(later, { code: 0, stderr: /--sky-position/ });
  const [a, b] = [await readMap(join(folder, 'direct.fits')), await readMap(join(folder, 'later.fits'))];
  close(t, a.provenance.observation.beam.major, 8 * 2 * 1.8443, { relative: 1e-4 });
  t.strictSame(bytesOf(b), bytesOf(a));
  t.match(await run(folder, 'convert', 'plain.fits', '--beam', '8arcsec', '-o', 'no.fits'), {
    code: 2,
    stderr: /--distance/,
  });
  t.notOk(existsSync(join(folder, 'no.fits')));
});

t.test('a figure shows the beam in its size and direction', async (t) => {
  const path = join(scratch(t), 'a.png');
  const seen = await observe(
    glowing('energy', 0.1, {}, () => 0),
    { beam: '16kpc,4kpc,45', redshift: 0.1 },
  );
  await writeMap(path, seen);
  const image = await loadImage(path);
  const context = createCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, image.width, image.height);
  const at = (x, y) => data.subarray(4 * (y * image.width + x), 4 * (y * image.width + x) + 3).join();
  // White pixels in rows of the frame, between the first and last that have the map's colour.
  const [dark, white] = [at(image.width >> 1, image.height >> 2), []];
  for (let y = image.height >> 2; at(image.width >> 1, y) === dark; y++) {
    const row = Array.from({ length: image.width >> 1 }, (_, x) => at(x, y));
    for (let x = row.indexOf(dark); x < row.length; x++) if (row[x] === '255,255,255') white.push([x, y]);
  }
  // The picture has 8 pixels to a kpc.
  close(t, white.length, Math.PI * 64 * 16, { relative: 0.1 });
  t.ok(white[0][0] + 50 < white.at(-1)[0], 'its top leans to the left');
});

import { join } from 'node:path';
import t from 'tap';
import * as library from '../../../dist/lib/index.js';
import { sphmap } from '../../support/command.js';
import { needs, python, scratch, shared } from '../../support/environment.js';
import { close, sum } from '../../support/numbers.js';
import { KPC } from '../../support/snapshots/hdf5.js';
import * as thermal from '../../support/thermal.js';

const { cite, emission, integratedY, observe, openSnapshot, profile, project, readMap, sky, totalLuminosity } = library;
const { BLOB, cloud, electronsOf, KELVIN_PER_KEV, KEV, particleSum, PROTON, TRUE_KPC, VIEW, writeArea } = thermal;

const folder = scratch(t);
const at = (name) => join(folder, name);
const gasOf = async (name, particles) => (await openSnapshot(thermal.writeGas(at(name), particles))).type('gas');
const gas = await gasOf('cloud.hdf5', cloud);
const arf = await writeArea(at('model.arf'));

/** From astropy, for z = 0.2 in the default universe. */
const DISTANCE_CM = 980.068e3 * TRUE_KPC;
const PER_PHOTON = 1.2 / (4 * Math.PI * DISTANCE_CM ** 2);
const SEEN = { ...VIEW, quantity: 'xray', band: '0.5keV,2keV', redshift: 0.2 };

t.test("absorption has Morrison and McCammon's cross-sections", async (t) => {
  close(t, [0.5, 1].map(emission.absorptionCrossSection), [7.356e-22, 2.422e-22], { relative: 1e-4 });
  const narrow = emission.foldSpectrum(() => 5e3, { bandKeV: [0.9999, 1.0001], nhPerCm2: 1e21 });
  close(t, narrow, 0.784899, { relative: 1e-5 });
});

t.test('a power law gives the reference count rates of real telescopes', needs({ shared: true }), async (t) => {
  const rate = (more) =>
    PER_PHOTON * emission.foldSpectrum((keV) => 1e52 / keV ** 2, { bandKeV: [0.5, 2], redshift: 0.2, ...more });
  const read = (name) => emission.readEffectiveArea(shared('data/tables', name));
  close(t, rate({}), 1.30517e-4, { relative: 1e-5 });
  const rows = { 'chandra_acisi_aimpt_cy18.arf': [0.019268, 0.018656], 'xmm_epic_pn.arf': [0.12607, 0.11702] };
  for (const [name, expected] of Object.entries(rows)) {
    const area = await read(name);
    close(t, [rate({ area }), rate({ area, nhPerCm2: 2e20 })], expected, { relative: 1e-4 }, name);
  }
  const athena = await read('athena_wfi_onaxis_v20150326.arf');
  close(t, [athena.areaCm2.length, Math.max(...athena.areaCm2)], [1490, 18738.24], { relative: 1e-6 });
});

t.test("bremsstrahlung's photons and counts are those of SciPy's integral", needs({ python: ['scipy'] }), async (t) => {
  const keVs = [0.05, 1, 30];
  const integrals = await python(`
import json, numpy as np
from scipy.special import k0
E = np.linspace(0.5, 2, 150001); E = (E[1:] + E[:-1]) / 2
low = 0.2 + np.floor((E - 0.2) * 10) / 10
rows = np.array([[71.4, 66.8, -51.4], [95.5, 145.8, -61.1], [308.9, -380.6, 294], [120.6, 169.3, -47.7], [141.3, 146.8, -31.5], [202.7, 104.7, -17]])
c = rows[np.searchsorted([0.532, 0.707, 0.867, 1.303, 1.84], E)].T
through = np.exp(-1e21 * 1e-24 * (c[0] + c[1] * E + c[2] * E * E) / E**3)
def integrals(kT):
    u = 1.2 * E / kT
    energy = np.sqrt(3 * kT) / np.pi * np.exp(-u / 2) * k0(u / 2) * 1.2e-5 / kT
    photons = energy / (1.2 * E)
    return [(energy * through).sum(), photons.sum(), (photons * through * 300 * low * np.exp(-low / 3)).sum()]
print(json.dumps([integrals(kT) for kT in ${JSON.stringify(keVs)}]))`);
  for (const [i, keV] of keVs.entries()) {
    const blob = await gasOf(`blob${i}.hdf5`, [{ ...BLOB, kelvin: keV * KELVIN_PER_KEV }]);
    const scale = (4.856217e-24 * electronsOf(BLOB.density) * BLOB.density * BLOB.volume * KPC ** 3) / PROTON;
    const absorbed = await project(blob, { ...SEEN, nh: '1e21 cm^-2' });
    const photons = await project(blob, { ...SEEN, quantity: 'xray_photons', unit: 'photon/s/cm^2/pixel' });
    const counts = await project(blob, { ...SEEN, nh: '1e21 cm^-2', arf, exposure: '2 ks', poisson: false });
    const factors = [scale, (scale * PER_PHOTON) / KEV, (2e3 * scale * PER_PHOTON) / KEV];
    const found = [totalLuminosity(absorbed).value, sum(photons.values), sum(counts.values)];
    close(
      t,
      found,
      integrals[i].map((value, k) => value * factors[k]),
      { relative: 3e-4 },
      `${keV} keV`,
    );
  }
});

t.test("a table's counts take each bin's photons at its middle", async (t) => {
  const flat = await writeArea(at('flat.arf'), { lows: [3, 0.1], highs: [9, 1], areas: [10, 200] });
  const options = { xrayTable: await thermal.writeTable(at('table.h5')), xrayAbundance: 0, band: '0.5keV,5keV' };
  const map = await project(gas, { ...SEEN, ...options, arf: flat, unit: 'count/s' });
  // At the source, the area is 200 cm² from 0.6 to 1.2 keV, 0 up to 3.6 keV and 10 cm² up to 6 keV.
  const perLambda = ((200 * 0.6) / 1.25 + (10 * 2.4) / 6) / KEV;
  const lambda = ({ density, kelvin }) =>
    (electronsOf(density) * 0.76 * density * thermal.tableParts(kelvin).primordial) / PROTON;
  close(t, sum(map.values), PER_PHOTON * perLambda * particleSum(cloud, lambda), { relative: 1e-5 });
  t.equal(map.unit, 'count/s/pixel');
});

t.test("counts follow Poisson's distribution at every mean", needs({ python: ['scipy'] }), async (t) => {
  const rate = await project(gas, { ...SEEN, arf, pixels: 200, unit: 'count/s' });
  for (const mean of [0.3, 7.5, 900, 3e4]) {
    const { values } = await observe({ ...rate, values: rate.values.map(() => mean) }, { exposure: '1 s' });
    const cuts = [-2.5, -1.5, -0.5, 0, 0.5, 1.5, 2.5].map((sigmas) => Math.floor(mean + sigmas * Math.sqrt(mean)));
    const shares = await python(
      `import json\nfrom scipy.stats import poisson\nprint(json.dumps(list(poisson.cdf([${cuts}], ${mean}))))`,
    );
    const pull = (cut, i) => {
      const expected = shares[i] * values.length;
      return (values.filter((count) => count <= cut).length - expected) / Math.sqrt(expected * (1 - shares[i]) || 1);
    };
    close(
      t,
      cuts.map(pull),
      cuts.map(() => 0),
      { absolute: 4 },
      `mean ${mean}`,
    );
    t.ok(values.every(Number.isInteger));
  }
});

t.test('the same seed gives the same counts on any threads, from parts and from a stored rate', async (t) => {
  const make = ['map', 'cloud.hdf5', '-q', 'xray', '--band', '0.5keV,2keV', '--arf', 'model.arf', '--nh', '2e20cm^-2'];
  const frame = ['--redshift', 0.2, '--width', 400, '--pixels', 64];
  const seen = ['--exposure', '100Ms', '--beam', '6arcsec'];
  const valuesOf = async (name, ...words) => {
    t.match(await sphmap(folder, ...words, '-o', name), { code: 0 });
    return (await readMap(at(name))).values;
  };
  const whole = await valuesOf('whole.fits', ...make, ...frame, ...seen, '--threads', 1);
  t.ok(sum(whole) > 1000);
  t.same(await valuesOf('two.fits', ...make, ...frame, ...seen, '--threads', 3), whole);
  for (const k of [1, 2]) await valuesOf(`part${k}.fits`, ...make, ...frame, ...seen, '--shard', `${k}/2`);
  t.same(await valuesOf('merged.fits', 'merge', 'part1.fits', 'part2.fits'), whole);
  await valuesOf('rate.fits', ...make, ...frame);
  t.same(await valuesOf('later.fits', 'convert', 'rate.fits', ...seen), whole);
  t.notSame(await valuesOf('other.fits', 'convert', 'rate.fits', ...seen, '--seed', 1), whole);
  t.match(await sphmap(folder, 'verify', 'whole.fits'), { code: 0 });
  t.match((await cite(at('whole.fits'))).methods, /Morrison & McCammon \(1983\).*model.arf.*Poisson.*seed 0/s);
  t.match(await sphmap(folder, 'convert', 'whole.fits', ...seen, '-o', 'no.fits'), {
    stderr: /Poisson counts already/,
  });
});

t.test("a band in the source's frame is the observed one times 1 + z, and results say which", async (t) => {
  const rest = { ...SEEN, band: undefined, restBand: '0.6keV,2.4keV' };
  close(t, (await project(gas, rest)).values, (await project(gas, SEEN)).values, { relative: 1e-12 });
  const { columns, provenance } = await profile(gas, { ...rest, width: undefined, pixels: undefined, bins: 1 });
  const words = '0.6 to 2.4 keV in the rest frame (0.5 to 2 keV as observed)';
  t.match(columns[3].description, words);
  t.ok(provenance.assumptions.some(({ message }) => message.includes(words)));
});

t.test('what an instrument lacks is named with its flag', async (t) => {
  const overlapping = await writeArea(at('bad.arf'), { lows: [0.1, 1], highs: [2, 3], areas: [1, 1] });
  const rows = [
    [{ arf, band: '0.1keV,2keV' }, /model.arf covers 0.2 to 10.2 keV.*0.2keV,10.2keV/],
    [{ arf, band: undefined }, /needs .*band/],
    [{ arf, redshift: undefined, exposure: '1ks' }, /exposure. needs a distance.*redshift/],
    [{ exposure: '1ks' }, /needs a count rate.*arf/],
    [{ arf, exposure: 100 }, /with its unit/],
    [{ arf, unit: 'count' }, /needs a time.*exposure/],
    [{ arf, exposure: '1ks', unit: 'count/s' }, /gives count\/pixel/],
    [{ nh: '0.02' }, /with its unit/],
    [{ unit: 'photon/s/cm^2/sr' }, /xray_photons/],
    [{ quantity: 'xray_photons', unit: 'count/s' }, /Counts need/],
    [{ restBand: '1keV,2keV' }, /only one/],
    [{ arf: at('cloud.hdf5') }, /not a FITS file/],
    [{ arf: overlapping }, /row 2.*overlap/],
    [{ arf: await writeArea(at('other.arf'), { name: 'AREA' }) }, /no effective area/],
  ];
  for (const [options, message] of rows) await t.rejects(project(gas, { ...SEEN, ...options }), message);
  await t.rejects(observe(await project(gas, { ...SEEN, arf }), { redshift: 0.3 }), /make it again/);
});

t.test("an SZ map's integrated Y is the particles' sum, in any unit", async (t) => {
  const y = ({ density, kelvin }) => (6.6524587321e-25 * electronsOf(density) * kelvin) / KELVIN_PER_KEV / 510.99895;
  const expected = particleSum(cloud, y) / (1e3 * TRUE_KPC) ** 2;
  const sz = { quantity: 'sz_thermal', frequency: '90GHz', redshift: 0.2 };
  const jobs = [
    { quantity: 'compton_y' },
    { ...sz, szSignal: 'intensity' },
    { ...sz, unit: 'uK', noise: 50 },
    { ...sz, unit: 'MJy/sr' },
    { ...sz, unit: 'mJy/beam', beam: '1arcmin' },
  ];
  for (const job of jobs) {
    const { value, unit } = integratedY(await project(gas, { ...VIEW, ...job }));
    close(t, value, expected, { relative: 1e-6 }, JSON.stringify(job));
    t.equal(unit, 'Mpc^2');
  }
  const far = { quantity: 'compton_y', center: [0, 0, 1e4], nside: 16 };
  close(t, integratedY(await sky(gas, far)).value, expected / 100, { relative: 0.02 }, 'a sky, in sr');
  t.equal(integratedY(await project(gas, { ...VIEW, ...sz, relativistic: true })), undefined);
});

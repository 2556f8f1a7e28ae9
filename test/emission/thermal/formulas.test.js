import t from 'tap';
import { OctaveTable } from '../../../dist/lib/emission/thermal/octaves.js';
import { emission, UsageError } from '../../../dist/lib/index.js';
import { needs, python, referenceValues } from '../../support/environment.js';
import { close, seeded, sum } from '../../support/numbers.js';
import { BOLTZMANN, electronsOf, KELVIN_PER_KEV, KEV, PROTON } from '../../support/thermal.js';

const GEV = 1e6 * KEV;
const HERTZ_PER_X = (BOLTZMANN * 2.7255) / 6.62607015e-27;

const signal = ({ output, nu_obs_Hz }) => (output === 'dI/I' ? emission.szIntensityRatio(nu_obs_Hz) : 1);
const restKeV = ({ Emin_obs_erg, Emax_obs_erg, z }) => [Emin_obs_erg, Emax_obs_erg].map((e) => ((1 + z) * e) / KEV);
const bandGeV = (i) => [(i.Emin_erg ?? i.Emin_obs_erg) / GEV, (i.Emax_erg ?? i.Emax_obs_erg) / GEV];
const freeFree = (i, bandKeV) =>
  emission.bremsstrahlung(electronsOf(i.rho_g_cm3, i.X), i.rho_g_cm3, i.T_K, { bandKeV, gaunt: i.gaunt });

function hadronic({ rho_g_cm3, T_K, X, alpha_p, X_E }) {
  const pressure = ((3 + 5 * X) * rho_g_cm3 * BOLTZMANN * T_K) / (4 * PROTON);
  return { gramsPerCm3: rho_g_cm3, cosmicRayErgsPerCm3: 1.5 * X_E * pressure, protonSlope: alpha_p };
}

function fromTable(i) {
  const { log_T, E, emissivity_primordial, emissivity_metals } = i.table;
  const parts = { primordial: emissivity_primordial.flat(), metals: emissivity_metals.flat() };
  const emissivity = emission.tableEmissivity({ name: 'the table', logT: log_T, edgesKeV: E, ...parts }, restKeV(i));
  return emissivity(electronsOf(i.rho_g_cm3, i.X), (i.X * i.rho_g_cm3) / PROTON, i.T_K, i.Z_solar);
}

const WEIGHTS = {
  volume: () => 1,
  mass: (density) => density,
  emission: emission.emissionWeight,
  spectroscopic: emission.spectroscopicWeight,
};

const MODELS = {
  compton_y: (i) => emission.comptonY(i.ne_cm3, i.T_K),
  thermal_sz: (i) => emission.thermalSz(i.ne_cm3, i.T_K, i.nu_obs_Hz) * signal(i),
  thermal_sz_relativistic: (i) =>
    emission.thermalSz(i.ne_cm3, i.T_K, i.nu_obs_Hz, i.method === 'series' ? 'series' : 'relativistic') * signal(i),
  kinetic_sz: (i) => emission.kineticSz(i.ne_cm3, i.v_receding_cm_s) * signal(i),
  xray_bremsstrahlung_band: (i) => freeFree(i, restKeV(i)),
  xray_bremsstrahlung_bolometric: (i) => freeFree(i),
  xray_table: fromTable,
  pion_source: (i) => emission.pionSource(hadronic(i), i.E_erg / GEV),
  pion_emissivity: (i) => emission.pionEmissivity(hadronic(i), i.E_erg / GEV),
  pion_photon_rate: (i) => emission.pionPhotonRate(hadronic(i), bandGeV(i)),
  pion_luminosity: (i) => emission.pionLuminosity(hadronic(i), bandGeV(i), i.mass_g / i.rho_g_cm3),
  pion_flux: (i) =>
    emission.pionFlux(hadronic(i), bandGeV(i), i.mass_g / i.rho_g_cm3, {
      luminosityDistanceCm: i.D_L_cm,
      redshift: i.z,
    }),
  rotation_measure: (i) => emission.rotationMeasure(i.ne_cm3, i.B_toward_observer_G, i.z) * i.path_cm,
  weight_emission: (i) => emission.emissionWeight(i.rho_g_cm3, i.T_K),
  weight_spectroscopic: (i) => emission.spectroscopicWeight(i.rho_g_cm3, i.T_K),
  weight_xray_band: (i) => emission.bandFraction(i.T_K, [i.Emin_erg / KEV, i.Emax_erg / KEV]),
  weighted_mean_temperature({ mass_g, rho_g_cm3, T_K, weight }) {
    const weights = T_K.map((kelvin, i) => (WEIGHTS[weight](rho_g_cm3[i], kelvin) * mass_g[i]) / rho_g_cm3[i]);
    return sum(weights.map((each, i) => each * T_K[i])) / sum(weights);
  },
};

t.test('the formulas give the reference values', async (t) => {
  const all = referenceValues();
  const rows = all.filter(({ model }) => model in MODELS);
  t.same(new Set(rows.map(({ model }) => model)), new Set(Object.keys(MODELS)));
  for (const { model, inputs, expected, rtol } of rows)
    close(t, MODELS[model](inputs), expected, { relative: rtol }, model);
});

const perY = (keV, hertz, method) =>
  emission.thermalSz(1, keV * KELVIN_PER_KEV, hertz, method) / emission.comptonY(1, keV * KELVIN_PER_KEV);

t.test('the scattering integral meets the series in cool gas', async (t) => {
  for (const hertz of [1e9, 30e9, 150e9, 353e9, 545e9]) {
    for (const keV of [1e-6, 0.5, 1.1, 2]) {
      close(
        t,
        perY(keV, hertz, 'relativistic'),
        perY(keV, hertz, 'series'),
        { relative: 2e-5 },
        `${keV} keV, ${hertz} Hz`,
      );
    }
  }
});

t.test('scattering by gas beyond the series keeps the number of photons', async (t) => {
  const changes = Array.from({ length: 47 }, (_, i) => {
    // Even steps in √x, since the midpoint rule in x itself errs at 0.
    const x = ((i + 0.5) / 8) ** 2;
    return (x ** 3.5 / Math.sinh(x / 2) ** 2) * perY(25, x * HERTZ_PER_X, 'relativistic');
  });
  close(t, sum(changes) / sum(changes.map(Math.abs)), 0, { absolute: 1e-3 });
});

t.test(
  'the Born factor is that of a Bessel function, from soft bands to the far tail',
  needs({ python: ['scipy'] }),
  async (t) => {
    const bands = [
      [1e-5, 1e-3],
      [0.01, 0.0101],
      [0.5, 2],
      [3, 50],
      [200, 300],
    ];
    const script = `
import json, sys, numpy as np
from scipy import integrate, special
g = lambda u: 3**0.5 / np.pi * special.k0e(u / 2) * np.exp(-u)
print(json.dumps([integrate.quad(g, a, b, epsabs=0, epsrel=1e-11)[0] for a, b in json.loads(sys.argv[1])]))`;
    const found = bands.map(
      (bandKeV) => emission.bremsstrahlung(1, PROTON, KELVIN_PER_KEV, { bandKeV }) / 4.856217e-24,
    );
    close(t, found, python(script, JSON.stringify(bands)), { relative: 1e-8 });
  },
);

t.test('a table of octaves follows its function inside and beyond its range', async (t) => {
  const [random, exact] = [seeded(5), (x) => x ** -0.75 * Math.log(2 + x)];
  const table = new OctaveTable(exact);
  const points = [1, 2, 2 - 2e-16, ...Array.from({ length: 3000 }, () => 10 ** (40 * random() - 20))];
  close(
    t,
    points.map((x) => table.at(x)),
    points.map(exact),
    { relative: 1e-8 },
  );
  t.same([table.at(0), table.at(-1), table.at(NaN)], [Infinity, NaN, NaN]);
});

t.test('a table is interpolated in its logarithm, and linearly beside a zero', async (t) => {
  const [primordial, metals] = [
    [1e-24, 4e-24, 32e-24],
    [0, 2e-24, 2e-24],
  ];
  const table = { name: 'it', logT: [6, 6.5, 8], edgesKeV: [1, 2], primordial, metals };
  const emissivity = emission.tableEmissivity(table, [1, 2]);
  const found = [6, 6.25, 7, 8].map((log) => emissivity(1, 1, 10 ** log, 10) / 1e-24);
  close(t, found, [1, 2 + 10, 8 + 20, 32 + 20], { relative: 1e-12 });
  t.throws(() => emissivity(1, 1, 2e8, 0), UsageError);
});

t.test('the formulas refuse what they cannot mean', async (t) => {
  const gas = { gramsPerCm3: 1, cosmicRayErgsPerCm3: 1, protonSlope: 2.5 };
  t.throws(() => emission.bremsstrahlung(1, 1, 1e7, { bandKeV: [2, 1] }), UsageError);
  t.throws(() => emission.bremsstrahlung(1, 1, 1e7, { gaunt: 'exact' }), UsageError);
  t.throws(() => emission.pionSource({ ...gas, protonSlope: 2 }, 1), UsageError);
  t.throws(() => emission.pionPhotonRate(gas, [2, 1]), UsageError);
  t.throws(() => emission.thermalSz(1, 1e7, 1e15), UsageError);
  t.equal(emission.bremsstrahlung(1, 1, 0), 0);
});

import t from 'tap';
import { emission, UsageError } from '../../../dist/lib/index.js';
import { needs, python, referenceValues } from '../../support/environment.js';
import { close } from '../../support/numbers.js';

const [BOLTZMANN, PROTON_MASS, GEV] = [1.380649e-16, 1.67262192369e-24, 1.602176634e-3];

const pressureOf = ({ rho_g_cm3, T_K, X }) => ((3 + 5 * X) * rho_g_cm3 * BOLTZMANN * T_K) / (4 * PROTON_MASS);
const powerLaw = ({ K_cgs, s }) => ({ normalisation: K_cgs, slope: s });
const rangeOf = ({ Emin_erg, Emax_erg }) => ({ minErg: Emin_erg, maxErg: Emax_erg ?? Infinity });
const ratioOf = ({ dsa, mach, theta_rad }) =>
  emission.cosmicRayEnergyRatio(dsa, mach, { obliquityRadians: theta_rad ?? undefined });
const shockOf = (v) => ({
  ...{ mach: v.mach, kelvin: v.T_K, gauss: v.B_G, electronEfficiency: v.xi_e, redshift: v.z },
  electronsPerCm3: ((1 + v.X) * v.rho_g_cm3) / (2 * PROTON_MASS),
  ...{ pressureErgsPerCm3: pressureOf(v), gramsPerCm3: v.rho_g_cm3 },
});

const MODELS = {
  ...Object.fromEntries(
    ['Kang07', 'KR13', 'Ryu19', 'CS14', 'P16'].map((name) => [
      `dsa_${name}`,
      (v) => emission.accelerationEfficiency(name, v.mach, { seedRatio: v.X_seed }),
    ]),
  ),
  dsa_obliquity: (v) => emission.obliquityFactor(v.theta_rad, v.species, v.reacceleration),
  shock_cr_energy_ratio: ratioOf,
  shock_cr_pressure_fraction: (v) => emission.cosmicRayPressureFraction(v.mach, v.zeta),
  synchrotron_kernel: ({ x }) => ['ordered', 'polarised'].map((geometry) => emission.synchrotronKernel(x, geometry)),
  synchrotron_spectrum: (v) =>
    emission.synchrotronEmissivity(
      { ...powerLaw(v), ...rangeOf(v) },
      v.B_G,
      v.nu_rest_Hz,
      v.polarised ? 'polarised' : v.field,
    ),
  synchrotron_longair: (v) => emission.longairEmissivity(powerLaw(v), v.B_G, v.nu_rest_Hz, v.field),
  synchrotron_ginzburg_syrovatskii: (v) =>
    emission.ginzburgSyrovatskiiPerSteradian(powerLaw(v), v.B_G, v.nu_rest_Hz) * (v.per_steradian ? 1 : 4 * Math.PI),
  synchrotron_shock: (v) => {
    const energy = v.K_ep * ratioOf(v) * 1.5 * pressureOf(v);
    const electrons = emission.powerLawElectrons(energy, emission.electronSlope(v.mach), rangeOf(v));
    return emission.synchrotronEmissivity(electrons, v.B_G, v.nu_rest_Hz);
  },
  hoeft_brueggen_psi: (v) => emission.hoeftBrueggenPsi(v.mach, v.T_K),
  hoeft_brueggen_published: (v) => emission.hoeftBrueggenPower(shockOf(v), v.nu_rest_Hz) / v.layer_width_cm,
  hoeft_brueggen_energy_conserving: (v) =>
    emission.hoeftBrueggenConservingPower(shockOf(v), v.nu_rest_Hz) / v.layer_width_cm,
};

t.test('the formulas give every reference value of shocks and synchrotron', async (t) => {
  const all = referenceValues();
  const rows = all.filter(({ model }) => /^(dsa|shock|synchrotron|hoeft)_/.test(model));
  t.same(new Set(rows.map(({ model }) => model)), new Set(Object.keys(MODELS)));
  for (const { model, inputs, expected, rtol } of rows) {
    const wanted = typeof expected === 'number' ? expected : [expected.F, expected.G];
    close(t, MODELS[model](inputs), wanted, { relative: rtol }, `${model} ${JSON.stringify(inputs)}`);
  }
});

t.test('the jump conditions at Mach 3, and of a strong shock', async (t) => {
  const { compressionRatio, pressureJump, electronSlope, dissipatedShare, thermalisedShare } = emission;
  close(
    t,
    [compressionRatio, pressureJump, electronSlope, dissipatedShare].map((f) => f(3)),
    [3, 11, 2.5, 1 - 3 ** (5 / 3) / 11],
    { relative: 1e-14 },
  );
  close(t, thermalisedShare(1e6), 9 / 16, { relative: 1e-9 });
});

t.test("the tangled kernel is scipy's mean over pitch angles", needs({ python: ['scipy'] }), async (t) => {
  const xs = [1e-3, 0.3, 3, 30];
  const script = `
import json, sys, numpy as np
from scipy.integrate import quad
from scipy.special import kv
F = lambda x: x * quad(lambda u: kv(5/3, x * np.exp(u)) * x * np.exp(u), 0, 14, epsabs=0)[0]
print(json.dumps([quad(lambda a: np.sin(a)**2 * F(float(x) / np.sin(a)), 0, np.pi/2, epsabs=0)[0] for x in sys.argv[1:]]))`;
  close(
    t,
    xs.map((x) => emission.synchrotronKernel(x, 'tangled')),
    python(script, ...xs),
    { relative: 1e-6 },
  );
});

t.test('integrating a wide power law as any other spectrum gives the closed form', async (t) => {
  for (const geometry of ['tangled', 'ordered', 'polarised']) {
    for (const slope of [2, 3.3, 12]) {
      const own = { minErg: 1e-3 * GEV, maxErg: 1e7 * GEV, perCm3PerErg: (erg) => 1e-20 * erg ** -slope };
      const closed = emission.longairEmissivity({ normalisation: 1e-20, slope }, 3e-6, 1e9, geometry);
      close(
        t,
        emission.synchrotronEmissivity(own, 3e-6, 1e9, geometry),
        closed,
        { relative: 1e-6 },
        `${geometry} ${slope}`,
      );
    }
  }
});

t.test("electrons of one energy radiate Larmor's power, (4/3) σ_T c γ² B²/8π", async (t) => {
  const [erg, gauss, step] = [2 * GEV, 1e-5, 0.25];
  const line = { minErg: erg * (1 - 1e-5), maxErg: erg * (1 + 1e-5), perCm3PerErg: () => 1 / (2e-5 * erg) };
  let power = 0;
  for (let hertz = 1e2; hertz < 1e11; hertz *= Math.exp(step))
    power += emission.synchrotronEmissivity(line, gauss, hertz) * hertz * step;
  close(
    t,
    power,
    ((4 / 3) * 6.6524587321e-25 * 2.99792458e10 * (erg / 8.1871057769e-7) ** 2 * gauss ** 2) / (8 * Math.PI),
    { relative: 1e-6 },
  );
});

t.test("a model of one's own is mixed, capped and checked", async (t) => {
  const own = { fresh: () => 0.1, reaccelerated: { efficiency: () => 0.3, seedRatio: 0.1 }, cap: 0.25 };
  const etas = [0, 0.05, 1].map((seedRatio) => emission.accelerationEfficiency(own, 3, { seedRatio }));
  close(t, etas, [0.1, 0.2, 0.25], { relative: 1e-14 });
  const oblique = emission.accelerationEfficiency(own, 3, { seedRatio: 0.05, obliquityRadians: Math.PI / 4 });
  close(t, oblique, 0.05 * 0.5 + 0.15 * 0.5 * (1 + Math.tanh(1.5)), { relative: 1e-14 }, 'each part has its own angle');
  t.throws(() => emission.accelerationEfficiency(() => 2, 3), /from 0 to 1; got 2 at Mach number 3/);
  t.throws(() => emission.accelerationEfficiency('kr31', 3), /`acceleration` must be one of/);
  t.throws(() => emission.accelerationEfficiency({}, 3), UsageError);
  t.throws(() => emission.powerLawElectrons(1, 2, { minErg: 1, maxErg: Infinity }), /needs a finite maxErg/);
  t.throws(
    () => emission.synchrotronEmissivity({ minErg: 1, maxErg: Infinity, perCm3PerErg: () => 1 }, 1, 1),
    UsageError,
  );
});

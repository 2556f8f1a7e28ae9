// Hoeft–Brüggen with a model of acceleration, beside SPHtoGrid.jl, and against the energy that a shock has.
import t from 'tap';
import { emission, evaluate, project } from '../../../dist/lib/index.js';
import { close } from '../../support/numbers.js';
import { gas, pressureOf, SHOCK, valuesOf } from './radio.js';

const KELVIN_PER_KEV = 1.602176634e-9 / 1.380649e-16;

t.test("the flags of SPHtoGrid.jl's page give the values of its own tests", async (t) => {
  const particle = gas({ mass: 1.989e39, support: 6.171356e22, temperature: 8.618352059925092 * KELVIN_PER_KEV });
  const flags = {
    frequency: '1.4 GHz',
    mach: 3,
    magneticField: '5 uG',
    synchrotronModel: 'hoeft-brueggen',
    shockThickness: 'volume/(4*support^2)',
    electronEfficiency: 1e-5,
    hydrogenFraction: 0.752,
    unit: 'erg/s/Hz/cm^3',
  };
  // It rounds the field of the microwave background to 3.2 µG.
  const rounding = (25 + 3.2392 ** 2) / (25 + 3.2 ** 2);
  const found = async (more) => {
    const { values } = await evaluate(particle, 'synchrotron', { ...flags, ...more });
    return values[0] * rounding;
  };
  close(t, await found({}), 2.834797769822628e-41, { relative: 0.02 }, 'Ψ, whose fit is good to 2%');
  close(t, await found({ obliquity: '45 deg' }), 1.417398884911314e-41, { relative: 0.02 });
  const theirs = {
    kang07: 8.710630889115244e-41,
    kr13: 4.689152206590568e-42,
    ryu19: 5.5546191879304865e-42,
    cs14: 2.344576103295284e-42,
    p16: 3.9076268388255135e-40,
  };
  for (const [acceleration, value] of Object.entries(theirs)) {
    close(t, await found({ acceleration }), value, { relative: 1e-4 }, acceleration);
  }
  close(t, await found({ acceleration: 'p16', obliquity: '45 deg' }), theirs.p16 / 2, { relative: 1e-4 });
});

t.test("the conserving form gives the electrons K_ep of a model's share of the dissipated energy", async (t) => {
  const options = {
    ...SHOCK,
    synchrotronModel: 'hoeft-brueggen-conserving',
    shockThickness: '1 cm',
    electronRatio: 0.02,
  };
  const shock = { mach: 3, kelvin: 1e8, gauss: 5e-6, gramsPerCm3: 1e-28, pressureErgsPerCm3: pressureOf(1e-28, 1e8) };
  // At Mach 3 the compression is 3 and the pressure jump 11, so δ = 9 (11 − 3^(5/3))/(5 × 9 × 3).
  const shares = { p16: 0.5, 0.1: 0.1 / ((11 - 3 ** (5 / 3)) / 15) };
  for (const [acceleration, share] of Object.entries(shares)) {
    const expected = emission.hoeftBrueggenConservingPower({ ...shock, electronEfficiency: 0.02 * share }, 1.4e9);
    close(t, await valuesOf(gas(), 'synchrotron', { ...options, acceleration }), [expected], { relative: 1e-5 });
  }
});

t.test('a run warns where the published form needs more than all of the dissipated energy', async (t) => {
  const warns = async (options) => {
    const said = [];
    const onWarning = (message) => said.push(String(message?.message ?? message));
    await project(gas(), { ...SHOCK, synchrotronModel: 'hoeft-brueggen', onWarning, ...options });
    return said.some((message) => /100% .* more than the shock supplies/.test(message));
  };
  // The published form is 141 times the conserving one at Mach 3.
  t.ok(await warns({}));
  t.ok(await warns({ electronEfficiency: 1 / 130 }));
  t.notOk(await warns({ electronEfficiency: 1 / 150 }));
  t.notOk(await warns({ synchrotronModel: 'hoeft-brueggen-conserving', electronEfficiency: 1 }));
});

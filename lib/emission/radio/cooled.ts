// The emission of Hoeft and Brüggen's cooling layer, spread over the particles that are flagged as shocked.
import { declarePortable, partial, remade } from '../../../threads/portable.js';
import { exponentialsOf, logsOf } from '../../../threads/elementary.js';
import { powerLaw } from '../../fields/expressions/arithmetic.js';
import type { Scope } from '../../fields/definition.js';
import type { Loop } from '../../fields/graph.js';
import { applied, scaledBy, type Term } from '../../fields/term.js';
import { inCgs } from '../entry.js';
import { given } from '../choices.js';
import { obliquityFactor } from './acceleration.js';
import { cmbGauss, lnConserving, lnPublished, PUBLISHED_THRESHOLD, thermalFlux } from './hoeft-brueggen.js';
import { shockThickness } from './inputs.js';
import { identityOf, tableFor, type Emission, type Setup } from './setup.js';
import { WEAKEST_MACH, type SlopeTable } from './table.js';

const DEFAULT_ELECTRON_EFFICIENCY = 0.05;

const MIDDLE_LN_KELVIN = Math.log(1e7);

const FORMS = {
  published: {
    lnRest: lnPublished,
    threshold: PUBLISHED_THRESHOLD,
    gas: (scope: Scope): Term => scope.field('electron_density'),
  },
  conserving: {
    lnRest: lnConserving,
    threshold: WEAKEST_MACH,
    gas: (scope: Scope): Term =>
      powerLaw(thermalFlux, [scope.field('pressure'), scope.field('density')], { mass: 1, time: -3 }),
  },
};

function lnRestOf(
  form: keyof typeof FORMS,
  hertz: number,
  geometry: Setup['geometry'],
  slope: number,
  lnKelvin: number,
): number {
  return FORMS[form].lnRest(slope, Math.exp(lnKelvin), hertz, geometry);
}

/** NaN for inputs that have no meaning. Without an obliquity, `angle` is absent. */
function emissivityLoop(table: SlopeTable): Loop {
  let lnGauss = new Float64Array(0);
  return function cooledEmissivity(out, [mach, gas, kelvin, radiating, strength, thickness, angle], [threshold, cmb]) {
    if (lnGauss.length !== out.length) lnGauss = new Float64Array(out.length);
    logsOf(lnGauss, radiating);
    logsOf(out, kelvin);
    for (let i = 0; i < out.length; i++) {
      const M = mach[i];
      if (M < threshold || radiating[i] === 0 || kelvin[i] === 0) out[i] = -Infinity;
      else if (!(M < Infinity && kelvin[i] > 0 && thickness[i] > 0)) out[i] = NaN;
      else {
        const excess = 4 / (M * M - 1);
        out[i] = table.at(excess, out[i]) + (2 + excess / 2) * lnGauss[i];
      }
    }
    exponentialsOf(out, out);
    for (let i = 0; i < out.length; i++) {
      if (out[i] === 0) continue;
      const share = angle ? obliquityFactor(angle[i], 'electron', false) : 1;
      out[i] = (share * gas[i] * out[i]) / ((strength[i] * strength[i] + cmb * cmb) * thickness[i]);
    }
  };
}

export function cooledEmission(setup: Setup, form: keyof typeof FORMS): Emission {
  const { scope, hertz, geometry, redshift, mach, radiating, strength, obliquity } = setup;
  const { threshold, gas } = FORMS[form];
  const efficiency = given(scope, 'electronEfficiency') ?? DEFAULT_ELECTRON_EFFICIENCY;
  const table = tableFor([form, hertz, geometry], partial(lnRestOf, form, hertz, geometry), MIDDLE_LN_KELVIN);
  const inputs = [
    mach,
    scaledBy(inCgs(gas(scope)), efficiency),
    inCgs(scope.field('temperature')),
    radiating,
    strength,
    shockThickness(scope),
    ...(obliquity ? [obliquity] : []),
  ];
  return {
    emissivity: applied(remade(emissivityLoop, table), inputs, {}, [threshold, cmbGauss(redshift), identityOf(table)]),
    parameters: [[`electron efficiency ${efficiency}`, 'electronEfficiency', efficiency]],
  };
}

declarePortable('lib/emission/radio/cooled', { lnRestOf, emissivityLoop });

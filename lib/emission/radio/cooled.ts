// The emission of Hoeft and Brüggen's cooling layer, spread over the particles that are flagged as shocked.
import { declarePortable, partial, remade } from '../../../threads/portable.js';
import { exponentialsOf, logsOf } from '../../../threads/elementary.js';
import { powerLaw, times } from '../../fields/expressions/arithmetic.js';
import { compared } from '../../fields/expressions/conditions.js';
import type { Scope } from '../../fields/definition.js';
import type { Loop } from '../../fields/graph.js';
import { MissingInput } from '../../fields/missing.js';
import { applied, pureNumber, scaledBy, type Term } from '../../fields/term.js';
import { inCgs } from '../entry.js';
import { given } from '../choices.js';
import { warnAboutShare } from '../thermal/terms.js';
import { acceleratedShare, DEFAULT_ELECTRON_RATIO } from './accelerated-share.js';
import { obliquityFactor } from './acceleration.js';
import {
  cmbGauss,
  lnConserving,
  lnPublished,
  lnWithoutPsi,
  PUBLISHED_THRESHOLD,
  thermalFlux,
} from './hoeft-brueggen.js';
import { shockThickness } from './inputs.js';
import { identityOf, tableFor, type Emission, type Setup } from './setup.js';
import { WEAKEST_MACH, type SlopeTable } from './table.js';

const DEFAULT_ELECTRON_EFFICIENCY = 0.05;

const MIDDLE_LN_KELVIN = Math.log(1e7);

const electrons = (scope: Scope): Term => scope.field('electron_density');

const FORMS = {
  published: { lnRest: lnPublished, threshold: PUBLISHED_THRESHOLD, gas: electrons },
  withoutPsi: { lnRest: lnWithoutPsi, threshold: WEAKEST_MACH, gas: electrons },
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
      if (M < threshold || gas[i] === 0 || radiating[i] === 0 || kelvin[i] === 0) out[i] = -Infinity;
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

/** `efficiency` is ξ_e. */
function emissivityOf(setup: Setup, form: keyof typeof FORMS, efficiency: Term): Term {
  const { scope, hertz, geometry, redshift, mach, radiating, strength, obliquity } = setup;
  const { threshold, gas } = FORMS[form];
  const table = tableFor([form, hertz, geometry], partial(lnRestOf, form, hertz, geometry), MIDDLE_LN_KELVIN);
  const inputs = [
    mach,
    times(inCgs(gas(scope)), efficiency),
    inCgs(scope.field('temperature')),
    radiating,
    strength,
    shockThickness(scope),
    ...(obliquity ? [obliquity] : []),
  ];
  return applied(remade(emissivityLoop, table), inputs, {}, [threshold, cmbGauss(redshift), identityOf(table)]);
}

/** An acceleration model has its own dependence on obliquity. */
const withoutObliquity = (setup: Setup): Setup => ({ ...setup, obliquity: undefined });

function withFixedEfficiency(setup: Setup, form: keyof typeof FORMS, factor = pureNumber(1)): Emission {
  const efficiency = given(setup.scope, 'electronEfficiency') ?? DEFAULT_ELECTRON_EFFICIENCY;
  return {
    emissivity: emissivityOf(setup, form, scaledBy(factor, efficiency)),
    parameters: [[`electron efficiency ${efficiency}`, 'electronEfficiency', efficiency]],
  };
}

/** As in SPHtoGrid.jl. */
function withEfficiencyForPsi(setup: Setup): Emission {
  const { share, parameters } = acceleratedShare(setup, 'own');
  const emission = withFixedEfficiency(withoutObliquity(setup), 'withoutPsi', share);
  return { ...emission, parameters: [...emission.parameters, ...parameters, ['η in place of Ψ', 'acceleration']] };
}

/** The most that a shock can radiate is what the conserving form gives if the electrons get all that it dissipates. */
function warnAboutExcess(setup: Setup, emissivity: Term): Term {
  const message = (share: string): string =>
    `${share} of the synchrotron emission comes from shocks for which Hoeft and Brüggen's published formula radiates ` +
    'more than the shock supplies. Give a lower --electron-efficiency, such as 1e-5, leave out the weakest shocks, or ' +
    'give --synchrotron-model hoeft-brueggen-conserving.';
  try {
    const most = emissivityOf(withoutObliquity(setup), 'conserving', pureNumber(1));
    return warnAboutShare(setup.scope, emissivity, 'shock energy', compared(emissivity, '>', most), message);
  } catch (error) {
    if (error instanceof MissingInput) return emissivity;
    throw error;
  }
}

export function publishedEmission(setup: Setup): Emission {
  const hasModel = given(setup.scope, 'acceleration') !== undefined;
  const { emissivity, parameters } = hasModel ? withEfficiencyForPsi(setup) : withFixedEfficiency(setup, 'published');
  return { emissivity: warnAboutExcess(setup, emissivity), parameters };
}

/** With an acceleration model, ξ_e is K_ep times the cosmic rays' share of the dissipated energy. */
export function conservingEmission(setup: Setup): Emission {
  if (given(setup.scope, 'acceleration') === undefined) return withFixedEfficiency(setup, 'conserving');
  const { share, parameters } = acceleratedShare(setup, 'dissipated');
  const ratio = given(setup.scope, 'electronRatio') ?? DEFAULT_ELECTRON_RATIO;
  return {
    emissivity: emissivityOf(withoutObliquity(setup), 'conserving', scaledBy(share, ratio)),
    parameters: [...parameters, [`electron-to-proton ratio ${ratio}`, 'electronRatio', ratio]],
  };
}

declarePortable('lib/emission/radio/cooled', { lnRestOf, emissivityLoop });

// The emission of electrons as the shock injects them, with an energy that an acceleration model gives.
import { declarePortable, partial, remade } from '../../../threads/portable.js';
import { exponentialsOf, logsOf } from '../../../threads/elementary.js';
import { UsageError } from '../../core/errors.js';
import { times } from '../../fields/expressions/arithmetic.js';
import type { Loop } from '../../fields/graph.js';
import { applied, scaledBy } from '../../fields/term.js';
import { GEV } from '../../units/constants.js';
import { inCgs } from '../entry.js';
import { given } from '../choices.js';
import { acceleratedShare, DEFAULT_ELECTRON_RATIO } from './accelerated-share.js';
import { parseEnergyRange } from './options.js';
import { identityOf, tableFor, type Emission, type Setup } from './setup.js';
import { lnOwnSpectrum, shapeOfExpression } from './spectrum.js';
import { lnCutPowerLaw, lnLongair, lnNormalisation, type EnergyRange } from './synchrotron.js';
import type { SlopeTable } from './table.js';

const DEFAULT_ENERGIES: EnergyRange = { minErg: GEV, maxErg: Infinity };
const LN_MICROGAUSS = Math.log(1e-6);

/** Without a greatest energy j vanishes as s − 2, which no table of logarithms follows: that factor is kept outside. */
function emissivityLoop(table: SlopeTable, isUnbounded: boolean): Loop {
  return function injectedEmissivity(out, [mach, energy, gauss]) {
    logsOf(out, gauss);
    for (let i = 0; i < out.length; i++) {
      if (energy[i] === 0 || out[i] === -Infinity) out[i] = -Infinity;
      else out[i] = energy[i] > 0 && out[i] < Infinity ? table.at(4 / (mach[i] * mach[i] - 1), out[i]) : NaN;
    }
    exponentialsOf(out, out);
    for (let i = 0; i < out.length; i++) {
      if (out[i] !== 0) out[i] *= energy[i] * (isUnbounded ? 4 / (mach[i] * mach[i] - 1) : 1);
    }
  };
}

function lnPowerLaw(
  range: EnergyRange,
  isCut: boolean,
  hertz: number,
  geometry: Setup['geometry'],
  slope: number,
  lnGauss: number,
): number {
  const gauss = Math.exp(lnGauss);
  const lnShape = isCut
    ? lnCutPowerLaw(slope, range, gauss, hertz, geometry)
    : lnLongair(slope, gauss, hertz, geometry);
  return lnShape + (range.maxErg < Infinity ? lnNormalisation(slope, range) : (slope - 2) * Math.log(range.minErg));
}

function powerLawTable({ hertz, geometry }: Setup, range: EnergyRange, isCut: boolean): SlopeTable {
  const lnEmissivity = partial(lnPowerLaw, range, isCut, hertz, geometry);
  return tableFor([isCut ? 'cut' : 'uncut', range.minErg, range.maxErg, hertz, geometry], lnEmissivity, LN_MICROGAUSS);
}

function ownTable({ scope, hertz, geometry }: Setup, range: EnergyRange): SlopeTable | undefined {
  const own = given(scope, 'electronSpectrum');
  if (own === undefined) return undefined;
  if (range.maxErg === Infinity) {
    throw new UsageError('--electron-spectrum needs both ends of its range, as in --electron-energies 10MeV,5TeV.');
  }
  const shape = typeof own === 'string' ? shapeOfExpression(scope, own, range) : own;
  const lnEmissivity = lnOwnSpectrum(shape, range, hertz, geometry);
  // A function may answer otherwise in the next job.
  const job = identityOf(scope.context.models ?? scope);
  return tableFor(
    ['own', job, hertz, geometry],
    (slope, lnGauss) => lnEmissivity(slope, Math.exp(lnGauss)),
    LN_MICROGAUSS,
  );
}

/** `isCut` integrates over the electrons' range; else that range only fixes the power law's height. */
export function injectedEmission(setup: Setup, isCut: boolean): Emission {
  const { scope, mach, radiating } = setup;
  const { share, parameters } = acceleratedShare(setup, 'thermal');
  const electronRatio = given(scope, 'electronRatio') ?? DEFAULT_ELECTRON_RATIO;
  const chosenEnergies = given(scope, 'electronEnergies');
  const range = chosenEnergies ? parseEnergyRange(chosenEnergies, '--electron-energies') : DEFAULT_ENERGIES;
  const own = isCut ? ownTable(setup, range) : undefined;
  const table = own ?? powerLawTable(setup, range, isCut);
  const energy = times(share, scaledBy(inCgs(scope.field('pressure')), 1.5 * electronRatio));
  const loop = remade(emissivityLoop, table, range.maxErg === Infinity);
  const [low, high] = [range.minErg, range.maxErg].map((erg) => `${Number((erg / GEV).toPrecision(6))} GeV`);
  const energies = range.maxErg < Infinity ? `from ${low} to ${high}` : `from ${low} up`;
  return {
    emissivity: applied(loop, [mach, energy, radiating], {}, [identityOf(table)]),
    parameters: [
      ...parameters,
      [`electron-to-proton ratio ${electronRatio}`, 'electronRatio', electronRatio],
      [`${own ? "the user's spectrum" : 'a power law'} ${energies}`, 'electronEnergies'],
    ],
  };
}

declarePortable('lib/emission/radio/injected', { emissivityLoop, lnPowerLaw });

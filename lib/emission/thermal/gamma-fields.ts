// Gamma rays as fields. The protons' slope is the same everywhere, so each is a constant times ρ ε_cr.
import { powerLaw, times } from '../../fields/expressions/arithmetic.js';
import { volumeDensity } from '../../fields/catalogue/composition.js';
import type { Definition, Scope } from '../../fields/definition.js';
import type { Radiation } from '../../fields/field.js';
import { MissingInput } from '../../fields/missing.js';
import { assuming, pureNumber, scaledBy, type Term } from '../../fields/term.js';
import { implying } from '../../core/implied.js';
import { GEV, PLANCK } from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { modelField } from '../entry.js';
import { given } from '../choices.js';
import { bandRecord, givenBandKeV, observedHertz, sourceRedshift } from '../light.js';
import type { Band } from '../light-options.js';
import { flagTerm } from '../radio/inputs.js';
import { pionEmissivity, pionLuminosity, pionPhotonRate, pionSource, type HadronicGas } from './pion.js';
import { restBand } from './terms.js';

const DEFAULT_RATIO = 0.01;
const DEFAULT_SLOPE = 2.3;
const DEFAULT_BAND: Band = [1e5, 2e8];
const KEV_PER_GEV = 1e6;
/** Below this the pions' spectrum is nothing beside other emission: a band meant for X-rays has come here. */
const LEAST_GEV = 1e-3;

function energyRatio(scope: Scope): Term {
  const text = given(scope, 'cosmicRayRatio');
  if (text !== undefined) {
    const range = { holds: (ratio: number) => ratio > 0, text: 'above 0' };
    return flagTerm(scope, text, { flag: '--cosmic-ray-ratio', dimension: DIMENSIONS.none, example: '0.01', range });
  }
  const message = `Cosmic-ray protons are taken to hold ${DEFAULT_RATIO} of the thermal energy; --cosmic-ray-ratio sets it.`;
  return assuming(
    pureNumber(DEFAULT_RATIO),
    implying({ topic: 'cosmic-ray-ratio', message }, { cosmicRayRatio: DEFAULT_RATIO }),
  );
}

/** `formula` gives cgs. */
function hadronic(scope: Scope, unit: string, formula: (gas: HadronicGas) => number): Term {
  const slope = given(scope, 'protonSlope');
  const cosmicRays = times(scaledBy(scope.field('pressure'), 3 / 2), energyRatio(scope));
  const ofGas = (gramsPerCm3: number, cosmicRayErgsPerCm3: number): number => {
    return formula({ gramsPerCm3, cosmicRayErgsPerCm3, protonSlope: slope ?? DEFAULT_SLOPE });
  };
  const term = powerLaw(ofGas, [volumeDensity(scope), cosmicRays], parseUnit(unit).dimension);
  const message = `The protons' slope is taken as ${DEFAULT_SLOPE}; --proton-slope sets it.`;
  const usual = implying({ topic: 'proton-slope', message }, { protonSlope: DEFAULT_SLOPE });
  return slope === undefined ? assuming(term, usual) : term;
}

function radiationOf(scope: Scope, kind: Radiation['kind'], light: Partial<Radiation>): Radiation {
  const slope = given(scope, 'protonSlope') ?? DEFAULT_SLOPE;
  const ratio = given(scope, 'cosmicRayRatio') ?? DEFAULT_RATIO;
  const model = `pion decay, proton slope ${slope}, cosmic-ray to thermal energy ${ratio}`;
  return { kind, redshift: sourceRedshift(scope), ...light, model };
}

function requireGammaRays(geV: number, flag: string, example: string): void {
  if (geV >= LEAST_GEV) return;
  throw new MissingInput(`needs gamma rays, and ${flag} lies below 1 MeV`, `Give one such as ${flag} ${example}.`);
}

type Row = Pick<Definition, 'name' | 'unit' | 'description'>;

function inBand(row: Row, kind: Radiation['kind'], formula: (gas: HadronicGas, bandGeV: Band) => number): Definition {
  const way = (scope: Scope): Term => {
    const band = givenBandKeV(scope);
    const [low, high] = restBand(scope, band ?? DEFAULT_BAND).map((keV) => keV / KEV_PER_GEV);
    requireGammaRays(high, '--band', '0.1GeV,200GeV');
    const term = hadronic(scope, row.unit, (gas) => formula(gas, [low, high]));
    const message = 'The band of gamma rays is taken as 0.1 to 200 GeV; --band sets it.';
    return band ? term : assuming(term, { topic: 'gamma-band', message });
  };
  return modelField({
    ...row,
    way,
    radiation: (s) => radiationOf(s, kind, { ...bandRecord(s), bandKeV: givenBandKeV(s) ?? DEFAULT_BAND }),
  });
}

function atEnergy(row: Row, formula: (gas: HadronicGas, geV: number) => number): Definition {
  const way = (scope: Scope): Term => {
    const geV = (PLANCK * observedHertz(scope, '1GeV') * (1 + sourceRedshift(scope))) / GEV;
    requireGammaRays(geV, '--frequency', '1GeV');
    return hadronic(scope, row.unit, (gas) => formula(gas, geV));
  };
  return modelField({ ...row, way });
}

export const GAMMA_FIELDS: readonly Definition[] = [
  inBand(
    { name: 'gamma_ray', unit: 's^-1 cm^-3', description: 'Photons from pion decay in --band' },
    'photons',
    pionPhotonRate,
  ),
  inBand(
    { name: 'gamma_ray_energy', unit: 'erg/s/cm^3', description: 'Power of pion decay in --band' },
    'energy',
    (gas, band) => pionLuminosity(gas, band, 1),
  ),
  {
    ...atEnergy(
      { name: 'gamma_ray_emissivity', unit: 'erg/s/Hz/cm^3', description: 'Emissivity of pion decay at --frequency' },
      (gas, geV) => PLANCK * pionEmissivity(gas, geV),
    ),
    radiation: (s) => radiationOf(s, 'spectral', { frequencyHz: observedHertz(s, '1GeV') }),
  },
  // Photons per energy dim in a way of their own, so this one is not offered to an observer.
  atEnergy(
    {
      name: 'gamma_ray_source',
      unit: 's^-1 GeV^-1 cm^-3',
      description: 'Source function of pion decay at --frequency',
    },
    (gas, geV) => pionSource(gas, geV) / GEV,
  ),
];

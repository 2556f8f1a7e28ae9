// The options that models share: which light is observed, and from what redshift.
import { UsageError } from '../core/errors.js';
import type { Scope } from '../fields/definition.js';
import type { ModelOption } from '../fields/field.js';
import { MissingInput } from '../fields/missing.js';
import { itemsOf, numbersOf, type List } from '../core/options/values.js';
import type { Source } from '../particles/source.js';
import { ELECTRON_VOLT, PLANCK, SPEED_OF_LIGHT } from '../units/constants.js';
import { DIMENSIONS, sameDimension } from '../units/dimension.js';
import { parseMeasure, type Measure } from '../units/parse.js';

export interface LightOptions {
  /** As observed, with a unit: "150 GHz", or a wavelength or photon energy. A spectral index takes two. */
  frequency?: List<string>;
  /** The low and high end as observed, with units: "0.5 keV, 2 keV", or frequencies or wavelengths. */
  band?: List<string>;
  /** The source's. Default: the snapshot's, or 0 if it is not cosmological. */
  redshift?: number;
}

export type Band = readonly [lowKeV: number, highKeV: number];

const KEV = 1e3 * ELECTRON_VOLT;

/** Each way to name light, with its frequency and photon energy from its size in cgs. */
const MEASURES = [
  { dimension: DIMENSIONS.frequency, hertz: (hz: number) => hz, keV: (hz: number) => (PLANCK * hz) / KEV },
  { dimension: DIMENSIONS.energy, hertz: (erg: number) => erg / PLANCK, keV: (erg: number) => erg / KEV },
  {
    dimension: DIMENSIONS.length,
    hertz: (cm: number) => SPEED_OF_LIGHT / cm,
    keV: (cm: number) => (PLANCK * SPEED_OF_LIGHT) / cm / KEV,
  },
];

/** Conversions leave the last bits astray, which would show in headers and at a table's edge. */
const tidy = (value: number): number => Number(value.toPrecision(15));

/** A bare number is refused: 150 could be Hz or GHz, and 2 could be keV or GeV. */
export function parseLight(given: unknown, flag: string): { hertz: number; keV: number; isWavelength: boolean } {
  const { value, unit } = parseMeasure(given as Measure, flag);
  const measure = unit?.isPhysical && MEASURES.find(({ dimension }) => sameDimension(unit.dimension, dimension));
  if (!measure) {
    throw new UsageError(
      `${flag} needs a unit of frequency, wavelength or photon energy, as in 1.4GHz, 21cm or 2keV; got "${String(given)}".`,
    );
  }
  const cgs = value * unit.inCgs();
  const [hertz, keV] = [tidy(measure.hertz(cgs)), tidy(measure.keV(cgs))];
  if (!(keV > 0 && hertz < Infinity)) throw new UsageError(`${flag} must be above zero; got "${String(given)}".`);
  return { hertz, keV, isWavelength: measure.dimension === DIMENSIONS.length };
}

/** In Hz: one, or two for a spectral index. */
export const FREQUENCY: ModelOption<readonly number[]> = {
  name: 'frequency',
  parse: (given, flag) => itemsOf(given as List<string>, flag, 1, 2).map((item) => parseLight(item, flag).hertz),
};

export const BAND: ModelOption<Band> = {
  name: 'band',
  parse(given, flag) {
    const items = itemsOf(given as List<string>, flag, 2);
    const ends = items.map((item) => parseLight(item, flag));
    // Wavelengths rise as energies fall.
    const [low, high] = ends.every(({ isWavelength }) => isWavelength) ? ends.reverse() : ends;
    if (low.keV < high.keV) return [low.keV, high.keV];
    throw new UsageError(`${flag} takes LOW,HIGH with LOW below HIGH, as in 0.5keV,2keV; got "${items.join(',')}".`);
  },
};

export const REDSHIFT: ModelOption<number> = {
  name: 'redshift',
  parse(given, flag) {
    const [redshift] = numbersOf(given as number, flag, 1);
    if (redshift >= 0) return redshift;
    throw new UsageError(`${flag} must be 0 or more; got ${redshift}.`);
  },
};

export const LIGHT_OPTIONS = [FREQUENCY, BAND, REDSHIFT];

/** What the user gave for a model's option, checked. Asking marks it as used, so ask only where it has an effect. */
export function given<Value>({ context }: Pick<Scope, 'context'>, option: ModelOption<Value>): Value | undefined {
  return context.models?.get(option);
}

function ownRedshift({ simulation: { cosmology } }: Source): number {
  const redshift = cosmology ? 1 / cosmology.scaleFactor - 1 : 0;
  // A run's last scale factor may miss 1 by rounding.
  return Math.abs(redshift) < 1e-9 ? 0 : redshift;
}

export function sourceRedshift(scope: Pick<Scope, 'source' | 'context'>): number {
  return given(scope, REDSHIFT) ?? ownRedshift(scope.source);
}

/** For a model that cannot do without. `example` is a frequency at which it is usually observed. */
export function observedHertz(scope: Pick<Scope, 'context'>, example: string): number {
  const hertz = given(scope, FREQUENCY);
  if (hertz?.length === 1) return hertz[0];
  const reason = hertz ? 'needs one --frequency, and got two' : 'needs --frequency';
  throw new MissingInput(reason, `Give the observed one, as in --frequency ${example}.`);
}

/** The two frequencies of a spectral index. */
export function observedHertzPair(scope: Pick<Scope, 'context'>): [low: number, high: number] {
  const [low, high] = (given(scope, FREQUENCY) ?? []).toSorted((a, b) => a - b);
  if (low < high) return [low, high];
  throw new MissingInput('needs two different frequencies', 'Give the observed ones, as in --frequency 144MHz,1.4GHz.');
}

/** For a model that cannot do without. */
export function observedBand(scope: Pick<Scope, 'context'>, example: string): Band {
  const band = given(scope, BAND);
  if (band) return band;
  throw new MissingInput('needs --band', `Give the observed one, as in --band ${example}.`);
}

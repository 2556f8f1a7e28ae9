// The options that models share: which light is observed, and from what redshift.
import { UsageError } from '../core/errors.js';
import { checked } from '../units/option-kinds.js';
import * as option from '../core/options/kinds.js';
import type { TableOf } from '../core/options/table.js';
import { splitItems, type List } from '../core/options/values.js';
import type { Radiation } from '../fields/field.js';
import { KEV, PLANCK, SPEED_OF_LIGHT } from '../units/constants.js';
import { DIMENSIONS, sameDimension } from '../units/dimension.js';
import { parseMeasure, type Measure } from '../units/parse.js';

export interface LightOptions {
  /** As observed, with a unit: "150 GHz", or a wavelength or photon energy. A spectral index takes two. */
  frequency?: List<string>;
  /** The low and high end as observed, with units: "0.5 keV, 2 keV", or frequencies or wavelengths. */
  band?: List<string>;
  /** In place of `band`: its ends in the source's frame. */
  restBand?: List<string>;
  /** The source's. Default: the snapshot's, or 0 if it is not cosmological. */
  redshift?: number;
}

export type Band = readonly [lowKeV: number, highKeV: number];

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
  const hertz = tidy(measure.hertz(cgs));
  const keV = tidy(measure.keV(cgs));
  if (!(keV > 0 && hertz < Infinity)) throw new UsageError(`${flag} must be above zero; got "${String(given)}".`);
  return { hertz, keV, isWavelength: measure.dimension === DIMENSIONS.length };
}

/** In Hz: one, or two for a spectral index. */
export function parseFrequencies(given: List<string>, flag: string): number[] {
  return splitItems(given, flag, 1, 2).map((item) => parseLight(item, flag).hertz);
}

export function parseBand(given: List<string>, flag: string): Band {
  const items = splitItems(given, flag, 2);
  const ends = items.map((item) => parseLight(item, flag));
  // Wavelengths rise as energies fall.
  const [low, high] = ends.every(({ isWavelength }) => isWavelength) ? ends.reverse() : ends;
  if (low.keV < high.keV) return [low.keV, high.keV];
  throw new UsageError(`${flag} takes LOW,HIGH with LOW below HIGH, as in 0.5keV,2keV; got "${items.join(',')}".`);
}

/** The band of a luminosity in both frames, the one that was asked for first, and any absorption. '' if it has no band. */
export function describeBand({ kind, bandKeV, bandFrame, redshift, nhPerCm2 }: Radiation): string {
  if (!bandKeV) return kind === 'energy' ? 'bolometric' : '';
  const [size, unit] = bandKeV[0] >= 1e3 ? [1e6, 'GeV'] : [1, 'keV'];
  const [observed, atSource] = [1, 1 + redshift].map((shift) => {
    return `${bandKeV.map((keV) => Number(((keV * shift) / size).toPrecision(4))).join(' to ')} ${unit}`;
  });
  const frames = [`${observed} as observed`, `${atSource} in the rest frame`];
  if (bandFrame === 'source') frames.reverse();
  const band = observed === atSource ? `${observed} as observed and in the rest frame` : `${frames[0]} (${frames[1]})`;
  return nhPerCm2
    ? `${band}, absorbed by N_H = ${Number(nhPerCm2.toPrecision(4)).toExponential().replace('+', '')} cm^-2`
    : band;
}

export const LIGHT = {
  frequency: checked('As observed: 150GHz, or a wavelength or photon energy such as 21cm', parseFrequencies),
  band: checked('LOW,HIGH as observed: 0.5keV,2keV, or frequencies or wavelengths', parseBand),
  restBand: checked("LOW,HIGH in the source's frame, in place of --band", parseBand),
  redshift: option.number("The source's. Default: the snapshot's, or 0 if it is not cosmological", {
    holds: (redshift) => redshift >= 0,
    expected: '0 or more',
  }),
} satisfies TableOf<LightOptions>;

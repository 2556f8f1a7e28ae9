// The options of the models of thermal gas and of its cosmic-ray protons.
import { UsageError } from '../../core/errors.js';
import { sameDimension } from '../../units/dimension.js';
import { checked, expression, inputFile } from '../../units/option-kinds.js';
import { parseMeasure, type Measure } from '../../units/parse.js';
import * as option from '../../core/options/kinds.js';
import type { TableOf } from '../../core/options/table.js';
import type { Gaunt } from './bremsstrahlung.js';

export interface ThermalOptions {
  /** Whether `sz_thermal` and `sz_kinetic` are ΔT/T (default) or ΔI/I. */
  szSignal?: 'temperature' | 'intensity';
  /** Gives `sz_thermal` its relativistic corrections. */
  relativistic?: boolean;
  /** The Gaunt factor of bremsstrahlung: "born" (default), or "constant", which is 1.2. */
  gaunt?: Gaunt;
  /** Leaves gas that forms stars out of `xray` and of the weights `emission`, `spectroscopic` and `band`. */
  excludeStarForming?: boolean;
  /** The path of an HDF5 table in the layout of yt's APEC or Cloudy file, which `xray` then uses. */
  xrayTable?: string;
  /** For a table, in solar units: a constant or an expression. Default: from the snapshot. */
  xrayAbundance?: number | string;
  /** The mass fraction of metals that the table calls solar. Default: 0.01295. */
  xraySolarMetallicity?: number;
  /** The path of an OGIP file of a telescope's effective area. `xray` is then a count rate. */
  arf?: string;
  /** The column of hydrogen in the Galaxy that absorbs the X-rays, with its unit: "2e20 cm^-2". */
  nh?: string;
  /** The energy of cosmic-ray protons over the thermal energy: a constant or an expression. Default: 0.01. */
  cosmicRayRatio?: number | string;
  /** α of the protons' power law in momentum, between 2 and 3. Default: 2.3. */
  protonSlope?: number;
}

function between(low: number, high: number): option.Range {
  return { holds: (value) => value > low && value < high, expected: `above ${low} and below ${high}` };
}

/** In cm⁻². A bare number is refused, since X-ray programs count in 10²² cm⁻², in 10²⁰ cm⁻² or in cm⁻². */
export function parseHydrogenColumn(given: Measure, flag: string): number {
  const { value, unit } = parseMeasure(given, flag);
  if (value === 0) return 0;
  if (value > 0 && unit?.isPhysical && sameDimension(unit.dimension, { length: -2 })) return value * unit.inCgs();
  throw new UsageError(`${flag} must be a column of 0 or more with its unit, such as 2e20cm^-2; got "${given}".`);
}

export const THERMAL = {
  szSignal: option.choice('temperature (ΔT/T, default) or intensity (ΔI/I)', ['temperature', 'intensity']),
  relativistic: option.toggle('Give sz_thermal its relativistic corrections'),
  gaunt: option.choice('The Gaunt factor of bremsstrahlung: born (default) or constant', ['born', 'constant']),
  xrayTable: inputFile("An HDF5 table of emissivities with lines, laid out as yt's APEC or Cloudy file"),
  xrayAbundance: expression("Z/Z☉ for a table: a constant or an expression. Default: the snapshot's"),
  xraySolarMetallicity: option.number(
    'The mass fraction of metals that the table calls solar. Default: 0.01295',
    between(0, 1),
  ),
  arf: inputFile("An OGIP file of a telescope's effective area, which makes xray a count rate"),
  nh: checked<string>("The Galaxy's column of hydrogen, which absorbs X-rays: 2e20cm^-2", parseHydrogenColumn),
  excludeStarForming: option.toggle('Leave star-forming gas out of xray and of the X-ray weights'),
  cosmicRayRatio: expression("Protons' energy over the thermal one: a constant or an expression. Default: 0.01"),
  protonSlope: option.number("The slope of the protons' momenta, between 2 and 3. Default: 2.3", between(2, 3)),
} satisfies TableOf<ThermalOptions>;

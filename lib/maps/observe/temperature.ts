// The two meanings of a brightness temperature. Planck's is not linear in the intensity, so it comes last.
import { UsageError } from '../../core/errors.js';
import { planckTemperature, rayleighJeansTemperature } from '../../emission/dust/planck.js';
import type { Radiation } from '../../fields/field.js';
import type { Assumption } from '../../particles/source.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { roundingLevel } from '../derived/cut.js';
import { derivedProvenance } from '../derived/derived.js';
import type { AnyMap } from '../map.js';
import { unitOrNone } from './map-description.js';
import type { ObserveOptions } from './options.js';

export const TEMPERATURE_TOPIC = 'brightness-temperature';

/** Says which of the two a map in `unit` is; nothing if it is neither. */
export function temperatureNotes(
  unit: string,
  radiation: Radiation | undefined,
  options: ObserveOptions,
): Assumption[] {
  const { brightnessTemperature: law, noise } = options;
  if (radiation?.kind !== 'spectral' || !sameDimension(unitOrNone(unit)?.dimension ?? {}, DIMENSIONS.temperature)) {
    if (law === undefined) return [];
    throw new UsageError(
      '--brightness-temperature applies to emission at one frequency, with --unit K. Give that, or leave it out.',
    );
  }
  if (law === 'planck' && noise !== undefined) {
    throw new UsageError(
      '--noise adds to the intensity, and can leave it without a Planck temperature. Give only one.',
    );
  }
  const message =
    law === 'planck'
      ? "The brightness temperature is Planck's, that of a black body of the same intensity."
      : 'The brightness temperature is that of Rayleigh–Jeans, c²I/2kν²; --brightness-temperature planck gives the other.';
  return [{ topic: TEMPERATURE_TOPIC, message }];
}

/** From a map of the Rayleigh–Jeans temperature. */
export function inPlanckTemperature(map: AnyMap): AnyMap {
  const hertz = map.provenance.radiation?.frequencyHz ?? NaN;
  const kelvin = parseUnit(map.unit).inCgs();
  const toIntensity = kelvin / rayleighJeansTemperature(1, hertz);
  // A beam leaves rounding errors of either sign where there is no light, and a logarithm would make much of them.
  const cut = roundingLevel(map);
  const values = map.values.map((value) => (value <= cut ? 0 : planckTemperature(value * toIntensity, hertz) / kelvin));
  return { ...map, values, provenance: derivedProvenance(map.provenance, 'the intensity') };
}

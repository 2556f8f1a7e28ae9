// What a dataset's own attributes say about its unit. Each family of codes has its names for the same things.
import { undefinedIfInvalid } from '../../core/errors.js';
import { combineDimensions, type Dimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import type { UnitSystem } from '../../units/system.js';
import type { Attributes } from './storage/attributes.js';

export interface DatasetUnit {
  /** The size of a stored 1 in cgs, before the powers of a and h. */
  readonly cgs?: number;
  readonly a?: number;
  readonly h?: number;
  readonly dimension?: Dimension;
  /** SWIFT's power of the ampere, which `dimension` leaves out. */
  readonly current?: number;
}

type Reader = (attributes: Attributes, units: UnitSystem | undefined) => DatasetUnit | undefined;

const swift: Reader = (attributes) => {
  const cgs = attributes.number('Conversion factor to CGS (not including cosmological corrections)');
  if (cgs === undefined) return undefined;
  const [mass, length, time, temperature, current] = [...'MLtTI'].map((base) =>
    attributes.number(`U_${base} exponent`),
  );
  return {
    cgs,
    a: attributes.number('Value stored as physical') ? 0 : attributes.number('a-scale exponent'),
    h: attributes.number('h-scale exponent'),
    dimension: mass === undefined ? undefined : combineDimensions({}, { mass, length, time, temperature }),
    current,
  };
};

/** Early SWIFT derived its exponents from the dimension alone, with an h that the code never had. */
const earlySwift: Reader = (attributes) => {
  const cgs = attributes.number('CGS conversion factor');
  return cgs === undefined ? undefined : { cgs };
};

const eagle: Reader = (attributes) => {
  const cgs = attributes.number('CGSConversionFactor');
  if (cgs === undefined) return undefined;
  return { cgs, a: attributes.number('aexp-scale-exponent'), h: attributes.number('h-scale-exponent') };
};

/** AREPO and GADGET-4. A factor of 0 marks a pure number. */
const arepo: Reader = (attributes) => {
  const cgs = attributes.number('to_cgs');
  if (cgs === undefined) return undefined;
  const [a, h, mass, length = 0, velocity = 0] = ['a', 'h', 'mass', 'length', 'velocity'].map((base) =>
    attributes.number(`${base}_scaling`),
  );
  const dimension = combineDimensions({}, { mass, length: length + velocity, time: -velocity });
  return { cgs: cgs || undefined, a, h, dimension: mass === undefined ? undefined : dimension };
};

/** Paicos writes a unit as text, such as "arepo_mass small_h2 / (arepo_length3 small_a3)". */
const paicos: Reader = (attributes, units) => {
  const text = attributes.text('unit');
  if (text === undefined || !units) return undefined;
  const { centimetres, grams, centimetresPerSecond } = units;
  const spelt = text
    .replaceAll('arepo_length', `(${centimetres} cm)`)
    .replaceAll('arepo_mass', `(${grams} g)`)
    .replaceAll('arepo_velocity', `(${centimetresPerSecond} cm/s)`)
    .replaceAll('arepo_time', `(${centimetres / centimetresPerSecond} s)`)
    .replace(/small_([ah])/g, '$1');
  return undefinedIfInvalid(() => {
    const unit = parseUnit(spelt);
    const size = (scaleFactor: number, hubble: number): number => unit.inCgs({ scaleFactor, hubble });
    const cgs = size(1, 1);
    return { cgs, a: Math.log2(size(2, 1) / cgs), h: Math.log2(size(1, 2) / cgs), dimension: unit.dimension };
  });
};

/** `units` are those of the header, where it has any. */
export function statedUnit(attributes: Attributes, units?: UnitSystem): DatasetUnit {
  for (const reader of [swift, earlySwift, eagle, arepo, paicos]) {
    const stated = reader(attributes, units);
    if (stated) return stated.cgs === undefined || (stated.cgs > 0 && stated.cgs < Infinity) ? stated : {};
  }
  return {};
}

const BASES = [
  'mass',
  'length',
  'time',
  'temperature',
  'angle',
  'beam',
  'pixel',
  'light',
  'magnitude',
  'count',
] as const;

/**
 * Exponents of the base quantities; one that is left out is zero. Electromagnetism is Gaussian. Light is
 * luminosity in a photometric band, which has no size in erg/s without the band's shape. A count is a detector's, and no photon.
 */
export type Dimension = { readonly [base in (typeof BASES)[number]]?: number };

export const DIMENSIONS = {
  none: {},
  mass: { mass: 1 },
  length: { length: 1 },
  time: { time: 1 },
  temperature: { temperature: 1 },
  angle: { angle: 1 },
  frequency: { time: -1 },
  velocity: { length: 1, time: -1 },
  acceleration: { length: 1, time: -2 },
  volume: { length: 3 },
  density: { mass: 1, length: -3 },
  numberDensity: { length: -3 },
  energy: { mass: 1, length: 2, time: -2 },
  specificEnergy: { length: 2, time: -2 },
  power: { mass: 1, length: 2, time: -3 },
  pressure: { mass: 1, length: -1, time: -2 },
  massRate: { mass: 1, time: -1 },
  magneticField: { mass: 0.5, length: -0.5, time: -1 },
} as const satisfies Record<string, Dimension>;

/** Exponents such as 5/3 do not cancel exactly in floating point. */
export function tidyExponent(exponent: number): number {
  const sixtieths = Math.round(exponent * 60);
  return Math.abs(exponent * 60 - sixtieths) < 1e-9 ? sixtieths / 60 + 0 : exponent;
}

/** The dimension of a × b^power. */
export function combineDimensions(a: Dimension, b: Dimension, power = 1): Dimension {
  const exponents = BASES.map((base) => [base, tidyExponent((a[base] ?? 0) + power * (b[base] ?? 0))] as const);
  return Object.fromEntries(exponents.filter(([, exponent]) => exponent !== 0));
}

export function sameDimension(a: Dimension, b: Dimension): boolean {
  return BASES.every((base) => Math.abs((a[base] ?? 0) - (b[base] ?? 0)) < 1e-6);
}

/** For messages: "mass/length^2", or "a pure number". */
export function describeDimension(dimension: Dimension): string {
  const terms = BASES.filter((base) => dimension[base]).map((base) => [base, dimension[base] ?? 0] as const);
  return terms.length === 0 ? 'a pure number' : asFraction(terms);
}

/** Names with their powers, written as "a*b^2/c". */
export function asFraction(terms: readonly (readonly [string, number])[]): string {
  const raised = (name: string, power: number): string => (power === 1 ? name : `${name}^${exponentText(power)}`);
  const above = terms.filter(([, power]) => power > 0).map(([name, power]) => raised(name, power));
  if (above.length === 0) return terms.map(([name, power]) => raised(name, power)).join('*');
  const below = terms.filter(([, power]) => power < 0).map(([name, power]) => raised(name, -power));
  return [above.join('*'), ...below].join('/');
}

/** "2", "-1", "(5/3)" or "(0.123)". */
export function exponentText(power: number): string {
  if (Number.isInteger(power)) return String(power);
  const denominator = [2, 3, 4, 5, 6, 10, 12].find((n) => Number.isInteger(tidyExponent(power * n)));
  return denominator ? `(${Math.round(power * denominator)}/${denominator})` : `(${power})`;
}

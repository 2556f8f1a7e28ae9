// A damaged header can be sound in form, and still hold numbers that would spoil every result.
import { basename } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { Simulation } from '../../particles/source.js';

/** In cgs, either way from 1. That is beyond any universe or nucleus, and leaves a density within float64. */
const MOST_DECADES = 70;

const BASES = [
  ['centimetres', 'length', 'cm'],
  ['grams', 'mass', 'g'],
  ['centimetresPerSecond', 'velocity', 'cm/s'],
] as const;

export function checkPlausible({ units, cosmology }: Simulation, path: string): void {
  const fail = (found: string, flags: string): never => {
    throw new InputError(`${basename(path)} comes to ${found}, which cannot be. Check its header, or give ${flags}.`);
  };
  for (const [name, value] of Object.entries(cosmology ?? {})) {
    if (typeof value !== 'number' || Number.isFinite(value)) continue;
    fail(`a cosmology with ${name} = ${value}`, '--parameter-file, or flags such as --omega-matter');
  }
  for (const [base, name, unit] of BASES) {
    if (!units || Math.abs(Math.log10(units[base])) <= MOST_DECADES) continue;
    const flags = `--${name}-unit${cosmology ? ', --scale-factor' : ''} or --hubble`;
    fail(`a unit of ${name} of ${units[base]} ${unit}`, flags);
  }
}

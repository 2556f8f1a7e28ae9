// Dust that is stored with the gas particles: carried as a fraction of their mass (one fluid), or sampled at them (two).
import { InputError } from '../../core/errors.js';
import { asNumbers } from '../../particles/read.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { constant, renamed, markRepetition } from '../derived.js';
import type { DerivedColumn } from '../format.js';
import { typeName } from './census.js';
import { filledColumn, type Arrays, type Fill } from './columns.js';
import { numbered, type Dump } from './dump.js';

export interface DustSpecies {
  /** The `dustfrac` arrays that are fractions of a particle's mass. */
  readonly carried: readonly string[];
  /** Those that are the density of dust particles over that of the gas. */
  readonly sampled: readonly string[];
}

export function dustSpecies({ header, identifier, particles, name }: Dump): DustSpecies {
  const all: string[] = [];
  while (particles.arrays.has(numbered('dustfrac', all.length))) all.push(numbered('dustfrac', all.length));
  const small = header.number('ndustsmall') ?? 0;
  const large = header.number('ndustlarge') ?? 0;
  const counted = (header.get('npartoftype') ?? []).some((count, i) => count > 0 && typeName(header, i + 1) === 'dust');
  const declared = identifier.includes('+1dust');
  if (!declared && (large > 0 || counted)) return { carried: [], sampled: all };
  const species = small || all.length - large;
  if (declared && !(species > 0 && species <= all.length)) {
    throw new InputError(
      `${name} has one-fluid dust of ${small || 'some'} grain sizes, but ${all.length} dustfrac arrays, ` +
        'so gas and dust cannot be told apart. Use a full dump of the same run.',
    );
  }
  // A hybrid run does not fill the arrays of its large grains.
  return { carried: all.slice(0, species), sampled: [] };
}

function summed(name: string, arrays: readonly string[], description: string): DerivedColumn {
  const fill: Fill = (sums, ...species) => {
    for (const values of species) for (let i = 0; i < sums.length; i++) sums[i] += values[i];
  };
  const sum = filledColumn(name, DIMENSIONS.none, arrays, fill, description);
  return arrays.length === 1 ? markRepetition(sum, 'whole') : sum;
}

/** x / (1 + sign × x) */
function ratio(name: string, from: string, sign: number, description: string): DerivedColumn {
  const fill: Fill = (values, x) => {
    for (let i = 0; i < values.length; i++) values[i] = x[i] / (1 + sign * x[i]);
  };
  return filledColumn(name, DIMENSIONS.none, [from], fill, description);
}

const FRACTION = 'dust density over that of gas and dust, all grain sizes';
const RATIO = 'dust density over gas density, all grain sizes';

export function dustRatios({ carried, sampled }: DustSpecies): DerivedColumn[] {
  if (carried.length > 0) {
    return [summed('dust_fraction', carried, FRACTION), ratio('dust_to_gas', 'dust_fraction', -1, RATIO)];
  }
  if (sampled.length === 0) return [];
  return [summed('dust_to_gas', sampled, RATIO), ratio('dust_fraction', 'dust_to_gas', 1, FRACTION)];
}

/** Means over the grain sizes that a particle carries, so weighted that their product is the mean of size × density. */
export function carriedGrains({ header, particles }: Dump, { carried }: DustSpecies): DerivedColumn[] {
  const [sizes, densities] = ['grainsize', 'graindens'].map((tag) => carried.map((_, i) => header.get(tag)?.[i] ?? 0));
  const grows = particles.arrays.has('grainsize') || particles.arrays.has('grainmass');
  if (carried.length === 0 || grows || ![...sizes, ...densities].every((value) => value > 0)) return [];
  const mean = (values: readonly number[], weights: readonly number[]): Fill => {
    return (means, ...fractions) => {
      for (let i = 0; i < means.length; i++) {
        let sum = 0;
        let total = 0;
        for (let species = 0; species < values.length; species++) {
          // The floor makes the sizes count alike where there is no dust.
          const weight = weights[species] * Math.max(fractions[species][i], 1e-100);
          sum += weight * values[species];
          total += weight;
        }
        means[i] = sum / total;
      }
    };
  };
  const ones = sizes.map(() => 1);
  const each = carried.flatMap((_, i) => [
    constant(`grain_size_${i + 1}`, sizes[i], { dimension: DIMENSIONS.length }),
    constant(`grain_density_${i + 1}`, densities[i], { dimension: DIMENSIONS.density }),
  ]);
  return [
    filledColumn('grain_size', DIMENSIONS.length, carried, mean(sizes, ones), 'grain size, mean by mass of dust'),
    filledColumn('grain_density', DIMENSIONS.density, carried, mean(densities, sizes), 'density within the grains'),
    ...(carried.length > 1 ? each : []),
  ];
}

/**
 * A dump holds the barycentric velocity v, and the drift Δvⱼ of each grain size from the gas. So the gas moves at
 * v − Σ εⱼ Δvⱼ, and the dust as a whole at that plus Σ εⱼ Δvⱼ / Σ εⱼ.
 */
function phaseVelocity(phase: 'gas' | 'dust', carried: readonly string[], drifts: readonly string[]): DerivedColumn {
  const compute: DerivedColumn['compute'] = (inputs, count) => {
    const [barycentric, total, ...rest] = inputs.map(asNumbers);
    const velocity = new Float64Array(barycentric);
    carried.forEach((_, species) => {
      for (let axis = 0; axis < 3; axis++) {
        const fraction = rest[species];
        const drift = rest[carried.length + 3 * species + axis];
        for (let i = 0; i < count; i++) {
          const weight = phase === 'dust' && total[i] > 0 ? 1 / total[i] - 1 : -1;
          velocity[3 * i + axis] += weight * fraction[i] * drift[i];
        }
      }
    });
    return velocity;
  };
  const needs = ['mixture_velocity', 'dust_fraction', ...carried, ...drifts];
  return { name: 'velocity', components: 3, unit: { dimension: DIMENSIONS.velocity }, needs, compute };
}

/** Turns the columns of a mixture into those of one phase, and keeps the former as `mixture_…`. */
export function phaseColumns(
  phase: 'gas' | 'dust',
  mixture: readonly DerivedColumn[],
  { carried }: DustSpecies,
  arrays: Arrays,
): DerivedColumn[] {
  const share: Fill = (values, whole, dust) => {
    for (let i = 0; i < values.length; i++) values[i] = whole[i] * (phase === 'dust' ? dust[i] : 1 - dust[i]);
  };
  const drifts = carried.flatMap((_, i) => ['x', 'y', 'z'].map((axis) => numbered(`deltav${axis}`, i)));
  const own = (name: 'mass' | 'density' | 'velocity'): DerivedColumn[] => {
    const whole = mixture.find((column) => column.name === name);
    if (!whole) return [];
    const description = `${name} of gas and dust together`;
    const kept: DerivedColumn = { ...renamed(`mixture_${name}`, whole), description };
    if (name === 'velocity') {
      return drifts.every((drift) => arrays.find(drift)) ? [kept, phaseVelocity(phase, carried, drifts)] : [kept];
    }
    const needs = [kept.name, 'dust_fraction'];
    const part = filledColumn(name, DIMENSIONS[name], needs, share, `${name} of the ${phase} alone`);
    return [kept, { ...part, assumptions: whole.assumptions }];
  };
  return [...own('mass'), ...own('density'), ...own('velocity')];
}

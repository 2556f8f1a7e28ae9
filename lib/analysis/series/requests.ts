// The columns of a series, from its options.
import { UsageError } from '../../core/errors.js';
import { SET_STATISTICS, statisticsOf } from '../../fields/statistic.js';
import { unitsFor } from '../binning/columns.js';
import { quantityNames } from '../profiles/requests.js';
import type { ParsedSeries } from './options.js';
import type { TotalRequest } from './totals.js';

const DEFAULT_TOTALS: readonly TotalRequest[] = [
  { quantity: 'star_formation_rate', gasOnly: true },
  { quantity: 'kinetic_energy' },
  { quantity: 'thermal_energy', gasOnly: true },
  // Σ m φ counts each pair twice.
  { quantity: 'potential_energy', share: 1 / 2 },
].map((total) => ({ ...total, name: total.quantity, statistic: 'sum' }));

function askedFor(texts: string[], options: ParsedSeries): TotalRequest[] {
  const units = unitsFor(texts.length, options);
  return texts.flatMap((text, i) =>
    statisticsOf(text, SET_STATISTICS, options.statistic).map(({ quantity, statistic }): TotalRequest => {
      const own = { quantity, unit: units[i], asked: true };
      const usual = DEFAULT_TOTALS.find((each) => each.quantity === quantity);
      const isTotal = (usual !== undefined || quantity === 'mass') && (statistic ?? 'sum') === 'sum';
      if (isTotal) return { ...usual, ...own, name: quantity, statistic: 'sum' };
      return { ...own, name: statistic ? `${quantity}_${statistic}` : quantity, statistic, gasOnly: usual?.gasOnly };
    }),
  );
}

function trackRequests(particles: readonly string[], options: ParsedSeries): TotalRequest[] {
  const asked = askedFor(options.quantity === undefined ? ['x', 'y', 'z'] : quantityNames(options), options);
  if (options.weight !== undefined || asked.some(({ name, quantity }) => name !== quantity)) {
    throw new UsageError(
      '--track gives the values of single particles, which have no statistic and no --weight. Leave that out.',
    );
  }
  return asked.flatMap(({ quantity, unit }) =>
    particles.map((particle) => ({
      name: `${quantity}_id${particle.replace('@', '_')}`,
      quantity,
      unit,
      particle,
      asked: true,
    })),
  );
}

export function totalRequests(options: ParsedSeries): TotalRequest[] {
  const idle = (['unit', 'statistic'] as const).find((name) => options[name] !== undefined);
  if (idle && options.quantity === undefined && !options.track) {
    throw new UsageError(`--${idle} is for the fields of -q. Add -q, or leave --${idle} out.`);
  }
  const asked = options.track
    ? trackRequests(options.track, options)
    : askedFor(options.quantity === undefined ? [] : quantityNames(options), options);
  const rest = options.track ? [] : DEFAULT_TOTALS.filter(({ name }) => !asked.some((each) => each.name === name));
  return [...rest, ...asked.filter(({ name }, i) => asked.findIndex((each) => each.name === name) === i)];
}

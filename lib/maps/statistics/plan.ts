// From --statistic and -q NAME:STATISTIC to the quantities of a deposit.
import { UsageError } from '../../core/errors.js';
import { isExtreme, statisticsOf } from '../../fields/statistic.js';
import type { SceneBase } from '../../scene/scene.js';
import { colourBands } from '../derived/colour-index.js';
import type { ColumnNames, Derivation } from '../derived/derived.js';
import { MAP_STATISTICS, type AnyMap, type MapStatistic } from '../map.js';
import type { MapOptions } from '../options.js';
import { quantityNames, type Quantity } from '../quantities.js';
import { bindQuantities } from '../vectors.js';

interface Request {
  readonly quantity: string;
  readonly statistic?: MapStatistic;
  readonly unit?: string;
}

/** One for each quantity and statistic. */
export function mapRequests(options: MapOptions): Request[] {
  const names = quantityNames(options);
  const units = [options.unit ?? []].flat();
  return names.flatMap((name, i) => {
    const asked = statisticsOf(name, MAP_STATISTICS, [options.statistic ?? []].flat());
    return asked.map((each) => ({ ...each, unit: units.length === names.length ? units[i] : units[0] }));
  });
}

/** A map's `quantity`. It has the statistic, so that the maps of one field have different names in every format. */
export function nameOf({ quantity, statistic }: Request): string {
  return statistic ? `${quantity.trim()}:${statistic}` : quantity;
}

function checkRequest(request: Request, kind: AnyMap['kind'] | 'ppv', source: ColumnNames, options: MapOptions): void {
  const { quantity, statistic } = request;
  const extreme = isExtreme(statistic);
  const refused = [
    [kind === 'ppv', 'a velocity cube holds sums. Give --moments, or use "sphmap map"'],
    [kind === 'sky' && extreme, 'a sky has only mean and dispersion. Use "sphmap map"'],
    [options.stokes, 'Stokes parameters are integrated. Leave out --stokes'],
    [colourBands(quantity, source, options), 'a colour is a ratio of summed light. Name a luminosity'],
    [!extreme && options.weight === 'none', '--weight none integrates. Give a weight, such as mass or volume'],
  ] as const;
  const [, reason] = refused.find(([applies]) => applies) ?? [];
  if (reason) throw new UsageError(`Cannot map the ${statistic} of ${quantity.trim()}: ${reason}.`);
}

/** Undefined without a statistic. Each dispersion is deposited after its mean, which parts and beams need too. */
export function planStatistics(
  kind: AnyMap['kind'] | 'ppv',
  source: ColumnNames,
  options: MapOptions,
): Derivation | undefined {
  const requests = mapRequests(options);
  if (!requests.some(({ statistic }) => statistic)) return undefined;
  for (const request of requests) if (request.statistic) checkRequest(request, kind, source, options);
  const count = quantityNames(options).length;
  const units = [options.unit ?? []].flat().length;
  if (units > 1 && units !== count) {
    throw new UsageError(`There are ${count} quantities and ${units} units. Give one --unit, or one each.`);
  }
  const needed = requests.flatMap((request): Request[] =>
    request.statistic === 'dispersion' ? [{ ...request, statistic: 'mean' }, request] : [request],
  );
  return {
    needs: { quantity: needed.map(nameOf), statistic: undefined, unit: needed.flatMap(({ unit }) => unit ?? []) },
    derive: (maps) => maps.filter((_, i) => maps[i + 1]?.statistic !== 'dispersion'),
  };
}

/** As `bindQuantities`, for the maps that take statistics. */
export function bindStatistics(scene: SceneBase, options: MapOptions, axes: number): Quantity[] {
  const requests = mapRequests(options);
  if (!requests.some(({ statistic }) => statistic)) return bindQuantities(scene, options, axes);
  return bindQuantities(scene, { quantity: requests.map(({ quantity }) => quantity) }, axes).map((bound) => {
    const { quantity, statistic } = requests[bound.asked];
    if (!statistic) return bound;
    if (bound.component) {
      throw new UsageError(
        `"${quantity}" is a vector, which has no ${statistic}. Name a component, such as ${bound.field.name}.`,
      );
    }
    // A statistic of an emissivity is no brightness.
    const { radiation, modelRedshift = radiation?.redshift } = bound.field;
    return { ...bound, statistic, field: { ...bound.field, pathUnit: undefined, radiation: undefined, modelRedshift } };
  });
}

// Checks, before a map is deposited, that it can be observed as the options ask.
import type { Source } from '../../particles/source.js';
import { hasAngle, shownLength } from '../../scene/measures.js';
import type { Provenance } from '../../scene/provenance.js';
import type { AnyMap, Axis } from '../map.js';
import type { GridOptions, MapOptions } from '../options.js';
import type { QuantityPlan } from '../quantities.js';
import { planObservations } from './observe.js';

export function isFramedInAngles(options: GridOptions): boolean {
  const lists = [options.width, options.depth, options.pixelSize, options.xlim, options.ylim, options.zlim];
  return lists.some((list) => hasAngle(list, 'A side of the frame'));
}

/** The axes of a grid whose frame is not known yet. */
export function pendingAxes(source: Source, { codeUnits }: MapOptions, count: number): Axis[] {
  const unit = shownLength(source, codeUnits).unit.toString();
  return Array.from({ length: count }, () => ({ name: '', pixels: NaN, min: NaN, max: NaN, unit }));
}

/** Refuses what could not be done to the maps of these quantity plans, once they were drawn on this grid or sky. */
export function checkObserving(
  { simulation: { cosmology } }: Source,
  quantityPlans: readonly QuantityPlan[],
  options: MapOptions,
  geometry: { kind: AnyMap['kind']; axes?: readonly Axis[]; nside?: number },
  view?: Provenance['view'],
): void {
  const maps = quantityPlans.map(({ field, statistic, shown, weight, component }) => ({
    ...geometry,
    quantity: field.name,
    // A beam is applied to the moments of a dispersion.
    statistic: statistic === 'dispersion' && options.noise === undefined ? ('mean' as const) : statistic,
    unit: shown.unit,
    weight: weight?.name,
    component,
    provenance: { cosmology, radiation: field.radiation, view },
  }));
  planObservations(maps, options, isFramedInAngles(options));
}

import type { Source } from '../particles/source.js';
import type { AnyMap } from './map.js';
import type { MapOptions } from './options.js';
import { makeMaps, type MapKind } from './steps.js';

/** @deprecated Use `PartSum.finish`. */
export function finished(
  kind: MapKind,
  deposit: (source: Source, options: MapOptions) => Promise<AnyMap[]>,
): (source: Source, options: MapOptions) => Promise<AnyMap[]> {
  return (source: Source, options: MapOptions) =>
    makeMaps(kind, source, options, (plan) => deposit(source, plan.deposit));
}

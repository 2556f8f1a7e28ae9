import type { BoundField } from '../fields/field.js';
import type { Provenance, ViewRecord } from '../scene/provenance.js';
import type { MapOptions } from '../maps/options.js';
import { makeProvenance } from '../maps/provenance.js';
import type { Scene } from '../scene/scene.js';
import type { Assumption } from '../particles/source.js';

/** The record of a result that takes particles as points. `extent` is in stored units. */
export function tableProvenance(
  scene: Scene,
  fields: readonly BoundField[],
  options: MapOptions,
  extent: Pick<ViewRecord, 'depth' | 'radius'>,
  notes: readonly Assumption[],
): Provenance {
  const provenance = { ...makeProvenance(scene, { amount: fields }, options, extent, notes) };
  for (const key of ['kernel', 'exact'] as const) Reflect.deleteProperty(provenance, key);
  return provenance;
}

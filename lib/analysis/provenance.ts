import { describeBand } from '../emission/light-options.js';
import type { BoundField } from '../fields/field.js';
import type { Provenance, ViewRecord } from '../scene/provenance.js';
import type { MapOptions } from '../maps/options.js';
import { makeProvenance } from '../maps/provenance.js';
import type { Scene } from '../scene/scene.js';
import type { Assumption } from '../particles/source.js';

/** A CSV file has no room for the frame of a luminosity's band, so it is said. */
function bandNotes(fields: readonly BoundField[]): Assumption[] {
  return fields.flatMap(({ name, radiation }) => {
    if (!radiation?.bandKeV || !radiation.redshift) return [];
    const message = `The band of ${name.trim()} is ${describeBand(radiation)}; --band and --rest-band choose the frame.`;
    return { topic: `band of ${name.trim()}`, message };
  });
}

/** The record of a result that takes particles as points. `extent` is in stored units. */
export function tableProvenance(
  scene: Scene,
  fields: readonly BoundField[],
  options: Omit<MapOptions, 'statistic'>,
  extent: Pick<ViewRecord, 'depth' | 'radius'>,
  notes: readonly Assumption[],
): Provenance {
  const provenance = {
    ...makeProvenance(scene, { amount: fields }, options, extent, [...notes, ...bandNotes(fields)]),
  };
  for (const key of ['kernel', 'exact'] as const) Reflect.deleteProperty(provenance, key);
  return provenance;
}

import { withPaths, pathsOf } from '../particles/paths.js';
import { scaled } from '../geometry/vector.js';
import { impliedBy, implying } from '../core/implied.js';
import { distinct, type Assumption } from '../particles/source.js';
import { DIMENSIONS } from '../units/dimension.js';
import { customaryUnit } from '../units/system.js';
import { VERSION } from '../core/version.js';
import type { Provenance, ViewRecord } from '../scene/provenance.js';
import { shownLength, unitOfColumn } from '../scene/measures.js';
import type { MapOptions } from './options.js';
import { usedFields, type QuantityPlan } from './quantities.js';
import { isInclined } from '../scene/orientation.js';
import { frameRecord } from '../scene/rest-frame.js';
import type { Scene } from '../scene/scene.js';

/** `extent` is in stored units. `notes` are the assumptions that the kind of map adds to those of the scene. */
export function makeProvenance(
  scene: Scene,
  quantityPlan: Pick<QuantityPlan, 'amount'> & Partial<QuantityPlan>,
  options: MapOptions,
  extent: Pick<ViewRecord, 'depth' | 'radius' | 'wraps' | 'core' | 'closeUp'>,
  notes: readonly Assumption[],
): Provenance {
  const { source } = scene;
  const { seconds, cosmology, kernel } = source.simulation;
  const { unit, perStored } = shownLength(source, options.codeUnits);
  const timeUnit = customaryUnit(DIMENSIONS.time, unitOfColumn(source, 'position'));
  const [right, up, normal] = scene.basis;
  const all = [...scene.assumptions(usedFields([quantityPlan])), ...notes];
  const provenance: Provenance = {
    software: `sphmap ${VERSION}`,
    origin: source.origin,
    particles: source.count,
    time: seconds === undefined ? undefined : { value: seconds / timeUnit.inCgs(), unit: timeUnit.toString() },
    cosmology,
    view: {
      center: scaled(scene.context.center, perStored),
      right,
      up,
      normal,
      pole: isInclined(options) || scene.corotation ? scene.context.polarAxes[2] : undefined,
      cameraDistance: scene.context.cameraDistance && scene.context.cameraDistance * perStored,
      depth: extent.depth && extent.depth * perStored,
      core: extent.core && extent.core * perStored,
      closeUp: extent.closeUp && { ...extent.closeUp, side: extent.closeUp.side * perStored },
      radius: extent.radius?.map((radius = 0) => radius * perStored) as ViewRecord['radius'],
      centerIsDefault: scene.context.centerGiven ? undefined : true,
      periodic: scene.context.periods.some(Boolean),
      wraps: extent.wraps?.includes(true) ? extent.wraps : undefined,
      unit: unit.toString(),
    },
    frame: frameRecord(scene, options.codeUnits),
    halo: options.haloFrame?.halo,
    kernel,
    exact: Boolean(options.exact),
    select: options.select,
    radiation: quantityPlan.field?.radiation,
    modelRedshift: usedFields([quantityPlan]).find((field) => field.modelRedshift !== undefined)?.modelRedshift,
    assumptions: distinct(all),
  };
  return normaliseProvenance(provenance);
}

/** Drops the keys that are undefined, as writing and reading a file would. The implied options and the paths are kept. */
export function normaliseProvenance(provenance: Provenance): Provenance {
  const copy = JSON.parse(JSON.stringify(provenance)) as Provenance;
  copy.assumptions?.forEach((assumption, i) => implying(assumption, impliedBy(provenance.assumptions?.[i])));
  if (copy.radiation) implying(copy.radiation, impliedBy(provenance.radiation));
  if (copy.origin) withPaths(copy.origin, pathsOf(provenance.origin));
  return copy;
}

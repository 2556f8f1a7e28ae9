// The mesh of a region that is given as text.
import { bindRegion } from '../../fields/bind.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import { tessellate, type TessellateOptions } from '../../geometry/meshes/tessellate.js';
import { shownLength } from '../../scene/measures.js';
import type { MapOptions } from '../../maps/options.js';
import { draftScene } from '../../scene/scene.js';
import { Particles } from '../../particles/memory/particles.js';
import type { Source } from '../../particles/source.js';
import { isLengthUnit } from '../../units/parse.js';
import { VERSION } from '../../core/version.js';
import { resolveHalo } from '../halo-frame.js';

export interface RegionRequest extends TessellateOptions {
  readonly region: string;
}

/** In the snapshot's own axes and origin, as an isosurface is. The text's coordinates count from `center`. */
export async function regionInSnapshot(
  source: Source,
  { region: text, ...meshOptions }: RegionRequest,
  given: MapOptions,
): Promise<Mesh> {
  const options = await resolveHalo(source, given, { select: text });
  const draft = draftScene(source, options);
  bindRegion(draft.source, text, draft.context);
  const { context } =
    (options.center ?? options.corotate) === undefined ? draft : await draft.settle([], Infinity, { supports: false });
  const { region, assumptions: own } = bindRegion(draft.source, text, context);
  const { unit, perStored } = shownLength(source, options.codeUnits);
  const { cosmology, assumptions } = source.simulation;
  const notes = [...assumptions.filter(({ topic }) => topic === 'units' || topic === 'cosmology'), ...own];
  const provenance = {
    software: `sphmap ${VERSION}`,
    origin: source.origin,
    cosmology,
    region: text,
    assumptions: notes,
  };
  const scaleFactor = unit.isPhysical ? cosmology?.scaleFactor : undefined;
  return tessellate(region, meshOptions)
    .scale(perStored)
    .with({ unit: unit.toString(), anchored: true, scaleFactor, provenance });
}

/** In `lengthUnit`, or else in the first that the text names. Like the text, the mesh moves with a later --center. */
export function regionAlone({ region: text, ...meshOptions }: RegionRequest, lengthUnit?: string): Mesh {
  const unit = lengthUnit ?? text.match(/(?<=\d\.?\s*)[a-z]+/gi)?.find(isLengthUnit);
  const units = unit === undefined ? undefined : { position: unit, mass: 'g', velocity: 'cm/s' };
  const { source, context } = draftScene(Particles.from({ position: [0, 0, 0], mass: 1 }, { units }), {});
  const { region, assumptions } = bindRegion(source, text, context);
  const notes = assumptions.filter(({ topic }) => topic !== 'region-origin');
  return tessellate(region, meshOptions).with({
    unit,
    provenance: { software: `sphmap ${VERSION}`, region: text, assumptions: notes },
  });
}

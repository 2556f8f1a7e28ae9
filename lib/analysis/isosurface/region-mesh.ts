// The mesh of a region that is given as text.
import { SphmapError } from '../../core/errors.js';
import { bindRegion } from '../../fields/bind.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import { tessellate, type TessellateOptions } from '../../geometry/meshes/tessellate.js';
import { shownLength } from '../../scene/measures.js';
import type { MapOptions } from '../../maps/options.js';
import { draftScene } from '../../scene/scene.js';
import { Particles } from '../../particles/memory/particles.js';
import type { Source } from '../../particles/source.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { VERSION } from '../../core/version.js';

export interface RegionRequest extends TessellateOptions {
  readonly region: string;
}

/** In the snapshot's own axes and origin, as an isosurface is. The text's coordinates count from `center`. */
export async function regionInSnapshot(
  source: Source,
  { region: text, ...fineness }: RegionRequest,
  options: MapOptions,
): Promise<Mesh> {
  const draft = draftScene(source, options);
  bindRegion(draft.source, text, draft.context);
  const { context } = options.center === undefined ? draft : await draft.settle([], Infinity, { supports: false });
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
  return tessellate(region, fineness)
    .scale(perStored)
    .with({ unit: unit.toString(), anchored: true, scaleFactor, provenance });
}

function isLength(word: string): boolean {
  try {
    return sameDimension(parseUnit(word).dimension, DIMENSIONS.length);
  } catch (error) {
    if (error instanceof SphmapError) return false;
    throw error;
  }
}

/** In `lengthUnit`, or else in the first that the text names. Like the text, the mesh moves with a later --center. */
export function regionAlone({ region: text, ...fineness }: RegionRequest, lengthUnit?: string): Mesh {
  const unit = lengthUnit ?? text.match(/(?<=\d\.?\s*)[a-z]+/gi)?.find(isLength);
  const units = unit === undefined ? undefined : { position: unit, mass: 'g', velocity: 'cm/s' };
  const { source, context } = draftScene(Particles.from({ position: [0, 0, 0], mass: 1 }, { units }), {});
  const { region, assumptions } = bindRegion(source, text, context);
  const notes = assumptions.filter(({ topic }) => topic !== 'region-origin');
  return tessellate(region, fineness).with({
    unit,
    provenance: { software: `sphmap ${VERSION}`, region: text, assumptions: notes },
  });
}

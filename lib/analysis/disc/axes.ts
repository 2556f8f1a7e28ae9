// The points of a disc's maps and the rings of its profiles.
import { shownLength } from '../../scene/measures.js';
import { Bins } from '../binning/bins.js';
import { pointGrid, type PointGrid } from '../interpolation/grids.js';
import type { DiscChoices } from './choices.js';
import type { DiscArray, DiscArrays } from './disc.js';
import type { DiscFrame } from './frame.js';

export interface DiscGrids {
  readonly polar: PointGrid;
  readonly edgeOn?: PointGrid;
  readonly rings: Bins;
  readonly axes: DiscArrays;
}

/** Midway between the points. The first and the last cell end at their points, so sums over cells are trapezoidal. */
function edgesAround(points: Float64Array): Float64Array {
  const last = points.length - 1;
  return new Float64Array(last + 2).map((_, i) => (points[Math.max(0, i - 1)] + points[Math.min(last, i)]) / 2);
}

export function makeGrids({ scene, radius, zlim }: DiscFrame, choices: DiscChoices): DiscGrids {
  const { counts, spacing, codeUnits, sector } = choices;
  const polar = pointGrid('polar', { radius, phi: sector, spacing, bins: [counts.radii, counts.azimuths] });
  const edgeOn =
    zlim &&
    pointGrid('edge-on', { radius, z: zlim, spacing, bins: [counts.radii, counts.heights], azimuths: counts.averaged });
  const rings = Bins.spaced(...radius, counts.rings, spacing, '--radius');

  const { unit, perStored } = shownLength(scene.source, codeUnits);
  const lengths = (
    name: string,
    description: string,
    values: Float64Array,
    edges = edgesAround(values),
  ): DiscArrays => {
    const shown = (stored: Float64Array, words: string): DiscArray => {
      return { values: stored.map((value) => value * perStored), unit: unit.toString(), description: words };
    };
    return { [name]: shown(values, description), [`${name}_edges`]: shown(edges, 'Edges of the cells') };
  };
  const [azimuths, radii] = polar.axes.map(({ values }) => values);
  const around = sector
    ? edgesAround(azimuths)
    : new Float64Array(counts.azimuths + 1).map((_, i) => (2 * Math.PI * (i - 0.5)) / counts.azimuths);
  const axes = {
    ...lengths('radius', 'Distance of the points of the maps from the axis', radii),
    azimuth: { values: azimuths, unit: 'rad', description: 'Azimuth of the points of the maps, from x towards y' },
    azimuth_edges: { values: around, unit: 'rad', description: 'Edges of the cells' },
    ...(edgeOn && lengths('z', 'Height of the points of the edge-on averages', edgeOn.axes[1].values)),
    ...lengths('ring_radius', 'Middle of the rings of the profiles', rings.centers(), rings.edges),
  };
  return { polar, edgeOn: edgeOn && { ...edgeOn, sector }, rings, axes };
}

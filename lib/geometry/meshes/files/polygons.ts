// The faces of a file, which may have any number of corners.
import { InputError } from '../../../core/errors.js';
import { cutPolygons, type Polygons } from '../outlines.js';
import { MOST_FACES, pickedData, type MeshDataSet, type MeshInput } from '../parts.js';

/** Each piece of a polygon gets its data. */
export function facesFrom(
  positions: Float64Array,
  { vertices, ends }: Polygons,
  faceData: MeshDataSet = {},
): Pick<MeshInput, 'positions' | 'faces' | 'corners' | 'faceData'> {
  if (vertices.length > 4 * MOST_FACES) throw new InputError(`it has more than the limit of ${MOST_FACES} faces`);
  const corners = ends.some((end, i) => end - (ends[i - 1] ?? 0) === 4) ? 4 : 3;
  ends.forEach((end, polygon) => {
    const count = end - (ends[polygon - 1] ?? 0);
    if (Number.isInteger(end) && count >= 3 && end <= vertices.length) return;
    throw new InputError(`its face ${polygon} has ${count} corners`);
  });
  const { faces, owners } = cutPolygons(positions, { vertices, ends }, corners);
  return { positions, faces, corners, faceData: pickedData(faceData, owners) };
}

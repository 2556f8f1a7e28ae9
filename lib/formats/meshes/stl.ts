// Binary STL: triangles in float32, and no data. Its header says what the positions mean.
import { UsageError } from '../../core/errors.js';
import { frameText } from '../../geometry/meshes/files/record.js';
import { STL_HEADER_BYTES, STL_TRIANGLE_BYTES } from '../../geometry/meshes/files/stl.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import { formatNumbers } from '../../scene/measures.js';
import { appendRecords, type Sink } from '../sink.js';

/** Of rounding, as a share of the side of a square with the mean area of a face. */
const NOTICEABLE = 1e-3;
const RUINOUS = 0.1;

/** Throws if STL would ruin the mesh, and gives a warning if it would noticeably move it. */
export function checkStl(mesh: Mesh, name: string): string | undefined {
  const remedy = 'Write .ply, .vtp or .obj, which keep float64.';
  if (Buffer.byteLength(frameText(mesh)) > STL_HEADER_BYTES) {
    throw new UsageError(`${name}: the unit "${mesh.unit}" does not fit into the header of an STL file. ${remedy}`);
  }
  const shift = mesh.positions.reduce((most, x) => Math.max(most, Math.abs(Math.fround(x) - x)), 0);
  const share = shift && shift / Math.sqrt(mesh.area / mesh.faceCount);
  if (share <= NOTICEABLE) return undefined;
  const message =
    `${name}: STL holds float32, which so far from the origin moves vertices by up to ${formatNumbers(100 * share, 2)}% ` +
    `of the size of a face. ${remedy}`;
  if (share <= RUINOUS) return message;
  throw new UsageError(message);
}

export async function writeStl(sink: Sink, mesh: Mesh): Promise<void> {
  const triangles = mesh.with({ vertexData: {}, faceData: {} }).triangulate();
  const { positions, faces, faceCount } = triangles;
  const normals = triangles.faceNormals();
  const header = Buffer.alloc(STL_HEADER_BYTES + 4, ' ');
  header.write(frameText(mesh));
  header.writeUInt32LE(faceCount, STL_HEADER_BYTES);
  await sink.append(header);
  await appendRecords(sink, faceCount, STL_TRIANGLE_BYTES, (view, at, face) => {
    for (let axis = 0; axis < 3; axis++) {
      view.setFloat32(at + 4 * axis, normals[3 * face + axis], true);
      for (let k = 0; k < 3; k++)
        view.setFloat32(at + 12 * (k + 1) + 4 * axis, positions[3 * faces[3 * face + k] + axis], true);
    }
    return at + STL_TRIANGLE_BYTES;
  });
}

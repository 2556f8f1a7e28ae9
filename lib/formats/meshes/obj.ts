// Wavefront OBJ, with every digit of the positions. It has no place for data but normals, UVs and colours.
import { verticesOf } from '../../geometry/meshes/measures.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import { appendLines, type Sink } from '../sink.js';
import { commentsOf } from './comments.js';

export async function writeObj(sink: Sink, mesh: Mesh): Promise<void> {
  const { positions, vertexCount, vertexData, provenance } = mesh;
  const [uv, normal, color] = ['uv', 'normal', 'color'].map(
    (name): Float64Array | undefined => vertexData[name]?.values,
  );
  const row = (values: Float64Array, width: number, v: number): Float64Array =>
    values.subarray(width * v, width * (v + 1));
  const shade = (v: number): string =>
    color ? ` ${Array.from(row(color, 3, v), (part) => part.toFixed(4)).join(' ')}` : '';
  for (const comment of commentsOf(mesh, { provenance })) await sink.append(`# ${comment}\n`);
  await appendLines(sink, vertexCount, (v) => `v ${row(positions, 3, v).join(' ')}${shade(v)}`);
  if (uv) await appendLines(sink, vertexCount, (v) => `vt ${row(uv, 2, v).join(' ')}`);
  if (normal) await appendLines(sink, vertexCount, (v) => `vn ${row(normal, 3, v).join(' ')}`);
  const corner = (n: number): string => (normal ? `${n}/${uv ? n : ''}/${n}` : uv ? `${n}/${n}` : `${n}`);
  await appendLines(
    sink,
    mesh.faceCount,
    (face) => `f ${Array.from(verticesOf(mesh, face), (v) => corner(v + 1)).join(' ')}`,
  );
}

// Binary PLY. Positions and data are float64; normals, UVs and colours have the types that viewers expect.
import { identifier, uniqueNames } from '../../core/names.js';
import { PLY_STANDARD, type PlyColumns } from '../../geometry/meshes/files/record.js';
import { verticesOf } from '../../geometry/meshes/measures.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import type { MeshDataSet } from '../../geometry/meshes/parts.js';
import { appendRecords, type Sink } from '../sink.js';
import { commentsOf } from './comments.js';

interface PropertyGroup extends PlyColumns {
  readonly type: 'double' | 'float' | 'uchar';
  readonly values: Float64Array;
}

const BYTES = { double: 8, float: 4, uchar: 1 };
const RESERVED = ['x', 'y', 'z', 'alpha', 'vertex_indices', ...PLY_STANDARD.flatMap(({ properties }) => properties)];

function propertyGroups(data: MeshDataSet): PropertyGroup[] {
  const unique = uniqueNames();
  RESERVED.forEach((name) => unique(name));
  return Object.entries(data).map(([name, { values, components, unit, labels }]) => {
    const standard = PLY_STANDARD.find((each) => each.name === name);
    if (standard) return { ...standard, values, type: name === 'color' ? 'uchar' : 'float' };
    const properties = Array.from({ length: components }, (_, k) =>
      unique(identifier(name) + (components > 1 ? `_${k}` : '')),
    );
    return { name, unit, labels, properties, values, type: 'double' };
  });
}

function putRow(groups: readonly PropertyGroup[], view: DataView, start: number, row: number): number {
  let at = start;
  for (const { type, values, properties } of groups) {
    for (let i = row * properties.length; i < (row + 1) * properties.length; i++, at += BYTES[type]) {
      if (type === 'double') view.setFloat64(at, values[i], true);
      else if (type === 'float') view.setFloat32(at, values[i], true);
      else view.setUint8(at, Math.round(255 * Math.max(0, Math.min(values[i], 1))));
    }
  }
  return at;
}

export async function writePly(sink: Sink, mesh: Mesh): Promise<void> {
  const positions: PropertyGroup = {
    name: '',
    unit: '',
    properties: ['x', 'y', 'z'],
    type: 'double',
    values: mesh.positions,
  };
  const [vertexData, faceData] = [mesh.vertexData, mesh.faceData].map(propertyGroups);
  const [vertex, face] = [vertexData, faceData].map((groups) =>
    groups.map(({ name, unit, properties, labels }) => ({ name, unit, properties, labels })),
  );
  const vertices = [positions, ...vertexData];
  const declared = ({ type, properties }: PropertyGroup): string[] =>
    properties.map((name) => `property ${type} ${name}`);
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    ...commentsOf(mesh, { vertex, face, provenance: mesh.provenance }).map((comment) => `comment ${comment}`),
    `element vertex ${mesh.vertexCount}`,
    ...vertices.flatMap(declared),
    `element face ${mesh.faceCount}`,
    'property list uchar int vertex_indices',
    ...faceData.flatMap(declared),
    'end_header\n',
  ];
  const bytesOf = (groups: PropertyGroup[]): number =>
    groups.reduce((sum, { type, properties }) => sum + BYTES[type] * properties.length, 0);
  await sink.append(header.join('\n'));
  await appendRecords(sink, mesh.vertexCount, bytesOf(vertices), (view, at, row) => putRow(vertices, view, at, row));
  await appendRecords(sink, mesh.faceCount, 1 + 4 * mesh.corners + bytesOf(faceData), (view, at, row) => {
    const corners = verticesOf(mesh, row);
    view.setUint8(at, corners.length);
    corners.forEach((corner, k) => view.setInt32(at + 1 + 4 * k, corner, true));
    return putRow(faceData, view, at + 1 + 4 * corners.length, row);
  });
}

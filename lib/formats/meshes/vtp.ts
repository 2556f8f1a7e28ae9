// VTK's XML polygonal data (.vtp), with the arrays appended as raw bytes.
import { uniqueNames } from '../../core/names.js';
import { frameText, VTP_FRAME, VTP_PROVENANCE } from '../../geometry/meshes/files/record.js';
import { verticesOf } from '../../geometry/meshes/measures.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import type { MeshDataSet } from '../../geometry/meshes/parts.js';
import type { Sink } from '../sink.js';
import { attributes, stringArray, timeArrays, xmlName, AppendedArrays } from '../vtk.js';

type Values = Float64Array | Float32Array | Int32Array;

function polygonArrays(mesh: Mesh): [connectivity: Int32Array, offsets: Int32Array] {
  const connectivity = new Int32Array(mesh.faces.length);
  let end = 0;
  const offsets = new Int32Array(mesh.faceCount).map((_, face) => {
    const vertices = verticesOf(mesh, face);
    connectivity.set(vertices, end);
    return (end += vertices.length);
  });
  return [connectivity.subarray(0, end), offsets];
}

function renamed(data: MeshDataSet): MeshDataSet {
  const unique = uniqueNames();
  return Object.fromEntries(Object.entries(data).map(([name, each]) => [unique(xmlName(name) || 'data'), each]));
}

/** The units, and the labels of text. `owner` tells the data of cells from those of points. */
function describingArrays(data: MeshDataSet, owner: '' | 'cell '): string[] {
  return Object.entries(data).flatMap(([name, { unit, labels }]) => [
    ...(unit ? [stringArray(`unit of ${owner}${name}`, unit)] : []),
    ...(labels ? [stringArray(`labels of ${owner}${name}`, JSON.stringify(labels))] : []),
  ]);
}

export async function writeVtp(sink: Sink, mesh: Mesh): Promise<void> {
  const { provenance } = mesh;
  const [vertexData, faceData] = [mesh.vertexData, mesh.faceData].map(renamed);
  const appended = new AppendedArrays();
  const array = (name: string, values: Values, components = 1): string => {
    const type = values instanceof Int32Array ? 'Int32' : `Float${8 * values.BYTES_PER_ELEMENT}`;
    return appended.add(name, type, components, values.byteLength, [values]);
  };
  const section = (tag: string, data: MeshDataSet): string[] => {
    const scalar = Object.keys(data).find((name) => data[name].components === 1);
    const roles = attributes({ Scalars: scalar, Normals: data.normal && 'normal', TCoords: data.uv && 'uv' });
    const arrays = Object.entries(data).map(([name, { values, components }]) => {
      // VTK's own writers take these two only in single precision.
      return array(name, name === 'normal' || name === 'uv' ? Float32Array.from(values) : values, components);
    });
    return [`<${tag} ${roles}>`, ...arrays, `</${tag}>`];
  };
  const [connectivity, offsets] = polygonArrays(mesh);
  await appended.writeFile(sink, 'PolyData', [
    '<PolyData>',
    '<FieldData>',
    stringArray(VTP_FRAME, frameText(mesh)),
    ...(provenance ? [stringArray(VTP_PROVENANCE, JSON.stringify(provenance))] : []),
    ...describingArrays(vertexData, ''),
    ...describingArrays(faceData, 'cell '),
    ...timeArrays(provenance?.time),
    '</FieldData>',
    `<Piece ${attributes({ NumberOfPoints: mesh.vertexCount, NumberOfPolys: mesh.faceCount })}>`,
    ...section('PointData', vertexData),
    ...section('CellData', faceData),
    `<Points>${array('Points', mesh.positions, 3)}</Points>`,
    `<Polys>${array('connectivity', connectivity)}${array('offsets', offsets)}</Polys>`,
    '</Piece>',
    '</PolyData>',
  ]);
}

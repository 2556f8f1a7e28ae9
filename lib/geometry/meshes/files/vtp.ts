// VTK's XML polygonal data: the polygons and triangle strips of every piece, with their data.
import { InputError } from '../../../core/errors.js';
import { mergeMeshes } from '../edits.js';
import { NumberList } from '../numbers.js';
import type { Polygons } from '../outlines.js';
import { checkedParts, mappedData, pickedRows, type MeshDataSet, type MeshInput, type MeshParts } from '../parts.js';
import { facesFrom } from './polygons.js';
import { frameIn, labelsIn, provenanceIn, VTP_FRAME, VTP_PROVENANCE } from './record.js';
import { parseCount, quoted, decodeText } from './scan.js';
import { VtkFile, type XmlElement } from './vtk-xml.js';

function childrenOf(parent: XmlElement, wanted: string): XmlElement[] {
  return parent.children.filter(({ name }) => name === wanted);
}

function arraysIn(parent: XmlElement, section: string): XmlElement[] {
  return childrenOf(parent, section).flatMap(({ children }) => children.filter(({ name }) => name.endsWith('Array')));
}

function sizeOf(piece: XmlElement, section: string): number {
  return parseCount(piece.attributes.get(`NumberOf${section}`) ?? '0', `NumberOf${section}`);
}

function cellsOf(file: VtkFile, piece: XmlElement, section: string): Polygons {
  const count = sizeOf(piece, section);
  if (count === 0) return { vertices: new Float64Array(0), ends: new Float64Array(0) };
  const [offsets, connectivity] = ['offsets', 'connectivity'].map((name) => {
    const array = arraysIn(piece, section).find(({ attributes }) => attributes.get('Name') === name);
    if (!array) throw new InputError(`its ${section} have no ${name}`);
    return array;
  });
  const ends = file.numbers(offsets, count);
  if (!ends.every((end, i) => end >= (ends[i - 1] ?? 0)))
    throw new InputError(`the offsets of its ${section} decrease`);
  return { vertices: file.numbers(connectivity, ends[count - 1]), ends };
}

/** The polygons, then the triangles of the strips; and the number of the cell that each belongs to. */
function polygonsOf(file: VtkFile, piece: XmlElement): Polygons & { cells: Float64Array } {
  const vertices = new NumberList();
  const ends = new NumberList();
  const cells = new NumberList();
  const polys = cellsOf(file, piece, 'Polys');
  const strips = cellsOf(file, piece, 'Strips');
  const first = sizeOf(piece, 'Verts') + sizeOf(piece, 'Lines');
  for (const vertex of polys.vertices) vertices.push(vertex);
  polys.ends.forEach((end, i) => (ends.push(end), cells.push(first + i)));
  strips.ends.forEach((end, i) => {
    const strip = strips.vertices.subarray(strips.ends[i - 1] ?? 0, end);
    for (let k = 0; k + 2 < strip.length; k++) {
      for (const corner of k % 2 === 0 ? [0, 1, 2] : [1, 0, 2]) vertices.push(strip[k + corner]);
      ends.push(vertices.length);
      cells.push(first + polys.ends.length + i);
    }
  });
  return { vertices: vertices.toArray(), ends: ends.toArray(), cells: cells.toArray() };
}

function dataOf(
  file: VtkFile,
  piece: XmlElement,
  section: string,
  count: number,
  texts: ReadonlyMap<string, string>,
): MeshDataSet {
  const roles = childrenOf(piece, section)[0]?.attributes;
  const numeric = arraysIn(piece, section).filter(
    ({ attributes }) => !/^(String|Bit)$/.test(attributes.get('type') ?? ''),
  );
  const entries = numeric.map((array) => {
    const stored = array.attributes.get('Name') ?? '';
    const components = parseCount(array.attributes.get('NumberOfComponents') ?? '1', `the width of ${quoted(stored)}`);
    const isUv = stored === roles?.get('TCoords') && components === 2;
    const name = stored === roles?.get('Normals') ? 'normal' : isUv ? 'uv' : stored;
    const full = name === 'color' && array.attributes.get('type') === 'UInt8' ? 255 : 1;
    const values = file.numbers(array, count * components).map((value) => value / full);
    const owner = `${section === 'CellData' ? 'cell ' : ''}${stored}`;
    const unit = texts.get(`unit of ${owner}`) ?? '';
    return [name, { values, components, unit, labels: labelsIn(texts.get(`labels of ${owner}`)) }] as const;
  });
  return Object.fromEntries(entries);
}

function pieceOf(file: VtkFile, piece: XmlElement, texts: ReadonlyMap<string, string>): MeshParts {
  const count = sizeOf(piece, 'Points');
  const [points] = arraysIn(piece, 'Points');
  if (!points) throw new InputError('a piece of it has no points');
  const positions = file.numbers(points, 3 * count);
  const polygons = polygonsOf(file, piece);
  const cellCount = ['Verts', 'Lines', 'Polys', 'Strips'].reduce((sum, section) => sum + sizeOf(piece, section), 0);
  const faceData = mappedData(dataOf(file, piece, 'CellData', cellCount, texts), ({ values, components }) => {
    return pickedRows(values, components, polygons.cells);
  });
  const vertexData = dataOf(file, piece, 'PointData', count, texts);
  return checkedParts({ ...facesFrom(positions, polygons, faceData), vertexData });
}

export function parseVtp(bytes: Uint8Array): MeshInput {
  const file = new VtkFile(bytes);
  const [data] = childrenOf(file.root, 'PolyData');
  if (!data) throw new InputError(`it holds ${quoted(file.root.attributes.get('type'))}, and not PolyData`);
  const strings = arraysIn(data, 'FieldData').filter(({ attributes }) => attributes.get('type') === 'String');
  const texts = new Map(
    strings.map((array) => [
      array.attributes.get('Name') ?? '',
      decodeText(Uint8Array.from(file.numbers(array))).split('\0')[0],
    ]),
  );
  const pieces = childrenOf(data, 'Piece').filter((piece) => sizeOf(piece, 'Points') > 0);
  if (pieces.length === 0) throw new InputError('it has no faces');
  return {
    ...mergeMeshes(pieces.map((piece) => pieceOf(file, piece, texts))),
    ...frameIn([texts.get(VTP_FRAME) ?? '']),
    provenance: provenanceIn(texts.get(VTP_PROVENANCE)),
  };
}

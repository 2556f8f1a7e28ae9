// Functions that make a new mesh from a given one, which they leave unchanged.
import { UsageError } from '../../core/errors.js';
import { parseUnit } from '../../units/parse.js';
import { pointOf } from '../coordinates.js';
import { matrixOf, type MatrixLike } from '../rotation.js';
import { cross, dot, ORIGIN, type Vector } from '../vector.js';
import { eachTriangle, toUnitVectors } from './measures.js';
import { mappedData, pickedData, pickedRows, type MeshData, type MeshDataSet, type MeshParts } from './parts.js';
import { firstCoincidentVertices } from './topology.js';

/** Three rows. */
type Matrix = readonly [Vector, Vector, Vector];

export function triangulated(parts: MeshParts): MeshParts {
  const faces = new Uint32Array((3 * (parts.corners - 2) * parts.faces.length) / parts.corners);
  const owners = new Uint32Array(faces.length / 3);
  let count = 0;
  eachTriangle(parts, (a, b, c, face) => {
    faces[3 * count] = a;
    faces[3 * count + 1] = b;
    faces[3 * count + 2] = c;
    owners[count++] = face;
  });
  const faceData = pickedData(parts.faceData, owners.subarray(0, count));
  return { ...parts, faces: faces.slice(0, 3 * count), corners: 3, faceData };
}

/** Only these faces, and the vertices that they use. */
export function withFaces(parts: MeshParts, picks: readonly number[]): MeshParts {
  const { corners } = parts;
  const faces = new Uint32Array(picks.length * corners).map((_, at) => {
    return parts.faces[picks[Math.floor(at / corners)] * corners + (at % corners)];
  });
  const kept = faces.toSorted().filter((vertex, i, all) => i === 0 || vertex !== all[i - 1]);
  const first = kept[0] ?? 0;
  const renumbered = new Uint32Array((kept.at(-1) ?? 0) - first + 1);
  kept.forEach((vertex, i) => (renumbered[vertex - first] = i));
  return {
    ...parts,
    positions: pickedRows(parts.positions, 3, kept),
    faces: faces.map((vertex) => renumbered[vertex - first]),
    vertexData: pickedData(parts.vertexData, kept),
    faceData: pickedData(parts.faceData, picks),
  };
}

export function welded(parts: MeshParts, tolerance: number): MeshParts {
  if (!(tolerance >= 0 && tolerance < Infinity)) {
    throw new UsageError(`The tolerance of a weld must be a finite length, from 0 on; got ${tolerance}.`);
  }
  const firsts = firstCoincidentVertices(parts.positions, tolerance);
  const joined = { ...parts, faces: parts.faces.map((vertex) => firsts[vertex]) };
  const whole: number[] = [];
  eachTriangle(joined, (_a, _b, _c, face) => whole.at(-1) === face || whole.push(face));
  return withFaces(joined, whole);
}

/** Keeps each face's first corner, and so the diagonal of a quad. */
function reversedFaces({ faces, corners }: MeshParts): Uint32Array {
  return faces.map((_, at) => faces[at - (at % corners) + ((corners - (at % corners)) % corners)]);
}

function withNormals(parts: MeshParts, change: (normals: Float64Array) => Float64Array): MeshParts {
  const [vertexData, faceData] = [parts.vertexData, parts.faceData].map((data) => {
    return mappedData(data, ({ values }, name) => (name === 'normal' ? change(values) : values));
  });
  return { ...parts, vertexData, faceData };
}

export function flipped(parts: MeshParts): MeshParts {
  return { ...withNormals(parts, (normals) => normals.map((value) => 0 - value)), faces: reversedFaces(parts) };
}

function applied(matrix: Matrix, offset: Vector, points: Float64Array): Float64Array {
  const result = new Float64Array(points.length);
  for (let axis = 0; axis < 3; axis++) {
    const [a, b, c] = matrix[axis];
    for (let i = 0; i < points.length; i += 3) {
      result[i + axis] = a * points[i] + b * points[i + 1] + c * points[i + 2] + offset[axis];
    }
  }
  return result;
}

/** Each position becomes matrix × position + offset. A mirror image keeps its faces pointing outwards. */
export function transformed(parts: MeshParts, given: MatrixLike, by: ArrayLike<number>): MeshParts {
  const matrix = matrixOf(given, 3) as Matrix;
  const offset = pointOf(by, 'The offset', 3) as Vector;
  const [a, b, c] = matrix;
  const sign = Math.sign(dot(a, cross(b, c)));
  if (sign === 0) throw new UsageError('This transformation would flatten the mesh: its determinant is 0.');
  // Normals follow the inverse of the transpose, which is the cofactors over the determinant.
  const cofactors: Matrix = [cross(b, c), cross(c, a), cross(a, b)];
  return {
    ...withNormals(parts, (normals) => toUnitVectors(applied(cofactors, ORIGIN, normals).map((value) => sign * value))),
    positions: applied(matrix, offset, parts.positions),
    faces: sign < 0 ? reversedFaces(parts) : parts.faces,
  };
}

/** How many of `target` make one `unit`. */
function factorBetween(unit: string | undefined, target: string | undefined, what: string): number {
  if (unit === target) return 1;
  if (unit !== undefined && target !== undefined) return parseUnit(unit).to(parseUnit(target));
  throw new UsageError(`Cannot merge meshes of which only some state the unit of their ${what} (${unit ?? target}).`);
}

function concatenated(lists: readonly Float64Array[], factors: readonly number[]): Float64Array {
  const result = new Float64Array(lists.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  lists.forEach((list, i) => list.forEach((value) => (result[at++] = value * factors[i])));
  return result;
}

/** With one list of labels for all the meshes. */
function mergedText(name: string, found: (MeshData | undefined)[], counts: number[], components: number): MeshData {
  if (found.some((data) => data && !data.labels)) {
    throw new UsageError(`Cannot merge meshes whose data "${name}" are text in some and numbers in others.`);
  }
  const labels = [...new Set(found.flatMap((data) => data?.labels ?? []))];
  const places = new Map(labels.map((label, place) => [label, place]));
  const lists = found.map((data, i) => {
    const renumbered = data?.labels?.map((label) => places.get(label));
    return data?.values.map((old) => renumbered?.[old] ?? NaN) ?? new Float64Array(counts[i] * components).fill(NaN);
  });
  return {
    values: concatenated(
      lists,
      counts.map(() => 1),
    ),
    components,
    unit: '',
    labels,
  };
}

/** Data that a mesh lacks are NaN there; but normals, UVs and colours are kept only if all have them. */
function mergedData(list: readonly MeshParts[], which: 'vertexData' | 'faceData'): MeshDataSet {
  const sets = list.map((parts) => parts[which]);
  const counts = list.map(({ positions, faces, corners }) =>
    which === 'vertexData' ? positions.length / 3 : faces.length / corners,
  );
  const all = Object.entries(Object.fromEntries(sets.flatMap((set) => Object.entries(set))));
  const kept = all.filter(([name]) => !['normal', 'uv', 'color'].includes(name) || sets.every((set) => set[name]));
  const entries = kept.map(([name]) => {
    const found = sets.map((set) => (Object.hasOwn(set, name) ? set[name] : undefined));
    const [{ components, unit }] = found.filter((data) => data !== undefined);
    if (found.some((data) => data && data.components !== components)) {
      throw new UsageError(`Cannot merge meshes whose data "${name}" differ in their number of components.`);
    }
    if (found.some((data) => data?.labels)) return [name, mergedText(name, found, counts, components)];
    const lists = found.map((data, i) => data?.values ?? new Float64Array(counts[i] * components).fill(NaN));
    const factors = found.map((data) => factorBetween(data?.unit ?? unit, unit, name));
    return [name, { values: concatenated(lists, factors), components, unit }];
  });
  return Object.fromEntries(entries) as MeshDataSet;
}

/** In the units of the first, and with its record. Quads stay quads only if there are no triangles. */
export function mergeMeshes(given: readonly MeshParts[]): MeshParts {
  const list = given.every(({ corners }) => corners === given[0].corners) ? given : given.map(triangulated);
  const [first] = list;
  if (list.some(({ anchored, scaleFactor }) => !anchored !== !first.anchored || scaleFactor !== first.scaleFactor)) {
    throw new UsageError(
      'Cannot merge meshes that differ in `anchored` or `scaleFactor`. Make them agree first, with mesh.with({ … }).',
    );
  }
  const faces = new Uint32Array(list.reduce((sum, parts) => sum + parts.faces.length, 0));
  let at = 0;
  let vertices = 0;
  for (const parts of list) {
    for (const vertex of parts.faces) faces[at++] = vertices + vertex;
    vertices += parts.positions.length / 3;
  }
  const factors = list.map(({ unit }) => factorBetween(unit, first.unit, 'positions'));
  const positions = list.map((parts) => parts.positions);
  return {
    ...first,
    positions: concatenated(positions, factors),
    faces,
    vertexData: mergedData(list, 'vertexData'),
    faceData: mergedData(list, 'faceData'),
  };
}

// What a mesh is made of, as plain data, and the checks of its input.
import { isText, listOf } from '../../core/checks.js';
import { InputError, UsageError } from '../../core/errors.js';
import { requireNumbers } from '../../core/numbers.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { checked, checkedLater, scriptOnly } from '../../units/option-kinds.js';
import { parseUnit } from '../../units/parse.js';
import { formatValue, isList } from '../coordinates.js';
import { cutPolygons } from './outlines.js';

/** A value, or several interleaved, for each vertex or each face. */
export interface MeshData {
  readonly values: Float64Array;
  readonly components: number;
  /** '' for a pure number. */
  readonly unit: string;
  /** Set where the data are text: `labels[values[i]]` is that of item i. */
  readonly labels?: readonly string[];
}

/** By name. `normal` (3 components) turns with the mesh; `uv` (2) and `color` (3, from 0 to 1) are known to files. */
export type MeshDataSet = Readonly<Record<string, MeshData>>;

/** How a mesh was made. JSON keeps all of it. That of an isosurface also has the members of its cube's. */
export interface MeshProvenance {
  readonly software: string;
  readonly time?: { readonly value: number; readonly unit: string };
  readonly assumptions?: readonly { readonly topic: string; readonly message: string }[];
  readonly isosurface?: {
    readonly quantity: string;
    readonly levels: readonly number[];
    readonly unit: string;
    readonly interpolation: 'linear' | 'log';
    readonly colorBy?: string;
  };
  readonly region?: string;
}

/** What the positions of a mesh mean. */
export interface MeshFrame {
  /** Their unit. Without one they are bare numbers, in the units of the particles that they meet. */
  readonly unit?: string;
  /** They count from the origin of a snapshot, so that `--center` does not move the mesh. */
  readonly anchored?: boolean;
  /** The scale factor at which they are proper. In a snapshot of another time the mesh keeps its comoving place. */
  readonly scaleFactor?: number;
}

export interface Surface {
  /** x, y, z interleaved. */
  readonly positions: Float64Array;
  /** The vertices of each face, counted from 0, anticlockwise as seen from outside. */
  readonly faces: Uint32Array;
  /** 3 for triangles, 4 for quads. A quad that repeats a vertex is a triangle. */
  readonly corners: 3 | 4;
}

export interface MeshParts extends Surface, MeshFrame {
  readonly vertexData: MeshDataSet;
  readonly faceData: MeshDataSet;
  readonly provenance?: MeshProvenance;
}

/** Numbers in one run, or in a row for each vertex or face. */
export type Rows = ArrayLike<number> | readonly ArrayLike<number>[];

type DataValues = Rows | readonly string[];

export type MeshDataInput = Readonly<
  Record<
    string,
    DataValues | { readonly values: DataValues; readonly unit?: string; readonly labels?: readonly string[] }
  >
>;

/** What `new Mesh` takes. */
export interface MeshInput extends MeshFrame {
  /** Rows of two numbers lie in the plane z = 0. */
  readonly positions: Rows;
  /** A row of more than four vertices is cut into triangles, each with the row's face data. */
  readonly faces: Rows;
  /** Default: 4 if a row of `faces` has four vertices, else 3. */
  readonly corners?: 3 | 4;
  readonly vertexData?: MeshDataInput;
  readonly faceData?: MeshDataInput;
  readonly provenance?: MeshProvenance;
}

function checkLengthUnit(unit: string): void {
  if (sameDimension(parseUnit(String(unit)).dimension, DIMENSIONS.length)) return;
  throw new UsageError(`The unit of a mesh must be a length, such as kpc; got "${unit}".`);
}

const MESH_INPUT = scriptOnly({
  positions: checkedLater<Rows>(),
  faces: checkedLater<Rows>(),
  corners: option.fromScript<3 | 4>('3 or 4', (given) => given === 3 || given === 4),
  vertexData: checkedLater<MeshDataInput>(),
  faceData: checkedLater<MeshDataInput>(),
  unit: checked('', checkLengthUnit),
  anchored: option.toggle(''),
  scaleFactor: option.number('', option.ABOVE_ZERO),
  provenance: checkedLater<MeshProvenance>(),
}) satisfies TableOf<MeshInput>;

export const MOST_FACES = 2e7;

const FIXED_COMPONENTS = new Map(Object.entries({ normal: 3, uv: 2, color: 3 }));

function isNested(rows: DataValues): rows is readonly ArrayLike<number>[] {
  return isList(rows[0]);
}

/** `padded` completes a row that is one short of `width`. */
function flattened(
  rows: Rows,
  what: string,
  width?: number,
  padded?: (row: ArrayLike<number>) => number,
): ArrayLike<number> {
  if (!isList(rows)) throw new InputError(`The ${what} of a mesh must be an array; got ${typeof rows}.`);
  if (!isNested(rows)) return rows;
  const wanted = width ?? rows[0]?.length;
  return rows.flatMap((row, i) => {
    if (row?.length === wanted) return Array.from(row);
    if (padded && row?.length === wanted - 1) return [...Array.from(row), padded(row)];
    throw new InputError(`Row ${i} of the ${what} of a mesh has ${row?.length ?? 'no'} numbers; expected ${wanted}.`);
  });
}

function asFloat64(values: ArrayLike<number>, what: string): Float64Array {
  return values instanceof Float64Array
    ? values
    : Float64Array.from(requireNumbers(values, `The ${what} of a mesh`), Number);
}

function checkedPositions(rows: Rows): Float64Array {
  const positions = asFloat64(
    flattened(rows, 'positions', 3, () => 0),
    'positions',
  );
  if (positions.length % 3 !== 0) {
    throw new InputError(`A mesh needs x, y and z for each vertex, but its positions are ${positions.length} numbers.`);
  }
  for (let i = 0; i < positions.length; i++) {
    if (Number.isFinite(positions[i])) continue;
    throw new InputError(
      `Vertex ${Math.floor(i / 3)} of the mesh has ${'xyz'[i % 3]} = ${positions[i]}; it must be finite.`,
    );
  }
  return positions;
}

function checkVertices(named: ArrayLike<number>, vertices: number, faceOf: (i: number) => number): void {
  for (let i = 0; i < named.length; i++) {
    if (Number.isInteger(named[i]) && named[i] >= 0 && named[i] < vertices) continue;
    throw new InputError(
      `Face ${faceOf(i)} of the mesh names vertex ${formatValue(named[i])}, but there are ${vertices}, counted from 0.`,
    );
  }
}

function checkedFaces(rows: Rows, corners: number, vertices: number): Uint32Array {
  const faces = flattened(rows, 'faces', corners, corners === 4 ? (row) => row[2] : undefined);
  if (faces.length % corners !== 0) {
    throw new InputError(`Each face has ${corners} vertices, but the faces of the mesh are ${faces.length} numbers.`);
  }
  checkVertices(faces, vertices, (i) => Math.floor(i / corners));
  return faces instanceof Uint32Array ? faces : Uint32Array.from(faces);
}

/** Text becomes the numbers of its labels, so that it follows its vertex or face as any other data do. */
function valuesOf(given: DataValues, what: string, labels?: readonly string[]): Pick<MeshData, 'values' | 'labels'> {
  const items: ArrayLike<unknown> = flattened(given as Rows, what);
  if (Array.isArray(items) && items.length > 0 && items.every(isText)) {
    const places = new Map([...new Set<string>(items)].map((label, place) => [label, place]));
    return { values: Float64Array.from(items, (item: string) => Number(places.get(item))), labels: [...places.keys()] };
  }
  const values = asFloat64(items as ArrayLike<number>, what);
  if (labels === undefined) return { values };
  if (listOf(isText)(labels) && values.every((value) => Number.isNaN(value) || value in labels))
    return { values, labels };
  throw new InputError(`The labels of the ${what} of a mesh must be a list of texts, with one for each of its values.`);
}

function checkedData(input: MeshDataInput, count: number, owner: 'vertex' | 'face'): MeshDataSet {
  const entries = Object.entries(input).map(([name, given]): [string, MeshData] => {
    const described: Partial<Omit<MeshData, 'values'>> & { values: DataValues } = isList(given)
      ? { values: given as DataValues }
      : { ...given };
    const { values, labels } = valuesOf(described.values, `${owner} data "${name}"`, described.labels);
    if (labels && FIXED_COMPONENTS.has(name)) {
      throw new InputError(`The ${owner} data "${name}" must be numbers. Give text another name.`);
    }
    const components = FIXED_COMPONENTS.get(name) ?? described.components ?? (count > 0 ? values.length / count : 1);
    if (!Number.isInteger(components) || components < 1 || values.length !== count * components) {
      const wanted = FIXED_COMPONENTS.has(name) ? `${components} numbers` : 'the same count of numbers';
      throw new InputError(
        `The ${owner} data "${name}" have ${values.length} values, but the mesh needs ${wanted} for each of its ` +
          `${count} ${owner === 'face' ? 'faces' : 'vertices'}.`,
      );
    }
    return [name, { values, components, unit: String(described.unit ?? ''), ...(labels && { labels }) }];
  });
  return Object.fromEntries(entries);
}

/** The rows of faces as triangles or quads, if any has more than four corners. */
function cutRows(positions: Float64Array, rows: Rows, corners: 3 | 4): ReturnType<typeof cutPolygons> | undefined {
  if (!isList(rows) || !isNested(rows) || !rows.some((row) => row?.length > 4)) return undefined;
  const short = rows.findIndex((row) => !isList(row) || row.length < 3);
  if (short >= 0) throw new InputError(`Row ${short} of the faces of a mesh needs three or more vertices.`);
  rows.forEach((row, face) => checkVertices(row, positions.length / 3, () => face));
  let end = 0;
  const ends = Float64Array.from(rows, (row) => (end += row.length));
  return cutPolygons(positions, { vertices: Float64Array.from(rows.flatMap((row) => Array.from(row))), ends }, corners);
}

export function checkedParts(given: MeshInput): MeshParts {
  const input = parseOptions(MESH_INPUT, given) as MeshInput;
  const hasQuads = isList(input.faces) && isNested(input.faces) && input.faces.some((row) => row?.length === 4);
  const corners = input.corners ?? (hasQuads ? 4 : 3);
  const positions = checkedPositions(input.positions);
  const cut = cutRows(positions, input.faces, corners);
  const faces = checkedFaces(cut?.faces ?? input.faces, corners, positions.length / 3);
  const vertexData = checkedData(input.vertexData ?? {}, positions.length / 3, 'vertex');
  const ofRows = checkedData(input.faceData ?? {}, cut ? input.faces.length : faces.length / corners, 'face');
  const faceData = cut ? pickedData(ofRows, cut.owners) : ofRows;
  return { ...input, positions, faces, corners, vertexData, faceData };
}

/** The rows of `values` that `picks` lists, in that order. */
export function pickedRows(values: Float64Array, width: number, picks: ArrayLike<number>): Float64Array {
  const result = new Float64Array(picks.length * width);
  for (let i = 0; i < picks.length; i++) {
    for (let k = 0; k < width; k++) result[i * width + k] = values[picks[i] * width + k];
  }
  return result;
}

export function mappedData(data: MeshDataSet, change: (data: MeshData, name: string) => Float64Array): MeshDataSet {
  return Object.fromEntries(
    Object.entries(data).map(([name, each]) => [name, { ...each, values: change(each, name) }]),
  );
}

export function pickedData(data: MeshDataSet, picks: ArrayLike<number>): MeshDataSet {
  return mappedData(data, ({ values, components }) => pickedRows(values, components, picks));
}

// Reads back what any of our outputs holds, whatever its format.
import type { Table } from '../../analysis/table.js';
import { InputError, keepInputError } from '../../core/errors.js';
import { isProvenance } from '../../formats/provenance.js';
import { readMaps, storedFormatOf, readTable } from '../../formats/read.js';
import type { AnyMap } from '../../maps/map.js';
import { hasFormat } from '../../output/registry.js';
import { wordsIn } from '../../particles/memory/permute.js';
import { isWide, readColumns } from '../../particles/read.js';
import type { Column } from '../../particles/source.js';
import type { Provenance } from '../../scene/provenance.js';
import type { RecipeRecord } from '../../scene/recipe-record.js';
import { isIntegrated } from './faint-means.js';
import type { Precision, Numbers } from './rounding.js';

export interface Content {
  readonly provenances: readonly Provenance[];
  /** What `numbers` are, in the user's words. */
  readonly holds: 'pixels' | 'values' | 'drawing';
  /** Set where the file holds maps. */
  readonly maps?: readonly AnyMap[];
  /** Of its maps or columns. */
  readonly names?: readonly string[];
  numbers(): Promise<readonly Numbers[]>;
}

function precisionOf(map: AnyMap): Precision | undefined {
  const { observation, derivedFrom } = map.provenance;
  if (derivedFrom && (observation?.beam || isIntegrated(map))) return 'ratios';
  return map.signed || observation?.beam || derivedFrom || (isIntegrated(map) && !map.weight) ? 'sums' : undefined;
}

function numbersOfMap(map: AnyMap): Numbers[] {
  const { quantity, weights } = map;
  const axes = map.kind === 'sky' ? [] : map.axes;
  const shape = axes.map(({ pixels }) => pixels);
  const edges = axes.flatMap(({ min, max }) => [min, max]);
  const frame = map.kind === 'sky' ? map.ordering : axes.map((axis) => axis.unit).join(', ');
  const ofWeights = weights && { ...map, ...weights, weight: undefined };
  const plane = (name: string, own: AnyMap): Numbers => {
    return { name, values: own.values, shape, text: own.unit, precision: precisionOf(own), map: own };
  };
  return [
    { ...plane(quantity, map), weights: weights?.values },
    ...(ofWeights ? [plane(`the weights of ${quantity}`, ofWeights)] : []),
    { name: `the weighting of ${quantity}`, values: [], text: map.weight ?? 'none' },
    { name: `the frame of ${quantity}`, values: edges, text: frame, precision: 'sums' },
  ];
}

export function contentOfMaps(maps: readonly AnyMap[]): Content {
  return {
    provenances: maps.map(({ provenance }) => provenance),
    holds: 'pixels',
    maps,
    names: maps.map(({ quantity }) => quantity),
    numbers: async () => maps.flatMap(numbersOfMap),
  };
}

function numbersOfScalars(scalars: Table['scalars'] = {}, prefix = ''): Numbers[] {
  return Object.entries(scalars).map(([name, { value, error = 0, unit }]) => {
    return { name: prefix + name, values: [value, error], text: unit, precision: 'sums' };
  });
}

function contentOfValues(provenance: Provenance, numbers: readonly Numbers[]): Content {
  const names = numbers.map(({ name }) => name);
  return { provenances: [provenance], holds: 'values', names, numbers: async () => numbers };
}

export function contentOfTable({ columns, scalars, provenance }: Table): Content {
  const ofColumns = columns.map(({ name, values, unit }): Numbers => {
    if (values instanceof Float64Array) return { name, values, text: unit, precision: 'sums' };
    return { name, values: [], text: values.join(', ') };
  });
  return contentOfValues(provenance, [...ofColumns, ...numbersOfScalars(scalars)]);
}

async function contentOfFigure(path: string): Promise<Content> {
  const { readFigureProvenance } = await import('../../plot/record.js');
  return {
    provenances: [await readFigureProvenance(path)],
    holds: storedFormatOf(path) === 'PNG' ? 'pixels' : 'drawing',
    numbers: async () => (await import('./figure-content.js')).drawnIn(path),
  };
}

async function contentOfMesh(path: string): Promise<Content> {
  const { readMesh } = await import('../../geometry/meshes/read.js');
  const { positions, faces, vertexData, unit, provenance } = readMesh(path);
  if (provenance && !isProvenance(provenance)) {
    throw new InputError(`The record of how ${path} was made is damaged. Copy or make the file again.`);
  }
  const data = Object.entries(vertexData).map(([name, { values, unit: text }]) => ({ name, values, text }));
  const numbers = [
    { name: 'the vertices', values: positions, text: unit },
    { name: 'the faces', values: faces },
    ...data,
  ];
  return {
    provenances: [(provenance as Provenance | undefined) ?? { software: 'unknown' }],
    holds: 'values',
    numbers: async () => numbers,
  };
}

/** In the cut-out of a text table, 0.1.0 wrote each component of a vector a second time. */
function isComponentIn(columns: readonly Column[], column: Column): boolean {
  const vectors = columns.filter(({ length }) => length === 3 * column.length);
  const repeats = (vector: Column, axis: number): boolean => column.every((value, i) => value === vector[3 * i + axis]);
  return column.length > 0 && vectors.some((vector) => [0, 1, 2].some((axis) => repeats(vector, axis)));
}

async function contentOfCutOut(path: string): Promise<Content> {
  const provenance = await (await import('../../formats/particles/hdf5.js')).readCutOutProvenance(path);
  async function numbers(): Promise<Numbers[]> {
    const all: Numbers[] = [];
    const snapshot = await (await import('../../snapshots/open.js')).openSnapshot(path);
    for (const type of snapshot.types) {
      const source = snapshot.type(type);
      const names = [...source.columns.values()].flatMap(({ name, alias }) => (alias ? [] : name));
      const columns = await readColumns(source, names);
      for (const [name, column] of Object.entries(columns)) {
        if (provenance.origin?.format === 'text' && isComponentIn(Object.values(columns), column)) continue;
        // As float64, long IDs that differ could be equal.
        const values = isWide(column) ? wordsIn(column) : column;
        all.push({ name: `the ${isWide(column) ? '32-bit halves of ' : ''}${name} of the ${type}`, values });
      }
    }
    return all;
  }
  return { provenances: [provenance], holds: 'values', numbers };
}

async function contentOfDisc(path: string): Promise<Content> {
  const { arraysOfDisc, readDisc } = await import('../../formats/disc.js');
  const disc = await readDisc(path);
  return contentOfValues(disc.provenance, [
    ...arraysOfDisc(disc).map(({ name, values, unit }): Numbers => ({ name, values, text: unit, precision: 'sums' })),
    ...Object.entries(disc.species).flatMap(([name, { scalars }]) => numbersOfScalars(scalars, `/${name}/`)),
  ]);
}

const DATA_READERS = [
  async (path: string) => contentOfMaps(await readMaps(path)),
  contentOfDisc,
  async (path: string) => contentOfTable(await readTable(path)),
  contentOfCutOut,
];

/** FITS and HDF5 hold several kinds of result. The error is that of the first, which is the usual one. */
async function contentOfData(path: string): Promise<Content> {
  let failure: InputError | undefined;
  for (const read of DATA_READERS) {
    const content = await read(path).catch(keepInputError);
    if (!(content instanceof InputError)) return content;
    failure ??= content;
  }
  throw failure;
}

function readerOf(path: string): ((path: string) => Promise<Content>) | undefined {
  const format = storedFormatOf(path);
  if (hasFormat(path, 'VTP', 'PLY', 'OBJ')) return contentOfMesh;
  if (!format || hasFormat(path, 'VTK')) return undefined;
  return format === 'FITS' || format === 'HDF5' ? contentOfData : contentOfFigure;
}

export function isOutput(path: string): boolean {
  return readerOf(path) !== undefined;
}

export async function contentOf(path: string): Promise<Content> {
  const read = readerOf(path);
  if (read) return read(path);
  const what = (await import('../../snapshots/probe.js')).describeFile(path);
  throw new InputError(
    `${path} is not a FITS, HDF5, PNG, SVG, PDF, VTP, PLY or OBJ file, so no recipe can be read from it. ` +
      `${what ? `It is ${what}. ` : ''}Give one of those.`,
  );
}

/** The recipe of an output, unchecked; or none, if it has none or its maps come from several jobs. */
export function recipeIn({ provenances }: Pick<Content, 'provenances'>): RecipeRecord | undefined {
  const recipes = provenances.map(({ recipe }) => recipe);
  return new Set(recipes.map((recipe) => JSON.stringify(recipe))).size === 1 ? recipes[0] : undefined;
}

/** The recipe of a file that may be an output of ours. */
export async function recipeOfFile(path: string): Promise<RecipeRecord | undefined> {
  const content = await contentOf(path).catch(keepInputError);
  return content instanceof InputError ? undefined : recipeIn(content);
}

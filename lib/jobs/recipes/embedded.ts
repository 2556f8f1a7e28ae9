// Reads back what any of our outputs holds, whatever its format.
import type { Table } from '../../analysis/table.js';
import { InputError } from '../../errors.js';
import { planesOf } from '../../formats/pixels.js';
import { isProvenance } from '../../formats/provenance.js';
import { readMaps, startOf } from '../../formats/read.js';
import type { Making } from '../../maps/making.js';
import type { AnyMap, Provenance } from '../../maps/map.js';
import { wordsIn } from '../../particles/permute.js';
import { isWide, readColumns } from '../../particles/read.js';

/** Numbers under a name: a map, its weights or a column. */
export interface Numbers {
  readonly name: string;
  readonly values: ArrayLike<number>;
  /** Of a grid, with the fastest axis first. */
  readonly shape?: readonly number[];
}

export interface Content {
  readonly provenances: readonly Provenance[];
  /** What `numbers` are, in the user's words. */
  readonly holds: 'pixels' | 'values' | 'bytes';
  /** Set where the file holds maps. */
  readonly maps?: readonly AnyMap[];
  /** Undefined where only the bytes can be compared. */
  numbers(): Promise<readonly Numbers[] | undefined>;
}

export function contentOfMaps(maps: readonly AnyMap[]): Content {
  const numbers = maps.flatMap((map) => {
    const shape = map.kind === 'sky' ? undefined : map.axes.map(({ pixels }) => pixels);
    const names = [map.quantity, `the weights of ${map.quantity}`];
    return planesOf(map).map(({ values }, i) => ({ name: names[i], values, shape }));
  });
  return { provenances: maps.map(({ provenance }) => provenance), holds: 'pixels', maps, numbers: async () => numbers };
}

function ofTable({ columns, provenance }: Table): Content {
  const numbers = columns.flatMap(({ name, values }) => (values instanceof Float64Array ? { name, values } : []));
  return { provenances: [provenance], holds: 'values', numbers: async () => numbers };
}

async function ofFigure(path: string, isPng: boolean): Promise<Content> {
  const { readFigureProvenance } = await import('../../plot/record.js');
  async function numbers(): Promise<Numbers[] | undefined> {
    if (!isPng) return undefined;
    const { createCanvas, loadImage } = await import('@napi-rs/canvas');
    const { readFile } = await import('node:fs/promises');
    const image = await loadImage(await readFile(path)).catch((cause: unknown) => {
      throw new InputError(`The picture in ${path} is damaged. Copy or make the file again.`, { cause });
    });
    const context = createCanvas(image.width, image.height).getContext('2d');
    context.drawImage(image, 0, 0);
    return [{ name: 'the picture', values: context.getImageData(0, 0, image.width, image.height).data }];
  }
  return { provenances: [await readFigureProvenance(path)], holds: isPng ? 'pixels' : 'bytes', numbers };
}

async function ofMesh(path: string): Promise<Content> {
  const { positions, faces, vertexData, provenance } = (await import('../../geometry/meshes/read.js')).readMesh(path);
  if (provenance && !isProvenance(provenance)) {
    throw new InputError(`The record of how ${path} was made is damaged. Copy or make the file again.`);
  }
  const data = Object.entries(vertexData).map(([name, { values }]) => ({ name, values }));
  const numbers = [{ name: 'the vertices', values: positions }, { name: 'the faces', values: faces }, ...data];
  return {
    provenances: [(provenance as Provenance | undefined) ?? { software: 'unknown' }],
    holds: 'values',
    numbers: async () => numbers,
  };
}

async function ofCutOut(path: string): Promise<Content> {
  const provenance = await (await import('../../formats/particles/read.js')).readCutOutProvenance(path);
  async function numbers(): Promise<Numbers[]> {
    const all: Numbers[] = [];
    const snapshot = await (await import('../../snapshots/open.js')).openSnapshot(path);
    for (const type of snapshot.types) {
      const source = snapshot.type(type);
      const names = [...source.columns.values()].flatMap(({ name, alias }) => (alias ? [] : name));
      for (const [name, column] of Object.entries(await readColumns(source, names))) {
        // As float64, long IDs that differ could be equal.
        const values = isWide(column) ? wordsIn(column) : column;
        all.push({ name: `the ${isWide(column) ? '32-bit halves of ' : ''}${name} of the ${type}`, values });
      }
    }
    return all;
  }
  return { provenances: [provenance], holds: 'values', numbers };
}

/** FITS and HDF5 hold several kinds of result. The error is that of the first, which is the usual one. */
async function ofAny(path: string, readers: readonly ((path: string) => Promise<Content>)[]): Promise<Content> {
  const failures: unknown[] = [];
  for (const read of readers) {
    try {
      return await read(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures.push(error);
    }
  }
  throw failures[0];
}

async function ofDisc(path: string): Promise<Content> {
  const { arraysOfDisc, readDisc } = await import('../../formats/disc.js');
  const disc = await readDisc(path);
  return { provenances: [disc.provenance], holds: 'values', numbers: async () => arraysOfDisc(disc) };
}

const DATA_READERS = [
  async (path: string) => contentOfMaps(await readMaps(path)),
  ofDisc,
  async (path: string) => ofTable(await (await import('../../formats/tables/read.js')).readTable(path)),
  ofCutOut,
];

/** By the bytes that a file begins with. */
const READERS: readonly (readonly [start: RegExp, read: (path: string) => Promise<Content>])[] = [
  [/^(SIMPLE {2}=|\x89HDF)/, (path) => ofAny(path, DATA_READERS)],
  [/^\x89PNG/, (path) => ofFigure(path, true)],
  [/^(%PDF-|<\?xml|<svg)/, (path) => ofFigure(path, false)],
];

function readerOf(path: string): ((path: string) => Promise<Content>) | undefined {
  const start = startOf(path).start.toString('latin1');
  if (/\.(vtp|ply|obj)$/i.test(path)) return ofMesh;
  if (/\.vti$/i.test(path)) return undefined;
  return READERS.find(([pattern]) => pattern.test(start))?.[1];
}

export function isOutput(path: string): boolean {
  return readerOf(path) !== undefined;
}

export function contentOf(path: string): Promise<Content> {
  const read = readerOf(path);
  if (read) return read(path);
  throw new InputError(
    `${path} is no FITS, HDF5, PNG, SVG, PDF, VTP, PLY or OBJ file, so no recipe can be read from it. Give one of those.`,
  );
}

/** The recipe of an output, unchecked; or none, if it has none or its maps come from several jobs. */
export function recipeIn({ provenances }: Pick<Content, 'provenances'>): Making | undefined {
  const recipes = provenances.map(({ recipe }) => recipe);
  return new Set(recipes.map((recipe) => JSON.stringify(recipe))).size === 1 ? recipes[0] : undefined;
}

/** The recipe of a file that may be an output of ours. */
export async function recipeOfFile(path: string): Promise<Making | undefined> {
  try {
    return recipeIn(await contentOf(path));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

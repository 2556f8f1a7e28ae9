// From any source into memory, and from a change of particles in memory to the same change of a source.
import { InputError, UsageError } from '../../core/errors.js';
import { memoryBytes } from '../../core/work.js';
import { recordChange, columnInfo, describeSource, readColumns } from '../read.js';
import { DEFAULT_CHUNK_SIZE, type Chunk, type ChunkOptions, type Column, type Source } from '../source.js';
import { Store } from './store.js';
import { vectorsAmong } from '../vectors.js';

type Listing = Pick<Source, 'columns' | 'origin'>;

export function checkSource(source: Source): void {
  if (typeof source?.chunks === 'function') return;
  throw new UsageError(
    "Expected particles, such as snapshot.type('gas') or Particles.from({ position, mass, support }).",
  );
}

export function namesOf(names: string | readonly string[]): readonly string[] {
  if (typeof names === 'string') return [names];
  if (Array.isArray(names) && names.every((name) => typeof name === 'string')) return names;
  throw new UsageError("Expected a column's name or a list of them, such as ['mass', 'velocity'].");
}

/** The columns that hold the numbers of `names`, and the positions. */
export function backingColumns(source: Listing, names: readonly string[]): string[] {
  const wanted = [...(source.columns.has('position') ? ['position'] : []), ...names];
  return [...new Set(wanted.map((name) => columnInfo(source, name).alias?.of ?? name))];
}

/** A store of the given arrays, which lists their aliases too. */
function storeOf(source: Source, count: number, values: Readonly<Record<string, Column | number>>, own = false): Store {
  const store = new Store(count, source.simulation);
  for (const info of source.columns.values()) {
    if (Object.hasOwn(values, info.alias?.of ?? info.name))
      store.put(info, info.alias ? undefined : values[info.name], own);
  }
  store.origin = source.origin;
  return store;
}

/** The first particle's values, which tell the types of the arrays. Empty arrays where there is no particle. */
export async function firstRow(source: Source, names: readonly string[]): Promise<Chunk['columns']> {
  for await (const { columns } of source.chunks(names, { size: 1 })) return columns;
  return Object.fromEntries(names.map((name) => [name, new Float64Array()]));
}

export async function loadStore(
  source: Source,
  wanted?: string | readonly string[],
  signal?: AbortSignal,
): Promise<Store> {
  const names = backingColumns(source, namesOf(wanted ?? [...source.columns.keys()]));
  const constants = names.filter((name) => source.count > 0 && columnInfo(source, name).constant);
  const arrays = names.filter((name) => !constants.includes(name));
  const leastBytes = 4 * source.count * arrays.reduce((sum, name) => sum + columnInfo(source, name).components, 0);
  if (!source.inMemory && (leastBytes > memoryBytes() || 3 * source.count > 2 ** 32)) {
    throw new InputError(
      `Loading ${describeSource(source)} would take at least ${Math.ceil(leastBytes / 2 ** 30)} GiB, which is more ` +
        'than there is or than an array holds. Name fewer columns, or select() some of the particles first.',
    );
  }
  const first = constants.length > 0 ? await firstRow(source, constants) : {};
  const values = {
    ...(await readColumns(source, arrays, signal)),
    ...Object.fromEntries(constants.map((name) => [name, Number(first[name][0])])),
  };
  const store = storeOf(source, source.count, values, true);
  // Arrays that came in one piece may be the source's own. They are small unless it is in memory.
  if (source.inMemory || !source.origin || source.count <= DEFAULT_CHUNK_SIZE) store.fork();
  // Without some columns, or its division into types, a map would estimate other supports than the file's map does.
  if (source.members) store.origin = recordChange(store.origin, 'concat');
  if (store.columns.size < source.columns.size) store.origin = recordChange(store.origin, 'keep');
  const siblings = source.siblings?.();
  store.others = siblings && new Map([...siblings].filter(([type]) => type !== source.origin?.type));
  return store;
}

/** A source whose chunks each undergo `change` as they are read. It must not depend on the other particles. */
export function changedLazily(source: Source, what: string, change: (store: Store) => void): Source {
  const empty = Object.fromEntries([...source.columns.keys()].map((name) => [name, new Float64Array()]));
  const outline = storeOf(source, 0, empty);
  change(outline);

  async function* chunks(names: readonly string[], { size }: ChunkOptions = {}): AsyncGenerator<Chunk> {
    const holders = backingColumns(outline, names);
    const vectors = vectorsAmong(outline).filter((parts) => parts.some((name) => holders.includes(name)));
    for await (const { start, count, columns } of source.chunks([...new Set([...holders, ...vectors.flat()])], {
      size,
    })) {
      const store = storeOf(source, count, columns);
      change(store);
      yield { start, count, columns: Object.fromEntries(names.map((name) => [name, store.lend(name)])) };
    }
  }
  const { columns, simulation } = outline;
  return {
    columns,
    simulation,
    origin: recordChange(source.origin, what),
    chunks,
    // Some types must be read to be counted.
    get count() {
      return source.count;
    },
  };
}

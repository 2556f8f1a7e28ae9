// The particles that a catalogue counts as a halo's own, as a source.
import { declarePortable, partial } from '../../threads/portable.js';
import { InputError, UsageError } from '../core/errors.js';
import { combineSources } from '../particles/combined.js';
import { gather, rowsWhere } from '../particles/memory/rows.js';
import { arrayLike } from '../particles/memory/store.js';
import { changedPiece } from '../particles/pieces.js';
import { describeSource } from '../particles/read.js';
import type { Chunk, ChunkOptions, Source } from '../particles/source.js';
import { altered } from '../particles/with-columns.js';
import { StoredSource } from '../snapshots/stored-source.js';
import type { HaloCatalogue } from './catalogue.js';
import type { Halo } from './halo.js';

function holds(sorted: BigUint64Array, id: bigint): boolean {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < id) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === id;
}

/** The named columns of the rows whose ID is listed. */
function keepListed(sorted: BigUint64Array, names: readonly string[], chunk: Chunk): Chunk {
  const { id } = chunk.columns;
  const mask = new Uint8Array(chunk.count);
  for (let i = 0; i < mask.length; i++) mask[i] = Number(holds(sorted, BigInt.asUintN(64, BigInt(id[i]))));
  const rows = rowsWhere(mask);
  const columns = names.map((name) => {
    const values = chunk.columns[name];
    return [name, gather(values, rows, arrayLike(values, (rows.length * values.length) / chunk.count))];
  });
  return { start: chunk.start, count: rows.length, columns: Object.fromEntries(columns) };
}

/** Its `count` is still that of all particles. */
function withIds(source: Source, ids: BigInt64Array | BigUint64Array): Source {
  if (!source.columns.has('id')) {
    throw new InputError(`--members needs the IDs of ${describeSource(source)}, which has none. Leave the flag out.`);
  }
  const sorted = BigUint64Array.from(ids).sort();
  const withId = (names: readonly string[]): string[] => [...new Set([...names, 'id'])];
  async function* chunks(names: readonly string[], options: ChunkOptions = {}): AsyncGenerator<Chunk> {
    let start = 0;
    for await (const chunk of source.chunks(withId(names), options)) {
      const kept = keepListed(sorted, names, chunk);
      if (kept.count > 0) yield { ...kept, start };
      start += kept.count;
    }
  }
  const pieces: Source['pieces'] = async (names, options) => {
    const found = await source.pieces?.(withId(names), options);
    return found?.map((piece) => changedPiece(piece, partial(keepListed, sorted, names)));
  };
  return altered(source, { chunks, pieces });
}

async function membersOfType(catalogue: HaloCatalogue, halo: Halo, type: Source): Promise<Source> {
  const members = await catalogue.membersOf(halo, type);
  if (members.kind === 'rows' && !(type instanceof StoredSource)) {
    throw new UsageError("--members counts the rows of a snapshot's files. Use the particles as they were opened.");
  }
  const chosen =
    members.kind === 'rows' ? (type as StoredSource).between(members.first, members.end) : withIds(type, members.ids);
  let count = 0;
  for await (const chunk of chosen.chunks([members.kind === 'rows' ? 'position' : 'id'])) count += chunk.count;
  return altered(chosen, { count });
}

/** There may be none. Other types of the snapshot, as `siblings` gives them, stay whole. */
export async function membersIn(catalogue: HaloCatalogue, halo: Halo, source: Source): Promise<Source> {
  const types: Source[] = [];
  for (const type of source.members ?? [source]) types.push(await membersOfType(catalogue, halo, type));
  return combineSources(types);
}

declarePortable('lib/halos/members', { keepListed });

// Makes the index of a snapshot. lib/snapshots/index uses it.
import { mkdirSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { UsageError } from '../core/errors.js';
import { parseOptions, pickOptions } from '../core/options/table.js';
import { rethrowShortage } from '../core/resources.js';
import { warn } from '../core/warnings.js';
import type { WorkOptions } from '../core/work.js';
import { checkDestinations, withOutputErrors, writeTogether } from '../formats/files/files.js';
import { vectorOf } from '../geometry/vector.js';
import { Sampler } from '../particles/outline.js';
import { DEFAULT_CHUNK_SIZE } from '../particles/source.js';
import { recordFiles } from '../provenance/hashes.js';
import { measureSpread } from '../snapshots/far-particles.js';
import type { Contents, Header, StoredType } from '../snapshots/format.js';
import { encodeIndex, identityOf, type IndexedType } from '../snapshots/index/file.js';
import { INDEXING, type IndexOptions } from '../snapshots/index/options.js';
import { indexPath, noteIndexPath } from '../snapshots/index/place.js';
import { RUN_ROWS, RUN_WORDS, Runs, runsIn } from '../snapshots/index/runs.js';
import { hasColumn, scanRuns } from '../snapshots/index/scan.js';
import { periodsOf, runsByPart } from '../snapshots/index/type-index.js';
import { indexableTypes } from '../snapshots/index/use.js';
import { openContents } from '../snapshots/open.js';
import { OPEN } from '../snapshots/options.js';
import { watchFiles } from '../snapshots/unchanged.js';

/** What `indexSnapshot` has made. */
export interface SnapshotIndex {
  /** Where the index lies. It is safe to delete. */
  readonly path: string;
  readonly bytes: number;
  /** The files of the snapshot. */
  readonly files: readonly string[];
  /** For each particle type: the share of its rows that a job still reads for a typical small region. */
  readonly shareRead: Readonly<Record<string, number>>;
}

/** So many small regions are tried, to tell how much an index saves. */
const TRIALS = 16;

/** A type with fewer rows costs too little for its order to matter. */
const FEWEST_ROWS_TO_WARN = 16 * RUN_ROWS;

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

async function scanType(
  name: string,
  type: StoredType,
  { signal, onProgress }: WorkOptions,
): Promise<IndexedType<Uint32Array | Float64Array> & { runs: Uint32Array }> {
  const parts = type.parts.map(({ rows }) => rows);
  const all = new Runs(new Uint32Array(RUN_WORDS * sum(parts.map(runsIn))));
  const needsEstimates = !hasColumn(type, 'support') || !hasColumn(type, 'density');
  const sampler = needsEstimates ? new Sampler(type.count) : undefined;
  let scanned = 0;
  for (const part of type.parts) {
    const reader = part.open();
    try {
      for (let first = 0; first < part.rows; first += DEFAULT_CHUNK_SIZE) {
        await nextTurn();
        signal?.throwIfAborted();
        const rows = Math.min(DEFAULT_CHUNK_SIZE, part.rows - first);
        const runs = scanRuns(type, reader, first, rows, (position) => sampler?.add(position));
        all.words.set(runs.words, RUN_WORDS * scanned);
        scanned += runs.count;
        onProgress?.({ stage: `indexing ${name}`, fraction: scanned / all.count });
      }
    } finally {
      reader.close();
    }
  }
  let live = 0;
  for (let run = 0; run < all.count; run++) live += all.live(run);
  return { name, parts, live, runs: all.words, sample: sampler?.sample };
}

/** The mean share of a type's rows that can reach a point in the middle of a run. */
function typicalShare(words: Uint32Array, parts: readonly number[], header: Header, supportScale: number): number {
  const all = new Runs(words);
  const byPart = runsByPart(all, parts);
  const shares = Array.from({ length: TRIALS }, (_, trial) => {
    const bounds = all.bounds(Math.floor(((trial + 0.5) * all.count) / TRIALS));
    const point = { min: vectorOf((axis) => (bounds[axis] + bounds[3 + axis]) / 2), size: vectorOf(() => 0) };
    const ranges = byPart.flatMap((runs, i) => runs.rowsWithin(parts[i], point, periodsOf(header), supportScale));
    return sum(ranges.map(([start, end]) => end - start)) / sum(parts);
  });
  return sum(shares) / TRIALS;
}

async function writeIndex(contents: Contents, options: IndexOptions): Promise<SnapshotIndex> {
  const { files, header } = contents;
  const checkFiles = watchFiles(files);
  const path = indexPath(files[0], options.indexFolder);
  withOutputErrors(path, () => mkdirSync(dirname(path), { recursive: true }));
  checkDestinations([path], files);

  const identities = files.map(identityOf);
  const types = [];
  const shareRead: Record<string, number> = {};
  for (const [name, type] of indexableTypes(contents)) {
    const entry = await scanType(name, type, options);
    types.push(entry);
    shareRead[name] = typicalShare(entry.runs, entry.parts, header, Number(hasColumn(type, 'support')));
  }
  const spread = await measureSpread(contents);
  const hashed = [await recordFiles(files, 'auto', { ...options, anew: true })];
  if (options.hash === 'full') hashed.push(await recordFiles(files, 'full', { ...options, anew: true }));
  checkFiles();

  const records = identities.map((identity, i) => {
    return { ...identity, hashes: [...new Set(hashed.flatMap((each) => each[i].hash ?? []))] };
  });
  const pieces = encodeIndex({ files: records, types, spread });
  await writeTogether([{ path, fill: (draft) => writeFile(draft, pieces) }], options.signal);
  noteIndexPath(path);

  const unordered = types.filter(({ name, parts }) => sum(parts) >= FEWEST_ROWS_TO_WARN && shareRead[name] > 0.5);
  if (unordered.length > 0) {
    warn(
      options,
      `${basename(files[0])} does not store its ${unordered.map(({ name }) => name).join(' and ')} particles in order of ` +
        'position, so most of them are read for any region. "sphmap extract" can cut a region out for repeated use.',
    );
  }
  return { path, bytes: sum(pieces.map(({ length }) => length)), files, shareRead };
}

/**
 * Reads a snapshot once, and stores where its particles lie and the hashes of its files. Later jobs find this index by
 * themselves, and read only the particles near their region. It changes no result.
 *
 * @example
 * ```ts
 * const { shareRead } = await indexSnapshot('snap_010.hdf5');
 * ```
 */
export async function indexSnapshot(path: string, options: IndexOptions = {}): Promise<SnapshotIndex> {
  const parsed = parseOptions(INDEXING, options);
  const contents = await openContents(path, pickOptions(OPEN, parsed));
  if (contents.format === 'text') {
    throw new UsageError(`${path} is a table of text, which cannot be indexed. "sphmap extract" writes it as HDF5.`);
  }
  return writeIndex(contents, parsed).catch(rethrowShortage);
}

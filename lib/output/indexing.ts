// Makes the index of a snapshot. lib/snapshots/index uses it.
import { mkdirSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { mapInOrder } from '../../threads/in-order.js';
import { partial } from '../../threads/portable.js';
import { UsageError } from '../core/errors.js';
import { parseOptions, pickOptions } from '../core/options/table.js';
import { rethrowShortage } from '../core/resources.js';
import { warn } from '../core/warnings.js';
import { threadingFor, type WorkOptions } from '../core/work.js';
import { checkDestinations, withOutputErrors, writeTogether } from '../formats/files/files.js';
import { vectorOf } from '../geometry/vector.js';
import { recordFiles } from '../provenance/hashes.js';
import { measureSpread } from '../snapshots/far-particles.js';
import type { Contents, Header } from '../snapshots/format.js';
import { encodeIndex, identityOf, type IndexedType } from '../snapshots/index/file.js';
import { INDEXING, type IndexOptions } from '../snapshots/index/options.js';
import { indexPath, noteIndexPath } from '../snapshots/index/place.js';
import { RUN_ROWS, RUN_WORDS, Runs, runsIn } from '../snapshots/index/runs.js';
import { hasColumn, scanBlock, scanBlocksOf } from '../snapshots/index/scan.js';
import { periodsOf, runsByPart } from '../snapshots/index/type-index.js';
import { indexableTypes } from '../snapshots/index/use.js';
import { openContents } from '../snapshots/open.js';
import { OPEN } from '../snapshots/options.js';
import { Snapshot } from '../snapshots/snapshot.js';
import type { StoredSource } from '../snapshots/stored-source.js';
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
  source: StoredSource,
  options: WorkOptions,
): Promise<IndexedType<ArrayBufferView> & { runs: Uint32Array }> {
  const { type } = source;
  const parts = type.parts.map(({ rows }) => rows);
  const all = new Runs(new Uint32Array(RUN_WORDS * sum(parts.map(runsIn))));
  const needsEstimates = !hasColumn(type, 'support') || !hasColumn(type, 'density');
  const samples: Uint8Array[] = [];
  const blocks = scanBlocksOf(type);
  const threading = threadingFor(options, Infinity);
  let filled = 0;
  for await (const { words, sample } of mapInOrder(partial(scanBlock, source), blocks, blocks.length, threading)) {
    all.words.set(words, filled);
    filled += words.length;
    if (needsEstimates) samples.push(new Uint8Array(sample.buffer, sample.byteOffset, sample.byteLength));
    options.onProgress?.({ stage: `indexing ${name}`, fraction: filled / all.words.length });
  }
  let live = 0;
  for (let run = 0; run < all.count; run++) live += all.live(run);
  return { name, parts, live, runs: all.words, sample: needsEstimates ? Buffer.concat(samples) : undefined };
}

/** The mean share of a type's rows that can reach a point in the middle of a run. */
function typicalShare(words: Uint32Array, parts: readonly number[], header: Header, supportScale: number): number {
  const all = new Runs(words);
  const byPart = runsByPart(all, parts);
  const filled = new Uint32Array(all.count).map((_, run) => run).filter((run) => all.live(run) > 0);
  const shares = Array.from({ length: TRIALS }, (_, trial) => {
    const bounds = all.bounds(filled[Math.floor(((trial + 0.5) * filled.length) / TRIALS)] ?? 0);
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
  const snapshot = new Snapshot(contents);
  const types = [];
  const shareRead: Record<string, number> = {};
  for (const [name, type] of indexableTypes(contents)) {
    const entry = await scanType(name, snapshot.type(name) as StoredSource, options).finally(checkFiles);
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

// From the particles of a type to the records of its runs. It runs on any thread.
import { BufferPool } from '../../../threads/buffer-pool.js';
import { declarePortable } from '../../../threads/portable.js';
import { Sampler } from '../../particles/outline.js';
import { asNumbers } from '../../particles/read.js';
import { DEFAULT_CHUNK_SIZE } from '../../particles/source.js';
import { columnGraph } from '../column-graph.js';
import type { StoredType } from '../format.js';
import { readRows } from '../read-rows.js';
import { RUN_ROWS, RUN_WORDS, Runs, runsIn } from './runs.js';

/** Rows of a part, of which the first starts a run. */
export type ScanBlock = readonly [part: number, first: number, end: number];

export interface Scanned {
  /** The records of the runs. */
  readonly words: Uint32Array;
  readonly sample: Float64Array;
}

export function hasColumn({ stored, derived }: StoredType, name: string): boolean {
  return [...stored, ...derived].some((column) => column.name === name);
}

/** All rows of a type, in blocks that are no smaller than the file's own. */
export function scanBlocksOf({ parts }: StoredType): ScanBlock[] {
  return parts.flatMap(({ rows, rowsPerBlock = 1 }, part) => {
    const size = RUN_ROWS * runsIn(Math.max(DEFAULT_CHUNK_SIZE, rowsPerBlock));
    const blockAt = (first: number): ScanBlock => [part, first, Math.min(rows, first + size)];
    return Array.from({ length: Math.ceil(rows / size) }, (_, i) => blockAt(i * size));
  });
}

/** It takes the type from its source, since that is what can be sent to a thread. */
export function scanBlock({ type }: { readonly type: StoredType }, [part, first, end]: ScanBlock): Scanned {
  const wanted = [...columnGraph(type)].filter(([name]) => name === 'position' || name === 'support');
  const runs = new Runs(new Uint32Array(RUN_WORDS * runsIn(end - first)));
  const sampler = new Sampler(end - first, type.count);
  const { lend, recall } = new BufferPool();
  const reader = type.parts[part].open();
  try {
    for (let run = 0, start = first; start < end; run++, start += RUN_ROWS) {
      // A run without live particles gives no chunk, and keeps a record of zeros.
      for (const { columns } of readRows(reader, wanted, [start, Math.min(end, start + RUN_ROWS)], RUN_ROWS, lend)) {
        const position = asNumbers(columns.position);
        runs.record(run, position, columns.support && asNumbers(columns.support));
        sampler.add(position);
      }
      recall();
    }
  } finally {
    reader.close();
  }
  return { words: runs.words, sample: sampler.sample };
}

declarePortable('lib/snapshots/index/scan', { scanBlock });

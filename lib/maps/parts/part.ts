// A part is the map of one share of the particles, before any beam, noise or derived map. Its record is plain data.
import { UsageError } from '../../core/errors.js';
import type { Shard } from '../../scene/provenance.js';

/** Raise it when an older `merge` would add parts wrongly. */
export const PART_VERSION = 2;

export const MOST_SHARDS = 100_000;

/** The quantity of the last map of a part with means, which is a mask of the cells that have weight, 32 to a value. */
export const MARKS = 'cells_with_weight';

export function parseShard(text: unknown): Shard {
  const [, index, count] = (/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(String(text)) ?? []).map(Number);
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new UsageError(`--shard takes K/N with 1 ≤ K ≤ N ≤ ${MOST_SHARDS}, as in 1/4; got "${String(text)}".`);
}

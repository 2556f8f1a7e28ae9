// A shard of an absorbed map is a band of its rows, with every particle that reaches them. The other rows are empty, so parts add up.
import type { Frame } from '../../../../threads/deposit/frame.js';
import type { Shard } from '../../../scene/provenance.js';

export interface Band {
  readonly frame: Frame;
  readonly pixels: readonly number[];
  /** Where its first pixel lies among those of the whole map. */
  readonly start: number;
}

/** The whole map, without a `shard`. With more shards than rows, some bands have none. */
export function bandOf(frame: Frame, [width, height]: readonly number[], shard?: Shard): Band {
  if (!shard || shard.count === 1) return { frame, pixels: [width, height], start: 0 };
  const { min, max, wraps } = frame;
  const rows = [shard.index - 1, shard.index].map((edge) => Math.floor((height * edge) / shard.count));
  const [bottom, top] = rows.map((row) => min[1] + ((max[1] - min[1]) * row) / height);
  return {
    frame: { ...frame, min: [min[0], bottom, min[2]], max: [max[0], top, max[2]], wraps: [wraps[0], false, wraps[2]] },
    pixels: [width, rows[1] - rows[0]],
    start: width * rows[0],
  };
}

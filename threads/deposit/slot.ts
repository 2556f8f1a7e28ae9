// A slot holds the records of a run of consecutive particles while they wait to be drawn.
import { ARENA_LIMIT, type ArenaLayout } from './arena.js';

/** Records per slot: more than the particles it is given, as periodic copies add to them. */
export const CAPACITY = 10240;
export const PARTICLES_PER_SLOT = 8192;

/** A record is f64: x, y, z, support, one amount per plane, and any spare ones that its scheme asks for. */
export const SUPPORT = 3;
export const AMOUNTS = 4;

/** A row's key is (level << LEVEL_SHIFT) + row, as in simd/rows.ts. */
export const LEVEL_SHIFT = 24;

/** The work on each level is tallied in this many bins of rows. */
export const BINS = 256;

/** A bin of a level has 2 to this power rows. */
export function binShift(rows: number): number {
  return Math.max(0, Math.ceil(Math.log2(rows / BINS)));
}

/** In place of a slot's count: why it could not be filled. */
export const FAULTS = { overflow: -1, notFinite: -2, tooLarge: -3 } as const;

/** Addresses in the arena. */
export interface Slot {
  /** i32: the number of records, or a fault. */
  readonly count: number;
  readonly records: number;
  /** i32 per record: the keys of the first and last row that it touches. */
  readonly firstRows: number;
  readonly lastRows: number;
  /** See `tally` in simd/rows.ts. */
  readonly tallies: number;
}

function reserveSlot(layout: ArenaLayout, recordBytes: number, levels: number): Slot {
  return {
    count: layout.reserve(4),
    records: layout.reserve(recordBytes * (CAPACITY + 3)),
    firstRows: layout.reserve(4 * CAPACITY),
    lastRows: layout.reserve(4 * CAPACITY),
    tallies: layout.reserve(4 * (BINS + 2) * levels),
  };
}

/** Slots that lie `stride` bytes apart. A message can thus name any number of them. */
export interface Slots {
  readonly first: Slot;
  readonly stride: number;
  readonly count: number;
}

/** With more slots a round is longer, and handing it out costs each thread less. */
const SLOTS_PER_THREAD = 16;
const FEWEST_SLOTS = 64;
const MOST_SLOT_BYTES = 2 ** 29;

/** An even number of slots. Call it last, since it takes fewer where the arena is nearly full. */
export function reserveSlots(layout: ArenaLayout, recordBytes: number, levels: number, threads: number): Slots {
  const start = layout.bytes;
  const first = reserveSlot(layout, recordBytes, levels);
  const stride = layout.bytes - start;
  const fitting = 2 * Math.floor(Math.min(MOST_SLOT_BYTES, ARENA_LIMIT - start) / stride / 2);
  const count = Math.max(FEWEST_SLOTS, Math.min(SLOTS_PER_THREAD * threads, fitting));
  layout.bytes = start + count * stride;
  return { first, stride, count };
}

export function slotAt({ first, stride }: Slots, number: number): Slot {
  const shift = number * stride;
  return {
    count: first.count + shift,
    records: first.records + shift,
    firstRows: first.firstRows + shift,
    lastRows: first.lastRows + shift,
    tallies: first.tallies + shift,
  };
}

/** One thread's own memory for filling and drawing slots, as addresses in the arena. */
export interface ThreadScratch {
  /** An i32 per record. */
  readonly list: number;
  /** Room for the positions of a slot's particles, and for any other column. */
  readonly positions: number;
  readonly values: number;
}

export function reserveThreadScratch(layout: ArenaLayout): ThreadScratch {
  const [positions, values] = [24, 8].map((bytes) => layout.reserve(bytes * (PARTICLES_PER_SLOT + 4)));
  return { list: layout.reserve(4 * CAPACITY), positions, values };
}

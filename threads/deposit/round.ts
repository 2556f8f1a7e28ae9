// What the threads do in one round: draw the particles that the last round staged, and stage the next ones.
import { receive, type Posted } from '../shared.js';
import type { TaskHandler } from '../tasks.js';
import { simdOf, type Arena } from './arena.js';
import type { Floats } from './batches.js';
import { projectRecords, type Perspective } from './perspective.js';
import type { Band, Painter, Scheme, PainterContext } from './scheme.js';
import { BINS, CAPACITY, FAULTS, LEVEL_SHIFT, slotAt, type Slot, type Slots, type ThreadScratch } from './slot.js';

/** The same in every round of a job. */
export interface DepositJob<Plan = unknown> extends Pick<Scheme<Plan>, 'plan' | 'solid'> {
  readonly arena: Arena;
  /** The address of the result of `packView`. */
  readonly view: number;
  readonly perspective?: Perspective;
  /** For each plane, the numbers of the factors whose product is a particle's amount. */
  readonly planes: readonly (readonly number[])[];
  readonly recordBytes: number;
  readonly levels: number;
  /** The address of each level's `binShift`. */
  readonly shifts: number;
  /** One for each thread. */
  readonly scratches: readonly ThreadScratch[];
  readonly slots: Slots;
}

/** Its tasks are the bands, then the shares: those are short, and fill the time that uneven bands would leave idle. */
export interface Round<Plan = unknown> {
  readonly job: DepositJob<Plan>;
  /** Counts the threads as they arrive. */
  readonly arrivals: Int32Array;
  readonly bands: readonly Band[];
  /** The slots to draw from. */
  readonly staged: readonly [first: number, count: number];
  /** For each slot from `firstFreeSlot` on: the number of a batch, and the range of its particles that the slot gets. */
  readonly shares: Float64Array;
  readonly firstFreeSlot: number;
  /** For each batch: position, support, then the factors. */
  readonly batches: readonly (readonly Posted<Floats>[])[];
}

export function roundHandler<Plan>(painterOf: (plan: Plan, at: PainterContext) => Painter): TaskHandler<Round<Plan>> {
  return ({ job, arrivals, bands, staged: [firstStaged, stagedCount], shares, firstFreeSlot, batches }) => {
    const { buffer } = job.arena.memory;
    const simd = simdOf(job.arena);
    const thread = Atomics.add(arrivals, 0, 1);
    const painter = painterOf(job.plan, { buffer, simd, thread });
    const words = new Int32Array(buffer);
    const { list, positions, values } = job.scratches[thread];
    const staged = Array.from({ length: stagedCount }, (_, i) => slotAt(job.slots, firstStaged + i));
    const planesOf = (batches[0] ?? []).slice(2).map((_, number) => {
      return job.planes.flatMap((numbers, plane) => numbers.filter((each) => each === number).map(() => plane));
    });

    function paint(band: Band): void {
      const key = band.level << LEVEL_SHIFT;
      painter.open?.(band);
      for (const slot of staged) {
        const tally = slot.tallies / 4 + (BINS + 2) * band.level;
        if (words[tally] >= band.to || words[tally + 1] <= band.from) continue;
        const picked = simd.pick(
          slot.firstRows,
          slot.lastRows,
          words[slot.count / 4],
          key + band.from,
          key + band.to,
          list,
        );
        painter.paint(band, slot, list, picked);
      }
    }

    /** Copies part of a column to the arena, since WebAssembly cannot read other buffers. Returns a number's bytes. */
    function fetch(column: Floats, from: number, to: number, address: number): number {
      const type = column instanceof Float32Array ? Float32Array : Float64Array;
      new type(buffer as ArrayBuffer, address, to - from).set(column.subarray(from, to));
      return type.BYTES_PER_ELEMENT;
    }

    function stage([batch, from, to]: Float64Array, slot: Slot): number {
      const [position, support, ...factors] = batches[batch].map(receive);
      const records = [slot.records, job.recordBytes];
      const where = [positions, fetch(position, 3 * from, 3 * to, positions), values, fetch(support, from, to, values)];
      let count = simd.place(job.view, ...where, to - from, ...records, list, CAPACITY);
      if (count < 0) return count;
      const begun = new Set<number>();
      for (const [number, factor] of factors.entries()) {
        const column = [values, fetch(factor, from, to, values), to - from];
        for (const plane of planesOf[number]) {
          if (!simd.placeFactor(...column, Number(!begun.has(plane)), ...records, plane, list, count))
            return FAULTS.notFinite;
          begun.add(plane);
        }
      }
      if (job.perspective) {
        const stride = job.recordBytes / 8;
        count = projectRecords(job.perspective, new Float64Array(buffer, slot.records, count * stride), stride);
      }
      if (!painter.classify(slot, count)) return FAULTS.tooLarge;
      simd.tally(slot.firstRows, slot.lastRows, count, Number(job.solid), job.shifts, job.levels, BINS, slot.tallies);
      return count;
    }

    return (task) => {
      if (task < bands.length) return paint(bands[task]);
      const share = task - bands.length;
      const slot = slotAt(job.slots, firstFreeSlot + share);
      words[slot.count / 4] = stage(shares.subarray(3 * share), slot);
    };
  };
}

import type { Threading } from '../pool.js';
import { touchWhenIdle } from '../shared.js';
import { acquireArena, ArenaLayout, releaseArena } from './arena.js';
import { BatchQueue, type Batch } from './batches.js';
import { packView, type Frame } from './frame.js';
import type { DepositJob } from './round.js';
import { Rounds } from './rounds.js';
import type { Means, SchemeMaker } from './scheme.js';
import { AMOUNTS, binShift, reserveSlots, reserveThreadScratch } from './slot.js';

export interface Deposit {
  readonly frame: Frame;
  readonly makeScheme: SchemeMaker;
  /** For each plane: the numbers of the factors whose product is a particle's amount, and a factor for the result. */
  readonly planes: readonly { readonly factors: readonly number[]; readonly scale: number }[];
  /** How many of the last planes hold a particle's own values, which perspective leaves as they are. */
  readonly carried?: number;
  readonly means?: Means;
  /** Told how many particles have been drawn. */
  readonly onProgress?: (particles: number) => void;
}

export interface Sums {
  readonly planes: Float64Array[];
  /** Whether any particle reached the grid. */
  readonly drawn: boolean;
  /** Offers the planes' memory to the next deposit. They must not be used afterwards. */
  discard(): void;
}

/**
 * Adds up the particles' amounts in each cell of a grid. Every cell takes its particles in the order in which they come,
 * so the result is the same to the bit for any number of threads and any size of batch.
 */
export async function deposit(request: Deposit, batches: AsyncIterable<Batch>, threading: Threading): Promise<Sums> {
  const { frame, planes, means } = request;
  const layout = new ArenaLayout();
  const scheme = request.makeScheme({ layout, planes: planes.length, means, threads: threading.threads });
  const { plan, solid } = scheme;
  const levels = scheme.rows.length;
  const shifts = layout.reserve(4 * levels);
  const { camera, min, max } = frame;
  const { origin, scale, flat = false } = scheme;
  const amounts = scheme.holdsValues ? 0 : planes.length - (request.carried ?? 0);
  const perspective = camera === undefined ? undefined : { camera, min, max, origin, scale, amounts };
  const packed = perspective ? packView(frame, [0, 0, 0], 1, false) : packView(frame, origin, scale, flat);
  const view = layout.reserve(packed.byteLength);
  const scratches = Array.from({ length: threading.threads }, () => reserveThreadScratch(layout));
  const recordBytes = 8 * (AMOUNTS + planes.length + (scheme.spare ?? 0));
  const slots = reserveSlots(layout, recordBytes, levels, threading.threads);
  const [arena, fresh] = await acquireArena(layout);
  new Int32Array(arena.memory.buffer, shifts, levels).set(scheme.rows.map(binShift));
  new Float64Array(arena.memory.buffer, view, packed.length).set(packed);
  scheme.prepare?.(arena);

  const factors = planes.map((plane) => plane.factors);
  const job: DepositJob = {
    arena,
    view,
    perspective,
    plan,
    solid,
    levels,
    shifts,
    scratches,
    slots,
    recordBytes,
    planes: factors,
  };
  const coming = batches[Symbol.asyncIterator]();
  const queue = new BatchQueue(coming);
  queue.freshBytes = (fresh ? layout.bytes : 0) + (scheme.sharedBytes ?? 0);
  const rounds = new Rounds(job, scheme, queue, threading);
  const stopTouching = threading.threads > 1 && scheme.untouched ? touchWhenIdle(scheme.untouched) : undefined;
  try {
    await rounds.drawAll(request.onProgress);
  } finally {
    stopTouching?.();
    await coming.return?.();
  }
  const scales = planes.map((plane) => plane.scale);
  const sums = await scheme.finish(arena, rounds.touched, scales, threading);
  const inArena = sums[0].buffer === arena.memory.buffer;
  if (!inArena) releaseArena(arena);
  const discard = inArena ? () => releaseArena(arena) : () => undefined;
  return { planes: sums, drawn: rounds.touched.includes(true), discard };
}

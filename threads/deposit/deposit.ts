import { setImmediate } from 'node:timers/promises';
import { runTasks, type Threading } from '../pool.js';
import { touchWhenIdle } from '../shared.js';
import { acquireArena, ArenaLayout, releaseArena } from './arena.js';
import { planBands } from './bands.js';
import { shareBatches, type Batch, type SharedBatch } from './batches.js';
import { packView, type Frame } from './frame.js';
import { LimitError } from './limit.js';
import type { DepositJob, Round, Share } from './round.js';
import type { Means, Scheme, SchemeMaker } from './scheme.js';
import {
  AMOUNTS,
  binShift,
  CAPACITY,
  FAULTS,
  PARTICLES_PER_SLOT,
  reserveThreadScratch,
  reserveSlot,
  type Slot,
} from './slot.js';

/** Slots per round. Twice as many exist: one half is drawn while the other is filled. */
const SLOTS = 32;

/** Rounds are kept about this short, for the sake of progress reports and aborts. */
const ROUND_MILLISECONDS = 400;

export interface Deposit {
  readonly frame: Frame;
  readonly makeScheme: SchemeMaker;
  /** For each plane: the numbers of the factors whose product is a particle's amount, and a factor for the result. */
  readonly planes: readonly { readonly factors: readonly number[]; readonly scale: number }[];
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
  const packed = packView(frame, scheme.origin, scheme.scale, scheme.flat ?? false);
  const view = layout.reserve(packed.byteLength);
  const desks = Array.from({ length: threading.threads }, () => reserveThreadScratch(layout));
  const recordBytes = 8 * (AMOUNTS + planes.length + (scheme.spare ?? 0));
  const slots = Array.from({ length: 2 * SLOTS }, () => reserveSlot(layout, recordBytes, levels));
  const [arena, fresh] = await acquireArena(layout);
  new Int32Array(arena.memory.buffer, shifts, levels).set(scheme.rows.map(binShift));
  new Float64Array(arena.memory.buffer, view, packed.length).set(packed);
  scheme.prepare?.(arena);

  const factors = planes.map((plane) => plane.factors);
  const job: DepositJob = { arena, view, plan, solid, levels, shifts, scratches: desks, recordBytes, planes: factors };
  const rounds = new Rounds(job, scheme, slots, threading, (fresh ? layout.bytes : 0) + (scheme.sharedBytes ?? 0));
  const shared = shareBatches(batches);
  const stopTouching = threading.threads > 1 && scheme.untouched ? touchWhenIdle(scheme.untouched) : undefined;
  try {
    await rounds.drawAll(shared, request.onProgress);
  } finally {
    stopTouching?.();
    await shared.return(undefined);
  }
  const scales = planes.map((plane) => plane.scale);
  const sums = await scheme.finish(arena, rounds.touched, scales, threading);
  const inArena = sums[0].buffer === arena.memory.buffer;
  if (!inArena) releaseArena(arena);
  const discard = inArena ? () => releaseArena(arena) : () => undefined;
  return { planes: sums, drawn: rounds.touched.includes(true), discard };
}

/** The calling thread's side of a job: it reads ahead, sizes each round, and plans its bands. */
class Rounds {
  readonly touched: boolean[];
  private readonly halves: Slot[][];
  private staged: readonly Share[] = [];
  private drawn = 0;
  /** The most particles that a round may stage, for the sake of time, and of room for periodic copies. */
  private paced: number;
  private roomy = PARTICLES_PER_SLOT * SLOTS;

  constructor(
    private readonly job: DepositJob,
    private readonly scheme: Scheme,
    slots: Slot[],
    private readonly threading: Threading,
    private freshBytes: number,
  ) {
    this.touched = scheme.rows.map(() => false);
    this.halves = [slots.slice(0, SLOTS), slots.slice(SLOTS)];
    this.paced = scheme.slow ? SLOTS : this.roomy;
  }

  async drawAll(batches: AsyncIterator<SharedBatch, undefined>, onProgress: Deposit['onProgress']): Promise<void> {
    let batch = (await batches.next()).value;
    while (batch) {
      this.freshBytes += batch.freshBytes;
      let next: Promise<IteratorResult<SharedBatch, undefined>> | undefined;
      for (let done = 0; done < batch.count;) {
        // Reading blocks this thread, so it starts only once the others have their work.
        next ??= setImmediate().then(() => batches.next());
        const round = this.run(batch, done, next);
        await Promise.allSettled([round, next]);
        done += await round;
        onProgress?.(this.drawn);
      }
      batch = (await (next ?? batches.next())).value;
    }
    await this.run({ count: 0, columns: [], freshBytes: 0 }, 0, Promise.resolve());
    onProgress?.(this.drawn);
  }

  /**
   * Draws what is staged, and stages particles of the batch from `start` on. Returns how many it took. This thread is
   * free to help once `reading` has settled.
   */
  private async run(batch: SharedBatch, start: number, reading: Promise<unknown>): Promise<number> {
    const { job, scheme, threading, freshBytes } = this;
    const staged = this.staged.map((share) => share.slot);
    const bands = planBands(job.arena.memory.buffer, staged, scheme, threading.threads);
    for (const { level } of bands) this.touched[level] = true;

    const end = Math.min(batch.count, start + Math.min(this.paced, this.roomy));
    const size = Math.ceil((end - start) / SLOTS);
    const [free] = this.halves.reverse();
    const shares = free
      .map((slot, i) => ({ from: start + i * size, to: Math.min(start + (i + 1) * size, end), slot }))
      .filter(({ from, to }) => from < to);

    const arrivals = new Int32Array(new SharedArrayBuffer(4));
    const input: Round = { job, arrivals, bands, staged, shares, columns: batch.columns };
    const count = bands.length + shares.length;
    const joinAfter = scheme.slow ? undefined : reading;
    const started = performance.now();
    this.freshBytes = 0;
    await runTasks(
      { module: scheme.module, handler: 'round', input, count, sharedBytes: freshBytes, joinAfter },
      threading,
    );

    const drawn = particlesIn(this.staged);
    this.drawn += drawn;
    if (drawn > 0) {
      const affordable = (drawn * ROUND_MILLISECONDS) / (performance.now() - started);
      this.paced = Math.max(SLOTS, Math.floor(Math.min(affordable, 4 * this.paced, PARTICLES_PER_SLOT * SLOTS)));
    }
    this.staged = this.filled(shares);
    for (const { slot } of this.staged) scheme.onStaged?.(job.arena, slot);
    return particlesIn(this.staged);
  }

  /** The shares before the first that overflowed its slot. The rest are staged again, in smaller shares. */
  private filled(shares: readonly Share[]): readonly Share[] {
    const words = new Int32Array(this.job.arena.memory.buffer);
    const failed = shares.findIndex(({ slot }) => words[slot.count / 4] < 0);
    if (failed < 0) return shares;
    const { from, to, slot } = shares[failed];
    const fault = words[slot.count / 4];
    if (fault === FAULTS.notFinite) throw new LimitError('not-finite', 'A particle has a value that is not finite.');
    if (fault === FAULTS.tooLarge) throw new LimitError('support', "A particle's support is over 10¹¹ pixels.");
    if (to - from === 1) {
      throw new LimitError('copies', `A particle has more than ${CAPACITY} periodic copies that reach the frame.`);
    }
    this.roomy = SLOTS * Math.floor((to - from) / 2);
    return shares.slice(0, failed);
  }
}

function particlesIn(shares: readonly Share[]): number {
  return shares.reduce((count, { from, to }) => count + to - from, 0);
}

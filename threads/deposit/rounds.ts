// The calling thread's side of a deposit: it has batches read ahead, sizes each round, and plans its bands.
import { setImmediate } from 'node:timers/promises';
import { runTasks, type Threading } from '../pool.js';
import { planBands } from './bands.js';
import type { BatchQueue } from './batches.js';
import { LimitError } from './limit.js';
import type { DepositJob, Round } from './round.js';
import type { Scheme } from './scheme.js';
import { CAPACITY, FAULTS, PARTICLES_PER_SLOT, slotAt, type Slot } from './slot.js';

/** Rounds are kept about this short, for the sake of progress reports and aborts. */
const ROUND_MILLISECONDS = 400;

/** A batch of the usual size fills so many. Smaller batches make shorter rounds, and thus need less memory. */
const SLOTS_PER_BATCH = 32;

/** Reading and staging keep the other threads busy. With fewer bands, fewer particles lie across a cut. */
const PAINTING_SHARE = 0.75;

/** Particles from … to − 1 of one of the queue's batches, which go to one slot. */
type Share = readonly [batch: number, from: number, to: number];

const particlesIn = (shares: readonly Share[]): number => shares.reduce((count, [, from, to]) => count + to - from, 0);

const batchesIn = (shares: readonly Share[]): number => (shares.at(-1)?.[0] ?? -1) + 1;

export class Rounds {
  readonly touched: boolean[];
  /** The slots of a round. Twice as many exist: one half is drawn while the other is filled. */
  private readonly half: number;
  private staged = { firstSlot: 0, shares: [] as readonly Share[] };
  private drawn = 0;
  /** The most particles that a slot may get, for the sake of time, and of room for periodic copies. */
  private paced: number;
  private roomy = PARTICLES_PER_SLOT;

  constructor(
    private readonly job: DepositJob,
    private readonly scheme: Scheme,
    private readonly queue: BatchQueue,
    private readonly threading: Threading,
  ) {
    this.touched = scheme.rows.map(() => false);
    this.half = job.slots.count / 2;
    this.paced = scheme.slow ? 1 : this.roomy;
  }

  /** `onProgress` is told how many particles have been drawn. */
  async drawAll(onProgress?: (particles: number) => void): Promise<void> {
    const { queue, half } = this;
    await queue.fill(1, 1);
    do {
      const shares = this.nextShares();
      const wanted = particlesIn(shares) + half * Math.min(this.paced, this.roomy);
      const batches = batchesIn(shares) + Math.ceil(half / SLOTS_PER_BATCH);
      // Reading may block this thread, so it starts only once the others have their work.
      const reading = setImmediate().then(() => queue.fill(wanted, batches));
      const round = this.run(shares, reading);
      await Promise.allSettled([round, reading]);
      await round;
      await reading;
      queue.drop(particlesIn(this.staged.shares));
      onProgress?.(this.drawn);
    } while (queue.batches.length > 0 || this.staged.shares.length > 0);
  }

  private nextShares(): Share[] {
    const { queue, half } = this;
    const size = Math.min(this.paced, this.roomy, Math.ceil(queue.count / half));
    const shares: Share[] = [];
    for (const [batch, { from, to }] of queue.batches.entries()) {
      for (let at = from; at < to && shares.length < half; at += size)
        shares.push([batch, at, Math.min(at + size, to)]);
    }
    return shares;
  }

  private stagedSlots(): Slot[] {
    return this.staged.shares.map((_, i) => slotAt(this.job.slots, this.staged.firstSlot + i));
  }

  /** Draws what is staged, and stages these shares. This thread is free to help once `reading` has settled. */
  private async run(shares: readonly Share[], reading: Promise<unknown>): Promise<void> {
    const { job, scheme, queue, threading, half, staged } = this;
    const painters = Math.ceil(threading.threads * (queue.readByThreads && !scheme.slow ? PAINTING_SHARE : 1));
    const bands = planBands(job.arena.memory.buffer, this.stagedSlots(), scheme, painters);
    for (const { level } of bands) this.touched[level] = true;

    const firstFreeSlot = half - staged.firstSlot;
    const input: Round = {
      job,
      arrivals: new Int32Array(new SharedArrayBuffer(4)),
      bands,
      staged: [staged.firstSlot, staged.shares.length],
      firstFreeSlot,
      shares: Float64Array.from(shares.flat()),
      batches: queue.batches.slice(0, batchesIn(shares)).map(({ columns }) => columns),
    };
    const count = bands.length + shares.length;
    const joinAfter = scheme.slow || queue.readByThreads ? undefined : reading;
    const sharedBytes = queue.freshBytes;
    queue.freshBytes = 0;
    const started = performance.now();
    await runTasks({ module: scheme.module, handler: 'round', input, count, sharedBytes, joinAfter }, threading);

    const drawn = particlesIn(staged.shares);
    this.drawn += drawn;
    if (drawn > 0) {
      const affordable = (drawn * ROUND_MILLISECONDS) / (performance.now() - started) / half;
      this.paced = Math.max(1, Math.floor(Math.min(affordable, 4 * this.paced, PARTICLES_PER_SLOT)));
    }
    this.staged = { firstSlot: firstFreeSlot, shares: this.filled(shares, firstFreeSlot) };
    for (const slot of this.stagedSlots()) scheme.onStaged?.(job.arena, slot);
  }

  /** The shares before the first that overflowed its slot. The rest are staged again, in smaller shares. */
  private filled(shares: readonly Share[], firstSlot: number): readonly Share[] {
    const words = new Int32Array(this.job.arena.memory.buffer);
    const counts = shares.map((_, i) => words[slotAt(this.job.slots, firstSlot + i).count / 4]);
    const failed = counts.findIndex((count) => count < 0);
    if (failed < 0) return shares;
    const [, from, to] = shares[failed];
    if (counts[failed] === FAULTS.notFinite)
      throw new LimitError('not-finite', 'A particle has a value that is not finite.');
    if (counts[failed] === FAULTS.tooLarge)
      throw new LimitError('support', "A particle's support is over 10¹¹ pixels.");
    if (to - from === 1) {
      throw new LimitError('copies', `A particle has more than ${CAPACITY} periodic copies that reach the frame.`);
    }
    this.roomy = Math.floor((to - from) / 2);
    return shares.slice(0, failed);
  }
}

// For searches that look at the positions and masses of much the same particles again and again.
import { allocateFresh, type Allocator } from '../../threads/buffer-pool.js';
import { mapInOrder } from '../../threads/in-order.js';
import { declarePortable, partial } from '../../threads/portable.js';
import { sharedArray, type NumberArray } from '../../threads/shared.js';
import { threadingFor } from '../core/work.js';
import { nearestImage, vectorOf, type Vector } from '../geometry/vector.js';
import type { Reading, Rows } from '../passes/reading.js';
import type { Reducer } from '../passes/reducer.js';
import { gather } from '../passes/rows.js';
import type { Sample } from './sample.js';

/** The particles that may be kept, at up to 32 bytes each. More than these are read again each time. */
const mostKept = (threads: number): number => 2 ** 19 * Math.max(8, threads);

/** Particles are kept this many radii out, so that a search may drift or grow a little. */
const MARGIN = 1.3;

/** Kept particles are thinned once the sphere has shrunk by this factor. */
const THINNING = 1.3;

interface Sphere {
  readonly center: Vector;
  readonly radius: number;
  readonly periods: Vector;
}

/** A block's part, and the block's rows that lie in the sphere. */
interface Keeping<Part> {
  readonly part: Part;
  readonly kept: Rows[];
}

const allocateShared: Allocator = (type, length) => sharedArray(type as never, length);

/** The rows that lie in the sphere, or whose position is not a number. */
function rowsWithin({ center, radius, periods }: Sphere, count: number, position: NumberArray): Int32Array {
  const rows = allocateFresh(Int32Array, count + 1);
  let found = 0;
  for (let i = 0; i < count; i++) {
    const x = nearestImage(position[3 * i] - center[0], periods[0]);
    const y = nearestImage(position[3 * i + 1] - center[1], periods[1]);
    const z = nearestImage(position[3 * i + 2] - center[2], periods[2]);
    rows[found] = i;
    found += +!(x * x + y * y + z * z > radius * radius);
  }
  return rows.subarray(0, found);
}

function startKeeping<Part>(start: () => Part): Keeping<Part> {
  return { part: start(), kept: [] };
}

/** `room` counts down the particles that all threads together may still keep. */
function addAndKeep<Part>(
  add: Reducer<Part>['add'],
  sphere: Sphere,
  room: Int32Array,
  block: Keeping<Part>,
  rows: Rows,
): void {
  add(block.part, rows);
  if (Atomics.load(room, 0) < 0) return;
  const inside = rowsWithin(sphere, rows.count, rows.columns[0]);
  const count = inside.length;
  if (count === 0 || Atomics.sub(room, 0, count) < count) return;
  const columns = rows.columns.map((values) => gather(values, values.length / rows.count, inside, allocateShared));
  block.kept.push({ count, columns });
}

function runKept<Part>(
  start: () => Keeping<Part>,
  add: Reducer<Keeping<Part>>['add'],
  kept: readonly Rows[],
): Keeping<Part> {
  const block = start();
  for (const rows of kept) add(block, rows);
  return block;
}

/** The particles of a sample near a point: streamed while they are many, and from memory once they are few. */
export class Vicinity {
  readonly readings: readonly Reading[];
  private kept: (Sphere & { blocks: Rows[][] }) | undefined;

  constructor(
    readonly sample: Sample,
    readonly periods: Vector,
    private readonly stage: string,
  ) {
    this.readings = [sample.stored('position'), sample.mass];
  }

  /**
   * Gives the reducer the positions and masses of all particles within the radius, and perhaps of others. It gets the
   * same blocks from memory as from the files. `expected` is about how many there are, if that is known.
   */
  async reduce<Part>(center: Vector, radius: number, reducer: Reducer<Part>, expected = 0): Promise<void> {
    const { sample, kept, periods } = this;
    const threading = threadingFor(sample.options, Infinity);
    const offset = vectorOf((axis) => nearestImage(center[axis] - (kept?.center[axis] ?? 0), periods[axis]));
    const drift = Math.hypot(...offset);
    const usable = kept && drift + radius <= kept.radius ? kept : undefined;
    const sphere = { center, radius: MARGIN * radius, periods };
    const most = mostKept(threading.threads);
    const keeps = usable ? drift + THINNING * sphere.radius < usable.radius : expected <= most;
    const room = sharedArray(Int32Array, 1).fill(keeps ? most : -1);

    const blocks: Rows[][] = [];
    const start = partial(startKeeping<Part>, reducer.start);
    const add = partial(addAndKeep<Part>, reducer.add, sphere, room);
    const take = (block: Keeping<Part>): void => {
      reducer.take(block.part);
      if (block.kept.length > 0) blocks.push(block.kept);
    };
    this.kept = usable;
    if (usable) {
      const work = partial(runKept<Part>, start, add);
      for await (const block of mapInOrder(work, usable.blocks, usable.blocks.length, threading)) take(block);
    } else {
      await sample.near(center, sphere.radius).reduce(this.stage, this.readings, { start, add, take });
    }
    if (room[0] >= 0) this.kept = { ...sphere, blocks };
  }
}

declarePortable('lib/scene/vicinity', { startKeeping, addAndKeep, runKept });

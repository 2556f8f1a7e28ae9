// A scheme is one way to draw particles on one kind of grid. The rest of this folder feeds it and shares out its rows.
import type { Threading } from '../pool.js';
import type { Arena, ArenaLayout, Simd } from './arena.js';
import type { Minima } from './minima.js';
import type { Slot } from './slot.js';

/** Rows `from` … `to` − 1 of a level, which one thread owns for a round. */
export interface Band {
  readonly level: number;
  readonly from: number;
  readonly to: number;
}

/** A scheme's part on each thread. */
export interface Painter {
  /** Writes each record's first and last row, and may rewrite the records. False if a particle is too large to draw. */
  classify(slot: Slot, count: number): boolean;
  /** Called before a band is painted. */
  open?(band: Band): void;
  /**
   * Adds the records whose numbers are the `count` i32 at `picks`, in that order, to the band's rows. What it adds to a
   * cell must not depend on the band's bounds: that is what makes the result the same for any number of threads.
   */
  paint(band: Band, slot: Slot, picks: number, count: number): void;
}

/** What a thread has to work with. `thread` runs from 0, and is unique among the threads at work on the job. */
export interface PainterContext {
  readonly buffer: ArrayBufferLike;
  readonly simd: Simd;
  readonly thread: number;
}

/** One of the `count` parts of a grid that is too large for the arena. See slabs.ts. */
export interface Slab {
  readonly index: number;
  readonly count: number;
  /** The planes of the whole grid, to which each slab writes its own rows. */
  readonly planes: Float64Array[];
}

/** Of a level's `total` cells in one plane, those from `start` on that a scheme holds: all, unless it draws a slab. */
export interface LevelCells {
  readonly cells: Float64Array;
  readonly start: number;
  readonly total: number;
}

/** A scheme's part on the calling thread. */
export interface Scheme<Plan = unknown> {
  /** Exports `round`, made by `roundHandler` from a function of `plan` that returns the `Painter`. */
  readonly module: URL;
  /** Cloned to the threads. */
  readonly plan: Plan;
  /** The number of rows of each level. */
  readonly rows: readonly number[];
  /** Whether a row is a plane of a 3D grid. */
  readonly solid: boolean;
  /** Records are at (position in the view − `origin`) × `scale`, and their supports are multiplied by `scale`. */
  readonly origin: readonly [number, number, number];
  readonly scale: number;
  /** Whether one particle may take long. The first rounds are then small, to keep progress and aborts prompt. */
  readonly slow: boolean;
  /** What a cell costs on the finest level, against one on the others. Default: 1. */
  readonly finestCost?: number;
  /** Whether the painter has no use for a record's z. */
  readonly flat?: boolean;
  /** Set where a record's amounts are a particle's own values, which no change of its apparent size may scale. */
  readonly holdsValues?: boolean;
  /** The f64 that the painter needs at the end of each record. */
  readonly spare?: number;
  /** The size of the shared buffers in `plan`. */
  readonly sharedBytes?: number;
  /** Fresh arrays that nothing writes before `finish`. Their pages are touched while the threads draw. */
  readonly untouched?: readonly Float64Array[];
  /** Set if it draws only a part of its grid. */
  readonly slab?: Slab;
  /** Writes what the threads need to the arena. */
  prepare?(arena: Arena): void;
  /** Shown each slot once it is filled, in the particles' order. */
  onStaged?(arena: Arena, slot: Slot): void;
  /** For a scheme that blanks means: one plane's cells on each level, to be read or written before `finish`. */
  levelsOf?(arena: Arena, plane: number): LevelCells[];
  /** The amount in each cell, times that plane's factor. `touched` says which levels were drawn on. */
  finish(arena: Arena, touched: readonly boolean[], factors: readonly number[], on: Threading): Promise<Float64Array[]>;
}

/** The planes that will be divided by the plane `weight`. A scheme may set them to NaN where no support reaches. */
export interface Means {
  readonly planes: readonly number[];
  readonly weight: number;
}

/** What a scheme is made for. It reserves in `layout` what it needs of the arena. */
export interface SchemeRequest {
  readonly layout: ArenaLayout;
  readonly planes: number;
  readonly means: Means | undefined;
  readonly threads: number;
  /** Shared planes of zeros for a grid's sums, which spare a series of deposits the cost of fresh memory. */
  readonly into?: Float64Array[];
  /** The slab that was drawn last, if the scheme is to draw the next. */
  readonly after?: Slab;
  /** From an earlier deposit of the same particles: where their sums are faint. */
  readonly minima?: readonly Minima[];
}

export type SchemeMaker = (needs: SchemeRequest) => Scheme;

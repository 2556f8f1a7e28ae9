// Thins particles to one for each cell of a raster that is finer than a marker, so that the picture stays the same.
// A cell keeps the particle of highest rank. Ranks are hashes of the values, so they favour no part of the file.
import { BufferPool } from '../../../threads/buffer-pool.js';
import { declarePortable, partial } from '../../../threads/portable.js';
import { sharedArray, type NumberArray } from '../../../threads/shared.js';
import type { Reading, Rows } from '../../passes/reading.js';
import { addInto } from '../../passes/reducer.js';
import type { Sample } from '../../scene/sample.js';

/** Along each axis. */
export const RASTER_SIDE = 1024;
const CELLS = RASTER_SIDE ** 2;

const LONGEST_LIST = 1.25 * CELLS;
const RANK_BITS = 30;
/** Dots are sorted by this many of those bits. */
const ORDER_BITS = 12;

/** The particles that a picture shows, at their true places. Later ones lie on top. */
export interface Dots {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly color?: Float64Array;
  /** All particles within the limits, for which these stand. */
  readonly count: number;
  /** Beyond the limits. */
  readonly outside: number;
  /** Not finite, or not above zero on a log axis. */
  readonly unshown: number;
}

/** Particles in file order that may be the highest of their cells. Appending costs less than replacing. */
interface Candidates {
  length: number;
  /** The cell and the rank of each. */
  readonly keys: Int32Array;
  /** Its x, y and colour. */
  readonly values: Float64Array;
}

/** What a block of particles gives to one panel. */
interface Part {
  /** One for each chunk. They have no spare room, since all of a part is copied between threads. */
  readonly lists: Candidates[];
  /** Of all particles: those inside, outside, and without a place. */
  readonly counts: Float64Array;
}

function emptyList(room: number): Candidates {
  return { length: 0, keys: new Int32Array(2 * room), values: new Float64Array(3 * room) };
}

function emptyParts(panels: number): Part[] {
  return Array.from({ length: panels }, () => ({ lists: [], counts: new Float64Array(3) }));
}

function append(list: Candidates, cell: number, rank: number, x: number, y: number, colour: number): void {
  const { keys, values } = list;
  const at = list.length++;
  keys[2 * at] = cell;
  keys[2 * at + 1] = rank;
  values[3 * at] = x;
  values[3 * at + 1] = y;
  values[3 * at + 2] = colour;
}

/** Keeps the first of the highest in each cell. `highest` is room for a rank in each, and is left as zeros. */
function dropOutranked(list: Candidates, highest: Int32Array): void {
  const { keys, values, length } = list;
  for (let i = 0; i < length; i++) highest[keys[2 * i]] = Math.max(highest[keys[2 * i]], keys[2 * i + 1]);
  list.length = 0;
  for (let i = 0; i < length; i++) {
    const cell = keys[2 * i];
    if (highest[cell] !== keys[2 * i + 1]) continue;
    append(list, cell, highest[cell], values[3 * i], values[3 * i + 1], values[3 * i + 2]);
    highest[cell] = 0;
  }
}

function merge(all: Candidates, { length, keys, values }: Candidates, highest: Int32Array): void {
  for (let from = 0; from < length;) {
    if (all.length === LONGEST_LIST) dropOutranked(all, highest);
    const to = Math.min(length, from + LONGEST_LIST - all.length);
    all.keys.set(keys.subarray(2 * from, 2 * to), 2 * all.length);
    all.values.set(values.subarray(3 * from, 3 * to), 3 * all.length);
    all.length += to - from;
    from = to;
  }
}

/** For a source without pieces, which is one block of any length. */
function shorten(lists: Candidates[]): void {
  if (lists.reduce((sum, { length }) => sum + length, 0) <= 2 * CELLS) return;
  const all = emptyList(LONGEST_LIST);
  const highest = new Int32Array(CELLS);
  for (const list of lists.splice(0)) merge(all, list, highest);
  lists.push(all);
}

const stir = (hash: number, word: number): number => Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);

/** From 1 on. It ignores the last 20 bits of each value, in which machines may differ. */
function rankOf(xWords: Int32Array, yWords: Int32Array, row: number): number {
  const ofX = stir(stir(0, xWords[2 * row + 1]), xWords[2 * row] >>> 20);
  return (stir(stir(stir(ofX, yWords[2 * row + 1]), yWords[2 * row] >>> 20), 0) >>> (32 - RANK_BITS)) | 1;
}

const asDoubles = (values: NumberArray): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values);
const wordsOf = ({ buffer, byteOffset, length }: Float64Array): Int32Array =>
  new Int32Array(buffer, byteOffset, 2 * length);

/**
 * `seen` has for each cell the rank of some particle in it, mostly the highest so far. The threads write it without order,
 * but it only spares particles that would be dropped later, so it changes no result.
 */
function pickRows(
  rows: Int32Array,
  seen: Int32Array,
  counts: Float64Array,
  [xs, ys, cells]: readonly Float64Array[],
): number {
  const [xWords, yWords] = [wordsOf(xs), wordsOf(ys)];
  let picked = 0;
  for (let row = 0; row < rows.length; row++) {
    const cell = cells[row] | 0;
    counts[Math.max(0, 1 + cell - CELLS)]++;
    if (cell >= CELLS) continue;
    const rank = rankOf(xWords, yWords, row);
    if (rank < seen[cell]) continue;
    seen[cell] = rank;
    rows[picked++] = row;
  }
  return picked;
}

function listOfRows(rows: Int32Array, [xs, ys, cells, colours]: readonly Float64Array[]): Candidates {
  const [xWords, yWords] = [wordsOf(xs), wordsOf(ys)];
  const list = emptyList(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    append(list, cells[row] | 0, rankOf(xWords, yWords, row), xs[row], ys[row], colours[row]);
  }
  return list;
}

/** The columns are x, then y and the cell for each panel, and then the colour if there is one. */
function addRows(seen: readonly Int32Array[], parts: Part[], { count, columns }: Rows): void {
  const [xs, ...others] = columns.map(asDoubles);
  const colours = others.at(2 * parts.length) ?? xs;
  const pool = new BufferPool();
  const rows = pool.lend(Int32Array, count);
  for (const [i, { lists, counts }] of parts.entries()) {
    const own = [xs, others[2 * i], others[2 * i + 1], colours];
    lists.push(listOfRows(rows.subarray(0, pickRows(rows, seen[i], counts, own)), own));
    shorten(lists);
  }
  pool.recall();
}

/** In order of rank, by a counting sort. */
function dotsOf(list: Candidates, [count, outside, unshown]: Float64Array, hasColour: boolean): Dots {
  const { length, keys, values } = list;
  const shift = RANK_BITS - ORDER_BITS;
  const starts = new Int32Array(2 ** ORDER_BITS + 1);
  for (let i = 0; i < length; i++) starts[(keys[2 * i + 1] >>> shift) + 1]++;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  const [x, y] = [new Float64Array(length), new Float64Array(length)];
  const color = hasColour ? new Float64Array(length) : undefined;
  for (let i = 0; i < length; i++) {
    const place = starts[keys[2 * i + 1] >>> shift]++;
    x[place] = values[3 * i];
    y[place] = values[3 * i + 1];
    if (color) color[place] = values[3 * i + 2];
  }
  return { x, y, ...(color && { color }), count, outside, unshown };
}

/** The dots of each panel, in one pass. Cells are those of `cellReading`, with `RASTER_SIDE` bins along each axis. */
export async function findDots(
  sample: Sample,
  x: Reading,
  panels: readonly (readonly [y: Reading, cell: Reading])[],
  colour: Reading | undefined,
): Promise<Dots[]> {
  const lists = panels.map(() => emptyList(Math.min(LONGEST_LIST, sample.source.count)));
  const counts = panels.map(() => new Float64Array(3));
  const seen = panels.map(() => sharedArray(Int32Array, CELLS));
  const highest = new Int32Array(CELLS);
  await sample.reduce<Part[]>('placing the particles', [x, ...panels.flat(), ...(colour ? [colour] : [])], {
    start: partial(emptyParts, panels.length),
    add: partial(addRows, seen),
    take(parts) {
      for (const [i, part] of parts.entries()) {
        addInto(counts[i], part.counts);
        for (const list of part.lists) merge(lists[i], list, highest);
      }
    },
  });
  return lists.map((list, i) => {
    dropOutranked(list, highest);
    return dotsOf(list, counts[i], colour !== undefined);
  });
}

declarePortable('lib/analysis/scatter/dots', { emptyParts, addRows });

// Thins particles to one for each cell of a raster that is finer than a marker, so that the picture stays the same.
// A cell keeps the particle of highest rank. Ranks are hashes of the values, so they favour no part of the file.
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
  keys: Int32Array;
  /** Its x, y and colour. */
  values: Float64Array;
  /** Of all particles: those inside, outside, and without a place. */
  readonly counts: Float64Array;
}

function emptyLists(count: number): Candidates[] {
  return Array.from({ length: count }, () => {
    return { length: 0, keys: new Int32Array(), values: new Float64Array(), counts: new Float64Array(3) };
  });
}

/** Keeps the first of the highest in each cell. */
function dropOutranked(list: Candidates): void {
  const { keys, values, length } = list;
  const highest = new Int32Array(CELLS);
  for (let i = 0; i < length; i++) highest[keys[2 * i]] = Math.max(highest[keys[2 * i]], keys[2 * i + 1]);
  list.length = 0;
  for (let i = 0; i < length; i++) {
    const cell = keys[2 * i];
    if (highest[cell] !== keys[2 * i + 1]) continue;
    append(list, cell, highest[cell], values[3 * i], values[3 * i + 1], values[3 * i + 2]);
    highest[cell] = 0;
  }
}

function makeRoom(list: Candidates): void {
  const { keys, values, length } = list;
  if (length === LONGEST_LIST) return dropOutranked(list);
  const room = Math.min(LONGEST_LIST, Math.max(1024, 4 * length));
  list.keys = new Int32Array(2 * room);
  list.values = new Float64Array(3 * room);
  list.keys.set(keys);
  list.values.set(values);
}

function append(list: Candidates, cell: number, rank: number, x: number, y: number, colour: number): void {
  if (2 * list.length === list.keys.length) makeRoom(list);
  const { keys, values } = list;
  const at = list.length++;
  keys[2 * at] = cell;
  keys[2 * at + 1] = rank;
  values[3 * at] = x;
  values[3 * at + 1] = y;
  values[3 * at + 2] = colour;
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

function addToList(
  list: Candidates,
  highest: Int32Array,
  count: number,
  [xs, ys, cells, colours]: readonly Float64Array[],
): void {
  const { counts } = list;
  const [xWords, yWords] = [wordsOf(xs), wordsOf(ys)];
  let inside = count;
  for (let row = 0; row < count; row++) {
    const cell = cells[row] | 0;
    if (cell < highest.length) {
      const rank = rankOf(xWords, yWords, row);
      if (rank > highest[cell]) append(list, cell, rank, xs[row], ys[row], colours[row]);
    } else {
      counts[1 + cell - highest.length]++;
      inside--;
    }
  }
  counts[0] += inside;
}

/**
 * The columns are x, then y and the cell for each panel, and then the colour if there is one. `highest` has the ranks of the
 * earlier blocks that have been merged so far. It only spares particles that the merge would drop, so it changes no result.
 */
function addRows(highest: readonly Int32Array[], lists: Candidates[], { count, columns }: Rows): void {
  const [xs, ...others] = columns.map(asDoubles);
  const colours = others.at(2 * lists.length) ?? xs;
  lists.forEach((list, i) => addToList(list, highest[i], count, [xs, others[2 * i], others[2 * i + 1], colours]));
}

function merge(all: Candidates, highest: Int32Array, { length, keys, values, counts }: Candidates): void {
  addInto(all.counts, counts);
  for (let i = 0; i < length; i++) {
    const cell = keys[2 * i];
    if (keys[2 * i + 1] <= highest[cell]) continue;
    highest[cell] = keys[2 * i + 1];
    append(all, cell, highest[cell], values[3 * i], values[3 * i + 1], values[3 * i + 2]);
  }
}

/** In order of rank, by a counting sort. */
function dotsOf(list: Candidates, hasColour: boolean): Dots {
  dropOutranked(list);
  const { length, keys, values } = list;
  const [count, outside, unshown] = list.counts;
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
  const lists = emptyLists(panels.length);
  const highest = panels.map(() => sharedArray(Int32Array, CELLS));
  await sample.reduce<Candidates[]>('placing the particles', [x, ...panels.flat(), ...(colour ? [colour] : [])], {
    start: partial(emptyLists, panels.length),
    add: partial(addRows, highest),
    take: (parts) => lists.forEach((list, i) => merge(list, highest[i], parts[i])),
  });
  return lists.map((list) => dotsOf(list, colour !== undefined));
}

declarePortable('lib/analysis/scatter/dots', { emptyLists, addRows });

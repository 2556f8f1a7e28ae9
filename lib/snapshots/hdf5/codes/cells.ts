// SWIFT sorts its particles by cell, and records where each cell's rows are and what box they fill.
import { nearestImage, type Box } from '../../../geometry/vector.js';
import { asNumbers } from '../../../particles/read.js';
import { DEFAULT_CHUNK_SIZE } from '../../../particles/source.js';
import type { Part } from '../../format.js';
import type { Hdf5File } from '../storage/file.js';
import { unlessDamaged, type FileShare } from '../inventory.js';

interface Cell {
  readonly start: number;
  readonly end: number;
  readonly center: readonly number[];
  /** Half the sides of the box that holds the particles' centres. */
  readonly half: readonly number[];
  /** The largest support among its particles. */
  reach: number;
}

/** A type's group, and how its supports are made. */
export interface IndexedType {
  readonly group: string;
  readonly box: Box;
  readonly smoothingLengths: string;
  readonly supportRatio: number;
}

/** How far a stored position may lie from the one that the index was made of. */
function slackOf(file: Hdf5File, { group, box }: IndexedType): number {
  const filter = file.attributes(`${group}/Coordinates`).text('Lossy compression filter');
  const decimals = /^DScale(\d)$/.exec(filter ?? '')?.[1];
  // BFloat16, the coarsest float, keeps 8 bits.
  const relative = filter === 'None' || decimals ? 1e-6 : 2 ** -7;
  const nudge = Math.abs(file.attributes('Parameters').number('Snapshots:delta_from_edge') ?? 0);
  return relative * Math.max(...box.size) + (decimals ? 10 ** -Number(decimals) : 0) + nudge;
}

/** This file's cells in row order; undefined unless they account for each row exactly once. */
function readCells(file: Hdf5File, rows: number, type: IndexedType): Cell[] | undefined {
  const table = (name: string): ArrayLike<number> => asNumbers(file.dataset(`Cells/${name}/${type.group}`).read());
  const [counts, offsets, files, min, max] = ['Counts', 'OffsetsInFile', 'Files', 'MinPositions', 'MaxPositions'].map(
    table,
  );
  const filled = Array.from(counts, (_, i) => i).filter((i) => counts[i] > 0);
  // Every file of a distributed snapshot has the index of all.
  const whole = filled.reduce((sum, i) => sum + counts[i], 0) === rows;
  const thisFile = file.attributes('Header').number('ThisFile');
  const slack = slackOf(file, type);
  const cells = filled
    .filter((i) => whole || files[i] === thisFile)
    .map((i): Cell => {
      const axes = [3 * i, 3 * i + 1, 3 * i + 2];
      const center = axes.map((k) => (min[k] + max[k]) / 2);
      const half = axes.map((k) => (max[k] - min[k]) / 2 + slack);
      return { start: offsets[i], end: offsets[i] + counts[i], center, half, reach: 0 };
    })
    .sort((a, b) => a.start - b.start);
  const tiled = cells.every(
    ({ start, half }, i) => start === (cells[i - 1]?.end ?? 0) && half.every((side) => side >= 0),
  );
  return tiled && cells.at(-1)?.end === rows ? cells : undefined;
}

/** Positions are wrapped into the box and the index is not, so images count whether or not the run is periodic. */
function reaches({ center, half }: Cell, margin: number, box: Box, periods: readonly number[]): boolean {
  return center.every((middle, axis) => {
    const size = box.size[axis];
    if (!Number.isFinite(size)) return true;
    return !(Math.abs(nearestImage(box.min[axis] + size / 2 - middle, periods[axis])) > size / 2 + half[axis] + margin);
  });
}

/** A tool that moved or reordered the particles may have copied the index as it was. */
function describesFirstRows(file: Hdf5File, cells: readonly Cell[], { group, box }: IndexedType): boolean {
  const dataset = file.dataset(`${group}/Coordinates`);
  const xyz = asNumbers(dataset.read(0, Math.min(dataset.rows, 4096)));
  for (let row = 0, cell = 0; 3 * row < xyz.length; row++) {
    if (row === cells[cell].end) cell++;
    const point: Box = { min: [xyz[3 * row], xyz[3 * row + 1], xyz[3 * row + 2]], size: [0, 0, 0] };
    if (!reaches(cells[cell], 0, point, box.size)) return false;
  }
  return true;
}

/** The index has no smoothing lengths, and no bound on them holds for every run, so they are read once. */
function measureReach(file: Hdf5File, cells: readonly Cell[], type: IndexedType): void {
  const dataset = file.dataset(`${type.group}/${type.smoothingLengths}`);
  for (let first = 0, cell = 0; first < dataset.rows; first += DEFAULT_CHUNK_SIZE) {
    const lengths = asNumbers(dataset.read(first, Math.min(DEFAULT_CHUNK_SIZE, dataset.rows - first)));
    for (let i = 0; i < lengths.length; i++) {
      if (first + i === cells[cell].end) cell++;
      cells[cell].reach = Math.max(cells[cell].reach, lengths[i] * type.supportRatio);
    }
  }
}

function loadIndex(share: FileShare, type: IndexedType): Cell[] | undefined {
  const file = share.file.reopen();
  try {
    const cells = unlessDamaged(() => readCells(file, share.rows, type));
    if (!cells || !describesFirstRows(file, cells, type)) return undefined;
    if (file.dataset(`${type.group}/${type.smoothingLengths}`).rows !== share.rows) return undefined;
    measureReach(file, cells, type);
    return cells;
  } finally {
    file.close();
  }
}

/** Gives all rows where an older index lacks the particles' own bounds, since particles drift out of their cells. */
export function rowsWithinCells(share: FileShare, type: IndexedType): Part['rowsWithin'] {
  let index: { readonly cells: readonly Cell[] | undefined } | undefined;
  return (box, supportScale) => {
    const coversAll = box.size.every((size, axis) => size >= type.box.size[axis]);
    const cells = coversAll ? undefined : (index ??= { cells: loadIndex(share, type) }).cells;
    if (!cells) return [[0, share.rows]];
    const ranges: [number, number][] = [];
    for (const cell of cells) {
      if (!reaches(cell, cell.reach * supportScale, box, type.box.size)) continue;
      const last = ranges.at(-1);
      if (last?.[1] === cell.start) last[1] = cell.end;
      else ranges.push([cell.start, cell.end]);
    }
    return ranges;
  };
}

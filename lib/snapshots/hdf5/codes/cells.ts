// SWIFT sorts its particles by cell, and records where each cell's rows are and what box they fill.
import { nearestImage, type Box } from '../../../geometry/vector.js';
import { asNumbers } from '../../../particles/read.js';
import { DEFAULT_CHUNK_SIZE } from '../../../particles/source.js';
import type { DerivedColumn, RowRanges } from '../../format.js';
import type { Segment } from '../storage/dataset-access.js';
import type { Hdf5File } from '../storage/file.js';
import { unlessDamaged, type FileShare, type TypeGroup } from '../inventory.js';

interface Cell {
  readonly start: number;
  readonly end: number;
  readonly center: readonly number[];
  /** Half the sides of the box that holds the particles' centres. */
  readonly half: readonly number[];
}

/** How far a stored position may lie from the one that the index was made of. */
function slackOf(file: Hdf5File, group: string, box: Box): number {
  const filter = file.attributes(`${group}/Coordinates`).text('Lossy compression filter');
  const decimals = /^DScale(\d)$/.exec(filter ?? '')?.[1];
  // BFloat16, the coarsest float, keeps 8 bits.
  const relative = filter === 'None' || decimals ? 1e-6 : 2 ** -7;
  const nudge = Math.abs(file.attributes('Parameters').number('Snapshots:delta_from_edge') ?? 0);
  return relative * Math.max(...box.size) + (decimals ? 10 ** -Number(decimals) : 0) + nudge;
}

/** The cells that have particles, by the number of their file. Every file of a snapshot lists those of all. */
function readCells(file: Hdf5File, group: string, box: Box, isDistributed: boolean): Map<number, Cell[]> {
  const table = (name: string): ArrayLike<number> => asNumbers(file.dataset(`Cells/${name}/${group}`).read());
  const [counts, offsets, files, min, max] = ['Counts', 'OffsetsInFile', 'Files', 'MinPositions', 'MaxPositions'].map(
    table,
  );
  const slack = slackOf(file, group, box);
  const byFile = new Map<number, Cell[]>();
  for (let i = 0; i < counts.length; i++) {
    if (!(counts[i] > 0)) continue;
    const axes = [3 * i, 3 * i + 1, 3 * i + 2];
    const center = axes.map((k) => (min[k] + max[k]) / 2);
    const half = axes.map((k) => (max[k] - min[k]) / 2 + slack);
    const number = isDistributed ? files[i] : 0;
    if (!byFile.has(number)) byFile.set(number, []);
    byFile.get(number)?.push({ start: offsets[i], end: offsets[i] + counts[i], center, half });
  }
  for (const cells of byFile.values()) cells.sort((a, b) => a.start - b.start);
  return byFile;
}

/** Whether the cells account for each row exactly once. */
function coverRows(cells: readonly Cell[], rows: number): boolean {
  const follows = ({ start, half }: Cell, i: number): boolean =>
    start === (cells[i - 1]?.end ?? 0) && half.every((side) => side >= 0);
  return cells.every(follows) && cells.at(-1)?.end === rows;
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
function describesFirstRows(file: Hdf5File, cells: readonly Cell[], group: string, box: Box): boolean {
  const dataset = file.dataset(`${group}/Coordinates`);
  const xyz = asNumbers(dataset.read(0, Math.min(dataset.rows, 4096)));
  for (let row = 0, cell = 0; 3 * row < xyz.length; row++) {
    if (row === cells[cell].end) cell++;
    const point: Box = { min: [xyz[3 * row], xyz[3 * row + 1], xyz[3 * row + 2]], size: [0, 0, 0] };
    if (!reaches(cells[cell], 0, point, box.size)) return false;
  }
  return true;
}

/** The cells list no smoothing lengths, and no bound on them holds for every run, so they are read once. */
function largestInCells(file: Hdf5File, cells: readonly Cell[], path: string): Float64Array {
  const dataset = file.dataset(path);
  const largest = new Float64Array(cells.length);
  if (dataset.rows !== cells.at(-1)?.end) return largest.fill(Infinity);
  for (let first = 0, cell = 0; first < dataset.rows; first += DEFAULT_CHUNK_SIZE) {
    const lengths = asNumbers(dataset.read(first, Math.min(DEFAULT_CHUNK_SIZE, dataset.rows - first)));
    for (let i = 0; i < lengths.length; i++) {
      if (first + i === cells[cell].end) cell++;
      largest[cell] = Math.max(largest[cell], lengths[i]);
    }
  }
  return largest;
}

function withHdf5File<T>(share: FileShare, use: (file: Hdf5File) => T): T {
  const file = share.file.reopen();
  try {
    return use(file);
  } finally {
    file.close();
  }
}

/** The cells of one type. Nothing is read until a region is asked for. */
export class CellIndex {
  /** The dataset of smoothing lengths, and the support in units of them. */
  private readonly smoothing: { readonly path: string; readonly ratio: number } | undefined;
  private cells: ReadonlyMap<FileShare, readonly Cell[]> | undefined;
  private readonly largestLengths = new Map<FileShare, Float64Array>();

  /** `paths` are the files of the set, in the order of their numbers. */
  constructor(
    private readonly type: TypeGroup,
    private readonly paths: readonly string[],
    private readonly box: Box,
    derived: readonly DerivedColumn[],
  ) {
    const support = derived.find(({ name }) => name === 'support');
    if (support?.needs.length !== 1) return;
    const ratio = Number(support.compute([Float64Array.of(1)], 1)[0]);
    this.smoothing = { path: `${type.group}/${support.needs[0]}`, ratio };
  }

  /** As `Part.rowsWithin`, for the rows of a segment and counted from its first. */
  rowsWithin(share: FileShare, { first, rows }: Segment, box: Box, supportScale: number): RowRanges {
    const coversAll = box.size.every((size, axis) => size >= this.box.size[axis]);
    const canTell = !coversAll && (supportScale === 0 || this.smoothing);
    const cells = canTell && (this.cells ??= this.load()).get(share);
    if (!cells) return [[0, rows]];
    const supportOf = supportScale > 0 ? this.supports(share, cells) : () => 0;
    const ranges: [number, number][] = [];
    cells.forEach((cell, i) => {
      const start = Math.max(cell.start - first, 0);
      const end = Math.min(cell.end - first, rows);
      if (start >= end || !reaches(cell, supportOf(i) * supportScale, box, this.box.size)) return;
      const last = ranges.at(-1);
      if (last?.[1] === start) last[1] = end;
      else ranges.push([start, end]);
    });
    return ranges;
  }

  /** Finds none where an older file lacks the particles' own bounds, since particles drift out of their cells. */
  private load(): Map<FileShare, readonly Cell[]> {
    const { group, shares } = this.type;
    const found = new Map<FileShare, readonly Cell[]>();
    const isDistributed = shares.length > 1;
    return withHdf5File(shares[0], (file) => {
      const byFile = unlessDamaged(() => readCells(file, group, this.box, isDistributed));
      for (const share of shares) {
        const cells = byFile?.get(isDistributed ? this.paths.indexOf(share.path) : 0);
        if (!cells || !coverRows(cells, share.rows)) return new Map();
        found.set(share, cells);
      }
      return describesFirstRows(file, found.get(shares[0]) ?? [], group, this.box) ? found : new Map();
    });
  }

  /** Gives the largest support in a cell, by the cell's place among those of the share. */
  private supports(share: FileShare, cells: readonly Cell[]): (cell: number) => number {
    const { path = '', ratio = NaN } = this.smoothing ?? {};
    const lengths = this.largestLengths.get(share) ?? withHdf5File(share, (file) => largestInCells(file, cells, path));
    this.largestLengths.set(share, lengths);
    return (cell) => ratio * lengths[cell];
  }
}

// The default deposit: each particle is drawn on the level of a pyramid where it spans a few cells.
import { simdOf, type Arena } from '../deposit/arena.js';
import type { LevelCells, SchemeRequest, Scheme } from '../deposit/scheme.js';
import { arenaRoom } from '../deposit/slabs.js';
import { exactPlan } from '../exact/scheme.js';
import { cornerOf, pixelSides, product, type Grid } from '../grid.js';
import type { LinesPlan } from '../lines/lines.js';
import { runTasks, type Threading } from '../pool.js';
import { post, sharedPlanes, type NumberArray } from '../shared.js';
import type { Collapse, LevelPlace } from './collapse.js';
import { LEAST_EFFORT, type Effort } from './effort.js';
import { axisLevels } from './levels.js';
import type { PyramidPlan } from './painter.js';
import { shapesOf } from './shapes.js';
import { cutIntoSlabs, mostSheets } from './windows.js';

const PAINTER = new URL('./painter.js', import.meta.url);
const COLLAPSE = new URL('./collapse.js', import.meta.url);

const LEVELS = 40;

/** At least `gridBytes(LEVELS)` of simd/grid.ts. */
const GRID_BYTES = 256 * (LEVELS + 1);

/** At least where the stamp starts in a thread's scratch memory; see simd/stamp.ts. */
const SCRATCH_BYTES = 2 ** 15;

/** At least effort, a stamp is at most this many cells across: the cells of a level are at most 2√2 times as long as they are wide. */
const WIDEST_STAMP = 72;

/**
 * A particle is drawn on the coarsest level that has this many cells to its standard deviation: the fewest that keep a
 * lone particle within 2% of its peak. A column is smoother than the kernel itself, and Wendland's are more pointed.
 */
function cellsPerSigma({ kernel, footprint }: Grid): number {
  const pointedness = kernel === 'wendland2' ? 0.27 : kernel === 'wendland4' ? 0.05 : 0;
  return (footprint === 'column' ? 1.05 : 1.2) + pointedness;
}

/** Below this standard deviation, in cells, an outer product is nearer the truth than a stamp. */
const SMALL_SIGMA = { flat: 0.41, solid: 0.37 };

/** A result above this size stays in the arena, since a copy would double the job's memory. */
const LARGEST_COPY = 2 ** 28;

/** Each slab reads the particles again. It may take this share of the finest level's memory, so there are about four. */
const SLAB_SHARE = 1 / 3;

/** On a larger grid, the particles of one round may take many seconds to integrate. */
const MOST_QUICK_PIXELS = 2 ** 20;

/** About how many cells of a stamp take as long as one that is integrated. */
const EXACT_COST = 8;

const CELLS_PER_TASK = 2 ** 16;

export function pyramidScheme(
  grid: Grid,
  { layout, planes, means, threads, into, after, minima = [] }: SchemeRequest,
  lines?: LinesPlan,
  { fineness, finenessOfLargest, fewCells, exactBelow }: Effort = LEAST_EFFORT,
): Scheme<PyramidPlan> {
  const { pixels, frame } = grid;
  const solid = pixels.length === 3;
  // Oblong pixels are split into cells that are square within a factor of √2.
  const finest = Math.min(...pixelSides(grid));
  const splits = pixelSides(grid).map((side) => Math.round(side / finest + 0.05));
  const cellSides = pixelSides(grid).map((side, axis) => side / splits[axis] / finest);
  const axes = pixels.map((count, axis) => axisLevels(count * splits[axis], frame.wraps[axis], LEVELS));

  const across = axes[axes.length - 1];
  const split = splits[splits.length - 1];
  const sheetSizes = across.map((_, level) => 8 * product(axes.slice(0, -1).map((levels) => levels[level].cells)));
  // The way down needs a sheet, and a sheet and a row of the next level.
  const collapseBytes = Math.max(...sheetSizes) + Math.max(...sheetSizes.slice(1)) + 8 * axes[0][0].cells;
  const scratchBytes = 4 * Math.ceil(WIDEST_STAMP * finenessOfLargest) ** pixels.length + collapseBytes + SCRATCH_BYTES;

  const planesOn = (level: number): number => planes + (means && level > 0 ? 1 : 0);
  const inAllPlanes = sheetSizes.map((bytes, level) => bytes * planesOn(level));
  const wholeBytes = across.reduce((sum, { cells }, level) => sum + cells * inAllPlanes[level], 0);
  // However many threads need scratch memory, a slab keeps some of the room; an arena that is then too large is refused.
  const room = Math.max(arenaRoom.bytes - threads * scratchBytes, arenaRoom.bytes / 4);
  const slabs =
    wholeBytes <= room
      ? [across.map(({ cells }) => ({ from: 0, to: cells }))]
      : cutIntoSlabs(across, split, inAllPlanes, Math.min(room, SLAB_SHARE * across[0].cells * inAllPlanes[0]));
  const index = after ? after.index + 1 : 0;
  const windows = slabs[index];

  // All slabs have one layout, and so share an arena.
  const places = mostSheets(slabs).map((held, level): LevelPlace => {
    const sheets = across[level].cells;
    const sheetBytes = sheetSizes[level];
    const planeBytes = sheetBytes * held;
    const data = layout.reserve(planeBytes * planesOn(level)) - sheetBytes * windows[level].from;
    const cellMeasure = product(axes.map((levels) => levels[level].side));
    return { ...windows[level], data, planeBytes, sheetBytes, sheets, live: layout.reserve(sheets), cellMeasure };
  });
  const addressOf = ({ data, planeBytes, sheetBytes, from }: LevelPlace, plane: number): number =>
    data + planeBytes * plane + sheetBytes * from;
  const hasManyCells = (level: number): boolean =>
    axes.some((levels) => levels[0].cells >= fewCells * levels[level].side);
  const lastDoubling = Math.max(
    0,
    places.findLastIndex((_, level) => hasManyCells(level)),
  );
  const scratch = Array.from({ length: threads }, () => layout.reserve(scratchBytes));
  const cellGrid = { ...grid, pixels: pixels.map((count, axis) => count * splits[axis]) };
  const refining = (exactBelow > 0 || minima.length > 0) && {
    exact: exactPlan(cellGrid, finest, lines, (windows[0].from * sheetSizes[0]) / 8),
    planes: Array.from({ length: planes }, (_, plane) => addressOf(places[0], plane)),
    cells: places[0].planeBytes / 8,
    exactBelow,
    minima,
    fineness,
  };
  const plan = {
    grid: layout.reserve(GRID_BYTES),
    scratch,
    planes,
    lines,
    ...(refining && { refining }),
    ...(slabs.length > 1 && { windows }),
  };

  const given = after?.planes ?? into;
  const inPlace = !given && slabs.length === 1 && places[0].planeBytes * planes > LARGEST_COPY && product(splits) === 1;
  const results = inPlace ? undefined : (given ?? sharedPlanes(planes, product(pixels), lines?.channels));

  const shapes = shapesOf(grid.kernel, grid.footprint);
  const tables = axes.flat().flatMap((axis) => [axis.leakBelow, axis.leakAbove, axis.firstTap, axis.weights]);
  const addresses = new Map<NumberArray, number>();
  for (const table of new Set([shapes.rows, shapes.amplitudes, ...tables]))
    addresses.set(table, layout.reserve(table.byteLength));
  const at = (table: NumberArray): number => addresses.get(table) as number;

  function prepare(arena: Arena): void {
    const bytes = new Uint8Array(arena.memory.buffer);
    for (const [table, address] of addresses) bytes.set(new Uint8Array(table.buffer), address);
    const simd = simdOf(arena);
    const { rows, cuts, amplitudes } = shapes;
    const smallSigma = SMALL_SIGMA[solid ? 'solid' : 'flat'] * Math.max(...cellSides);
    simd.defineGrid(
      plan.grid,
      Number(solid),
      lines ? lines.spread + lines.whole + 2 : planes,
      LEVELS,
      smallSigma,
      at(rows),
      cuts,
      at(amplitudes),
      amplitudes.length - 2,
      lastDoubling,
    );
    places.forEach(({ data, planeBytes, sheetBytes, sheets, live }, level) => {
      const sides = axes.map((levels, axis) => levels[level].side * cellSides[axis]);
      const variance = axes.reduce((sum, levels, axis) => sum + levels[level].variance * cellSides[axis] ** 2, 0);
      const leastSigma =
        (level > lastDoubling ? finenessOfLargest : fineness) * cellsPerSigma(grid) * Math.max(...sides);
      simd.defineLevel(
        plan.grid,
        level,
        variance / axes.length,
        leastSigma,
        data,
        planeBytes,
        sheetBytes,
        sheets,
        live,
      );
      axes.forEach((levels, axis) => {
        const { side, first, cells, variance, leakBelow, leakAbove, taps, firstTap, weights } = levels[level];
        const whole = [levels[0].cells * cellSides[axis], Number(frame.wraps[axis])];
        const lattice = [1 / sides[axis], first, variance / side ** 2, cells];
        const steps = [at(leakBelow), at(leakAbove), taps, at(firstTap), at(weights)];
        simd.defineAxis(plan.grid, level, axis, ...whole, ...lattice, ...steps);
      });
    });
  }

  /** Sheets that nothing was drawn on hold whatever the arena did, so they are cleared first. */
  function levelsOf(arena: Arena, plane: number): LevelCells[] {
    return places.map((place, level) => {
      const { from, to, sheets } = place;
      const perSheet = place.sheetBytes / 8;
      simdOf(arena).clearRows(plan.grid, level, from, to, planes);
      const cells = new Float64Array(arena.memory.buffer, addressOf(place, plane), perSheet * (to - from));
      return { cells, start: perSheet * from, total: perSheet * sheets };
    });
  }

  async function finish(
    arena: Arena,
    touched: readonly boolean[],
    scales: readonly number[],
    threading: Threading,
  ): Promise<Float64Array[]> {
    const top = touched.lastIndexOf(true);
    const step = (level: number, factors: readonly number[], output?: Collapse['output']): Promise<void> => {
      const place = places[level];
      const sheetsPerTask = Math.ceil((8 * CELLS_PER_TASK) / place.sheetBytes / (lines?.channels ?? 1));
      const count = Math.ceil((place.to - place.from) / (output ? split : 1) / sheetsPerTask);
      const arrivals = new Int32Array(new SharedArrayBuffer(4));
      const input = {
        ...plan,
        refining: undefined,
        arena,
        arrivals,
        level,
        place,
        above: level < top,
        factors,
        means,
        sheetsPerTask,
        output,
      };
      const sharedBytes = output && !into ? 8 * product(pixels) * planes : 0;
      const on = count > 2 ? threading : { ...threading, threads: 1 };
      return runTasks<Collapse>(
        { module: COLLAPSE, handler: 'collapse', input, count, sharedBytes, joinAfter: Promise.resolve() },
        on,
      );
    };
    const ones = scales.map(() => 1);
    for (let level = top; level > 0; level--) await step(level, ones);

    // A slice's amounts are per length along the line of sight, which the threads counted in cells.
    const factors = scales.map((scale) => (grid.footprint === 'slice' ? scale / finest : scale));
    const { data, planeBytes } = places[0];
    if (!results) {
      await step(0, factors);
      return factors.map(
        (_, plane) => new Float64Array(arena.memory.buffer, data + planeBytes * plane, planeBytes / 8),
      );
    }
    await step(0, factors, { planes: results.map(post), pixels, splits });
    return results;
  }

  const rows = places.map((place) => place.sheets);
  return {
    module: PAINTER,
    plan,
    rows,
    solid,
    origin: cornerOf(grid),
    scale: 1 / finest,
    flat: !solid && !lines && grid.footprint !== 'slice',
    slow: minima.length > 0 && product(pixels) > MOST_QUICK_PIXELS,
    finestCost: refining ? EXACT_COST : 1,
    untouched: given ? undefined : results,
    slab: results && slabs.length > 1 ? { index, count: slabs.length, planes: results } : undefined,
    prepare,
    levelsOf,
    finish,
  };
}

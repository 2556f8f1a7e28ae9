// The deposit on a HEALPix sky: each particle is drawn on the level of a pyramid of rings where it spans a few cells.
import type { Arena } from '../deposit/arena.js';
import type { SchemeRequest, Scheme } from '../deposit/scheme.js';
import { arenaRoom } from '../deposit/slabs.js';
import { runTasks } from '../pool.js';
import { post, sharedArray } from '../shared.js';
import type { SkyCollapse } from './collapse.js';
import { coarseLevels, gridsOf } from './levels.js';
import { SPARE, type Sky, type SkyPlan } from './painter.js';
import type { Rings } from './rings.js';
import { reserveStamps, writeStampTables } from './stamp.js';

const PAINTER = new URL('./painter.js', import.meta.url);
const COLLAPSE = new URL('./collapse.js', import.meta.url);

const CELLS_PER_TASK = 2 ** 16;

/** A level up to this size is drawn in the arena, where the SIMD loops can reach it, and copied out at the end. */
const LARGEST_DRAFT = 2 ** 27;

/** The memory for the sums. A pyramid adds a third to each plane, and means need one more pyramid. */
export function skyBytes(nside: number, planes: number, means: boolean, exact: boolean): number {
  return 8 * 12 * nside ** 2 * (planes + (exact ? 0 : (planes + Number(means)) / 3));
}

/** Copies cells in RING order to where `grid` stores them. */
function copyDraft(draft: Float64Array, grid: Rings, sums: Float64Array): void {
  if (grid.consecutive) return sums.set(draft);
  for (let row = 0, at = 0; row < grid.rows; row++) {
    for (let cell = 0, end = grid.startOf(row + 1); at < end; cell++) sums[grid.indexOf(row, cell)] = draft[at++];
  }
}

export function skyScheme(sky: Sky, { layout, planes, means, threads }: SchemeRequest): Scheme<SkyPlan> {
  const levels = sky.exact ? [] : coarseLevels(sky.nside);
  const grids = gridsOf(sky.nside, sky.nested, levels);
  const sizes = [12 * sky.nside ** 2, ...levels.map(({ starts }) => starts[starts.length - 1])];
  const sums = sizes.map((size) => Array.from({ length: planes }, () => sharedArray(Float64Array, size)));
  const posted = sums.map((level) => level.map(post));
  const drafts = sizes.map((size, level) =>
    8 * size * planes <= Math.min(LARGEST_DRAFT, arenaRoom.bytes)
      ? sums[level].map(() => layout.reserve(8 * size))
      : [],
  );
  const stamps = reserveStamps(layout, sky, grids.slice(1), threads);
  const plan: SkyPlan = {
    ...sky,
    levels,
    drafts,
    sums: posted.map((each, level) => (drafts[level].length > 0 ? [] : each)),
    stamps,
  };
  const draftsOf = ({ memory }: Arena, level: number): Float64Array[] =>
    drafts[level].map((address) => new Float64Array(memory.buffer, address, sizes[level]));

  let copied = false;
  function copyDrafts(arena: Arena): void {
    if (copied) return;
    copied = true;
    for (const [level, grid] of grids.entries()) {
      draftsOf(arena, level).forEach((draft, plane) => copyDraft(draft, grid, sums[level][plane]));
    }
  }

  return {
    module: PAINTER,
    plan,
    rows: grids.map(({ rows }) => rows),
    solid: false,
    origin: [0, 0, 0],
    scale: 1,
    spare: SPARE,
    slow: sky.exact,
    sharedBytes: skyBytes(sky.nside, planes, false, sky.exact),
    prepare(arena) {
      writeStampTables(arena, stamps, sky, grids.slice(1));
      for (const level of grids.keys()) for (const draft of draftsOf(arena, level)) draft.fill(0);
    },
    levelsOf(arena, plane) {
      copyDrafts(arena);
      return sums.map((level, i) => ({ cells: level[plane], start: 0, total: sizes[i] }));
    },
    async finish(arena, touched, scales, threading) {
      copyDrafts(arena);
      const top = Math.max(0, touched.lastIndexOf(true));
      let covers: SkyCollapse['covers'] = [];
      for (let level = top; level >= 0; level--) {
        covers = [means && level > 0 ? post(sharedArray(Float64Array, sizes[level])) : undefined, covers[0]];
        const factors = scales.map((scale) => (level > 0 ? 1 : scale * grids[0].area));
        const rowsPerTask = Math.ceil((CELLS_PER_TASK * grids[level].rows) / sizes[level]);
        const count = Math.ceil(grids[level].rows / rowsPerTask);
        const input: SkyCollapse = {
          ...sky,
          levels,
          sums: posted,
          level,
          above: level < top,
          factors,
          means,
          covers,
          rowsPerTask,
        };
        await runTasks(
          {
            module: COLLAPSE,
            handler: 'collapse',
            input,
            count,
            sharedBytes: covers[0]?.buffer.byteLength,
            joinAfter: Promise.resolve(),
          },
          count > 2 ? threading : { ...threading, threads: 1 },
        );
      }
      return sums[0];
    },
  };
}

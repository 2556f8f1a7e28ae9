// The deposit on a HEALPix sky: each particle is drawn on the level of a pyramid of rings where it spans a few cells.
import type { SchemeRequest, Scheme } from '../deposit/scheme.js';
import { runTasks } from '../pool.js';
import { post, sharedArray } from '../shared.js';
import type { SkyCollapse } from './collapse.js';
import { coarseLevels, gridsOf } from './levels.js';
import { SPARE, type Sky, type SkyPlan } from './painter.js';

const PAINTER = new URL('./painter.js', import.meta.url);
const COLLAPSE = new URL('./collapse.js', import.meta.url);

const CELLS_PER_TASK = 2 ** 16;

/** The memory for the sums. A pyramid adds a third to each plane, and means need one more pyramid. */
export function skyBytes(nside: number, planes: number, means: boolean, exact: boolean): number {
  return 8 * 12 * nside ** 2 * (planes + (exact ? 0 : (planes + Number(means)) / 3));
}

export function skyScheme(sky: Sky, { planes, means }: SchemeRequest): Scheme<SkyPlan> {
  const levels = sky.exact ? [] : coarseLevels(sky.nside);
  const grids = gridsOf(sky.nside, sky.nested, levels);
  const sizes = [12 * sky.nside ** 2, ...levels.map(({ starts }) => starts[starts.length - 1])];
  const sums = sizes.map((size) => Array.from({ length: planes }, () => sharedArray(Float64Array, size)));
  const plan: SkyPlan = { ...sky, levels, sums: sums.map((level) => level.map(post)) };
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
    levelsOf: (_arena, plane) => sums.map((level) => level[plane]),
    async finish(_arena, touched, scales, threading) {
      const top = Math.max(0, touched.lastIndexOf(true));
      let covers: SkyCollapse['covers'] = [];
      for (let level = top; level >= 0; level--) {
        covers = [means && level > 0 ? post(sharedArray(Float64Array, sizes[level])) : undefined, covers[0]];
        const factors = scales.map((scale) => (level > 0 ? 1 : scale * grids[0].area));
        const rowsPerTask = Math.ceil((CELLS_PER_TASK * grids[level].rows) / sizes[level]);
        const count = Math.ceil(grids[level].rows / rowsPerTask);
        const input: SkyCollapse = { ...plan, level, above: level < top, factors, means, covers, rowsPerTask };
        await runTasks(
          { module: COLLAPSE, handler: 'collapse', input, count, sharedBytes: covers[0]?.buffer.byteLength },
          count > 2 ? threading : { ...threading, threads: 1 },
        );
      }
      return sums[0];
    },
  };
}

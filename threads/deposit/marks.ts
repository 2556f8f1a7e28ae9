// A scheme blanks a mean by which cells of each level hold weight. That is no sum, so the parts of a map keep those
// cells as marks, and are blanked only once their marks are joined.
import type { Threading } from '../pool.js';
import { acquireArena, ArenaLayout, releaseArena } from './arena.js';
import type { LevelCells, SchemeMaker } from './scheme.js';
import { inSlabs } from './slabs.js';

/** A bit for each cell of each level, the finest level first. */
export type Marks = Uint32Array;

const wordsFor = (levels: readonly LevelCells[]): number =>
  Math.ceil(levels.reduce((sum, { total }) => sum + total, 0) / 32);

/** Each level's cells, with the bit of the first. */
function withBits(levels: readonly LevelCells[]): [cells: Float64Array, bit: number][] {
  let end = 0;
  return levels.map(({ cells, start, total }) => [cells, (end += total) - total + start]);
}

function mark(levels: readonly LevelCells[], marks: Marks = new Uint32Array(wordsFor(levels))): Marks {
  for (const [cells, first] of withBits(levels)) {
    for (let i = 0, bit = first; i < cells.length; i++, bit++) if (cells[i] !== 0) marks[bit >>> 5] |= 1 << (bit & 31);
  }
  return marks;
}

/** A scheme that blanks nothing. `keep` is told whether anything was drawn, and the marks if it would have blanked. */
export function withoutBlanks(makeScheme: SchemeMaker, keep: (drawn: boolean, marks?: Marks) => void): SchemeMaker {
  let drawn = false;
  let marks: Marks | undefined;
  return (needs) => {
    if (!needs.after) [drawn, marks] = [false, undefined];
    const scheme = makeScheme({ ...needs, means: undefined });
    const finish: typeof scheme.finish = (arena, touched, ...rest) => {
      const levels = needs.means && scheme.levelsOf?.(arena, needs.means.weight);
      drawn ||= touched.includes(true);
      marks = levels && mark(levels, marks);
      keep(drawn, marks);
      return scheme.finish(arena, touched, ...rest);
    };
    return { ...scheme, finish };
  };
}

/** NaN in each cell where the scheme blanks a mean with these marks; undefined if they are another scheme's. */
export async function blanksOf(
  makeScheme: SchemeMaker,
  marks: Marks,
  on: Threading,
): Promise<Float64Array | undefined> {
  const slabs = await inSlabs(makeScheme, async (step) => {
    const layout = new ArenaLayout();
    const scheme = step.makeScheme({ layout, planes: 1, means: { planes: [0], weight: 0 }, threads: on.threads });
    const [arena] = await acquireArena(layout);
    scheme.prepare?.(arena);
    const levels = scheme.levelsOf?.(arena, 0);
    if (!levels || wordsFor(levels) !== marks.length) return undefined;
    for (const [cells, first] of withBits(levels)) {
      for (let i = 0, bit = first; i < cells.length; i++, bit++) cells[i] = (marks[bit >>> 5] >>> (bit & 31)) & 1;
    }
    const touched = levels.map(({ cells }) => cells.includes(1));
    const [blanks] = await scheme.finish(arena, touched, [1], on);
    if (scheme.slab) releaseArena(arena);
    return blanks;
  });
  return slabs.at(-1);
}

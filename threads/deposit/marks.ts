// A scheme blanks a mean by which cells of each level hold weight. That is no sum, so the parts of a map keep those
// cells as marks, and are blanked only once their marks are joined.
import type { Threading } from '../pool.js';
import { acquireArena, ArenaLayout } from './arena.js';
import type { SchemeMaker } from './scheme.js';

/** A bit for each cell of each level, the finest level first. */
export type Marks = Uint32Array;

const wordsFor = (levels: readonly Float64Array[]): number =>
  Math.ceil(levels.reduce((sum, { length }) => sum + length, 0) / 32);

function marksOf(levels: readonly Float64Array[]): Marks {
  const marks = new Uint32Array(wordsFor(levels));
  let bit = 0;
  for (const cells of levels) {
    for (let i = 0; i < cells.length; i++, bit++) if (cells[i] !== 0) marks[bit >>> 5] |= 1 << (bit & 31);
  }
  return marks;
}

/** A scheme that blanks nothing. `keep` is told whether anything was drawn, and the marks if it would have blanked. */
export function withoutBlanks(makeScheme: SchemeMaker, keep: (drawn: boolean, marks?: Marks) => void): SchemeMaker {
  return (needs) => {
    const scheme = makeScheme({ ...needs, means: undefined });
    const finish: typeof scheme.finish = (arena, touched, ...rest) => {
      const levels = needs.means && scheme.levelsOf?.(arena, needs.means.weight);
      keep(touched.includes(true), levels && marksOf(levels));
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
  const layout = new ArenaLayout();
  const scheme = makeScheme({ layout, planes: 1, means: { planes: [0], weight: 0 }, threads: on.threads });
  const [arena] = await acquireArena(layout);
  scheme.prepare?.(arena);
  const levels = scheme.levelsOf?.(arena, 0);
  if (!levels || wordsFor(levels) !== marks.length) return undefined;
  let bit = 0;
  for (const cells of levels) {
    for (let i = 0; i < cells.length; i++, bit++) cells[i] = (marks[bit >>> 5] >>> (bit & 31)) & 1;
  }
  const touched = levels.map((cells) => cells.includes(1));
  return (await scheme.finish(arena, touched, [1], on))[0];
}

// A grid whose levels do not fit in the arena is drawn one slab of rows after another, each in a deposit of its own.
import type { SchemeMaker, Slab } from './scheme.js';

/** What a scheme's cells may take of the arena's 4 GiB; the rest is for the staged particles. Tests lower it. */
export const arenaRoom = { bytes: 3 * 2 ** 30 };

/** One deposit. `share` is the part of the grid that it does, from 0 to 1, and is known once the scheme is made. */
export interface SlabStep {
  readonly makeScheme: SchemeMaker;
  readonly first: boolean;
  readonly share: [from: number, to: number];
}

/** Calls `draw` for each slab, which for most grids is once, and returns all results. The last has the whole grid. */
export async function inSlabs<Result>(
  makeScheme: SchemeMaker,
  draw: (step: SlabStep) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const made: { slab?: Slab } = {};
  do {
    const after = made.slab;
    const step: SlabStep = {
      first: !after,
      share: [0, 1],
      makeScheme(needs) {
        const scheme = makeScheme({ ...needs, after });
        const slab = (made.slab = scheme.slab);
        if (slab) step.share.splice(0, 2, slab.index / slab.count, (slab.index + 1) / slab.count);
        return scheme;
      },
    };
    results.push(await draw(step));
  } while (made.slab && results.length < made.slab.count);
  return results;
}

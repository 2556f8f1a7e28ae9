// Supports and densities of the particles in one tile, as a tree of all particles would give them.
//
// A tree of the tile's own particles gives each a radius that is at least the true one. Where that ball lies inside the
// tile, it is the true one. For the others, all that their balls hold is read, and they are solved among those.
import { sharedArray } from '../../threads/shared.js';
import type { Space, Tree } from '../../threads/tree/tree.js';
import { InputError } from '../core/errors.js';
import { countBelow } from '../core/sorted.js';
import type { WorkOptions } from '../core/work.js';
import { rowsWhere } from '../particles/memory/rows.js';
import type { Outline } from '../particles/outline.js';
import { describeSource } from '../particles/read.js';
import type { Source } from '../particles/source.js';
import { inBalls, shrinkBalls } from './balls.js';
import { GrowingRows, readBatch, type Batch, type Choice } from './batch.js';
import { dropDistant } from './candidates.js';
import type { Method } from './estimated-columns.js';
import { densitiesOf, sumRadii, supportsOf } from './sums.js';
import { buildTree, refuseManyImages } from './tree.js';
import { Zone } from './zone.js';

/** The box that particles must reach, with their supports times `scale`. */
export interface Target {
  readonly zone: Zone;
  readonly scale: number;
}

export interface Problem {
  /** Its supports are used if it has them. */
  readonly source: Source;
  readonly space: Space;
  readonly k: number;
  /** Set where densities are wanted. */
  readonly kernel: Method['kernel'] | undefined;
  /** Unset for all particles. */
  readonly target: Target | undefined;
  /** Unset where one tile holds all particles. */
  readonly survey: { readonly outline: Outline; readonly sample: Tree } | undefined;
}

export interface Tile extends Choice {
  /** Whether all particles within `radius` of a chosen one are chosen too. */
  surrounds(position: Float64Array, index: number, radius: number): boolean;
}

/** Gets the values of the particles in `solved`, which are indices to the arrays. */
export type Receiver = (solved: Uint32Array, rows: Float64Array, values: Batch['columns']) => void;

/** Particles that are not solved yet, each with a radius that may hold its neighbours. */
interface Unsolved {
  readonly rows: Float64Array;
  readonly centres: Float64Array;
  readonly radii: Float64Array;
}

/** Whether a batch holds all that lies within `radius` of one of its particles. */
type Coverage = (index: number, radius: number) => boolean;

function noVolume(source: Source): InputError {
  const found = source.count === 1 ? 'it has only one particle' : `its ${source.count} particles fill no volume`;
  return new InputError(
    `Cannot estimate the density of ${describeSource(source)}: ${found}. ` +
      'Give the particles a support or a density, or map their mass (-q mass).',
  );
}

async function solveBatch(
  { source, space, k, kernel, target }: Problem,
  { rows, columns }: Batch,
  { wanted, covers }: { wanted: Uint8Array; covers: Coverage },
  receive: Receiver,
  options: WorkOptions,
): Promise<Unsolved> {
  const { position, mass } = columns;
  const isWhole = rows.length === source.count;
  const tree = await buildTree(position, space, describeSource(source), options);
  if (target && !columns.support) dropDistant(tree, k, target.zone, target.scale, wanted);
  const support = columns.support ?? (await supportsOf(tree, k, options, wanted));
  for (let i = 0; target && i < rows.length; i++) {
    if (wanted[i] && !Zone.reaches(target.zone.gapOf(position, i), support[i], target.scale)) wanted[i] = 0;
  }
  const radii = kernel ? await sumRadii(tree, { support, wanted, k, isWhole }, options) : support;

  const open: number[] = [];
  for (let i = 0; !isWhole && i < rows.length; i++) {
    if (!wanted[i] || covers(i, radii[i])) continue;
    wanted[i] = 0;
    open.push(i);
  }
  const solved = rowsWhere(wanted);
  const values: Record<string, Float64Array> = { support };
  if (kernel) {
    if (solved.some((i) => radii[i] === 0)) throw noVolume(source);
    const largest = solved.reduce((most, i) => Math.max(most, support[i]), 0);
    refuseManyImages([largest], space, `estimate the density of ${describeSource(source)}`);
    values.density = await densitiesOf(tree, { mass, radii, wanted, kernel, k }, options);
    if (!values.density.every(Number.isFinite)) throw noVolume(source);
  }
  receive(solved, rows, values);
  return { rows: takeRows(rows, 1, open), centres: takeRows(position, 3, open), radii: takeRows(radii, 1, open) };
}

function takeRows(from: Float64Array, width: number, rows: readonly number[]): Float64Array {
  const taken = new GrowingRows(width, rows.length);
  taken.add(from, rows);
  return taken.values;
}

/** The tile holds about `expected` particles. */
export async function solveTile(
  problem: Problem,
  tile: Tile,
  expected: number,
  receive: Receiver,
  options: WorkOptions,
): Promise<void> {
  const { source, space, k, kernel, survey } = problem;
  const isStored = source.columns.has('support');
  const names = ['position', ...(kernel ? ['mass'] : []), ...(isStored ? ['support'] : [])];
  const quietly = { threads: options.threads, signal: options.signal };
  const read = (choice: Choice, about: number): Promise<Batch> => {
    return readBatch(source, names, { choice, outline: survey?.outline, expected: about }, options.signal);
  };

  async function solveOwn(): Promise<Unsolved> {
    const batch = await read(tile, expected);
    const { position } = batch.columns;
    const wanted = sharedArray(Uint8Array, batch.rows.length).fill(1);
    const covers: Coverage = (i, radius) => tile.surrounds(position, i, radius);
    return solveBatch(problem, batch, { wanted, covers }, receive, options);
  }

  async function solveAgain(balls: Unsolved): Promise<Unsolved> {
    const batch = await read(await inBalls(space, balls, quietly), 4 * balls.rows.length);
    const wanted = sharedArray(Uint8Array, batch.rows.length);
    const covered = new Float64Array(batch.rows.length);
    balls.rows.forEach((row, ball) => {
      const index = countBelow(batch.rows, row);
      if (batch.rows[index] !== row) throw new Error(`Particle ${row} is missing from its own neighbourhood.`);
      wanted[index] = 1;
      covered[index] = balls.radii[ball];
    });
    return solveBatch(problem, batch, { wanted, covers: (i, radius) => radius <= covered[i] }, receive, quietly);
  }

  let unsolved = await solveOwn();
  // The ball of a lone particle may reach across the tile, and would hold much of the next one.
  if (survey && !isStored) await shrinkBalls(survey.sample, k, unsolved, quietly);
  // Only piles take a further round, since their sums reach beyond their supports.
  while (unsolved.rows.length > 0) unsolved = await solveAgain(unsolved);
}

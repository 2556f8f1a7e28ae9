import { post, sharedArray } from '../../threads/shared.js';
import type { CountInput, NearestInput, WithinInput } from '../../threads/tree/queries.js';
import type { Coordinates, Tree } from '../../threads/tree/tree.js';
import { anyOf, isFlag, isNumber, listOf } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import { requireNumbers } from '../core/numbers.js';
import * as option from '../core/options/kinds.js';
import { parseOptions, type TableOf } from '../core/options/table.js';
import { boxOf, type ParticleOptions } from '../particles/memory/arrays.js';
import { threadingFor, WORK, type WorkOptions } from '../core/work.js';
import { COORDINATE_SYSTEMS, fromCylindrical, type CoordinateSystem } from './cylindrical.js';
import { buildTree, countPoints, progressCallback, runOnTree, spaceOf, type Periodicity } from './tree.js';
import { DIMENSION_COUNT, scriptOnly } from '../units/option-kinds.js';

/** The most neighbours in one answer, at 12 bytes each. */
const MAX_NEIGHBOURS = 2 ** 29;

const SECONDS_PER_QUERY = 5e-6;
const QUERIES_PER_TASK = 128;

/** The options of `NeighbourTree.build`. */
export interface NeighbourTreeOptions extends WorkOptions {
  /** Default 3. In 2D, points still have three numbers each, and z is ignored. */
  dimensions?: 2 | 3;
  /** The box that repeats: a side, three sides, or its corner and sides. Points may lie outside it. */
  box?: ParticleOptions['box'];
  /** Default: whether there is a `box`. */
  periodic?: Periodicity;
}

/** The options of `nearest` and `within`. */
export interface QueryOptions extends WorkOptions {
  /** Default: cartesian. Cylindrical points are R, φ in radians, and z, about the z axis. */
  coordinates?: CoordinateSystem;
}

const BUILD = scriptOnly({
  ...WORK,
  dimensions: { ...DIMENSION_COUNT, default: 3 as const },
  box: option.fromScript<NonNullable<ParticleOptions['box']>>('a side, three sides, or { min, size }', (given) => {
    return isNumber(given) || (typeof given === 'object' && given !== null);
  }),
  periodic: option.fromScript<Periodicity>(
    'true, false, or one of those for each of x, y and z',
    anyOf(isFlag, listOf(isFlag, 3)),
  ),
}) satisfies TableOf<NeighbourTreeOptions>;

const QUERY = scriptOnly({
  ...WORK,
  coordinates: option.choice('', COORDINATE_SYSTEMS),
}) satisfies TableOf<QueryOptions>;

/** The neighbours of query i are entries `offsets[i]` up to `offsets[i + 1]`, by distance and then by index. */
export interface Neighbours {
  readonly offsets: Uint32Array;
  readonly indices: Uint32Array;
  readonly distances: Float64Array;
}

/** Finds the neighbours of any points among fixed ones. In a periodic box each counts once, at its nearest image. */
export class NeighbourTree {
  private constructor(
    private readonly tree: Tree,
    private readonly threads: number | undefined,
  ) {}

  /** `position` is x, y, z interleaved. The tree keeps a copy. Its `threads` is the default of the queries. */
  static async build(
    position: Float32Array | Float64Array,
    options: NeighbourTreeOptions = {},
  ): Promise<NeighbourTree> {
    const { dimensions, box, periodic = box !== undefined, threads } = parseOptions(BUILD, options);
    const space = spaceOf(dimensions, typeof box === 'object' && 'size' in box ? box : boxOf(box), periodic);
    return new NeighbourTree(await buildTree(position, space, 'the points of the tree', options), threads);
  }

  get count(): number {
    return this.tree.indices.length;
  }

  /** The `k` nearest to each point, or all where the tree has fewer; the result's `k` says how many. */
  async nearest(
    points: Float32Array | Float64Array,
    k: number,
    options: QueryOptions = {},
  ): Promise<Neighbours & { readonly k: number }> {
    if (!Number.isInteger(k) || k < 1) throw new UsageError(`k must be a whole number of at least 1; got ${k}.`);
    points = this.cartesian(points, options);
    const queries = points.length / 3;
    const found = Math.min(k, this.count);
    if (queries * found > MAX_NEIGHBOURS) throw tooMany(queries, 'a smaller k');
    const offsets = sharedArray(Uint32Array, queries + 1);
    for (let i = 0; i <= queries; i++) offsets[i] = i * found;
    const { indices, distances } = allocateLists(offsets);
    const input: NearestInput = { points: post(points), k: found, indices: post(indices), distances: post(distances) };
    await this.run('listNearest', input, found > 0 ? queries : 0, 12 * indices.length, 'finding neighbours', options);
    return { k: found, offsets, indices, distances };
  }

  /** All at a distance of at most `radius` from each point: one radius for all, or one each. */
  async within(
    points: Float32Array | Float64Array,
    radius: number | ArrayLike<number>,
    options: QueryOptions = {},
  ): Promise<Neighbours> {
    points = this.cartesian(points, options);
    const queries = points.length / 3;
    const spheres = { points: post(points), radii: post(checkedRadii(radius, queries)) };
    const offsets = sharedArray(Uint32Array, queries + 1);
    const room = sharedArray(Int32Array, 1).fill(MAX_NEIGHBOURS);
    const counting: CountInput = { ...spheres, counts: post(offsets.subarray(1)), room: post(room) };
    await this.run('countWithin', counting, queries, points.byteLength, 'counting neighbours', options);
    let total = 0;
    for (let i = 1; i <= queries; i++) offsets[i] = total += offsets[i];
    if (total > MAX_NEIGHBOURS) throw tooMany(queries, 'a smaller radius');
    const { indices, distances } = allocateLists(offsets);
    const input: WithinInput = {
      ...spheres,
      offsets: post(offsets),
      indices: post(indices),
      distances: post(distances),
    };
    await this.run('listWithin', input, queries, 12 * total, 'finding neighbours', options);
    return { offsets, indices, distances };
  }

  private cartesian(points: Coordinates, options: QueryOptions): Coordinates {
    const { coordinates } = parseOptions(QUERY, options);
    countPoints(points, this.tree.space, 'the query points');
    return coordinates === 'cylindrical' ? fromCylindrical(points) : points;
  }

  private run(
    handler: string,
    input: unknown,
    queries: number,
    sharedBytes: number,
    stage: string,
    options: WorkOptions,
  ): Promise<void> {
    const { threads = this.threads, signal } = options;
    const threading = threadingFor({ threads, signal }, queries * SECONDS_PER_QUERY);
    const work = { file: 'queries', handler, input, start: 0, end: queries, perTask: QUERIES_PER_TASK, sharedBytes };
    return runOnTree(this.tree, work, threading, progressCallback(options, stage));
  }
}

function allocateLists(offsets: Uint32Array): Omit<Neighbours, 'offsets'> {
  const total = offsets[offsets.length - 1];
  return { indices: sharedArray(Uint32Array, total), distances: sharedArray(Float64Array, total) };
}

function tooMany(queries: number, remedy: string): UsageError {
  return new UsageError(
    `These ${queries} points have more than ${MAX_NEIGHBOURS} neighbours in all, the most that one answer holds. ` +
      `Ask for fewer points at a time, or ${remedy}.`,
  );
}

function checkedRadii(radius: number | ArrayLike<number>, queries: number): Float64Array {
  if (typeof radius !== 'number' && (typeof radius !== 'object' || radius?.length !== queries)) {
    throw new UsageError(`Expected one radius as a number, or an array of ${queries}: one for each point.`);
  }
  const radii = Float64Array.from(typeof radius === 'number' ? [radius] : requireNumbers(radius, 'The radii'));
  const bad = radii.findIndex((value) => !(value >= 0));
  if (bad < 0) return radii;
  const where = typeof radius === 'number' ? '' : ` at index ${bad}`;
  throw new UsageError(`A radius must be zero or more; got ${radii[bad]}${where}.`);
}

// Supports and densities of all particles of a source, or of those that reach a box. Both give the same bits.
import type { Space } from '../../threads/tree/tree.js';
import { UsageError } from '../core/errors.js';
import { memoryBytes, threadingFor, type WorkOptions } from '../core/work.js';
import { describeSource } from '../particles/read.js';
import type { Reach, Source } from '../particles/source.js';
import { withColumns, type AddedValues } from '../particles/with-columns.js';
import { outlineOf } from './batch.js';
import { collectAll, collectSome } from './collect.js';
import { supportColumn, type Method } from './estimated-columns.js';
import { isKept, onceFor } from './once.js';
import { solveTile, type Problem, type Receiver, type Target } from './solve.js';
import { planTiles, tileSize, type Tiling } from './tiles.js';
import { buildTree, spaceOf } from './tree.js';
import { Zone } from './zone.js';

/** A pass over the positions costs about this share of a whole estimate. */
const COST_OF_PASS = 0.01;

/** Most of a region's particles are only neighbours. For fewer, each thread would compile for longer than it works. */
const FEWEST_FOR_THREADS = 2 ** 19;

/** The length of an array. */
const MOST_VALUES = 2 ** 32;

export interface Estimates extends AddedValues {
  readonly someSupportIsZero: boolean;
}

export interface EstimatorOptions extends WorkOptions {
  /** The most particles that are solved at once. It does not change the result. Default: by the threads and the memory. */
  tileSize?: number;
}

function refuseTooMany(source: Source, columns: number): void {
  const most = Math.min(MOST_VALUES, Math.floor(((2 / 3) * memoryBytes()) / (8 * columns)));
  if (source.count <= most) return;
  throw new UsageError(
    `This job needs an estimate for all ${source.count} particles of ${describeSource(source)}, and the limit here is ` +
      `${most}. Ask for a region: give --center x,y,z, and --width or --radius.`,
  );
}

/** The estimates of one job. Those of all particles stay with `source`; those of the last box, with this object. */
export class Estimator {
  private readonly space: Space;
  private readonly k: number;
  private last: { readonly key: string; readonly estimates: Estimates } | undefined;

  /** `rescaled` is the source with its stored supports, if any, made right for the kernel. */
  constructor(
    private readonly source: Source,
    private readonly rescaled: Source,
    private readonly method: Method,
    private readonly options: EstimatorOptions,
  ) {
    this.space = spaceOf(source.simulation.dimensions, source.simulation.box, method.periodic);
    this.k = Math.max(1, Math.min(method.neighbours, source.count));
  }

  /** The supports unless they are stored, and the densities if asked for, of at least the particles that reach the box. */
  async estimate(density: boolean, hints: Reach): Promise<Estimates> {
    const target = this.targetOf(hints);
    if (!target || this.isKept(density)) return this.ofAll(density);
    const key = [target.zone.min, target.zone.max, target.scale].join();
    const { last } = this;
    if (last?.key === key && (!density || last.estimates.columns.density)) return last.estimates;

    const { count } = this.source;
    const survey = await this.survey();
    const problem = { ...this.problem(this.rescaled, density), target, survey };
    const tiling = await planTiles(problem, this.tileSize);
    // Many maps of one source, as in a film, cost less from one estimate of all particles.
    const cost = tiling.count;
    survey.spent += cost + (survey.outline.starts.length > 2 ? 0 : COST_OF_PASS * count);
    const paysOff = cost > count / 2 || survey.spent > count;
    if (paysOff && count <= Math.min(MOST_VALUES, memoryBytes() / 64)) return this.ofAll(density);
    const estimates = await this.solve(problem, tiling);
    this.last = { key, estimates };
    return estimates;
  }

  private targetOf({ within, supportScale = 1, centersWithin }: Reach): Target | undefined {
    const { dimensions, box, periodic } = this.source.simulation;
    // The box's copies count even where neighbours are not sought across the edges.
    const hasCopies = periodic && box?.size.slice(0, dimensions).every((side) => side > 0);
    const space = hasCopies ? spaceOf(dimensions, box, true) : this.space;
    const targets = [
      within && { zone: Zone.around(space, within), scale: supportScale },
      centersWithin && { zone: Zone.around(space, centersWithin), scale: 0 },
    ];
    return this.source.count === 0 ? undefined : targets.find((target) => target && !target.zone.isEverywhere);
  }

  private async ofAll(density: boolean): Promise<Estimates> {
    const { source, rescaled, method } = this;
    if (!density) return this.once('support', () => this.solveAll(rescaled, false));
    return this.once(`density ${method.kernel}`, async () => {
      if (!this.isKept(false)) {
        const both = await this.solveAll(rescaled, true);
        if (!source.columns.has('support')) void this.once('support', async () => both).catch(() => undefined);
        return both;
      }
      const { support } = (await this.ofAll(false)).columns;
      const completed = withColumns(rescaled, [supportColumn(rescaled, method)], async () => ({
        columns: { support },
      }));
      const found = await this.solveAll(completed, true);
      return { ...found, columns: { ...found.columns, support } };
    });
  }

  private async solveAll(source: Source, density: boolean): Promise<Estimates> {
    refuseTooMany(source, Number(density) + Number(!source.columns.has('support')));
    const survey = source.count > this.tileSize(source.count) ? await this.survey() : undefined;
    const problem = { ...this.problem(source, density), target: undefined, survey };
    return this.solve(problem, await planTiles(problem, this.tileSize));
  }

  private async solve(problem: Problem, { tiles, count }: Tiling): Promise<Estimates> {
    const { source, kernel, target } = problem;
    const names = [...(source.columns.has('support') ? [] : ['support']), ...(kernel ? ['density'] : [])];
    const collector = target ? collectSome(names) : collectAll(source.count, names);
    let someSupportIsZero = false;
    const receive: Receiver = (solved, rows, values) => {
      someSupportIsZero ||= solved.some((i) => values.support[i] === 0);
      collector.receive(solved, rows, values);
    };
    const { signal, onProgress } = this.options;
    const threads = target ? this.threadsFor(count) : this.options.threads;
    const longest = kernel ? 'estimating densities' : 'estimating supports';
    for (const [done, tile] of tiles.entries()) {
      const ofAllTiles: WorkOptions['onProgress'] = ({ stage, fraction }) => {
        if (stage === longest) onProgress?.({ stage, fraction: (done + fraction) / tiles.length });
      };
      const report = tiles.length > 1 ? onProgress && ofAllTiles : onProgress;
      await solveTile(problem, tile, count / tiles.length, receive, { threads, signal, onProgress: report });
    }
    return { ...collector.finish(), someSupportIsZero };
  }

  private problem(source: Source, density: boolean): Omit<Problem, 'target' | 'survey'> {
    return { source, space: this.space, k: this.k, kernel: density ? this.method.kernel : undefined };
  }

  private readonly tileSize = (count: number): number => {
    return this.options.tileSize ?? tileSize(count, threadingFor(this.options, Infinity).threads);
  };

  /** `spent` counts the particles that were estimated for boxes. */
  private survey(): Promise<NonNullable<Problem['survey']> & { spent: number }> {
    const { source, space } = this;
    const { signal } = this.options;
    return this.once('survey', async () => {
      const outline = await outlineOf(source, signal);
      const threads = this.threadsFor(outline.sample.length / 3);
      const sample = await buildTree(outline.sample, space, describeSource(source), { threads, signal });
      return { outline, sample, spent: 0 };
    });
  }

  private threadsFor(count: number): number | undefined {
    return this.options.threads ?? (count < FEWEST_FOR_THREADS ? 1 : undefined);
  }

  private keyOf(what: string): string {
    return `${what} ${this.k} ${this.method.periodic}`;
  }

  private isKept(density: boolean): boolean {
    return isKept(this.source, this.keyOf(density ? `density ${this.method.kernel}` : 'support'));
  }

  private once<T>(what: string, compute: () => Promise<T>): Promise<T> {
    return onceFor(this.source, this.keyOf(what), this.options.signal, compute);
  }
}

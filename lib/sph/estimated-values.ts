// Reads a source, and computes its supports and densities once.
import type { NumberArray } from '../../threads/shared.js';
import type { Coordinates, Space, Tree } from '../../threads/tree/tree.js';
import { InputError } from '../errors.js';
import { FaultCount } from '../particles/finite.js';
import { asNumbers, describeSource, readColumns } from '../particles/read.js';
import type { Source } from '../particles/source.js';
import type { WorkOptions } from '../work.js';
import type { Method } from './estimated-columns.js';
import { densitiesOf, supportsOf } from './sums.js';
import { buildTree, spaceOf } from './tree.js';

/** A density sums over every periodic image within the support; more than this many of each particle is refused. */
const MAX_IMAGES = 10_000;

export interface Densities {
  readonly values: Float64Array;
  readonly someSupportIsZero: boolean;
}

/** Particles that are changed in place get a new list of columns, which tells that their estimates are stale. */
const caches = new WeakMap<Source, { columns: Source['columns']; cache: Map<string, Promise<unknown>> }>();

/** The estimates for one call. Results stay with `source`; the tree goes with this object. */
export class Estimator {
  private readonly space: Space;
  private tree: Promise<Tree> | undefined;

  constructor(
    private readonly source: Source,
    private readonly method: Method,
    private readonly options: WorkOptions,
  ) {
    this.space = spaceOf(source.simulation.dimensions, source.simulation.box, method.periodic);
  }

  supports(): Promise<Float64Array> {
    return this.once('support', async () => supportsOf(await this.treeOfSource(), this.k, this.options));
  }

  /** `rescaled` is the source with its stored supports, if any, made right for the kernel. */
  densities(rescaled: Source): Promise<Densities> {
    const { source, method, options } = this;
    return this.once(`density ${method.kernel}`, async () => {
      const isStored = source.columns.has('support');
      const columns = await readColumns(rescaled, isStored ? ['mass', 'support'] : ['mass'], options.signal);
      const mass = asNumbers(columns.mass);
      refuseFaults(source, 'mass', mass);
      const support = isStored ? (columns.support as Coordinates) : await this.supports();
      refuseFaults(source, 'support', support);
      this.refuseManyImages(support);
      const inputs = { mass, support, kernel: method.kernel, k: this.k };
      const values = await densitiesOf(await this.treeOfSource(), inputs, options);
      if (values.some((value) => !Number.isFinite(value))) throw noVolume(source);
      return { values, someSupportIsZero: support.includes(0) };
    });
  }

  private get k(): number {
    return Math.max(1, Math.min(this.method.neighbours, this.source.count));
  }

  private treeOfSource(): Promise<Tree> {
    const { source, space, options } = this;
    return (this.tree ??= readColumns(source, ['position'], options.signal).then(({ position }) =>
      buildTree(position as Coordinates, space, describeSource(source), options),
    ));
  }

  private refuseManyImages(support: Coordinates): void {
    let largest = 0;
    for (let i = 0; i < support.length; i++) largest = Math.max(largest, support[i]);
    const images = this.space.periods.reduce((product, period) => product * Math.max(1, (2 * largest) / period), 1);
    if (images <= MAX_IMAGES) return;
    throw new InputError(
      `Cannot estimate the density of ${describeSource(this.source)}: a support of ${largest} spans over ` +
        `${MAX_IMAGES} copies of the periodic box. Check the supports and the box, or use --no-periodic.`,
    );
  }

  /** Shares one computation among all callers. If it fails, as when its caller aborts, the next one starts afresh. */
  private async once<T>(what: string, compute: () => Promise<T>): Promise<T> {
    const { signal } = this.options;
    const key = `${what} ${this.k} ${this.method.periodic}`;
    const [{ columns }, kept] = [this.source, caches.get(this.source)];
    const cache = kept?.columns === columns ? kept.cache : new Map<string, Promise<unknown>>();
    caches.set(this.source, { columns, cache });
    for (let running = cache.get(key); running; running = cache.get(key)) {
      await settledOrAborted(running, signal);
      signal?.throwIfAborted();
      if (cache.get(key) === running) return running as Promise<T>;
    }
    const result = compute().catch((error: unknown) => {
      cache.delete(key);
      throw error;
    });
    cache.set(key, result);
    return result;
  }
}

function settledOrAborted(promise: Promise<unknown>, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      signal?.removeEventListener('abort', finish);
      resolve();
    };
    if (signal?.aborted) return finish();
    signal?.addEventListener('abort', finish);
    promise.then(finish, finish);
  });
}

function refuseFaults(source: Source, name: string, values: NumberArray): void {
  new FaultCount(name).add(values, 1).refuse(describeSource(source), 'Mend the input, or remove those particles.');
}

function noVolume(source: Source): InputError {
  const found = source.count === 1 ? 'it has only one particle' : `its ${source.count} particles fill no volume`;
  return new InputError(
    `Cannot estimate the density of ${describeSource(source)}: ${found}. ` +
      'Give the particles a support or a density, or map their mass (-q mass).',
  );
}

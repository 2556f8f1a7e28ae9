// Reads a source, and computes its supports and densities once.
import type { NumberArray } from '../../threads/shared.js';
import type { Coordinates, Space, Tree } from '../../threads/tree/tree.js';
import { InputError } from '../core/errors.js';
import { FaultCount } from '../particles/finite.js';
import { asNumbers, describeSource, readColumns } from '../particles/read.js';
import type { Source } from '../particles/source.js';
import type { WorkOptions } from '../core/work.js';
import type { Method } from './estimated-columns.js';
import { onceFor } from './once.js';
import { densitiesOf, supportsOf } from './sums.js';
import { buildTree, refuseManyImages, spaceOf } from './tree.js';

export interface Densities {
  readonly values: Float64Array;
  readonly someSupportIsZero: boolean;
}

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
      refuseManyImages(support, this.space, `estimate the density of ${describeSource(source)}`);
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

  private once<T>(what: string, compute: () => Promise<T>): Promise<T> {
    return onceFor(this.source, `${what} ${this.k} ${this.method.periodic}`, this.options.signal, compute);
  }
}

export function refuseFaults(source: Source, name: string, values: NumberArray, components = 1): void {
  const remedy =
    name === 'support' && source.origin
      ? 'Give --estimate-supports to find every support from the neighbours instead.'
      : 'Correct the input, or remove those particles.';
  new FaultCount(name).add(values, components).refuse(describeSource(source), remedy);
}

function noVolume(source: Source): InputError {
  const found = source.count === 1 ? 'it has only one particle' : `its ${source.count} particles fill no volume`;
  return new InputError(
    `Cannot estimate the density of ${describeSource(source)}: ${found}. ` +
      'Give the particles a support or a density, or map their mass (-q mass).',
  );
}

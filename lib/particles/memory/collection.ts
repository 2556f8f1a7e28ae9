import { InputError, UsageError } from '../../core/errors.js';
import { Region } from '../../geometry/regions/region.js';
import type { List } from '../../core/options/values.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { didYouMean } from '../../core/suggest.js';
import type { Measure } from '../../units/parse.js';
import { AllParticles } from './all.js';
import type { Rotation } from './frames.js';
import { namesOf } from './load.js';
import * as operations from './operations.js';
import type {
  CenterOptions,
  ChangeOptions,
  Operation,
  RotateOptions,
  SortOptions,
  TranslateOptions,
  WrapOptions,
} from './operations.js';
import { Particles } from './particles.js';
import { INSPECT, printTypes } from '../print.js';
import { columnInfo } from '../read.js';
import { exactIds, type Choice, type Particle } from './choice.js';
import type { Source } from '../source.js';
import { checked, scriptOnly } from '../../units/option-kinds.js';
import { WORK } from '../../core/work.js';

/** Names of columns, for whichever types have them; or by type. */
export type ColumnsByType = string | readonly string[] | Readonly<Record<string, readonly string[]>>;

/** The options of `ParticleCollection.load`. */
export interface CollectionLoadOptions {
  /** Default: all that have particles of their own. */
  type?: string | readonly string[];
  /** Default: all. */
  columns?: ColumnsByType;
  signal?: AbortSignal;
}

const LOAD = scriptOnly({
  type: checked('', namesOf),
  columns: option.fromScript<ColumnsByType>('a name, a list of names, or lists by type', (given) => {
    return typeof given === 'string' || (typeof given === 'object' && given !== null);
  }),
  signal: WORK.signal,
}) satisfies TableOf<CollectionLoadOptions>;

/** What a collection needs of a snapshot. */
type Types = {
  readonly types: readonly string[];
  readonly splitTypes: ReadonlyMap<string, string>;
  type(name: string): Source;
};

/** Some types of a snapshot, by their usual names. Those without particles are left out. */
export function typesOf(snapshot: Types, names: string | readonly string[]): Map<string, Source> {
  const chosen = namesOf(names).flatMap((name) => snapshot.type(name).members ?? [snapshot.type(name)]);
  return new Map(chosen.filter(({ count }) => count > 0).map((source) => [source.origin?.type ?? 'particles', source]));
}

/** As for particles, but no mask or indices, which fit only one type. A test is also told the type. */
export type CollectionChoice =
  | Exclude<Choice, ArrayLike<unknown> | ((...args: never[]) => unknown)>
  | ((particle: Particle, index: number, type: string) => boolean);

/** Checks that some type has each name, and gives those that a type has; undefined for a type that is not named. */
function namesByType(
  types: ReadonlyMap<string, Source>,
  given: ColumnsByType,
): (type: string) => readonly string[] | undefined {
  if (typeof given === 'object' && given !== null && !Array.isArray(given)) {
    const table = Object.fromEntries([...types.keys()].map((type) => [type, option.list('Its columns')]));
    const byType = parseOptions(table, given);
    return (type) => byType[type];
  }
  const names = namesOf(given as string[]);
  const columns = new Map([...types.values()].flatMap((source) => [...source.columns]));
  for (const name of names) columnInfo({ columns }, name);
  return (type) => names.filter((name) => types.get(type)?.columns.has(name));
}

/** A bare number, a region and a centre must mean the same to every type. */
function checkOneFrame(types: ReadonlyMap<string, Particles>): void {
  const properties: Record<string, (particles: Particles) => unknown> = {
    redshift: ({ simulation }) => simulation.cosmology?.scaleFactor,
    'unit of position': ({ columns }) => [
      columns.get('position')?.unit?.isPhysical,
      columns.get('position')?.unit?.inCgs(),
    ],
    box: ({ simulation }) => simulation.periodic && simulation.box?.size,
    dimensions: ({ simulation }) => simulation.dimensions,
  };
  const rounded = (_: string, value: unknown): unknown => (typeof value === 'number' ? value.toPrecision(12) : value);
  const all = [...types];
  for (const [property, of] of Object.entries(properties)) {
    const other = all.find(
      ([, particles]) => JSON.stringify(of(particles), rounded) !== JSON.stringify(of(all[0][1]), rounded),
    );
    if (other)
      throw new InputError(
        `The ${all[0][0]} and the ${other[0]} differ in their ${property}. All types of a collection must agree in this.`,
      );
  }
}

/** Particles of several types in one frame. Its operations are those of `Particles`, on every type or on none. */
export class ParticleCollection {
  private constructor(private readonly members: ReadonlyMap<string, Particles>) {}

  /** By type, as in `{ gas, stars }`. Changes in place to the collection do not reach the given particles. */
  static from(types: Readonly<Record<string, Particles>>): ParticleCollection {
    const entries = Object.entries(types ?? {});
    if (Array.isArray(types) || !entries.every(([, particles]) => particles instanceof Particles)) {
      throw new UsageError(
        'Expected particles in memory by type, as in { gas, stars }. For a snapshot, use ParticleCollection.load.',
      );
    }
    const members = new Map(entries.map(([type, particles]) => [type, particles.copy()]));
    checkOneFrame(members);
    return new ParticleCollection(members);
  }

  /** Reads the types of a snapshot, as they are stored. */
  static async load(snapshot: Types, options: CollectionLoadOptions = {}): Promise<ParticleCollection> {
    if (typeof snapshot?.type !== 'function') throw new UsageError('Expected a snapshot, as openSnapshot gives it.');
    const {
      type: types = [...snapshot.types, ...snapshot.splitTypes.keys()],
      columns,
      signal,
    } = parseOptions(LOAD, options);
    const sources = typesOf(snapshot, types);
    const names = columns === undefined ? undefined : namesByType(sources, columns);
    const members = new Map<string, Particles>();
    for (const [type, source] of sources)
      members.set(type, await Particles.load(source, { columns: names?.(type), signal }));
    return new ParticleCollection(members);
  }

  /** Their names. */
  get types(): string[] {
    return [...this.members.keys()];
  }

  /** Of all types together. */
  get count(): number {
    return [...this.members.values()].reduce((sum, { count }) => sum + count, 0);
  }

  /** 0 unless the run is cosmological. */
  get redshift(): number {
    const [first] = this.members.values();
    return 1 / (first?.simulation.cosmology?.scaleFactor ?? 1) - 1;
  }

  /** All types end to end, as they are now. */
  get all(): AllParticles {
    return new AllParticles(new Map([...this.members].map(([type, particles]) => [type, particles.copy()])));
  }

  /** One type as it is now. To change it in the collection, give it to `with`. */
  type(name: string): Particles {
    const found = this.members.get(name);
    if (found) return found.copy();
    const hint = didYouMean(String(name), this.types) || ` It has ${this.types.join(', ') || 'no types'}.`;
    throw new InputError(`The collection has no "${name}" particles.${hint}`);
  }

  *[Symbol.iterator](): Generator<[type: string, particles: Particles]> {
    for (const type of this.types) yield [type, this.type(type)];
  }

  /** With types added or replaced; undefined removes one. */
  with(types: Readonly<Record<string, Particles | undefined>>): ParticleCollection {
    const entries = Object.entries({ ...Object.fromEntries(this.members), ...types });
    return ParticleCollection.from(
      Object.fromEntries(entries.filter((entry): entry is [string, Particles] => entry[1] !== undefined)),
    );
  }

  /** A copy. An `inPlace` change to one does not affect the other. No array is copied. */
  copy(): ParticleCollection {
    return this.with({});
  }

  /** Type by type. */
  concat(other: ParticleCollection): ParticleCollection {
    if (!(other instanceof ParticleCollection))
      throw new UsageError('Expected another collection. To add a type, use with().');
    return this.with(
      Object.fromEntries([...other].map(([type, more]) => [type, this.members.get(type)?.concat(more) ?? more])),
    );
  }

  /** Turns every vector of every type about the origin. */
  rotate(rotation: Rotation, options: RotateOptions = {}): ParticleCollection {
    operations.rotation(rotation, options);
    const stated = namesByType(this.members, Object.keys(options.vectors ?? {}));
    return this.apply((type) => {
      const vectors = Object.entries(options.vectors ?? {}).filter(([name]) => stated(type)?.includes(name));
      return operations.rotation(rotation, { vectors: Object.fromEntries(vectors) });
    }, options);
  }

  /** Adds to the positions, or to another vector. */
  translate(offset: List<Measure>, options: TranslateOptions = {}): ParticleCollection {
    const operation = operations.translation(offset, options);
    const having = namesByType(this.members, options.column ?? 'position');
    return this.apply((type) => (having(type)?.length ? operation : undefined), options);
  }

  /** Takes each particle to its periodic image in the box, or nearest to a point. */
  wrap(options: WrapOptions = {}): ParticleCollection {
    return this.apply(() => operations.wrapping(options), options);
  }

  /** Moves a point to the origin, and wraps about it if the box is periodic. */
  center(point: List<Measure>, options: CenterOptions = {}): ParticleCollection {
    const operation = operations.centering(point, options);
    const moving = namesByType(this.members, options.velocity === undefined ? [] : 'velocity');
    return this.apply((type) => (moving(type)?.length ? operation : operations.centering(point, {})), options);
  }

  /** Takes the powers of the scale factor out of the units and into the values. */
  toProper(options: ChangeOptions = {}): ParticleCollection {
    return this.apply(() => operations.conversionTo('proper', options), options);
  }

  /** The reverse of `toProper`. */
  toComoving(options: ChangeOptions = {}): ParticleCollection {
    return this.apply(() => operations.conversionTo('comoving', options), options);
  }

  /** Each type by its own column of this name. */
  sort(by: string, options: SortOptions = {}): ParticleCollection {
    return this.apply(() => operations.sorting(by, options), options);
  }

  /** Only the chosen particles of each type. */
  filter(choice: CollectionChoice, options: ChangeOptions = {}): ParticleCollection {
    return this.choose('filter', choice, options);
  }

  /** All but the chosen particles. */
  remove(choice: CollectionChoice, options: ChangeOptions = {}): ParticleCollection {
    return this.choose('remove', choice, options);
  }

  /** Only these columns and the positions. */
  keep(columns: ColumnsByType, options: ChangeOptions = {}): ParticleCollection {
    return this.narrow('keep', columns, options);
  }

  /** All but these columns. */
  drop(columns: ColumnsByType, options: ChangeOptions = {}): ParticleCollection {
    return this.narrow('drop', columns, options);
  }

  private narrow(name: 'keep' | 'drop', columns: ColumnsByType, options: ChangeOptions): ParticleCollection {
    const namesFor = namesByType(this.members, columns);
    return this.apply((type) => {
      const names = namesFor(type);
      return names && operations.columnSelection(name, names, options);
    }, options);
  }

  private choose(name: 'filter' | 'remove', given: CollectionChoice, options: ChangeOptions): ParticleCollection {
    const isObject = typeof given === 'object' && given !== null && !(given instanceof Region);
    if (isObject && 'length' in given) {
      throw new UsageError(
        'A mask or indices fit only one type. Give a function, { ids } or a region, or take one type.',
      );
    }
    // An iterator would be used up by the first type.
    const choice = isObject && 'ids' in given ? { ...given, ids: exactIds(given.ids) } : given;
    const choiceFor = (type: string): Choice =>
      typeof choice === 'function' ? (particle, i) => choice(particle, i, type) : choice;
    return this.apply((type) => operations.rowSelection(name, choiceFor(type), options), options);
  }

  private apply(operationFor: (type: string) => Operation | undefined, options: ChangeOptions): ParticleCollection {
    const steps = [...this.members].map(([type, particles]) => {
      const operation = operationFor(type);
      return [
        type,
        operation ? particles.prepare(operation, options) : () => (options.inPlace ? particles : particles.copy()),
      ] as const;
    });
    const members = new Map(steps.map(([type, step]) => [type, step()]));
    return options.inPlace ? this : new ParticleCollection(members);
  }

  /** @internal */
  [INSPECT](): string {
    return printTypes(`ParticleCollection: ${this.count} particles`, this.members);
  }
}

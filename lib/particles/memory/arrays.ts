// A caller's arrays, checked and given units.
import { KERNEL_NAMES, type KernelName } from '../../../threads/kernels.js';
import { toShared } from '../../../threads/shared.js';
import { InputError, UsageError } from '../../core/errors.js';
import { ORIGIN, vectorOf, type Box } from '../../geometry/vector.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { didYouMean } from '../../core/suggest.js';
import { BACKGROUND, BACKGROUND_OPTIONS, beyondLambdaCdm, type BackgroundOptions } from '../../units/background.js';
import { Cosmology } from '../../units/cosmology.js';
import { FaultCount } from '../finite.js';
import { kindsOfArrays, parseKinds, type DeclaredKinds } from '../kinds.js';
import { asNumbers } from '../read.js';
import type { Column, ColumnInfo, CosmologyParameters, Simulation } from '../source.js';
import { SMOOTHING_LENGTH, standardDimension } from '../standard.js';
import { systemOf, statedColumnUnit, unitLike } from './stated-units.js';
import { arrayLike, Store, type ColumnOrConstant } from './store.js';
import { byName, checked, DIMENSION_COUNT, scriptOnly } from '../../units/option-kinds.js';

/** An array with one value per particle, or several interleaved; or one number for all, which costs no memory. */
export type ColumnInput = Column | readonly number[] | number;

/** `position` is x, y, z interleaved. `support` is the radius at which the kernel reaches zero. */
export interface ParticleColumns {
  position: Column | readonly number[];
  mass?: ColumnInput;
  support?: ColumnInput;
  [name: string]: ColumnInput | undefined;
}

/** What the arrays of `Particles.from` mean. */
export interface ParticleOptions extends BackgroundOptions {
  /**
   * By column, as in `{ position: 'kpc', mass: 'Msun', velocity: 'km/s' }`. Those three imply the units of the other
   * standard columns, unless they are named too. Without units, results are in the arrays' own.
   */
  units?: Readonly<Record<string, string>>;
  /** Whether columns are summed, integrated or averaged, as in `{ Lx: 'per-particle' }`. Default: by unit and name. */
  kind?: DeclaredKinds;
  /** The side or sides of a periodic box that starts at the origin, or its corner and sides. */
  box?: number | readonly number[] | Box;
  /** Default: cubic. */
  kernel?: KernelName;
  /** 2 for a run in the x–y plane. */
  dimensions?: 2 | 3;
  /** 2 if the positions are x, y interleaved, which makes it a 2D run. They are stored with z = 0. Default: 3. */
  components?: 2 | 3;
  /** Makes the particles part of a cosmological run, and allows units such as "ckpc". */
  redshift?: number;
  /** H₀ in units of 100 km/s/Mpc, for units such as "ckpc/h". It needs `redshift`, as the other parameters of the universe do. */
  hubble?: number;
}

const VECTORS = ['position', 'velocity', 'magnetic_field'];

export const PARTICLE_OPTIONS = scriptOnly({
  units: { ...byName<string>('string', "{ position: 'kpc' }"), describe: 'The unit of each column, by its name' },
  kind: checked<DeclaredKinds>('By column: per-particle, per-volume or intensive', parseKinds),
  box: checked<NonNullable<ParticleOptions['box']>>(
    'The side or sides of a periodic box that starts at the origin',
    boxOf,
  ),
  kernel: { ...option.choice('', KERNEL_NAMES), default: 'cubic' as const },
  dimensions: DIMENSION_COUNT,
  components: { ...DIMENSION_COUNT, default: 3 as const },
  redshift: option.number('', { holds: (redshift) => redshift > -1, expected: 'a finite number above -1' }),
  ...BACKGROUND,
}) satisfies TableOf<ParticleOptions>;

type Inputs = Readonly<Record<string, ColumnInput | undefined>>;

export function storeOfArrays(columns: ParticleColumns, given: ParticleOptions): Store {
  const options = parseOptions(PARTICLE_OPTIONS, given);
  const { units = {}, components: width, dimensions = width, kernel } = options;
  if (dimensions > width) throw new UsageError('Positions of 2 components make a 2D run. Leave dimensions out.');
  const values = valuesOf(columns, { dimensions });
  const position = values.get('position');
  if (typeof position !== 'object' || position.length % width !== 0) {
    const found =
      typeof position === 'object' ? `${position.length} numbers, which is not a multiple of ${width}` : 'no array';
    const hint = width === 3 ? ' For x, y alone, give { components: 2 }.' : '';
    throw new InputError(
      `position must be an array of ${width === 3 ? 'x, y, z' : 'x, y'} interleaved; got ${found}.${hint}`,
    );
  }
  const length = [...values.keys()].find((name) => SMOOTHING_LENGTH.test(name));
  if (length !== undefined && !values.has('support')) {
    throw new UsageError(
      `There is a column "${length}" but no "support", the radius at which the kernel ends: 2 h for the cubic spline, or ` +
        "GADGET's own smoothing length. Give that, or leave both out to have it estimated.",
    );
  }
  checkUnitNames(units, [...values.keys(), 'mass', 'velocity']);
  const box = boxOf(options.box);
  const cosmology = cosmologyOf(options);
  const simulation: Simulation = {
    units: systemOf(units, cosmology),
    cosmology,
    seconds: ageOf(cosmology),
    box,
    periodic: box !== undefined,
    dimensions,
    kernel,
    assumptions: [],
    gas: { equationOfState: { kind: 'ideal' } },
  };
  const kinds = kindsOfArrays(options.kind, [...values.keys()]);
  const store = new Store(position.length / width, simulation);
  addThirdComponents(values, store);
  for (const [name, column] of values) {
    const components = checkedComponents(name, column, store);
    const info = { name, components, kind: kinds.get(name), ...statedColumnUnit(name, units, simulation) };
    store.put(info, column, column !== columns[name]);
  }
  return store;
}

/** Adds or replaces columns. One that replaces another keeps its unit, unless `units` names it. */
export function putArrays(
  store: Store,
  columns: Inputs,
  units: Readonly<Record<string, string>>,
  declared?: DeclaredKinds,
): void {
  const values = valuesOf(columns, store.simulation);
  addThirdComponents(values, store);
  checkUnitNames(units, [...values.keys()]);
  const kinds = kindsOfArrays(declared, [...values.keys()]);
  const infos = [...values].map(([name, column]): ColumnInfo => {
    const kind = kinds.get(name) ?? store.columns.get(name)?.kind;
    return { name, components: checkedComponents(name, column, store), kind, ...unitLike(name, units, store) };
  });
  for (const info of infos) {
    const column = values.get(info.name) as ColumnOrConstant;
    const old = store.columns.get(info.name);
    const aliases = store.aliasesOf(info.name);
    if (old?.components !== info.components || old.unit !== info.unit) store.discard(aliases);
    store.put(info, column, column !== columns[info.name]);
  }
}

function valuesOf(columns: Inputs, space: Pick<Simulation, 'dimensions'>): Map<string, ColumnOrConstant> {
  const given = Object.entries(columns ?? {}).filter(([, input]) => input !== undefined);
  return new Map(
    given.map(([name, input]) => [name, sharedColumn(name, input, name !== 'id' && !!standardDimension(name, space))]),
  );
}

/** In a 2D run a vector may come as x, y. */
function addThirdComponents(values: Map<string, ColumnOrConstant>, { count, simulation }: Store): void {
  for (const name of simulation.dimensions === 2 ? VECTORS : []) {
    const pairs = values.get(name);
    if (typeof pairs !== 'object' || pairs.length !== 2 * count) continue;
    const triples = arrayLike(pairs, 3 * count);
    for (let i = 0; i < pairs.length; i++) triples[i + Math.floor(i / 2)] = pairs[i];
    values.set(name, triples);
  }
}

function checkUnitNames(units: object, names: readonly string[]): void {
  const unknown = Object.keys(units).find((name) => !names.includes(name));
  if (unknown) throw new UsageError(`units names "${unknown}", which is not a column.${didYouMean(unknown, names)}`);
}

function checkedComponents(name: string, column: ColumnOrConstant, { count, simulation }: Store): number {
  const components = componentsOf(name, column, count, !!standardDimension(name, simulation));
  if (['position', 'mass', 'support'].includes(name)) {
    const numbers = typeof column === 'number' ? Float64Array.of(column) : asNumbers(column);
    new FaultCount(name).add(numbers, components).refuse('the arrays', 'Remove or correct those particles.');
  }
  return components;
}

function sharedColumn(name: string, input: unknown, mustBeFloats: boolean): Column | number {
  if (typeof input === 'number') return input;
  const typed = ArrayBuffer.isView(input) && !(input instanceof DataView) && !(input instanceof Uint8ClampedArray);
  if (!typed && !(Array.isArray(input) && input.every((value) => typeof value === 'number'))) {
    throw new InputError(`${name} must be a typed array, a flat array of numbers, or one number.`);
  }
  const floats = input instanceof Float32Array || input instanceof Float64Array;
  return toShared(
    typed && (floats || !mustBeFloats) ? (input as Column) : Float64Array.from(input as number[], Number),
  );
}

function componentsOf(name: string, column: Column | number, count: number, standard: boolean): number {
  const fixed = VECTORS.includes(name) ? 3 : standard ? 1 : undefined;
  const length = typeof column === 'number' ? count : column.length;
  const components = fixed ?? Math.max(1, Math.round(length / count) || 1);
  if (length !== components * count) {
    throw new InputError(
      `${name} has ${length} values, but position has ${count} particles, so it needs ${components * count}.`,
    );
  }
  return components;
}

function cosmologyOf(options: ParticleOptions): CosmologyParameters | undefined {
  const { redshift, hubble, omegaMatter, omegaLambda } = options;
  if (redshift === undefined) {
    const name = BACKGROUND_OPTIONS.find((parameter) => options[parameter] !== undefined);
    if (name) throw new UsageError(`${name} needs a redshift. Give one, or leave ${name} out.`);
    return undefined;
  }
  return { scaleFactor: 1 / (1 + redshift), hubble, omegaMatter, omegaLambda, ...beyondLambdaCdm(options) };
}

function ageOf(cosmology: CosmologyParameters | undefined): number | undefined {
  const [background, a = 1] = [cosmology && Cosmology.from(cosmology), cosmology?.scaleFactor];
  return background?.reachesScaleFactor(a) ? background.ageSecondsAtScaleFactor(a) : undefined;
}

export function boxOf(given: ParticleOptions['box']): Box | undefined {
  if (given === undefined) return undefined;
  const { min, size, walls } =
    typeof given === 'object' && given !== null && 'size' in given
      ? given
      : { min: ORIGIN, size: typeof given === 'number' ? [given, given, given] : given, walls: undefined };
  const valid = min?.length === 3 && size?.length === 3 && min.every(Number.isFinite);
  if (!valid || !size.every((side) => side > 0 && side < Infinity)) {
    throw new UsageError(
      `box must be a side above zero, three of them, or { min, size }; got ${JSON.stringify(given)}.`,
    );
  }
  const box = { min: vectorOf((axis) => min[axis]), size: vectorOf((axis) => size[axis]) };
  if (walls === undefined) return box;
  if (!Array.isArray(walls) || walls.length !== 3 || walls.some((wall) => typeof wall !== 'boolean')) {
    throw new UsageError(`The walls of a box must be true or false for x, y and z; got ${JSON.stringify(walls)}.`);
  }
  return { ...box, walls: [walls[0], walls[1], walls[2]] };
}

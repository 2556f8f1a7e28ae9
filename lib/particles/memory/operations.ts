// What can be done to particles in memory. Planning an operation checks it and changes nothing; the plan cannot fail.
import { UsageError } from '../../core/errors.js';
import { requireNumbers } from '../../core/numbers.js';
import { ORIGIN, scaled, vectorOf, type Box, type Vector } from '../../geometry/vector.js';
import type { List } from '../../core/options/values.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import type { Measure } from '../../units/parse.js';
import { boxOf, PARTICLE_OPTIONS, type ParticleOptions } from './arrays.js';
import { chosenRows, type Choice } from './choice.js';
import { checkCosmological, convertTo, type Coordinates } from './comoving.js';
import { checkVectors, matrixFor, rotate, tilts, translate, wrap, type Rotation } from './frames.js';
import { changedLazily, backingColumns, namesOf } from './load.js';
import { inStoredUnits } from '../measures.js';
import { orderOf } from './order.js';
import { permuting } from './permute.js';
import { recordChange, columnInfo } from '../read.js';
import { gather, takeRows, takeRowsInPlace, type Move } from './rows.js';
import type { Column } from '../source.js';
import type { Store } from './store.js';
import { byName, scriptOnly } from '../../units/option-kinds.js';

/** What every operation on particles takes. */
export interface ChangeOptions {
  /**
   * Changes these particles and returns them, in place of new ones. Nothing else ever changes with them: an array
   * that other particles, a job or the caller may hold is replaced, not overwritten.
   */
  inPlace?: boolean;
}

/** The options of `rotate`. */
export interface RotateOptions extends ChangeOptions {
  /** By column: whether it is a vector, where its shape and name would mislead. */
  vectors?: Readonly<Record<string, boolean>>;
}

/** The options of `translate`. */
export interface TranslateOptions extends ChangeOptions {
  /** Default: position. */
  column?: string;
}

/** The options of `wrap`. */
export interface WrapOptions extends ChangeOptions {
  /** Takes each particle to its image nearest to this point. Default: into the box as it lies. */
  center?: List<Measure>;
  /** In stored units, as for `Particles.from`. Default: the simulation's, if it is periodic. */
  box?: ParticleOptions['box'];
}

/** The options of the method `center`. */
export interface CenterOptions extends ChangeOptions {
  /** Taken off every velocity. */
  velocity?: List<Measure>;
}

/** The options of `sort`. */
export interface SortOptions extends ChangeOptions {
  descending?: boolean;
}

const POINT = option.fromScript<List<Measure>>('x, y, z as an array or a text', (given) => {
  return typeof given === 'string' || (typeof given === 'object' && given !== null);
});

export const CHANGE = scriptOnly({ inPlace: option.toggle('') }) satisfies TableOf<ChangeOptions>;
const ROTATE = scriptOnly({
  ...CHANGE,
  vectors: byName<boolean>('boolean', '{ spin: true }'),
}) satisfies TableOf<RotateOptions>;
const TRANSLATE = scriptOnly({
  ...CHANGE,
  column: { ...option.text(''), default: 'position' },
}) satisfies TableOf<TranslateOptions>;
const WRAP = scriptOnly({ ...CHANGE, center: POINT, box: PARTICLE_OPTIONS.box }) satisfies TableOf<WrapOptions>;
const CENTER = scriptOnly({ ...CHANGE, velocity: POINT }) satisfies TableOf<CenterOptions>;
const SORT = scriptOnly({
  ...CHANGE,
  descending: { ...option.toggle(''), default: false },
}) satisfies TableOf<SortOptions>;

/** Checks itself against a store, and gives what changes that store or a fork of it. */
export interface Operation {
  readonly name: string;
  /** Whether it changes the frame, so that the snapshot's other types must follow. */
  readonly movesOthers?: boolean;
  plan(store: Store): (target: Store) => void;
}

/** Plans an operation on a store, with its consequences for the record and for the other types. */
export function planOperation({ name, movesOthers, plan }: Operation, store: Store): (target: Store) => void {
  const change = plan(store);
  const others =
    movesOthers && store.others
      ? new Map([...store.others].map(([type, other]) => [type, changedLazily(other, name, change)]))
      : store.others;
  return (target) => {
    change(target);
    Object.assign(target, { others, origin: recordChange(target.origin, name), columns: new Map(target.columns) });
  };
}

function vectorIn(store: Store, column: string, list: List<Measure>, what: string): Vector {
  checkVectors(store, [column]);
  const values = inStoredUnits(store, column, list, what, store.simulation.dimensions, 3);
  return vectorOf((axis) => values[axis] ?? 0);
}

/** Another type may lack the column, or hold it in another unit. */
function columnShift(store: Store, column: string, offset: Vector): (target: Store) => void {
  const { unit } = columnInfo(store, column);
  return (target) => {
    const own = target.columns.get(column);
    if (own) translate(target, own.unit && unit ? scaled(offset, unit.to(own.unit)) : offset, column);
  };
}

export function rotation(given: Rotation, options: RotateOptions): Operation {
  const vectors = { ...parseOptions(ROTATE, options).vectors };
  const matrix = matrixFor(given);
  const plan: Operation['plan'] = (store) => {
    for (const name of Object.keys(vectors)) columnInfo(store, name);
    const rotated = Object.keys(vectors).filter((name) => vectors[name]);
    checkVectors(store, rotated);
    if (vectors.position === false) throw new UsageError('Positions are always rotated. Leave them out of vectors.');
    if (store.simulation.dimensions === 2 && tilts(matrix))
      throw new UsageError('A 2D run can be rotated only about z.');
    return (target) => rotate(target, matrix, vectors);
  };
  return { name: 'rotate', movesOthers: true, plan };
}

export function translation(offset: List<Measure>, options: TranslateOptions): Operation {
  const { column } = parseOptions(TRANSLATE, options);
  const plan: Operation['plan'] = (store) => columnShift(store, column, vectorIn(store, column, offset, 'The offset'));
  return { name: column === 'velocity' ? 'boost' : 'translate', movesOthers: true, plan };
}

/** The copy of a box that lies about a point. Its walls cannot be moved, except by the particles' own `offset`. */
function boxAbout(center: Vector, box: Box, offset = ORIGIN): Box {
  const min = vectorOf((axis) =>
    box.walls?.[axis] ? box.min[axis] + offset[axis] : center[axis] - box.size[axis] / 2,
  );
  return { ...box, min };
}

export function wrapping(given: WrapOptions): Operation {
  const options = parseOptions(WRAP, given);
  const plan: Operation['plan'] = (store) => {
    const { simulation } = store;
    const box = boxOf(options.box) ?? (simulation.periodic ? simulation.box : undefined);
    if (!box) throw new UsageError('These particles are not periodic. Give the box, as in wrap({ box: 100 }).');
    const into =
      options.center === undefined ? box : boxAbout(vectorIn(store, 'position', options.center, 'center'), box);
    return (target) => wrap(target, into);
  };
  return { name: 'wrap', movesOthers: true, plan };
}

export function centering(point: List<Measure>, options: CenterOptions): Operation {
  const { velocity } = parseOptions(CENTER, options);
  const plan: Operation['plan'] = (store) => {
    if (typeof point === 'string' && !point.includes(',')) {
      throw new UsageError(
        `The centre must be x, y, z; got "${point}". (await findCenter(particles, "${point}")).stored gives it.`,
      );
    }
    const offset = scaled(vectorIn(store, 'position', point, 'The centre'), -1);
    const boost =
      velocity !== undefined &&
      columnShift(store, 'velocity', scaled(vectorIn(store, 'velocity', velocity, 'velocity'), -1));
    const { box, periodic } = store.simulation;
    return (target) => {
      if (periodic && box) wrap(target, boxAbout(ORIGIN, box, offset), offset);
      else translate(target, offset, 'position');
      if (boost) boost(target);
    };
  };
  return { name: 'center', movesOthers: true, plan };
}

export function conversionTo(coordinates: Coordinates, options: ChangeOptions): Operation {
  parseOptions(CHANGE, options);
  const plan: Operation['plan'] = (store) => {
    checkCosmological(store);
    return (target) => convertTo(target, coordinates);
  };
  return { name: coordinates === 'proper' ? 'toProper' : 'toComoving', movesOthers: true, plan };
}

function keysOf(store: Store, by: string | Column | readonly number[]): Column {
  const keys =
    typeof by === 'string'
      ? store.peek(by)
      : ArrayBuffer.isView(by)
        ? by
        : Float64Array.from(requireNumbers(by ?? [], 'The keys of a sort'));
  if (keys.length === store.count) return keys;
  const what = typeof by === 'string' ? `"${by}"` : 'the list';
  throw new UsageError(
    `Sorting needs one key for each of the ${store.count} particles; ${what} has ${keys.length} values.`,
  );
}

const rowMover = ({ inPlace }: ChangeOptions): typeof takeRows => (inPlace ? takeRowsInPlace : takeRows);

export function sorting(by: string | Column | readonly number[], options: SortOptions): Operation {
  const { descending } = parseOptions(SORT, options);
  const plan: Operation['plan'] = (store) => {
    const keys = keysOf(store, by);
    const prepare = (): Move => {
      const scratch = new Uint32Array(keys.length);
      return permuting(orderOf(keys, descending, scratch), scratch);
    };
    return (target) => rowMover(options)(target, keys.length, prepare);
  };
  return { name: 'sort', plan };
}

export function rowSelection(name: 'filter' | 'remove', choice: Choice, options: ChangeOptions): Operation {
  parseOptions(CHANGE, options);
  const plan: Operation['plan'] = (store) => {
    const rows = chosenRows(store, choice, name === 'filter');
    const same = rows.length === store.count && rows.every((row, i) => row === i);
    const move: Move = (from, to) => gather(from, rows, to);
    return (target) => (same ? undefined : rowMover(options)(target, rows.length, () => move));
  };
  return { name, plan };
}

export function columnSelection(
  name: 'keep' | 'drop',
  given: string | readonly string[],
  options: ChangeOptions,
): Operation {
  parseOptions(CHANGE, options);
  const names = namesOf(given);
  const plan: Operation['plan'] = (store) => {
    const holders = backingColumns(store, names);
    if (name === 'drop' && names.includes('position')) throw new UsageError('The column position cannot be dropped.');
    const others = store.held.map((info) => info.name).filter((other) => !holders.includes(other));
    return (target) => target.discard(name === 'keep' ? others : names);
  };
  return { name, plan };
}

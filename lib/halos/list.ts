// The haloes or subhaloes of a catalogue, in proper units and under the standard names.
import { InputError, UsageError } from '../core/errors.js';
import { didYouMean } from '../core/suggest.js';
import { vectorOf } from '../geometry/vector.js';
import type { StoredUnit } from '../snapshots/format.js';
import { parseUnit } from '../units/parse.js';
import { customaryUnit } from '../units/system.js';
import type { Unit } from '../units/unit.js';
import type { ColumnReference, StoredList } from './format.js';
import type { Halo } from './halo.js';
import { countOf, readStored, splitReference } from './rows.js';
import { baseUnitOf, properSize, type Scale } from './scale.js';

export const POSITION = ['x', 'y', 'z'];
export const VELOCITY = ['vx', 'vy', 'vz'];
/** In the order in which `top` prefers them. Any others follow. */
const DEFINITIONS = ['200c', '500c', 'vir', '200m', '500m', '2500c', 'fof', 'bound', 'half'];

const IDENTIFIER = /^(number|id|hostHalo)$|ID|Id$/;

/** One number for each row: a column, or one component of it. */
export interface HaloField {
  readonly name: string;
  /** Undefined for the number of the row. */
  readonly reference: ColumnReference | undefined;
  readonly stored: StoredUnit | undefined;
  /** Of the values that `read` gives. Undefined where they stay as they are stored. */
  readonly unit: Unit | undefined;
}

function rank(name: string): number {
  const leading = ['number', ...POSITION, ...VELOCITY].indexOf(name);
  if (leading >= 0) return leading;
  const definition = DEFINITIONS.indexOf(name.slice(1));
  return 10 + 2 * (definition < 0 ? DEFINITIONS.length : definition) + Number(name[0] !== 'M');
}

export class HaloList {
  readonly count: number;
  readonly standard: readonly HaloField[];
  /** The file's other columns. */
  readonly own: readonly HaloField[];
  private numbers: Float64Array | undefined;

  constructor(
    readonly kind: Halo['kind'],
    private readonly stored: StoredList,
    private readonly scale: Scale,
    /** The catalogue's, for messages. */
    readonly name: string,
  ) {
    this.count = countOf(stored);
    const units = new Map(stored.columns.map((column) => [column.name, column.unit]));
    const field = (name: string, reference: ColumnReference): HaloField => {
      const unit = units.get(splitReference(reference)[0]);
      const dimension = unit && baseUnitOf(unit, scale.units).dimension;
      return { name, reference, stored: unit, unit: dimension && customaryUnit(dimension, parseUnit('kpc')) };
    };
    const standard = Object.entries(stored.standard).flatMap(([name, reference]) =>
      reference !== undefined && units.has(splitReference(reference)[0]) ? field(name, reference) : [],
    );
    const number = standard.find((each) => each.name === 'number')?.reference;
    this.standard = [
      { name: 'number', reference: number, stored: undefined, unit: parseUnit('') },
      ...standard.filter((each) => each.name !== 'number').sort((a, b) => rank(a.name) - rank(b.name)),
    ];
    this.own = stored.columns.flatMap(({ name, components }) => {
      if (components > 1) return Array.from({ length: components }, (_, i) => field(`${name}[${i}]`, [name, i]));
      const namesake = this.standard.find((each) => each.name === name);
      return namesake?.reference === name ? [] : field(namesake ? `file_${name}` : name, name);
    });
  }

  get plural(): string {
    return `${this.kind}es`;
  }

  /** The standard names that begin with "M" or "R". */
  namesOf(letter: 'M' | 'R'): string[] {
    return this.standard.map(({ name }) => name).filter((name) => name[0] === letter);
  }

  field(name: string): HaloField {
    const fields = [...this.standard, ...this.own];
    const found = fields.find((field) => field.name === name);
    if (found) return found;
    const names = fields.map((field) => field.name);
    const hint = didYouMean(name, names) || ' "sphmap halos" lists the columns.';
    throw new UsageError(`The ${this.plural} of ${this.name} have no column "${name}".${hint}`);
  }

  /** The values in these rows, which ascend; by default in all rows. */
  read(fields: readonly HaloField[], rows?: ArrayLike<number>): Float64Array[] {
    const factors = fields.map(({ name, stored, unit }) =>
      stored && unit ? properSize(stored, this.scale, `${name} in ${this.name}`) / unit.inCgs() : 1,
    );
    const references = fields.flatMap(({ reference }) => (reference === undefined ? [] : [reference]));
    const columns = readStored(this.stored, references, rows);
    return fields.map((field, k) => {
      const { name, reference } = field;
      if (reference === undefined)
        return rows ? Float64Array.from(rows) : new Float64Array(this.count).map((_, row) => row);
      const values = columns.shift() as Float64Array;
      const offset = this.scale.corner[POSITION.indexOf(name)] ?? 0;
      for (let i = 0; i < values.length; i++) values[i] = values[i] * factors[k] + offset;
      // Tables mark a missing mass or radius with -1 or -99.
      if (this.standard.includes(field) && /^[MR]/.test(name)) {
        values.forEach((size, i) => (size < 0 || size === Infinity) && (values[i] = NaN));
      }
      // A rounded ID would name something else.
      if (IDENTIFIER.test(name)) values.forEach((id, i) => Math.abs(id) > Number.MAX_SAFE_INTEGER && (values[i] = NaN));
      return values;
    });
  }

  /** As `read`, for rows in any order. */
  readInOrder(fields: readonly HaloField[], rows: readonly number[]): Float64Array[] {
    const order = Uint32Array.from(rows.keys()).sort((i, j) => rows[i] - rows[j]);
    const ascending = Float64Array.from(order, (i) => rows[i]);
    return this.read(fields, ascending).map((values) => {
      const ordered = new Float64Array(values.length);
      order.forEach((place, i) => (ordered[place] = values[i]));
      return ordered;
    });
  }

  rowOf(number: number): number {
    const field = this.field('number');
    const numbers = field.reference === undefined ? undefined : (this.numbers ??= this.read([field])[0]);
    const row = numbers ? numbers.indexOf(number) : number;
    if (Number.isInteger(row) && row >= 0 && row < this.count) {
      if (!numbers?.includes(number, row + 1)) return row;
      throw new InputError(`${this.name} has several ${this.plural} with the number ${number}. Give each its own.`);
    }
    const range = numbers ? '; "sphmap halos" lists their numbers' : `, numbered from 0 to ${this.count - 1}`;
    const present = this.count === 0 ? `no ${this.plural} at all` : `${this.count} ${this.plural}${range}`;
    throw new InputError(`The catalogue ${this.name} has no ${this.kind} ${number}. It has ${present}.`);
  }

  halosAt(rows: readonly number[]): Halo[] {
    const columns = this.readInOrder(this.standard, rows);
    const byName = new Map(this.standard.map(({ name }, k) => [name, columns[k]]));
    const seen = new Set<number>();
    for (const [i, number] of columns[0].entries()) {
      if (!Number.isInteger(number) || number < 0 || seen.has(number)) {
        throw new InputError(
          `Row ${rows[i] + 1} of ${this.name} has the number ${number}. Give each halo a whole number of its own ` +
            'from 0 to 2^53, or rename that column to have the rows counted.',
        );
      }
      seen.add(number);
    }
    return rows.map((_, i) => {
      const value = (name: string): number => byName.get(name)?.[i] ?? NaN;
      const known = (letter: 'M' | 'R'): Record<string, number> =>
        Object.fromEntries(this.namesOf(letter).flatMap((name) => (isNaN(value(name)) ? [] : [[name, value(name)]])));
      const velocity = vectorOf((axis) => value(VELOCITY[axis]));
      return {
        kind: this.kind,
        number: value('number'),
        center: vectorOf((axis) => value(POSITION[axis])),
        ...(velocity.every(Number.isFinite) && { velocity }),
        radii: known('R'),
        masses: known('M'),
      };
    });
  }
}

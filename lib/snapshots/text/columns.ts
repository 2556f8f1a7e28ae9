// From the labels of a table to its columns and their units.
import { InputError } from '../../core/errors.js';
import type { Assumption } from '../../particles/source.js';
import {
  combineDimensions,
  describeDimension,
  DIMENSIONS,
  sameDimension,
  type Dimension,
} from '../../units/dimension.js';
import { unitInSystem, type UnitSystem } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import type { StoredColumn, StoredUnit } from '../format.js';
import { quote } from './layout.js';
import { MEANINGS, type Label, type Role } from './names.js';
import { readUnit, unitText } from './units.js';

export interface TableColumn {
  readonly index: number;
  readonly name: string;
  readonly role: Role | undefined;
  readonly unit: Unit | undefined;
}

/** Letters that also stand for other things, such as t for time. A unit of another dimension shows that they do. */
const LOOSE_NAME = /^[tpu]$/i;
/** A stored column must not be mistaken for a standard one. */
const RESERVED = ['position', 'velocity', 'magnetic_field', 'mass', 'support', 'density', 'temperature', 'id'];

const MOST_COLUMNS = 4096;

function dimensionOf(role: Role, flat: boolean): Dimension {
  const { dimension } = MEANINGS[role];
  const perArea = flat && (role === 'density' || role === 'pressure');
  return perArea ? combineDimensions(dimension, DIMENSIONS.length) : dimension;
}

function columnOf(file: string, label: Label, index: number, flat: boolean): TableColumn {
  const { role, tentative } = label;
  const name = label.name || `column_${index + 1}`;
  const text = role === 'id' || role === 'type' ? undefined : unitText(label.unit);
  if (!text) return { index, name, role: tentative ? undefined : role, unit: undefined };
  const unit = role && readUnit(text, dimensionOf(role, flat));
  if (unit) return { index, name, role, unit };
  if (tentative) return { index, name, role: undefined, unit: undefined };
  if (!role || (LOOSE_NAME.test(name) && readUnit(text))) return { index, name, role: undefined, unit: readUnit(text) };
  const dimension = dimensionOf(role, flat);
  throw new InputError(
    `Column ${quote(name)} of ${file} has the unit ${quote(text)}; expected a known unit of ` +
      `${describeDimension(dimension)}, such as "${Unit.cgs(dimension).toString() || '-'}". Correct the header.`,
  );
}

/** Of two columns with one meaning, letter case may tell which is meant: z beside the metallicity Z, T beside t. */
function resolveDuplicateRoles(file: string, columns: readonly TableColumn[]): TableColumn[] {
  return columns.map((column) => {
    const candidates = columns.filter(({ role }) => role && role === column.role);
    if (candidates.length < 2) return column;
    const letters = candidates.every(({ name }) => name.length === 1);
    const customary = column.role === 'temperature' ? /^(T|.{2,})$/ : letters ? /^[a-z]$/ : /^(?![XYZH]$)/;
    const meant = candidates.filter(({ name }) => customary.test(name));
    if (meant.length === 1) return meant[0] === column ? column : { ...column, role: undefined };
    throw new InputError(
      `Columns ${candidates.map(({ name }) => quote(name)).join(' and ')} of ${file} both stand for ${column.role}. ` +
        'Rename one of them.',
    );
  });
}

export function tableColumns(file: string, given: readonly Label[]): TableColumn[] {
  if (given.length > MOST_COLUMNS) {
    throw new InputError(`${file} has ${given.length} columns; the limit is ${MOST_COLUMNS}. Remove some.`);
  }
  const at = (letter: string): number => given.findIndex(({ name }) => name.toLowerCase() === letter);
  const asVelocity = at('u') >= 0 && at('v') === at('u') + 1 && at('w') === at('u') + 2;
  const labels = given.map((label, i): Label => {
    return { ...label, role: (asVelocity && (['vx', 'vy', 'vz'] as const)[i - at('u')]) || label.role };
  });
  const isFlat = !labels.some(({ role }) => role === 'z');
  const columns = resolveDuplicateRoles(
    file,
    labels.map((label, i) => columnOf(file, label, i, isFlat)),
  );
  for (const axis of ['x', 'y', 'z']) {
    const label = labels.find(({ role }) => role === axis);
    if (!label || columns.some(({ role }) => role === axis)) continue;
    throw new InputError(
      `Column ${quote(label.name)} of ${file} is not ${axis} in a unit of length. Name one "${axis}".`,
    );
  }
  return columns.map((column, i) => {
    const taken =
      columns.findIndex(({ name }) => name === column.name) < i || (!column.role && RESERVED.includes(column.name));
    return taken ? { ...column, name: `${column.name}_${i + 1}` } : column;
  });
}

const KILOMETRE_PER_SECOND = 1e5;
const FLAGS = '--length-unit, --mass-unit and --velocity-unit';

/** The units that a header states, as a system and for each column. */
export class TableUnits {
  readonly system: UnitSystem | undefined;
  readonly assumptions: Assumption[] = [];
  private readonly flat: boolean;

  constructor(private readonly columns: readonly TableColumn[]) {
    this.flat = !columns.some(({ role }) => role === 'z');
    const [length, mass, velocity] = (['x', 'mass', 'vx'] as const).map(
      (role) => this.find(role)?.unit?.comovingParts().cgs,
    );
    const centimetresPerSecond = velocity ?? KILOMETRE_PER_SECOND;
    this.system = length && mass ? { centimetres: length, grams: mass, centimetresPerSecond } : undefined;
    if (!this.system) {
      const lacking = [...(length ? [] : ['x']), ...(mass ? [] : ['mass'])].join(' or ');
      const message =
        `The table gives no unit for ${lacking}, so results are in code units. Write them in the header, as ` +
        `in "x [kpc]", or give ${FLAGS}.`;
      this.assumptions.push({ topic: 'units', message });
    }
    const comoving = columns
      .flatMap(({ unit }) => (unit ? [{ unit, ...unit.comovingParts() }] : []))
      .find(({ a, h }) => a || h);
    if (comoving) {
      const message =
        `The unit ${quote(String(comoving.unit))} depends on the scale factor or on h, which a table does ` +
        `not give. Took them as 1; --scale-factor and --hubble change that.`;
      this.assumptions.push({ topic: 'cosmology', message });
    }
  }

  private find(role: Role): TableColumn | undefined {
    return this.columns.find((column) => column.role === role);
  }

  /** The column whose unit holds for one that has none: x for all lengths, vx for all velocities. */
  private leader({ role }: TableColumn): TableColumn | undefined {
    const alike = (other: Role): boolean =>
      !!role && sameDimension(MEANINGS[role].dimension, MEANINGS[other].dimension);
    return this.columns.find((other) => other.role === (['x', 'vx', 'bx'] as const).find(alike) && other.role);
  }

  /** How many of the leader's unit make one of the column's. */
  toLeader(column: TableColumn): number {
    const leader = this.leader(column);
    if (!column.unit || !leader) return 1;
    const [own, target] = [column.unit, leader.unit].map((unit) => unit?.comovingParts());
    if (own && target && own.a === target.a && own.h === target.h) return own.cgs / target.cgs;
    throw new InputError(
      `Column ${quote(column.name)} is in ${column.unit}, which cannot be converted to the unit of ` +
        `${quote(leader.name)} (${leader.unit ?? 'none'}). Give both the same unit in the header.`,
    );
  }

  /** What the cells of a column are multiplied by, so that the components of a vector share the unit of the first. */
  factorOf(column: TableColumn): number {
    return this.isComponent(column) ? this.toLeader(column) : 1;
  }

  private isComponent({ role }: TableColumn): boolean {
    return /^[vb]?[yz]$/.test(role ?? '') && this.columns.some((other) => other.role === role?.replace(/.$/, 'y'));
  }

  private stated(unit: Unit, role: Role | undefined): StoredUnit {
    const { cgs, a, h } = unit.comovingParts();
    const { dimension } = unit;
    // The three base units are the ones that flags replace.
    const isBase =
      role && [DIMENSIONS.length, DIMENSIONS.mass, DIMENSIONS.velocity].some((base) => sameDimension(base, dimension));
    if (isBase && this.system) {
      const factor = cgs / unitInSystem(this.system, dimension).inCgs();
      return { dimension, factor: Math.abs(factor - 1) < 1e-14 ? 1 : factor, a, h };
    }
    return { fixed: a || h ? Unit.cgs(dimension).times(cgs) : unit, a, h };
  }

  stored(column: TableColumn): StoredColumn {
    const { name, role } = column;
    const leading = this.leader(column)?.unit;
    const unit = this.factorOf(column) === 1 ? (column.unit ?? leading) : leading;
    if (unit || !role) return { name, components: 1, unit: unit && this.stated(unit, role) };
    const dimension = dimensionOf(role, this.flat);
    const taken = (as: string, flags = ''): StoredColumn => {
      const message =
        `Column ${quote(name)} has no unit. Took it as ${role} in ${as}; a unit in the header${flags} ` +
        `changes that.`;
      return { name, components: 1, unit: { dimension }, assumptions: [{ topic: `${role}-unit`, message }] };
    };
    if (role === 'temperature' && name === 't') return taken('K');
    if (!this.system || role === 'temperature' || sameDimension(dimension, DIMENSIONS.none)) {
      return { name, components: 1, unit: { dimension } };
    }
    const speed = this.find('vx')?.unit ?? 'km/s';
    return taken(
      `the units built from ${this.find('x')?.unit}, ${this.find('mass')?.unit} and ${speed}`,
      ', or --velocity-unit,',
    );
  }
}

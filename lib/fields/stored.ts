// A source's columns as terms.
import { UsageError } from '../core/errors.js';
import { decideKind, FIELD_KINDS, type FieldKind, type KindDecision } from '../particles/kinds.js';
import type { Assumption, ColumnInfo, Simulation, Source } from '../particles/source.js';
import { perVolume, SMOOTHING_LENGTH, standardDimension } from '../particles/standard.js';
import { DIMENSIONS, sameDimension } from '../units/dimension.js';
import { unitInSystem } from '../units/system.js';
import { Unit } from '../units/unit.js';
import { columnNode } from './graph.js';
import { MissingInput } from './missing.js';
import { SCALINGS, type Scaling } from './scaling.js';
import { hasDimension, termFrom, withoutUnit, type Term } from './term.js';

const { none, length, velocity } = DIMENSIONS;

const KIND_TOPIC = 'kind of ';

const TREATMENTS: Readonly<Record<FieldKind, string>> = {
  'per-particle': 'an amount that each particle holds, and summed',
  'per-volume': 'a density, and integrated',
  intensive: 'intensive, and averaged',
};

/** For a use in which the kinds of the columns do not matter, such as a condition. */
export function withoutKindNotes(assumptions: readonly Assumption[]): Assumption[] {
  return assumptions.filter(({ topic }) => !topic.startsWith(KIND_TOPIC));
}

function kindNotes(name: string, { kind, doubt }: KindDecision): Assumption[] {
  if (!doubt) return [];
  const others = FIELD_KINDS.filter((other) => other !== kind);
  const message =
    `The column "${name}" is taken to be ${TREATMENTS[kind]}. ${doubt}, so this is a guess; ` +
    `--kind "${name}=${others[0]}" or "${name}=${others[1]}" changes it.`;
  return [{ topic: KIND_TOPIC + name, message }];
}

function scalingOf(name: string, unit: Unit | undefined, kind: FieldKind, simulation: Simulation): Scaling {
  if (kind !== 'intensive') return SCALINGS[kind];
  if (hasDimension({ unit }, perVolume(DIMENSIONS.energy, simulation))) return { ...SCALINGS.intensive, matter: 1 };
  if (SMOOTHING_LENGTH.test(name)) return { ...SCALINGS.intensive, share: 1 / simulation.dimensions };
  return SCALINGS.intensive;
}

/** The column's own unit, or for a standard column without one, the one that the simulation's units imply. */
function storedUnit({ name, unit }: ColumnInfo, simulation: Simulation): Unit | undefined {
  const dimension = unit ? undefined : standardDimension(name, simulation);
  if (!dimension) return unit;
  return sameDimension(dimension, none) ? Unit.one : unitInSystem(simulation.units, dimension);
}

/** A scalar column, or one component of another. */
export function storedTerm(info: ColumnInfo, simulation: Simulation, component?: number): Term {
  const { name, components, assumptions = [] } = info;
  if (component === undefined ? components > 1 : component >= components) {
    const choices = components > 1 ? `${name}[0] to ${name}[${components - 1}]` : `${name} alone`;
    throw new UsageError(`"${name}" has ${components} component${components > 1 ? 's' : ''}. Give one: ${choices}.`);
  }
  const unit = storedUnit(info, simulation);
  const decision = info.kind ? { kind: info.kind } : decideKind(name, unit?.dimension, simulation);
  const directed = [length, velocity, DIMENSIONS.acceleration, DIMENSIONS.magneticField, DIMENSIONS.frequency];
  return termFrom([], {
    node: columnNode({ column: name, components, component: component ?? 0 }),
    unit,
    signed: components === 3 && directed.some((dimension) => unit && sameDimension(unit.dimension, dimension)),
    scaling: scalingOf(name, unit, decision.kind, simulation),
    assumptions: [...assumptions, ...kindNotes(name, decision)],
  });
}

/** A column's components; 0 if it is not stored. */
export function widthOf({ columns }: Source, column: string): number {
  return columns.get(column)?.components ?? 0;
}

/** A column's numbers as they are stored, whatever unit the file gives them. */
export function numbersIn({ columns, simulation }: Source, column: string, component = 0): Term {
  const info = columns.get(column);
  if (!info) throw new MissingInput('is not stored', '', column).through(column);
  const term = withoutUnit(storedTerm(info, simulation, component));
  return { ...term, scaling: SCALINGS.intensive, assumptions: withoutKindNotes(term.assumptions) };
}

/** The particle types that a source holds, as far as they are known. */
export function particleTypeNames(source: Source): string[] {
  return (source.members ?? [source]).flatMap(({ origin }) => origin?.type ?? []);
}

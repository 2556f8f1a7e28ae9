// A source's columns as terms.
import { UsageError } from '../errors.js';
import type { ColumnInfo, Simulation, Source } from '../particles/source.js';
import { perVolume, SMOOTHING_LENGTH, standardDimension } from '../particles/standard.js';
import { DIMENSIONS, sameDimension, type Dimension } from '../units/dimension.js';
import { unitInSystem } from '../units/system.js';
import { Unit } from '../units/unit.js';
import { columnNode } from './graph.js';
import { MissingInput } from './missing.js';
import { SCALINGS, type Scaling } from './scaling.js';
import { termFrom, withoutUnit, type Term } from './term.js';

const { none, mass, massRate, length, velocity } = DIMENSIONS;

/** The density of a grain's material, which does not add up along a ray. */
const GRAIN_DENSITY = /^(grain_density|graindens)(_\d+)?$/;

function scalingOf(name: string, unit: Unit | undefined, simulation: Simulation): Scaling {
  const isOneOf = (...dimensions: Dimension[]): boolean =>
    dimensions.some((dimension) => unit && sameDimension(unit.dimension, dimension));
  const amounts = [none, mass, massRate, DIMENSIONS.power].map((amount) => perVolume(amount, simulation));
  if (GRAIN_DENSITY.test(name)) return SCALINGS.intensive;
  if (isOneOf(mass, massRate)) return SCALINGS['per-particle'];
  if (isOneOf(...amounts) || name === 'density') return SCALINGS['per-volume'];
  if (isOneOf(perVolume(DIMENSIONS.energy, simulation))) return { ...SCALINGS.intensive, matter: 1 };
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
  const directed = [length, velocity, DIMENSIONS.acceleration, DIMENSIONS.magneticField, DIMENSIONS.frequency];
  return termFrom([], {
    node: columnNode({ column: name, components, component: component ?? 0 }),
    unit,
    signed: components === 3 && directed.some((dimension) => unit && sameDimension(unit.dimension, dimension)),
    scaling: scalingOf(name, unit, simulation),
    assumptions,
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
  return { ...withoutUnit(storedTerm(info, simulation, component)), scaling: SCALINGS.intensive };
}

/** The particle types that a source holds, as far as they are known. */
export function typesOf(source: Source): string[] {
  return (source.members ?? [source]).flatMap(({ origin }) => origin?.type ?? []);
}

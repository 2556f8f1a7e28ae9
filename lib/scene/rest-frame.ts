// The velocity and the mass of a scene's centre: as the user gives them, and as a result records them.
import { blaming, UsageError } from '../core/errors.js';
import type { FieldContext } from '../fields/field.js';
import { scaled, type Vector } from '../geometry/vector.js';
import type { SinkFrame } from '../particles/sinks.js';
import type { Source } from '../particles/source.js';
import { DIMENSIONS, type Dimension } from '../units/dimension.js';
import { parseMeasure, parseUnit, type Measure } from '../units/parse.js';
import { customaryUnit, unitInSystem } from '../units/system.js';
import { Unit } from '../units/unit.js';
import { corotationRecord, type Corotation } from './corotation.js';
import { unitOfColumn } from './measures.js';
import type { FrameRecord, HaloRecord } from './provenance.js';

/** A central mass, in the simulation's unit. */
export function storedMass({ simulation }: Source, mass: Measure): number {
  const { value, unit } = parseMeasure(mass, '--central-mass');
  if (!(value > 0)) throw new UsageError(`--central-mass must be above zero, as in 1Msun; got "${mass}".`);
  const stored = unitInSystem(simulation.units, DIMENSIONS.mass);
  return unit ? value * blaming('--central-mass', () => unit.to(stored, simulation.cosmology)) : value;
}

/** In stored units. Undefined unless both the halo and the particles have velocities. */
export function haloVelocity(source: Source, halo: HaloRecord | undefined): Vector | undefined {
  if (!halo?.velocity || !source.columns.has('velocity')) return undefined;
  return scaled(halo.velocity, parseUnit('km/s').to(unitOfColumn(source, 'velocity')));
}

/** Undefined where the centre is at rest and has no mass, and nothing turns. */
export function frameRecord(
  {
    source,
    context,
    sinks,
    corotation,
  }: { source: Source; context: FieldContext; sinks?: SinkFrame; corotation?: Corotation },
  codeUnits = false,
): FrameRecord | undefined {
  const { bulkVelocity, centralMass } = context;
  const moves = bulkVelocity.some((component) => component !== 0);
  if (!moves && !sinks && !corotation && centralMass === undefined) return undefined;
  const shown = (dimension: Dimension, stored = unitInSystem(source.simulation.units, dimension)): [number, string] => {
    if (codeUnits) return [1, Unit.code(dimension).toString()];
    const unit = customaryUnit(dimension, unitOfColumn(source, 'position'));
    return [stored.to(unit), unit.toString()];
  };
  const [perSpeed, speedUnit] = shown(DIMENSIONS.velocity, source.columns.get('velocity')?.unit);
  const [perMass, massUnit] = shown(DIMENSIONS.mass);
  return {
    sinks: sinks?.sinks,
    velocity: moves ? { value: scaled(bulkVelocity, perSpeed), unit: speedUnit } : undefined,
    centralMass: centralMass === undefined ? undefined : { value: centralMass * perMass, unit: massUnit },
    corotation: corotation && corotationRecord(source, corotation, codeUnits),
  };
}

// A frame that turns: with the line from one sink to another, or steadily at a pattern speed.
import { blaming, InputError } from '../core/errors.js';
import type { FieldContext } from '../fields/field.js';
import { rotationAbout, transposed } from '../geometry/rotation.js';
import {
  cross,
  dot,
  FILE_AXES,
  nearestImage,
  plus,
  scaled,
  vectorOf,
  type Basis,
  type Vector,
} from '../geometry/vector.js';
import { describeSource } from '../particles/read.js';
import { sinkFrame } from '../particles/sinks.js';
import type { Assumption, Source } from '../particles/source.js';
import { DIMENSIONS } from '../units/dimension.js';
import { parseUnit } from '../units/parse.js';
import { shownUnit, unitInSystem } from '../units/system.js';
import { Unit } from '../units/unit.js';
import { unitOfColumn } from './measures.js';
import { parseCorotate, type SceneOptions } from './options.js';
import { cleanDirection, perpendicularPart } from './orientation.js';
import type { CorotationRecord } from './provenance.js';

const [X, , Z] = FILE_AXES;

/** The angular velocity is along the file's axes, in stored velocities per stored length. */
export interface Corotation extends Pick<FieldContext, 'angularVelocity'> {
  readonly axes: Basis;
  readonly sinks?: readonly number[];
  readonly note?: Assumption;
}

/** Stands in until the sinks are read. It is oblique, so that fields bind as they will then. */
export const PROVISIONAL_COROTATION: Corotation = { axes: rotationAbout(Z, 37), angularVelocity: Z };

/** As given; else the barycentre of the two sinks that the frame turns with. */
export function centerOption({ center, corotate }: Pick<SceneOptions, 'center' | 'corotate'>): SceneOptions['center'] {
  const sinks = corotate === undefined ? undefined : parseCorotate(corotate).sinks;
  return center ?? (sinks && `sink:${sinks.join('+')}`);
}

/** A stored velocity per stored length. */
function storedRate(source: Source): Unit {
  const speed = source.columns.get('velocity')?.unit ?? unitInSystem(source.simulation.units, DIMENSIONS.velocity);
  return speed.over(unitOfColumn(source, 'position'));
}

/** The second sink lies on +x, and the orbit's angular momentum along z. The frame turns as fast as the pair does now. */
async function withSinks(source: Source, sinks: readonly number[], periods: Vector): Promise<Corotation> {
  const first = await sinkFrame(source, sinks[0]);
  const second = await sinkFrame(source, sinks[1]);
  const pair = `sink:${sinks[0]} and sink:${sinks[1]}`;
  const apart = vectorOf((axis) => nearestImage(second.position[axis] - first.position[axis], periods[axis]));
  if (!(dot(apart, apart) > 0)) {
    throw new InputError(`In ${describeSource(source)}, ${pair} are at one place, so no frame turns with them.`);
  }
  const motion = first.velocity && second.velocity && plus(second.velocity, first.velocity, -1);
  if (!motion && source.columns.has('velocity')) {
    throw new InputError(`--corotate needs the velocities of ${pair}, and ${describeSource(source)} has none.`);
  }
  const x = cleanDirection(apart);
  const angularVelocity = motion && scaled(cross(apart, motion), 1 / dot(apart, apart));
  const forwards = motion?.some(Boolean) ? perpendicularPart(cleanDirection(motion), x) : undefined;
  const z = forwards ? cleanDirection(cross(x, forwards)) : (perpendicularPart(Z, x) ?? X);
  const message =
    `${pair} ${motion ? 'do not go round each other' : 'have no velocities'}, so the turning z axis is the nearest ` +
    "to the file's, and not that of their orbit. Only a dump with the velocities of an orbit gives that.";
  const note = forwards ? undefined : { topic: 'corotation', message };
  return { sinks, axes: [x, cleanDirection(cross(z, x)), z], angularVelocity, note };
}

/** The axes were the file's at time 0, and have turned about `pole` since. */
function atSpeed(source: Source, speed: number, unit: Unit | undefined, pole: Vector): Corotation {
  const { seconds, cosmology } = source.simulation;
  const rate = storedRate(source);
  const stored = unit ? speed * blaming('--corotate', () => unit.to(rate, cosmology)) : speed;
  const time = rate.isPhysical ? seconds && seconds * rate.inCgs() : cosmology ? undefined : source.origin?.time;
  const message = `The time of ${describeSource(source)} is not known, so --corotate changes only the velocities.`;
  return {
    axes: transposed(rotationAbout(pole, (stored * (time ?? 0) * 180) / Math.PI)) as Basis,
    angularVelocity: scaled(pole, stored),
    note: time === undefined ? { topic: 'corotation', message } : undefined,
  };
}

function fromRecord(source: Source, { angularVelocity: given, ...rest }: CorotationRecord): Corotation {
  if (!given || !source.columns.has('velocity')) return rest;
  const factor = given.unit.includes('code_')
    ? 1
    : parseUnit(given.unit).to(storedRate(source), source.simulation.cosmology);
  return { ...rest, angularVelocity: scaled(given.value, factor) };
}

/** Undefined for a frame that does not turn. A pattern turns about `spin`. */
export async function findCorotation(
  source: Source,
  options: SceneOptions,
  periods: Vector,
  spin = Z,
): Promise<Corotation | undefined> {
  const { corotate, corotation } = options;
  if (corotation) return fromRecord(source, corotation);
  if (corotate === undefined) return undefined;
  const { sinks, speed = 0, unit } = parseCorotate(corotate);
  return sinks ? withSinks(source, sinks, periods) : atSpeed(source, speed, unit, cleanDirection(spin));
}

export function corotationRecord(
  source: Source,
  { sinks, axes, angularVelocity }: Corotation,
  codeUnits = false,
): CorotationRecord {
  const rate = storedRate(source);
  const asStored = codeUnits || !rate.isPhysical;
  const unit = asStored ? Unit.code(rate.dimension) : shownUnit(rate, unitOfColumn(source, 'position'));
  const value = angularVelocity && scaled(angularVelocity, asStored ? 1 : rate.to(unit));
  return { sinks, axes, angularVelocity: value && { value, unit: unit.toString() } };
}

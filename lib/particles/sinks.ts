// The frame of a sink particle, or of the barycentre of several.
import { InputError, UsageError } from '../core/errors.js';
import { boxPeriods, nearestImage, scaled, vectorOf, type Vector } from '../geometry/vector.js';
import { checkSource } from './memory/load.js';
import type { Particles } from './memory/particles.js';
import { asNumbers, readColumns } from './read.js';
import type { Source } from './source.js';

/** In the file's own units and axes. */
export interface SinkFrame {
  /** The numbers of the sinks, from 1. */
  readonly sinks: readonly number[];
  readonly position: Vector;
  /** Undefined where the file stores none, as in a small dump. */
  readonly velocity: Vector | undefined;
  /** Of these sinks together. */
  readonly mass: number | undefined;
  /** The particles as seen from this frame, in position and velocity. */
  enter(particles: Particles): Particles;
  /** The way back. */
  leave(particles: Particles): Particles;
}

function shifted(
  particles: Particles,
  { position, velocity }: Pick<SinkFrame, 'position' | 'velocity'>,
  sign: number,
): Particles {
  if (typeof particles?.translate !== 'function') {
    throw new UsageError('Only particles in memory change frame. Read a source with Particles.load first.');
  }
  const moved = particles.translate(scaled(position, sign));
  if (!particles.columns.has('velocity')) return moved;
  if (velocity) return moved.translate(scaled(velocity, sign), { column: 'velocity' });
  throw new InputError('These particles have velocities, but the sinks store none. Take the frame from a full dump.');
}

/** A sink's number, several of them, or a text such as "sink:1+2". */
type SinkChoice = number | readonly number[] | string;

export function sinkNumbers(choice: SinkChoice): number[] {
  const [, list] =
    /^\s*(?:sink:)?\s*(-?\d{1,15}(?:\s*\+\s*\d{1,15})*)\s*$/i.exec(String(choice).replaceAll(',', '+')) ?? [];
  const numbers = list?.split('+').map(Number) ?? [];
  if (numbers.length > 0 && new Set(numbers).size === numbers.length) return numbers;
  throw new UsageError(
    `Expected a sink such as sink:1, or different ones such as sink:1+2 for their barycentre; got "${String(choice)}".`,
  );
}

function noSuchSink(source: Source, number: number, numbers: readonly number[]): InputError {
  const listed = numbers.slice(0, 10).map((each) => `sink:${each}`);
  const those = listed.join(', ') + (numbers.length > 10 ? ` … sink:${numbers.at(-1)}` : '') || 'no sinks';
  const mayHaveMerged = number >= 1 && numbers.length > 0 && source.origin?.format.startsWith('phantom');
  const fate =
    number < Number(numbers.at(-1)) ? 'has merged into another' : 'has merged into another, or has not formed';
  return new InputError(
    `There is no sink ${number} in ${source.origin?.files[0] ?? 'the particle set'}: it has ${those}.` +
      (mayHaveMerged ? ` Sink ${number} ${fate}.` : ''),
  );
}

/** Phantom's sinks keep their numbers when others merge; those of other codes count from 1 in file order. */
export async function numbersOfSinks(sinks: Source): Promise<number[]> {
  const keepsNumbers = sinks.origin?.format.startsWith('phantom') && sinks.columns.has('id');
  if (keepsNumbers) return Array.from(asNumbers((await readColumns(sinks, ['id'])).id));
  return Array.from({ length: sinks.count }, (_, row) => row + 1);
}

/** Where a sink of the source's snapshot is and how it moves; for several, their barycentre. */
export async function sinkFrame(source: Source, choice: SinkChoice): Promise<SinkFrame> {
  checkSource(source);
  const chosen = sinkNumbers(choice);
  const sinks = source.siblings?.().get('sinks');
  if (!sinks) throw noSuchSink(source, chosen[0], []);
  const wanted = ['position', 'velocity', 'mass'];
  const columns = await readColumns(
    sinks,
    wanted.filter((name) => sinks.columns.has(name)),
  );
  const [position, velocity, mass] = wanted.map((name) => columns[name] && asNumbers(columns[name]));
  const numbers = await numbersOfSinks(sinks);
  const rows = chosen.map((number) => {
    if (!numbers.includes(number)) throw noSuchSink(source, number, numbers);
    return numbers.indexOf(number);
  });

  const total = mass && rows.reduce((sum, row) => sum + mass[row], 0);
  const { box, periodic } = sinks.simulation;
  const meanOf = (values: ArrayLike<number>, periods?: Vector): Vector =>
    vectorOf((axis) => {
      const first = values[3 * rows[0] + axis];
      const offsetOf = (row: number): number => nearestImage(values[3 * row + axis] - first, periods?.[axis] ?? 0);
      return rows.slice(1).reduce((sum, row) => sum + (mass?.[row] / total) * offsetOf(row), first);
    });
  const frame = {
    sinks: chosen,
    position: meanOf(position, periodic && box ? boxPeriods(box, 3) : undefined),
    velocity: velocity && meanOf(velocity),
    mass: total,
  };
  if ([...frame.position, ...(frame.velocity ?? [])].every(Number.isFinite)) {
    return {
      ...frame,
      enter: (particles) => shifted(particles, frame, -1),
      leave: (particles) => shifted(particles, frame, 1),
    };
  }
  throw new InputError(
    `In ${sinks.origin?.files[0]}, sink:${chosen.join('+')} has no frame: it needs finite positions and velocities, ` +
      'and for a barycentre a mass above zero. Give another --center.',
  );
}

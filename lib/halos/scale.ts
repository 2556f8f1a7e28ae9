// From a catalogue's units to proper ones, and the check that it belongs to a snapshot.
import { InputError } from '../core/errors.js';
import { ORIGIN, scaled, type Vector } from '../geometry/vector.js';
import type { Source } from '../particles/source.js';
import type { StoredUnit } from '../snapshots/format.js';
import { GADGET_UNITS } from '../snapshots/gadget/conventions.js';
import { PARSEC } from '../units/constants.js';
import { unitInSystem, type UnitSystem } from '../units/system.js';
import type { Unit } from '../units/unit.js';
import type { StatedRun } from './format.js';

const KILOPARSEC = 1000 * PARSEC;
/** Catalogues store a in single precision or with six decimals. */
const SCALE_FACTOR_TOLERANCE = 1e-4;
/** A Tipsy file's h and box follow from rounded units. */
const SIZE_TOLERANCE = 2e-3;

/** All that a stored unit's size depends on. */
export interface Scale {
  readonly scaleFactor: number | undefined;
  readonly hubble: number | undefined;
  readonly units: UnitSystem;
  /** Added to positions, in kpc. */
  readonly corner: Vector;
}

export function statedScale({ scaleFactor, time, hubble, units = GADGET_UNITS }: StatedRun): Scale {
  return { scaleFactor: time === undefined ? scaleFactor : 1, hubble, units, corner: ORIGIN };
}

export const baseUnitOf = (stored: StoredUnit, units: UnitSystem): Unit =>
  'fixed' in stored ? stored.fixed : unitInSystem(units, stored.dimension).times(stored.factor ?? 1);

/** The proper size of a stored 1, in cgs. `what` names the column and its file. */
export function properSize(stored: StoredUnit, { scaleFactor, hubble, units }: Scale, what: string): number {
  const { a = 0, h = 0 } = stored;
  const unknown = [a !== 0 && !scaleFactor && 'the scale factor', h !== 0 && !hubble && 'h'].filter(Boolean);
  if (unknown.length > 0) {
    throw new InputError(
      `The unit of ${what} needs ${unknown.join(' and ')}, which the catalogue does not state. ` +
        'Use it with its cosmological snapshot, or give --scale-factor and --hubble.',
    );
  }
  return baseUnitOf(stored, units).inCgs() * (scaleFactor ?? 1) ** a * (hubble ?? 1) ** h;
}

/** GADGET and AREPO write a catalogue in the units of the snapshot, and need not say so. */
function unitsOfSnapshot({ simulation, columns }: Source, a: number, h: number): UnitSystem | undefined {
  const { units, cosmology } = simulation;
  const scaling = columns.get('position')?.scaling;
  if (!units || !scaling || scaling.fixed || (cosmology && scaling.a !== 1)) return undefined;
  return {
    centimetres: (units.centimetres * h) / a,
    grams: units.grams * h,
    centimetresPerSecond: units.centimetresPerSecond / Math.sqrt(a),
  };
}

const shown = (value: number): number => Number(value.toPrecision(6));
const differ = (first: number, second: number, tolerance: number): boolean =>
  Math.abs(first - second) > tolerance * Math.max(Math.abs(first), Math.abs(second));

/** Refuses another snapshot's catalogue. The snapshot's a and h count, since a catalogue may have rounded its own. */
export function scaleInSnapshot(run: StatedRun, name: string, source: Source): Scale {
  const { cosmology, box, units } = source.simulation;
  const snapshot = source.origin?.files[0] ?? 'the particles';
  const refuse = (what: string, stated: number | string, found: number | string): never => {
    throw new InputError(
      `The catalogue ${name} belongs to another snapshot: its ${what} is ${stated}, but that of ${snapshot} is ` +
        `${found}. Give the catalogue of this snapshot with --halos.`,
    );
  };
  const scaleFactor = cosmology?.scaleFactor ?? 1;
  if (run.scaleFactor !== undefined) {
    const tolerance = SCALE_FACTOR_TOLERANCE + (run.redshiftError ?? 0) * scaleFactor;
    const redshift = (a: number): number => Number((1 / a - 1).toFixed(5));
    const found = cosmology ? redshift(scaleFactor) : 'not defined, since it is not cosmological';
    if (differ(run.scaleFactor, scaleFactor, tolerance)) refuse('redshift', redshift(run.scaleFactor), found);
  }
  const time = source.origin?.time;
  if (run.time !== undefined && time !== undefined && differ(run.time, time, SCALE_FACTOR_TOLERANCE)) {
    refuse('time', shown(run.time), shown(time));
  }
  if (run.hubble && cosmology?.hubble && differ(run.hubble, cosmology.hubble, SIZE_TOLERANCE)) {
    refuse('Hubble parameter h', shown(run.hubble), shown(cosmology.hubble));
  }
  const hubble = cosmology?.keepsHubble ? 1 : (cosmology?.hubble ?? run.hubble);
  const kiloparsecs = (units?.centimetres ?? NaN) / KILOPARSEC;
  const scale = {
    scaleFactor,
    hubble,
    units: run.units ?? unitsOfSnapshot(source, scaleFactor, hubble ?? 1) ?? GADGET_UNITS,
    corner: run.fromCorner && box && units ? scaled(box.min, kiloparsecs) : ORIGIN,
  };
  if (run.box && box && units) {
    const side = boxSide(run, scale, name) as number;
    const sides = box.size.map((size) => size * kiloparsecs);
    if (sides.every((found) => differ(side, found, SIZE_TOLERANCE))) {
      refuse('box', `${shown(side)} kpc wide`, `${shown(sides[0])} kpc`);
    }
  }
  return scale;
}

/** In proper kpc. */
export function boxSide({ box }: StatedRun, scale: Scale, name: string): number | undefined {
  return box && (box.side * properSize(box.unit, scale, `the box of ${name}`)) / KILOPARSEC;
}

// What every job on particles can be asked for. Each option is the flag of the same name: `faceOn` is --face-on.
import { KERNEL_NAMES, type KernelName } from '../../threads/kernels.js';
import { isRecord } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import { MODEL_OPTIONS, type ModelOptions } from '../emission/options.js';
import * as option from '../core/options/kinds.js';
import type { Option, TableOf } from '../core/options/table.js';
import { splitItems, type List } from '../core/options/values.js';
import type { HaloCatalogue } from '../halos/catalogue.js';
import type { Assumption, Source } from '../particles/source.js';
import { sameDimension } from '../units/dimension.js';
import { checked, degrees } from '../units/option-kinds.js';
import { parseMeasure, parseUnit, type Measure } from '../units/parse.js';
import type { Unit } from '../units/unit.js';
import { HOOKS, WORK, type WorkOptions } from '../core/work.js';
import type { WarningOptions } from '../core/warnings.js';
import type { CorotationRecord, HaloRecord } from './provenance.js';

/** The halo at a job's centre, once it has been looked up or measured. */
export interface HaloFrame {
  readonly halo: HaloRecord;
  readonly assumptions?: readonly Assumption[];
  /** With `members`: gives the halo's own particles among any of the snapshot. */
  readonly membersIn?: (source: Source) => Promise<Source>;
}

/** Which particles, and from where they are seen. A bare number is in the source's own units. */
export interface SceneOptions extends WorkOptions, WarningOptions, ModelOptions {
  /** x, y, z; or "com", "shrink", "densest", "potential", "sink:1", "id:N", "halo:N" or "subhalo:N". Default: the middle of a periodic box, else the centre of mass. */
  center?: List<Measure>;
  /** The catalogue that has the halo at the centre, or its path. Default: the one beside the snapshot. */
  halos?: string | HaloCatalogue;
  /** Takes only the particles that the catalogue counts as the halo's own. */
  members?: boolean;
  /** @internal Set by `atHalo`. */
  haloFrame?: HaloFrame;
  /** Positions and velocities in a frame that turns: with two sinks, "sink:1,sink:2", or at a speed such as "40 km/s/kpc". */
  corotate?: List<Measure>;
  /** @internal The turning frame that another job has found, in place of `corotate`. */
  corotation?: CorotationRecord;
  /** @internal `center` is the default that another job has found, so x, y and z still count from the file's origin. */
  centerIsDefault?: boolean;
  /** The line of sight: one of `axis` (default z), `normal`, `euler`, `faceOn` and `edgeOn`. */
  axis?: 'x' | 'y' | 'z';
  /** Points at the observer. */
  normal?: List<number>;
  /** Turns the particles by Rx(a) Ry(b) Rz(c), in degrees, and looks along z. */
  euler?: List<number>;
  /** Along, or across, the angular momentum. */
  faceOn?: boolean;
  edgeOn?: boolean;
  /** Degrees from 0 to 180 between the line of sight and z, or with `faceOn` the angular momentum. */
  inclination?: Measure;
  /** Of the receding half of the major axis, in degrees from north (up) through east (left). Default: 270. */
  positionAngle?: Measure;
  /** The direction that points up in the picture. */
  up?: List<number>;
  /** The pole of spherical and cylindrical fields. */
  pole?: List<number>;
  /** Taken off every velocity: vx, vy, vz, or "com". Default: that of the sink or halo at the centre, if there is one. */
  bulkVelocity?: List<Measure>;
  /** The mass that orbits are about. Default: that of the sinks at the centre. */
  centralMass?: Measure;
  /** Default: as the simulation is. */
  periodic?: boolean;
  kernel?: KernelName;
  /** How many neighbours an estimated support holds. */
  neighbours?: number;
  /** A condition, such as "temperature > 1e6 K and r < 500 kpc". */
  select?: string;
  hydrogenFraction?: number;
  mu?: number;
  adiabaticIndex?: number;
  /** The most particles read at a time. It does not change the result. */
  chunkSize?: number;
}

/** Three measures, or a word that names a way to find them. */
function vectorOrWord(describe: string, words: readonly string[]): Option<string | Measure[]> {
  const { parse } = option.measures(describe, 1, Infinity);
  const row = option.custom('text', describe, (given, flag) =>
    typeof given === 'string' ? given : parse(given, flag),
  );
  return { ...row, choices: words };
}

/** A script may give a catalogue that is already open. */
function catalogueOrPath(describe: string): Option<string | HaloCatalogue> {
  const { parse } = option.path(describe);
  const isOpen = (given: unknown): given is HaloCatalogue => isRecord(given) && typeof given.halo === 'function';
  return option.custom('path', describe, (given, flag) => (isOpen(given) ? given : parse(given, flag)));
}

/** What --corotate says: the numbers of two sinks, or radians in a unit of time. A bare speed has no unit. */
export function parseCorotate(
  given: List<Measure>,
  flag = '--corotate',
): { sinks?: number[]; speed?: number; unit?: Unit } {
  const items = splitItems(given, flag, 1, Infinity);
  const sinks = items.map((item) => Number(/^\s*(?:sink:)?\s*(\d{1,15})\s*$/i.exec(String(item))?.[1]));
  if (sinks.length === 2 && sinks.every(Number.isInteger) && sinks[0] !== sinks[1]) return { sinks };
  if (items.length === 1 && /^\s*[-+.\d]/.test(String(items[0]))) {
    const { value: speed, unit: stated } = parseMeasure(items[0], flag);
    const unit = stated?.dimension.angle === 1 ? stated.over(parseUnit('rad')) : stated;
    if (!unit || sameDimension(unit.dimension, { time: -1 })) return { speed, unit };
  }
  throw new UsageError(
    `${flag} takes two different sinks, such as sink:1,sink:2, or an angular speed, such as 40km/s/kpc or ` +
      `2deg/yr; got "${items.join(',')}".`,
  );
}

export const VIEW = {
  center: vectorOrWord(
    'x,y,z or com, shrink, densest, potential, sink:N, id:N, halo:N, subhalo:N. Default: the middle of a periodic box, else com',
    ['com', 'shrink', 'densest', 'potential', 'sink:1', 'halo:0'],
  ),
  halos: catalogueOrPath('The catalogue of --center halo:N. Default: the one beside the snapshot'),
  members: option.toggle("Only the particles that the catalogue counts as the halo's own"),
  corotate: checked<List<Measure>>(
    'Turn with two sinks, the second held on +x, or at a pattern speed: sink:1,sink:2 or 40km/s/kpc',
    parseCorotate,
  ),
  axis: option.choice('Look along x, y or z (default)', ['x', 'y', 'z']),
  normal: option.numbers('a,b,c: the direction that points at the observer', 3),
  euler: option.numbers('a,b,c: turn the particles by Rx(a) Ry(b) Rz(c), in degrees, and look along z', 3),
  faceOn: option.toggle('Look along the angular momentum'),
  edgeOn: option.toggle('Look across the angular momentum, which points up'),
  inclination: degrees('Tilt the x–y plane, or with --face-on the disc, by 0 to 180 degrees from face-on'),
  positionAngle: degrees('Of the receding major axis, in degrees from north (up) through east (left). Default: 270'),
  up: option.numbers('a,b,c: the direction that points up in the picture', 3),
  periodic: option.toggle('Wrap at the edges of the box, or with --no-periodic do not. Default: as the file says'),
};

/** The angles of an observer. A job that needs to see its object face-on does without them. */
export const OBSERVER_ANGLES = ['inclination', 'positionAngle'] as const;

export const SELECT = {
  select: option.condition(
    'Only the particles that meet a condition, such as "temperature > 1e6 K and sphere(500 kpc)"',
  ),
};

export const GAS = {
  hydrogenFraction: option.number("Hydrogen's share of the mass. Default: the file's, else 0.76", {
    holds: (share) => share > 0 && share <= 1,
    expected: 'above 0 and at most 1',
  }),
  mu: option.number("The mean molecular weight. Default: from the file's composition, else full ionisation", {
    holds: (mu) => mu > 0,
    expected: 'a finite number above 0',
  }),
  adiabaticIndex: option.number("Default: the file's, else 5/3", {
    holds: (index) => index > 1,
    expected: 'a finite number above 1',
  }),
};

export const PHYSICS = {
  kernel: option.choice(`${KERNEL_NAMES.join(', ')}. Default: the simulation's`, KERNEL_NAMES),
  neighbours: option.number('How many neighbours a support holds where it must be estimated'),
  pole: option.numbers('a,b,c: the pole of spherical and cylindrical fields', 3),
  bulkVelocity: vectorOrWord('vx,vy,vz or com: taken off every velocity. Default: that of --center sink:N or halo:N', [
    'com',
  ]),
  centralMass: option.measure('The mass that orbits are about. Default: that of --center sink:N, or sink:N+M'),
  ...GAS,
};

export const RUNNING = {
  threads: WORK.threads,
  chunkSize: option.whole('The most particles read at a time', 1),
};

export const SCENE = {
  ...VIEW,
  ...SELECT,
  ...PHYSICS,
  ...MODEL_OPTIONS,
  ...RUNNING,
  ...HOOKS,
  corotation: option.fromScript<CorotationRecord>('left out', (given) => isRecord(given) && Array.isArray(given.axes)),
  centerIsDefault: option.fromScript<boolean>('left out', (given) => typeof given === 'boolean'),
  haloFrame: option.fromScript<HaloFrame>('left out', (given) => isRecord(given) && isRecord(given.halo)),
} satisfies TableOf<SceneOptions>;

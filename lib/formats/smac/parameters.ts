// Parameter files that make Smac 1 and P-Smac2 look at what a view shows.
import type { KernelName } from '../../../threads/kernels.js';
import { UsageError } from '../../core/errors.js';
import { cross, plus, type Basis, type Vector } from '../../geometry/vector.js';
import type { Axis } from '../../maps/map.js';
import type { ViewRecord } from '../../scene/provenance.js';
import type { CosmologyParameters } from '../../particles/source.js';
import { GADGET_UNITS } from '../../snapshots/gadget/conventions.js';
import { didYouMean } from '../../core/suggest.js';
import { parseUnit } from '../../units/parse.js';
import type { UnitSystem } from '../../units/system.js';
import { SMAC1_DEFAULTS, SMAC2_DEFAULTS, type SmacParameters } from './defaults.js';

export interface SmacJob {
  /** With a depth. */
  readonly view: ViewRecord;
  /** The two axes of a square projection. */
  readonly axes: readonly Axis[];
  /** The paths as Smac will see them. */
  readonly snapshot: string;
  readonly output: string;
  /** Of a cosmological run, whose stored lengths are comoving and divided by h. */
  readonly cosmology?: CosmologyParameters;
  /** What the snapshot's numbers count, before a and h. Default: GADGET's kpc, 10¹⁰ M☉ and km/s. */
  readonly units?: UnitSystem;
  /** Smac 1 only; P-Smac2 has its kernel compiled in. Default: wendland6. */
  readonly kernel?: KernelName;
  /** Whether P-Smac2 was built with YAWPITCHROLL, which changes what its angles mean. A rotated view must say. */
  readonly yawPitchRoll?: boolean;
  /** Further parameters by Smac's own names, such as what to map. They replace those written here. */
  readonly parameters?: SmacParameters;
}

/** A square frame, in the snapshot's stored lengths. */
interface SquareFrame {
  readonly center: Vector;
  readonly width: number;
  readonly depth: number;
  readonly pixels: number;
  /** Proper kpc in one stored length. */
  readonly kpc: number;
}

const SMAC1_KERNELS: readonly KernelName[] = ['cubic', 'quintic', 'wendland4', 'wendland6'];
/** The file's axes to the right and upwards, for PROJECT = 1, 2 and 3. */
const SMAC1_PLANES = [
  [0, 1],
  [0, 2],
  [1, 2],
];
/** For Cosmology = 0, 1 and 2. */
const SMAC2_HUBBLES = [1, 0.732, 0.7];
const TOLERANCE = 1e-9;

function refuse(reason: string): never {
  throw new UsageError(`Cannot write Smac parameters: ${reason}.`);
}

function squareFrame({ view, axes, cosmology, units = GADGET_UNITS }: SmacJob): SquareFrame {
  if (axes.length !== 2) refuse(`Smac makes images with two axes, and this map has ${axes.length}`);
  if (view.depth === undefined) refuse('Smac maps a slab, and this view has no depth. Give --depth');
  const storedCm = (units.centimetres * (cosmology?.scaleFactor ?? 1)) / (cosmology?.hubble ?? 1);
  const toStored = (text: string): number => {
    const unit = parseUnit(text);
    return unit.isPhysical ? unit.to(parseUnit('cm'), cosmology) / storedCm : unit.to(parseUnit('code_length'));
  };
  const [width, height] = axes.map(({ min, max, unit }) => (max - min) * toStored(unit));
  if (axes[0].pixels !== axes[1].pixels || Math.abs(height / width - 1) > TOLERANCE) {
    refuse('Smac makes square images, and this frame is not square. Give one --width and one --pixels');
  }
  // Limits can put the middle of the frame away from the centre of the view.
  let center = plus([0, 0, 0], view.center, toStored(view.unit));
  for (const [i, { name, min, max, unit }] of axes.entries()) {
    const direction = i === 0 ? view.right : view.up;
    const fileAxis = ['x', 'y', 'z'].indexOf(name);
    const middle = ((min + max) / 2) * toStored(unit);
    center = plus(center, direction, fileAxis < 0 ? middle : (middle - center[fileAxis]) * direction[fileAxis]);
  }
  const kpc = storedCm / parseUnit('kpc').inCgs();
  return { center, width, depth: view.depth * toStored(view.unit), pixels: axes[0].pixels, kpc };
}

function smac1(job: SmacJob, { center, width, depth, pixels, kpc }: SquareFrame): SmacParameters {
  const { view, snapshot, output, cosmology, kernel = 'wendland6' } = job;
  const along = (direction: Vector, axis: number): boolean =>
    Math.hypot(...direction.map((x, i) => x - Number(i === axis))) < TOLERANCE;
  const plane = SMAC1_PLANES.findIndex(([right, up]) => along(view.right, right) && along(view.up, up));
  if (plane < 0) refuse("Smac 1 looks only along the file's axes. Use --axis x, y or z, or write for P-Smac2");
  if (!SMAC1_KERNELS.includes(kernel))
    refuse(`Smac 1 lacks the kernel ${kernel}. Give --kernel ${SMAC1_KERNELS.join(', ')}`);
  return {
    SNAP_BASE: snapshot,
    SNAP_FILE: snapshot,
    PREFIX_OUT: output,
    KERNEL_TYPE: SMAC1_KERNELS.indexOf(kernel),
    IMG_XY_SIZE: width * kpc,
    IMG_Z_SIZE: depth * kpc,
    IMG_SIZE: pixels,
    PROJECT: plane + 1,
    CENTER_X: center[0],
    CENTER_Y: center[1],
    CENTER_Z: center[2],
    PERIODIC: Number(view.periodic),
    HUBBLE: cosmology?.hubble ?? 1,
    OMEGA: cosmology?.omegaMatter ?? 0.3,
    LAMBDA: cosmology?.omegaLambda ?? 0.7,
  };
}

const { sin, cos, atan2, hypot } = Math;

/** P-Smac2's ψ, θ and φ for the rotation Rz(ψ) Ry(θ) Rz(φ), whose rows are right, up and their cross product. */
function eulerAngles([right, up, out]: Basis): Vector {
  const tilt = hypot(out[0], out[1]);
  if (tilt < TOLERANCE) return [atan2(-right[1], up[1]), atan2(0, out[2]), 0];
  return [atan2(up[2], right[2]), atan2(tilt, out[2]), atan2(out[1], -out[0])];
}

/** ψ, θ and φ as roll, pitch and yaw. */
function aircraftAngles([right, up, out]: Basis): Vector {
  const level = hypot(right[0], right[1]);
  const theta = atan2(-right[2], level);
  const [psi, phi] =
    level < TOLERANCE ? [Math.PI / 2, atan2(out[0], -out[1])] : [atan2(up[2], out[2]), atan2(right[1], right[0])];
  // The last element of P-Smac2's matrix is cos ψ cos φ, where a rotation has cos ψ cos θ.
  if (Math.abs(cos(psi) * cos(phi) - out[2]) > TOLERANCE || Math.abs(sin(psi) * cos(theta) - up[2]) > TOLERANCE) {
    refuse('with YAWPITCHROLL, P-Smac2 cannot turn to this view. Build it without that option');
  }
  return [psi, theta, phi];
}

/** P-Smac2 takes h from a list of its own, not from the snapshot. Another h would scale its densities in silence. */
function builtInCosmology(cosmology: CosmologyParameters | undefined): number {
  const hubble = cosmology?.hubble ?? 1;
  const index = SMAC2_HUBBLES.findIndex((known) => Math.abs(known - hubble) < 1e-6);
  if (index >= 0) return index;
  return refuse(
    `P-Smac2 knows only h = ${SMAC2_HUBBLES.join(', ')}, and this run has ${hubble}. ` +
      'Add the cosmology to P-Smac2, and give its number as the parameter Cosmology',
  );
}

function smac2(job: SmacJob, { center, width, depth, pixels }: SquareFrame): SmacParameters {
  const { view, snapshot, output, cosmology, units = GADGET_UNITS, yawPitchRoll } = job;
  const basis: Basis = [view.right, view.up, cross(view.right, view.up)];
  const turned = eulerAngles(basis).some((angle) => Math.abs(angle) > TOLERANCE);
  if (turned && yawPitchRoll === undefined) {
    refuse("P-Smac2's angles depend on whether it was built with YAWPITCHROLL, so a rotated view must say which");
  }
  const degrees = (yawPitchRoll ? aircraftAngles : eulerAngles)(basis).map((angle) => (angle * 180) / Math.PI);
  return {
    Input_File: snapshot,
    Output_File: output,
    Cosmology: job.parameters?.Cosmology ?? builtInCosmology(cosmology),
    Center_X: center[0],
    Center_Y: center[1],
    Center_Z: center[2],
    XYSize: width,
    ZDepth: depth,
    XYPix: pixels,
    ...Object.fromEntries(degrees.map((angle, i) => [`Euler_Angle_${i}`, angle])),
    UnitLength_in_cm: units.centimetres,
    UnitMass_in_g: units.grams,
    UnitVelocity_in_cm_per_s: units.centimetresPerSecond,
  };
}

const DIALECTS = {
  smac1: { fromView: smac1, defaults: SMAC1_DEFAULTS, comment: '#', separator: ' = ' },
  smac2: { fromView: smac2, defaults: SMAC2_DEFAULTS, comment: '%', separator: ' ' },
};

/** The text of a parameter file that maps the gas's column density, unless `parameters` asks for something else. */
export function smacParameters(dialect: 'smac1' | 'smac2', job: SmacJob): string {
  if (!Object.hasOwn(DIALECTS, dialect)) refuse(`the dialect must be smac1 or smac2, not "${dialect}"`);
  const { fromView, defaults, comment, separator } = DIALECTS[dialect];
  const chosen = { ...fromView(job, squareFrame(job)), ...defaults };
  for (const name of Object.keys(job.parameters ?? {}).filter((key) => !Object.hasOwn(chosen, key))) {
    throw new UsageError(`${dialect} has no parameter "${name}".${didYouMean(name, Object.keys(chosen))}`);
  }
  const lines = Object.entries({ ...chosen, ...job.parameters }).map(([name, value]) => {
    if (typeof value === 'number') {
      return Number.isFinite(value) ? name + separator + Number(value.toPrecision(14)) : refuse(`${name} is ${value}`);
    }
    // Neither program has quotes, and P-Smac2 takes a second word for the end of a loop.
    if (/[\s#%]/.test(value) || (value === '' && defaults[name] !== '')) {
      refuse(`${name} must be one word without # or %; got "${value}". Rename the file, or link to it`);
    }
    return (name + separator + value).trimEnd();
  });
  return `${comment} Parameters for ${dialect}, written by sphmap\n${lines.join('\n')}\n`;
}

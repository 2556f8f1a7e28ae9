// The edges and pixels of a projection, slice or cube, from whichever options describe them.
import type { Frame } from '../../threads/deposit/frame.js';
import { product } from '../../threads/grid.js';
import { UsageError } from '../core/errors.js';
import { dot, ORIGIN, vectorOf, type Basis, type Vector } from '../geometry/vector.js';
import { parseNumbers } from '../core/options/values.js';
import type { Assumption, Source } from '../particles/source.js';
import { memoryBytes } from '../core/work.js';
import { findExtent, type Extent } from '../scene/extent.js';
import { periodicNotes, warnOfCenterOutside } from './frame-notes.js';
import type { Axis, GridMap } from './map.js';
import { countsFromCenter, formatNumbers, inStoredUnits, shownLength } from '../scene/measures.js';
import { lengthPerRadian } from './observe/place.js';
import { MOST_PIXELS_PER_AXIS, type GridOptions } from './options.js';
import { axisAlong } from '../scene/orientation.js';
import type { Scene } from '../scene/scene.js';

/** In one quantity, with all its channels: up to this, an index fits in 32 bits with its sign. */
const MOST_VALUES = 2 ** 31 - 1;

/** A value takes 8, and the pyramid or its slab up to a third as many. */
const BYTES_PER_VALUE = 12;

/** More square cells than this, in all planes, point to a mistake, unless there are only a few to a pixel. */
const MOST_CELLS = 3.8e8;
const FEW_CELLS_PER_PIXEL = 4;

const MOST_CELLS_PER_AXIS = 2 ** 20;

const LIMIT_FLAGS = ['xlim', 'ylim', 'zlim'] as const;

/** What the options say, in stored units. Each list has an entry for each of the view's axes that was given. */
export interface FrameRequest {
  readonly kind: GridMap['kind'];
  readonly sides: readonly (number | undefined)[];
  readonly limits: readonly (readonly number[] | undefined)[];
  /** Limits in angles or in a halo's radii count from the centre, and not in the file's coordinates. */
  readonly fromCenter: readonly boolean[];
  readonly pixels: readonly number[];
  readonly pixelSize: number | undefined;
}

function positive(values: number[], flag: string): number[] {
  if (values.every((value) => value > 0 && value < Infinity)) return values;
  throw new UsageError(`${flag} must be above zero; got ${formatNumbers(values)}.`);
}

export function requestFrame(source: Source, options: GridOptions, kind: GridMap['kind']): FrameRequest {
  const lengths = (list: GridOptions['width'], flag: string, least: number, most: number): number[] => {
    if (list === undefined) return [];
    return inStoredUnits(source, 'position', list, flag, least, most, () => {
      if (kind === 'cube') throw new UsageError(`A cube has no distance, so ${flag} takes lengths and no angles.`);
      if (options.cameraDistance !== undefined) {
        throw new UsageError(
          `With --camera-distance, ${flag} takes lengths in the plane of the centre, and no angles.`,
        );
      }
      return lengthPerRadian(source.simulation, options, `An angle in ${flag}`);
    });
  };
  const sides: (number | undefined)[] = positive(
    lengths(options.width, '--width', 1, kind === 'slice' ? 2 : 3),
    '--width',
  );
  const [depth] = positive(lengths(options.depth, '--depth', 1, 1), '--depth');
  const [pixelSize] = positive(lengths(options.pixelSize, '--pixel-size', 1, 1), '--pixel-size');
  if (depth !== undefined && sides[2] !== undefined) {
    throw new UsageError('--depth and the third value of --width both set the depth. Give only one.');
  }
  sides[2] ??= depth;

  const limits = LIMIT_FLAGS.map((name, axis) => {
    if (options[name] === undefined) return undefined;
    const [min, max] = lengths(options[name], `--${name}`, 2, 2);
    if (!(min < max)) throw new UsageError(`--${name} takes the lower edge first; got ${formatNumbers([min, max])}.`);
    if (sides[axis] !== undefined) {
      throw new UsageError(
        `--${name} and ${axis === 2 && depth ? '--depth' : '--width'} set the same side. Give only one.`,
      );
    }
    sides[axis] = max - min;
    return [min, max];
  });
  if (kind === 'slice' && sides[2] !== undefined) {
    throw new UsageError('A slice has no depth. Move its plane with --center, or make a map with --depth.');
  }

  const pixels =
    options.pixels === undefined ? [] : parseNumbers(options.pixels, '--pixels', 1, kind === 'cube' ? 3 : 2);
  if (pixelSize !== undefined && pixels.some((_, axis) => sides[axis] !== undefined)) {
    throw new UsageError('--pixel-size, --pixels and the width of the frame cannot all be set. Give two of the three.');
  }
  const fromCenter = LIMIT_FLAGS.map((name) => countsFromCenter(options[name], `--${name}`));
  return { kind, sides, limits, fromCenter, pixels, pixelSize };
}

/** The sides and pixels along the grid's axes, given the sides that hold the particles. */
export function sizeGrid(
  { kind, sides: given, pixels: counts, pixelSize }: FrameRequest,
  fitted: { readonly sides: readonly number[]; readonly ofBox: boolean },
): { sides: number[]; pixels: number[] } {
  const axes = kind === 'cube' ? [0, 1, 2] : [0, 1];
  // The frame's proportions, where the options leave them open: those of the pixel counts, or else equal sides.
  const shape = axes.map((axis) => counts[axis] ?? counts[0] ?? 1);
  const known = axes.find((axis) => given[axis] !== undefined && (axis < 2 || counts.length === 3));
  let sides: number[];
  if (pixelSize !== undefined && counts.length > 0) sides = axes.map((axis) => given[axis] ?? shape[axis] * pixelSize);
  else if (known === undefined && fitted.ofBox) sides = axes.map((axis) => given[axis] ?? fitted.sides[axis]);
  else {
    const holding = Math.max(...axes.map((axis) => (given[axis] === undefined ? fitted.sides[axis] / shape[axis] : 0)));
    const step = known === undefined ? holding : (given[known] as number) / shape[known];
    sides = axes.map((axis) => given[axis] ?? step * shape[axis]);
  }

  if (pixelSize !== undefined) {
    const pixels = sides.map((side) => Math.max(1, Math.ceil((side / pixelSize) * (1 - 1e-6))));
    return { sides: pixels.map((count) => count * pixelSize), pixels };
  }
  const step = counts.length > 0 ? sides[0] / counts[0] : Math.max(...sides) / (kind === 'cube' ? 256 : 1024);
  return { sides, pixels: axes.map((axis) => counts[axis] ?? Math.max(1, Math.round(sides[axis] / step))) };
}

/** Whether the grid's size is known without looking at the particles. */
export function isSized({ sides, pixels, pixelSize }: FrameRequest): boolean {
  const byDepth = sides[2] !== undefined && pixels.length === 3;
  return sides[0] !== undefined || sides[1] !== undefined || byDepth || (pixelSize !== undefined && pixels.length > 0);
}

/** `channels` of the planes make one quantity. */
export function checkGridSize(pixels: readonly number[], planes: number, channels: number): void {
  const cells = product(pixels) * planes;
  const limit = Math.floor(Math.min((MOST_VALUES * planes) / channels, memoryBytes() / BYTES_PER_VALUE));
  if (cells <= limit && pixels.every((count) => count <= MOST_PIXELS_PER_AXIS)) return;
  const side = Math.floor((limit / planes) ** (1 / pixels.length));
  const sums = planes === 1 ? '' : ` with ${planes} planes of sums`;
  throw new UsageError(
    `A grid of ${pixels.join(' × ')} pixels${sums} needs ${formatNumbers((8 * cells) / 2 ** 30, 3)} GiB of memory. The limit is ` +
      `${formatNumbers(limit, 3)} values (${side} pixels a side) and ${MOST_PIXELS_PER_AXIS} along an axis. Use fewer pixels.`,
  );
}

/** The pyramid draws an oblong pixel as a row of square cells. */
export function checkOblongPixels(pixels: readonly number[], sides: readonly number[], planes: number): void {
  const steps = pixels.map((count, axis) => sides[axis] / count);
  const cells = pixels.map((count, axis) => count * Math.round(steps[axis] / Math.min(...steps)));
  const limit = Math.max(MOST_CELLS / planes, FEW_CELLS_PER_PIXEL * product(pixels));
  if (product(cells) <= limit && cells.every((count) => count <= MOST_CELLS_PER_AXIS)) return;
  throw new UsageError(
    `Pixels of ${steps.map((step) => formatNumbers(step, 3)).join(' × ')} are drawn as square cells, of which this frame needs ` +
      `${cells.map((count) => formatNumbers(count)).join(' × ')}. The limit is ${formatNumbers(limit, 3)} in all and ` +
      `${MOST_CELLS_PER_AXIS} along an axis. Check the units of the frame, make the pixels squarer, or give --exact.`,
  );
}

export interface FramedGrid {
  readonly frame: Frame;
  readonly pixels: readonly number[];
  readonly axes: readonly Axis[];
  readonly core: Extent['core'];
  readonly closeUp: Extent['closeUp'];
  readonly notes: readonly Assumption[];
}

/** Such as "x_rot", for a direction along an axis of a turning frame. */
function turningAxisName(direction: Vector, axes: Basis | undefined): string | undefined {
  const axis = axes?.findIndex((each) => dot(each, direction) > 1 - 1e-14) ?? -1;
  return axis < 0 ? undefined : `${'xyz'[axis]}_rot`;
}

export async function frameGrid(scene: Scene, request: FrameRequest, options: GridOptions): Promise<FramedGrid> {
  const { basis } = scene;
  const { center, periods, axes: turning, cameraDistance: camera } = scene.context;
  const { kind, limits, fromCenter } = request;
  const fitted: Extent = isSized(request)
    ? { sides: ORIGIN, ofBox: false, notes: [] }
    : await findExtent(scene, kind === 'cube' ? 3 : 2, kind !== 'projection' || request.sides[2] !== undefined);
  const { sides, pixels } = sizeGrid(request, fitted);
  if (kind !== 'cube') sides[2] = request.sides[2] ?? (kind === 'slice' ? 0 : Infinity);

  // Along an axis of the file, the map keeps the file's coordinates; else it counts from the centre.
  const kept = basis.map((direction) => (direction.includes(1) && !turning ? axisAlong(direction) : -1));
  const atCenter = basis.map((direction, axis) => (kept[axis] < 0 ? 0 : dot(direction, center)));
  // The third axis of a view along y runs against the file's, but --zlim is meant in the file's coordinate.
  const reversed = kind === 'projection' && !turning && basis[2].includes(-1) && axisAlong(basis[2]) >= 0;
  const min = vectorOf((axis) => {
    const edges = limits[axis];
    if (!edges) return -sides[axis] / 2;
    if (fromCenter[axis]) return edges[0];
    return axis === 2 && reversed ? -edges[1] - dot(basis[2], center) : edges[0] - atCenter[axis];
  });
  const max = vectorOf((axis) => (limits[axis] ? min[axis] + sides[axis] : sides[axis] / 2));
  const [wrapsU, wrapsV, wrapsW] = basis.map((direction, axis) => {
    const period = periods[axisAlong(direction)] ?? 0;
    return camera === undefined && axis < pixels.length && Math.abs(sides[axis] - period) < 1e-7 * period;
  });
  const frame: Frame = {
    center,
    basis,
    min,
    max,
    periods,
    depthByCenter: kind === 'projection',
    wraps: [wrapsU, wrapsV, wrapsW],
    camera,
  };

  const { unit, perStored } = shownLength(scene.source, options.codeUnits);
  const axes = pixels.map((count, axis): Axis => ({
    name: kept[axis] < 0 ? (turningAxisName(basis[axis], turning) ?? 'uvw'[axis]) : 'xyz'[kept[axis]],
    pixels: count,
    min: ((fromCenter[axis] ? undefined : limits[axis]?.[0]) ?? atCenter[axis] + min[axis]) * perStored,
    max: (atCenter[axis] + max[axis]) * perStored,
    unit: unit.toString(),
  }));
  if (axes.some((axis) => !((axis.max - axis.min) / axis.pixels > 1e-15 * Math.abs(axis.max)))) {
    throw new UsageError(
      'The pixels are too small for float64 to tell apart at this place. Check the unit of --width.',
    );
  }
  warnOfCenterOutside(
    frame,
    limits.map((edges, axis) => edges && (kept[axis] >= 0 || (axis === 2 && reversed)) && !fromCenter[axis]),
    options,
  );
  // What the extent says of the mass in a frame holds only for parallel rays.
  const { core, closeUp, notes }: Extent = camera === undefined ? fitted : { sides: ORIGIN, ofBox: false, notes: [] };
  return { frame, pixels, axes, core, closeUp, notes: [...notes, ...periodicNotes(frame)] };
}

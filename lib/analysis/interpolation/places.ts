// From a grid or a list of points to coordinates in stored units.
import { sharedArray } from '../../../threads/shared.js';
import { InputError, UsageError } from '../../core/errors.js';
import { requireNumbers } from '../../core/numbers.js';
import * as option from '../../core/options/kinds.js';
import { isList, pointCount } from '../../geometry/coordinates.js';
import type { Plane } from '../../maps/map.js';
import { unitOfColumn } from '../../scene/measures.js';
import { parseChoice } from '../../core/options/values.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import type { Source } from '../../particles/source.js';
import { COORDINATE_SYSTEMS, fromCylindrical, type CoordinateSystem } from '../../sph/cylindrical.js';
import { countPoints, spaceOf } from '../../sph/tree.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { Unit } from '../../units/unit.js';
import { memoryBytes } from '../../core/work.js';
import { checkBinCount } from '../binning/bins.js';
import { DEFAULT_AZIMUTHS } from '../options.js';
import { GRID_AXES, GRID_KINDS, azimuthsIn, type PointAxis, type PointGrid } from './grids.js';

const MOST_POINTS = 2 ** 27;

/** A point's coordinates, thrice over, and its share of their tree. */
const BYTES_PER_POINT = 100;

export interface PointList {
  /** x, y, z interleaved; or R, φ in radians, and z. */
  readonly points: ArrayLike<number>;
  /** Default: cartesian. */
  readonly coordinates?: CoordinateSystem;
  /** Of the lengths. Default: the file's own. */
  readonly unit?: string;
}

const POINT_LIST = {
  points: option.fromScript<ArrayLike<number>>('an array of numbers', isList),
  coordinates: option.choice('The coordinate system', COORDINATE_SYSTEMS),
  unit: option.text('The unit of the lengths'),
} satisfies TableOf<PointList>;

/** x, y, z interleaved, in the file's own unit; or a list with more said of it; or a grid. */
export type Where = ArrayLike<number> | PointList | PointGrid;

export interface Places {
  /** Along the scene's axes, from its centre. */
  readonly cartesian: Float64Array;
  /** Set where the points were given so; vectors are then given so too. */
  readonly cylindrical?: Float64Array;
  /** With lengths in stored units. */
  readonly axes?: readonly PointAxis[];
  /** How many consecutive points are averaged into one value. */
  readonly ring: number;
  /** The points at which a surface has no height. */
  readonly absent: readonly number[];
}

/** How many stored lengths make one of `unit`. */
function storedPer(source: Source, text: string | undefined): number {
  if (text === undefined) return 1;
  const unit = parseUnit(text);
  const stored = unitOfColumn(source, 'position');
  if (unit.isPhysical) return unit.to(stored, source.simulation.cosmology);
  // A code length is a stored one, whether or not its label shows that it is comoving.
  return unit.without('a').to(Unit.code(DIMENSIONS.length));
}

function checkSize(count: number, numbersPerPoint: number): void {
  const most = Math.min(MOST_POINTS, Math.floor(memoryBytes() / (BYTES_PER_POINT + 8 * numbersPerPoint)));
  if (count <= most) return;
  throw new UsageError(`${count} points are too many: this job takes up to ${most} at a time here. Use fewer --bins.`);
}

function storedAxes(source: Source, grid: PointGrid): PointAxis[] {
  const names = GRID_AXES[parseChoice(grid.kind, GRID_KINDS, "A grid's kind")];
  const fits = (axis: PointAxis, i: number): boolean => axis?.name === names[i] && isList(axis.values);
  if (!Array.isArray(grid.axes) || grid.axes.length !== names.length || !grid.axes.every(fits)) {
    throw new UsageError(
      `A ${grid.kind} grid has the axes ${names.join(', ')}, each with values. Make it with pointGrid.`,
    );
  }
  return (grid.axes as PointAxis[]).map(({ name, values, unit }) => {
    const factor = name === 'phi' ? parseUnit(unit ?? 'rad').to(Unit.cgs(DIMENSIONS.angle)) : storedPer(source, unit);
    return {
      name,
      values: Float64Array.from(requireNumbers(values, `The values of ${name}`), (value) => value * factor),
    };
  });
}

/** Every combination of the axes' values, the first axis fastest. A coordinate that has no axis is 0. */
function combinations(axes: readonly PointAxis[], order: readonly string[], count: number): Float64Array {
  const points = sharedArray(Float64Array, 3 * count);
  let stride = 1;
  for (const { name, values } of axes) {
    const place = order.indexOf(name);
    for (let i = 0; i < count; i++) points[3 * i + place] = values[Math.floor(i / stride) % values.length];
    stride *= values.length;
  }
  return points;
}

type Given = Pick<Places, 'axes' | 'ring'> & { readonly points: Float64Array; readonly isRound: boolean };

function pointsOfGrid(source: Source, grid: PointGrid, numbersPerPoint: number): Given {
  const axes = storedAxes(source, grid);
  const ring = grid.kind === 'edge-on' ? (grid.azimuths ?? DEFAULT_AZIMUTHS) : 1;
  checkBinCount(ring, '--azimuths');
  const all = grid.kind === 'edge-on' ? [{ name: 'phi', values: azimuthsIn(grid.sector, ring) }, ...axes] : axes;
  const count = all.reduce((product, { values }) => product * values.length, 1);
  checkSize(count, numbersPerPoint);
  const isRound = grid.kind !== 'cartesian';
  return { axes, ring, isRound, points: combinations(all, isRound ? ['R', 'phi', 'z'] : ['x', 'y', 'z'], count) };
}

function pointsOfList(source: Source, list: PointList, numbersPerPoint: number): Given {
  const { coordinates, unit } = parseOptions(POINT_LIST, list);
  const isRound = coordinates === 'cylindrical';
  checkSize(pointCount(list.points, 3), numbersPerPoint);
  const factor = storedPer(source, unit);
  const points = sharedArray(Float64Array, list.points.length);
  for (let i = 0; i < points.length; i++) points[i] = list.points[i] * (isRound && i % 3 === 1 ? 1 : factor);
  return { points, isRound, ring: 1 };
}

/** Lifts each point by its height, and returns those whose height is NaN. */
function liftOntoSurface(source: Source, { points, ring }: Given, surface: Plane): number[] {
  if (ring > 1) throw new UsageError('An edge-on grid cannot follow a surface. Leave the option out.');
  if (!isList(surface?.values) || 3 * surface.values.length !== points.length) {
    throw new InputError(
      `A surface is { values, unit } with a height for each of the ${points.length / 3} points; ` +
        `got ${surface?.values?.length ?? 'no'} values.`,
    );
  }
  const factor = storedPer(source, surface.unit);
  const absent: number[] = [];
  requireNumbers(surface.values, 'The heights of a surface').forEach((height, i) => {
    if (Number.isNaN(height)) absent.push(i);
    else points[3 * i + 2] += height * factor;
  });
  return absent;
}

/** `numbersPerPoint` is what the job's results will take. */
export function resolvePoints(
  source: Source,
  where: Where,
  surface: Plane | undefined,
  numbersPerPoint: number,
): Places {
  const isPlain = typeof where !== 'object' || where === null || isList(where);
  const described = (isPlain ? { points: where } : where) as PointList | PointGrid;
  const given =
    'axes' in described
      ? pointsOfGrid(source, described, numbersPerPoint)
      : pointsOfList(source, described, numbersPerPoint);
  const absent = surface === undefined ? [] : liftOntoSurface(source, given, surface);
  const { points, isRound, axes, ring } = given;
  countPoints(points, spaceOf(3, undefined, false), 'the points');
  const cartesian = isRound ? fromCylindrical(points) : points;
  return { cartesian, cylindrical: isRound ? points : undefined, axes, ring, absent };
}

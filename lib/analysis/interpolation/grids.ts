// Grids of points, as plain data.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { parseChoice, type List } from '../../core/options/values.js';
import { only, parseOptions, type Parsed, type TableOf } from '../../core/options/table.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseMeasure, type Measure } from '../../units/parse.js';
import { Unit } from '../../units/unit.js';
import { Bins, checkBinCount, type Spacing } from '../binning/bins.js';
import { binCount, DEFAULT_AZIMUTHS } from '../options.js';

/** The axes of each kind, the one that runs fastest first. */
export const GRID_AXES = {
  cartesian: ['x', 'y', 'z'],
  polar: ['phi', 'R'],
  cylindrical: ['phi', 'R', 'z'],
  'edge-on': ['R', 'z'],
} as const;

export type GridKind = keyof typeof GRID_AXES;

export const GRID_KINDS = Object.keys(GRID_AXES) as GridKind[];

export interface PointAxis {
  readonly name: string;
  /** The coordinate of each point. */
  readonly values: Float64Array;
  /** Left out for the file's own unit of length. */
  readonly unit?: string;
}

/** The first axis runs fastest, as in a map: polar values are indexed by radius and then by azimuth. */
export interface PointGrid {
  readonly kind: GridKind;
  readonly axes: readonly PointAxis[];
  /** How many evenly spread azimuths an edge-on grid averages. */
  readonly azimuths?: number;
  /** @internal Where those azimuths lie. Default: all round. */
  readonly sector?: Sector;
}

/** The first and the last azimuth, in radians. */
export type Sector = readonly [first: number, last: number];

/** Each range is its first and last point, or one value. */
export interface PointGridOptions {
  x?: List<Measure>;
  y?: List<Measure>;
  /** Default: 0. */
  z?: List<Measure>;
  radius?: List<Measure>;
  /** In radians, or with a unit. Default: the whole circle from 0, without the point that would repeat the first. */
  phi?: List<Measure>;
  /** The number of points in each range, in the order x, y, z or radius, phi, z; or one number for all. Default: 128. */
  bins?: List<number>;
  /** Of the radii. Default: linear. */
  spacing?: Spacing;
  /** How many azimuths an edge-on grid averages. Default: 64. */
  azimuths?: number;
}

/** In the order of `bins`. */
const RANGE_NAMES = ['x', 'y', 'radius', 'phi', 'z'] as const;

type RangeName = (typeof RANGE_NAMES)[number];

const RANGE = option.measures('The first and last point, or one value', 1, 2);

const POINT_GRID = {
  x: RANGE,
  y: RANGE,
  z: RANGE,
  radius: RANGE,
  phi: RANGE,
  bins: { ...option.numbers('The number of points in each range', 1, 3), default: [128] },
  spacing: { ...option.choice('The spacing of the radii', ['linear', 'log']), default: 'linear' },
  azimuths: { ...binCount('The number of azimuths that an edge-on grid averages'), default: DEFAULT_AZIMUTHS },
} satisfies TableOf<PointGridOptions>;

const OPTIONS_OF_KIND = {
  cartesian: only(POINT_GRID, 'x', 'y', 'z', 'bins'),
  polar: only(POINT_GRID, 'radius', 'phi', 'bins', 'spacing'),
  cylindrical: only(POINT_GRID, 'radius', 'phi', 'z', 'bins', 'spacing'),
  'edge-on': only(POINT_GRID, 'radius', 'z', 'bins', 'spacing', 'azimuths'),
} satisfies Record<GridKind, unknown>;

interface Range {
  readonly name: RangeName;
  /** One or two; none for the whole circle. */
  readonly ends: readonly number[];
  readonly unit: string | undefined;
}

export function parseRange(name: RangeName, items: readonly Measure[] | undefined): Range {
  const flag = `--${name}`;
  if (items === undefined) {
    if (name === 'phi') return { name, ends: [], unit: 'rad' };
    if (name === 'z') return { name, ends: [0], unit: undefined };
    throw new UsageError(`This grid needs ${flag}: its first and last value, such as 10,175.`);
  }
  const measures = items.map((item) => parseMeasure(item, flag));
  const first = measures.find(({ unit }) => unit)?.unit;
  const [dimension, noun] = name === 'phi' ? [DIMENSIONS.angle, 'angles'] : [DIMENSIONS.length, 'lengths'];
  const fits = ({ value, unit }: (typeof measures)[0]): boolean =>
    unit ? sameDimension(unit.dimension, dimension) : !first || value === 0;
  if (!measures.every(fits)) {
    throw new UsageError(`${flag} takes ${noun}, all with a unit or all without; got "${items.join(',')}".`);
  }
  const target = name === 'phi' ? Unit.cgs(dimension) : first;
  const ends = measures.map(({ value, unit }) => (unit && target ? value * unit.to(target) : value));
  if (name === 'radius' && ends[0] < 0)
    throw new UsageError(`--radius must not be negative; got "${items.join(',')}".`);
  return { name, ends, unit: target?.toString() };
}

function wholeCircle(count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count);
}

/** The middles of equal parts of a sector, or the whole circle from 0. */
export function azimuthsIn(sector: Sector | undefined, count: number): Float64Array {
  return sector ? Bins.spaced(...sector, count, 'linear', '--phi').centers() : wholeCircle(count);
}

function makeAxis({ name, ends, unit }: Range, count: number, spacing: Spacing = 'linear'): PointAxis {
  const named = { name: name === 'radius' ? 'R' : name, ...(unit !== undefined && { unit }) };
  if (ends.length === 1) return { ...named, values: Float64Array.from(ends) };
  checkBinCount(count);
  if (ends.length === 0) return { ...named, values: wholeCircle(count) };
  if (count < 2)
    throw new UsageError(`--bins must give the range --${name} at least 2 points. For one, give one value.`);
  const { edges } = Bins.spaced(ends[0], ends[1], count - 1, name === 'radius' ? spacing : 'linear', `--${name}`);
  return { ...named, values: edges };
}

/** A grid for `interpolate`. An edge-on grid is one in R and z, whose values are averaged over azimuth. */
export function pointGrid(kind: GridKind, given: PointGridOptions): PointGrid {
  kind = parseChoice(kind, GRID_KINDS, "A grid's kind");
  const table = OPTIONS_OF_KIND[kind];
  const options: Partial<Parsed<typeof POINT_GRID>> & { bins: number[] } = parseOptions(table, given);
  const { bins: counts, spacing, azimuths } = options;
  const ranges = RANGE_NAMES.filter((name) => name in table).map((name) => parseRange(name, options[name]));
  const spread = ranges.filter(({ ends }) => ends.length !== 1);
  if (counts.length > 1 && counts.length !== spread.length) {
    const names = spread.map(({ name }) => name).join(', ') || 'there are none';
    throw new UsageError(`--bins takes one number, or one for each range (${names}); got "${counts.join(',')}".`);
  }
  const axes = ranges.map((range) => makeAxis(range, counts[spread.indexOf(range)] ?? counts[0], spacing));
  const order: readonly string[] = GRID_AXES[kind];
  axes.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
  return kind === 'edge-on' ? { kind, axes, azimuths } : { kind, axes };
}

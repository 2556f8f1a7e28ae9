// A region, and the three ways to make one of others. These share a file because each is both a subclass and a result.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { Bounds } from '../bounds.js';
import { pointCount, pointOf, shifted, formatValue, zeros, type Point } from '../coordinates.js';
import type { Positioned } from '../meshes/placing.js';
import { checkRotation, identity, product, transposed, turned, type Matrix, type MatrixLike } from '../rotation.js';
import { inFrame, keepBetween, maskOf, combineTests, onFirstAxes, type SetOperation, type Test } from './blocks.js';
import { atEveryImage, periodsOf, type Periods } from './periodic.js';
import { numberOrArray, scriptOnly } from '../../units/option-kinds.js';

/** The options of `mask`. */
export interface MaskOptions {
  /** The coordinates of each point. Default: the region's own dimensions. */
  dimensions?: number;
  /** The sides of a periodic box. A point is inside if any of its images is. */
  periods?: Periods;
}

const MASK = scriptOnly({
  dimensions: option.number(''),
  periods: numberOrArray<Periods>(),
}) satisfies TableOf<MaskOptions>;

/** Regions are frozen, and a turned sphere or cylinder is made anew, so the rotations that led to each are kept here. */
const turns = new WeakMap<Region, Matrix>();

/**
 * A part of space, with its surface. It never changes, and its numbers have no unit. To points of more dimensions than
 * its own it is a prism: a circle is an endless cylinder along z.
 */
export abstract class Region {
  /** They hold the region, but need not be the smallest that do. */
  abstract readonly bounds: Bounds;

  /** @internal Makes the loop that tells which points of a block are inside. It may keep scratch arrays of its own. */
  abstract tester(): Test;

  get dimensions(): number {
    return this.bounds.dimensions;
  }

  /** All that `rotate` has done to it since it was made or combined, as one matrix. */
  get rotationMatrix(): Matrix {
    return turns.get(this) ?? identity(this.dimensions);
  }

  /** Turns the region, or particles in it, back. */
  get inverseRotationMatrix(): Matrix {
    return transposed(this.rotationMatrix);
  }

  /** In two dimensions, the area. Undefined where no formula gives it. */
  get volume(): number | undefined {
    return undefined;
  }

  /**
   * Negative inside, positive outside. For the shapes of `regions` it is continuous, and no larger than the distance
   * to the surface; otherwise only its sign counts.
   */
  signedDistance(point: ArrayLike<number>): number {
    return this.contains(point) ? -1 : 1;
  }

  /** The surface counts. With the `periods` of a box, so does any image of the point. */
  contains(point: ArrayLike<number>, periods?: Periods): boolean {
    const coordinates = pointOf(point, 'A point');
    return this.mask(coordinates, { dimensions: coordinates.length, periods })[0] === 1;
  }

  /** 1 for each point inside, else 0. The coordinates are interleaved: x, y, z, x, … */
  mask(points: ArrayLike<number>, options: MaskOptions = {}): Uint8Array {
    const { dimensions = this.dimensions, periods } = parseOptions(MASK, options);
    const test = this.testerFor(dimensions, periods);
    pointCount(points, dimensions);
    return maskOf(test, points, dimensions);
  }

  /** @internal As `tester`, for points of any dimension in any box. */
  testerFor(dimensions: number, periods?: Periods): Test {
    if (!Number.isInteger(dimensions) || dimensions < this.dimensions) {
      const own = `The region has ${this.dimensions} dimensions`;
      throw new UsageError(`${own}, so its points need at least as many coordinates; got ${formatValue(dimensions)}.`);
    }
    const sides = periodsOf(periods, dimensions).slice(0, this.dimensions);
    return onFirstAxes(sides.some(Boolean) ? this.periodicTester(sides) : this.tester(), this.dimensions, dimensions);
  }

  /** @internal */
  periodicTester(periods: Point): Test {
    const needed = periods.map((period, axis) => (this.isUniformAlong?.(axis) ? 0 : period));
    return atEveryImage(this.tester(), this.bounds, needed);
  }

  /** @internal Whether the coordinate along an axis makes no difference. */
  isUniformAlong?(axis: number): boolean;

  /** What lies in this region or in any of the others. */
  union(...others: Region[]): Region {
    return combine('union', [this, ...others]);
  }

  /** What lies in this region and in all of the others. */
  intersect(...others: Region[]): Region {
    return combine('intersection', [this, ...others]);
  }

  /** What lies in this region and in none of the others. */
  subtract(...others: Region[]): Region {
    return combine('difference', [this, ...others]);
  }

  /** Turns the region about a point, by default the origin. */
  rotate(matrix: MatrixLike, about?: ArrayLike<number>): Region {
    const rotation = checkRotation(matrix);
    const region = lifted(this, rotation.length, 'rotation');
    const pivot = pointOf(about ?? zeros(rotation.length), 'The point to turn about', rotation.length);
    return withTurns(region.moved(rotation, shifted(pivot, turned(rotation, pivot), -1)), this, rotation);
  }

  /** The same region, moved. */
  translate(offset: ArrayLike<number>): Region {
    const by = pointOf(offset, 'The offset');
    return withTurns(lifted(this, by.length, 'offset').moved(identity(by.length), by), this);
  }

  /** The prism between two coordinates along one more axis: z, for a plane region. */
  extrude(bottom: number, top: number): Region {
    return withTurns(new Prism(this, bottom, top), this);
  }

  /** @internal With the meshes in it, which alone may have a unit, in the stored lengths of some particles. */
  inUnitsOf?(particles: Positioned, isMoved?: boolean): Region;

  /** @internal The image under p → rotation p + offset. */
  moved(rotation: Matrix, offset: Point): Region {
    return new TransformedRegion(this, rotation, offset);
  }
}

/** Records that `result` has the turns of `before`, which may have fewer dimensions, and then `rotation`. */
function withTurns(result: Region, before: Region, rotation = identity(result.dimensions)): Region {
  const earlier = identity(result.dimensions).map((row, i) => row.map((x, j) => turns.get(before)?.[i]?.[j] ?? x));
  turns.set(result, Object.freeze(product(rotation, earlier).map((row) => Object.freeze(row))));
  return result;
}

function lifted(region: Region, dimensions: number, what: string): Region {
  if (dimensions < region.dimensions) {
    throw new UsageError(`The region has ${region.dimensions} dimensions, and the ${what} only ${dimensions}.`);
  }
  return dimensions === region.dimensions ? region : lifted(region.extrude(-Infinity, Infinity), dimensions, what);
}

export function combine(operation: SetOperation, given: readonly Region[]): Region {
  const invalid = given.findIndex((region) => !(region instanceof Region));
  if (invalid >= 0 || given.length === 0) {
    throw new UsageError(`Expected regions, such as regions.sphere([0, 0, 0], 1); got ${formatValue(given[invalid])}.`);
  }
  if (given.length === 1) return given[0];
  const dimensions = given.reduce((most, region) => Math.max(most, region.dimensions), 0);
  // A long chain of one operation stays flat, and so needs no deep stack.
  const members = given.flatMap((region, i) => {
    const joins = region instanceof Combination && region.operation === operation;
    return joins && (i === 0 || operation !== 'difference') ? region.members : [region];
  });
  return new Combination(
    operation,
    members.map((region) => lifted(region, dimensions, operation)),
  );
}

/** A union, an intersection, or the first member less all the others. */
export class Combination extends Region {
  readonly bounds: Bounds;

  constructor(
    readonly operation: SetOperation,
    readonly members: readonly Region[],
  ) {
    super();
    const all = Object.freeze(members).map(({ bounds }) => bounds);
    const join = (a: Bounds, b: Bounds): Bounds => (operation === 'union' ? a.union(b) : a.intersect(b));
    this.bounds = operation === 'difference' ? all[0] : all.reduce(join);
    Object.freeze(this);
  }

  /** Known where the members' bounds keep apart. */
  override get volume(): number | undefined {
    const { members, operation, bounds } = this;
    const keepsApart = (region: Region, i: number): boolean =>
      members.slice(i + 1).every((other) => region.bounds.intersect(other.bounds).volume === 0);
    if (bounds.volume === 0) return 0;
    if (operation === 'difference') return keepsApart(members[0], 0) ? members[0].volume : undefined;
    if (operation === 'intersection' || !members.every(keepsApart)) return undefined;
    const sum = members.reduce((total, { volume = NaN }) => total + volume, 0);
    return Number.isNaN(sum) ? undefined : sum;
  }

  override signedDistance(point: ArrayLike<number>): number {
    const { members, operation } = this;
    let distance = members[0].signedDistance(point);
    for (let i = 1; i < members.length; i++) {
      const other = members[i].signedDistance(point);
      if (operation === 'union') distance = Math.min(distance, other);
      else distance = Math.max(distance, operation === 'difference' ? -other : other);
    }
    return distance;
  }

  /** @internal */
  tester(): Test {
    const tests = this.members.map((member) => member.tester());
    return combineTests(this.operation, tests);
  }

  /** @internal Only a union can leave the images to its members: in the others, one image must meet all tests. */
  override periodicTester(periods: Point): Test {
    if (this.operation !== 'union') return super.periodicTester(periods);
    const tests = this.members.map((member) => member.periodicTester(periods));
    return combineTests('union', tests);
  }

  /** @internal */
  override isUniformAlong(axis: number): boolean {
    return this.members.every((member) => member.isUniformAlong?.(axis));
  }

  /** @internal */
  override inUnitsOf(particles: Positioned, isMoved?: boolean): Region {
    const members = this.members.map((member) => member.inUnitsOf?.(particles, isMoved) ?? member);
    return new Combination(this.operation, members);
  }

  /** @internal */
  override moved(rotation: Matrix, offset: Point): Region {
    const members = this.members.map((member) => member.moved(rotation, offset));
    return new Combination(this.operation, members);
  }
}

/** The image of `region` under p → rotation p + offset. */
export class TransformedRegion extends Region {
  readonly bounds: Bounds;
  private readonly inverse: Matrix;

  constructor(
    readonly region: Region,
    readonly rotation: Matrix,
    readonly offset: Point,
  ) {
    super();
    this.bounds = region.bounds.transform(rotation).translate(offset);
    this.inverse = transposed(rotation);
    Object.freeze(this);
  }

  override get volume(): number | undefined {
    return this.region.volume;
  }

  override signedDistance(point: ArrayLike<number>): number {
    return this.region.signedDistance(turned(this.inverse, shifted(point, this.offset, -1)));
  }

  /** @internal */
  tester(): Test {
    return inFrame(this.region.tester(), this.inverse, this.offset);
  }

  /** @internal */
  override isUniformAlong(axis: number): boolean {
    return this.rotation[axis].every((entry, own) => entry === 0 || this.region.isUniformAlong?.(own));
  }

  /** @internal The offset is bare numbers, and so in stored units already. */
  override inUnitsOf(particles: Positioned): Region {
    return new TransformedRegion(this.region.inUnitsOf?.(particles, true) ?? this.region, this.rotation, this.offset);
  }

  /** @internal */
  override moved(rotation: Matrix, offset: Point): Region {
    return new TransformedRegion(
      this.region,
      product(rotation, this.rotation),
      shifted(turned(rotation, this.offset), offset),
    );
  }
}

/** `base`, drawn out along one more axis. Its ends may be infinite. */
export class Prism extends Region {
  readonly bounds: Bounds;

  constructor(
    readonly base: Region,
    readonly bottom: number,
    readonly top: number,
  ) {
    super();
    if (!(bottom <= top)) throw new UsageError(`A prism's bottom must not be above its top; got ${bottom}, ${top}.`);
    this.bounds = new Bounds([...base.bounds.min, bottom], [...base.bounds.max, top]);
    Object.freeze(this);
  }

  override get volume(): number | undefined {
    const { volume } = this.base;
    return volume && volume * (this.top - this.bottom);
  }

  override signedDistance(point: ArrayLike<number>): number {
    const height = point[this.base.dimensions];
    return Math.max(this.base.signedDistance(point), this.bottom - height, height - this.top);
  }

  /** @internal */
  tester(): Test {
    const { base, dimensions, bottom, top } = this;
    const test = base.testerFor(dimensions);
    return (points, inside) => {
      test(points, inside);
      keepBetween(points, inside, [base.dimensions, dimensions], [bottom, top]);
    };
  }

  /** @internal */
  override isUniformAlong(axis: number): boolean {
    if (axis < this.base.dimensions) return this.base.isUniformAlong?.(axis) ?? false;
    return this.bottom === -Infinity && this.top === Infinity;
  }
}

// Calls such as sphere(500 kpc), as regions and as conditions. Their coordinates are those of the fields x, y and z.
import { declarePortable, partial, remade } from '../../../threads/portable.js';
import { Bounds } from '../../geometry/bounds.js';
import { zeros } from '../../geometry/coordinates.js';
import { polygon } from '../../geometry/plane/polygon.js';
import { transposed } from '../../geometry/rotation.js';
import { maskOf, type Test } from '../../geometry/regions/blocks.js';
import { Ellipsoid } from '../../geometry/regions/ellipsoid.js';
import { Cuboid, Cylinder, Sphere } from '../../geometry/regions/primitives.js';
import { Combination, Prism, TransformedRegion, type Region } from '../../geometry/regions/region.js';
import { everywhere } from '../../geometry/regions/shapes.js';
import type { Vector } from '../../geometry/vector.js';
import { asNumbers } from '../../particles/read.js';
import type { Assumption, Chunk } from '../../particles/source.js';
import { didYouMean } from '../../core/suggest.js';
import { chunkNode, columnAt } from '../graph.js';
import type { Operands } from '../expressions/operands.js';
import type { Branch, Tree } from '../expressions/parse.js';
import { limitsOfRegion } from './limits.js';
import { itemsOf, RegionArguments, TURNS } from './region-arguments.js';
import { meshRegion } from './region-mesh.js';
import { argumentCount, argumentForms, SHAPES } from './region-shapes.js';
import { nodeOf, onePerTopic, termFrom, type Term } from '../term.js';

type Call = Branch<'call'>;

export interface BoundRegion {
  /** In stored units, about the file's origin. */
  readonly region: Region;
  readonly assumptions: readonly Assumption[];
}

const OTHER_CALLS = ['polygon', 'mesh', 'region', 'rotate', 'translate', 'extrude'] as const;

export const REGION_CALLS: readonly string[] = [...SHAPES.keys(), ...OTHER_CALLS];

/** A plane region has its middle at z = 0. */
function turned(region: Region, given: RegionArguments, about: readonly number[]): Region {
  const rotation = given.rotation(region.dimensions);
  const pivot = rotation?.map((_, axis) => (Number.isFinite(about[axis]) ? about[axis] : 0));
  return rotation ? region.rotate(rotation, pivot) : region;
}

class Builder {
  readonly notes: Assumption[] = [];
  /** How many calls of translate lie around the shape in hand. */
  private moves = 0;

  constructor(private readonly operands: Operands) {}

  build(tree: Tree): Region {
    if (tree.type === 'call' && SHAPES.has(tree.name)) return this.shape(tree);
    const other = tree.type === 'call' && OTHER_CALLS.find((name) => name === tree.name);
    if (other) return this[other](tree);
    if (tree.type === 'prefix' && tree.operator === 'not') {
      const region = this.build(tree.operand);
      return everywhere(region.dimensions).subtract(region);
    }
    if (tree.type === 'binary' && tree.operator === 'or') return this.build(tree.left).union(this.build(tree.right));
    if (tree.type === 'binary' && tree.operator === 'and') {
      const isNot = (side: Tree): side is Branch<'prefix'> => side.type === 'prefix' && side.operator === 'not';
      const [kept, last] = isNot(tree.left) ? [tree.right, tree.left] : [tree.left, tree.right];
      const region = this.build(kept);
      return isNot(last) ? region.subtract(this.build(last.operand)) : region.intersect(this.build(last));
    }
    const hint = 'name' in tree && didYouMean(tree.name, REGION_CALLS);
    return this.operands.fail(tree, `Expected a region, such as sphere(500 kpc).${hint || ''}`);
  }

  private argumentsOf(call: Call, known: readonly string[]): RegionArguments {
    return new RegionArguments(this.operands, call, known, this.notes);
  }

  /** Says where a shape lies in the two cases in which its writer may well expect it elsewhere. */
  private notePlace({ name }: Call, coordinates: readonly number[] | undefined): void {
    const { centerGiven, center } = this.operands.scope.context;
    const note = (message: string): unknown => this.notes.push({ topic: 'region-origin', message });
    if (!centerGiven && !coordinates && this.moves === 0) {
      note(`The ${name} lies about the file's origin. Give it coordinates, or set --center.`);
    } else if (centerGiven && center.some(Boolean) && coordinates?.some(Boolean)) {
      note(`The coordinates of the ${name} count from --center, as x, y and z do.`);
    }
  }

  private shape(call: Call): Region {
    const { operands } = this;
    const shape = SHAPES.get(call.name);
    const items = call.operands.flatMap(itemsOf);
    const forms = shape ? argumentForms(shape) : [];
    const given = this.argumentsOf(call, ['center', ...(shape?.settings ?? []), ...TURNS]);
    const form = forms.find((each) => argumentCount(each) === items.length);
    if (!shape || !form) {
      const ways = forms.map(({ coordinates, sizes }) => `(${[...coordinates, ...sizes].join(', ')})`);
      return operands.fail(call, `${call.name} takes ${ways.join(' or ')}; got ${items.length} numbers.`);
    }
    const own = form.coordinates.length;
    const twice = own > 0 && given.setting('center');
    if (twice) operands.fail(twice, `The numbers before this already place the ${call.name}.`);
    const coordinates = own > 0 ? given.lengths(items.slice(0, own)) : given.point('center', shape.dimensions);
    const sizes = given.lengths(items.slice(own));
    const [q, s] = ['q', 's'].map((name) => given.numbers(name)?.[0]);
    const ratios = { q, s, constantArea: given.flag('constant_area'), constantVolume: given.flag('constant_volume') };
    this.notePlace(call, coordinates);
    const region = operands.at(call, () => form.make(coordinates ?? zeros(shape.dimensions), sizes, ratios));
    return turned(region, given, own > shape.dimensions ? region.bounds.center : (coordinates ?? []));
  }

  private polygon(call: Call): Region {
    const items = call.operands.flatMap(itemsOf);
    if (items.length < 6 || items.length % 2 === 1) {
      this.operands.fail(call, `polygon takes x and y for each of at least 3 corners; got ${items.length} numbers.`);
    }
    const corners = this.argumentsOf(call, []).lengths(items);
    this.notePlace(call, corners);
    return this.operands.at(call, () => polygon(corners));
  }

  private mesh(call: Call): Region {
    return meshRegion(this.operands, call, this.argumentsOf(call, ['unit']), this.notes);
  }

  /** The region that comes first, and the lengths after it, which must have one of these counts. */
  private operandsOf(
    call: Call,
    counts: readonly number[],
    form: string,
    known: readonly string[] = [],
  ): { region: Region; lengths: number[]; given: RegionArguments } {
    const [first, ...rest] = call.operands;
    const items = rest.flatMap(itemsOf);
    if (!first || !counts.includes(items.length)) this.operands.fail(call, `Write ${call.name}(${form}).`);
    const given = this.argumentsOf(call, known);
    return { region: this.build(first), lengths: given.lengths(items), given };
  }

  private region(call: Call): Region {
    return this.operandsOf(call, [0], 'REGION').region;
  }

  private rotate(call: Call): Region {
    const form = 'REGION, euler=[a, b, c]) or rotate(REGION, axis=[a, b, c], angle=30 deg';
    const counts = call.settings.some(({ name }) => name !== 'about') ? [0] : [];
    const { region, given } = this.operandsOf(call, counts, form, [...TURNS, 'about']);
    const about = given.setting('about');
    const isPlane = region.dimensions === 2 && about && itemsOf(about.value).length === 2;
    return turned(region, given, given.point('about', isPlane ? 2 : 3) ?? []);
  }

  private translate(call: Call): Region {
    this.moves++;
    const { region, lengths } = this.operandsOf(call, [2, 3], 'REGION, dx, dy, dz');
    this.moves--;
    return this.operands.at(call, () => region.translate(lengths));
  }

  private extrude(call: Call): Region {
    const { region, lengths } = this.operandsOf(call, [2], 'REGION, bottom, top');
    if (region.dimensions !== 2) this.operands.fail(call.operands[0], 'Only a plane region can be drawn out along z.');
    return this.operands.at(call, () => region.extrude(lengths[0], lengths[1]));
  }
}

export function regionFrom(operands: Operands, tree: Tree): BoundRegion {
  const builder = new Builder(operands);
  const { center, centerGiven, axes } = operands.scope.context;
  const built = builder.build(tree);
  const region = axes ? built.rotate(transposed(axes)) : built;
  return {
    region: centerGiven ? region.translate(center.slice(0, region.dimensions)) : region,
    assumptions: onePerTopic(builder.notes),
  };
}

const testerOf = (region: Region, periods: Vector): Test => region.testerFor(3, periods);

function markInside(test: Test, chunk: Chunk): Uint8Array {
  return maskOf(test, asNumbers(columnAt(chunk, { column: 'position', components: 3, component: 0 })), 3);
}

/** 1 for the particles whose centres lie in the region. */
export function regionTerm(operands: Operands, call: Call): Term {
  const { region, assumptions } = regionFrom(operands, call);
  const { center, centerGiven, periods, axes = '' } = operands.scope.context;
  const position = operands.scope.column('position', 0);
  const test = operands.at(call, () => remade(testerOf, region, periods));
  const label = `region ${operands.written(call)} ${centerGiven && center} ${periods}${axes && ` ${axes}`}`;
  const node = chunkNode(label, [nodeOf(position)], partial(markInside, test));
  const own = { node, isCondition: true, usesCenter: centerGiven, limits: limitsOfRegion(region.bounds) };
  return termFrom([position], { ...own, assumptions: [...position.assumptions, ...assumptions] });
}

// Polygons and meshes have private tables, and so are made again from their corners.
declarePortable('lib/fields/selection/region-terms', {
  ...{ testerOf, markInside },
  ...{ Bounds, Combination, Cuboid, Cylinder, Ellipsoid, Prism, Sphere, TransformedRegion },
});

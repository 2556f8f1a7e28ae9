// A region in the language of selections, so that a streaming job can use it and an output can record it.
import { UsageError } from '../../core/errors.js';
import { formatValue } from '../coordinates.js';
import { MultiPolygon, Polygon } from '../plane/polygon.js';
import { Ellipsoid } from './ellipsoid.js';
import { Cuboid, Cylinder, Sphere } from './primitives.js';
import { Combination, TransformedRegion, Prism, Region } from './region.js';

const JOINTS = { union: ' or ', intersection: ' and ', difference: ' and not ' };

function listed(...numbers: (number | readonly number[])[]): string {
  return numbers.flat().join(', ').replaceAll('Infinity', 'inf');
}

function joined(operation: keyof typeof JOINTS, parts: readonly string[]): string {
  return parts.length === 1 ? parts[0] : `region(${parts.join(JOINTS[operation])})`;
}

function ellipsoidText({ center, semiAxes, hollow, dimensions }: Ellipsoid): string {
  const surface = (size: number): string => {
    const axes = semiAxes.map((axis) => axis * size);
    return `${dimensions === 2 ? 'ellipse' : 'ellipsoid'}(${listed(center, axes)})`;
  };
  return joined('difference', (hollow > 0 ? [1, hollow] : [1]).map(surface));
}

function placedText({ region, rotation, offset }: TransformedRegion): string {
  const rows = rotation.length === 2 ? [...rotation.map((row) => [...row, 0]), [0, 0, 1]] : rotation;
  return `translate(rotate(${expressionOf(region)}, matrix=[${listed(...rows)}]), ${listed(offset)})`;
}

/** The text for `select`, with bare numbers: `select: regions.expressionOf(region) + ' and temperature > 1e6 K'`. */
export function expressionOf(region: Region): string {
  if (!(region instanceof Region)) throw new UsageError(`Expected a region; got ${formatValue(region)}.`);
  const isPlane = region.dimensions === 2;
  if (!isPlane && region.dimensions !== 3) {
    throw new UsageError(`Expressions have regions of 2 or 3 dimensions; this one has ${region.dimensions}.`);
  }
  if (region instanceof Sphere) return `${isPlane ? 'circle' : 'sphere'}(${listed(region.center, region.radius)})`;
  if (region instanceof Cuboid) return `${isPlane ? 'rectangle' : 'box'}(${listed(region.min, region.max)})`;
  if (region instanceof Cylinder) return `cylinder(${listed(region.start, region.end, region.radius)})`;
  if (region instanceof Ellipsoid) return ellipsoidText(region);
  if (region instanceof Polygon) {
    const rings = region.rings.map((ring) => `polygon(${listed(ring.flat())})`);
    return joined('difference', rings);
  }
  if (region instanceof MultiPolygon) return joined('union', region.polygons.map(expressionOf));
  if (region instanceof Combination) return joined(region.operation, region.members.map(expressionOf));
  if (region instanceof TransformedRegion) return placedText(region);
  if (region instanceof Prism) return `extrude(${expressionOf(region.base)}, ${listed(region.bottom, region.top)})`;
  throw new UsageError("This region has no text. Write a mesh to a file, and select with mesh('file.ply').");
}

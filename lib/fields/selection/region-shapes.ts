// The shapes of expressions, and the forms of their arguments.
import * as regions from '../../geometry/regions/shapes.js';
import type { Region } from '../../geometry/regions/region.js';

type Numbers = readonly number[];

/** The settings of an ellipse or an ellipsoid, under the library's names. */
export type Ratios = regions.EllipseOptions & regions.EllipsoidOptions;

/** Makes the shape from its centre and its sizes. */
type Make = (center: Numbers, sizes: Numbers, ratios: Ratios) => Region;

interface Shape {
  readonly dimensions: 2 | 3;
  readonly settings?: readonly string[];
  /** By the names of the sizes. The coordinates of the centre may come before them. */
  readonly centred: Readonly<Record<string, Make>>;
  /** A form that has two points in place of a centre, and then any sizes. */
  readonly spanned?: readonly [sizes: string, make: (from: Numbers, to: Numbers, sizes: Numbers) => Region];
}

const FLAT = ['q', 'constant_area'];
const SOLID = ['q', 's', 'constant_volume'];

const ball: Make = (center, [radius]) => regions.sphere(center, radius);
const cube: Make = (center, [side]) => regions.cube(center, side);
const byRatios: Make = (center, [size], ratios) => regions.ellipsoid(center, size, ratios);
const shell: Make = (center, [inner, outer], ratios) => regions.homoeoid(center, inner, outer, ratios);

/** No two forms of a shape may have the same number of arguments: `spanned` wins over a centre with sizes. */
export const SHAPES: ReadonlyMap<string, Shape> = new Map(
  Object.entries<Shape>({
    sphere: { dimensions: 3, centred: { radius: ball } },
    shell: { dimensions: 3, centred: { 'inner, outer': shell } },
    cube: { dimensions: 3, centred: { side: cube } },
    box: { dimensions: 3, centred: { 'width, height, depth': regions.cube }, spanned: ['', regions.box] },
    cylinder: {
      dimensions: 3,
      centred: { 'radius, height': (center, [radius, height]) => regions.standingCylinder(center, radius, height) },
      spanned: ['radius', (from, to, [radius]) => regions.cylinder(from, to, radius)],
    },
    ellipsoid: { dimensions: 3, settings: SOLID, centred: { a: byRatios, 'a, b, c': regions.ellipsoid } },
    homoeoid: { dimensions: 3, settings: SOLID, centred: { 'inner, outer': shell } },
    circle: { dimensions: 2, centred: { radius: ball } },
    annulus: { dimensions: 2, settings: FLAT, centred: { 'inner, outer': shell } },
    square: { dimensions: 2, centred: { side: cube } },
    rectangle: { dimensions: 2, centred: { 'width, height': regions.cube }, spanned: ['', regions.box] },
    ellipse: { dimensions: 2, settings: FLAT, centred: { a: byRatios, 'a, b': regions.ellipse } },
  }),
);

/** One way to write a shape. */
export interface Form {
  /** The names of its arguments: first the coordinates, and then the sizes. */
  readonly coordinates: readonly string[];
  readonly sizes: readonly string[];
  /** Without coordinates of its own, it gets those of its centre. */
  make(coordinates: Numbers, sizes: Numbers, ratios: Ratios): Region;
}

export function argumentForms({ dimensions, centred, spanned }: Shape): Form[] {
  const axes = ['x', 'y', 'z'].slice(0, dimensions);
  const names = (sizes: string): string[] => sizes.split(', ').filter(Boolean);
  const forms = Object.entries(centred).flatMap(([sizes, make]): Form[] =>
    [[], axes].map((coordinates) => ({ coordinates, sizes: names(sizes), make })),
  );
  if (!spanned) return forms;
  const between: Form = {
    coordinates: [0, 1].flatMap((end) => axes.map((axis) => axis + end)),
    sizes: names(spanned[0]),
    make: (ends, sizes) => spanned[1](ends.slice(0, dimensions), ends.slice(dimensions), sizes),
  };
  return [...forms.filter((form) => argumentCount(form) !== argumentCount(between)), between];
}

export function argumentCount({ coordinates, sizes }: Form): number {
  return coordinates.length + sizes.length;
}

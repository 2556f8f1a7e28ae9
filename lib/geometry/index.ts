// The public namespace `regions`.
export { Bounds } from './bounds.js';
export type { Point } from './coordinates.js';
export { selfIntersections, splitAtIntersections, type Crossing } from './plane/crossings.js';
export { polygonInSpace, type PolygonInSpace } from './plane/in-space.js';
export { lineString, type LineString, type LineStringOptions } from './plane/line-string.js';
export { multiPolygon, polygon, type MultiPolygon, type Polygon, type Triangulation } from './plane/polygon.js';
export { signedArea } from './plane/ring.js';
export { eccentricity, ellipticity, triaxiality, type Ellipsoid } from './regions/ellipsoid.js';
export { expressionOf } from './regions/expression.js';
export type { Cuboid, Cylinder, Sphere } from './regions/primitives.js';
export {
  box,
  circle,
  cube,
  cylinder,
  ellipse,
  ellipsoid,
  ellipticalRadii,
  homoeoid,
  sphere,
  standingCylinder,
  type EllipseOptions,
  type EllipsoidOptions,
} from './regions/shapes.js';
export { eulerRotation, planeRotation, rotationAbout, type Matrix } from './rotation.js';

// The public namespace `regions`.
export { Bounds } from './bounds.js';
export { eccentricity, ellipticity, triaxiality } from './regions/ellipsoid.js';
export {
  box,
  circle,
  cube,
  cylinder,
  ellipse,
  ellipsoid,
  ellipticalRadii,
  homoeoid,
  intersection,
  sphere,
  standingCylinder,
  union,
  type EllipseOptions,
  type EllipsoidOptions,
} from './regions/shapes.js';
export { eulerRotation, planeRotation, rotationAbout, type Matrix } from './rotation.js';

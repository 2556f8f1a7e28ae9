// Seeded regions about the origin, for tests of properties.
import { regions } from '../../dist/lib/index.js';

export const randomPoints = (random, count, low, high) =>
  Float64Array.from({ length: 3 * count }, () => low + (high - low) * random());

export const randomRotation = (random) => regions.eulerRotation(randomPoints(random, 1, -180, 180));

/** An outline that winds once round the origin, between two radii. */
export const randomStar = (random, corners, inner, outer) =>
  Array.from({ length: corners }, (_, i) => {
    const [angle, radius] = [(2 * Math.PI * (i + 0.3 * random())) / corners, inner + (outer - inner) * random()];
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });

export function randomShape(random, kind = Math.floor(7 * random())) {
  const [center, sizes] = [randomPoints(random, 1, -1, 1), randomPoints(random, 1, 0.8, 2)];
  return [
    () => regions.sphere(center, sizes[0]),
    () =>
      regions.cube(
        center,
        sizes.map((size) => 2 * size),
      ),
    () => regions.cylinder(center, randomPoints(random, 1, -2, 2), sizes[0]),
    () => regions.standingCylinder(center, sizes[0], 2 * sizes[1]),
    () => regions.ellipsoid(center, sizes),
    () => regions.homoeoid(center, 0.7, sizes),
    () => regions.polygon(randomStar(random, 9, 1, 2), [randomStar(random, 4, 0.3, 0.6)]).extrude(-sizes[0], 1),
  ][kind % 7]();
}

export function randomTree(random, depth) {
  if (depth === 0) return randomShape(random);
  const operation = ['union', 'intersect', 'subtract'][Math.floor(3 * random())];
  const tree = randomTree(random, depth - 1)[operation](randomTree(random, depth - 1));
  return (random() < 0.7 ? tree.rotate(randomRotation(random)) : tree).translate(randomPoints(random, 1, -0.5, 0.5));
}

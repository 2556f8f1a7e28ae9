// Arrangements of points that are hard on a k-d tree, and distances by brute force.

/** Each gives the i-th point of a unit box. */
export const ARRANGEMENTS = {
  uniform: (random) => [random(), random(), random()],
  spilling: (random) => [0, 1, 2].map(() => 1.2 * random() - 0.1),
  clumps: (random, i) => {
    const size = 0.2 * random() ** 3;
    return [0, 1, 2].map((axis) => ((i % 4) * (axis + 1) * 0.25 + size * (random() - 0.5) + 1) % 1);
  },
  lattice: (_, i) => [(i % 10) / 10, (Math.floor(i / 10) % 10) / 10, Math.floor(i / 100) / 10],
  line: (_, i) => [0.25, i / 1000, 0.25],
  piles: (random) => (random() < 0.8 ? [Math.floor(3 * random()) / 2, 0.5, 0] : [random(), random(), random()]),
  coincident: () => [0.3, 0.3, 0.3],
};

export function pointsOf(count, arrange, { min, size }, random, type = Float64Array) {
  const position = new type(3 * count);
  for (let i = 0; i < count; i++) {
    arrange(random, i).forEach((value, axis) => (position[3 * i + axis] = min[axis] + size[axis] * value));
  }
  return position;
}

/** The box's sides, and 0 along an axis that does not repeat. */
export function periodsOf({ box, periodic }) {
  return [0, 1, 2].map((axis) => ((periodic[axis] ?? periodic) ? box.size[axis] : 0));
}

/** From query `i` to the nearest image of every point. */
export function distancesFrom(position, queries, i, periods, dimensions) {
  const distances = new Float64Array(position.length / 3);
  for (let j = 0; j < distances.length; j++) {
    let squared = 0;
    for (let axis = 0; axis < dimensions; axis++) {
      const offset = position[3 * j + axis] - queries[3 * i + axis];
      const least = Math.min(Math.abs(offset), Math.abs(offset - periods[axis]), Math.abs(offset + periods[axis]));
      squared += least * least;
    }
    distances[j] = Math.sqrt(squared);
  }
  return distances;
}

// The shrinking sphere: the centre of mass of ever smaller spheres, each about the centre of the one before.
import { nearestImage, plus, type Vector } from '../geometry/vector.js';
import { centerOfMass } from './moments.js';
import type { Sample } from './sample.js';
import { Vicinity } from './vicinity.js';

/** The search ends before a sphere holds fewer particles than this, or than a tenth of all. */
const FEWEST = 100;

/** Each radius is this share of the distance to the last sphere's farthest particle. Large spheres shrink faster. */
const shrinkage = (count: number): number => (count > 1e6 ? 0.7 : 0.9);

/** Adds to `sums`: the count, the mass, its moment about the centre, and in place of a sum the largest squared distance. */
function addSphere(rows: Float64Array, center: Vector, periods: Vector, radius: number, sums: Float64Array): void {
  for (let i = 0; i < rows.length; i += 4) {
    const x = nearestImage(rows[i] - center[0], periods[0]);
    const y = nearestImage(rows[i + 1] - center[1], periods[1]);
    const z = nearestImage(rows[i + 2] - center[2], periods[2]);
    const squared = x * x + y * y + z * z;
    if (squared > radius * radius) continue;
    const mass = rows[i + 3];
    sums[0]++;
    sums[1] += mass;
    sums[2] += mass * x;
    sums[3] += mass * y;
    sums[4] += mass * z;
    if (squared > sums[5]) sums[5] = squared;
  }
}

export async function shrinkingSphereCenter(
  sample: Sample,
  periods: Vector,
  signal: AbortSignal | undefined,
): Promise<Vector> {
  const vicinity = new Vicinity(sample, periods, 'finding the centre', signal);
  let center = await centerOfMass(sample, periods);
  let radius = Infinity;
  let fewest: number | undefined;
  while (radius > 0) {
    const sums = new Float64Array(6);
    await vicinity.visit(center, radius, (rows) => addSphere(rows, center, periods, radius, sums));
    const [count, mass, x, y, z, farthest] = sums;
    fewest ??= Math.min(FEWEST, Math.ceil(count / 10));
    if (count < fewest || !(mass > 0)) break;
    [center, radius] = [plus(center, [x, y, z], 1 / mass), shrinkage(count) * Math.sqrt(farthest)];
  }
  return center;
}

// The shrinking sphere: the centre of mass of ever smaller spheres, each about the centre of the one before.
import { declarePortable, partial } from '../../threads/portable.js';
import { nearestImage, ORIGIN, plus, type Vector } from '../geometry/vector.js';
import type { Rows } from '../passes/reading.js';
import { addInto, zeros } from '../passes/reducer.js';
import { centerOfMass } from './moments.js';
import type { Sample } from './sample.js';
import { Vicinity } from './vicinity.js';

/** The search ends before a sphere holds fewer particles than this, or than a tenth of all. */
const FEWEST = 100;

/** Each radius is this share of the distance to the last sphere's farthest particle. Large spheres shrink faster. */
const shrinkage = (count: number): number => (count > 1e6 ? 0.7 : 0.9);

/** Adds to `sums`: the count, the mass, its moment about the centre, and in place of a sum the largest squared distance. */
function addSphere(
  center: Vector,
  periods: Vector,
  radius: number,
  sums: Float64Array,
  { count, columns }: Rows,
): void {
  const [position, masses] = columns;
  for (let i = 0; i < count; i++) {
    const x = nearestImage(position[3 * i] - center[0], periods[0]);
    const y = nearestImage(position[3 * i + 1] - center[1], periods[1]);
    const z = nearestImage(position[3 * i + 2] - center[2], periods[2]);
    const squared = x * x + y * y + z * z;
    if (squared > radius * radius) continue;
    const mass = masses[i];
    sums[0]++;
    sums[1] += mass;
    sums[2] += mass * x;
    sums[3] += mass * y;
    sums[4] += mass * z;
    if (squared > sums[5]) sums[5] = squared;
  }
}

export async function shrinkingSphereCenter(sample: Sample, periods: Vector): Promise<Vector> {
  const vicinity = new Vicinity(sample, periods, 'finding the centre');
  let expected = sample.options.select === undefined ? sample.source.count : 0;
  let center = await centerOfMass(sample, periods, (reducer) => vicinity.reduce(ORIGIN, Infinity, reducer, expected));
  let radius = Infinity;
  let fewest: number | undefined;
  while (radius > 0) {
    const sums = new Float64Array(5);
    let farthest = 0;
    const take = (part: Float64Array): void => {
      addInto(sums, part);
      farthest = Math.max(farthest, part[5]);
    };
    const add = partial(addSphere, center, periods, radius);
    await vicinity.reduce(center, radius, { start: partial(zeros, 6), add, take }, expected);
    const [count, mass, x, y, z] = sums;
    fewest ??= Math.min(FEWEST, Math.ceil(count / 10));
    if (count < fewest || !(mass > 0)) break;
    center = plus(center, [x, y, z], 1 / mass);
    radius = shrinkage(count) * Math.sqrt(farthest);
    expected = count;
  }
  return center;
}

declarePortable('lib/scene/shrink', { addSphere });

import { declarePortable, partial } from '../../threads/portable.js';
import { UsageError } from '../core/errors.js';
import { nearestImage, plus, vectorOf, type Vector } from '../geometry/vector.js';
import { haloNamedBy } from '../halos/for-job.js';
import { sinkFrame, sinkNumbers } from '../particles/sinks.js';
import type { Source } from '../particles/source.js';
import type { Reading, Rows } from '../passes/reading.js';
import { startingFrom } from '../passes/reducer.js';
import { didYouMean } from '../core/suggest.js';
import type { IdRule } from './center-id.js';
import { inStoredUnits } from './measures.js';
import { centerOfMass, fillsBox, massBounds } from './moments.js';
import type { SceneOptions } from './options.js';
import type { Sample } from './sample.js';
import { shrinkingSphereCenter } from './shrink.js';

const SEARCHES = ['com', 'shrink', 'densest', 'potential'] as const;

/** In sides of the box. Positions that are wrapped about a farther centre would lose their digits. */
const FARTHEST = 1e9;

export type CenterRule =
  | { readonly by: 'default' | (typeof SEARCHES)[number] }
  | { readonly by: 'point'; readonly point: Vector }
  | { readonly by: 'sink'; readonly sinks: readonly number[] }
  | IdRule;

export function centerRule(source: Source, center: SceneOptions['center']): CenterRule {
  if (center === undefined) return { by: 'default' };
  if (typeof center !== 'string' || !/^\s*[a-z]/i.test(center) || center.includes(',')) {
    const point = inStoredUnits(source, 'position', center, '--center', source.simulation.dimensions, 3);
    const { box } = source.simulation;
    if (box && point.some((x, axis) => box.size[axis] > 0 && Math.abs(x - box.min[axis]) > FARTHEST * box.size[axis])) {
      throw new UsageError(`--center lies over ${FARTHEST} sides of the box away from it. Check its unit.`);
    }
    return { by: 'point', point: vectorOf((axis) => point[axis] ?? 0) };
  }
  const word = center.trim().toLowerCase();
  const search = SEARCHES.find((name) => name === word);
  if (search) return { by: search };
  if (/^sink:\s*-?\d/.test(word)) return { by: 'sink', sinks: sinkNumbers(word) };
  const [, number, type] = /^id:\s*(-?\d{1,20})(?:@([\w-]+))?$/.exec(word) ?? [];
  if (number) return { by: 'id', number: BigInt(number), type };
  if (haloNamedBy(word))
    throw new UsageError(`--center ${word} does not work here. Give the halo's position as x,y,z.`);
  const hint = didYouMean(word, [...SEARCHES, 'sink:1', 'id:1', 'halo:0', 'subhalo:0']);
  throw new UsageError(
    `--center must be x,y,z, ${SEARCHES.join(', ')}, sink:N, id:N, halo:N or subhalo:N; got "${center}".${hint}`,
  );
}

interface Extreme {
  highest: number;
  place?: Vector;
  lowest: number;
}

function noteExtreme(sign: number, found: Extreme, { count, columns: [position, values] }: Rows): void {
  let { highest, lowest } = found;
  let best = -1;
  for (let i = 0; i < count; i++) if (sign * values[i] > highest) highest = sign * values[(best = i)];
  if (best >= 0) Object.assign(found, { highest, place: vectorOf((axis) => position[3 * best + axis]) });
  for (let i = 0; i < count; i++) if (sign * values[i] < lowest) lowest = sign * values[i];
  found.lowest = lowest;
}

/** The first particle with the highest value of a reading, or with `sign` −1 the lowest. */
async function extreme(sample: Sample, reading: Reading, sign: 1 | -1): Promise<Extreme> {
  let found: Extreme = { highest: -Infinity, lowest: Infinity };
  await sample.reduce('finding the centre', [sample.stored('position'), reading], {
    start: startingFrom<Extreme>(found),
    add: partial(noteExtreme, sign),
    take: (part) =>
      (found = { ...(part.highest > found.highest ? part : found), lowest: Math.min(found.lowest, part.lowest) }),
  });
  return found;
}

/** `potential` gives the potential, or with `computed` the one that is never the stored one. */
export async function findCenter(
  sample: Sample,
  rule: Exclude<CenterRule, IdRule>,
  periods: Vector,
  potential: (computed: boolean) => Promise<Reading>,
): Promise<Vector> {
  const { source } = sample;
  const { box } = source.simulation;
  const middle = box && plus(box.min, box.size, 0.5);
  const intoBox = (point: Vector): Vector => {
    return vectorOf((axis) => {
      const outside = middle && periods[axis] > 0 && Math.abs(point[axis] - middle[axis]) > periods[axis] / 2;
      return outside ? middle[axis] + nearestImage(point[axis] - middle[axis], periods[axis]) : point[axis];
    });
  };
  if (rule.by === 'point') return rule.point;
  if (rule.by === 'sink') return (await sinkFrame(source, rule.sinks)).position;
  if (rule.by === 'com') return intoBox(await centerOfMass(sample, periods));
  if (rule.by === 'shrink') return intoBox(await shrinkingSphereCenter(sample, periods));
  if (rule.by !== 'default') {
    let found = await (rule.by === 'densest'
      ? extreme(sample, sample.stored('density'), 1)
      : extreme(sample, await potential(false), -1));
    // Runs without gravity store zeros, and initial conditions any one number.
    if (found.highest === found.lowest && rule.by === 'potential')
      found = await extreme(sample, await potential(true), -1);
    if (found.place) return found.place;
  }

  // A cut-out or a zoom region is a small part of its box, and need not lie in the middle.
  const { count, center, min, max } = await massBounds(sample, periods, { untilBoxIsFilled: true });
  if (!middle || periods.every((period) => period === 0)) return center;
  if (count > 0 && !fillsBox(plus(max, min, -1), periods)) return center;
  return vectorOf((axis) => (periods[axis] > 0 || box.walls?.[axis] ? middle[axis] : 0));
}

declarePortable('lib/scene/center', { noteExtreme });

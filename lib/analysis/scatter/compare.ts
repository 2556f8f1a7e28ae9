// Particles beside a curve: the loops that give the curve's value for each, and the norms of the differences.
import { declarePortable } from '../../../threads/portable.js';
import { intervalOf } from '../../core/sorted.js';
import { loopNode, type Loop, type Node } from '../../fields/graph.js';
import { linear, weightedSum } from '../../fields/loops.js';
import { nodeReading, type Rows } from '../../passes/reading.js';
import { startingFrom } from '../../passes/reducer.js';
import type { Norms } from '../../scene/provenance.js';
import type { Sample } from '../../scene/sample.js';

/** The constants are the points' x in rising order, and then their y. At a jump, the right side counts. */
const interpolated: Loop = (out, [xs], points) => {
  const count = points.length / 2;
  for (let i = 0; i < out.length; i++) {
    const x = xs[i];
    const low = intervalOf(points, x, count);
    const high = low + 1;
    const share = (x - points[low]) / (points[high] - points[low]);
    if (x === points[high]) out[i] = points[count + high];
    else if (!(x >= points[low] && x < points[high])) out[i] = NaN;
    else out[i] = points[count + low] + share * (points[count + high] - points[count + low]);
  }
};

const onlyWithin: Loop = (out, [values, xs], [low, high]) => {
  for (let i = 0; i < out.length; i++) out[i] = xs[i] >= low && xs[i] <= high ? values[i] : NaN;
};

export function scaledNode(node: Node, factor: number): Node {
  return factor === 1 ? node : loopNode(linear, [node], [factor, 0]);
}

export function differenceNode(a: Node, b: Node): Node {
  return loopNode(weightedSum, [a, b], [1, -1]);
}

/** Along straight lines between the points, and NaN beyond them. */
export function interpolatedNode(x: Node, xs: Float64Array, ys: Float64Array): Node {
  return loopNode(interpolated, [x], [...xs, ...ys]);
}

/** The values, with NaN where x lies outside a range. */
export function nodeWithin(values: Node, x: Node, { min, max }: { min: number; max: number }): Node {
  return loopNode(onlyWithin, [values, x], [min, max]);
}

const NO_SUMS = { count: 0, sizes: 0, squares: 0, greatest: 0, peak: 0 };

function addDifferences(sums: typeof NO_SUMS, { count, columns: [ys, curve] }: Rows): void {
  for (let row = 0; row < count; row++) {
    const size = Math.abs(ys[row] - curve[row]);
    if (!(size < Infinity)) continue;
    sums.count++;
    sums.sizes += size;
    sums.squares += size * size;
    sums.greatest = Math.max(sums.greatest, size);
    sums.peak = Math.max(sums.peak, Math.abs(curve[row]));
  }
}

/** Undefined if the curve reaches no particle. */
export async function measureNorms(
  sample: Sample,
  y: Node,
  curve: Node,
): Promise<Omit<Norms, 'y' | 'unit'> | undefined> {
  const all = { ...NO_SUMS };
  await sample.reduce('comparing with the curve', [nodeReading('y', y), nodeReading('the curve', curve)], {
    start: startingFrom(NO_SUMS),
    add: addDifferences,
    take(part) {
      for (const name of ['count', 'sizes', 'squares'] as const) all[name] += part[name];
      for (const name of ['greatest', 'peak'] as const) all[name] = Math.max(all[name], part[name]);
    },
  });
  const { count, sizes, squares, greatest, peak } = all;
  if (count === 0) return undefined;
  return { count, l1: sizes / count, l2: Math.sqrt(squares / count), lInfinity: greatest, peak };
}

declarePortable('lib/analysis/scatter/compare', { interpolated, onlyWithin, addDifferences });

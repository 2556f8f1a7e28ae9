// Where to cut the line of sight. A layer is taken as evenly mixed, which is wrong in proportion to its emission times
// its rotation. So the cuts make the sum of those products small, and they fall into a gap between emitter and screen.
import { lookUp, marginal, tabulate } from '../../../../threads/profiles.js';
import { goldenFraction } from '../../../core/numbers.js';
import { DEPTH, SUPPORT, type HeldParticles } from '../held-particles.js';
import { polarisedAmount, turningAmount } from './amounts.js';

const POINTS = 2 ** 14;

/** Lets a kernel's faint rim count, so that no cut passes through it where a gap lies beside it. */
const RIM_WEIGHT = 0.02;

interface Point {
  readonly depth: number;
  readonly weight: number;
  readonly emits: boolean;
}

/** Points that trace an amount in depth. Half follow the amount and half the particles, so faint sources count too. */
function trace({ blocks, stride, kernel }: HeldParticles, amountOf: typeof polarisedAmount, emits: boolean): Point[] {
  const profile = tabulate((depth) => marginal(kernel, depth), 32);
  let total = 0;
  let count = 0;
  for (const block of blocks) {
    for (let at = 0; at < block.length; at += stride) {
      const amount = amountOf(block, at);
      total += amount;
      if (amount > 0) count++;
    }
  }
  const points: Point[] = [];
  let due = 0.5;
  for (const block of blocks) {
    for (let at = 0; at < block.length; at += stride) {
      const amount = amountOf(block, at);
      if (amount > 0) due += (POINTS / 2) * (amount / total + 1 / count);
      for (; due >= 1; due--) {
        const offset = 2 * goldenFraction(points.length) - 1;
        const weight = lookUp(profile, Math.abs(offset)) + RIM_WEIGHT;
        points.push({ depth: block[at + DEPTH] + offset * block[at + SUPPORT], weight, emits });
      }
    }
  }
  return points;
}

/** Points from … to − 1, and the best place to cut them, with what that takes off the sum of products. */
interface Layer {
  readonly from: number;
  readonly to: number;
  readonly cut: number;
  readonly gain: number;
}

/** The edges of at most `most` layers, from far to near; fewer where more would not help. The outer ones are infinite. */
export function layerEdges(particles: HeldParticles, most: number): number[] {
  const points = [...trace(particles, polarisedAmount, true), ...trace(particles, turningAmount, false)];
  points.sort((a, b) => a.depth - b.depth);
  const [emission, rotation] = [true, false].map((emits) => {
    const sums = new Float64Array(points.length + 1);
    points.forEach((point, i) => (sums[i + 1] = sums[i] + (point.emits === emits ? point.weight : 0)));
    return sums;
  });
  const product = (from: number, to: number): number =>
    (emission[to] - emission[from]) * (rotation[to] - rotation[from]);

  function makeLayer(from: number, to: number): Layer {
    const layer = { from, to, cut: from, gain: 0 };
    for (let cut = from + 1; cut < to; cut++) {
      const gain = product(from, to) - product(from, cut) - product(cut, to);
      if (gain > layer.gain && points[cut].depth > points[cut - 1].depth) [layer.cut, layer.gain] = [cut, gain];
    }
    return layer;
  }

  const layers = [makeLayer(0, points.length)];
  while (layers.length < most) {
    const worst = layers.reduce((a, b) => (b.gain > a.gain ? b : a));
    if (worst.gain === 0) break;
    layers.splice(layers.indexOf(worst), 1, makeLayer(worst.from, worst.cut), makeLayer(worst.cut, worst.to));
  }
  const inner = layers.slice(1).map(({ from }) => (points[from - 1].depth + points[from].depth) / 2);
  return [-Infinity, ...inner, Infinity];
}

// Polarised light on its way through one layer of gas, towards the observer.
import { receive, type Posted } from '../shared.js';
import type { TaskHandler } from '../tasks.js';

/**
 * Passes pixel i of `q` and `u` through a slab that turns the angle by Δ = `turn` radians, and adds what the slab emits
 * evenly along its depth: P → P exp(2iΔ) + P_own exp(iΔ) sin(Δ) / Δ, for P = Q + iU. The last factor is Burn's.
 */
export function crossSlab(q: Float64Array, u: Float64Array, i: number, turn: number, ownQ: number, ownU: number): void {
  const cos = Math.cos(turn);
  const sin = Math.sin(turn);
  const kept = turn === 0 ? 1 : sin / turn;
  const midwayQ = q[i] * cos - u[i] * sin + ownQ * kept;
  const midwayU = q[i] * sin + u[i] * cos + ownU * kept;
  q[i] = midwayQ * cos - midwayU * sin;
  u[i] = midwayQ * sin + midwayU * cos;
}

export const PIXELS_PER_TASK = 2 ** 14;

export interface Crossing {
  /** Q and U of the light from behind. */
  readonly light: readonly Posted<Float64Array>[];
  /** The layer's own Q, U and turn. They are left as zeros, ready for the next layer. */
  readonly layer: readonly Posted<Float64Array>[];
  /** For each pixel: the |Q| + |U| emitted so far, and the sum of its parts times the angle that each has turned. */
  readonly history: readonly Posted<Float64Array>[];
  /** For each task: the sum over its pixels and the layers of the emitted |Q| + |U| times |turn|. */
  readonly tallies: Float64Array;
}

export const cross: TaskHandler<Crossing> = ({ light, layer, history, tallies }) => {
  const [q, u] = light.map(receive);
  const [ownQ, ownU, turns] = layer.map(receive);
  const [emitted, turned] = history.map(receive);
  return (task) => {
    const end = Math.min(q.length, (task + 1) * PIXELS_PER_TASK);
    let tally = 0;
    for (let i = task * PIXELS_PER_TASK; i < end; i++) {
      const own = Math.abs(ownQ[i]) + Math.abs(ownU[i]);
      if (own !== 0 || q[i] !== 0 || u[i] !== 0) crossSlab(q, u, i, turns[i], ownQ[i], ownU[i]);
      turned[i] += (emitted[i] + own / 2) * turns[i];
      emitted[i] += own;
      tally += own * Math.abs(turns[i]);
      ownQ[i] = ownU[i] = turns[i] = 0;
    }
    tallies[task] += tally;
  };
};

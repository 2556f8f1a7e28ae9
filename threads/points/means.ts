// Weighted means over a neighbourhood, their dispersions and their gradients.
import type { Neighbourhood } from './neighbourhood.js';

/**
 * `linear` fits a plane to the neighbours, with the weights of the kernel's slope, and so is exact for linear fields.
 * `plain` is Σ wⱼ (Aⱼ − A) ∇Wⱼ / Σ wⱼ Wⱼ, which is right only where the neighbours lie evenly.
 */
export const ESTIMATORS = ['linear', 'plain'] as const;

export type Estimator = (typeof ESTIMATORS)[number];

/** A direction in which the neighbours have less than about this share of their variance is left out of a fit. */
const LEAST_VARIANCE = 1e-6;

/** Each leaves LEAST_VARIANCE/(a direction's share) of the error along that direction. */
const REFINEMENTS = 4;

export class PointMeans {
  /** Σ wⱼ Wⱼ */
  total = 0;
  /** How many neighbours have any weight. */
  weighted = 0;
  private shares = new Float64Array(0);
  /** Times Aⱼ − A and summed, these give the gradient, or what `inverse` turns into it. */
  private levers = new Float64Array(0);
  /** xx, xy, xz, yy, yz, zz of the inverse of the neighbours' covariance, with `ridge` added to its diagonal. */
  private readonly inverse = new Float64Array(6);
  private ridge = 0;
  private heaviest = 0;

  constructor(
    private readonly near: Neighbourhood,
    private readonly weights: Float64Array,
    private readonly estimator: Estimator,
  ) {}

  /** To be called for each new neighbourhood. */
  weigh(): void {
    const { count, slots, kernels } = this.near;
    if (this.shares.length < count) {
      this.shares = new Float64Array(slots.length);
      this.levers = new Float64Array(3 * slots.length);
    }
    const { shares, weights } = this;
    let [total, weighted, most, heaviest] = [0, 0, 0, 0];
    for (let i = 0; i < count; i++) {
      const share = (shares[i] = weights[slots[i]] * kernels[i]);
      total += share;
      weighted += Number(share > 0);
      if (share > most) {
        most = share;
        heaviest = slots[i];
      }
    }
    this.total = total;
    this.weighted = weighted;
    this.heaviest = heaviest;
  }

  /** Summed as differences from one neighbour's value, so that a constant comes back to the bit. NaN without weight. */
  mean(values: Float64Array): number {
    const { count, slots } = this.near;
    const { shares } = this;
    const reference = values[this.heaviest];
    let sum = 0;
    for (let i = 0; i < count; i++) sum += shares[i] * (values[slots[i]] - reference);
    return reference + sum / this.total;
  }

  dispersion(values: Float64Array, mean: number): number {
    const { count, slots } = this.near;
    const { shares } = this;
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const difference = values[slots[i]] - mean;
      sum += shares[i] * difference * difference;
    }
    return Math.sqrt(sum / this.total);
  }

  /** To be called before `gradient`. An `anchored` plane passes through a value known at the point itself. */
  prepareGradients(anchored: boolean): void {
    const { count, slots, slopes, x, y, z } = this.near;
    const { levers, weights } = this;
    const fits = this.estimator === 'linear';
    let [sum, meanX, meanY, meanZ] = [0, 0, 0, 0];
    if (fits && !anchored) {
      for (let i = 0; i < count; i++) {
        const pull = weights[slots[i]] * slopes[i];
        sum += pull;
        meanX += pull * x[i];
        meanY += pull * y[i];
        meanZ += pull * z[i];
      }
      meanX /= sum;
      meanY /= sum;
      meanZ /= sum;
    }
    const perTotal = 1 / this.total;
    let [xx, xy, xz, yy, yz, zz] = [0, 0, 0, 0, 0, 0];
    for (let i = 0; i < count; i++) {
      const pull = weights[slots[i]] * slopes[i] * perTotal;
      const dx = x[i] - meanX;
      const dy = y[i] - meanY;
      const dz = z[i] - meanZ;
      const leverX = (levers[3 * i] = pull * dx);
      const leverY = (levers[3 * i + 1] = pull * dy);
      const leverZ = (levers[3 * i + 2] = pull * dz);
      xx += leverX * dx;
      xy += leverX * dy;
      xz += leverX * dz;
      yy += leverY * dy;
      yz += leverY * dz;
      zz += leverZ * dz;
    }
    if (!fits) return;
    const ridge = (this.ridge = LEAST_VARIANCE * (xx + yy + zz));
    this.invert(xx + ridge, xy, xz, yy + ridge, yz, zz + ridge);
  }

  /** By way of L D Lᵀ, which unlike cofactors keeps its digits where the matrix is nearly singular. */
  private invert(xx: number, xy: number, xz: number, yy: number, yz: number, zz: number): void {
    const { inverse } = this;
    if (xx === 0) return void inverse.fill(0);
    const [a, b] = [xy / xx, xz / xx];
    const second = yy - a * xy;
    const c = (yz - a * xz) / second;
    const third = zz - b * xz - c * c * second;
    const corner = a * c - b;
    inverse[0] = 1 / xx + (a * a) / second + (corner * corner) / third;
    inverse[1] = -a / second - (corner * c) / third;
    inverse[2] = corner / third;
    inverse[3] = 1 / second + (c * c) / third;
    inverse[4] = -c / third;
    inverse[5] = 1 / third;
  }

  /** Writes to `out`, from `at` on, the gradient of a field whose value at the point is `here`. */
  gradient(values: Float64Array, here: number, out: Float64Array, at: number): void {
    const { count, slots } = this.near;
    const { levers, inverse, ridge } = this;
    let [sumX, sumY, sumZ] = [0, 0, 0];
    for (let i = 0; i < count; i++) {
      const difference = values[slots[i]] - here;
      sumX += difference * levers[3 * i];
      sumY += difference * levers[3 * i + 1];
      sumZ += difference * levers[3 * i + 2];
    }
    let [x, y, z] = this.estimator === 'plain' ? [sumX, sumY, sumZ] : [0, 0, 0];
    // Iterated ridge regression: the exact solution along the directions that the neighbours span, and 0 across them.
    for (let round = 0; round < REFINEMENTS && this.estimator === 'linear'; round++) {
      const u = sumX + ridge * x;
      const v = sumY + ridge * y;
      const w = sumZ + ridge * z;
      x = inverse[0] * u + inverse[1] * v + inverse[2] * w;
      y = inverse[1] * u + inverse[3] * v + inverse[4] * w;
      z = inverse[2] * u + inverse[4] * v + inverse[5] * w;
    }
    out[at] = x;
    out[at + 1] = y;
    out[at + 2] = z;
  }
}

// Σ m/r at the points of a tree, by a walk that takes distant clusters as a monopole and a quadrupole. Each point has its
// own walk, so its sum depends neither on the threads nor on the other points.
import { receive, type Posted } from '../shared.js';
import { NODE } from './clusters.js';
import { SCREENING_STEPS, Waves, type Ewald } from './ewald.js';
import { treeHandler } from './job.js';

/** A node is opened if its radius is more than this share of its distance. A periodic potential is a small difference. */
const OPENING = 0.55;
const PERIODIC_OPENING = 0.4;

/** In a periodic box, also if its radius is more than this many screening lengths. */
const SCREENED_RADIUS = 0.6;

export interface PotentialJob {
  /** Those of `Clusters`. */
  readonly particles: Posted<Float64Array>;
  readonly nodes: Posted<Float64Array>;
  /** Plummer's. */
  readonly softening: number;
  /** Set in a periodic box. */
  readonly ewald?: Ewald;
  /** In the order in which the points were given to the tree. */
  readonly sums: Posted<Float64Array>;
}

/** Points are `placed`, so one step finds the nearest image. */
const wrapped = (offset: number, period: number): number =>
  2 * Math.abs(offset) > period ? offset - (offset > 0 ? period : -period) : offset;

/** The share that the screening leaves of the derivative of 1/r of this order, at αr. */
function screened(screening: Float64Array, alphaR: number, order: number): number {
  const place = alphaR * SCREENING_STEPS;
  const at = 3 * (place | 0) + order;
  return at + 3 < screening.length ? screening[at] + (place - (place | 0)) * (screening[at + 3] - screening[at]) : 0;
}

/**
 * Without the mass that lies exactly at the point. `setting` has x, y, z, the squared softening, Ewald's α and cutoff,
 * and the periods. Where α is not 0, this is the short-range part of the sum.
 */
function walk(nodes: Float64Array, particles: Float64Array, screening: Float64Array, setting: Float64Array): number {
  const x = setting[0], y = setting[1], z = setting[2], softeningSquared = setting[3], alpha = setting[4]; // prettier-ignore
  const cutoff = setting[5], lx = setting[6], ly = setting[7], lz = setting[8]; // prettier-ignore
  const isPeriodic = alpha > 0;
  const openingSquared = (isPeriodic ? PERIODIC_OPENING : OPENING) ** 2;
  const widestSquared = (SCREENED_RADIUS / alpha) ** 2;
  // The waves hold the smooth part of every mass, that at the point too.
  const ownShare = (2 * alpha) / Math.sqrt(Math.PI);
  let sum = 0;
  for (let at = 0; at < nodes.length;) {
    const dx = isPeriodic ? wrapped(nodes[at] - x, lx) : nodes[at] - x;
    const dy = isPeriodic ? wrapped(nodes[at + 1] - y, ly) : nodes[at + 1] - y;
    const dz = isPeriodic ? wrapped(nodes[at + 2] - z, lz) : nodes[at + 2] - z;
    const squared = dx * dx + dy * dy + dz * dz;
    const radiusSquared = nodes[at + NODE.radiusSquared];
    const after = NODE.size * nodes[at + NODE.after];
    if (radiusSquared <= openingSquared * squared && radiusSquared <= widestSquared) {
      const r = Math.sqrt(squared + softeningSquared);
      const inverse = 1 / r;
      const q = at + NODE.moments;
      let mass = nodes[at + NODE.mass];
      let trace = nodes[q] + nodes[q + 1] + nodes[q + 2];
      let along = nodes[q] * dx * dx + nodes[q + 1] * dy * dy + nodes[q + 2] * dz * dz;
      along += 2 * (nodes[q + 3] * dx * dy + (nodes[q + 4] * dx + nodes[q + 5] * dy) * dz);
      if (isPeriodic && squared > 0) {
        mass *= screened(screening, alpha * r, 0);
        trace *= screened(screening, alpha * r, 1);
        along *= screened(screening, alpha * r, 2);
      }
      const quadrupole = (1.5 * along * inverse * inverse - 0.5 * trace) * inverse * inverse;
      sum += squared > 0 ? (mass + quadrupole) * inverse : -mass * ownShare;
    } else if (!isPeriodic || Math.sqrt(squared) - Math.sqrt(radiusSquared) < cutoff) {
      if (after > at + NODE.size) {
        at += NODE.size;
        continue;
      }
      for (let i = 4 * (nodes[at + NODE.first] | 0), last = 4 * (nodes[at + NODE.last] | 0); i <= last; i += 4) {
        const px = isPeriodic ? wrapped(particles[i] - x, lx) : particles[i] - x;
        const py = isPeriodic ? wrapped(particles[i + 1] - y, ly) : particles[i + 1] - y;
        const pz = isPeriodic ? wrapped(particles[i + 2] - z, lz) : particles[i + 2] - z;
        const apart = px * px + py * py + pz * pz;
        const r = Math.sqrt(apart + softeningSquared);
        sum += particles[i + 3] * (apart === 0 ? -ownShare : (isPeriodic ? screened(screening, alpha * r, 0) : 1) / r);
      }
    }
    at = after | 0;
  }
  return sum;
}

export const sumPotentials = treeHandler<PotentialJob>(({ points, indices, space }, job) => {
  const [nodes, particles, sums] = [job.nodes, job.particles, job.sums].map(receive);
  const { alpha = 0, cutoff = 0, screening = new Float64Array() } = job.ewald ?? {};
  const setting = Float64Array.of(0, 0, 0, job.softening ** 2, alpha, cutoff, ...space.periods);
  const waves = job.ewald && new Waves(job.ewald, space);
  return (start, end) => {
    for (let slot = start; slot < end; slot++) {
      for (let axis = 0; axis < 3; axis++) setting[axis] = points[3 * slot + axis];
      const smooth = waves?.sumAt(setting[0], setting[1], setting[2]) ?? 0;
      sums[indices[slot]] = walk(nodes, particles, screening, setting) + smooth;
    }
  };
});

// Which particles may reach a zone, told before their supports are known.
//
// A support is the distance to the k-th nearest particle. Among only some of the particles, such as a sample, that
// distance can only be greater; and a step of length r changes it by r at most. So one search from the middle of a cell
// bounds the supports of all particles in it, however sparse they are.
import { NearestSearch } from '../../threads/tree/nearest.js';
import { Probe } from '../../threads/tree/probe.js';
import type { Coordinates, Tree } from '../../threads/tree/tree.js';
import { SLACK, Zone } from './zone.js';

/** A cell is halved until its corners are this near to its middle, as a share of the sample's support there. */
const FINEST = 0.5;

/** Ends the halving at a pile of particles. */
const MOST_HALVINGS = 120;

interface Halves {
  readonly axis: number;
  readonly cut: number;
  readonly low: Cell;
  readonly high: Cell;
}

interface Cell {
  /** The least x, y, z, then the greatest. */
  readonly bounds: readonly number[];
  readonly halvings: number;
  /** No support in it is greater. */
  readonly above: number;
  /** Whether its particles may reach the zone, or its halves. Unset until a particle or a run falls in the cell. */
  verdict: boolean | Halves | undefined;
}

export class Candidates {
  private readonly probe: Probe;
  private readonly search: NearestSearch;
  private readonly root: Cell;
  private last: Cell;
  private readonly middle = new Float64Array(3);
  private readonly ball = new Float64Array(6);

  /** `runBounds` hold all particles. Supports count `scale` times. */
  constructor(
    sample: Tree,
    runBounds: Float64Array,
    k: number,
    private readonly zone: Zone,
    private readonly scale: number,
  ) {
    this.probe = new Probe(sample);
    this.search = new NearestSearch(this.probe, k);
    const bounds = [...runBounds.subarray(0, 6)];
    runBounds.forEach((edge, i) => (bounds[i % 6] = (i % 6 < 3 ? Math.min : Math.max)(edge, bounds[i % 6])));
    this.root = this.last = { bounds, halvings: 0, above: Infinity, verdict: undefined };
  }

  includes(position: Coordinates, index: number): boolean {
    // Most files keep neighbours together.
    const { bounds } = this.last;
    const x = position[3 * index];
    const y = position[3 * index + 1];
    const z = position[3 * index + 2];
    const isInLast =
      x >= bounds[0] && x < bounds[3] && y >= bounds[1] && y < bounds[4] && z >= bounds[2] && z < bounds[5];
    for (let cell = isInLast ? this.last : this.root; ;) {
      const verdict = (cell.verdict ??= this.judge(cell));
      if (typeof verdict === 'boolean') {
        this.last = cell;
        return verdict;
      }
      cell = position[3 * index + verdict.axis] < verdict.cut ? verdict.low : verdict.high;
    }
  }

  mayHold(bounds: Float64Array): boolean {
    return this.meets(this.root, bounds, true);
  }

  /** Whether all particles within `radius` of one of them are included. */
  surround(position: Coordinates, index: number, radius: number): boolean {
    const { ball, root } = this;
    const { periods, dimensions } = this.probe.tree.space;
    const copiesAreIncluded = (axis: number): boolean => {
      if (axis === 3) return !this.meets(root, ball, false);
      const middle = position[3 * index + axis];
      const period = periods[axis] < Infinity ? periods[axis] : 0;
      const half = axis < dimensions ? radius + SLACK * (radius + Math.abs(middle) + period) : Infinity;
      const first = period && Math.ceil((root.bounds[axis] - middle - half) / period);
      const last = period && Math.floor((root.bounds[axis + 3] - middle + half) / period);
      if (last - first > 2) return false;
      for (let copy = first; copy <= last; copy++) {
        ball[axis] = middle + copy * period - half;
        ball[axis + 3] = middle + copy * period + half;
        if (!copiesAreIncluded(axis + 1)) return false;
      }
      return true;
    };
    return radius < Infinity && copiesAreIncluded(0);
  }

  /** Whether the bounds meet a part of the cell that has this verdict. */
  private meets(cell: Cell, bounds: Float64Array, sought: boolean): boolean {
    const verdict = (cell.verdict ??= this.judge(cell));
    if (typeof verdict === 'boolean') return verdict === sought;
    const { axis, cut, low, high } = verdict;
    return (
      (bounds[axis] < cut && this.meets(low, bounds, sought)) ||
      (bounds[axis + 3] >= cut && this.meets(high, bounds, sought))
    );
  }

  private judge({ bounds, halvings, above }: Cell): boolean | Halves {
    const { probe, zone, scale, middle } = this;
    let axis = 0;
    let squared = 0;
    for (let i = 0; i < probe.tree.space.dimensions; i++) {
      middle[i] = (bounds[i] + bounds[i + 3]) / 2;
      squared += Math.max(middle[i] - bounds[i], bounds[i + 3] - middle[i]) ** 2;
      if (bounds[i + 3] - bounds[i] > bounds[axis + 3] - bounds[axis]) axis = i;
    }
    const radius = Math.sqrt(squared);
    const gap = zone.gapOfBounds(bounds);
    const excludes = (bound: number): boolean => !Zone.reaches(gap, bound * (1 + SLACK), scale);
    if (excludes(above)) return false;
    let bound = above;
    // A search is of no use for a cell that is large beside its gap, unless it may be small enough to keep whole.
    if (excludes(radius) || halvings % 3 === 0) {
      probe.moveToPoint(middle, 0);
      const support = this.search.run(above);
      bound = Math.min(above, support + radius);
      if (excludes(bound)) return false;
      const allMayReach = Zone.reaches(zone.gapOf(middle, 0) + radius, support - radius, scale);
      if (allMayReach || radius <= FINEST * support || halvings >= MOST_HALVINGS) return true;
    }
    const cut = middle[axis];
    const half = (side: number): Cell => ({
      bounds: bounds.with(side, cut),
      halvings: halvings + 1,
      above: bound,
      verdict: undefined,
    });
    return { axis, cut, low: half(axis + 3), high: half(axis) };
  }
}

/**
 * Clears `wanted` for the points that are farther from the zone than from all corners of a node with k points. That is
 * quicker to tell than their supports.
 */
export function dropDistant(tree: Tree, k: number, zone: Zone, scale: number, wanted: Uint8Array): void {
  const { firstLeaf, spans, bounds, points, indices } = tree;
  let nodes = firstLeaf;
  while (nodes >= 1 && Math.floor(indices.length / nodes) < k) nodes /= 2;
  for (let node = nodes; nodes >= 1 && node < 2 * nodes; node++) {
    for (let slot = spans[2 * node]; slot < spans[2 * node + 1]; slot++) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        const at = points[3 * slot + axis];
        squared += Math.max(at - bounds[6 * node + axis], bounds[6 * node + 3 + axis] - at) ** 2;
      }
      if (!Zone.reaches(zone.gapOf(points, slot), Math.sqrt(squared) * (1 + SLACK), scale)) wanted[indices[slot]] = 0;
    }
  }
}

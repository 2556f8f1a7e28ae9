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
const FINEST = 0.4;

/** Ends the halving at a pile of particles. */
const MOST_HALVINGS = 120;

interface Cell {
  /** The least x, y, z, then the greatest. */
  readonly bounds: Float64Array;
  readonly halvings: number;
  /** Whether its particles may reach the zone, or its halves. Unset until a particle or a run falls in the cell. */
  verdict?: boolean | { readonly axis: number; readonly cut: number; readonly low: Cell; readonly high: Cell };
}

export class Candidates {
  private readonly probe: Probe;
  private readonly search: NearestSearch;
  private readonly root: Cell;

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
    const bounds = runBounds.slice(0, 6);
    runBounds.forEach((edge, i) => (bounds[i % 6] = (i % 6 < 3 ? Math.min : Math.max)(edge, bounds[i % 6])));
    this.root = { bounds, halvings: 0 };
  }

  includes(position: Coordinates, index: number): boolean {
    let cell = this.root;
    for (;;) {
      const verdict = (cell.verdict ??= this.judge(cell));
      if (typeof verdict === 'boolean') return verdict;
      cell = position[3 * index + verdict.axis] < verdict.cut ? verdict.low : verdict.high;
    }
  }

  mayHold(bounds: Float64Array, cell = this.root): boolean {
    const verdict = (cell.verdict ??= this.judge(cell));
    if (typeof verdict === 'boolean') return verdict;
    const { axis, cut, low, high } = verdict;
    return (bounds[axis] < cut && this.mayHold(bounds, low)) || (bounds[axis + 3] >= cut && this.mayHold(bounds, high));
  }

  private judge({ bounds, halvings }: Cell): NonNullable<Cell['verdict']> {
    const { probe, zone, scale } = this;
    const middle = bounds.slice(0, 3).map((min, axis) => (min + bounds[axis + 3]) / 2);
    const halves = [...middle.subarray(0, probe.tree.space.dimensions)].map((at, axis) => {
      return Math.max(at - bounds[axis], bounds[axis + 3] - at);
    });
    const radius = Math.hypot(...halves);
    probe.moveToPoint(middle, 0);
    const support = this.search.run();
    if (!Zone.reaches(zone.gapOfBounds(bounds), (support + radius) * (1 + SLACK), scale)) return false;
    const allMayReach = Zone.reaches(zone.gapOf(middle, 0) + radius, support - radius, scale);
    if (allMayReach || radius <= FINEST * support || halvings === MOST_HALVINGS) return true;
    const axis = halves.indexOf(Math.max(...halves));
    const cut = middle[axis];
    const half = (side: number): Cell => ({ bounds: bounds.with(side, cut), halvings: halvings + 1 });
    return { axis, cut, low: half(axis + 3), high: half(axis) };
  }
}

/**
 * Clears `wanted` for the points that are too far from the zone for the size of a node that holds k points. That is
 * quicker to tell than their supports.
 */
export function dropDistant(tree: Tree, k: number, zone: Zone, scale: number, wanted: Uint8Array): void {
  const { firstLeaf, spans, bounds, points, indices } = tree;
  let nodes = firstLeaf;
  while (nodes >= 1 && Math.floor(indices.length / nodes) < k) nodes /= 2;
  for (let node = nodes; nodes >= 1 && node < 2 * nodes; node++) {
    const side = (axis: number): number => bounds[6 * node + 3 + axis] - bounds[6 * node + axis];
    const diagonal = Math.hypot(side(0), side(1), side(2)) * (1 + SLACK);
    for (let slot = spans[2 * node]; slot < spans[2 * node + 1]; slot++) {
      if (!Zone.reaches(zone.gapOf(points, slot), diagonal, scale)) wanted[indices[slot]] = 0;
    }
  }
}

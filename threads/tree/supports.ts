import { receive, type Posted } from '../shared.js';
import { Candidates } from './candidates.js';
import { treeHandler } from './job.js';
import { NearestSearch } from './nearest.js';
import { Probe } from './probe.js';
import { coincide, type Tree } from './tree.js';

export interface SupportInput {
  /** At most the number of points. */
  readonly k: number;
  /** By index: 1 for the points to solve. */
  readonly wanted: Posted<Uint8Array>;
  /** Receives, by index, each point's distance to its k-th nearest, itself being the first. */
  readonly supports: Posted<Float64Array>;
}

/** A reach is this much over the support that is expected, so that in 3D it holds about 1.6 k points. */
const MARGIN = 1.16;
/** A reach that holds more than this many times k for its first point is cut for the others. */
const EXCESS = 4;
/** How many reaches a leaf tries. */
const ATTEMPTS = 8;

const BINS = 32;

/** Works on a run of leaves. */
export const findSupports = treeHandler<SupportInput>((tree, { k, wanted, supports }) => {
  const finder = new SupportFinder(tree, k, receive(wanted), receive(supports));
  return (start, end) => {
    let typical = 0;
    for (let leaf = start; leaf < end; leaf++) typical = finder.solveLeaf(leaf, typical);
  };
});

export interface PileInput extends SupportInput {
  /** Whether the tree holds all particles. If not, a pile with fewer than k others gets an infinite radius. */
  readonly isWhole: boolean;
}

/** Replaces each support of zero by the distance to the k-th of the points that lie elsewhere. Works on a run of slots. */
export const widenPiles = treeHandler<PileInput>((tree, input) => {
  const { indices, points } = tree;
  const wanted = receive(input.wanted);
  const supports = receive(input.supports);
  const probe = new Probe(tree);
  const search = new NearestSearch(probe, input.k, true);
  let searched = -1;
  let radius = 0;
  return (start, end) => {
    for (let slot = start; slot < end; slot++) {
      if (!wanted[indices[slot]] || supports[indices[slot]] !== 0) continue;
      if (searched < 0 || !coincide(points, slot, searched)) {
        probe.moveToSlot((searched = slot));
        radius = search.run();
        if (input.isWhole) radius = Math.max(0, ...search.distances.filter(Number.isFinite));
      }
      supports[indices[slot]] = radius;
    }
  };
});

/**
 * Guesses how far the neighbours of a leaf's points reach, and selects the k-th distance among those that near. Points
 * with fewer than k get a longer reach, and at last a search of their own. So the guess affects only the time.
 */
class SupportFinder {
  private readonly probe: Probe;
  private readonly candidates: Candidates;
  private readonly search: NearestSearch;
  private readonly histogram = new Int32Array(BINS + 1);
  /** The first `left` of these are the slots of the leaf that have no support yet. */
  private readonly pending: number[] = [];
  private left = 0;

  constructor(
    private readonly tree: Tree,
    private readonly k: number,
    private readonly wanted: Uint8Array,
    private readonly supports: Float64Array,
  ) {
    this.probe = new Probe(tree);
    this.candidates = new Candidates(this.probe, k);
    this.search = new NearestSearch(this.probe, k);
  }

  /** Returns the mean of the supports that it found, or else the one that was expected. */
  solveLeaf(leaf: number, expected: number): number {
    const { pending, probe, wanted, supports } = this;
    const { spans, indices } = this.tree;
    const start = spans[2 * leaf] | 0;
    const end = spans[2 * leaf + 1] | 0;
    this.left = 0;
    for (let slot = start; slot < end; slot++) if (wanted[indices[slot]]) pending[this.left++] = slot;
    const count = this.left;
    if (count === 0) return expected;
    let reach = MARGIN * expected;
    for (let attempt = 0; this.left > 0; attempt++) {
      probe.moveToSlot(pending[0]);
      for (let i = 1; i < this.left; i++) probe.includePoint(this.tree.points, pending[i]);
      const shared = attempt < ATTEMPTS && BINS / (reach * reach) < Infinity && this.candidates.gather(reach);
      reach = shared ? this.solveWithin(reach) : MARGIN * this.solveLast();
    }
    let sum = 0;
    for (let slot = start; slot < end; slot++) if (wanted[indices[slot]]) sum += supports[indices[slot]];
    return sum / count;
  }

  /** Solves the pending slots that have k candidates within reach, and returns a reach to try for the rest. */
  private solveWithin(reach: number): number {
    const { pending, candidates, k, left } = this;
    let shorter = Infinity;
    let keptByRest = 0;
    this.left = 0;
    for (let i = 0; i < left; i++) {
      const slot = pending[i];
      const kept = shorter < reach ? 0 : candidates.measureFrom(slot, reach);
      if (kept < k) {
        pending[this.left++] = slot;
        keptByRest += kept;
        continue;
      }
      const support = Math.sqrt(this.kthSquare(kept, BINS / (reach * reach)));
      this.supports[this.tree.indices[slot]] = support;
      if (i === 0 && left > 4 && kept > EXCESS * k && MARGIN * MARGIN * support < reach) shorter = MARGIN * support;
    }
    if (shorter < reach || this.left === 0) return shorter;
    const shortfall = (k * this.left) / keptByRest;
    return reach * MARGIN * shortfall ** (1 / this.tree.space.dimensions);
  }

  /** Searches from the last pending slot, which also solves those before it at the same place. Returns its support. */
  private solveLast(): number {
    const { pending } = this;
    const { indices, points } = this.tree;
    const slot = pending[this.left - 1];
    this.probe.moveToSlot(slot);
    const support = this.search.run();
    do this.supports[indices[pending[--this.left]]] = support;
    while (this.left > 0 && coincide(points, slot, pending[this.left - 1]));
    return support;
  }

  /** The k-th least of `count` squares: a histogram finds its bin, and only that bin is sorted. */
  private kthSquare(count: number, binsPerSquare: number): number {
    const { histogram } = this;
    const { squares } = this.candidates;
    for (let bin = 0; bin <= BINS; bin++) histogram[bin] = 0;
    for (let i = 0; i < count; i++) histogram[(squares[i] * binsPerSquare) | 0]++;
    let bin = 0;
    let rank = this.k - 1;
    while (rank >= histogram[bin]) rank -= histogram[bin++];
    let size = 0;
    for (let i = 0; i < count; i++) {
      const square = (squares[size] = squares[i]);
      size = (size + Number(((square * binsPerSquare) | 0) === bin)) | 0;
    }
    sortStart(squares, size);
    return squares[rank];
  }
}

function sortStart(values: Float64Array, size: number): void {
  if (size > 32) {
    values.subarray(0, size).sort();
    return;
  }
  for (let i = 1; i < size; i++) {
    const value = values[i];
    let at = i;
    for (; at > 0 && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

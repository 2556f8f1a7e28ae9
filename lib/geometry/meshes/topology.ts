// Which faces meet where.
import type { Surface } from './parts.js';

export interface Edges {
  /** Two vertices for each edge, the lower first. */
  readonly ends: Uint32Array;
  /** How many faces have each edge. */
  readonly uses: Uint32Array;
  /** How many more of them run along it from the lower vertex than towards it. */
  readonly balance: Int32Array;
}

function eachSide({ faces, corners }: Surface, visit: (from: number, to: number) => void): void {
  for (let at = 0; at < faces.length; at += corners) {
    for (let k = 0; k < corners; k++) {
      const from = faces[at + k];
      const to = faces[at + ((k + 1) % corners)];
      if (from !== to) visit(from, to);
    }
  }
}

/** Each edge once, in the order of its vertices. */
export function edgesOf(surface: Surface): Edges {
  const vertices = surface.positions.length / 3;
  const starts = new Uint32Array(vertices + 1);
  eachSide(surface, (from, to) => starts[Math.min(from, to) + 1]++);
  for (let v = 0; v < vertices; v++) starts[v + 1] += starts[v];
  // Under its lower vertex, a side is twice its higher vertex, plus 1 if it runs upwards.
  const sides = new Uint32Array(starts[vertices]);
  const next = starts.slice();
  eachSide(surface, (from, to) => (sides[next[Math.min(from, to)]++] = 2 * Math.max(from, to) + Number(from < to)));

  const ends = new Uint32Array(2 * sides.length);
  const uses = new Uint32Array(sides.length);
  const balance = new Int32Array(sides.length);
  let edge = -1;
  for (let low = 0; low < vertices; low++) {
    const own = sides.subarray(starts[low], starts[low + 1]).sort();
    for (let i = 0; i < own.length; i++) {
      if (i === 0 || own[i] >>> 1 !== own[i - 1] >>> 1) edge++;
      ends[2 * edge] = low;
      ends[2 * edge + 1] = own[i] >>> 1;
      uses[edge]++;
      balance[edge] += 2 * (own[i] & 1) - 1;
    }
  }
  return { ends: ends.slice(0, 2 * edge + 2), uses: uses.slice(0, edge + 1), balance: balance.slice(0, edge + 1) };
}

/** For each vertex, the first one that lies within `tolerance` of it and is itself kept; at 0, at exactly the same place. */
export function firstCoincidentVertices(positions: Float64Array, tolerance = 0): Uint32Array {
  const count = positions.length / 3;
  const firsts = new Uint32Array(count);
  const heads = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1))).fill(-1);
  const earlier = new Int32Array(count);
  const key = new Float64Array(3);
  const words = new Uint32Array(key.buffer);
  // Cells are twice the tolerance wide, so that the corners of the cube about a vertex visit all that can hold a coincident vertex.
  const slotOf = (v: number, corner?: number): number => {
    for (let axis = 0; axis < 3; axis++) {
      const x = positions[3 * v + axis];
      const shift = corner === undefined ? 0 : ((corner >> axis) & 1) - 0.5;
      key[axis] = (tolerance > 0 ? Math.floor(x / (2 * tolerance) + shift) : x) + 0;
    }
    let hash = 0;
    for (let i = 0; i < 6; i++) {
      hash = Math.imul(hash ^ words[i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash & (heads.length - 1);
  };
  const gap = (a: number, b: number, axis: number): number => positions[3 * a + axis] - positions[3 * b + axis];
  for (let v = 0; v < count; v++) {
    let first = v;
    for (let corner = 0; corner < (tolerance > 0 ? 8 : 1); corner++) {
      for (let other = heads[slotOf(v, corner)]; other >= 0; other = earlier[other]) {
        if (other > first || Math.abs(gap(v, other, 0)) > tolerance) continue;
        if (Math.hypot(gap(v, other, 0), gap(v, other, 1), gap(v, other, 2)) <= tolerance) first = other;
      }
    }
    firsts[v] = first;
    if (first !== v) continue;
    const slot = slotOf(v);
    earlier[v] = heads[slot];
    heads[slot] = v;
  }
  return firsts;
}

/** The same surface, with its faces joined wherever their vertices coincide, as across a seam of the UVs. */
export function joinCoincidentVertices({ positions, faces, corners }: Surface): Surface {
  const firsts = firstCoincidentVertices(positions);
  return { positions, corners, faces: faces.map((vertex) => firsts[vertex]) };
}

export interface Topology {
  /** Two vertices for each edge that borders a hole: those of an odd number of faces. */
  readonly openEdges: Uint32Array;
  /** Neighbouring faces agree on which side is the outside. */
  readonly oriented: boolean;
  /** No edge has more than two faces. */
  readonly manifold: boolean;
}

export function topologyOf(surface: Surface): Topology {
  const { ends, uses, balance } = edgesOf(joinCoincidentVertices(surface));
  return {
    openEdges: ends.filter((_, i) => uses[i >> 1] % 2 === 1),
    oriented: balance.every((excess) => Math.abs(excess) <= 1),
    manifold: uses.every((count) => count <= 2),
  };
}

/** The faces of each connected part, in the order of the parts' first faces. */
export function connectedFaces(surface: Surface): number[][] {
  const whole = joinCoincidentVertices(surface);
  const parents = Uint32Array.from({ length: whole.positions.length / 3 }, (_, v) => v);
  const rootOf = (vertex: number): number => {
    let v = vertex;
    while (parents[v] !== v) v = parents[v] = parents[parents[v]];
    return v;
  };
  eachSide(whole, (from, to) => {
    const root = rootOf(from);
    parents[rootOf(to)] = root;
  });
  const parts = new Map<number, number[]>();
  for (let face = 0; face < whole.faces.length / whole.corners; face++) {
    const root = rootOf(whole.faces[face * whole.corners]);
    const part = parts.get(root);
    if (part) part.push(face);
    else parts.set(root, [face]);
  }
  return [...parts.values()];
}

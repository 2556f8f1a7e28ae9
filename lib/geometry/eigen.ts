import { cross, scaled, vectorOf, type Basis, type Vector } from './vector.js';

const PAIRS = [
  [0, 1],
  [0, 2],
  [1, 2],
] as const;

/** Jacobi's method converges quadratically, and needs about five. */
const MOST_SWEEPS = 30;

/** An axis has no sign of its own, so its largest component is made positive. */
function signed(axis: Vector): Vector {
  return scaled(axis, Math.sign(axis.reduce((most, value) => (Math.abs(value) > Math.abs(most) ? value : most))));
}

/** The eigenvalues of a symmetric 3 × 3 matrix from the largest down, and their right-handed eigenvectors. */
export function eigenOf(matrix: readonly (readonly number[])[]): { values: Vector; axes: Basis } {
  const a = matrix.map((row) => [...row]);
  const vectors = a.map((row, i) => row.map((_, j) => Number(i === j)));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    for (const [p, q] of PAIRS) {
      if (!(Math.abs(a[p][q]) > 1e-18 * (Math.abs(a[p][p]) + Math.abs(a[q][q])))) continue;
      const angle = Math.atan((2 * a[p][q]) / (a[p][p] - a[q][q])) / 2;
      const turn = (u: number, v: number): number[] => [
        Math.cos(angle) * u + Math.sin(angle) * v,
        Math.cos(angle) * v - Math.sin(angle) * u,
      ];
      for (const row of a) [row[p], row[q]] = turn(row[p], row[q]);
      for (const rows of [a, vectors])
        for (const k of [0, 1, 2]) [rows[p][k], rows[q][k]] = turn(rows[p][k], rows[q][k]);
      a[p][q] = a[q][p] = 0;
    }
  }
  const order = [0, 1, 2].sort((i, j) => a[j][j] - a[i][i]);
  const [first, second] = order.map((i) => signed(vectorOf((axis) => vectors[i][axis])));
  return { values: vectorOf((i) => a[order[i]][order[i]]), axes: [first, second, scaled(cross(first, second), 1)] };
}

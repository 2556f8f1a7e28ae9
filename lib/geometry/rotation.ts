// Rotation matrices. They are lists of rows, and turn a point p into M p: anticlockwise, seen from the axis's tip.
import { UsageError } from '../core/errors.js';
import { isList, MOST_DIMENSIONS, pointOf, formatValue, type Point } from './coordinates.js';
import { FILE_AXES, normalised, vectorOf, type Basis } from './vector.js';

/** A list of rows. */
export type Matrix = readonly Point[];

/** Rows, or their numbers one row after another. */
export type MatrixLike = ArrayLike<ArrayLike<number>> | ArrayLike<number>;

/** Admits a rotation that was stored as float32. */
const TOLERANCE = 1e-6;

export function identity(dimensions: number): Matrix {
  const axes = Array.from({ length: dimensions }, (_, axis) => axis);
  return axes.map((row) => axes.map((column) => Number(row === column)));
}

/** Of a rotation, its inverse. */
export function transposed(matrix: Matrix): Matrix {
  return matrix.map((_, row) => matrix.map((numbers) => numbers[row]));
}

/** M p */
export function turned(matrix: Matrix, point: ArrayLike<number>): number[] {
  return matrix.map((row) => row.reduce((sum, entry, axis) => sum + entry * point[axis], 0));
}

/** A B, which is B followed by A. */
export function product(a: Matrix, b: Matrix): Matrix {
  const columns = transposed(b);
  return a.map((row) => turned(columns, row));
}

/** By elimination, with the largest pivot. */
function determinant(matrix: Matrix): number {
  if (matrix.length === 0) return 1;
  const sizes = matrix.map(([first]) => Math.abs(first));
  const at = sizes.indexOf(Math.max(...sizes));
  const [pivot, ...rest] = matrix[at];
  const minor = matrix.toSpliced(at, 1).map(([first, ...row]) => row.map((x, i) => x - (first / pivot) * rest[i]));
  return (-1) ** at * pivot * determinant(minor);
}

/** A frozen copy of a square matrix. */
export function matrixOf(given: MatrixLike, dimensions?: number): Matrix {
  const items = isList(given) && given.length <= MOST_DIMENSIONS ** 2 ? Array.from<unknown>(given) : [];
  const isFlat = !items.some(isList);
  const size = isFlat ? Math.sqrt(items.length) : items.length;
  if (!Number.isInteger(size) || size < 1 || size !== (dimensions ?? size)) {
    const wanted = dimensions ? `${dimensions} rows of ${dimensions} numbers` : 'as many rows as columns';
    throw new UsageError(`The matrix must have ${wanted}; got ${formatValue(given)}.`);
  }
  const rows = Array.from({ length: size }, (_, i) => (isFlat ? items.slice(i * size, (i + 1) * size) : items[i]));
  return Object.freeze(rows.map((row) => pointOf(row as number[], 'Each row of the matrix', size)));
}

/** The one check that a matrix neither stretches nor mirrors. Gives a frozen copy. */
export function checkRotation(given: MatrixLike, dimensions: 3): Basis;
export function checkRotation(given: MatrixLike, dimensions?: number): Matrix;
export function checkRotation(given: MatrixLike, dimensions?: number): Matrix {
  const matrix = matrixOf(given, dimensions);
  const overlaps = product(matrix, transposed(matrix));
  const error = Math.max(...overlaps.flatMap((row, i) => row.map((x, j) => Math.abs(x - Number(i === j)))));
  if (!(error <= TOLERANCE)) {
    throw new UsageError(
      `The matrix is not a rotation: its rows differ from orthonormal ones by ${Number(error.toPrecision(2))}, and at most ` +
        `${TOLERANCE} is allowed. Give it with more digits, or make it from an axis and an angle.`,
    );
  }
  if (determinant(matrix) > 0) return matrix;
  throw new UsageError(
    'The matrix is not a rotation: its determinant is −1, so it mirrors. Change the sign of one row.',
  );
}

/** Exact at multiples of 90°, so that a quarter turn leaves faces on their axes. */
function cosineAndSine(degrees: number): [number, number] {
  if (!Number.isFinite(degrees))
    throw new UsageError(`An angle is a finite number of degrees; got ${formatValue(degrees)}.`);
  const radians = ((degrees % 360) * Math.PI) / 180;
  const cosine = Math.cos(radians);
  const sine = Math.sin(radians);
  return degrees % 90 === 0 ? [Math.round(cosine) + 0, Math.round(sine) + 0] : [cosine, sine];
}

/** In two dimensions. */
export function planeRotation(degrees: number): Matrix {
  const [cosine, sine] = cosineAndSine(degrees);
  return [
    [cosine, 0 - sine],
    [sine, cosine],
  ];
}

/** Rodrigues's formula. The axis need not have length 1. */
export function rotationAbout(axis: ArrayLike<number>, degrees: number): Basis {
  const given = pointOf(axis, 'The axis of a rotation', 3);
  if (!given.some(Boolean)) throw new UsageError('The axis 0, 0, 0 has no direction. Give one such as 0, 0, 1.');
  const n = normalised(vectorOf((i) => given[i]));
  const [cosine, sine] = cosineAndSine(degrees);
  const [first, second, third] = [0, 1, 2].map((i) =>
    vectorOf((j) => {
      if (i === j) return n[i] ** 2 + (1 - n[i] ** 2) * cosine;
      return n[i] * n[j] * (1 - cosine) + (j === (i + 1) % 3 ? -sine : sine) * n[3 - i - j] + 0;
    }),
  );
  return [first, second, third];
}

/** Rx(a) Ry(b) Rz(c), as --euler turns particles. */
export function eulerRotation(degrees: ArrayLike<number>): Basis {
  const turns = pointOf(degrees, 'Euler angles', 3).map((angle, axis): Matrix => rotationAbout(FILE_AXES[axis], angle));
  return turns.reduce(product) as Basis;
}

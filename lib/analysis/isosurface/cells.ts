// A cube as a function of place. Places count cells from its lower corner, so cell i has its centre at i + 0.5.
import { UsageError } from '../../core/errors.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import { dot, FILE_AXES, ORIGIN, plus, type Basis } from '../../geometry/vector.js';
import type { GridMap } from '../../maps/map.js';
import { parseUnit, isLengthUnit } from '../../units/parse.js';

/** Positive values whose ratio exceeds this are interpolated in the logarithm. */
const WIDE = 100;

export interface Range {
  /** Of the finite values. */
  readonly least: number;
  readonly greatest: number;
  readonly suitsLog: boolean;
}

export function valueRange({ values, signed }: GridMap): Range {
  let least = Infinity;
  let leastPositive = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) continue;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (value > 0 && value < leastPositive) leastPositive = value;
  }
  return { least, greatest, suitsLog: !signed && least >= 0 && greatest > WIDE * leastPositive };
}

/** Trilinear, among the cells that have a value; in the logarithm if `log` is set and all of those are positive. */
export function interpolator(map: GridMap, log: boolean): (x: number, y: number, z: number) => number {
  const { values } = map;
  const [nx, ny, nz] = map.axes.map(({ pixels }) => pixels);
  const [wrapsX, wrapsY, wrapsZ] = map.provenance.view?.wraps ?? [];
  const cellAt = (cell: number, count: number, wraps: boolean): number => {
    return wraps ? (cell + count) % count : Math.max(0, Math.min(cell, count - 1));
  };
  return (x, y, z) => {
    const i = Math.floor(x - 0.5);
    const j = Math.floor(y - 0.5);
    const k = Math.floor(z - 0.5);
    let weights = 0;
    let sum = 0;
    let logSum = 0;
    let first = NaN;
    let isUniform = true;
    for (let corner = 0; corner < 8; corner++) {
      const a = i + (corner & 1);
      const b = j + ((corner >> 1) & 1);
      const c = k + (corner >> 2);
      const weight = (1 - Math.abs(x - 0.5 - a)) * (1 - Math.abs(y - 0.5 - b)) * (1 - Math.abs(z - 0.5 - c));
      const value = values[(cellAt(c, nz, wrapsZ) * ny + cellAt(b, ny, wrapsY)) * nx + cellAt(a, nx, wrapsX)];
      if (weight === 0 || Number.isNaN(value)) continue;
      if (weights === 0) first = value;
      isUniform &&= value === first;
      weights += weight;
      sum += weight * value;
      logSum += log ? weight * Math.log(value) : NaN;
    }
    // Rounding must not move a value that lies exactly at the level.
    if (isUniform) return first;
    return Number.isFinite(logSum) ? Math.exp(logSum / weights) : sum / weights;
  };
}

/** The directions of the cube's axes, in those of the snapshot. */
export function cubeBasis({ provenance: { view } }: GridMap): Basis {
  return view ? [view.right, view.up, view.normal] : FILE_AXES;
}

function lengthUnitOf({ axes }: GridMap): string | undefined {
  const [{ unit }] = axes;
  if (axes.some((axis) => axis.unit !== unit)) {
    throw new UsageError(
      `The cube's axes are in ${axes.map((axis) => `"${axis.unit}"`).join(', ')}; a surface needs one unit of length.`,
    );
  }
  // Another program's cube may have any unit, and the mesh then has bare numbers.
  return isLengthUnit(unit) ? unit : undefined;
}

/** From cells to the snapshot's own axes and origin, whatever the view. */
export function inSnapshotFrame(mesh: Mesh, map: GridMap): Mesh {
  const { axes, provenance } = map;
  const basis = cubeBasis(map);
  const unit = lengthUnitOf(map);
  // Along one of the file's axes a cube keeps the file's coordinate; along any other it counts from the centre.
  const center = provenance.view?.center ?? ORIGIN;
  const starts = axes.map(({ name, min }, i) => min + (['x', 'y', 'z'].includes(name) ? 0 : dot(basis[i], center)));
  const corner = starts.reduce((sum, start, i) => plus(sum, basis[i], start), ORIGIN);
  const matrix = [0, 1, 2].map((row) => axes.map(({ min, max, pixels }, i) => (basis[i][row] * (max - min)) / pixels));
  const scaleFactor = unit && parseUnit(unit).isPhysical ? provenance.cosmology?.scaleFactor : undefined;
  return mesh.transform(matrix, corner).with({ unit, scaleFactor, anchored: provenance.view ? true : undefined });
}

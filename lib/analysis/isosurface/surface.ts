// From finished cubes to a mesh.
import { InputError, UsageError } from '../../core/errors.js';
import { levelSurface, type Lattice } from '../../geometry/meshes/marching.js';
import { Mesh } from '../../geometry/meshes/mesh.js';
import type { MeshData } from '../../geometry/meshes/parts.js';
import type { GridMap } from '../../maps/map.js';
import { warn } from '../../core/warnings.js';
import { VERSION } from '../../core/version.js';
import { cubeBasis, inSnapshotFrame, interpolator, valueRange, type Range } from './cells.js';
import { defaultLevel, formatWithUnit, type Levels } from './levels.js';
import type { SurfaceOptions } from './options.js';

/** The nodes are the cells' centres, and the points of the border beside them, so that the caps that close the surface lie on the cube's faces. */
function makeLattice(map: GridMap, level: number, sign: number, log: boolean): Lattice {
  const { values } = map;
  const [nx, ny, nz] = map.axes.map(({ pixels }) => pixels);
  const axes = [nx, ny, nz].map((count) => [0, ...Array.from({ length: count }, (_, i) => i + 0.5), count]);
  const valueAt = interpolator(map, log);
  return {
    axes,
    excess(i, j, k) {
      const isCenter = i > 0 && i <= nx && j > 0 && j <= ny && k > 0 && k <= nz;
      const value = isCenter
        ? values[((k - 1) * ny + j - 1) * nx + i - 1]
        : valueAt(axes[0][i], axes[1][j], axes[2][k]);
      return sign * (value - level);
    },
    crossing(inner, outer, from, to) {
      // Beside a cell without a finite value, the surface is the wall between the two.
      if (!Number.isFinite(inner - outer)) return 0.5;
      const [a, b] = log ? [from, to].map((place) => Math.log(valueAt(...place) / level)) : [NaN, NaN];
      return Number.isFinite(a - b) && a !== b ? a / (a - b) : inner / (inner - outer);
    },
  };
}

/** A scalar from one cube, or a vector from three, which is turned back to the snapshot's axes. */
function dataAt({ positions: p, vertexCount }: Mesh, cubes: readonly GridMap[]): MeshData {
  const values = new Float64Array(vertexCount * cubes.length);
  cubes.forEach((map, i) => {
    const valueAt = interpolator(map, cubes.length === 1 && valueRange(map).suitsLog);
    const direction = cubes.length === 1 ? [1] : cubeBasis(map)[i];
    for (let v = 0; v < vertexCount; v++) {
      const value = valueAt(p[3 * v], p[3 * v + 1], p[3 * v + 2]);
      for (let axis = 0; axis < cubes.length; axis++) values[v * cubes.length + axis] += direction[axis] * value;
    }
  });
  return { values, components: cubes.length, unit: cubes[0].unit };
}

function checkLevel(
  level: number,
  { quantity, unit }: GridMap,
  { least, greatest }: Range,
  options: SurfaceOptions,
  advice: string,
): void {
  if (level > least && level < greatest) return;
  const found = `${quantity} ranges from ${formatWithUnit(least, '')} to ${formatWithUnit(greatest, unit)} in the cube`;
  if (options.inside === 'below' ? level < least : level > greatest) {
    throw new InputError(`The surface at ${formatWithUnit(level, unit)} is empty: ${found}. ${advice}`);
  }
  if (level !== (options.inside === 'below' ? least : greatest)) {
    warn(options, `Every cell with a value is inside the level ${formatWithUnit(level, unit)}: ${found}.`);
  }
}

/** `colours` holds the cubes of each further field, by its name. */
export function makeSurface(
  map: GridMap,
  colours: ReadonlyMap<string, readonly GridMap[]>,
  given: Levels | undefined,
  options: SurfaceOptions,
): Mesh {
  const { quantity, unit } = map;
  const range = valueRange(map);
  if (range.least > range.greatest)
    throw new InputError(`The cube of ${quantity} is empty. Check --center, --width and --select.`);
  const sign = options.inside === 'below' ? -1 : 1;
  const { levels, notes } = given ?? defaultLevel(map, range, sign);
  const isPositive = levels.every((level) => level > 0);
  const interpolation = options.interpolation ?? (range.suitsLog && isPositive ? 'log' : 'linear');
  if (interpolation === 'log' && !isPositive) {
    throw new UsageError(
      `--interpolation log needs levels above zero; got ${formatWithUnit(levels, unit)}. Use linear.`,
    );
  }
  const advice = notes.at(0)?.message ?? 'Give a --levels between those.';
  for (const level of levels) checkLevel(level, map, range, options, advice);
  const shells = levels.map((level) => {
    options.signal?.throwIfAborted();
    const shell = new Mesh(
      levelSurface({ ...makeLattice(map, level, sign, interpolation === 'log'), open: options.open }),
    );
    return shell.withVertexData({ [quantity]: { values: new Float64Array(shell.vertexCount).fill(level), unit } });
  });
  const inCells = Mesh.merge(shells);
  if (inCells.faceCount === 0)
    throw new InputError(
      'The surface lies only on the border of the cube, so --open leaves nothing of it. Change --levels, or leave --open out.',
    );
  const data = Object.fromEntries([...colours].map(([name, cubes]) => [name, dataAt(inCells, cubes)]));
  const mesh = inSnapshotFrame(inCells, map);
  const [colorBy] = colours.keys();
  const provenance = {
    ...map.provenance,
    software: `sphmap ${VERSION}`,
    assumptions: [...(map.provenance.assumptions ?? []), ...notes],
    isosurface: { quantity, levels, unit, interpolation, ...(colorBy === undefined ? {} : { colorBy }) },
  };
  // The field that colours the mesh comes first, where viewers look for it.
  return mesh.with({ vertexData: { ...data, ...mesh.vertexData, ...data, normal: mesh.vertexNormals() }, provenance });
}

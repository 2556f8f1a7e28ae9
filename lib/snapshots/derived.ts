// The common ways in which a reader makes a standard column from stored ones.
import { allocateFresh } from '../../threads/buffer-pool.js';
import { asNumbers } from '../particles/read.js';
import type { Column } from '../particles/source.js';
import type { DerivedColumn, Header, Repetition, StoredColumn, StoredUnit } from './format.js';
import { properUnit } from './simulation.js';

/** Notes that a column holds no numbers of its own, so that memory and cut-outs need keep them only once. */
export function markRepetition(column: DerivedColumn, repetition: Repetition): DerivedColumn {
  column.compute.repetition = repetition;
  return column;
}

export function repetitionOf(column: DerivedColumn): Repetition | undefined {
  return column.compute.repetition;
}

function asFloats(column: Column): Float32Array | Float64Array {
  return column instanceof Float32Array || column instanceof Float64Array
    ? column
    : new Float64Array(asNumbers(column));
}

/** A stored column under a standard name. All but `id` become floats. */
export function renamed(name: string, column: StoredColumn): DerivedColumn {
  const compute = ([values]: readonly Column[]): Column => (name === 'id' ? values : asFloats(values));
  return markRepetition({ ...column, name, needs: [column.name], compute }, 'whole');
}

/** A stored column times a number, in the same unit. */
export function multiplied(name: string, column: StoredColumn, factor: number): DerivedColumn {
  if (factor === 1) return renamed(name, column);
  const compute = ([values]: readonly Column[], _: number, room = allocateFresh): Column => {
    const numbers = asFloats(values);
    const product = room(Float64Array, values.length);
    for (let i = 0; i < product.length; i++) product[i] = numbers[i] * factor;
    return product;
  };
  return { ...column, name, description: undefined, needs: [column.name], compute };
}

/** One value for all particles, as from a mass table. */
export function constant(name: string, value: number, unit: StoredUnit | undefined): DerivedColumn {
  return {
    name,
    components: 1,
    unit,
    needs: [],
    compute: (_, count, room = allocateFresh) => room(Float64Array, count).fill(value),
  };
}

/** A vector from the scalar columns of its components; those that are not given are zero. */
export function interleaved(name: string, parts: readonly StoredColumn[]): DerivedColumn {
  const compute = (inputs: readonly Column[], count: number, room = allocateFresh): Column => {
    const single = inputs.every((input) => input instanceof Float32Array);
    const vectors = single ? room(Float32Array, 3 * count) : room(Float64Array, 3 * count);
    if (inputs.length < 3) vectors.fill(0);
    inputs.map(asNumbers).forEach((values, axis) => {
      for (let i = 0; i < count; i++) vectors[3 * i + axis] = values[i];
    });
    return vectors;
  };
  const needs = parts.map((part) => part.name);
  return markRepetition({ name, components: 3, unit: parts[0].unit, needs, compute }, 'interleaved');
}

/** A Voronoi cell's support, in radii of the sphere of its volume: about 16 cells overlap at each point. */
const CELL_RADII = 2.5;

/** The proper size in cgs of a stored 1; NaN where that is not known. */
export function sizeOf(column: StoredColumn | undefined, header: Header): number {
  return column?.unit ? properUnit(column.unit, header).inCgs() : NaN;
}

export type InputColumns = readonly ArrayLike<number>[];

export function computed(
  name: string,
  unit: StoredUnit | undefined,
  needs: readonly string[],
  value: (inputs: InputColumns, i: number) => number,
): DerivedColumn {
  const compute = (columns: readonly Column[], count: number): Column => {
    const inputs = columns.map(asNumbers);
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = value(inputs, i);
    return values;
  };
  return { name, components: 1, unit, needs, compute };
}

/** One of the numbers in each row of a stored column. */
export function component(name: string, column: StoredColumn, index: number, unit = column.unit): DerivedColumn {
  const { components } = column;
  const values = computed(name, unit, [column.name], ([rows], i) => rows[i * components + index]);
  return markRepetition(values, index);
}

/** The support of a Voronoi cell, from its volume; none where one is stored, or an input is missing. */
export function cellSupport(columns: ReadonlyMap<string, StoredColumn>, header: Header): DerivedColumn[] {
  const [position, mass, density] = ['position', 'mass', 'density'].map((name) => columns.get(name));
  if (columns.has('support') || !mass || !density) return [];
  const { dimensions } = header;
  const volumeUnit = sizeOf(mass, header) / sizeOf(density, header) / sizeOf(position, header) ** dimensions;
  const perBall = volumeUnit / (dimensions === 3 ? (4 * Math.PI) / 3 : Math.PI);
  const root = dimensions === 3 ? Math.cbrt : Math.sqrt;
  const support = computed('support', position?.unit, ['mass', 'density'], ([m, rho], i) => {
    return CELL_RADII * root((perBall * m[i]) / rho[i]);
  });
  const message =
    `Voronoi cells have no kernel, so each is spread over ${CELL_RADII} times the radius of a sphere of its volume; ` +
    '--kernel sets the shape.';
  return [{ ...support, assumptions: [{ topic: 'supports', message }] }];
}

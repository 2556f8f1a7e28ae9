// Which columns are vectors in space. No format says so, so shapes, units and names must.
import { DIMENSIONS, sameDimension } from '../units/dimension.js';
import type { Unit } from '../units/unit.js';
import { columnInfo } from './read.js';
import type { Store } from './memory/store.js';

/** One column of three components, or three columns of one. */
export type VectorColumns = readonly string[];

/** Tables that happen to have three entries. */
const TABLE = /metal|abund|fraction|element|species|colou?r|rgb|magnitude|photometric|luminosit|^Zs?$/i;
const PLACE = /coord|position|pos$|cent(er|re)_?of_?mass/i;
const TENSOR = /tensor|grad/i;

/** As Phantom names them: spinx, deltavx_2. Also B_x and VelX. */
const FIRST_OF_THREE = /^(.*)([xX])(_\d+)?$/;

export function vectorsAmong({ held }: Store): VectorColumns[] {
  const scalars = new Set(held.filter(({ components }) => components === 1).map(({ name }) => name));
  return held.flatMap(({ name, components, unit }) => {
    if (components === 3)
      return TABLE.test(name) || (unit && sameDimension(unit.dimension, DIMENSIONS.mass)) ? [] : [[name]];
    const [, start, x, end = ''] = FIRST_OF_THREE.exec(name) ?? [];
    const three = [...(x === 'X' ? 'XYZ' : 'xyz')].map((axis) => start + axis + end);
    // X, Y and Z alone are the fractions of hydrogen, helium and metals.
    return x && name !== 'X' && three.every((part) => scalars.has(part)) ? [three] : [];
  });
}

/** Columns that depend on the axes, in an order of components that no file states. */
export function tensorsAmong({ held }: Store): string[] {
  return held.filter(({ name, components }) => components > 3 && TENSOR.test(name)).map(({ name }) => name);
}

/** The vectors that move when `column` does, each with how many of its units make one of the column's. */
export function linkedVectors(store: Store, column: string): [VectorColumns, number][] {
  const { unit, alias } = columnInfo(store, column);
  const holder = alias?.of ?? column;
  const isFrame = holder === 'position' || column === 'velocity' || holder === 'velocity';
  const alike = (other: Unit): boolean =>
    !!unit && sameDimension(unit.dimension, other.dimension) && unit.over(other).isPhysical;
  const others = vectorsAmong(store).flatMap((parts): [VectorColumns, number][] => {
    const [name] = parts;
    const own = columnInfo(store, name).unit;
    if (!isFrame || name === holder || /^delta|dispersion|sigma/i.test(name)) return [];
    if (own && unit && alike(own)) return [[parts, unit.to(own)]];
    return !own && holder === 'position' && PLACE.test(name) ? [[parts, 1]] : [];
  });
  return [[[holder], 1], ...others];
}

// A kernel and its slope, tabulated for a particle of unit mass and support.
import { KERNELS, type KernelName } from '../kernels.js';
import { integrate } from '../profiles.js';

/** Linear interpolation between so many steps is good to 10⁻⁶ of the peak. */
export const TABLE_STEPS = 2048;

/** The step of the central difference that gives the slope, which is then good to 10⁻⁹. */
const NUDGE = 1e-5;

/** `volume`: the 3D kernel. `flat`: that of a 2D run. `column`: the 3D kernel, integrated along z. */
export type Geometry = 'volume' | 'flat' | 'column';

const tables = new Map<string, Float64Array>();

function tabulated(name: KernelName, geometry: Geometry): Float64Array {
  const { shape, norm2D, norm3D } = KERNELS[name];
  const slope = (q: number): number => {
    const at = Math.max(q, NUDGE);
    return (shape(at - NUDGE) - shape(at + NUDGE)) / (2 * NUDGE * at);
  };
  const valueAt = (f: (q: number) => number, radius: number): number => {
    if (geometry !== 'column') return (geometry === 'flat' ? norm2D : norm3D) * f(radius);
    const along = (z: number): number => f(Math.sqrt(radius * radius + z * z));
    return 2 * norm3D * integrate(along, 0, Math.sqrt(1 - radius * radius), 24);
  };
  const table = new Float64Array(2 * (TABLE_STEPS + 2));
  for (let step = 0; step < TABLE_STEPS; step++) {
    table[2 * step] = valueAt(shape, step / TABLE_STEPS);
    table[2 * step + 1] = valueAt(slope, step / TABLE_STEPS);
  }
  return table;
}

/** W and −W′/q in turn, at q = 0, 1/TABLE_STEPS and so on, to a step beyond 1. */
export function kernelTable(name: KernelName, geometry: Geometry): Float64Array {
  const key = `${name} ${geometry}`;
  const table = tables.get(key) ?? tabulated(name, geometry);
  tables.set(key, table);
  return table;
}

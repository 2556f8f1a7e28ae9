// The spectrum of one electron, against x = ν/ν_c.
import { cubicAt } from './table.js';

/** A tangled field; an ordered one; or the polarised part of what an ordered one gives. */
export type Geometry = 'tangled' | 'ordered' | 'polarised';

/** ∫ e^(−x (cosh t − 1)) f(t) dt from 0 to ∞, for even f. The trapezoid rule converges exponentially here. */
function laplace(x: number, f: (t: number) => number): number {
  const step = Math.min(1 / 4, 1 / (2 * Math.sqrt(x)));
  const end = Math.acosh(1 + 45 / x);
  let sum = f(0) / 2;
  for (let t = step; t < end; t += step) sum += Math.exp(-2 * x * Math.sinh(t / 2) ** 2) * f(t);
  return sum * step;
}

/** eˣ K_ν(x) */
const scaledBesselK = (order: number, x: number): number => laplace(x, (t) => Math.cosh(order * t));

/** eˣ times each kernel. */
const SCALED: Readonly<Record<Geometry, (x: number) => number>> = {
  ordered: (x) => x * laplace(x, (t) => Math.cosh((5 / 3) * t) / Math.cosh(t)),
  polarised: (x) => x * scaledBesselK(2 / 3, x),
  // ∫ sin²α F(x/sin α) dα from 0 to π/2, in closed form.
  tangled: (x) => {
    const k4 = scaledBesselK(4 / 3, x / 2);
    const k1 = scaledBesselK(1 / 3, x / 2);
    return ((x * x) / 2) * (k4 * k1 - 0.3 * x * (k4 * k4 - k1 * k1));
  },
};

/** Beyond this x a kernel is below the range of float64. */
export const GREATEST_X = 700;

/** F(x) = x ∫ K_5/3 for an ordered field, its mean over pitch angles for a tangled one, or G(x) = x K_2/3(x). */
export function synchrotronKernel(x: number, geometry: Geometry): number {
  if (x === 0 || x > GREATEST_X) return 0;
  return x > 0 ? Math.exp(-x) * SCALED[geometry](x) : NaN;
}

const LEAST_LN_X = -24;
const PER_E_FOLD = 8;

const tables = new Map<Geometry, Float64Array>();

/** The kernel's logarithm against ln x, from a table. */
export function lnKernel(geometry: Geometry): (lnX: number) => number {
  const length = Math.ceil((Math.log(GREATEST_X) - LEAST_LN_X) * PER_E_FOLD) + 5;
  const nodeAt = (_: unknown, i: number): number =>
    Math.log(SCALED[geometry](Math.exp(LEAST_LN_X + (i - 1) / PER_E_FOLD)));
  const table = tables.get(geometry) ?? Float64Array.from({ length }, nodeAt);
  tables.set(geometry, table);
  return (lnX) => {
    // Every kernel rises as x^(1/3).
    if (lnX < LEAST_LN_X) return table[1] + (lnX - LEAST_LN_X) / 3;
    return cubicAt(table, 1 + (lnX - LEAST_LN_X) * PER_E_FOLD) - Math.exp(lnX);
  };
}

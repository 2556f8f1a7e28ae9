import { gaussRule } from '../thermal/quadrature.js';

/** ln Γ(x) for x > 0, by Stirling's series. */
export function lnGamma(x: number): number {
  let z = x;
  let product = 1;
  for (; z < 15; z++) product *= z;
  const w = 1 / (z * z);
  const series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w / 1680))) / z;
  return (z - 0.5) * Math.log(z) - z + 0.5 * Math.log(2 * Math.PI) + series - Math.log(product);
}

const { points, weights } = gaussRule(5);

function panel(f: (x: number) => number, from: number, to: number): number {
  const half = (to - from) / 2;
  let sum = 0;
  for (let i = 0; i < points.length; i++) sum += weights[i] * f(from + half * (1 + points[i]));
  return sum * half;
}

const TOLERANCE = 1e-7;
const MOST_HALVINGS = 24;

/** ∫ f of a function that is nowhere negative. Panels start at most `width` wide, and are halved where that matters. */
export function integrate(f: (x: number) => number, from: number, to: number, width: number): number {
  const count = Math.ceil((to - from) / width);
  const edge = (i: number): number => from + ((to - from) * i) / count;
  const rough = Array.from({ length: count }, (_, i) => panel(f, edge(i), edge(i + 1)));
  const scale = rough.reduce((sum, part) => sum + part, 0);
  const refined = (a: number, b: number, whole: number, depth: number): number => {
    const middle = (a + b) / 2;
    const left = panel(f, a, middle);
    const right = panel(f, middle, b);
    const isRough = Math.abs(left + right - whole) > TOLERANCE * Math.max(scale, left + right);
    if (!isRough || depth === MOST_HALVINGS) return left + right;
    return refined(a, middle, left, depth + 1) + refined(middle, b, right, depth + 1);
  };
  return rough.reduce(
    (sum, part, i) => sum + (part < 1e-3 * TOLERANCE * scale ? part : refined(edge(i), edge(i + 1), part, 1)),
    0,
  );
}

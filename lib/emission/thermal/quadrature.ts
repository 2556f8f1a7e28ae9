/** Points in (−1, 1), with their weights. */
interface Rule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

const rules = new Map<number, Rule>();

/** The Gauss–Legendre rule of `count` points, which Newton's method finds as the zeros of Legendre's polynomial. */
export function gaussRule(count: number): Rule {
  const known = rules.get(count);
  if (known) return known;
  const points = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    let x = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 0;
    for (let round = 0; round < 6; round++) {
      let lower = 1;
      let value = x;
      for (let n = 2; n <= count; n++) [lower, value] = [value, ((2 * n - 1) * x * value - (n - 1) * lower) / n];
      slope = (count * (x * value - lower)) / (x * x - 1);
      x -= value / slope;
    }
    [points[i], weights[i]] = [x, 2 / ((1 - x * x) * slope * slope)];
  }
  rules.set(count, { points, weights });
  return { points, weights };
}

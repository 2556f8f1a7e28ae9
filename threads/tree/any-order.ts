/**
 * The sum of the first `count` terms, with the same bits in any order and with any zeros among them. So it does not
 * depend on the tree that found them.
 *
 * Adding and subtracting a large number rounds a term to a grid so coarse that all sums on it are exact. What is left
 * of the term goes on a finer grid likewise, and the two together are more accurate than a plain sum.
 */
export function sumInAnyOrder(terms: Float64Array, count: number): number {
  let largest = 0;
  let nonZero = 0;
  for (let i = 0; i < count; i++) {
    const size = Math.abs(terms[i]);
    if (size > largest) largest = size;
    nonZero += Number(size > 0);
  }
  const coarse = 4 * nonZero * largest;
  const fine = 4 * nonZero * coarse * Number.EPSILON;
  let high = 0;
  let low = 0;
  for (let i = 0; i < count; i++) {
    const rounded = coarse + terms[i] - coarse;
    high += rounded;
    low += fine + (terms[i] - rounded) - fine;
  }
  return high + low;
}

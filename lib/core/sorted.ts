// Searches among numbers that are in rising order.

/** How many lie below `value`. */
export function countBelow(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many of the first `length` lie at or below `value`. */
export function countUpTo(sorted: ArrayLike<number>, value: number, length = sorted.length): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index at which the interval that holds `value` begins; beyond the ends, that of the nearest. */
export function intervalOf(sorted: ArrayLike<number>, value: number, length = sorted.length): number {
  return Math.max(0, countUpTo(sorted, value, length - 1) - 1);
}

/** Where `value` lies, as an index with a fraction; beyond the ends, at the nearer one. */
export function placeAmong(sorted: ArrayLike<number>, value: number): number {
  const last = sorted.length - 1;
  if (value <= sorted[0]) return 0;
  if (value >= sorted[last]) return last;
  const low = intervalOf(sorted, value);
  return low + (value - sorted[low]) / (sorted[low + 1] - sorted[low]);
}

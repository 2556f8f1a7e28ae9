/** Asserts |found − expected| ≤ relative × |expected| + absolute, for two numbers or two lists of them. */
export function close(t, found, expected, { relative = 0, absolute = 0 }, message = 'is close') {
  const [a, b] = [found, expected].map((value) => (typeof value === 'number' ? [value] : Array.from(value)));
  const at = a.findIndex((value, i) => !(Math.abs(value - b[i]) <= relative * Math.abs(b[i]) + absolute));
  const details = { index: at, found: a[at], wanted: b[at], lengths: [a.length, b.length] };
  return t.ok(a.length === b.length && a.length > 0 && at < 0, message, details);
}

export function sum(values) {
  let total = 0;
  const list = ArrayBuffer.isView(values) ? values : [...values];
  for (let i = 0; i < list.length; i++) total += list[i];
  return total;
}

/** A seeded generator of uniform numbers in [0, 1). */
export function seeded(seed) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

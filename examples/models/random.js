/** Seeded random numbers, so that the models are the same each time. */
export function randomFrom(seed) {
  const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}

/** The columns of so many particles, each of which `make` gives as an object of numbers and vectors. */
export function columnsOf(count, make) {
  const columns = {};
  for (let i = 0; i < count; i++) {
    for (const [name, value] of Object.entries(make(i))) {
      const parts = value.length ? value : [value];
      (columns[name] ??= new Float32Array(parts.length * count)).set(parts, parts.length * i);
    }
  }
  return columns;
}

export type Value = number | string;

/** An object's attributes. Writers differ on whether one value is a scalar or a list of one, so both read alike. */
export class Attributes {
  private readonly known = new Map<string, readonly Value[]>();

  /** `fetch` is called for an attribute when it is first asked for. */
  constructor(
    readonly names: readonly string[] = [],
    private readonly fetch: (name: string) => readonly Value[] = () => [],
  ) {}

  has(name: string): boolean {
    return this.names.includes(name);
  }

  /** The values of the first of these names that is present. */
  values(...names: readonly string[]): readonly Value[] | undefined {
    const name = names.find((candidate) => this.has(candidate));
    if (name === undefined) return undefined;
    if (!this.known.has(name)) this.known.set(name, this.fetch(name));
    return this.known.get(name);
  }

  /** Numbers stored as text count too, as in SWIFT's copy of its parameter file. */
  numbers(...names: readonly string[]): number[] | undefined {
    const numbers = this.values(...names)?.map((value) => (value === '' ? NaN : Number(value)));
    return numbers?.length && !numbers.some(Number.isNaN) ? numbers : undefined;
  }

  number(...names: readonly string[]): number | undefined {
    return this.numbers(...names)?.[0];
  }

  text(...names: readonly string[]): string | undefined {
    return this.values(...names)?.join(' ');
  }
}

/** What h5wasm gives for an attribute or a small dataset, as a flat list. Anything but numbers and text is dropped. */
export function flatValues(value: unknown): Value[] {
  if (Array.isArray(value)) return value.flatMap(flatValues);
  if (typeof value === 'string') return [value.trim()];
  return ['number', 'bigint', 'boolean'].includes(typeof value) ? [Number(value)] : [];
}

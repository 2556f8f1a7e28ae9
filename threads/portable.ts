// Work as plain data. A function cannot be sent to a thread, but its address can, and so can the arguments that it waits
// for. No source text is sent or evaluated: the thread imports the module, and finds the function by its name.
import { deserialize, serialize } from 'node:v8';
import { post, receive, toShared, type NumberArray, type Posted } from './shared.js';

type Callable = (...args: never[]) => unknown;
type Class = { readonly prototype: object };

const ADDRESS = Symbol('address');
const RECIPE = Symbol('recipe');

interface Marked {
  [ADDRESS]?: string;
  [RECIPE]?: readonly [make: Callable, ...args: unknown[]];
}

const declared = new Map<string, Callable | Class>();

/**
 * Lets other threads find these functions and classes. Call it at the top level of a module, with that module's path in
 * the package, such as "lib/fields/frame". An instance of such a class travels as its own properties.
 */
export function declarePortable(module: string, members: Readonly<Record<string, Callable | Class>>): void {
  for (const [name, member] of Object.entries(members)) {
    const address = `${module}#${name}`;
    declared.set(address, member);
    Object.defineProperty(member, ADDRESS, { value: address, configurable: true });
  }
}

/** Notes that another thread gets the equal of `value` from `make(...args)`, which may be asynchronous. */
export function remadeBy<T extends object, Args extends unknown[]>(
  value: T,
  make: (...args: Args) => T | Promise<T>,
  ...args: Args
): T {
  return Object.defineProperty(value, RECIPE, { value: [make, ...args] });
}

/** `make(...args)`, which another thread can make again. It is for functions that close over tables or scratch arrays. */
export function remade<T extends object, Args extends unknown[]>(make: (...args: Args) => T, ...args: Args): T {
  return remadeBy(make(...args), make, ...args);
}

/** `work` with its first arguments given. Unlike a closure, it is portable if `work` and those arguments are. */
export function partial<Given extends unknown[], Rest extends unknown[], Result>(
  work: (...args: [...Given, ...Rest]) => Result,
  ...given: Given
): (...rest: Rest) => Result {
  const call = (...rest: Rest): Result => work(...given, ...rest);
  return Object.defineProperty(call, RECIPE, { value: [partial, work, ...given] });
}

declarePortable('threads/portable', { partial });

/** Thrown by `pack`, as for a script's own function. */
class NotPortable extends Error {}

/** A value, with its parts flattened. Each entry refers to earlier ones by their numbers, and the last is the whole. */
type Entry =
  | readonly ['data', unknown]
  | readonly ['declared', address: string]
  | readonly ['shared', number]
  | readonly ['call' | 'array', number[]]
  | readonly ['object', type: number | undefined, Record<string, number>];

/** Cheap to post, however large the value is. */
export interface Packed {
  readonly entries: Uint8Array;
  readonly shared: readonly Posted[];
}

const isPlain = (value: object): boolean => [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** Shared arrays stay shared, and everything else is copied. */
export function pack(whole: unknown): Packed {
  const entries: Entry[] = [];
  const shared: Posted[] = [];
  const numbers = new Map<unknown, number>();

  function entryOf(value: unknown): Entry {
    if (Object(value) !== value) return ['data', value];
    const marked = value as Marked;
    if (Object.hasOwn(marked, ADDRESS)) return ['declared', marked[ADDRESS] as string];
    if (marked[RECIPE]) return ['call', marked[RECIPE].map(numberOf)];
    if (typeof value === 'function') throw new NotPortable(`The function "${value.name}" is not declared portable.`);
    if (ArrayBuffer.isView(value)) {
      if (!(value.buffer instanceof SharedArrayBuffer)) return ['data', value];
      return ['shared', shared.push(post(value as NumberArray)) - 1];
    }
    if (Array.isArray(value)) {
      return value.every((item) => Object(item) !== item) ? ['data', value] : ['array', value.map(numberOf)];
    }
    const type = isPlain(marked) ? undefined : numberOf(marked.constructor);
    return ['object', type, Object.fromEntries(Object.entries(marked).map(([key, item]) => [key, numberOf(item)]))];
  }

  function numberOf(value: unknown): number {
    const number = numbers.get(value) ?? entries.push(entryOf(value)) - 1;
    // As keys of a map, 0 and −0 are the same.
    if (value !== 0) numbers.set(value, number);
    return number;
  }

  numberOf(whole);
  const bytes = new Uint8Array(serialize(entries));
  return { entries: bytes.length > 2 ** 12 ? toShared(bytes) : bytes, shared };
}

export function isPortable(value: unknown): boolean {
  try {
    return Boolean(pack(value));
  } catch (error) {
    if (error instanceof NotPortable) return false;
    throw error;
  }
}

async function find(address: string): Promise<unknown> {
  if (!declared.has(address)) await import(new URL(`../${address.split('#')[0]}.js`, import.meta.url).href);
  if (!declared.has(address)) throw new Error(`Nothing is declared at ${address}.`);
  return declared.get(address);
}

export async function unpack({ entries, shared }: Packed): Promise<unknown> {
  const values: unknown[] = [];

  function valueOf(entry: Entry): unknown {
    if (entry[0] === 'data') return entry[1];
    if (entry[0] === 'declared') return find(entry[1]);
    if (entry[0] === 'shared') return receive(shared[entry[1]]);
    if (entry[0] === 'object') {
      const members = Object.fromEntries(Object.entries(entry[2]).map(([key, number]) => [key, values[number]]));
      if (entry[1] === undefined) return members;
      return Object.assign(Object.create((values[entry[1]] as Class).prototype), members);
    }
    const items = entry[1].map((number) => values[number]);
    return entry[0] === 'array' ? items : (items[0] as Callable)(...(items.slice(1) as never[]));
  }

  // Typed arrays come out as views of these bytes, so each thread needs its own copy of them.
  for (const entry of deserialize(Buffer.from(entries)) as Entry[]) {
    const value = valueOf(entry);
    values.push(value instanceof Promise ? await value : value);
  }
  return values.at(-1);
}

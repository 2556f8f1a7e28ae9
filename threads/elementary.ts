// Logarithms and exponentials of whole arrays, faster than those of `Math`.
import { simdModule, simdOf, type Simd } from './deposit/arena.js';

/** Adding this rounds to a whole number, and leaves it in the lowest bits. */
const ROUNDER = 1.5 * 2 ** 52;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** In the order of simd/elementary.ts. ln 2 is split so that its first part times an exponent is exact. */
const CONSTANTS = [
  ...[1, 0.5, 0.693145751953125, 1.4286068203094173e-6, Math.LOG2E, Math.SQRT1_2, ROUNDER, ROUNDER + 1023],
  ...[2 ** -1022, Infinity, -750, 750],
  ...Array.from({ length: 12 }, (_, n) => 2 / (2 * n + 3)),
  ...Array.from({ length: 12 }, (_, n) => 1 / factorial(n + 2)),
];

const VALUES_AT = 16 * CONSTANTS.length;
const ROOM = 4096;

let desk: { simd: Simd; values: Float64Array } | undefined;

function apply(name: 'logs' | 'exponentials', out: Float64Array, input: Float64Array): void {
  if (!desk) {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
    new Float64Array(memory.buffer).set(CONSTANTS.flatMap((value) => [value, value]));
    desk = { simd: simdOf({ memory, module: simdModule() }), values: new Float64Array(memory.buffer, VALUES_AT) };
  }
  for (let start = 0; start < out.length; start += ROOM) {
    const count = Math.min(ROOM, out.length - start);
    desk.values.set(input.subarray(start, start + count));
    desk.simd[name](0, VALUES_AT, count);
    out.set(desk.values.subarray(0, count), start);
  }
}

/** Natural logarithms. `out` may be `values`. */
export function logsOf(out: Float64Array, values: Float64Array): void {
  apply('logs', out, values);
}

/** `out` may be `values`. */
export function exponentialsOf(out: Float64Array, values: Float64Array): void {
  apply('exponentials', out, values);
}

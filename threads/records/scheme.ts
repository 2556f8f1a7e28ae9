// A scheme that draws nothing, and shows the calling thread what reaches the frame: wrapped, turned and copied.
import type { SchemeRequest, Scheme } from '../deposit/scheme.js';
import { AMOUNTS } from '../deposit/slot.js';

/**
 * `visit` gets runs of records in the particles' order, each `stride` numbers long: the position in the view and the
 * support, in stored units, and from AMOUNTS on the amounts. They hold only until it returns. The planes are empty.
 */
export function recordsScheme(
  visit: (records: Float64Array, stride: number) => void,
  { planes }: SchemeRequest,
): Scheme {
  const stride = AMOUNTS + planes;
  return {
    module: new URL('./painter.js', import.meta.url),
    plan: undefined,
    rows: [1],
    solid: false,
    origin: [0, 0, 0],
    scale: 1,
    slow: false,
    onStaged({ memory: { buffer } }, slot) {
      const [count] = new Int32Array(buffer, slot.count, 1);
      visit(new Float64Array(buffer, slot.records, count * stride), stride);
    },
    finish: async () => Array.from({ length: planes }, () => new Float64Array()),
  };
}

// Convolution by direct sums along one axis and then the other. An FFT's errors are a share of the brightest value
// nearby; these are a share of each result, as the quotient of a mean needs where its weights are faint.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Span } from './convolve.js';
import type { Stencil } from './gaussian.js';

/** Of multiplications for one plane: about a second's. */
const MOST_WORK = 1e9;

/** Whether the stencil is a product of one along each axis, and small enough. */
export function suitsDirectSums({ reach: [x, y], weight }: Stencil, [across, up]: readonly Span[]): boolean {
  const isUpright = Math.abs(weight(x, y) - weight(x, -y)) <= 1e-10 * weight(x, y);
  return isUpright && 2 * (x + y + 1) * across.pixels * up.pixels <= MOST_WORK;
}

function addScaled(
  sums: Float64Array,
  to: number,
  values: Float64Array,
  from: number,
  count: number,
  by: number,
): void {
  for (let i = 0; i < count; i++) sums[to + i] += by * values[from + i];
}

/** Within each run of `pixels` × `stride` values, along the axis whose neighbours lie `stride` apart. */
function smoothAlong(values: Float64Array, { pixels, wraps }: Span, stride: number, taps: Float64Array): Float64Array {
  const sums = new Float64Array(values.length);
  const reach = taps.length >> 1;
  for (let start = 0; start < values.length; start += pixels * stride) {
    for (let offset = -reach; offset <= reach; offset++) {
      const shift = wraps ? ((offset % pixels) + pixels) % pixels : offset;
      for (const step of wraps ? [shift, shift - pixels] : [shift]) {
        const [to, from] = [Math.max(0, step), Math.max(0, -step)].map((pixel) => start + pixel * stride);
        addScaled(sums, to, values, from, (pixels - Math.abs(step)) * stride, taps[offset + reach]);
      }
    }
  }
  return sums;
}

export async function convolveDirectly(
  values: Float64Array,
  { reach, weight }: Stencil,
  spans: readonly Span[],
): Promise<Float64Array> {
  const across = Float64Array.from({ length: 2 * reach[0] + 1 }, (_, i) => weight(i - reach[0], 0));
  const up = Float64Array.from({ length: 2 * reach[1] + 1 }, (_, i) => weight(0, i - reach[1]) / weight(0, 0));
  await nextTurn();
  return smoothAlong(smoothAlong(values, spans[0], 1, across), spans[1], spans[0].pixels, up);
}

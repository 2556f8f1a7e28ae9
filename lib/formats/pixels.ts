import { OutputError } from '../core/errors.js';
import { PIECE_LENGTH } from '../core/planes.js';
import type { AnyMap, Plane } from '../maps/map.js';

export { allocatePlane, PIECE_LENGTH, pixelCount } from '../core/planes.js';

const LEAST_NORMAL_FLOAT32 = 2 ** -126;

/** The lengths of a map's axes, fastest first. */
export function shapeOf(map: AnyMap): number[] {
  return map.kind === 'sky' ? [12 * map.nside ** 2] : map.axes.map(({ pixels }) => pixels);
}

/** A map's values and, if it has them, its weights. */
export function planesOf(map: AnyMap): Plane[] {
  return map.weights ? [map, map.weights] : [map];
}

/**
 * The columns' values, interleaved, in consecutive pieces; an undefined column is zeros. Each piece is scratch memory
 * that the caller may change and the next one overwrites.
 */
export function* interleaved(
  columns: readonly (Float64Array | undefined)[],
  float32 = false,
): Generator<Float32Array | Float64Array> {
  const width = columns.length;
  const length = columns.find(Boolean)?.length ?? 0;
  const rows = Math.min(length, Math.ceil(PIECE_LENGTH / width));
  const scratch = new (float32 ? Float32Array : Float64Array)(rows * width);
  for (let start = 0; start < length; start += rows) {
    const count = Math.min(rows, length - start);
    for (const [offset, column] of columns.entries()) {
      if (width === 1 && column) scratch.set(column.subarray(start, start + count));
      else for (let i = 0; i < count; i++) scratch[i * width + offset] = column ? column[start + i] : 0;
    }
    yield scratch.subarray(0, count * width);
  }
}

/** Throws if float32 would turn a value into infinity or zero, or keep only some digits of the largest. */
export function checkFloat32(map: AnyMap): void {
  for (const plane of planesOf(map)) {
    const { values } = plane;
    let least = Infinity;
    let greatest = 0;
    for (let i = 0; i < values.length; i++) {
      const size = Math.abs(values[i]);
      if (size < least && size > 0) least = size;
      if (size > greatest && size < Infinity) greatest = size;
    }
    const overflows = Math.fround(greatest) === Infinity;
    if (overflows || Math.fround(least) === 0 || (greatest > 0 && greatest < LEAST_NORMAL_FLOAT32)) {
      throw new OutputError(
        `The ${plane === map ? 'values' : 'weights'} of "${map.quantity}" reach ` +
          `${`${(overflows ? greatest : least).toPrecision(3)} ${plane.unit}`.trim()}, but float32 holds only ` +
          '1.2e-38 to 3.4e38. Leave out --float32, or choose another unit with --unit.',
      );
    }
  }
}

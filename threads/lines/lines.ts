// A spectrum in every pixel: any scheme of a 2D grid, with a plane for each channel.
import type { Arena } from '../deposit/arena.js';
import type { SchemeRequest, Scheme } from '../deposit/scheme.js';
import { integrate } from '../profiles.js';

/** A Gaussian ends this many standard deviations from its centre. The 3 × 10⁻⁷ beyond goes to its outermost channel. */
export const LINE_REACH = 5;

/** Interpolation in the table is good to 10⁻⁹. */
const STEPS_PER_SIGMA = 32;
const ENTRIES = 2 * LINE_REACH * STEPS_PER_SIGMA + 2;
const TABLE = 64;

/** In the unit of the records' velocities. */
export interface Channels {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  /** What a particle's velocity gains for each stored length that it lies nearer the observer than the centre. */
  readonly perDepth: number;
}

/** What a painter needs to draw lines. The counts are those of `Lines` in simd/lines.ts. */
export interface LinesPlan {
  readonly address: number;
  readonly channels: number;
  readonly spread: number;
  readonly whole: number;
  /** For each thread: room for an amount in each channel, and after it for as many shares. */
  readonly scratch: readonly number[];
}

function writeLines({ memory }: Arena, plan: LinesPlan, { count, min, max, perDepth }: Channels, scale: number): void {
  const perVelocity = count / (max - min);
  const numbers = [min, perVelocity, (perDepth * perVelocity) / scale, LINE_REACH, STEPS_PER_SIGMA];
  new Float64Array(memory.buffer, plan.address, numbers.length).set(numbers);
  new Int32Array(memory.buffer, plan.address + 8 * numbers.length, 3).set([count, plan.spread, plan.whole]);
  const gaussian = (x: number): number => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
  const table = new Float64Array(memory.buffer, plan.address + TABLE, 2 * ENTRIES);
  for (let i = 0; i < ENTRIES; i++) {
    const x = i / STEPS_PER_SIGMA - LINE_REACH;
    table.set([0.5 + integrate(gaussian, 0, x, 40), gaussian(x) / STEPS_PER_SIGMA], 2 * i);
  }
}

/**
 * The last two of a record's amounts are its velocity and dispersion. Each of the others gives a cube, with the channel
 * running slowest, except the weight of means, which stays one plane.
 */
export function linesScheme(
  makeScheme: (needs: SchemeRequest, lines: LinesPlan) => Scheme,
  channels: Channels,
  needs: SchemeRequest,
): Scheme {
  const { layout, threads } = needs;
  const { count } = channels;
  const whole = needs.means ? 1 : 0;
  const spread = needs.planes - 2 - whole;
  const scratch = Array.from({ length: threads }, () => layout.reserve(16 * count));
  const plan = { address: layout.reserve(TABLE + 16 * ENTRIES), channels: count, spread, whole, scratch };
  const planesOf = (amount: number): number[] => Array.from({ length: count }, (_, i) => amount * count + i);
  const means = needs.means && { planes: needs.means.planes.flatMap(planesOf), weight: spread * count };
  const scheme = makeScheme({ ...needs, planes: spread * count + whole, means }, plan);
  return {
    ...scheme,
    prepare(arena) {
      scheme.prepare?.(arena);
      writeLines(arena, plan, channels, scheme.scale);
    },
    async finish(arena, touched, factors, threading) {
      const ofChannels = factors.slice(0, spread).flatMap((factor) => Array<number>(count).fill(factor));
      const planes = await scheme.finish(arena, touched, [...ofChannels, ...factors.slice(spread, -2)], threading);
      const cubes = Array.from({ length: spread }, (_, amount) => {
        const { buffer, byteOffset, length } = planes[amount * count];
        return new Float64Array(buffer, byteOffset, length * count);
      });
      return [...cubes, ...planes.slice(spread * count)];
    },
  };
}

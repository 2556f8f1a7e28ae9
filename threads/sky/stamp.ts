// A particle's values in the cells that it reaches on the sky. The loops are in simd/sky/.
import type { Arena, ArenaLayout, Simd } from '../deposit/arena.js';
import type { Band, PainterContext } from '../deposit/scheme.js';
import type { KernelName } from '../kernels.js';
import { DISTANT_REACH, Rays, type Shell } from './rays.js';
import { Ring, type Rings } from './rings.js';

/** The most cells that a stamp holds at a time: two of the longest rings. */
export const STAMP_CELLS = 2 ** 16;

/** In bytes, as in simd/sky/stamp.ts: at least the size of a stamp, two places in it, and the size of a `Ring`. */
const STAMP_BYTES = 1.25 * 2 ** 20;
const PROFILE = 256;
const LIST = 16384;
const RING_BYTES = 32;

/** The steps in the profile of a distant particle. One about the observer takes four times as many. */
const STEPS = { fast: 64, exact: 512 };

/** Profiles of distant particles are tabulated at this many steps in reach, and interpolated to 10⁻⁵. */
const REACH_STEPS = 32;

/** Apart from `steps`, addresses in the arena. */
export interface StampPlan {
  readonly steps: number;
  /** The profiles of distant particles. */
  readonly profiles: readonly number[];
  /** The rows of each coarse level. */
  readonly rings: readonly number[];
  /** For each thread. */
  readonly scratch: readonly number[];
}

export function reserveStamps(
  layout: ArenaLayout,
  { exact }: { exact: boolean },
  coarse: readonly Rings[],
  threads: number,
): StampPlan {
  const steps = STEPS[exact ? 'exact' : 'fast'];
  return {
    steps,
    profiles: Array.from({ length: REACH_STEPS + 1 }, () => layout.reserve(4 * (steps + 1))),
    rings: coarse.map(({ rows }) => layout.reserve(RING_BYTES * rows)),
    scratch: Array.from({ length: threads }, () => layout.reserve(STAMP_BYTES)),
  };
}

/** Writes the profile of the aimed particle with a peak of 1, since its own unit may be beyond float32. */
function traceProfile(rays: Rays, steps: number, work: Float64Array, profile: Float32Array): void {
  rays.trace(work, steps);
  let peak = 1e-300;
  for (let i = 0; i <= steps; i++) if (work[i] > peak) peak = work[i];
  const factor = 1 / peak;
  for (let i = 0; i <= steps; i++) profile[i] = work[i] * factor;
}

function writeRings(buffer: ArrayBufferLike, address: number, grid: Rings): void {
  const ring = new Ring();
  const doubles = new Float64Array(buffer, address, (RING_BYTES / 8) * grid.rows);
  const words = new Int32Array(buffer, address, (RING_BYTES / 4) * grid.rows);
  for (let row = 0; row < grid.rows; row++) {
    grid.describe(row, ring);
    doubles.set([ring.cos, ring.sin, ring.area], (RING_BYTES / 8) * row);
    words.set([grid.startOf(row), ring.cells], (RING_BYTES / 4) * row + 6);
  }
}

export function writeStampTables(
  { memory: { buffer } }: Arena,
  { steps, profiles, rings }: StampPlan,
  { kernel, shell }: { kernel: KernelName; shell: Shell },
  coarse: readonly Rings[],
): void {
  const rays = new Rays(kernel, { ...shell, min: 0, max: Infinity });
  const work = new Float64Array(steps + 1);
  for (const [i, address] of profiles.entries()) {
    const reach = Math.max(1e-9, (DISTANT_REACH * i) / REACH_STEPS);
    rays.aim(1, Math.sqrt(reach * (2 - reach)));
    traceProfile(rays, steps, work, new Float32Array(buffer, address, steps + 1));
  }
  coarse.forEach((grid, i) => writeRings(buffer, rings[i], grid));
}

/** One particle at a time: `choose` it, `walk` its rows, then `add` or `list` their cells. */
export class Stamp {
  /** After `list`: cell i has the RING index `indices[2i]` and the value `values[2i]`. */
  readonly indices: Int32Array;
  readonly values: Float32Array;

  private readonly simd: Simd;
  private readonly address: number;
  private readonly header: Float64Array;
  private readonly profile: Float32Array;
  private readonly work: Float64Array;
  private record = 0;

  constructor(
    private readonly plan: StampPlan,
    { buffer, simd, thread }: PainterContext,
  ) {
    const address = (this.address = plan.scratch[thread]);
    this.simd = simd;
    this.header = new Float64Array(buffer, address, 1);
    this.work = new Float64Array(4 * plan.steps + 1);
    this.profile = new Float32Array(buffer, address + PROFILE, this.work.length);
    this.indices = new Int32Array(buffer, address + LIST, (STAMP_BYTES - LIST) / 4);
    this.values = new Float32Array(buffer, address + LIST + 4, this.indices.length - 1);
  }

  /** The sum of the values last walked or listed, each times its cell's solid angle. */
  get integral(): number {
    return this.header[0];
  }

  /** Takes the particle at which `rays` are aimed. `blur` is the variance that its level will add, and 0 for pixels. */
  choose(rays: Rays, record: number, blur: number): void {
    const { simd, address } = this;
    const { reach } = rays;
    const steps = Math.round(this.plan.steps * Math.min(4, (2 * reach) / (rays.width * rays.width)));
    if (rays.distant && steps === this.plan.steps) {
      const { profiles } = this.plan;
      const at = reach * (REACH_STEPS / DISTANT_REACH);
      const lower = Math.min(at | 0, REACH_STEPS - 1);
      simd.blendSkyProfiles(address, profiles[lower], profiles[lower + 1], at - lower, steps);
    } else {
      traceProfile(rays, steps, this.work, this.profile);
    }
    simd.tabulateSkyProfile(address, steps, reach, blur);
    this.record = record;
  }

  /** Evaluates rows `from` … `to` of a coarse level, or for level 0 those of the HEALPix grid of `nside`. */
  walk(level: number, nside: number, from: number, to: number): void {
    const rings = level > 0 ? this.plan.rings[level - 1] : 0;
    this.simd.walkSky(this.address, this.record, level > 0 ? 0 : nside, rings, from, to);
  }

  /** Adds `amount` × the band's rows to a plane in the arena. False, with nothing done, if a row passes longitude 0. */
  add({ from, to }: Band, plane: number, amount: number): boolean {
    return this.simd.addSkyStamp(this.address, from, to, plane, amount) === 1;
  }

  /** Returns the number of cells listed. Those of a finer grid than that of `nside` become the pixels that hold them. */
  list(nside: number): number {
    return this.simd.listSkyStamp(this.address, nside);
  }
}

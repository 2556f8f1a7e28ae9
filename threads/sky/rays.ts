// What one particle looks like from the observer: how far it reaches on the sky, its total there, and its profile.
// Angles from the particle's direction are given as versines, u = 1 − cos α, in which solid angle is even: dΩ = 2π du.
import { KERNELS, type KernelName } from '../kernels.js';
import { column, integrate, lookUp, tabulate } from '../profiles.js';

export interface Shell {
  readonly min: number;
  readonly max: number;
  /** Whether rays are weighted by r², which makes a pixel's sum the amount inside it. */
  readonly perPixel: boolean;
}

/** For a kernel of unit mass and support, against the square of the radius. */
interface Tables {
  readonly density: Float64Array;
  /** The integral of `density` over that square, from there to 1. */
  readonly beyond: Float64Array;
  /** ∫ W ds and ∫ W s² ds along a whole ray, with s counted from its closest approach. */
  readonly column: Float64Array;
  readonly spread: Float64Array;
  /** The mean of 1 / r² over the kernel is Σ series[k] / d^(2k + 2) at a distance d. */
  readonly series: Float64Array;
}

const DENSITY_STEPS = 8192;
const COLUMN_STEPS = 1024;

/** From this distance on, in supports, ten terms of the series are good to 10⁻¹⁰. */
const SERIES_DISTANCE = 2;

/** The reach of a whole particle at that distance. */
export const DISTANT_REACH = 1 - Math.sqrt(1 - 1 / SERIES_DISTANCE ** 2);

/** A particle that subtends less than this, in radians, is a point: rounding would blur its profile. */
const POINT_ANGLE = 1e-8;

/** The positive half of the six-point Gauss–Legendre rule. */
const NODES = Float64Array.of(0.2386191860831969, 0.6612093864662645, 0.932469514203152);
const WEIGHTS = Float64Array.of(0.467913934572691, 0.3607615730481386, 0.1713244923791704);

const known = new Map<KernelName, Tables>();

function buildTables(kernel: KernelName): Tables {
  const { shape, norm3D } = KERNELS[kernel];
  const density = (square: number): number => norm3D * shape(Math.sqrt(square));
  const beyond = new Float64Array(DENSITY_STEPS + 2);
  for (let i = DENSITY_STEPS - 1; i >= 0; i--) {
    beyond[i] = beyond[i + 1] + integrate(density, i / DENSITY_STEPS, (i + 1) / DENSITY_STEPS, 1);
  }
  const spread = (square: number): number => {
    return 2 * integrate((s) => s * s * density(square + s * s), 0, Math.sqrt(1 - square), 6);
  };
  const moment = (power: number): number => 4 * Math.PI * integrate((q) => q ** (power + 2) * density(q * q), 0, 1, 60);
  return {
    density: tabulate(density, DENSITY_STEPS),
    beyond,
    column: tabulate((square) => column(kernel, Math.sqrt(square), 6), COLUMN_STEPS),
    spread: tabulate(spread, COLUMN_STEPS),
    series: Float64Array.from({ length: 10 }, (_, k) => (k === 0 ? 1 : moment(2 * k) / (2 * k + 1))),
  };
}

/** One particle at a time: `aim` chooses it. */
export class Rays {
  /** The versine at which the part of the kernel within the shell ends; 0 for a point. */
  reach = 0;
  /** The angle that plays the part of the support: the profile's features are as fine as a kernel's of that radius. */
  width = 0;

  private readonly tables: Tables;
  /** The stored length that is 1 in the three below: the support, or the distance of a point. */
  private unit = 1;
  private distance = 0;
  private min = 0;
  private max = 0;

  constructor(
    kernel: KernelName,
    private readonly shell: Shell,
  ) {
    this.tables = known.get(kernel) ?? buildTables(kernel);
    known.set(kernel, this.tables);
  }

  /** False if no part of the particle lies in the shell. */
  aim(distance: number, support: number): boolean {
    const { shell } = this;
    if (support <= POINT_ANGLE * distance) {
      this.reach = this.width = 0;
      this.unit = distance;
      return distance >= shell.min && distance < shell.max;
    }
    this.unit = support;
    const d = (this.distance = distance / support);
    const near = Math.max((this.min = shell.min / support), d - 1);
    const far = Math.min((this.max = shell.max / support), d + 1);
    if (!(near < far)) return false;
    // The kernel looks widest where the rays touch it, or as near to there as the shell allows.
    const r = Math.min(Math.max(Math.sqrt(Math.max(0, d * d - 1)), near), far);
    this.reach = r + d <= 1 ? 2 : Math.min(2, (1 - (r - d) * (r - d)) / (2 * r * d));
    this.width = Math.min(Math.sqrt(2 * this.reach), 1 / d, 1);
    return this.reach > 0;
  }

  /** Whether it lies well away from the observer and wholly in the shell. Its profile then depends on `reach` alone. */
  get distant(): boolean {
    const d = this.distance;
    return d >= SERIES_DISTANCE && this.min <= d - 1 && this.max >= d + 1;
  }

  /** The particle's integral over the sky: ∫ W dV / r² over the shell, or ∫ W dV for amounts per pixel. */
  total(): number {
    const { distance: d, shell, tables } = this;
    const scale = shell.perPixel ? 1 : 1 / (this.unit * this.unit);
    if (this.reach === 0) return scale;
    const whole = this.min <= Math.max(0, d - 1) && this.max >= d + 1;
    if (whole && shell.perPixel) return 1;
    if (this.distant) {
      const inverse = 1 / (d * d);
      let sum = 0;
      for (let k = tables.series.length - 1; k >= 0; k--) sum = (sum + tables.series[k]) * inverse;
      return scale * sum;
    }
    const near = Math.max(this.min, d - 1);
    const far = Math.min(this.max, d + 1);
    const panels = Math.ceil(6 * (far - near));
    const half = (far - near) / (2 * panels);
    let sum = 0;
    for (let panel = 0; panel < panels; panel++) {
      const middle = near + (2 * panel + 1) * half;
      for (let i = 0; i < NODES.length; i++) {
        sum += WEIGHTS[i] * (this.overSphere(middle - half * NODES[i]) + this.overSphere(middle + half * NODES[i]));
      }
    }
    return scale * half * sum;
  }

  /** ∫ W dΩ, with the rays' weight, on the sphere of radius r about the observer. There q² is even in solid angle. */
  private overSphere(r: number): number {
    const { density, beyond } = this.tables;
    const least = (r - this.distance) * (r - this.distance);
    const span = 4 * r * this.distance;
    // Over a short span the difference would be lost in the table's own error.
    const mean =
      span < 1e-3 ? lookUp(density, least + span / 2) : (lookUp(beyond, least) - lookUp(beyond, least + span)) / span;
    return 4 * Math.PI * mean * (this.shell.perPixel ? r * r : 1);
  }

  /** Writes the integrals along the rays at `steps` + 1 even versines from 0 to `reach`, in an arbitrary unit. */
  trace(profile: Float64Array, steps: number): void {
    const { distance: d, min, max, tables } = this;
    const { perPixel } = this.shell;
    const step = this.reach / steps;
    const whole = min <= d - 1 && max >= d + 1;
    for (let i = 0; i <= steps; i++) {
      const u = i * step;
      const closest = d * (1 - u);
      const square = Math.min(1, d * d * u * (2 - u));
      if (whole) {
        const plain = lookUp(tables.column, square);
        profile[i] = perPixel ? closest * closest * plain + lookUp(tables.spread, square) : plain;
        continue;
      }
      const chord = Math.sqrt(1 - square);
      const from = Math.max(-chord, min - closest);
      const to = Math.min(chord, max - closest);
      profile[i] =
        this.along(square, closest, from, Math.min(to, 0)) + this.along(square, closest, Math.max(from, 0), to);
    }
  }

  /** The integral over a part of a ray that lies on one side of its closest approach. */
  private along(square: number, closest: number, from: number, to: number): number {
    if (from >= to) return 0;
    const { density } = this.tables;
    const { perPixel } = this.shell;
    const half = (to - from) / 2;
    let sum = 0;
    for (let i = 0; i < NODES.length; i++) {
      for (let side = -1; side <= 1; side += 2) {
        const s = from + half * (1 + side * NODES[i]);
        sum += WEIGHTS[i] * lookUp(density, square + s * s) * (perPixel ? (closest + s) * (closest + s) : 1);
      }
    }
    return half * sum;
  }
}

// Ewald's split of Σ m/r over all copies of a periodic box, less its mean density: erfc(αr)/r, which the tree adds up
// within half a box, and a smooth rest, which is a sum of the box's longest waves.
import { integrate } from '../profiles.js';
import { receive, type Posted } from '../shared.js';
import { treeHandler } from './job.js';
import type { Space } from './tree.js';

/** Both parts end where their Gaussians have fallen to about 10⁻⁴: at this αr, and at this k/2α. */
const REACH = 3;
const WAVE_REACH = 2.8;

/** Rows of `screening` to a unit of αr. */
export const SCREENING_STEPS = 1024;

export interface Ewald {
  readonly alpha: number;
  readonly cutoff: number;
  /** Against αr: what the screening leaves of 1/r, and of its first two derivatives by r². */
  readonly screening: Float64Array;
  /** For each wave, the whole numbers of its periods along x, y and z. Of two opposite waves it has one. */
  readonly waves: Int32Array;
  /** For each wave, the amplitudes of its cosine and its sine; and last, the constant that makes the mean zero. */
  readonly amplitudes: Float64Array;
}

const alphaFor = (periods: readonly number[]): number => (2 * REACH) / Math.min(...periods);

/** The most periods that a wave has along each axis. */
export function mostPeriods(periods: readonly number[]): number[] {
  return periods.map((period) => Math.floor((WAVE_REACH * alphaFor(periods) * period) / Math.PI));
}

function screeningTable(): Float64Array {
  const gaussian = (x: number): number => (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x);
  const table = new Float64Array(3 * 2 * REACH * SCREENING_STEPS);
  for (let row = 0, erfc = 1; 3 * row < table.length; row++) {
    const x = row / SCREENING_STEPS;
    table.set([erfc, erfc + x * gaussian(x), erfc + x * (1 + (2 / 3) * x * x) * gaussian(x)], 3 * row);
    erfc -= integrate(gaussian, x, x + 1 / SCREENING_STEPS, 1);
  }
  return table;
}

/** Its `amplitudes` are still those of a unit mass: multiplied by the sums of `addWaves`, they are those of the box. */
export function planEwald(periods: readonly number[]): Ewald {
  const alpha = alphaFor(periods);
  const volume = periods[0] * periods[1] * periods[2];
  const [mostX, mostY, mostZ] = mostPeriods(periods);
  const waves: number[] = [];
  const amplitudes: number[] = [];
  for (let a = 0; a <= mostX; a++) {
    for (let b = a > 0 ? -mostY : 0; b <= mostY; b++) {
      for (let c = a > 0 || b > 0 ? -mostZ : 1; c <= mostZ; c++) {
        const k = 2 * Math.PI * Math.hypot(a / periods[0], b / periods[1], c / periods[2]);
        if (k > 2 * alpha * WAVE_REACH) continue;
        const amplitude = (8 * Math.PI * Math.exp(-((k / (2 * alpha)) ** 2))) / (volume * k * k);
        waves.push(a, b, c);
        amplitudes.push(amplitude, amplitude);
      }
    }
  }
  amplitudes.push(-Math.PI / (alpha * alpha * volume));
  return {
    alpha,
    cutoff: REACH / alpha,
    screening: screeningTable(),
    waves: Int32Array.from(waves),
    amplitudes: Float64Array.from(amplitudes),
  };
}

/** The waves at one point after another. */
export class Waves {
  private readonly most: number;
  /** For each axis: the cosine and the sine of −`most` … `most` times the point's phase. */
  private readonly harmonics: Float64Array[];
  /** In the order of the amplitudes. */
  private readonly values: Float64Array;

  constructor(
    private readonly ewald: Ewald,
    private readonly space: Space,
  ) {
    this.most = Math.max(...mostPeriods(space.periods));
    this.harmonics = [0, 1, 2].map(() => new Float64Array(4 * this.most + 2));
    this.values = new Float64Array(ewald.amplitudes.length).fill(1);
  }

  private turn(axis: number, coordinate: number): Float64Array {
    const harmonics = this.harmonics[axis];
    const phase = (2 * Math.PI * (coordinate - this.space.middle[axis])) / this.space.periods[axis];
    const cos = Math.cos(phase);
    const sin = Math.sin(phase);
    const zero = 2 * this.most;
    harmonics[zero] = 1;
    for (let at = zero + 2, mirror = zero - 2; mirror >= 0; at += 2, mirror -= 2) {
      harmonics[mirror] = harmonics[at] = harmonics[at - 2] * cos - harmonics[at - 1] * sin;
      harmonics[at + 1] = harmonics[at - 1] * cos + harmonics[at - 2] * sin;
      harmonics[mirror + 1] = -harmonics[at + 1];
    }
    return harmonics;
  }

  valuesAt(x: number, y: number, z: number): Float64Array {
    const { values, most } = this;
    const { waves } = this.ewald;
    const alongX = this.turn(0, x);
    const alongY = this.turn(1, y);
    const alongZ = this.turn(2, z);
    for (let wave = 0, at = 0; wave < waves.length; wave += 3, at += 2) {
      const a = 2 * (most + waves[wave]);
      const b = 2 * (most + waves[wave + 1]);
      const c = 2 * (most + waves[wave + 2]);
      const cos = alongX[a] * alongY[b] - alongX[a + 1] * alongY[b + 1];
      const sin = alongX[a + 1] * alongY[b] + alongX[a] * alongY[b + 1];
      values[at] = cos * alongZ[c] - sin * alongZ[c + 1];
      values[at + 1] = sin * alongZ[c] + cos * alongZ[c + 1];
    }
    return values;
  }

  sumAt(x: number, y: number, z: number): number {
    const values = this.valuesAt(x, y, z);
    const { amplitudes } = this.ewald;
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += amplitudes[i] * values[i];
    return sum;
  }
}

export interface WavesJob {
  readonly ewald: Ewald;
  /** Those of `Clusters`. */
  readonly particles: Posted<Float64Array>;
  /** Each run of `perTask` particles has its own row of `sums`. */
  readonly perTask: number;
  readonly sums: Posted<Float64Array>;
}

/** Adds up the masses times the waves at their places. */
export const addWaves = treeHandler<WavesJob>(({ space }, job) => {
  const waves = new Waves(job.ewald, space);
  const particles = receive(job.particles);
  return (start, end) => {
    const row = receive(job.sums).subarray((start / job.perTask) * job.ewald.amplitudes.length);
    for (let at = 4 * start; at < 4 * end; at += 4) {
      const values = waves.valuesAt(particles[at], particles[at + 1], particles[at + 2]);
      const mass = particles[at + 3];
      for (let i = 0; i < values.length; i++) row[i] += mass * values[i];
    }
  };
});

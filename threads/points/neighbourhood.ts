import { STRIDE, type Gathering } from './gathering.js';
import { TABLE_STEPS } from './kernel-table.js';

/** A neighbour within a rounding error of its support adds nothing, and would count or not by the box that it came in. */
const EDGE = 1 - 1e-12;

/** The particles whose kernels reach one point. Every estimate is a loop over these arrays. */
export class Neighbourhood {
  count = 0;
  slots = new Int32Array(0);
  /** From the point to each particle. */
  x = new Float64Array(0);
  y = new Float64Array(0);
  z = new Float64Array(0);
  /** W */
  kernels = new Float64Array(0);
  /** −W′/r: times (x, y, z), the gradient of W with respect to the point. */
  slopes = new Float64Array(0);
  private places = new Int32Array(0);

  constructor(
    private readonly gathering: Gathering,
    private readonly table: Float64Array,
    private readonly axes: 2 | 3,
  ) {}

  /** The support of a pair is the product of the point's and the candidate's, of which one is 1. */
  findAt(pointX: number, pointY: number, pointZ: number, support: number): void {
    const { packed, count: candidates } = this.gathering;
    if (this.slots.length < candidates) this.resize(this.gathering.slots.length);
    const { places } = this;
    const bound = EDGE * support * support;
    let kept = 0;
    // Without a branch to mispredict: every result is written, and only those that are kept are moved on from.
    for (let at = 0, end = (STRIDE * candidates) | 0; at < end; at = (at + STRIDE) | 0) {
      const x = packed[at] - pointX;
      const y = packed[(at + 1) | 0] - pointY;
      const z = packed[(at + 2) | 0] - pointZ;
      const inverse = packed[(at + 3) | 0];
      places[kept] = at;
      kept = (kept + Number((x * x + y * y + z * z) * inverse * inverse < bound)) | 0;
    }
    this.count = kept;
    this.weigh(pointX, pointY, pointZ, 1 / support);
  }

  private weigh(pointX: number, pointY: number, pointZ: number, pointInverse: number): void {
    const { count, places, slots, x, y, z, kernels, slopes, table } = this;
    const { packed, slots: slotOfCandidate } = this.gathering;
    const isFlat = this.axes === 2;
    for (let i = 0; i < count; i++) {
      const at = places[i];
      const dx = (x[i] = packed[at] - pointX);
      const dy = (y[i] = packed[(at + 1) | 0] - pointY);
      const dz = (z[i] = packed[(at + 2) | 0] - pointZ);
      const inverse = packed[(at + 3) | 0] * pointInverse;
      const steps = Math.sqrt(dx * dx + dy * dy + dz * dz) * inverse * TABLE_STEPS;
      const step = steps | 0;
      const beyond = steps - step;
      const row = step << 1;
      const perArea = inverse * inverse;
      const norm = isFlat ? perArea : perArea * inverse;
      kernels[i] = norm * (table[row] + beyond * (table[(row + 2) | 0] - table[row]));
      slopes[i] = norm * perArea * (table[row | 1] + beyond * (table[(row + 3) | 0] - table[row | 1]));
      slots[i] = slotOfCandidate[at >> 2];
    }
  }

  private resize(capacity: number): void {
    [this.slots, this.places] = [new Int32Array(capacity), new Int32Array(capacity)];
    [this.x, this.y, this.z, this.kernels, this.slopes] = Array.from({ length: 5 }, () => new Float64Array(capacity));
  }

  /** Σ aⱼ Wⱼ, for amounts by slot. */
  sum(amounts: Float64Array): number {
    const { count, slots, kernels } = this;
    let sum = 0;
    for (let i = 0; i < count; i++) sum += amounts[slots[i]] * kernels[i];
    return sum;
  }

  /** Writes Σ aⱼ ∇Wⱼ to `out`, from `at` on. */
  sumGradient(amounts: Float64Array, out: Float64Array, at: number): void {
    const { count, slots, slopes, x, y, z } = this;
    let [sumX, sumY, sumZ] = [0, 0, 0];
    for (let i = 0; i < count; i++) {
      const term = amounts[slots[i]] * slopes[i];
      sumX += term * x[i];
      sumY += term * y[i];
      sumZ += term * z[i];
    }
    out[at] = sumX;
    out[at + 1] = sumY;
    out[at + 2] = sumZ;
  }
}

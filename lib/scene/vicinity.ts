// For searches that look at much the same particles again and again.
import type { NumberArray } from '../../threads/shared.js';
import { nearestImage, vectorOf, type Vector } from '../geometry/vector.js';
import type { Sample } from './sample.js';

/** 128 MiB of positions and masses. More than these are read again each time. */
const MOST_KEPT = 2 ** 22;

/** Particles are kept this many radii out, so that a search may drift or grow a little. */
const MARGIN = 1.5;

/** Gets x, y, z and the mass of some particles, interleaved. */
type Visitor = (rows: Float64Array) => void;

function packRows(position: NumberArray, mass: NumberArray, rows: Float64Array): Float64Array {
  for (let i = 0; i < mass.length; i++) {
    rows[4 * i] = position[3 * i];
    rows[4 * i + 1] = position[3 * i + 1];
    rows[4 * i + 2] = position[3 * i + 2];
    rows[4 * i + 3] = mass[i];
  }
  return rows.subarray(0, 4 * mass.length);
}

/** Moves the rows within a radius to the front. */
function keepWithin(rows: Float64Array, center: Vector, periods: Vector, radius: number): Float64Array {
  let kept = 0;
  for (let i = 0; i < rows.length; i += 4) {
    const x = nearestImage(rows[i] - center[0], periods[0]);
    const y = nearestImage(rows[i + 1] - center[1], periods[1]);
    const z = nearestImage(rows[i + 2] - center[2], periods[2]);
    if (x * x + y * y + z * z > radius * radius) continue;
    for (let part = 0; part < 4; part++) rows[kept++] = rows[i + part];
  }
  return rows.subarray(0, kept);
}

/** The particles of a sample near a point: streamed while they are many, and from memory once they are few. */
export class Vicinity {
  private kept: { center: Vector; radius: number; blocks: Float64Array[] } | undefined;

  constructor(
    private readonly sample: Sample,
    private readonly periods: Vector,
    private readonly stage: string,
    private readonly signal?: AbortSignal,
  ) {}

  /** Shows `visit` all particles within the radius, in file order, and perhaps others. */
  async visit(center: Vector, radius: number, visit: Visitor): Promise<void> {
    const { kept, periods } = this;
    const offset = vectorOf((axis) => nearestImage(center[axis] - (kept?.center[axis] ?? 0), periods[axis]));
    const drift = Math.hypot(...offset);
    if (!kept || drift + radius > kept.radius) return this.read(center, radius, visit);
    await new Promise(setImmediate);
    this.signal?.throwIfAborted();
    if (drift + 1.3 * MARGIN * radius < kept.radius) {
      const blocks = kept.blocks.map((rows) => keepWithin(rows, center, periods, MARGIN * radius));
      this.kept = { center, radius: MARGIN * radius, blocks };
    }
    this.kept?.blocks.forEach(visit);
  }

  private async read(center: Vector, radius: number, visit: Visitor): Promise<void> {
    const { sample, periods } = this;
    const readings = [sample.stored('position'), sample.mass];
    let blocks = [] as Float64Array[];
    let count = 0;
    let scratch = new Float64Array();
    let isFinite = true;
    this.kept = undefined;
    await sample.survey(this.stage, readings, ({ columns: [position, mass] }) => {
      if (scratch.length < 4 * mass.length) scratch = new Float64Array(4 * mass.length);
      const rows = keepWithin(packRows(position, mass, scratch), center, periods, MARGIN * radius);
      for (let i = 0; i < rows.length; i++) if (rows[i] - rows[i] !== 0) isFinite = false;
      visit(rows);
      count += rows.length / 4;
      if (count <= MOST_KEPT) blocks.push(rows.slice());
      else blocks = [];
      return !isFinite;
    });
    if (!isFinite) await sample.refuseNotFinite(readings);
    if (count <= MOST_KEPT) this.kept = { center, radius: MARGIN * radius, blocks };
  }
}

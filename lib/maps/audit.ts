// The pass that feeds a map, with the sums that its fields want checked afterwards.
import { shellMessageOf } from '../core/errors.js';
import { reachAlong, type Frame } from '../../threads/deposit/frame.js';
import type { BufferPool } from '../../threads/buffer-pool.js';
import type { NumberArray } from '../../threads/shared.js';
import type { BoundField } from '../fields/field.js';
import { NoEmission } from '../fields/missing.js';
import { onePerTopic } from '../fields/term.js';
import { nearestImage, vectorOf } from '../geometry/vector.js';
import type { Reach } from '../particles/source.js';
import type { SceneOptions } from '../scene/options.js';
import type { Sample } from '../scene/sample.js';
import type { Reading, Rows } from '../scene/reading.js';
import { warn } from '../core/warnings.js';

/** The box in the file's axes that holds the frame. None if the frame wraps where the simulation does not. */
function frameBounds(frame: Frame, { source }: Sample): Reach {
  if (frame.periods.some(Boolean) && !source.simulation.periodic) return {};
  const reach = vectorOf((axis) => reachAlong(frame, axis));
  const min = vectorOf((axis) => frame.center[axis] - reach[axis]);
  // The deposit takes a particle as a cube along the view's axes, whose corners reach further along those of the file.
  const corners = vectorOf((axis) => frame.basis.reduce((sum, direction) => sum + Math.abs(direction[axis]), 0));
  return { within: { min, size: vectorOf((axis) => 2 * reach[axis]) }, supportScale: Math.max(...corners) };
}

/** Keeps the particles that reach a slab: the centre, the periods, its normal, its ends and the supports' share. */
function narrow(mask: Uint8Array, positions: NumberArray, supports: NumberArray, slab: Float64Array): void {
  const cx = slab[0], cy = slab[1], cz = slab[2], lx = slab[3], ly = slab[4], lz = slab[5]; // prettier-ignore
  const nx = slab[6], ny = slab[7], nz = slab[8], min = slab[9], max = slab[10], pad = slab[11]; // prettier-ignore
  for (let i = 0; i < mask.length; i++) {
    let along = 0;
    if (nx !== 0) along += nx * nearestImage(positions[3 * i] - cx, lx);
    if (ny !== 0) along += ny * nearestImage(positions[3 * i + 1] - cy, ly);
    if (nz !== 0) along += nz * nearestImage(positions[3 * i + 2] - cz, lz);
    if (along >= min && along <= max) continue;
    const reach = pad * supports[i];
    if (along + reach < min || along - reach > max) mask[i] = 0;
  }
}

/**
 * 1 for each particle whose support reaches the frame; all, if the frame holds several copies of the box. Gas outside
 * the frame must not affect the checks.
 */
function inView(frame: Frame, positions: NumberArray, supports: NumberArray): Uint8Array {
  const { center, basis, min, max, periods, depthByCenter } = frame;
  const mask = new Uint8Array(supports.length).fill(1);
  const reaches = vectorOf((axis) => reachAlong(frame, axis));
  if (periods.some((period, axis) => period > 0 && reaches[axis] > period / 2 && reaches[axis] < Infinity)) return mask;
  for (let side = 0; side < 3; side++) {
    if (min[side] === -Infinity && max[side] === Infinity) continue;
    const pad = side === 2 && depthByCenter ? 0 : 1;
    narrow(
      mask,
      positions,
      supports,
      Float64Array.of(...center, ...periods, ...basis[side], min[side], max[side], pad),
    );
  }
  return mask;
}

/** Adds one by one in file order, so that the chunk size cannot matter. */
function addTo(totals: Float64Array, at: number, values: NumberArray, mask: Uint8Array): void {
  let total = totals[at];
  for (let i = 0; i < mask.length; i++) if (mask[i]) total += values[i];
  totals[at] = total;
}

function countChosen(mask: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < mask.length; i++) count += mask[i];
  return count;
}

/** Yields the `readings` of the particles that may reach `frame`, and then gives the verdicts of the fields' audits. */
export async function* readAudited(
  sample: Sample,
  readings: readonly (Reading & Pick<BoundField, 'audits'>)[],
  { frame, onBlank }: { frame: Frame; onBlank?: (message: string) => void },
  options: SceneOptions,
  bufferPool: BufferPool,
): AsyncGenerator<Rows> {
  const within = frameBounds(frame, sample);
  const audits = onePerTopic(readings.flatMap((reading) => reading.audits ?? []));
  if (audits.length === 0) return yield* sample.read(readings, within, bufferPool);

  const summands = audits.flatMap(({ sums }) => sums);
  const extra = [sample.stored('position'), sample.stored('support'), ...summands];
  const totals = new Float64Array(summands.length);
  let count = 0;
  for await (const rows of sample.read([...readings, ...extra], within, bufferPool)) {
    const [positions, supports, ...columns] = rows.columns.slice(readings.length);
    const mask = inView(frame, positions, supports);
    columns.forEach((values, i) => addTo(totals, i, values, mask));
    count += countChosen(mask);
    yield { ...rows, columns: rows.columns.slice(0, readings.length) };
  }
  const unread = [...totals];
  for (const { sums, verdict } of audits) {
    try {
      const message = verdict(unread.splice(0, sums.length), count);
      if (message) warn(options, message);
    } catch (error) {
      if (!(error instanceof NoEmission && onBlank)) throw error;
      onBlank(shellMessageOf(error));
    }
  }
}

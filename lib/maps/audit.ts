// The pass that feeds a map, with the sums that its fields want checked afterwards.
import { declarePortable, partial } from '../../threads/portable.js';
import { shellMessageOf } from '../core/errors.js';
import { enclosingBox, reachAlong, supportsBeyond, type Frame } from '../../threads/deposit/frame.js';
import type { NumberArray } from '../../threads/shared.js';
import type { BoundField } from '../fields/field.js';
import { NoEmission } from '../fields/missing.js';
import { onePerTopic } from '../fields/term.js';
import { boxAround, nearestImage, vectorOf } from '../geometry/vector.js';
import { firstNegative } from '../particles/finite.js';
import type { LentRows } from '../passes/pass.js';
import { addInto, startingFrom, type Reducer } from '../passes/reducer.js';
import type { SceneOptions } from '../scene/options.js';
import type { Sample } from '../scene/sample.js';
import type { Reading, Rows } from '../passes/reading.js';
import { warn } from '../core/warnings.js';

/** The particles that the deposit may take for a frame. It judges their reach along each side of the frame by itself. */
function nearFrame(sample: Sample, frame: Frame): Sample {
  if (frame.periods.some(Boolean) && !sample.source.simulation.periodic) return sample;
  const box = boxAround(
    frame.center,
    vectorOf((axis) => reachAlong(frame, axis)),
  );
  return sample.within(box, supportsBeyond(frame));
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
  const { center, basis, min, max, periods, depthByCenter } = enclosingBox(frame);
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

function addTo(totals: Float64Array, at: number, values: NumberArray, mask: Uint8Array): void {
  let total = totals[at];
  for (let i = 0; i < mask.length; i++) if (mask[i]) total += values[i];
  totals[at] = total;
}

interface Findings {
  /** The sums of the audits, and last the number of particles in view. */
  readonly totals: Float64Array;
  /** The numbers of the watched readings that were negative. */
  readonly negative: number[];
}

/** If there are audits, the columns end with the position, the support and their summands. */
function inspect(frame: Frame, watched: readonly number[], { totals, negative }: Findings, { columns }: Rows): void {
  negative.push(...watched.filter((column) => firstNegative(columns[column]) >= 0));
  if (totals.length === 1) return;
  const [positions, supports, ...summands] = columns.slice(-totals.length - 1);
  const mask = inView(frame, positions, supports);
  [...summands, mask].forEach((values, i) => addTo(totals, i, values, mask));
}

export interface AuditedReading extends Reading, Pick<BoundField, 'audits'> {
  /** Called once if any of its values is negative. */
  readonly onNegative?: () => Promise<void>;
}

/** Yields the `readings` of the particles that may reach `frame`, and then gives the verdicts of the fields' audits. */
export async function* readAudited(
  sample: Sample,
  readings: readonly AuditedReading[],
  { frame, onBlank }: { frame: Frame; onBlank?: (message: string) => void },
  options: SceneOptions,
): AsyncGenerator<LentRows> {
  const audits = onePerTopic(readings.flatMap((reading) => reading.audits ?? []));
  const summands = audits.flatMap(({ sums }) => sums);
  const extra = summands.length > 0 ? [sample.stored('position'), sample.stored('support'), ...summands] : [];
  const totals = new Float64Array(summands.length + 1);
  const unreported = new Map(readings.flatMap(({ onNegative }, i) => (onNegative ? [[i, onNegative] as const] : [])));
  const negative: number[] = [];
  const reducer: Reducer<Findings> = {
    start: startingFrom<Findings>({ totals, negative: [] }),
    add: partial(inspect, frame, [...unreported.keys()]),
    take(part) {
      addInto(totals, part.totals);
      negative.push(...part.negative);
    },
  };
  for await (const rows of nearFrame(sample, frame).read([...readings, ...extra], readings.length, reducer)) {
    for (const column of negative.splice(0)) {
      await unreported.get(column)?.();
      unreported.delete(column);
    }
    yield rows;
  }
  const unread = [...totals];
  for (const { sums, verdict } of audits) {
    try {
      const message = verdict(unread.splice(0, sums.length), totals[summands.length]);
      if (message) warn(options, message);
    } catch (error) {
      if (!(error instanceof NoEmission && onBlank)) throw error;
      onBlank(shellMessageOf(error));
    }
  }
}

declarePortable('lib/maps/audit', { inspect });

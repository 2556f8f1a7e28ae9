import type { Frame } from '../../threads/deposit/frame.js';
import { recordsScheme } from '../../threads/records/scheme.js';
import type { MapOptions } from './options.js';
import type { QuantityPlan } from './quantities.js';
import { render } from './render.js';
import type { Sample } from '../scene/sample.js';
import type { Reading } from '../passes/reading.js';

/** What to look at. A record's amounts are those of the quantity plans, the weight of any means, then `carried`. */
export interface ScanRequest {
  readonly frame: Frame;
  readonly quantityPlans: readonly QuantityPlan[];
  readonly carried?: readonly Reading[];
}

/** A pass over the particles and periodic copies that a map of this frame would draw; see `recordsScheme`. */
export async function scanFrame(
  sample: Sample,
  { frame, quantityPlans, carried }: ScanRequest,
  options: MapOptions,
  visit: (records: Float64Array, stride: number) => void,
): Promise<void> {
  const seconds = sample.source.count * 2e-8;
  await render(
    sample,
    { frame, carried, makeScheme: (needs) => recordsScheme(visit, needs), cellMeasure: 1, seconds },
    quantityPlans,
    options,
  );
}

// Transfer in depth order: each layer of the line of sight is drawn as a map, and the light crosses them from far to near.
import type { Batch } from '../../../threads/deposit/batches.js';
import { deposit } from '../../../threads/deposit/deposit.js';
import type { Frame } from '../../../threads/deposit/frame.js';
import { inSlabs } from '../../../threads/deposit/slabs.js';
import { runTasks, type Tasks, type Threading } from '../../../threads/pool.js';
import { FILE_AXES, ORIGIN } from '../../geometry/vector.js';
import type { Sample } from '../../scene/sample.js';
import type { GridOptions } from '../options.js';
import type { QuantityPlan } from '../quantities.js';
import { scanFrame } from '../scan-frame.js';
import { toUserError, type DepositTarget } from '../sum-planes.js';
import type { HeldParticles, Slices } from './held-particles.js';

/** Where layers are drawn. */
export interface LayerTarget extends Pick<DepositTarget, 'frame' | 'makeScheme' | 'cellMeasure'> {
  /** Shared planes of zeros, and for each the factor that takes its amount per stored area to the unit of the result. */
  readonly planes: Float64Array[];
  readonly factors: readonly number[];
  readonly threading: Threading;
}

/** Reads the particles that reach the frame. The amounts of the plans become those from `first` on. */
export function holdParticles(
  held: HeldParticles,
  { sample, frame, quantityPlans }: { sample: Sample; frame: Frame; quantityPlans: readonly QuantityPlan[] },
  options: GridOptions,
  first = 0,
): Promise<void> {
  const reading: GridOptions = {
    ...options,
    onProgress: ({ fraction }) => options.onProgress?.({ stage: 'reading', fraction }),
  };
  const carried = frame.camera === undefined ? [] : [sample.stored('support')];
  return scanFrame(sample, { frame, quantityPlans, carried }, reading, (records, stride) => {
    held.add(records, stride, first, quantityPlans.length);
  });
}

/** Adds particles that lie in the view already to the target's planes. */
export async function drawLayer(target: LayerTarget, batches: () => AsyncIterable<Batch>): Promise<void> {
  const { frame, planes: into, factors, threading } = target;
  const inView: Frame = {
    ...frame,
    center: ORIGIN,
    basis: FILE_AXES,
    periods: ORIGIN,
    camera: undefined,
    min: [frame.min[0], frame.min[1], -Infinity],
    max: [frame.max[0], frame.max[1], Infinity],
  };
  const planes = factors.map((factor, i) => ({ factors: [i], scale: factor / target.cellMeasure }));
  await inSlabs(
    (needs) => target.makeScheme({ ...needs, into }),
    ({ makeScheme }) => deposit({ frame: inView, planes, makeScheme }, batches(), threading),
  ).catch((error: unknown) => Promise.reject(toUserError(error)));
}

/** `crossing` passes the light through the layer that the target's planes hold, and leaves those as zeros. */
export async function crossLayers<Input>(
  target: LayerTarget,
  slices: Slices,
  crossing: Tasks<Input>,
  { onProgress }: GridOptions,
): Promise<void> {
  for (let layer = 0; layer < slices.layers; layer++) {
    await drawLayer(target, () => slices.inLayer(layer));
    await runTasks(crossing, target.threading);
    onProgress?.({ stage: 'mapping', fraction: (layer + 1) / slices.layers });
  }
}

export function describeLayers({ layers }: Slices): string {
  return `${layers} ${layers === 1 ? 'layer' : 'layers'}`;
}

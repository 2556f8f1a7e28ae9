// I, Q and U of a projection, with Faraday rotation: layers of the line of sight are drawn, and crossed from far to near.
import type { Batch } from '../../../threads/deposit/batches.js';
import { deposit } from '../../../threads/deposit/deposit.js';
import type { Frame } from '../../../threads/deposit/frame.js';
import { inSlabs } from '../../../threads/deposit/slabs.js';
import { PIXELS_PER_TASK, type Crossing } from '../../../threads/faraday/slab.js';
import { product } from '../../../threads/grid.js';
import { runTasks, threadModule, type Threading } from '../../../threads/pool.js';
import { post, sharedPlanes } from '../../../threads/shared.js';
import { given } from '../../emission/choices.js';
import { observedHertz } from '../../emission/light.js';
import { faradayAngle } from '../../emission/polarisation.js';
import { UsageError } from '../../core/errors.js';
import { bindField } from '../../fields/bind.js';
import { MissingInput } from '../../fields/missing.js';
import { FILE_AXES, ORIGIN } from '../../geometry/vector.js';
import type { Source } from '../../particles/source.js';
import { threadingFor } from '../../core/work.js';
import { planGrid, type GridPlan } from '../grid.js';
import type { GridMap } from '../map.js';
import type { GridOptions } from '../options.js';
import { planQuantitySums, type QuantityPlan } from '../quantities.js';
import { toUserError } from '../sum-planes.js';
import type { SceneBase } from '../../scene/scene.js';
import { scanFrame } from '../scan-frame.js';
import { warn } from '../../core/warnings.js';
import { resolutionWarnings } from './resolution-warnings.js';
import { layerEdges } from './layers.js';
import type { StokesOptions } from './options.js';
import {
  I,
  polarisedAmount,
  Q,
  ROTATION,
  PolarisedParticles,
  turningAmount,
  U,
  type Amounts,
} from './polarised-particles.js';

const SLAB = threadModule('faraday/slab.js');

/** Without --layers: one for each RADIANS_PER_LAYER of the largest rotation, within these bounds. */
const LAYERS = { least: 16, most: 64 };
const RADIANS_PER_LAYER = 0.1;

/** The largest rotation is sought where the polarised emission is above this share of its peak. */
const BRIGHT = 1e-3;

/** The sum of the rotation measure, shown as the angle that it turns at the job's frequency. */
function planRotationAngle(scene: SceneBase): QuantityPlan {
  const remedy = 'For the polarisation without Faraday rotation, give --no-faraday.';
  if (!given(scene, 'frequency'))
    throw new UsageError(`Faraday rotation needs --frequency, as in --frequency 1.4GHz. ${remedy}`);
  if (scene.source.simulation.dimensions === 2) throw new UsageError(`A 2D run has no line of sight. ${remedy}`);
  try {
    const field = bindField(scene.source, 'rotation_measure', scene.context);
    const [quantityPlan] = planQuantitySums(scene, [{ field, asked: 0 }], { unit: 'rad/m^2', weight: 'none' }, 2);
    return {
      ...quantityPlan,
      shown: { unit: 'rad', factor: faradayAngle(quantityPlan.shown.factor, observedHertz(scene, '1.4GHz')) },
    };
  } catch (error) {
    if (error instanceof MissingInput) error.append(remedy);
    throw error;
  }
}

/** Adds three amounts of particles that lie in the view already to three planes of zeros. */
async function draw(
  { target, frame }: GridPlan,
  batches: () => AsyncIterable<Batch>,
  quantityPlans: readonly QuantityPlan[],
  into: Float64Array[],
  threading: Threading,
): Promise<void> {
  const inView: Frame = {
    ...frame,
    center: ORIGIN,
    basis: FILE_AXES,
    periods: ORIGIN,
    min: [frame.min[0], frame.min[1], -Infinity],
    max: [frame.max[0], frame.max[1], Infinity],
  };
  const planes = quantityPlans.map(({ shown }, i) => ({ factors: [i], scale: shown.factor / target.cellMeasure }));
  await inSlabs(
    (needs) => target.makeScheme({ ...needs, into }),
    ({ makeScheme }) => deposit({ frame: inView, planes, makeScheme }, batches(), threading),
  ).catch((error: unknown) => Promise.reject(toUserError(error)));
}

const TOTALS: Amounts = (block, at, values) => {
  values[0] = block[at + I];
  values[1] = polarisedAmount(block, at);
  values[2] = turningAmount(block, at);
};

const IN_LAYER: Amounts = (block, at, values) => {
  values[0] = block[at + Q];
  values[1] = block[at + U];
  values[2] = block[at + ROTATION];
};

/** `turns` has the sum of the rotations' sizes, so that a field that reverses counts in full. */
function defaultLayerCount(polarised: Float64Array, turns: Float64Array): number {
  let peak = 0;
  let largest = 0;
  for (let i = 0; i < turns.length; i++) if (polarised[i] > peak) peak = polarised[i];
  for (let i = 0; i < turns.length; i++) if (polarised[i] > BRIGHT * peak && turns[i] > largest) largest = turns[i];
  return Math.min(LAYERS.most, Math.max(LAYERS.least, Math.ceil(largest / RADIANS_PER_LAYER)));
}

/** `options.quantity` names the fields of I, Q and U. */
export async function makeRotatedMaps(source: Source, options: GridOptions & StokesOptions): Promise<GridMap[]> {
  const plan = await planGrid('projection', source, options, {
    planes: 3,
    fields: (scene) => planRotationAngle(scene).amount,
  });
  const { scene, frame, axes, provenances } = plan;
  const [i, q, u, turn] = [...plan.quantityPlans, planRotationAngle(scene)];
  const particles = new PolarisedParticles(scene.source.simulation.kernel);
  const reading: GridOptions = {
    ...options,
    onProgress: ({ fraction }) => options.onProgress?.({ stage: 'reading', fraction }),
  };
  await scanFrame(scene.sample, { frame, quantityPlans: [i, q, u, turn] }, reading, particles.add.bind(particles));
  particles.close();

  const threading = threadingFor(options, LAYERS.least * plan.target.seconds);
  const pixels = product(plan.pixels);
  const [intensity, emitted, turned, ...planes] = sharedPlanes(8, pixels);
  const light = planes.slice(0, 2);
  const layer = planes.slice(2);
  await draw(
    plan,
    () => particles.between(-Infinity, Infinity, TOTALS),
    [i, q, turn],
    [intensity, ...light],
    threading,
  );
  const edges = layerEdges(particles, options.layers ?? defaultLayerCount(light[0], light[1]));
  for (const plane of light) plane.fill(0);

  const count = Math.ceil(pixels / PIXELS_PER_TASK);
  const [tallies] = sharedPlanes(1, count);
  const input: Crossing = {
    light: light.map(post),
    layer: layer.map(post),
    history: [emitted, turned].map(post),
    tallies,
  };
  const used = edges.length - 1;
  for (let k = 0; k < used; k++) {
    await draw(plan, () => particles.between(edges[k], edges[k + 1], IN_LAYER), [q, u, turn], layer, threading);
    await runTasks({ module: SLAB, handler: 'cross', input, count }, threading);
    options.onProgress?.({ stage: 'mapping', fraction: (k + 1) / used });
  }

  const through = `${used} ${used === 1 ? 'layer' : 'layers'}`;
  for (const message of resolutionWarnings({ emitted, turned, tallies }, plan.pixels[0])) warn(options, message);
  const note = {
    topic: 'faraday',
    message: `Faraday rotation is followed through ${through}. --layers sets the most.`,
  };
  return [intensity, ...light].map((values, k): GridMap => {
    const { field, shown } = plan.quantityPlans[k];
    const provenance = { ...provenances[k], assumptions: [...(provenances[k].assumptions ?? []), note] };
    const { name: quantity, signed } = field;
    return { kind: 'projection', values, unit: shown.unit, quantity, weight: undefined, signed, axes, provenance };
  });
}

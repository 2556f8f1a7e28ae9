// I, Q and U of a projection, with Faraday rotation.
import { product } from '../../../../threads/grid.js';
import { threadModule } from '../../../../threads/pool.js';
import { post, sharedPlanes } from '../../../../threads/shared.js';
import { PIXELS_PER_TASK, type Crossing } from '../../../../threads/transfer/faraday.js';
import { given } from '../../../emission/choices.js';
import { observedHertz } from '../../../emission/light.js';
import { faradayAngle } from '../../../emission/polarisation.js';
import { UsageError } from '../../../core/errors.js';
import { warn } from '../../../core/warnings.js';
import { threadingFor } from '../../../core/work.js';
import { bindField } from '../../../fields/bind.js';
import { MissingInput } from '../../../fields/missing.js';
import type { Source } from '../../../particles/source.js';
import type { SceneBase } from '../../../scene/scene.js';
import { planGrid } from '../../grid.js';
import type { GridMap } from '../../map.js';
import type { GridOptions } from '../../options.js';
import { planQuantitySums, type QuantityPlan } from '../../quantities.js';
import type { StokesOptions } from '../../stokes/options.js';
import { HeldParticles, type Slicing } from '../held-particles.js';
import { crossLayers, describeLayers, drawLayer, holdParticles, type LayerTarget } from '../layers.js';
import { I, polarisedAmount, Q, ROTATION, turningAmount, U } from './amounts.js';
import { layerEdges } from './edges.js';
import { resolutionWarnings } from './resolution-warnings.js';

const CROSSING = threadModule('transfer/faraday.js');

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

const TOTALS: Slicing = {
  planes: 3,
  narrows: false,
  amounts(block, at, values) {
    values[0] = block[at + I];
    values[1] = polarisedAmount(block, at);
    values[2] = turningAmount(block, at);
  },
};

const IN_LAYER: Slicing = {
  ...TOTALS,
  amounts(block, at, values) {
    values[0] = block[at + Q];
    values[1] = block[at + U];
    values[2] = block[at + ROTATION];
  },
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
  const purpose = { process: 'Faraday rotation', remedy: ', or give --no-faraday' };
  const particles = new HeldParticles(scene.source.simulation.kernel, 4, purpose);
  await holdParticles(particles, { sample: scene.sample, frame, quantityPlans: [i, q, u, turn] }, options);
  particles.close();

  const threading = threadingFor(options, LAYERS.least * plan.target.seconds);
  const pixels = product(plan.pixels);
  const [intensity, emitted, turned, ...planes] = sharedPlanes(8, pixels);
  const light = planes.slice(0, 2);
  const layer = planes.slice(2);
  const onto = (planes: Float64Array[], quantityPlans: QuantityPlan[]): LayerTarget => {
    return { ...plan.target, planes, factors: quantityPlans.map(({ shown }) => shown.factor), threading };
  };
  const whole = particles.slice([-Infinity, Infinity], TOTALS);
  await drawLayer(onto([intensity, ...light], [i, q, turn]), () => whole.inLayer(0));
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
  const slices = particles.slice(edges, IN_LAYER);
  await crossLayers(onto(layer, [q, u, turn]), slices, { module: CROSSING, handler: 'cross', input, count }, options);

  for (const message of resolutionWarnings({ emitted, turned, tallies }, plan.pixels[0])) warn(options, message);
  const note = {
    topic: 'faraday',
    message: `Faraday rotation is followed through ${describeLayers(slices)}. --layers sets the most.`,
  };
  return [intensity, ...light].map((values, k): GridMap => {
    const { field, shown } = plan.quantityPlans[k];
    const provenance = { ...provenances[k], assumptions: [...(provenances[k].assumptions ?? []), note] };
    const { name: quantity, signed } = field;
    return { kind: 'projection', values, unit: shown.unit, quantity, weight: undefined, signed, axes, provenance };
  });
}

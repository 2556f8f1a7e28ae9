// Projections that follow absorption: the emission of dust, starlight through the gas, and fields on the τ = 1 surface.
// Each is a channel, I = ∫ j e^−τ dl. For the surface, j is the field times κρ.
import { pixelSides, product, type Grid } from '../../../../threads/grid.js';
import { threadModule } from '../../../../threads/pool.js';
import { post, sharedPlanes } from '../../../../threads/shared.js';
import { PIXELS_PER_TASK, type Absorbing } from '../../../../threads/transfer/absorption.js';
import { InputError, UsageError } from '../../../core/errors.js';
import { filterWarnings, warn, type Warning } from '../../../core/warnings.js';
import { threadingFor } from '../../../core/work.js';
import { ABSORPTION_TOPIC } from '../../../emission/dust/fields.js';
import { UNDIMMED } from '../../../emission/stellar/fields.js';
import { describeSource } from '../../../particles/read.js';
import { distinct, type Source } from '../../../particles/source.js';
import { formatNumbers } from '../../../scene/measures.js';
import { checkGridSize } from '../../frame.js';
import { gridScheme, planGrid, type GridPlan } from '../../grid.js';
import { SURFACE_WEIGHT, type GridMap } from '../../map.js';
import type { GridOptions } from '../../options.js';
import { quantityNames, type QuantityPlan } from '../../quantities.js';
import type { MapPart, Rendered } from '../../render.js';
import { renderStatistics } from '../../statistics/render.js';
import { HeldParticles, type Slicing } from '../held-particles.js';
import { crossLayers, describeLayers, holdParticles } from '../layers.js';
import { checkGasAbsorbers, gasAbsorbers, ownAbsorbers, type Absorbers } from './absorbers.js';
import { bandOf, type Band } from './bands.js';
import { AIM, chooseLayers } from './edges.js';
import { isDustEmission, starlightBand, type AbsorptionOptions } from './options.js';
import { ABSORBING } from './rays.js';
import { clumpingWarning, defaultSubpixels, pixelMeans } from './subpixels.js';

type Options = GridOptions & AbsorptionOptions;

const CROSSING = threadModule('transfer/absorption.js');

/** All layers together are drawn with the care, and in the time, of so many plain maps. */
const MAPS_OF_EFFORT = 4;

const isAboutEmptiness = ({ message }: Warning): boolean => message.startsWith('The map is empty');

async function hold(
  scene: GridPlan['scene'],
  { frame }: Band,
  absorbers: Absorbers,
  channels: readonly QuantityPlan[],
  options: Options,
): Promise<HeldParticles> {
  const held = new HeldParticles(scene.source.simulation.kernel, 1 + channels.length, {
    process: 'Absorption',
    remedy: '',
  });
  const emitting = channels.map((channel) => ({ ...channel, weight: undefined }));
  if (absorbers.sample === scene.sample) {
    await holdParticles(held, { sample: scene.sample, frame, quantityPlans: [absorbers.plan, ...emitting] }, options);
  } else {
    // Stars shine where there is no gas.
    const onWarning = filterWarnings(options, isAboutEmptiness);
    await holdParticles(
      held,
      { sample: absorbers.sample, frame, quantityPlans: [absorbers.plan] },
      { ...options, onWarning },
    );
    await holdParticles(held, { sample: scene.sample, frame, quantityPlans: emitting }, options, 1);
  }
  held.close();
  for (const block of held.blocks) {
    for (let at = ABSORBING; at < block.length; at += held.stride) {
      if (block[at] >= 0) continue;
      const { index } = await absorbers.sample.findNegative(absorbers.plan.amount);
      throw new InputError(
        `In ${describeSource(absorbers.sample.source)}, opacity times mass is negative at index ${index}. Check --opacity and --dust-to-gas.`,
      );
    }
  }
  return held;
}

/** The light of each channel, and the depth, on a grid that is `subpixels` times as fine as the band. */
async function transfer(
  plan: GridPlan,
  band: Band,
  absorbers: Absorbers,
  channels: readonly QuantityPlan[],
  options: Options,
): Promise<{ light: Float64Array[]; depth: Float64Array; subpixels: number; layers: string }> {
  if (band.pixels[1] === 0) {
    const none = new Float64Array(0);
    return { light: channels.map(() => none), depth: none, subpixels: 1, layers: '' };
  }
  const held = await hold(plan.scene, band, absorbers, channels, options);
  const toDepth = absorbers.plan.shown.factor;
  const opacities = absorbers.channels.map(({ opacity }) => opacity);
  const largest = Math.max(...opacities);

  const perColumn = channels.map(({ weight }, k) => ({ opacity: opacities[k] * toDepth, isMean: Boolean(weight) }));
  const { edges, error, rays } = chooseLayers(held, band.frame, perColumn, options.layers);
  const coarse: Grid = { frame: plan.frame, pixels: plan.pixels, footprint: 'column', kernel: held.kernel };
  const subpixels = options.subpixels ?? defaultSubpixels(rays, coarse, largest * toDepth);
  const grid = { ...coarse, frame: band.frame, pixels: band.pixels.map((count) => count * subpixels) };
  checkGridSize(grid.pixels, 2 + 2 * channels.length, 1);

  const slicing: Slicing = {
    planes: 1 + channels.length,
    narrows: true,
    amounts(block, at, values) {
      for (let k = 0; k < values.length; k++) values[k] = block[at + ABSORBING + k];
    },
  };
  const slices = held.slice(edges, slicing);
  const pixels = product(grid.pixels);
  const [depth, ...planes] = sharedPlanes(2 + 2 * channels.length, pixels);
  const light = planes.splice(0, channels.length);
  const target = {
    frame: band.frame,
    makeScheme: gridScheme(grid, options, Math.max(held.count, slices.count / MAPS_OF_EFFORT)),
    cellMeasure: product(pixelSides(grid)),
    planes,
    factors: [toDepth, ...channels.map(({ shown, weight }) => shown.factor * (weight ? toDepth : 1))],
    threading: threadingFor(options, slices.count * 1e-7 + slices.layers * pixels * 1e-8),
  };
  const input: Absorbing = { light: light.map(post), layer: planes.map(post), total: post(depth), opacities };
  const count = Math.ceil(pixels / PIXELS_PER_TASK);
  await crossLayers(target, slices, { module: CROSSING, handler: 'absorb', input, count }, options);

  const layers = describeLayers(slices);
  // Drawing the kernels' parts adds an error of the aim's size, which the rays do not see.
  if (error > AIM) {
    warn(options, `With ${layers}, a pixel is wrong by ${formatNumbers(100 * error, 2)}% or more. Raise --layers.`);
  }
  const clumping = clumpingWarning(rays, grid, (at) => largest * depth[at], largest * toDepth);
  if (clumping) warn(options, clumping);
  return { light, depth, subpixels, layers };
}

/** Makes `light` a mean over the rays that reach τ = 1, each with the weight 1 − e^−τ. */
function surfaceMean(
  light: Float64Array,
  depth: Float64Array,
  toPixels: (fine: Float64Array) => Float64Array,
): Pick<Rendered, 'values' | 'weights'> {
  const covered = depth.map((tau) => (tau >= 1 ? -Math.expm1(-tau) : 0));
  const weights = toPixels(covered);
  const sums = toPixels(light.map((value, i) => (covered[i] ? value : 0)));
  return {
    values: sums.map((sum, i) => (weights[i] ? sum / weights[i] : NaN)),
    weights: { values: weights, unit: '' },
  };
}

export async function makeAbsorbedMaps(source: Source, given: Options, part?: MapPart): Promise<GridMap[]> {
  const options = given.surface ? { ...given, weight: 'optical_depth' } : given;
  const names = quantityNames(options);
  const isStarlight = !options.surface && !names.some(isDustEmission);
  const bands = isStarlight ? names.flatMap((name) => starlightBand(name) ?? []) : [];
  const plan = await planGrid('projection', source, options, {
    planes: 2,
    fields: (scene) => (isStarlight && checkGasAbsorbers(scene, bands, options), []),
  });
  const { scene, quantityPlans, axes, provenances } = plan;
  const channels = quantityPlans.filter(({ field: { name }, weight, statistic }) => {
    if (statistic && options.surface)
      throw new UsageError(`A --surface has no ${statistic}. Give only one of the two.`);
    if (statistic) return false;
    return isStarlight ? starlightBand(name) : isDustEmission(name) || (options.surface && weight);
  });
  if (channels.length === 0)
    throw new UsageError(`${names[0]} is integrated, and has no value on a --surface. Leave that out.`);
  const absorbers = isStarlight ? await gasAbsorbers(scene, bands, options) : ownAbsorbers(scene, channels.length);
  const band = bandOf(plan.frame, plan.pixels, part?.shard);
  const inBand = part ? { ...options, onWarning: filterWarnings(part, isAboutEmptiness) } : options;
  const { light, depth, subpixels, layers } = await transfer(plan, band, absorbers, channels, inBand);
  const toPixels = (fine: Float64Array): Float64Array => pixelMeans(fine, band, subpixels, product(plan.pixels));
  if (part && [depth, ...light].some((plane) => plane.some(Boolean))) part.onDrawn();
  if (options.surface && !part && !depth.some((tau) => tau >= 1)) {
    const deepest = formatNumbers(
      depth.reduce((a, b) => Math.max(a, b)),
      3,
    );
    warn(
      options,
      `The map is blank: the optical depth is at most ${deepest}, so there is no surface. Raise --opacity.`,
    );
  }
  const transparent = quantityPlans.filter((each) => !channels.includes(each));
  const render = part?.render ?? renderStatistics;
  const others = transparent.length > 0 ? await render(scene.sample, plan.target, transparent, options) : [];

  const how = part
    ? 'in a band of rows for each shard, with its own layers (--layers) and'
    : `through ${layers} (--layers), in ${subpixels} × ${subpixels}`;
  const message =
    `Absorption${isStarlight ? " by the gas's dust" : ''} is followed ${how} ` +
    'parts of each pixel (--subpixels). No light is scattered into the line of sight.';
  return quantityPlans.map((quantityPlan, i): GridMap => {
    const k = channels.indexOf(quantityPlan);
    if (k < 0)
      return { kind: 'projection', ...others[transparent.indexOf(quantityPlan)], axes, provenance: provenances[i] };
    const { field, shown, weight, component } = quantityPlan;
    const earlier = (provenances[i].assumptions ?? [])
      .filter(({ topic }) => topic !== ABSORPTION_TOPIC)
      .map((note) => (note.topic === 'starlight' ? { ...note, message: note.message.replace(UNDIMMED, '') } : note));
    const assumptions = distinct([...earlier, ...absorbers.channels[k].notes, { topic: ABSORPTION_TOPIC, message }]);
    return {
      kind: 'projection',
      ...(weight ? surfaceMean(light[k], depth, toPixels) : { values: toPixels(light[k]) }),
      unit: shown.unit,
      quantity: field.name,
      weight: weight && SURFACE_WEIGHT,
      signed: field.signed,
      ...(component && { component }),
      axes,
      provenance: { ...provenances[i], assumptions },
    };
  });
}

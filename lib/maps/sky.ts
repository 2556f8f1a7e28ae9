// HEALPix maps of what an observer at the centre sees.
import type { Frame } from '../../threads/deposit/frame.js';
import { skyBytes, skyScheme } from '../../threads/sky/scheme.js';
import { sharedArray } from '../../threads/shared.js';
import { UsageError } from '../core/errors.js';
import type { Parsed } from '../core/options/table.js';
import { describeSource } from '../particles/read.js';
import type { Assumption, Source } from '../particles/source.js';
import { memoryBytes } from '../core/work.js';
import { checkBoxCount, skyNotes } from './frame-notes.js';
import type { SkyMap } from './map.js';
import { formatNumbers, inStoredUnits } from '../scene/measures.js';
import { checkObserving } from './observe/check.js';
import type { SKY, SkyOptions } from './options.js';
import { makeProvenance } from './provenance.js';
import { usedFields, planeCount, planQuantitySums, type QuantityPlan } from './quantities.js';
import type { Renderer } from './render.js';
import { draftScene, type SceneBase } from '../scene/scene.js';
import { bindStatistics } from './statistics/plan.js';
import { renderStatistics } from './statistics/render.js';
import { warn } from '../core/warnings.js';

/** The share of the machine's memory that the sums may take. */
const MEMORY_SHARE = 0.8;

const BOX_SHOWN_ONCE: Assumption = {
  topic: 'radius',
  message: 'The periodic box is shown once, as a cube about the observer. --radius fills a sphere with its copies.',
};

/** In stored units. */
export function shellRadii(source: Source, radius: SkyOptions['radius']): [min: number, max: number] {
  if (radius === undefined) return [0, Infinity];
  const radii = inStoredUnits(source, 'position', radius, '--radius', 1, 2);
  const [min, max] = radii.length === 1 ? [0, radii[0]] : radii;
  if (min >= 0 && min < max) return [min, max];
  throw new UsageError(`--radius takes MIN,MAX with 0 ≤ MIN < MAX, or MAX alone; got ${String(radius)}.`);
}

function checkMemory(nside: number, quantityPlans: readonly QuantityPlan[], exact: boolean): void {
  const planes = planeCount(quantityPlans);
  const bytesAt = (side: number): number => skyBytes(side, planes, planes > quantityPlans.length, exact);
  const limit = MEMORY_SHARE * memoryBytes();
  if (bytesAt(nside) <= limit) return;
  const largest = 2 ** Math.floor(Math.log2(limit / bytesAt(1)) / 2);
  throw new UsageError(
    `A sky of Nside ${nside}${planes === 1 ? '' : ` with ${planes} planes of sums`} needs ` +
      `${formatNumbers(bytesAt(nside) / 2 ** 30, 3)} GiB of memory, and the limit here is ${formatNumbers(limit / 2 ** 30, 3)} GiB. ` +
      `Use --nside ${largest}${quantityPlans.length > 1 ? ', or fewer quantities at a time' : ''}.`,
  );
}

/** @internal */
export function skyFrame({ context: { center, periods }, basis }: SceneBase, radius: number): Frame {
  const frame: Frame = {
    center,
    basis,
    periods,
    depthByCenter: false,
    min: [-radius, -radius, -radius],
    max: [radius, radius, radius],
    wraps: [false, false, false],
  };
  checkBoxCount(frame);
  return frame;
}

/** @internal */
export async function makeSkyMaps(
  source: Source,
  options: Parsed<typeof SKY>,
  draw: Renderer = renderStatistics,
): Promise<SkyMap[]> {
  const { nside, ordering, exact = false, perPixel = false } = options;
  const draft = draftScene(source, options, true);
  if (source.simulation.dimensions === 2) {
    throw new UsageError(`This is a 2D run (${describeSource(source)}), so it has no sky. Make a map along z.`);
  }
  const [min, max] = shellRadii(draft.source, options.radius);
  const planQuantitiesIn = (scene: SceneBase): QuantityPlan[] => {
    return planQuantitySums(scene, bindStatistics(scene, options, 0), options, perPixel ? 0 : 2);
  };

  // Everything that can be refused is tried on the draft, before any particle is read.
  const trial = planQuantitiesIn(draft);
  checkMemory(nside, trial, exact);
  checkObserving(source, trial, options, { kind: 'sky', nside });
  skyFrame(draft, max);

  const columns = usedFields(trial).flatMap((field) => field.columns);
  const scene = await draft.settle(columns, max);
  const quantityPlans = planQuantitiesIn(scene);
  const blinded = sharedArray(Int32Array, 1);
  const { kernel } = scene.source.simulation;
  const sky = { nside, nested: ordering === 'nested', kernel, shell: { min, max, perPixel }, exact, blinded };
  const pixels = 12 * nside ** 2;
  const rendered = await draw(
    scene.sample,
    {
      frame: skyFrame(scene, max),
      makeScheme: (needs) => skyScheme(sky, needs),
      cellMeasure: perPixel ? 1 : (4 * Math.PI) / pixels,
      ifEmpty: 'Check --center and --radius.',
      seconds: source.count * (exact ? 3e-5 : 2e-6) + pixels * 3e-8 * quantityPlans.length,
    },
    quantityPlans,
    options,
  );
  if (blinded[0]) {
    warn(options, 'A particle without a support lies exactly at the observer. It has no direction, and is left out.');
  }

  const notes =
    scene.context.periods.some(Boolean) && max === Infinity ? [BOX_SHOWN_ONCE] : skyNotes(skyFrame(scene, max));
  const extent = { radius: max < Infinity ? ([min, max] as const) : ([min] as const) };
  return rendered.map((map, i) => {
    const provenance = makeProvenance(scene, quantityPlans[i], options, extent, notes);
    const quantity = perPixel && !map.weight && map.quantity.trim() === 'density' ? 'mass' : map.quantity;
    return { kind: 'sky', ...map, quantity, nside, ordering, provenance };
  });
}

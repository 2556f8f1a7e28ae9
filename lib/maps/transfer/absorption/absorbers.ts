// What absorbs the light of a map: its own particles, or for starlight the gas of the same snapshot.
import { UsageError } from '../../../core/errors.js';
import { only, pickOptions } from '../../../core/options/table.js';
import { bandHertz, givenOpacityTable, greyOpacity, opacityIn } from '../../../emission/dust/opacity.js';
import { inCgs } from '../../../emission/entry.js';
import { bindField, bindTerms } from '../../../fields/bind.js';
import { times } from '../../../fields/expressions/arithmetic.js';
import type { BoundField } from '../../../fields/field.js';
import { measure, pureNumber, type Term } from '../../../fields/term.js';
import { ORIGIN } from '../../../geometry/vector.js';
import { describeSource } from '../../../particles/read.js';
import type { Assumption, Source } from '../../../particles/source.js';
import { SCENE } from '../../../scene/options.js';
import type { Sample } from '../../../scene/sample.js';
import { draftScene, type Scene, type SceneBase, type SceneDraft } from '../../../scene/scene.js';
import { parseUnit } from '../../../units/parse.js';
import type { GridOptions } from '../../options.js';
import { chooseDisplayUnit, type QuantityPlan } from '../../quantities.js';

export interface Absorbers {
  readonly sample: Sample;
  /** Its sum is a depth. */
  readonly plan: QuantityPlan;
  /** For each channel: the optical depth where that depth is 1, and what it rests on. */
  readonly channels: readonly { readonly opacity: number; readonly notes: readonly Assumption[] }[];
}

function depthPlan(source: Source, field: BoundField): QuantityPlan {
  return { field, asked: 0, amount: [field], shown: chooseDisplayUnit(source, [field], 2, {}) };
}

export function ownAbsorbers({ source, context, sample }: Scene, channels: number): Absorbers {
  const plan = depthPlan(source, bindField(source, 'absorbing_area', context));
  return { sample, plan, channels: Array.from({ length: channels }, () => ({ opacity: 1, notes: [] })) };
}

/** All of the gas: the stars' selection does not apply to it. */
function draftGas(stars: Source, options: GridOptions): SceneDraft {
  const gas = stars.siblings?.().get('gas');
  if (!gas?.count) {
    throw new UsageError(
      `--opacity dims starlight by the snapshot's gas, and there is none beside ${describeSource(stars)}. Leave it out.`,
    );
  }
  const shared = only(
    SCENE,
    'kernel',
    'neighbours',
    'periodic',
    'threads',
    'chunkSize',
    'signal',
    'onProgress',
    'onWarning',
  );
  return draftScene(gas, { ...pickOptions(shared, options), center: ORIGIN });
}

/** The gas is bound in the stars' frame, with their job's options. */
function bindGas(
  gas: Source,
  { context }: SceneBase,
  bands: readonly string[],
): { area: BoundField; opacities: Term[] } {
  const [area] = bindTerms(gas, 'the dimming of starlight', context, (scope) => {
    return {
      absorbing_area: times(times(greyOpacity(scope), inCgs(scope.field('mass'))), measure(1, parseUnit('cm^2'))),
    };
  });
  const table = givenOpacityTable({ context });
  const opacities = bands.map((band) =>
    table ? opacityIn({ context }, table, bandHertz({ context }, band), true) : pureNumber(1),
  );
  return { area, opacities };
}

/** Refuses what `gasAbsorbers` would, and marks its options as used. It reads no particle. */
export function checkGasAbsorbers(stars: SceneBase, bands: readonly string[], options: GridOptions): void {
  bindGas(draftGas(stars.source, options).source, stars, bands);
}

export async function gasAbsorbers(stars: Scene, bands: readonly string[], options: GridOptions): Promise<Absorbers> {
  const draft = draftGas(stars.source, options);
  const gas = await draft.settle(bindGas(draft.source, stars, bands).area.columns, Infinity);
  const { area, opacities } = bindGas(gas.source, stars, bands);
  const notes = gas.assumptions([{ ...area, usesCenter: false, usesPole: false }]);
  const channels = opacities.map(({ factor, assumptions }) => ({ opacity: factor, notes: [...notes, ...assumptions] }));
  return { sample: gas.sample, plan: depthPlan(gas.source, area), channels };
}

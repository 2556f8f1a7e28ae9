// One selection for every type of a snapshot, about one centre.
import { withEstimates } from './subset.js';
import { SphmapError } from '../../core/errors.js';
import { bindSelection } from '../../fields/bind.js';
import type { SceneOptions } from '../../scene/options.js';
import { Sample } from '../../scene/sample.js';
import { checkSelectedIds, draftScene, type Scene } from '../../scene/scene.js';
import type { Assumption } from '../../particles/source.js';
import type { Snapshot } from '../../snapshots/snapshot.js';

export interface SelectedTypes {
  /** For the types that have what the condition needs. */
  readonly samples: ReadonlyMap<string, Sample>;
  readonly assumptions: readonly Assumption[];
}

/** The first type that can be tested sets the centre, as it would in a map of that type. */
export async function selectInEachType(
  snapshot: Snapshot,
  select: string,
  options: SceneOptions,
): Promise<SelectedTypes> {
  const samples = new Map<string, Sample>();
  const assumptions: Assumption[] = [];
  const refusals: SphmapError[] = [];
  let scene: Scene | undefined;
  for (const type of [...snapshot.types, ...snapshot.splitTypes.keys(), ...snapshot.carriedTypes.keys()]) {
    const source = snapshot.type(type);
    if (source.count === 0) continue;
    const completed = scene ? withEstimates(source, scene.context, options) : source;
    let ready;
    try {
      ready = scene ? bindSelection(completed, select, scene.context) : draftScene(source, options);
    } catch (error) {
      if (!(error instanceof SphmapError)) throw error;
      refusals.push(error);
      assumptions.push({
        topic: type,
        message: `The type ${type} is left out: it lacks a field that the selection needs.`,
      });
      continue;
    }
    if ('settle' in ready) {
      scene = await ready.settle([], Infinity, { supports: false, census: false });
      samples.set(type, scene.sample);
      assumptions.push(...scene.assumptions([]));
    } else {
      samples.set(type, new Sample(completed, ready, options));
      assumptions.push(...ready.assumptions);
    }
  }
  if (!scene && refusals.length > 0) throw refusals[0];
  const sources = [...samples.values()].map(({ source }) => source);
  if (scene) assumptions.push(...(await checkSelectedIds(sources, scene.context, { ...options, select })));
  return { samples, assumptions };
}

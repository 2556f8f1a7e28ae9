// The options that a map's file records, for overlays that go back to its snapshot.
import type { RecipeRecord } from '../../scene/recipe-record.js';
import type { AnyMap } from '../../maps/map.js';
import { GRID, type GridOptions } from '../../maps/options.js';
import { picked } from '../../core/options/values.js';
import { OPEN, type OpenOptions } from '../../snapshots/options.js';
import { KINDS, mapOptionsOf, type MapCommand } from '../maps/map-request.js';
import { listedOptions } from '../stored-options.js';
import type { Options } from '../recorded-options.js';
import { checkedRecipeRecord } from '../../provenance/stored-recipe.js';
import type { Job } from '../command.js';

export interface Recorded {
  readonly open: OpenOptions;
  readonly map: GridOptions;
  /** The files that its expressions may open. */
  readonly listed: readonly string[];
}

/** The job that read the snapshot, behind any that converted or observed its map. */
function firstJob(making: RecipeRecord | undefined): RecipeRecord | undefined {
  return !making || Object.hasOwn(KINDS, making.command) ? making : firstJob(making.inputs.at(0)?.madeBy);
}

export async function recordedOptions({ provenance }: AnyMap, path: string, job: Job): Promise<Recorded> {
  const making = firstJob(provenance.recipe && checkedRecipeRecord(provenance.recipe, path));
  if (!making) return { open: {}, map: { select: provenance.select }, listed: [] };
  const { options, listed } = await listedOptions(job.commandNamed(making.command, path), path, making, job.signal);
  const open = picked<Options>(options, Object.keys(OPEN)) as OpenOptions;
  // How an overlay is drawn is the figure's own choice.
  const map = picked<Options>({ ...options, refine: undefined }, Object.keys(GRID)) as GridOptions;
  return { open, map: mapOptionsOf({ command: making.command as MapCommand, open, map }), listed };
}

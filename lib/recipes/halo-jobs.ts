// The single jobs of a batch, and which of its files are made from all haloes together.
import { basename } from 'node:path';
import type { Command } from '../commands/command.js';
import { withSuffix } from '../commands/each-snapshot.js';
import { RANDOM_VIEWS } from '../commands/flags.js';
import { InputError, UsageError } from '../core/errors.js';
import { flagName } from '../core/names.js';
import { pickOptions, type Options } from '../core/options/table.js';
import { catalogueFor, describeHalo } from '../halos/for-job.js';
import type { Halo } from '../halos/halo.js';
import { HALO_CHOICE } from '../halos/options.js';
import { randomView } from '../halos/views.js';
import { isFigure } from '../output/registry.js';
import { RIVAL_VIEWS } from '../scene/orientation.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import type { Recipe } from './recipe.js';

/** The job of one halo, or of one of its random views. */
export interface HaloJob {
  readonly halo: Halo;
  readonly view?: number;
  readonly recipe: Recipe;
}

/** With --no-each, the figures of -o are contact sheets too. */
export function sheetPaths({ outputs, options: { contactSheet, each, stack } }: Recipe): string[] {
  const named = contactSheet === undefined ? [] : [String(contactSheet)];
  return [...named, ...(each === false && stack === undefined ? outputs.filter(isFigure) : [])];
}

/** Undefined unless a table of totals is asked for. */
export function totalsPaths({ command, outputs, options: { totals } }: Recipe): readonly string[] | undefined {
  if (command === 'totals') return outputs;
  return totals === undefined ? undefined : [String(totals)];
}

/** The files that are made from all haloes together. */
export function combinedPaths(recipe: Recipe): string[] {
  const stacks = recipe.options.stack === undefined ? [] : recipe.outputs;
  return [...stacks, ...sheetPaths(recipe), ...(totalsPaths(recipe) ?? [])];
}

/** Their numbers; or one without a number, for the view that the options give. */
function viewsOf(options: Options): (number | undefined)[] {
  const { randomViews, viewSeed } = pickOptions(RANDOM_VIEWS, options);
  if (randomViews === undefined) {
    if (viewSeed === undefined) return [undefined];
    throw new UsageError('--view-seed chooses random views, but there are none. Give --random-views N too.');
  }
  const rival = RIVAL_VIEWS.flat().find((name) => (options[name] ?? false) !== false);
  if (rival) throw new UsageError(`--random-views and --${flagName(rival)} both set the view. Give only one.`);
  return Array.from({ length: randomViews }, (_, view) => view);
}

/** In the order of the choice: the heaviest first with --top, and else as in the catalogue. */
export async function haloJobs(command: Command, recipe: Recipe, snapshots: readonly Snapshot[]): Promise<HaloJob[]> {
  const { center, halos, shard } = recipe.options;
  const choice = pickOptions(HALO_CHOICE, recipe.options);
  if (choice.top === undefined && choice.haloSelect === undefined) {
    throw new UsageError('Choose the haloes with --top N or --halo-select CONDITION.');
  }
  if (center !== undefined)
    throw new UsageError('Each halo of --top or --halo-select is a centre. Leave out --center.');
  if (shard !== undefined) throw new UsageError('--shard splits one map. For many haloes, use "sphmap submit".');
  if (command.name === 'profile' && recipe.options.each === false) {
    throw new UsageError(
      '--no-each joins the profiles of snapshots. For haloes, add --stack, or give their tables to "plot".',
    );
  }
  if (snapshots.length > 1) throw new UsageError('A catalogue belongs to one snapshot. Run a job for each snapshot.');
  const [snapshot] = snapshots;
  const catalogue = await catalogueFor(halos as string | undefined, snapshot.files);
  const chosen = catalogue.checkAgainst(snapshot.type(snapshot.types[0] ?? 'gas')).choose(choice);
  if (chosen.length === 0)
    throw new InputError(`No halo of ${basename(catalogue.files[0])} is chosen. Check --halo-select.`);

  const views = viewsOf(recipe.options);
  const ofBatch = [...Object.keys(command.flags['Many haloes']), 'saveRecipe', 'each'];
  const common = Object.fromEntries(Object.entries(recipe.options).filter(([name]) => !ofBatch.includes(name)));
  const shared = combinedPaths(recipe);
  const paths = recipe.outputs.filter((path) => !shared.includes(path));
  const seed = pickOptions(RANDOM_VIEWS, recipe.options).viewSeed ?? 0;
  return chosen.flatMap((halo) =>
    views.map((view) => {
      const suffix = `_${halo.kind}${halo.number}${view === undefined ? '' : `_view${view}`}`;
      const outputs = paths.map((path) =>
        command.writesFolder ? path.replace(/[/\\]*$/, suffix) : withSuffix(path, suffix),
      );
      const { normal, up } = view === undefined ? {} : randomView(seed, halo.number, view);
      const options = { ...common, center: describeHalo(halo), ...(normal && { normal: `${normal}`, up: `${up}` }) };
      return { halo, view, recipe: { ...recipe, outputs, options } };
    }),
  );
}

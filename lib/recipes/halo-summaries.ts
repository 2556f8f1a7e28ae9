// What a batch makes of all its haloes together: a stack, a contact sheet, and a table of totals.
import { MapStack } from '../analysis/stacks/maps.js';
import { scaleIn } from '../analysis/stacks/members.js';
import { APERTURE, APERTURE_TOTALS, STACK, type StackStatistic } from '../analysis/stacks/options.js';
import { ProfileStack } from '../analysis/stacks/profiles.js';
import { describeAperture, measureAperture, totalsTable, type TotalsRow } from '../analysis/stacks/totals.js';
import type { Table } from '../analysis/table.js';
import type { Collector, Command, JobResult, Job, Reporter } from '../commands/command.js';
import { KINDS, type MapCommand } from '../commands/maps/kinds.js';
import { recordedTable } from '../commands/recorded-options.js';
import { UsageError } from '../core/errors.js';
import { flagName } from '../core/names.js';
import { givenOptions, only, pickOptions, type Options, type Parsed } from '../core/options/table.js';
import { filterWarnings, unusedFlag, warn } from '../core/warnings.js';
import { mapFigure } from '../figures/map-figure.js';
import { combineIntoGrid, gridPart, withTitles, type GridPart } from '../figures/map-grid.js';
import { PANELS } from '../figures/options.js';
import { writeTogether, type PendingFile } from '../formats/files/files.js';
import { figureFiles } from '../output/figures.js';
import { mapFiles } from '../output/maps.js';
import { WRITE_MAP, WRITE_TABLE } from '../output/options.js';
import { checkOutputs, isFigure } from '../output/registry.js';
import { tableFiles } from '../output/tables.js';
import { DRAW, MOST_PANELS } from '../plot/page.js';
import { withRecipeOptions, type Provenance } from '../scene/provenance.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { sheetPaths, totalsPaths, type HaloJob } from './halo-jobs.js';
import type { Recipe } from './recipe.js';

export interface Summary {
  readonly paths: readonly string[];
  /** What it takes of each single job. If nothing, a job whose outputs are up to date need not run. */
  readonly takes?: 'result' | 'figure';
  /** Work of its own on a halo. A failure leaves that halo out. */
  measure?(each: HaloJob, snapshot: Snapshot, reporter: Reporter): Promise<void>;
  /** A failure ends the batch. */
  add?(each: HaloJob, result: JobResult): Promise<void> | void;
  /** `record` attaches the recipe of the batch. */
  files(record: (provenance: Provenance) => Promise<Provenance>): Promise<PendingFile[]>;
}

const PARTICLE_OVERLAYS = only(PANELS, 'contours', 'arrows', 'streamlines', 'sinks', 'points', 'outline');

function needsOutputs({ outputs, collector }: Job): boolean {
  return outputs.length > 0 || !collector;
}

function checkStackOfMaps(job: Job, options: Options): void {
  if (['width', 'xlim', 'ylim', 'pixelSize'].every((name) => options[name] === undefined)) {
    throw new UsageError('A stack needs a --width, such as 4R500c or 2Mpc.');
  }
  if (options.noise !== undefined) {
    throw new UsageError('Every halo would get the same --noise, which a stack does not average down. Leave it out.');
  }
  if (options.stokes) throw new UsageError('--stokes gives angles, which cannot be stacked. Leave it out.');
  const [overlay] = Object.keys(job.given(PARTICLE_OVERLAYS));
  if (overlay) throw new UsageError(`--${flagName(overlay)} belongs to one halo, and not to a stack. Leave it out.`);
  if (options.keepWeights) warn(job, unusedFlag('--keep-weights', 'a stack counts its haloes instead'));
}

function stackOfMaps(job: Job, { command, options }: Recipe, stack: StackStatistic, count: number): Summary {
  const write = job.options(WRITE_MAP);
  const planes = [options.quantity ?? 'density'].flat().length * (stack === 'mean' ? 3 : 4);
  if (needsOutputs(job))
    checkOutputs('map', job.outputs, { options: write, maps: { kind: KINDS[command as MapCommand], count: planes } });
  checkStackOfMaps(job, options);
  const maps = new MapStack({ stack, scaleBy: scaleIn(options) }, count);
  return {
    paths: job.outputs,
    takes: 'result',
    add: (_, result) => maps.add(result.maps ?? []),
    async files(record) {
      const all = await Promise.all(
        maps.finish().map(async (map) => ({ ...map, provenance: await record(map.provenance) })),
      );
      const shown = all.filter(({ provenance }) => provenance.stack?.part === stack);
      const figure = job.outputs.some(isFigure) ? await mapFigure(shown, job.options(PANELS)) : undefined;
      job.collector?.take({ maps: all });
      return mapFiles(job.outputs, all, write, figure);
    },
  };
}

function stackOfProfiles(job: Job, { options }: Recipe, stack: StackStatistic): Summary {
  const page = job.options(WRITE_TABLE);
  if (needsOutputs(job)) checkOutputs('table', job.outputs, { options: page });
  if ((options.radius ?? options.edges) === undefined) {
    throw new UsageError('A stack needs a --radius, such as 0,3R500c or 0,2Mpc.');
  }
  if (options.errors) warn(job, unusedFlag('--errors', 'a stack has the scatter between its haloes instead'));
  const profiles = new ProfileStack({ stack, scaleBy: scaleIn(options) });
  return {
    paths: job.outputs,
    takes: 'result',
    add: (_, { table }) => profiles.add(table as Table),
    async files(record) {
      const stacked = profiles.finish();
      const table = { ...stacked, provenance: await record(stacked.provenance) };
      job.collector?.take({ table });
      return tableFiles(job.outputs, table, page);
    },
  };
}

function contactSheet(job: Job, paths: readonly string[], count: number): Summary {
  const draw = job.options(DRAW);
  checkOutputs('figure', paths, { options: draw });
  const parts: GridPart[] = [];
  return {
    paths,
    takes: 'figure',
    async add({ halo, view }, { figure }) {
      if (!figure) return;
      const panels = count * figure.panels.length;
      if (panels > MOST_PANELS) {
        throw new UsageError(
          `A contact sheet holds at most ${MOST_PANELS} panels, but there are ${panels}. Choose fewer haloes.`,
        );
      }
      const title = `${halo.kind} ${halo.number}${view === undefined ? '' : `, view ${view}`}`;
      parts.push(await gridPart(withTitles(figure, [title]), title, count, draw));
    },
    async files(record) {
      const sheet = await combineIntoGrid(parts, draw);
      const shared = { ...(sheet.provenance as Provenance), view: undefined, frame: undefined, halo: undefined };
      // With --no-each, the sheet is what -o names, which is how `run` and `verify` make it again.
      const provenance = withRecipeOptions(await record(shared), { each: false, stack: undefined });
      return figureFiles(paths, { ...sheet, provenance }, draw);
    },
  };
}

function tableOfTotals(job: Job, recipe: Recipe, paths: readonly string[]): Summary {
  const page = job.options(WRITE_TABLE);
  if (needsOutputs(job) || paths.length > 0) checkOutputs('table', paths, { options: page });
  const isAlone = recipe.command === 'totals';
  const isSphere = recipe.options.apertureShape !== 'cylinder';
  if (isAlone && isSphere && (recipe.options.depth ?? recipe.options.randomViews) !== undefined) {
    throw new UsageError('A sphere has no --depth or --random-views. Add --aperture-shape cylinder.');
  }
  const ofCylinder = isSphere ? { depth: undefined, randomViews: undefined, viewSeed: undefined } : {};
  const optionsOf = (more: Options): Parsed<typeof APERTURE_TOTALS> =>
    pickOptions(APERTURE_TOTALS, { ...recipe.options, ...ofCylinder, ...more });
  const rows: TotalsRow[] = [];
  return {
    paths,
    async measure({ view, recipe: { options } }, snapshot, reporter) {
      if (isSphere && view) return;
      const onWarning = filterWarnings(reporter, ({ code }) => code === 'unused-flag' && !isAlone);
      const own = isSphere ? { center: options.center } : options;
      const row = await measureAperture(
        snapshot.type('gas'),
        optionsOf({ ...own, onWarning, signal: reporter.signal }),
      );
      rows.push({ ...row, view: isSphere ? undefined : view });
    },
    async files(record) {
      const table = totalsTable(rows, optionsOf({}));
      job.noteAssumptions(table.provenance.assumptions);
      job.note(`the totals are those of the gas in ${describeAperture(optionsOf({}))}`);
      // Its recipe is that of the command "totals", whichever command asked for it.
      const { recipe: made, ...provenance } = withRecipeOptions(await record(table.provenance), ofCylinder);
      const own = recordedTable(job.commandNamed('totals', 'the recipe'));
      const asTotals = made && { ...made, command: 'totals', options: givenOptions(own, made.options) };
      const recorded = { ...table, provenance: { ...provenance, recipe: asTotals } };
      if (isAlone) job.collector?.take({ table: recorded });
      return tableFiles(paths, recorded, page);
    },
  };
}

/** Hands each halo's result on to the job's own collector. */
function handOver(collector: Collector): Summary {
  return { paths: [], takes: 'result', add: (_, result) => collector.take(result), files: async () => [] };
}

/** Checks their options and outputs. `count` is the number of single jobs. */
export function summariesOf(job: Job, command: Command, recipe: Recipe, count: number): Summary[] {
  const { stack } = job.options(STACK);
  const sheets = sheetPaths(recipe);
  const totals = totalsPaths(recipe);
  const [aperture] = Object.keys(job.given(APERTURE));
  if (aperture && !totals) warn(job, unusedFlag(`--${flagName(aperture)}`, 'there is no --totals'));
  const summaries: Summary[] = [];
  if (stack && command.name === 'profile') summaries.push(stackOfProfiles(job, recipe, stack));
  else if (stack) summaries.push(stackOfMaps(job, recipe, stack, count));
  else if (job.collector && command.name !== 'totals') summaries.push(handOver(job.collector));
  if (sheets.length > 0) summaries.push(contactSheet(job, sheets, count));
  if (totals) summaries.push(tableOfTotals(job, recipe, totals));
  return summaries;
}

/** All files appear whole, or none does. */
export async function writeSummaries(job: Job, summaries: readonly Summary[], { files }: Snapshot): Promise<void> {
  const pending: PendingFile[] = [];
  for (const summary of summaries) pending.push(...(await summary.files((each) => job.attachRecipe(each, files))));
  await writeTogether(pending, job.signal);
  if (pending.length > 0) job.note(`wrote ${summaries.flatMap(({ paths }) => paths).join(', ')}`);
}

// The job of `sphmap plot`.
import { basename } from 'node:path';
import { UsageError } from '../../core/errors.js';
import { readingOnly } from '../../core/file-guard.js';
import { givenOptions, without } from '../../core/options/table.js';
import { warn } from '../../core/warnings.js';
import { HOOKS } from '../../core/work.js';
import { mapFigure, type MapFigureOptions } from '../../figures/map-figure.js';
import { combineIntoGrid, titlesOfPart, withTitles, gridPart, type GridPart } from '../../figures/map-grid.js';
import { OVERLAYS, PANELS, type PanelOptions } from '../../figures/options.js';
import { overlayFiles, withOverlayMaps, checkPanelOptions } from '../../figures/overlays/options.js';
import { checkDestinations } from '../../formats/files/files.js';
import { holdsTable, readMaps } from '../../formats/read.js';
import type { AnyMap } from '../../maps/map.js';
import { GRID, type GridOptions } from '../../maps/options.js';
import { withChannelMaps } from '../../maps/spectral/channels.js';
import { CUBE_VIEWS } from '../../maps/spectral/options.js';
import { loadDrawing } from '../../output/figures.js';
import { checkOutputs } from '../../output/registry.js';
import { COLOURS, DRAW, STYLE } from '../../plot/page.js';
import { TABLE_AXES } from '../../plot/table-options.js';
import { checkedRecipeRecord } from '../../provenance/stored-recipe.js';
import { RUNNING } from '../../scene/options.js';
import { chainOf } from '../../scene/recipe-record.js';
import { OPEN, type OpenOptions } from '../../snapshots/options.js';
import type { Job } from '../command.js';
import { chooseType } from '../each-snapshot.js';
import { mapsNamed, KINDS, mapOptionsOf, noteNewAssumptions, type MapCommand } from '../maps/kinds.js';
import { refuseFlags } from '../flags.js';
import { writeJobFigure } from '../job-figure.js';
import { listedOptions, filesNamedIn } from '../recorded-options.js';
import { WHAT } from './command.js';
import { plotSpectra, plotTables } from './tables.js';

/** Those that -q names; else all that no overlay shows, or if that leaves none, all. */
function mapsToShow(maps: AnyMap[], quantity: readonly string[] | undefined, options: PanelOptions): AnyMap[] {
  if (quantity) return mapsNamed(maps, quantity);
  const overlaid: unknown[] = [options.contours, options.arrows, options.streamlines].flat();
  const rest = maps.filter((map) => !overlaid.includes(map));
  return rest.length > 0 ? rest : maps;
}

interface RecordedJob {
  readonly open: OpenOptions;
  readonly map: GridOptions;
  /** The files that its expressions may open. */
  readonly listed: readonly string[];
}

/** The job that read the snapshot, before any that converted or observed its map. */
async function recordedJob(job: Job, { provenance }: AnyMap, path: string): Promise<RecordedJob> {
  const chain = chainOf(provenance.recipe && checkedRecipeRecord(provenance.recipe, path));
  const recipe = chain.find(({ command }) => Object.hasOwn(KINDS, command));
  if (!recipe) return { open: {}, map: { select: provenance.select }, listed: [] };
  const [options, listed] = await listedOptions(job, path, recipe);
  // How an overlay is drawn is the figure's own choice.
  const map = mapOptionsOf(recipe.command as MapCommand, givenOptions(without(GRID, 'refine'), options));
  return { open: givenOptions(OPEN, options), map, listed };
}

type OverlaySource = Pick<MapFigureOptions, 'source' | 'mapOptions'> & Record<'files' | 'listed', readonly string[]>;

/** The particles of a map, opened and chosen as its file records. Flags override that. */
async function openOverlaySource(job: Job, map: AnyMap, path: string): Promise<OverlaySource> {
  const { snapshot: named, outline } = job.options({ ...WHAT, ...OVERLAYS });
  const recorded = (named ?? outline) === undefined ? undefined : await recordedJob(job, map, path);
  const listed = recorded?.listed ?? [];
  const mapOptions = { ...recorded?.map, ...job.options({ ...RUNNING, ...HOOKS, refine: GRID.refine }) };
  if (named === undefined) return { mapOptions, files: [], listed };
  const [snapshot] = await job.snapshots([named], recorded?.open);
  const { origin } = map.provenance;
  const own = origin?.files?.at(0);
  const given = basename(snapshot.files[0]);
  if (own !== undefined && own !== given) {
    warn(job, `${basename(path)} was made from ${own}, but its overlays come from ${given}. Check --snapshot.`);
  }
  return { source: chooseType(snapshot, origin?.type).source, mapOptions, files: snapshot.files, listed };
}

async function plotMaps(job: Job): Promise<void> {
  const { quantity, channelMaps } = job.options({ ...WHAT, ...CUBE_VIEWS });
  const { panelTitle, ...panels } = job.options(PANELS);
  const draw = job.options(DRAW);
  checkPanelOptions(panels);
  const files = [...job.inputs, ...overlayFiles(panels)];
  checkOutputs('figure', job.outputs, { options: draw, inputs: files });
  loadDrawing();

  // Three files may be the three colours of one picture.
  const groups = panels.rgb && job.inputs.length === 3 && !quantity ? [job.inputs] : job.inputs.map((file) => [file]);
  const parts: GridPart[] = [];
  for (const [i, group] of groups.entries()) {
    const maps = (await Promise.all(group.map((file) => readMaps(file)))).flat();
    const options = await withOverlayMaps(panels, maps);
    const { files: read, listed, ...particles } = await openOverlaySource(job, maps[0], group[0]);
    files.push(...read.filter((file) => !files.includes(file)));
    checkDestinations(job.outputs, read);
    const label = panels.label?.length === groups.length ? panels.label[i] : panels.label;
    const untitled = await readingOnly([...listed, ...filesNamedIn(OVERLAYS, panels)], group[0], () =>
      mapFigure(withChannelMaps(mapsToShow(maps, quantity, options), channelMaps), { ...options, label, ...particles }),
    );
    const figure = withTitles(untitled, titlesOfPart(panelTitle, i, groups.length, untitled.panels.length));
    noteNewAssumptions(job, [figure], maps);
    parts.push(await gridPart(figure, group[0], groups.length, draw));
  }
  await writeJobFigure(job, parts.length > 1 ? await combineIntoGrid(parts, draw) : parts[0].figure, files);
}

/** What only maps can use. */
const FOR_MAPS = {
  ...WHAT,
  ...without(CUBE_VIEWS, 'spectrum'),
  ...COLOURS,
  ...STYLE,
  ...OPEN,
  ...without(PANELS, 'label', 'xlabel', 'ylabel'),
  refine: GRID.refine,
};

export async function run(job: Job): Promise<void> {
  if (job.options(CUBE_VIEWS).spectrum) {
    refuseFlags(job, without(FOR_MAPS, 'quantity'), 'maps, but --spectrum draws a line');
    return plotSpectra(job);
  }
  checkOutputs('figure', job.outputs, { options: job.options(DRAW), inputs: job.inputs });
  const areTables = await Promise.all(job.inputs.map(holdsTable));
  const [table, other] = [true, false].map((kind) => job.inputs[areTables.indexOf(kind)]);
  if (table === undefined) {
    refuseFlags(job, TABLE_AXES, `tables, but ${basename(other)} is not one`);
    return plotMaps(job);
  }
  if (other !== undefined) throw new UsageError(`${table} is a table, but ${other} is not. Plot them one at a time.`);
  refuseFlags(job, FOR_MAPS, `maps, but ${basename(table)} is a table, whose columns --x and --y choose`);
  await plotTables(job);
}

// The job of the commands that make maps.
import { atHalo } from '../../analysis/halo-frame.js';
import { UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import { warn, unusedFlag } from '../../core/warnings.js';
import { withCloserView } from '../../figures/closer-view.js';
import { mapFigure, type MapFigure } from '../../figures/map-figure.js';
import { combineIntoGrid, titlesOfPart, withTitles, gridPart, type GridPart } from '../../figures/map-grid.js';
import { CLOSER_VIEW, PANELS, SPECIES } from '../../figures/options.js';
import { withDefaultSinks } from '../../figures/overlays/gather.js';
import { overlayFiles, withOverlayMaps, checkPanelOptions } from '../../figures/overlays/options.js';
import { allowingForOverlays } from '../../figures/overlays/unused-flags.js';
import { mapEachSpecies, speciesFigure, type MapSet } from '../../figures/species.js';
import { writeTogether } from '../../formats/files/files.js';
import { cube, ppv, project, sky, slice, MAP_TABLES, type MapMaker } from '../../maps/api.js';
import type { AnyMap } from '../../maps/map.js';
import type { GridOptions } from '../../maps/options.js';
import { withChannelMaps } from '../../maps/spectral/channels.js';
import { CUBE_VIEWS } from '../../maps/spectral/options.js';
import { mapRequests } from '../../maps/statistics/plan.js';
import { loadDrawing } from '../../output/figures.js';
import { mapFiles } from '../../output/maps.js';
import { WRITE_MAP } from '../../output/options.js';
import { isFigure, checkOutputs } from '../../output/registry.js';
import type { Source } from '../../particles/source.js';
import { MOST_PANELS, FIGURE, STYLE } from '../../plot/page.js';
import { withRecipeOptions } from '../../scene/provenance.js';
import type { Job } from '../command.js';
import { colourDefaults, mapDefaults } from '../defaults.js';
import { forEachSnapshot } from '../each-snapshot.js';
import { refuseFlags, TYPE } from '../flags.js';
import { KINDS, mapOptionsOf, noteTotals, type AnyMapOptions, type MapCommand } from './kinds.js';
import { writeJobFigure } from '../job-figure.js';

const MAKERS = { map: project, slice, cube, ppv, sky };

type Maker = MapMaker<AnyMapOptions, AnyMap>;

/** The recipe of one snapshot's figure names only its own titles, or it could not be run again. */
function addPanelTitles(figure: MapFigure, panelTitle: readonly string[]): MapFigure {
  const provenance = figure.provenance && withRecipeOptions(figure.provenance, { panelTitle });
  return withTitles(panelTitle.length > 0 ? { ...figure, provenance } : figure, panelTitle);
}

/** Whether a grid can hold so many panels. If not, that is an error where nothing else would be drawn. */
function fitsInGrid(job: Job, each: boolean | undefined, panels: number): boolean {
  if (panels <= MOST_PANELS) return true;
  const reason = `A grid holds at most ${MOST_PANELS} panels, but there are ${panels}`;
  if (each === false) throw new UsageError(`${reason}. Leave out --no-each, or give fewer snapshots.`);
  warn(
    job,
    `${reason}, so ${job.outputs.filter(isFigure).join(', ')} is left out. Each snapshot has its own figure, and --each asks for no more.`,
  );
  return false;
}

function checkFigureFlags(job: Job, count: number, stokes: boolean | undefined): void {
  const panels = job.options(PANELS);
  checkPanelOptions(panels);
  if (panels.rgb && (count !== 3 || stokes)) {
    throw new UsageError(`--rgb needs three quantities, for red, green and blue; got ${count}. Name three with -q.`);
  }
  const [unused] = Object.keys(
    job.given({ ...PANELS, ...FIGURE, ...STYLE, ...CLOSER_VIEW, channelMaps: CUBE_VIEWS.channelMaps }),
  );
  if (!unused || job.collector || job.outputs.some(isFigure)) return;
  const warning = unusedFlag(`--${flagName(unused)}`, 'no output is a figure. Add one, as in -o map.png');
  warn(job, { ...warning, code: 'no-figure' });
}

/** Of several snapshots, `each` is true for a figure of each, false for a grid of them all, and undefined for both. */
export async function runMaps(job: Job, command: MapCommand, each: boolean | undefined): Promise<void> {
  const make: Maker = MAKERS[command];
  const mapOptions = mapOptionsOf(command, job.options(MAP_TABLES[command === 'map' ? 'projection' : command]));
  const write = job.options(WRITE_MAP);
  const count = mapRequests(mapOptions).length * (mapOptions.stokes ? 6 : mapOptions.moments ? 4 : 1);
  const { collector } = job;
  const { species, channelMaps, closerView = true } = job.options({ ...SPECIES, ...CUBE_VIEWS, ...CLOSER_VIEW });
  if (collector)
    refuseFlags(job, { ...SPECIES, ...CUBE_VIEWS }, 'the outputs of single haloes, and not for a stack or sheet');
  if (job.outputs.length > 0 || !collector)
    checkOutputs('map', job.outputs, { options: write, maps: { kind: KINDS[command], count } });
  checkFigureFlags(job, count, mapOptions.stokes);

  const snapshots = await job.snapshots();
  const several = snapshots.length > 1;
  const figures = job.outputs.filter(isFigure);
  const draws = figures.length > 0 || collector?.wantsFigure;
  const overlaid = overlayFiles(job.options(PANELS));
  const { panelTitle, ...panels } = draws ? await withOverlayMaps(job.options(PANELS)) : {};
  const parts: GridPart[] = [];
  let hasGrid = several && !each && figures.length > 0;
  hasGrid &&= fitsInGrid(job, each, snapshots.length * (panels.rgb ? 1 : count));
  if (draws) loadDrawing();

  await forEachSnapshot(job, {
    snapshots,
    outputs: several && each === false ? job.outputs.filter((path) => !isFigure(path)) : job.outputs,
    otherInputs: overlaid,
    otherOutputs: hasGrid ? figures : [],
    type: () => job.options(TYPE).type,
    async run({ snapshot, source: particles, outputs, index, record }) {
      const [source, options] = await atHalo(particles, mapOptions, panels);
      const makeMaps = (from: Source, how: GridOptions): Promise<AnyMap[]> =>
        make(from, { ...allowingForOverlays(from, how, panels), quantity: mapOptions.quantity });
      const sets: MapSet[] = species
        ? await mapEachSpecies(snapshot, species, options, makeMaps)
        : [{ source, mapOptions: options, maps: await makeMaps(source, options) }];
      for (const set of sets) set.maps = await Promise.all(set.maps.map(record));
      const maps = sets.flatMap((set) => set.maps);
      let figure: MapFigure | undefined;
      if (draws) {
        const marked = withDefaultSinks(panels, source, maps[0], write);
        const drawing = { ...marked, source, mapOptions: options };
        figure = await (species ? speciesFigure(sets, marked) : mapFigure(withChannelMaps(maps, channelMaps), drawing));
        figure = addPanelTitles(figure, titlesOfPart(panelTitle, index, snapshots.length, figure.panels.length));
        // Only now is it known how many panels a vector makes.
        hasGrid &&= fitsInGrid(job, each, snapshots.length * figure.panels.length);
        if (hasGrid) parts.push(await gridPart(figure, snapshot.files[0], snapshots.length, write));
        if (outputs.some(isFigure) && closerView && !species && !channelMaps)
          figure = await withCloserView(figure, maps, drawing, write, (closer) => make(source, closer));
      }
      if (outputs.length > 0) await writeTogether(mapFiles(outputs, maps, write, figure), job.signal);
      job.recordDefaults(mapDefaults(maps));
      if (job.savesRecipe && figure?.panels.length === maps.length && !several) {
        job.recordDefaults(await colourDefaults(figure, write));
      }
      collector?.take({ maps, figure });
      if (outputs.length > 0 || !collector) noteTotals(job, maps);
      job.noteAssumptions(figure?.provenance?.assumptions);
    },
  });
  if (!hasGrid) return;
  const inputs = [...snapshots.flatMap(({ files }) => files), ...overlaid];
  await writeJobFigure(job, await combineIntoGrid(parts, write), inputs);
}

// The job of the commands that make maps.
import { UsageError } from '../../core/errors.js';
import { cube, ppv, project, sky, slice, type MapMaker } from '../../maps/api.js';
import type { AnyMap } from '../../maps/map.js';
import type { Provenance } from '../../scene/provenance.js';
import { flagName } from '../../core/options/table.js';
import type { Source } from '../../particles/source.js';
import { MOST_PANELS, FIGURE } from '../../plot/page.js';
import { closerView, withCloserView } from '../../figures/closer-view.js';
import type { Job } from '../command.js';
import { figureFiles, loadDrawing } from '../../output/figures.js';
import { isFigure, checkOutputs } from '../../output/registry.js';
import { writeTogether } from '../../formats/files/files.js';
import { mapFigure, type MapFigure, type MapFigureOptions } from '../../figures/map-figure.js';
import { combineIntoGrid, downsampleFigure, titlesOfPart, withTitles, type GridPart } from '../../figures/map-grid.js';
import { KINDS, mapOptionsOf, noteLuminosities, type MapRequest } from './map-request.js';
import { mapFiles } from '../../output/maps.js';
import { overlayFiles, withOverlayMaps } from '../../figures/overlays/files.js';
import { allowingForOverlays } from '../../figures/overlays/idle-flags.js';
import { checkPanelOptions } from '../../figures/overlays/options.js';
import { colourDefaults, mapDefaults } from '../defaults.js';
import { AXES, LABELS, OVERLAYS, type PanelOptions } from '../../figures/options.js';
import { forEachSnapshot, noteAssumptions } from '../each-snapshot.js';

const MAKERS = { map: project, slice, cube, ppv, sky };

type Maker = MapMaker<MapRequest['map'], AnyMap>;

/** With a closer view beside a frame that far particles made wide. */
async function withAnyCloserView(
  figure: MapFigure,
  maps: readonly AnyMap[],
  drawing: MapFigureOptions & { source: Source },
  make: Maker,
): Promise<MapFigure> {
  const options = closerView(maps, drawing.mapOptions ?? {});
  const [closer] = options ? [await make(drawing.source, options)].flat() : [];
  if (!closer || closer.kind === 'sky') return figure;
  const scaleBar = drawing.scaleBar === undefined ? undefined : 'auto';
  return withCloserView(figure, await mapFigure(closer, { ...drawing, scaleBar, text: undefined }), closer);
}

/** The recipe of one snapshot's figure names only its own titles, or it could not be run again. */
function addPanelTitles(figure: MapFigure, panelTitle: readonly string[]): MapFigure {
  const { recipe } = figure.provenance ?? {};
  if (!figure.provenance || !recipe || panelTitle.length === 0) return withTitles(figure, panelTitle);
  const provenance: Provenance = {
    ...figure.provenance,
    recipe: { ...recipe, options: { ...recipe.options, panelTitle } },
  };
  return withTitles({ ...figure, provenance }, panelTitle);
}

/** Whether a grid can hold so many panels. If not, that is an error where nothing else would be drawn. */
function fitsInGrid(job: Job, { each }: MapRequest, panels: number): boolean {
  if (panels <= MOST_PANELS) return true;
  const reason = `A grid holds at most ${MOST_PANELS} panels, but there are ${panels}`;
  if (each === false) throw new UsageError(`${reason}. Leave out --no-each, or give fewer snapshots.`);
  job.onWarning?.(
    `${reason}, so ${job.outputs.filter(isFigure).join(', ')} is left out. Each snapshot has its own figure, and --each asks for no more.`,
  );
  return false;
}

function checkRequest(job: Job, { panels = {}, map }: MapRequest, count: number): void {
  checkPanelOptions(panels);
  if (panels.rgb && (count !== 3 || map.stokes)) {
    throw new UsageError(`--rgb needs three quantities, for red, green and blue; got ${count}. Name three with -q.`);
  }
  const [idle] = Object.keys(job.given({ ...LABELS, ...AXES, ...OVERLAYS, ...FIGURE }));
  if (idle && !job.outputs.some(isFigure)) {
    job.onWarning?.(`--${flagName(idle)} has no effect: no output is a figure. Add one, as in -o map.png.`);
  }
}

/** Every snapshot is opened and every output checked before the first map is made. */
export async function runMaps(job: Job, request: MapRequest): Promise<void> {
  const kind = KINDS[request.command];
  const make: Maker = MAKERS[request.command];
  const mapOptions = { ...mapOptionsOf(request), ...job.hooks };
  const count = mapOptions.quantity.length * (request.map.stokes ? 6 : request.map.moments ? 4 : 1);
  const plan = { options: request.write, maps: { kind, count } };
  checkOutputs('map', job.outputs, plan);
  checkRequest(job, request, count);

  const snapshots = await job.snapshots();
  const several = snapshots.length > 1;
  const figures = job.outputs.filter(isFigure);
  const overlaid = overlayFiles(request.panels ?? {});
  const write = { ...request.write, signal: job.signal };
  const parts: GridPart[] = [];
  let hasGrid = several && !request.each && figures.length > 0;
  hasGrid &&= fitsInGrid(job, request, snapshots.length * (request.panels?.rgb ? 1 : count));
  let panelOptions: PanelOptions = {};

  await forEachSnapshot(job, {
    snapshots,
    outputs: several && request.each === false ? job.outputs.filter((path) => !isFigure(path)) : job.outputs,
    otherInputs: overlaid,
    type: () => request.type,
    async check(outputs, inputs) {
      checkOutputs('map', [...outputs, ...(hasGrid ? figures : [])], { ...plan, inputs });
      if (figures.length === 0) return;
      panelOptions = await withOverlayMaps(request.panels ?? {});
      loadDrawing();
    },
    async run({ snapshot, source, outputs, index, record }) {
      const { panelTitle, ...panels } = panelOptions;
      const maps: AnyMap[] = [];
      for (const { provenance, ...map } of await make(source, allowingForOverlays(source, mapOptions, panels))) {
        maps.push({ ...map, provenance: await record(provenance) });
      }
      let figure: MapFigure | undefined;
      if (figures.length > 0) {
        const drawing = { ...panels, source, mapOptions };
        figure = await mapFigure(maps, drawing);
        figure = addPanelTitles(figure, titlesOfPart(panelTitle, index, snapshots.length, figure.panels.length));
        // Only now is it known how many panels a vector makes.
        hasGrid &&= fitsInGrid(job, request, snapshots.length * figure.panels.length);
        if (hasGrid) {
          parts.push({
            figure: write.bare ? figure : await downsampleFigure(figure, snapshots.length),
            file: snapshot.files[0],
          });
        }
        if (outputs.some(isFigure) && !write.bare) figure = await withAnyCloserView(figure, maps, drawing, make);
      }
      if (outputs.length > 0) await writeTogether(mapFiles(outputs, maps, write, figure), job.signal);
      job.recordDefaults(mapDefaults(maps));
      if (figure?.panels.length === maps.length && !several)
        job.recordDefaults(await colourDefaults(job, figure, write));
      noteLuminosities(job, maps);
      noteAssumptions(job, figure?.provenance?.assumptions);
    },
  });
  if (!hasGrid) return;
  const grid = await combineIntoGrid(parts, write);
  const inputs = [...snapshots.flatMap(({ files }) => files), ...overlaid];
  const provenance = grid.provenance && (await job.attachRecipe(grid.provenance, inputs));
  await writeTogether(figureFiles(figures, { ...grid, provenance }, write), job.signal);
  job.note(`wrote ${figures.join(', ')}`);
}

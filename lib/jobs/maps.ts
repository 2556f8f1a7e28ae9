// The job of the commands that make maps.
import { UsageError } from '../errors.js';
import { cube, ppv, project, sky, slice, type MapMaker } from '../maps/api.js';
import type { AnyMap } from '../maps/map.js';
import type { Source } from '../particles/source.js';
import { MOST_PANELS } from '../plot/page.js';
import { flagName, type Job } from './commands/command.js';
import { figureFiles, isFigure, loadDrawing } from './figures.js';
import { writeTogether } from './files.js';
import { chooseType, outputFor } from './inputs.js';
import { mapFigure, type MapFigure } from './map-figure.js';
import { KINDS, mapOptionsOf, noteMaps, type MapRequest } from './map-request.js';
import { closerView, gridOf, lightened, settleOverlays, withCloserView } from './map-sheets.js';
import { checkOutputs, mapFiles } from './output.js';
import { overlayFiles, withOverlayMaps } from './overlays/files.js';
import { checkPanelOptions, type PanelOptions } from './overlays/options.js';
import { mapDefaults } from './recipes/defaults.js';

const MAKERS = { map: project, slice, cube, ppv, sky };

type Maker = MapMaker<MapRequest['map'], AnyMap>;

/** With a closer view beside a frame that far particles made wide, if there is room for one. */
async function figureOf(
  maps: readonly AnyMap[],
  context: { source: Source; mapOptions: MapRequest['map'] },
  panels: PanelOptions,
  makeCloser: Maker | undefined,
): Promise<MapFigure> {
  const options = makeCloser && closerView(maps, context.mapOptions);
  const [closer] = makeCloser && options ? [await makeCloser(context.source, options)].flat() : [];
  const figure = await mapFigure(maps, { ...panels, ...context });
  if (!closer || closer.kind === 'sky') return figure;
  const scaleBar = panels.scaleBar === undefined ? undefined : 'auto';
  const near = { ...panels, scaleBar, panelTitle: undefined, text: undefined };
  return withCloserView(figure, await mapFigure(closer, { ...near, ...context }), closer);
}

function checkRequest(job: Job, { panels = {}, write, map }: MapRequest, count: number): void {
  if (job.outputs.length === 0) throw new UsageError('There is no output. Name one, as in -o map.fits or -o map.png.');
  checkPanelOptions(panels);
  if (panels.rgb && (count !== 3 || map.stokes)) {
    throw new UsageError(`--rgb needs three quantities, for red, green and blue; got ${count}. Name three with -q.`);
  }
  const [idle] = Object.keys({ ...panels, ...write }).filter((name) => name !== 'float32');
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
  const plan = { ...request.write, kind, count };
  checkRequest(job, request, count);
  checkOutputs(job.outputs, plan);

  const snapshots = await job.snapshots();
  const several = snapshots.length > 1;
  const gridPaths = several && !request.each ? job.outputs.filter(isFigure) : [];
  const own = job.outputs.filter((path) => !gridPaths.includes(path));
  const tasks = snapshots.map((snapshot) => ({
    ...chooseType(snapshot, request.type),
    files: snapshot.files,
    paths: own.map((output) => (several ? outputFor(output, snapshot) : output)),
  }));
  const overlaid = overlayFiles(request.panels ?? {});
  const inputs = [...snapshots.flatMap(({ files }) => files), ...overlaid];
  checkOutputs([...tasks.flatMap(({ paths }) => paths), ...gridPaths], plan, inputs);
  const places = snapshots.length * (request.panels?.rgb ? 1 : count);
  if (gridPaths.length > 0 && places > MOST_PANELS) {
    throw new UsageError(`A grid holds at most ${MOST_PANELS} panels, but there are ${places}. Give --each.`);
  }
  const draws = job.outputs.some(isFigure);
  let panels = draws ? await withOverlayMaps(request.panels ?? {}) : {};
  if (gridPaths.length > 0) panels = { ...panels, panelTitle: undefined };
  if (draws) loadDrawing();

  const write = { ...request.write, signal: job.signal };
  const makeCloser = gridPaths.length > 0 || write.bare ? undefined : make;
  const parts = [];
  for (const { source, notes, files, paths } of tasks) {
    job.foresee([...files, ...overlaid]);
    const maps: AnyMap[] = [];
    for (const { provenance, ...map } of await make(source, mapOptions)) {
      const assumptions = [...notes, ...(provenance.assumptions ?? [])];
      maps.push({ ...map, provenance: await job.stamp({ ...provenance, assumptions }, [...files, ...overlaid]) });
    }
    const figure = draws ? await figureOf(maps, { source, mapOptions }, panels, makeCloser) : undefined;
    if (paths.length > 0) await writeTogether(mapFiles(paths, maps, write, figure), job.signal);
    job.settle(mapDefaults(maps));
    for (const { message } of figure?.provenance?.assumptions ?? []) job.note(message);
    noteMaps(job, paths, maps);
    if (!figure || gridPaths.length === 0) continue;
    parts.push({ figure: write.bare ? figure : await lightened(figure), file: files[0] });
    panels = await settleOverlays(panels, figure);
  }
  if (gridPaths.length === 0) return;
  const grid = gridOf(parts, request.panels ?? {});
  const provenance = grid.provenance && (await job.stamp(grid.provenance, inputs));
  await writeTogether(figureFiles(gridPaths, { ...grid, provenance }, write), job.signal);
  job.note(`wrote ${gridPaths.join(', ')}`);
}

// The job of `sphmap plot`.
import { UsageError } from '../errors.js';
import { readMaps } from '../formats/read.js';
import type { AnyMap } from '../maps/map.js';
import type { GridOptions } from '../maps/options.js';
import { choiceOf } from '../options.js';
import type { DrawOptions } from '../plot/page.js';
import type { Job } from './commands/command.js';
import { checkFigureOutputs, loadDrawing, writeFigure } from './figures.js';
import { chooseType } from './inputs.js';
import { mapFigure } from './map-figure.js';
import { gridOf, lightened, settleOverlays } from './map-sheets.js';
import { overlayFiles, withOverlayMaps } from './overlays/files.js';
import { checkPanelOptions, listOf, type PanelOptions } from './overlays/options.js';

export interface PlotRequest {
  readonly quantity?: readonly string[];
  readonly snapshot?: string;
  readonly draw: DrawOptions;
  readonly panels: PanelOptions;
  readonly work: Pick<GridOptions, 'threads' | 'chunkSize'>;
}

/** Those that -q names; else all that no overlay shows, or if that leaves none, all. */
function shownOf(maps: readonly AnyMap[], quantity: PlotRequest['quantity'], options: PanelOptions): readonly AnyMap[] {
  const names = maps.map((map) => map.quantity);
  if (quantity) return quantity.map((name) => maps[names.indexOf(choiceOf(name, names, '-q'))]);
  const overlaid: unknown[] = [options.contours, options.arrows, options.streamlines].flat();
  const rest = maps.filter((map) => !overlaid.includes(map));
  return rest.length > 0 ? rest : maps;
}

export async function runPlot(job: Job, request: PlotRequest): Promise<void> {
  if (job.outputs.length === 0) throw new UsageError('There is no output. Name one, as in -o figure.pdf.');
  checkPanelOptions(request.panels);
  const snapshot = request.snapshot === undefined ? undefined : (await job.snapshots([request.snapshot]))[0];
  const files = [...job.inputs, ...overlayFiles(request.panels), ...(snapshot?.files ?? [])];
  checkFigureOutputs(job.outputs, request.draw, files);
  loadDrawing();

  // Three files may be the three colours of one picture.
  const groups =
    request.panels.rgb && job.inputs.length === 3 && !request.quantity
      ? [job.inputs]
      : job.inputs.map((file) => [file]);
  const several = groups.length > 1;
  const parts = [];
  let { panels } = request;
  const labels = listOf(panels.label);
  for (const [i, group] of groups.entries()) {
    const maps = (await Promise.all(group.map((file) => readMaps(file)))).flat();
    const options = await withOverlayMaps(panels, maps);
    const { origin, select } = maps[0].provenance;
    const figure = await mapFigure(shownOf(maps, request.quantity, options), {
      ...options,
      ...(several && { panelTitle: undefined, label: labels.length === groups.length ? labels[i] : labels }),
      source: snapshot && chooseType(snapshot, origin?.type).source,
      mapOptions: { ...request.work, ...job.hooks, select },
    });
    // What sphmap assumed in making the maps was said then.
    const said = maps.flatMap(
      ({ provenance }) => (provenance.software.startsWith('sphmap') && provenance.assumptions) || [],
    );
    for (const { message } of figure.provenance?.assumptions ?? []) {
      if (!said.some((earlier) => earlier.message === message)) job.note(message);
    }
    parts.push({ figure: several && !request.draw.bare ? await lightened(figure) : figure, file: group[0] });
    if (several) panels = await settleOverlays(panels, figure);
  }
  const figure = several ? gridOf(parts, request.panels) : parts[0].figure;
  const provenance = figure.provenance && (await job.stamp(figure.provenance, files));
  await writeFigure(job.outputs, { ...figure, provenance }, { ...request.draw, signal: job.signal });
  job.note(`wrote ${job.outputs.join(', ')}`);
}

// The job of `sphmap plot`.
import { basename } from 'node:path';
import { readingOnly } from '../../core/file-guard.js';
import { readMaps } from '../../formats/read.js';
import type { AnyMap } from '../../maps/map.js';
import type { GridOptions } from '../../maps/options.js';
import { parseChoice } from '../../core/options/values.js';
import type { DrawOptions } from '../../plot/page.js';
import type { Job } from '../command.js';
import { loadDrawing, writeFigure } from '../../output/figures.js';
import { checkOutputs } from '../../output/registry.js';
import { noteAssumptions } from '../each-snapshot.js';
import { chooseType } from '../inputs.js';
import { mapFigure, type MapFigureOptions } from '../../figures/map-figure.js';
import { combineIntoGrid, downsampleFigure, titlesOfPart, withTitles, type GridPart } from '../../figures/map-grid.js';
import { overlayFiles, withOverlayMaps } from '../../figures/overlays/files.js';
import { checkPanelOptions, asList } from '../../figures/overlays/options.js';
import type { PanelOptions } from '../../figures/options.js';

export interface PlotRequest {
  readonly quantity?: readonly string[];
  readonly snapshot?: string;
  readonly draw: DrawOptions;
  readonly panels: PanelOptions;
  readonly work: Pick<GridOptions, 'threads' | 'chunkSize' | 'refine'>;
  /** The files that its own options name. */
  readonly named: readonly string[];
}

/** Those that -q names; else all that no overlay shows, or if that leaves none, all. */
function mapsToShow(
  maps: readonly AnyMap[],
  quantity: PlotRequest['quantity'],
  options: PanelOptions,
): readonly AnyMap[] {
  const names = maps.map((map) => map.quantity);
  if (quantity) return quantity.map((name) => maps[names.indexOf(parseChoice(name, names, '-q'))]);
  const overlaid: unknown[] = [options.contours, options.arrows, options.streamlines].flat();
  const rest = maps.filter((map) => !overlaid.includes(map));
  return rest.length > 0 ? rest : maps;
}

/** The particles of a map, opened and chosen as its file records. Flags overrule that. */
async function openOverlaySource(
  job: Job,
  request: PlotRequest,
  map: AnyMap,
  path: string,
): Promise<Pick<MapFigureOptions, 'source' | 'mapOptions'> & { files: readonly string[]; listed?: readonly string[] }> {
  const work = { ...request.work, ...job.hooks };
  if (request.snapshot === undefined && request.panels.outline === undefined) return { mapOptions: work, files: [] };
  const recorded = await (await import('./recorded.js')).recordedOptions(map, path, job);
  const mapOptions = { ...recorded.map, ...work };
  if (request.snapshot === undefined) return { mapOptions, files: [], listed: recorded.listed };
  const [snapshot] = await job.snapshots([request.snapshot], recorded.open);
  const { origin } = map.provenance;
  const own = origin?.files?.at(0);
  const given = basename(snapshot.files[0]);
  if (own !== undefined && own !== given) {
    job.onWarning?.(`${basename(path)} was made from ${own}, but its overlays come from ${given}. Check --snapshot.`);
  }
  return {
    source: chooseType(snapshot, origin?.type).source,
    mapOptions,
    files: snapshot.files,
    listed: recorded.listed,
  };
}

export async function runPlot(job: Job, request: PlotRequest): Promise<void> {
  checkPanelOptions(request.panels);
  const files = [...job.inputs, ...overlayFiles(request.panels)];
  checkOutputs('figure', job.outputs, { options: request.draw, inputs: files });
  loadDrawing();

  // Three files may be the three colours of one picture.
  const groups =
    request.panels.rgb && job.inputs.length === 3 && !request.quantity
      ? [job.inputs]
      : job.inputs.map((file) => [file]);
  const several = groups.length > 1;
  const parts: GridPart[] = [];
  const { panelTitle, ...panels } = request.panels;
  const labels = asList(panels.label);
  for (const [i, group] of groups.entries()) {
    const maps = (await Promise.all(group.map((file) => readMaps(file)))).flat();
    const options = await withOverlayMaps(panels, maps);
    const { files: read, listed = [], ...particles } = await openOverlaySource(job, request, maps[0], group[0]);
    files.push(...read.filter((file) => !files.includes(file)));
    checkOutputs('figure', job.outputs, { options: request.draw, inputs: files });
    const untitled = await readingOnly([...listed, ...request.named], group[0], () =>
      mapFigure(mapsToShow(maps, request.quantity, options), {
        ...options,
        ...(several && { label: labels.length === groups.length ? labels[i] : labels }),
        ...particles,
      }),
    );
    const figure = withTitles(untitled, titlesOfPart(panelTitle, i, groups.length, untitled.panels.length));
    // What sphmap assumed in making the maps was said then.
    const said = maps.flatMap(
      ({ provenance }) => (provenance.software.startsWith('sphmap') && provenance.assumptions) || [],
    );
    const assumed = figure.provenance?.assumptions ?? [];
    noteAssumptions(
      job,
      assumed.filter(({ message }) => !said.some((earlier) => earlier.message === message)),
    );
    parts.push({
      figure: several && !request.draw.bare ? await downsampleFigure(figure, groups.length) : figure,
      file: group[0],
    });
  }
  const figure = several ? await combineIntoGrid(parts, request.draw) : parts[0].figure;
  const provenance = figure.provenance && (await job.attachRecipe(figure.provenance, files));
  await writeFigure(job.outputs, { ...figure, provenance }, { ...request.draw, signal: job.signal });
  job.note(`wrote ${job.outputs.join(', ')}`);
}

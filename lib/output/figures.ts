// Figures as files. The drawing packages load when the first one is drawn.
import { basename, extname } from 'node:path';
import { InputError, UsageError } from '../core/errors.js';
import { faultOf } from '../formats/record.js';
import { fillFile } from '../formats/sink.js';
import type { AnyMap } from '../maps/map.js';
import { checkOptionNames } from '../core/options/table.js';
import { DRAW_OPTIONS, MOST_PANELS, pageOf, type DrawOptions } from '../plot/page.js';
import type { FigureFormat } from '../plot/render.js';
import type { Figure } from '../plot/spec.js';
import { didYouMean } from '../core/suggest.js';
import { checkDestinations, listOfPaths, refuseFolder, writeTogether, type PendingFile } from '../formats/files/files.js';

export const FIGURE_EXTENSIONS = ['.png', '.svg', '.pdf'];

export function isFigure(path: string): boolean {
  return FIGURE_EXTENSIONS.includes(extname(path).toLowerCase());
}

/** Throws, before any work is spent, if these figures could not be written. `inputs` are files that must survive. */
export function checkFigureOutputs(
  paths: string | readonly string[],
  options: DrawOptions = {},
  inputs: readonly string[] = [],
): void {
  const list = listOfPaths(paths, 'figure.pdf');
  pageOf(options);
  for (const path of list) {
    refuseFolder(path);
    if (isFigure(path)) continue;
    const hint = didYouMean(extname(path), FIGURE_EXTENSIONS);
    throw new UsageError(
      `The output ${basename(path)} is no figure. Use one of ${FIGURE_EXTENSIONS.join(', ')}.${hint}`,
    );
  }
  checkDestinations(list, inputs);
}

export function checkMap(map: AnyMap): void {
  const fault = map instanceof Promise ? 'it is a promise, which must be awaited first' : faultOf(map);
  if (fault) throw new InputError(`Cannot write this as a map: ${fault}. Pass what project or readMap returns.`);
}

function checkFigure(figure: Figure): void {
  const panels = figure?.panels;
  if (!Array.isArray(panels as unknown) || !panels.some((panel) => panel)) {
    throw new UsageError("A figure needs a panel, as in { panels: [{ kind: 'map', map }] }.");
  }
  if (panels.length > MOST_PANELS) {
    throw new UsageError(`A figure holds at most ${MOST_PANELS} panels, but there are ${panels.length}. Draw fewer.`);
  }
  for (const panel of panels) {
    if (panel?.kind === 'map') checkMap(panel.map);
    if (panel?.kind === 'rgb') [panel.maps].flat().forEach(checkMap);
  }
}

/** Starts to load the drawing packages, while other threads make the maps. A failure shows when they are needed. */
export function loadDrawing(): void {
  import('../plot/render.js').catch(() => undefined);
}

/** The files of a figure, for `writeTogether`: so that they appear together with a job's other outputs. */
export function figureFiles(paths: readonly string[], figure: Figure, options: DrawOptions): PendingFile[] {
  checkFigure(figure);
  let encoder: Promise<(format: FigureFormat) => Promise<Uint8Array>> | undefined;
  return paths.map((path) => ({
    path,
    async fill(draft) {
      encoder ??= import('../plot/render.js').then(({ figureEncoder }) => figureEncoder(figure, options));
      const bytes = await (await encoder)(extname(path).slice(1).toLowerCase() as FigureFormat);
      await fillFile(draft, options.signal, (sink) => sink.append(bytes));
    },
  }));
}

/** Draws the figure into every path, as PNG, SVG or PDF by its extension. All files appear whole, or none does. */
export async function writeFigure(
  paths: string | readonly string[],
  figure: Figure,
  options: DrawOptions = {},
): Promise<void> {
  checkOptionNames(options, DRAW_OPTIONS);
  checkFigureOutputs(paths, options);
  await writeTogether(figureFiles([paths].flat(), figure, options), options.signal);
}

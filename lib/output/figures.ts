// Figures as files. The drawing packages load when the first one is drawn.
import { extname } from 'node:path';
import { UsageError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { writeTogether, type PendingFile } from '../formats/files/files.js';
import { checkMap } from '../formats/record.js';
import { fillFile } from '../formats/sink.js';
import { DRAW, MOST_PANELS, type DrawOptions } from '../plot/page.js';
import type { FigureFormat } from '../plot/render.js';
import type { Figure } from '../plot/spec.js';
import { checkOutputs, isFigure } from './registry.js';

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

/** For `writeTogether`: the files of those paths that are figures. */
export function figureFiles(outputs: readonly string[], figure: Figure, options: DrawOptions): PendingFile[] {
  const paths = outputs.filter(isFigure);
  if (paths.length > 0) checkFigure(figure);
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
  given: DrawOptions = {},
): Promise<void> {
  const options = parseOptions(DRAW, given);
  const list = checkOutputs('figure', paths, { options });
  await writeTogether(figureFiles(list, figure, options), options.signal);
}

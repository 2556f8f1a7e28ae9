// Fits a grid of panels, and the size of its letters, to the page.
import { UsageError } from '../core/errors.js';
import { widestMargins } from './labels/axis.js';
import { group, layOut, type PanelGrid } from './layout.js';
import { POINTS_PER_INCH, type Page } from './page.js';
import { styleOf, type Block, type Style } from './surface.js';
import { texLabel } from './labels/tex.js';
import { drawLabel, extraHeight, type Context } from './labels/text.js';

/** The side of a square map in letters, where no size is asked for: for up to four panels, and for more. */
export const FRAME_EMS = { few: 28, many: 20 };
const USUAL_POINTS = 8;
/** On paper, letters shrink as far as this to leave a map so many of them wide. */
const LEAST_POINTS = 5;
const LEAST_EMS = 13;

interface TextOptions extends Pick<Style, 'bare' | 'steady'> {
  readonly title: string | undefined;
  /** The size of letters, unless the page has a size. */
  readonly usual: number;
}

/** The grid with its title, and a white margin around all of its labels. */
function addTitleAndMargin(
  grid: PanelGrid,
  units: readonly [number, number],
  title: string | undefined,
  style: Style,
): Block {
  const block = layOut(grid, units, style);
  if (style.bare) return block;
  const { left, right, top, bottom } = block.margins;
  const rim = Math.max(3, Math.round(style.em / 3));
  const label = texLabel(title ?? '');
  const extra = extraHeight(style.ruler, label, 1.15 * style.em);
  const heading = title ? Math.round(1.9 * style.em + extra) : 0;
  const width = left + block.width + right + 2 * rim;
  const height = heading + top + block.height + bottom + 2 * rim;
  const middle = rim + left + block.width / 2;
  const place = { size: 1.15 * style.em, anchor: 0.5, room: 2 * (Math.min(middle, width - middle) - rim) };
  const draw = (context: Context, x: number, y: number): void =>
    drawLabel(context, label, { ...place, x: x + middle, y: y + rim + 0.8 * style.em + extra / 2 });
  return group(width, height, [
    [block, rim + left, rim + heading + top],
    [{ width, height, margins: widestMargins(), draw }, 0, 0],
  ]);
}

/** The largest sheet within the page. Its margins change with the ticks, so its size is found by trial. */
function fitToPage(
  page: Page,
  grid: PanelGrid,
  sheetAt: (units: readonly [number, number]) => Block,
): { sheet: Block; unit: number } | undefined {
  const room = [page.width ?? Infinity, page.height ?? Infinity];
  const free = page.height !== undefined && grid.plots.every((plot) => !plot?.shape);
  const bodyAt = (unit: number): Block => layOut(grid, [unit, unit], styleOf(1, { bare: true }));
  const perUnit = [bodyAt(1e4).width / 1e4, bodyAt(1e4).height / 1e4];
  let units = room.map(() => Math.min(room[0] / perUnit[0], room[1] / perUnit[1]));
  for (let trial = 0; units.every((unit) => unit >= 8); trial++) {
    const sheet = sheetAt([units[0], units[1]]);
    const spare = [room[0] - sheet.width, room[1] - sheet.height];
    if (Math.min(...spare) >= 0 && (trial >= 4 || (free ? Math.max(...spare) : Math.min(...spare)) < 2))
      return { sheet, unit: units[0] };
    const steps = spare.map((pixels, axis) => (pixels - (trial >= 4 ? 1 : 0)) / perUnit[axis]);
    units = units.map(
      (unit, axis) => unit + Math.min(free ? steps[axis] : Math.min(...steps), trial < 4 ? Infinity : 0),
    );
  }
  return undefined;
}

function letterSize({ em, width, height, printed, dpi }: Page, { columns, plots }: PanelGrid, usual: number): number {
  if (em !== undefined || width === undefined) return em ?? usual;
  const across = width / columns;
  const down = (height ?? Infinity) / Math.ceil(plots.length / columns);
  if (printed) return Math.min((USUAL_POINTS * dpi) / POINTS_PER_INCH, across / 18);
  return Math.max(7, Math.min(across / (1.4 * FRAME_EMS.few), down / (1.2 * FRAME_EMS.few)) * Math.sqrt(columns));
}

/** `side` is that of a square map, unless the page has a size. */
export function layOutSheet(
  page: Page,
  grid: PanelGrid,
  side: number,
  textOptions: TextOptions,
): { sheet: Block; style: Style } {
  const least = page.printed && page.em === undefined ? (LEAST_POINTS * page.dpi) / POINTS_PER_INCH : Infinity;
  for (let em = letterSize(page, grid, textOptions.usual); ; em = Math.max(least, 0.93 * em)) {
    const style = styleOf(em, textOptions);
    const sheetAt = (units: readonly [number, number]): Block =>
      addTitleAndMargin(grid, units, textOptions.title, style);
    if (page.width === undefined) return { sheet: sheetAt([side, side]), style };
    const found = fitToPage(page, grid, sheetAt);
    if (found && (found.unit >= LEAST_EMS * em || em <= least)) return { sheet: found.sheet, style };
    if (em > least) continue;
    throw new UsageError(
      'The labels of this figure leave no room for its panels. Raise --size, or lower --font-size or --panels-per-row.',
    );
  }
}

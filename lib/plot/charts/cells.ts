// Values in rectangular cells, such as a 2D histogram. They are drawn as an image, whatever their number.
import { colourOf, type ColourScale } from '../colours.js';
import type { ColorOptions } from '../options.js';
import type { Colouring, Plot } from '../plot.js';
import { drawPixels } from '../surface.js';
import { chartLabel } from '../labels/titles.js';
import { checkCells } from './checks.js';
import { chartOf, type Underlay } from './lines.js';
import { givenRange, type AxisRange } from './ranges.js';
import type { CellPanel } from './spec.js';
import type { ChartTransform } from './traces.js';

export function cellColouring(
  panel: ColorOptions & Pick<CellPanel, 'label' | 'unit' | 'signed' | 'values'>,
): Colouring {
  const { label, unit = '', signed, values } = panel;
  // Cells have no faint tails of kernels to ignore, so their range is chosen as that of a mean.
  return { quantity: label, name: chartLabel(label), unit, signed, weight: 'cells', values, options: panel };
}

/** The colour of a value; NaN is transparent. */
export function cellColour(colours: ColourScale): (value: number) => number {
  const colour = colourOf(colours);
  return (value) => (Number.isNaN(value) ? 0 : colour(value));
}

/** All of the cells that the scale can show, unless the axis has limits. */
export function rangeOfEdges(axis: CellPanel['x']): AxisRange {
  const edges = Array.from(axis.edges).filter((edge) => axis.scale !== 'log' || edge > 0);
  return givenRange(axis, [edges[0], edges[edges.length - 1]]);
}

/** For each pixel along an axis: the cells whose middles it holds, or else the one that holds its own. */
function cellsOfPixels(edges: ArrayLike<number>, place: (value: number) => number, pixels: number): number[][] {
  const [within, under] = [0, 1].map(() => Array.from({ length: pixels }, (): number[] => []));
  for (let cell = 0; cell < edges.length - 1; cell++) {
    const [start, end] = [place(edges[cell]), place(edges[cell + 1])].sort((a, b) => a - b);
    if (end - start < 1) within[Math.floor((start + end) / 2)]?.push(cell);
    for (let pixel = Math.max(0, Math.ceil(start - 0.5)); pixel < Math.min(pixels, end - 0.5); pixel++)
      under[pixel] = [cell];
  }
  return within.map((cells, pixel) => (cells.length > 0 ? cells : under[pixel]));
}

function underlayOf({ x, y, values }: CellPanel): Underlay {
  const across = x.edges.length - 1;
  /** The mean of each pixel's cells, from the top left. */
  const visit = (plane: ChartTransform, take: (column: number, row: number, value: number) => void): void => {
    const columns = cellsOfPixels(x.edges, plane.x, plane.width);
    cellsOfPixels(y.edges, plane.y, plane.height).forEach((rows, row) => {
      for (let column = 0; column < columns.length; column++) {
        let sum = 0, count = 0; // prettier-ignore
        for (const j of rows) {
          for (const i of columns[column]) {
            if (Number.isNaN(values[j * across + i])) continue;
            sum += values[j * across + i];
            count++;
          }
        }
        if (count > 0) take(column, row, sum / count);
      }
    });
  };
  return {
    cover: (occupancy, plane) => visit(plane, (x, y) => occupancy.cover({ x, y, width: 0, height: 0 })),
    draw(context, plane, { colours, width, height }) {
      if (!colours) return;
      const pixels = new Uint32Array(width * height);
      const colour = cellColour(colours);
      visit(plane, (column, row, value) => (pixels[(height - 1 - row) * width + column] = colour(value)));
      drawPixels(context, pixels, width, { x: 0, y: 0, width, height });
    },
  };
}

export function cellPlot(panel: CellPanel): Plot {
  checkCells(panel);
  const ranges = { x: rangeOfEdges(panel.x), y: rangeOfEdges(panel.y) };
  return { ...chartOf(panel, ranges, underlayOf(panel)), colouring: cellColouring(panel) };
}

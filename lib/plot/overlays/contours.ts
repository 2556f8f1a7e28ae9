import { InputError } from '../../errors.js';
import type { GridMap } from '../../maps/map.js';
import { chooseRange } from '../ranges.js';
import { reducedRaster, type Raster } from '../raster.js';
import { plain, type Label } from '../text.js';
import { fractionIn, numberLabel, ticksFor } from '../ticks.js';
import { quantityLabel, unitLabel } from '../titles.js';
import { isolines } from './isolines.js';
import { alignedWith, lineSample, placing, strokeLines, type Layer } from './layer.js';
import { checkLevels, type Contours } from './spec.js';

/** Finer maps are averaged to this many pixels a side: detail below a line's width only swells the file. */
const FINEST = 512;
const USUAL_LEVELS = 4;
/** The key lists at most so many. */
const MOST_LISTED = 6;
/** The widths of the lowest and the highest line, so that they can be told apart. */
const [THINNEST, THICKEST] = [0.5, 1.3];

/** Round values within the range that a colour bar would have. */
export function usualLevels(map: GridMap, values: Float64Array = map.values): number[] {
  const range = chooseRange(map, [values], {});
  const fraction = fractionIn(range);
  const within = (count: number): number[] =>
    ticksFor(range, count).ticks.flatMap(({ value, label }) =>
      label && value !== 0 && fraction(value) > 0.04 && fraction(value) < 0.99 ? Number(value.toPrecision(14)) : [],
    );
  const decades = within(USUAL_LEVELS);
  if (decades.length >= 3) return decades;
  if (range.scale !== 'log' || range.high < 10 * range.low) return within(USUAL_LEVELS + 3);
  const thirds = ticksFor(range, USUAL_LEVELS).ticks.filter(({ value }) => /^-?[13]e/.test(value.toExponential()));
  return thirds.map(({ value }) => value).filter((value) => fraction(value) > 0.04 && fraction(value) < 0.99);
}

function levelsLabel(levels: readonly number[]): Label {
  const texts = levels.map((level) => numberLabel(level, 6));
  const listed = texts.length > MOST_LISTED ? [...texts.slice(0, 3), plain('…'), texts[texts.length - 1]] : texts;
  return listed.flatMap((text, i) => [...plain(i > 0 ? ', ' : ''), ...text]);
}

function linesAt(raster: Raster, { axes }: GridMap, level: number): number[][][] {
  const counts = [raster.width, raster.height];
  const coordinate = (at: number, i: number): number =>
    axes[i].min + ((at + 0.5) / counts[i]) * (axes[i].max - axes[i].min);
  return isolines(raster, level).map((line) => line.map((point) => point.map(coordinate)));
}

export async function contourLayer(overlay: Contours, base: GridMap, signal?: AbortSignal): Promise<Layer> {
  checkLevels(overlay.levels);
  const map = alignedWith(base, overlay.map);
  const raster = await reducedRaster(map, FINEST, signal);
  if (raster.width < 2 || raster.height < 2) {
    throw new InputError(`The map of "${map.quantity}" is one pixel wide, too few for contours. Raise --pixels.`);
  }
  const levels = (overlay.levels ?? usualLevels(map, raster.values)).toSorted((a, b) => a - b);
  const lines = levels.map((level) => linesAt(raster, map, level));
  const sizes = [...new Set(levels.map(Math.abs))].sort((a, b) => a - b);
  const widthOf = (level: number): number =>
    sizes.length < 2 ? 1 : THINNEST + ((THICKEST - THINNEST) * sizes.indexOf(Math.abs(level))) / (sizes.length - 1);
  const type = map.provenance.origin?.type;
  const name =
    overlay.label === undefined
      ? [...plain(type && type !== base.provenance.origin?.type ? `${type}, ` : ''), ...quantityLabel(map)]
      : plain(overlay.label);
  const unit = map.unit ? [...plain(' '), ...unitLabel(map.unit)] : [];
  const values = lines.flat().length > 0 || overlay.levels ? [...levelsLabel(levels), ...unit] : plain('uniform');
  return {
    draw(easel) {
      const place = placing(base, easel.area);
      levels.forEach((level, i) => {
        const placed = lines[i].map((line) => line.map(([x, y]) => place(x, y)));
        strokeLines(easel, placed, widthOf(level), level < 0);
      });
    },
    key: { label: [...name, ...plain(': '), ...values], sample: lineSample(1) },
  };
}

import { InputError } from '../../core/errors.js';
import type { AnyMap } from '../../maps/map.js';
import { skyRaster } from '../maps/mollweide.js';
import { chooseRange } from '../ranges.js';
import { reducedRaster, type Raster } from '../maps/raster.js';
import type { Rectangle, Point } from '../surface.js';
import { plain, type Label } from '../labels/runs.js';
import { texLabel } from '../labels/tex.js';
import { fractionIn, numberLabel, powerOfTen, ticksFor } from '../labels/ticks.js';
import { quantityLabel, unitSuffix } from '../labels/titles.js';
import { isolines } from './isolines.js';
import { alignedWith, lineSample, mapToPixels, sameSky, strokeLines, type Layer } from './layer.js';
import type { Contours } from './spec.js';

/** Finer maps are averaged to this many pixels a side: detail below a line's width only swells the file. */
const FINEST = 512;
const DEFAULT_LEVEL_COUNT = 4;
/** The key lists at most so many. */
const MOST_LISTED = 6;
/** The widths of the lowest and the highest line, so that they can be told apart. */
const THINNEST = 0.75;
const THICKEST = 1.5;

/** Round values within the range of the values, with its faint and its bright parts. */
export function defaultLevels(map: AnyMap, values: Float64Array = map.values): number[] {
  const range = chooseRange(map, [values], { asChart: true });
  const fraction = fractionIn(range);
  const within = (count: number): number[] =>
    ticksFor(range, count).ticks.flatMap(({ value, label }) =>
      label && value !== 0 && fraction(value) > 0.04 && fraction(value) < 0.99 ? Number(value.toPrecision(14)) : [],
    );
  const decades = within(DEFAULT_LEVEL_COUNT);
  if (decades.length >= 3) return decades;
  if (range.scale !== 'log' || range.high < 10 * range.low) return within(DEFAULT_LEVEL_COUNT + 3);
  const thirds = ticksFor(range, DEFAULT_LEVEL_COUNT).ticks.filter(({ value }) =>
    /^-?[13]e/.test(value.toExponential()),
  );
  return thirds.map(({ value }) => value).filter((value) => fraction(value) > 0.04 && fraction(value) < 0.99);
}

function levelsLabel(levels: readonly number[]): Label {
  const isPower = (level: number): boolean => level > 0 && level.toExponential().startsWith('1e');
  const asPowers = levels.every(isPower) && levels.some((level) => numberLabel(level).length > 1);
  const texts = levels.map((level) => (asPowers ? powerOfTen(Math.round(Math.log10(level))) : numberLabel(level, 6)));
  const listed = texts.length > MOST_LISTED ? [...texts.slice(0, 3), plain('…'), texts[texts.length - 1]] : texts;
  return listed.flatMap((text, i) => [...plain(i > 0 ? ', ' : ''), ...text]);
}

/** The values to trace, and where fractions of their sides lie in an area. */
interface Tracing {
  readonly raster: Raster;
  readonly placeIn: (area: Rectangle) => (across: number, up: number) => Point;
}

async function tracingOf(base: AnyMap, given: AnyMap, signal: AbortSignal | undefined): Promise<Tracing> {
  if (base.kind === 'sky') {
    const map = sameSky(base, given);
    // About one sample to a HEALPix pixel, so that the lines do not follow the pixels' edges.
    const rows = Math.min(FINEST / 2, Math.max(16, 2 * map.nside));
    return {
      raster: await skyRaster(map, 2 * rows, rows, signal),
      placeIn: (area) => (across, up) => [area.x + across * area.width, area.y + (1 - up) * area.height],
    };
  }
  const map = alignedWith(base, given);
  const at = (part: number, i: number): number => map.axes[i].min + part * (map.axes[i].max - map.axes[i].min);
  return {
    raster: await reducedRaster(map, FINEST, signal),
    placeIn: (area) => (across, up) => mapToPixels(base, area)(at(across, 0), at(up, 1)),
  };
}

export async function contourLayer(overlay: Contours, base: AnyMap, signal?: AbortSignal): Promise<Layer> {
  const { map } = overlay;
  const { raster, placeIn } = await tracingOf(base, map, signal);
  if (raster.width < 2 || raster.height < 2) {
    throw new InputError(`The map of "${map.quantity}" is one pixel wide, too few for contours. Raise --pixels.`);
  }
  const levels = (overlay.levels ?? defaultLevels(map, raster.values)).toSorted((a, b) => a - b);
  const lines = levels.map((level) => isolines(raster, level));
  const sizes = [...new Set(levels.map(Math.abs))].sort((a, b) => a - b);
  const widthOf = (level: number): number =>
    sizes.length < 2 ? 1 : THINNEST + ((THICKEST - THINNEST) * sizes.indexOf(Math.abs(level))) / (sizes.length - 1);
  const type = map.provenance.origin?.type;
  const name =
    overlay.label === undefined
      ? [...plain(type && type !== base.provenance.origin?.type ? `${type}, ` : ''), ...quantityLabel(map)]
      : texLabel(overlay.label);
  const values =
    lines.flat().length > 0 || overlay.levels ? [...levelsLabel(levels), ...unitSuffix(map.unit)] : plain('uniform');
  return {
    draw(target) {
      const place = placeIn(target.area);
      levels.forEach((level, i) => {
        const placed = lines[i].map((line) =>
          line.map(([x, y]) => place((x + 0.5) / raster.width, (y + 0.5) / raster.height)),
        );
        strokeLines(target, placed, widthOf(level), level < 0);
      });
    },
    key: { label: [...name, ...plain(': '), ...values], sample: lineSample(1) },
  };
}

// A vector field as arrows or as streamlines.
import { InputError } from '../../core/errors.js';
import type { GridMap } from '../../maps/map.js';
import { reducedRaster, type Raster } from '../maps/raster.js';
import { plain, type Label } from '../labels/runs.js';
import { texLabel } from '../labels/tex.js';
import { numberLabel } from '../labels/ticks.js';
import { fieldLabel, unitSuffix } from '../labels/titles.js';
import type { Point } from '../surface.js';
import { alignedWith, fillShapes, lineSample, roundBelow, strokeLines, type DrawTarget, type Layer } from './layer.js';
import type { Flow } from './spec.js';
import { streamlines, type VectorAt } from './streamlines.js';

const DEFAULT_COUNT = 24;
const FINEST = 512;
/** Of a streamline. A thinner one would merge with its rim into grey. */
const WIDTH = 0.85;
/** An arrow shows the mean of this many samples a side over its cell. */
const SAMPLES = 5;

/** Bilinear, at fractions of the raster's sides. */
function valueAt({ width, height, values }: Raster, across: number, up: number): number {
  if (!(across >= 0 && across <= 1 && up >= 0 && up <= 1)) return NaN;
  const x = Math.max(0, Math.min(width - 1, across * width - 0.5));
  const y = Math.max(0, Math.min(height - 1, up * height - 0.5));
  const left = Math.floor(x);
  const right = Math.ceil(x);
  const t = x % 1;
  const inRow = (row: number): number => (1 - t) * values[row * width + left] + t * values[row * width + right];
  return (1 - (y % 1)) * inRow(Math.floor(y)) + (y % 1) * inRow(Math.ceil(y));
}

/** The frame's sides and the field in it, with lengths in units of the longer side from the lower left corner. */
async function fieldOf(flow: Flow, base: GridMap, signal?: AbortSignal): Promise<{ sides: Point; vectorAt: VectorAt }> {
  const [first, second] = flow.maps;
  if (first.unit !== second.unit) {
    throw new InputError(`The components of a vector need one unit, but have ${first.unit} and ${second.unit}.`);
  }
  const [width, height] = base.axes.map(({ min, max }) => max - min);
  const long = Math.max(width, height);
  const components: ((x: number, y: number) => number)[] = [];
  for (const map of flow.maps.map((component) => alignedWith(base, component))) {
    const raster = await reducedRaster(map, FINEST, signal);
    const along = (i: number, at: number): number =>
      (base.axes[i].min - map.axes[i].min + at * long) / (map.axes[i].max - map.axes[i].min);
    components.push((x, y) => valueAt(raster, along(0, x), along(1, y)));
  }
  return { sides: [width / long, height / long], vectorAt: (x, y) => [components[0](x, y), components[1](x, y)] };
}

function inPixels({ area }: DrawTarget, [x, y]: Point): Point {
  const long = Math.max(area.width, area.height);
  return [area.x + x * long, area.y + area.height - y * long];
}

/** The outline of an arrow about its middle, in pixels. A short one shrinks as a whole, and keeps its shape. */
function arrowShape([x, y]: Point, [dx, dy]: Point, fullHead: number, shaft = 0.13): Point[] {
  const length = Math.hypot(dx, dy);
  const head = Math.min(fullHead, shaft > 0 ? 0.6 * length : length);
  const neck = length / 2 - head;
  const half: Point[] = [
    [shaft > 0 ? -length / 2 : neck, shaft * head],
    [neck + 0.1 * head, shaft * head],
    [neck, 0.42 * head],
  ];
  const outline: Point[] = [...half, [length / 2, 0], ...half.map(([a, b]): Point => [a, -b]).reverse()];
  return outline.map(([a, b]) => [x + (a * dx - b * dy) / length, y + (a * dy + b * dx) / length]);
}

/** The mean vector in each cell of a grid, where the field fills most of it. */
function arrowsOf(sides: Point, vectorAt: VectorAt, spacing: number): { at: Point; vector: Point }[] {
  const [xs, ys] = sides.map((side) => {
    const count = Math.max(1, Math.floor(side / spacing + 1e-9));
    return Array.from({ length: count }, (_, i) => side / 2 + (i - (count - 1) / 2) * spacing);
  });
  const offsets = Array.from({ length: SAMPLES }, (_, i) => ((i + 0.5) / SAMPLES - 0.5) * spacing);
  return ys.flatMap((y) =>
    xs.flatMap((x) => {
      const all = offsets.flatMap((dy) => offsets.map((dx) => vectorAt(x + dx, y + dy)));
      const known = all.filter(([u, v]) => Number.isFinite(u + v));
      const [u, v] = [0, 1].map((axis) => known.reduce((sum, vector) => sum + vector[axis], 0) / known.length);
      return known.length > all.length / 2 && (u !== 0 || v !== 0) ? { at: [x, y], vector: [u, v] } : [];
    }),
  );
}

/** A round size that few of the arrows exceed by much. */
function roundArrowKey(arrows: readonly { vector: Point }[]): number {
  const sizes = Float64Array.from(arrows, ({ vector }) => Math.hypot(...vector)).sort();
  return sizes.length === 0 ? 1 : roundBelow(1.6 * sizes[Math.floor(0.95 * sizes.length)]);
}

/** The key that these arrows would get; a series of pictures can keep it. */
export async function defaultArrowKey(flow: Flow): Promise<number> {
  const { sides, vectorAt } = await fieldOf(flow, flow.maps[0]);
  return roundArrowKey(arrowsOf(sides, vectorAt, 1 / (flow.count ?? DEFAULT_COUNT)));
}

function flowLabel({ label, maps }: Flow): Label {
  return label === undefined
    ? fieldLabel(maps[0].component?.of ?? `${maps[0].quantity}, ${maps[1].quantity}`)
    : texLabel(label);
}

export async function arrowLayer(flow: Flow, base: GridMap, signal?: AbortSignal): Promise<Layer> {
  const { sides, vectorAt } = await fieldOf(flow, base, signal);
  const spacing = 1 / (flow.count ?? DEFAULT_COUNT);
  const arrows = arrowsOf(sides, vectorAt, spacing);
  const key = flow.key ?? roundArrowKey(arrows);
  const keyLength = ({ width, height }: DrawTarget['area']): number => spacing * Math.max(width, height);
  const headOf = ({ area, style }: DrawTarget): number => Math.min(0.33 * keyLength(area), 0.5 * style.em);
  return {
    draw(target) {
      const scale = keyLength(target.area) / key;
      const shapes = arrows.map(({ at, vector: [u, v] }) =>
        arrowShape(inPixels(target, at), [u * scale, -v * scale], headOf(target)),
      );
      fillShapes(target, shapes);
    },
    key: {
      label: [...flowLabel(flow), ...plain(': '), ...numberLabel(key, 6), ...unitSuffix(flow.maps[0].unit)],
      width: keyLength,
      sample: (target, left, y, width) =>
        fillShapes(target, [arrowShape([left + width / 2, y], [width, 0], headOf(target))]),
    },
  };
}

export async function streamlineLayer(flow: Flow, base: GridMap, signal?: AbortSignal): Promise<Layer> {
  const { sides, vectorAt } = await fieldOf(flow, base, signal);
  const lines = streamlines(vectorAt, sides, 1 / (flow.count ?? DEFAULT_COUNT));
  return {
    draw(target) {
      const placed = lines.map((line) => line.map((point) => inPixels(target, point)));
      const head = 0.38 * target.style.em;
      const heads = placed.map((line) => {
        const from = line[line.length >> 1];
        const to = line[(line.length >> 1) + 1];
        const scale = head / Math.hypot(to[0] - from[0], to[1] - from[1]);
        return arrowShape(from, [(to[0] - from[0]) * scale, (to[1] - from[1]) * scale], head, 0);
      });
      strokeLines(target, placed, WIDTH);
      fillShapes(target, heads);
    },
    key: { label: flowLabel(flow), sample: lineSample(WIDTH) },
  };
}

// The three far walls of a box, and an axis along three of the edges on its outline.
import { vectorOf, type Vector } from '../../geometry/vector.js';
import { widestMargins } from '../labels/axis.js';
import { tracePath, type Margins, type Rectangle, type Style, type Point } from '../surface.js';
import type { Label } from '../labels/runs.js';
import { drawLabel, labelWidth, type Context } from '../labels/text.js';
import { ticksFor, type Ticks } from '../labels/ticks.js';
import { axisTitle } from '../labels/titles.js';
import type { Camera } from './camera.js';
import { strokePath } from './pens.js';

const TICK_TEXT = 0.85;
const TICK = 0.42;
/** In letters. An axis that looks shorter is seen end on, and is left out. */
const SHORTEST_AXIS = 0.7;

/** An edge of the box. */
interface BoxEdge {
  /** The place on it that has this coordinate. */
  at(value: number): Vector;
  /** In the picture: along it, and away from the box. */
  readonly along: Point;
  readonly out: Point;
  readonly length: number;
}

interface EdgeTick {
  readonly value: number;
  readonly label: Label;
  readonly area: Rectangle;
}

export interface SolidAxes {
  readonly margins: Margins;
  drawWalls(context: Context): void;
  drawAxes(context: Context): void;
}

/** Of the four edges along an axis: the lowest in the picture, or the leftmost if they stand upright. */
function edgeAlong(camera: Camera, axis: number): BoxEdge {
  const { min, size } = camera.box;
  const edges = [0, 1, 2, 3].map((corner) => (value: number) => {
    const isHigh = (other: number): number => (corner >> ((other - axis + 2) % 3)) & 1;
    return camera.project(vectorOf((other) => (other === axis ? value : min[other] + isHigh(other) * size[other])));
  });
  const start = edges[0](min[axis]);
  const end = edges[0](min[axis] + size[axis]);
  const length = Math.hypot(end[0] - start[0], end[1] - start[1]);
  const x = (end[0] - start[0]) / length;
  const y = (end[1] - start[1]) / length;
  // A title reads from left to right, or upwards.
  const upright = Math.abs(x) < 1e-6;
  const along: Point = (upright ? y > 0 : x < 0) ? [-x, -y] : [x, y];
  // Where z is in the picture it has the left, and another upright axis takes the right.
  const flipped = upright && (axis === 2 || camera.basis[1][2] < 1e-6);
  const out: Point = flipped ? [-1, 0] : [-along[1], along[0]];
  const reach = (at: BoxEdge['at']): number =>
    at(min[axis])[0] * out[0] + at(min[axis])[1] * out[1] + 1e-3 * at(min[axis])[2];
  return { at: edges.reduce((best, at) => (reach(at) > reach(best) ? at : best)), along, out, length };
}

function overlap(a: Rectangle, b: Rectangle, gap: number): boolean {
  return (
    a.x < b.x + b.width + gap &&
    b.x < a.x + a.width + gap &&
    a.y < b.y + b.height + gap / 2 &&
    b.y < a.y + a.height + gap / 2
  );
}

/** As many ticks as have room for their labels. */
function ticksOn({ at, out, length }: BoxEdge, low: number, high: number, { em, ruler }: Style): [Ticks, EdgeTick[]] {
  for (let count = Math.max(1, Math.min(6, Math.round(length / (3 * em)))); ; count--) {
    const found = ticksFor({ scale: 'linear', low, high }, count);
    const ticks = found.ticks.flatMap(({ value, label }) => {
      if (!label) return [];
      const width = labelWidth(ruler, label, TICK_TEXT * em);
      const height = TICK_TEXT * em;
      const away = (TICK + 0.25) * em + (Math.abs(out[0]) * width + Math.abs(out[1]) * height) / 2;
      const [x, y] = at(value);
      const area = { x: x + away * out[0] - width / 2, y: y + away * out[1] - height / 2, width, height };
      return { value, label, area };
    });
    if (count === 1 || !ticks.some(({ area }, i) => i > 0 && overlap(area, ticks[i - 1].area, em / 2)))
      return [found, ticks];
  }
}

function drawWalls(context: Context, camera: Camera, gridLines: readonly number[][], { lineWidth }: Style): void {
  const { min, size } = camera.box;
  context.save();
  Object.assign(context, { fillStyle: '#f4f4f4', strokeStyle: '#ccc', lineWidth: lineWidth / 2 });
  for (const normal of [0, 1, 2]) {
    const a = (normal + 1) % 3;
    const b = (normal + 2) % 3;
    const far = min[normal] + (camera.basis[2][normal] < 0 ? size[normal] : 0);
    const on = (u: number, v: number): Point => {
      const [x, y] = camera.project(vectorOf((axis) => (axis === a ? u : axis === b ? v : far)));
      return [x, y];
    };
    const [[u0, u1], [v0, v1]] = [a, b].map((axis) => [min[axis], min[axis] + size[axis]]);
    tracePath(context, [on(u0, v0), on(u1, v0), on(u1, v1), on(u0, v1)]);
    context.fill();
    for (const u of [u0, u1, ...gridLines[a]]) strokePath(context, [...on(u, v0), ...on(u, v1)]);
    for (const v of [v0, v1, ...gridLines[b]]) strokePath(context, [...on(u0, v), ...on(u1, v)]);
  }
  context.restore();
}

export function measureSolidAxes(camera: Camera, names: readonly Label[], unit: string, style: Style): SolidAxes {
  const { em, ruler } = style;
  const taken: Rectangle[] = [];
  const gridLines: number[][] = [[], [], []];
  const axes = [2, 0, 1].flatMap((axis) => {
    const edge = edgeAlong(camera, axis);
    const low = camera.box.min[axis];
    if (!(edge.length > SHORTEST_AXIS * em)) return [];
    const { at, along, out } = edge;
    const high = low + camera.box.size[axis];
    const [found, ticks] = ticksOn(edge, low, high, style);
    gridLines[axis] = ticks.map(({ value }) => value);
    // Where two axes meet, the later one omits its label.
    const labelled = ticks.filter(
      ({ area }) => !taken.some((other) => overlap(area, other, em / 3)) && taken.push(area),
    );
    const depths = ticks.map(({ area }) => Math.abs(out[0]) * area.width + Math.abs(out[1]) * area.height);
    const depth = Math.max(0, ...depths);
    const [x, y] = [0, 1].map((side) => at((low + high) / 2)[side] + ((TICK + 1.1) * em + depth) * out[side]);
    const title = axisTitle(names[axis], unit, found);
    const room = Math.min(labelWidth(ruler, title, em), Math.max(edge.length, 6 * em));
    const [width, height] = [0, 1].map((side) => Math.abs(along[side]) * room + Math.abs(out[side]) * 1.3 * em);
    const area = { x: x - width / 2, y: y - height / 2, width, height };
    return { edge, low, high, ticks, labelled, title, room, x, y, area };
  });

  function drawAxes(context: Context): void {
    for (const { edge, low, high, ticks, labelled, title, room, x, y } of axes) {
      const { at, along, out } = edge;
      strokePath(context, [...at(low).slice(0, 2), ...at(high).slice(0, 2)]);
      for (const [across, down] of ticks.map(({ value }) => at(value))) {
        strokePath(context, [across, down, across + TICK * em * out[0], down + TICK * em * out[1]]);
      }
      for (const { label, area } of labelled) {
        drawLabel(context, label, { x: area.x, y: area.y + area.height / 2, size: TICK_TEXT * em, anchor: 0 });
      }
      context.save();
      context.translate(x, y);
      context.rotate(Math.atan2(along[1], along[0]));
      drawLabel(context, title, { x: 0, y: 0, size: em, anchor: 0.5, room });
      context.restore();
    }
  }
  const reaches = [...taken, ...axes.map(({ area }) => area)].map(({ x, y, width, height }) => {
    return { left: -x, top: -y, right: x + width + em / 2 - camera.width, bottom: y + height - camera.height };
  });
  return {
    margins: widestMargins(...reaches),
    drawAxes,
    drawWalls: (context) => drawWalls(context, camera, gridLines, style),
  };
}

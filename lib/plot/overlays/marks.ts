// Points, outlines, a scale bar and text.
import { isRadiusName } from '../../units/halo-radii.js';
import { UsageError } from '../../core/errors.js';
import type { AnyMap, GridMap } from '../../maps/map.js';
import { parseMeasure } from '../../units/parse.js';
import { axisMeasure, axisUnitFor } from '../maps/map-axes.js';
import { plain, type Label } from '../labels/runs.js';
import { texLabel } from '../labels/tex.js';
import { drawLabel, labelWidth, extraHeight, type Placement } from '../labels/text.js';
import { numberLabel } from '../labels/ticks.js';
import { unitLabel } from '../labels/titles.js';
import { rectangleCorners, type Point } from '../surface.js';
import {
  fillShapes,
  lineSample,
  mapToPixels,
  roundBelow,
  strokeLines,
  type DrawTarget,
  type Layer,
  type KeyEntry,
} from './layer.js';
import { checkNote, type Note, type Outline, type Points, type ScaleBar } from './spec.js';

/** The number of corners, and the distance of every other one from the middle. */
const MARKERS = { dot: [8, 1], circle: [24, 1], star: [10, 0.42] } as const;

function drawMarkers(target: DrawTarget, at: readonly Point[], marker: keyof typeof MARKERS, radius: number): void {
  const [corners, inner] = radius < 1.5 ? [4, 1] : MARKERS[marker];
  const shape = Array.from({ length: corners }, (_, i): Point => {
    const angle = (2 * Math.PI * i) / corners;
    const reach = radius * (i % 2 === 0 ? 1 : inner);
    return [reach * Math.sin(angle), -reach * Math.cos(angle)];
  });
  const rim = marker !== 'dot' ? target.rim.replace(/[\d.]+\)$/, '1)') : at.length > 500 ? 'transparent' : target.rim;
  // Filling one path of many shapes takes a time that grows faster than their number.
  for (let first = 0; first < at.length; first += 100) {
    const shapes = at.slice(first, first + 100).map(([x, y]) => shape.map(([dx, dy]): Point => [x + dx, y + dy]));
    fillShapes({ ...target, rim }, shapes, marker === 'dot' ? 1 : 2);
  }
}

export function pointLayer({ x, y, marker = 'dot', label }: Points, base: AnyMap): Layer {
  if (x?.length === undefined || x.length !== y?.length) {
    throw new UsageError(`Points need as many x as y; got ${x?.length} and ${y?.length}.`);
  }
  const dot = Math.max(0.035, Math.min(0.13, 2.5 / Math.sqrt(x.length)));
  const radius =
    marker === 'dot' ? dot : Math.max(0.12, Math.min(marker === 'star' ? 0.36 : 0.2, 2 / Math.sqrt(x.length)));
  const sample: KeyEntry['sample'] = (target, left, level, width) =>
    drawMarkers(target, [[left + width / 2, level]], marker, Math.max(radius, 0.13) * target.style.em);
  return {
    rimless: marker === 'dot',
    draw(target) {
      const place = mapToPixels(base, target.area);
      const points = Array.from(x, (_, i) => place(x[i], y[i])).filter(([a, b]) => Number.isFinite(a + b));
      drawMarkers(target, points, marker, Math.max(0.8, radius * target.style.em));
    },
    key: label === undefined ? undefined : { label: texLabel(label), sample },
  };
}

export function outlineLayer({ lines, label }: Outline, base: GridMap): Layer {
  return {
    needsOwnColour: true,
    draw(target) {
      const place = mapToPixels(base, target.area);
      const placed = lines.map((line) => line.map(([x, y]) => place(x, y)));
      strokeLines(target, placed, 1.3);
    },
    key:
      label === undefined
        ? undefined
        : { label: isRadiusName(label) ? unitLabel(label) : texLabel(label), sample: lineSample(1.3) },
  };
}

/** Text on the picture itself. */
export function drawText(
  { context, style, ink, rim, textBackground }: DrawTarget,
  label: Label,
  place: Omit<Placement, 'size'>,
): void {
  context.save();
  if (textBackground) {
    const { em } = style;
    const width = Math.min(place.room ?? Infinity, labelWidth(context, label, style.em));
    const height = 1.3 * em + extraHeight(context, label, em);
    context.fillStyle = textBackground;
    context.fillRect(place.x - place.anchor * width - 0.2 * em, place.y - height / 2, width + 0.4 * em, height);
  }
  Object.assign(context, { fillStyle: ink, strokeStyle: rim, lineWidth: style.em / 9 });
  drawLabel(context, label, { ...place, size: style.em, outlined: !textBackground });
  context.restore();
}

export function noteLayer(note: Note): Layer {
  checkNote(note);
  const label = texLabel(note.text);
  return {
    ignoresFrame: true,
    draw(target) {
      const { x, y, width, height } = target.area;
      const edge = 0.7 * target.style.em;
      const anchor = Math.round(2 * Math.max(0, Math.min(1, 1.5 * note.x - 0.25))) / 2;
      const along = Math.max(edge / 2, Math.min(width - edge / 2, note.x * width));
      const room = Math.min(
        (along - edge / 2) / anchor || Infinity,
        (width - along - edge / 2) / (1 - anchor) || Infinity,
      );
      const half = edge + extraHeight(target.context, label, target.style.em) / 2;
      const level = Math.max(half, Math.min(height - half, (1 - note.y) * height));
      drawText(target, label, { x: x + along, y: y + level, anchor, room });
    },
  };
}

/** In the lower right corner. `axisUnit` is that of the axes as they are shown. */
export function scaleBarLayer({ length }: ScaleBar, base: GridMap, axisUnit: string): Layer {
  const given = length === undefined ? undefined : parseMeasure(length, '--scale-bar');
  const unit = given ? axisUnitFor(base, given.unit?.toString() ?? base.axes[0].unit) : axisUnit;
  const across = (base.axes[0].max - base.axes[0].min) * axisMeasure(base, unit, '--scale-bar').perLength;
  const value = given?.value ?? roundBelow(across / 4);
  if (!(value > 0 && value <= 0.9 * across)) {
    throw new UsageError(
      `--scale-bar ${length} must be above zero and fit the frame, which is ${Number(across.toPrecision(4))} ${unit} wide.`,
    );
  }
  return {
    draw(target) {
      const { area } = target;
      const { em } = target.style;
      const right = area.x + area.width - 0.8 * em;
      const bottom = area.y + area.height - 0.8 * em;
      const left = right - (area.width * value) / across;
      const top = bottom - 0.18 * em;
      fillShapes(target, [rectangleCorners(left, top, right, bottom)], 1.5);
      const place = { x: right, y: top - 0.75 * em, anchor: 1, room: area.width - 1.6 * em };
      drawText(target, [...numberLabel(value, 6), ...plain(' '), ...unitLabel(unit)], place);
    },
  };
}

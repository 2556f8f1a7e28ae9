// Marker lines across a frame. Their labels, and any remark, go where they hide the least data.
import type { Rectangle, Style } from '../surface.js';
import { plain } from '../labels/runs.js';
import { drawLabel, labelWidth, extraHeight, type Context } from '../labels/text.js';
import { chartLabel } from '../labels/titles.js';
import type { Occupancy } from './occupancy.js';
import { strokePath } from './pens.js';
import type { Marker } from './spec.js';
import type { ChartTransform } from './traces.js';

const TEXT = 0.85;
const GREY = '#555';
const HALO = { strokeStyle: '#fff', lineJoin: 'round' };
/** Covering another label counts as worse than covering data. */
export const LABEL_WEIGHT = 50;

/** Places the markers that lie in the frame, enters them in `occupancy`, and gives the function that draws them. */
export function placeMarkers(
  markers: readonly Marker[],
  plane: ChartTransform,
  occupancy: Occupancy,
  { em, lineWidth, ruler }: Style,
): (context: Context) => void {
  const seen = markers.flatMap((marker) => {
    const upright = 'x' in marker;
    const at = upright ? plane.x(marker.x) : plane.y(marker.y);
    const [breadth, length] = upright ? [plane.width, plane.height] : [plane.height, plane.width];
    const path = upright ? [at, 0, at, length] : [0, at, length, at];
    return at >= 0 && at <= breadth ? { upright, at, breadth, length, path, text: marker.label } : [];
  });
  for (const { path } of seen) occupancy.coverPath(path);

  const labels = seen.flatMap(({ upright, at, breadth, length, text }) => {
    if (!text) return [];
    const label = chartLabel(text);
    const room = Math.min(length - em, labelWidth(ruler, label, TEXT * em));
    const thickness = 1.1 * TEXT * em + extraHeight(ruler, label, TEXT * em);
    const sides = [at - 0.3 * em - thickness, at + 0.3 * em].filter((side) => side >= 0 && side + thickness <= breadth);
    const areas = [0, 1, 0.5, 0.25, 0.75].flatMap((share) => {
      const along = em / 2 + (upright ? share : 1 - share) * (length - em - room);
      return sides.map((side): Rectangle => {
        return upright
          ? { x: side, y: along, width: thickness, height: room }
          : { x: along, y: side, width: room, height: thickness };
      });
    });
    if (areas.length === 0) return [];
    const { area } = occupancy.emptiest(areas);
    occupancy.cover(area, LABEL_WEIGHT);
    return { label, x: area.x + area.width / 2, y: area.y + area.height / 2, upright, room };
  });

  return (context) => {
    context.save();
    Object.assign(context, { strokeStyle: GREY, lineWidth });
    context.setLineDash([0.4 * em, 0.25 * em]);
    for (const { path } of seen) strokePath(context, path);
    context.setLineDash([]);
    Object.assign(context, { ...HALO, lineWidth: 0.2 * em });
    for (const { label, ...place } of labels)
      drawLabel(context, label, { ...place, size: TEXT * em, anchor: 0.5, outlined: true });
    context.restore();
  };
}

/** Small print in a corner of the frame. */
export function placeRemark(
  text: string,
  plane: ChartTransform,
  occupancy: Occupancy,
  { em, ruler }: Style,
): (context: Context) => void {
  const label = plain(text);
  const size = 0.65 * em;
  const rim = 0.4 * em;
  const room = Math.min(plane.width - 2 * rim, labelWidth(ruler, label, size));
  const xs = [rim, plane.width - rim - room];
  const ys = [plane.height - rim - size, rim];
  const { area } = occupancy.emptiest(ys.flatMap((y) => xs.map((x) => ({ x, y, width: room, height: size }))));
  return (context) => {
    context.save();
    Object.assign(context, { ...HALO, fillStyle: GREY, lineWidth: 0.2 * em });
    drawLabel(context, label, { x: area.x, y: area.y + size / 2, size, anchor: 0, room, outlined: true });
    context.restore();
  };
}

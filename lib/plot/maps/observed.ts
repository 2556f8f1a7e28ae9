// What the figure of an observed map adds: its beam and its distance.
import type { AnyMap, GridMap } from '../../maps/map.js';
import { parseUnit } from '../../units/parse.js';
import type { Rectangle, Style } from '../surface.js';
import { plain, type Label } from '../labels/runs.js';
import type { Context } from '../labels/text.js';
import { numberLabel } from '../labels/ticks.js';
import { fittingUnit } from '../labels/titles.js';

/** The ellipse at half maximum, in the lower left corner; white with a dark rim, to show on any colour. */
export function drawBeam(context: Context, map: GridMap, area: Rectangle, { em, lineWidth }: Style): void {
  const beam = map.provenance.observation?.beam;
  if (!beam) return;
  const scale = area.width / (map.axes[0].max - map.axes[0].min);
  const [major, minor] = [beam.major, beam.minor].map((width) => (scale * width) / 2);
  const angle = (beam.positionAngle * Math.PI) / 180;
  const sine = Math.sin(angle);
  const cosine = Math.cos(angle);
  const x = area.x + 0.7 * em + Math.hypot(major * sine, minor * cosine);
  const y = area.y + area.height - 0.7 * em - Math.hypot(major * cosine, minor * sine);
  context.save();
  context.beginPath();
  // The canvas turns clockwise.
  context.ellipse(x, y, minor, major, -angle, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: '#fff', lineWidth: 2 * lineWidth });
  context.stroke();
  context.fill();
  context.restore();
}

/** The snapshot's epoch, and where the source is seen if that does not say so already. */
export function withDistance(epoch: Label, { provenance: { observation, cosmology } }: AnyMap): Label {
  const place = observation?.place;
  if (!place || (place.cosmology && Math.abs((1 + place.redshift) * (cosmology?.scaleFactor ?? 0) - 1) < 1e-4))
    return epoch;
  const start = [...epoch, ...plain(epoch.length > 0 ? ', seen at ' : 'seen at ')];
  if (place.cosmology) return [...start, ...plain('z = '), ...numberLabel(place.redshift, 4)];
  const distance = place.distanceMpc * parseUnit('Mpc').inCgs();
  const { unit, size } = fittingUnit(distance, ['Mpc', 'kpc', 'pc', 'au'], 0.9999);
  return [...start, ...numberLabel(distance / size, 4), ...plain(` ${unit}`)];
}

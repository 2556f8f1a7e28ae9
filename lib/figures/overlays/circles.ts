// Circles about the centre of a map. They need no particles.
import { UsageError } from '../../core/errors.js';
import { splitItems } from '../../core/options/values.js';
import { warn, type WarningOptions } from '../../core/warnings.js';
import type { GridMap } from '../../maps/map.js';
import { axisMeasure, centerOnAxes } from '../../plot/maps/map-axes.js';
import type { Outline } from '../../plot/overlays/spec.js';
import { parseMeasure } from '../../units/parse.js';
import type { PanelOptions } from '../options.js';

const CORNERS = 240;

export function circleOutlines(map: GridMap, { circles }: PanelOptions, warnings: WarningOptions): Outline[] {
  if (circles === undefined) return [];
  const [right, up] = map.axes;
  if (right.unit !== up.unit) throw new UsageError('--circles needs a map with lengths along both axes. Leave it out.');
  const [x, y] = centerOnAxes(map);
  const farthest = Math.hypot(Math.max(x - right.min, right.max - x), Math.max(y - up.min, up.max - y));
  return splitItems(circles, '--circles', 1, Infinity).map((item) => {
    const { value, unit = right.unit } = parseMeasure(item, '--circles');
    if (!(value > 0)) throw new UsageError(`--circles takes radii above zero; got "${item}".`);
    const radius = value / axisMeasure(map, `${unit}`, '--circles').perLength;
    const label = value === 1 && typeof unit !== 'string' && unit.haloRadius ? `${unit}` : `${value} ${unit}`;
    if (radius > farthest) warn(warnings, `--circles: that of ${label} lies outside the frame. Widen the frame.`);
    const line = Array.from({ length: CORNERS + 1 }, (_, i) => {
      const angle = (2 * Math.PI * i) / CORNERS;
      return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)] as const;
    });
    return { kind: 'outline', lines: [line], label };
  });
}

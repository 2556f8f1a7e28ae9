// Labels the panels of every frame alike: the same names and units, and where it can be the same ticks.
import type { AnyMap, GridMap } from '../../maps/map.js';
import { axisMeasure, centerOnAxes, hasRelativeAxes, mapAxes } from '../../plot/maps/map-axes.js';
import type { MapPanel } from '../../plot/maps/map-spec.js';
import { alignedWith, unitRatio } from '../../plot/overlays/layer.js';
import type { Overlay } from '../../plot/overlays/spec.js';
import { parseMeasure, knownUnit } from '../../units/parse.js';
import type { Framing } from './framing.js';

/** Plain data. */
export interface Labelling extends Omit<Framing, 'options'> {
  /** Proper, even where the axes are comoving. */
  readonly lengthUnit: string;
  /** That of each map. */
  readonly units: readonly string[];
}

export function chooseLabelling(
  { names, centred, comoving }: Framing,
  maps: readonly GridMap[],
  axisUnit?: string,
): Labelling {
  const [map] = maps;
  const lengthUnit = mapAxes(map, { axisUnit }).x.unit;
  // A beam and an angle are measured in proper lengths.
  const stretches = comoving && !map.provenance.observation && knownUnit(`c${lengthUnit}`) !== undefined;
  return { names, centred, comoving: stretches, lengthUnit, units: maps.map(({ unit }) => unit) };
}

/** The customary unit follows the size of a stored length, which grows in a cosmological run. */
export function inUnits(maps: readonly GridMap[], units: readonly string[]): GridMap[] {
  return maps.map((map, i) => {
    const ratio = unitRatio(map.unit, units[i]);
    if (map.unit === units[i] || ratio === undefined) return map;
    return { ...map, unit: units[i], values: map.values.map((value) => value * ratio) };
  });
}

export function withLabelling(panel: MapPanel, { names, centred, comoving, lengthUnit }: Labelling): MapPanel {
  const base = (panel.kind === 'map' ? panel.map : panel.maps[0]) as GridMap;
  const { cosmology } = base.provenance;
  const stretch =
    comoving && cosmology ? axisMeasure(base, lengthUnit, '--axis-unit').perLength / cosmology.scaleFactor : undefined;
  const relative = hasRelativeAxes(base, panel);
  const origins = relative
    ? centerOnAxes(base)
    : base.axes.map(({ min, max }, axis) => (centred[axis] ? (min + max) / 2 : 0));
  const at = (value: number, axis: number): number => (value - origins[axis]) * (stretch ?? 1);
  const regridded = (map: AnyMap): GridMap => ({
    ...alignedWith(base, map),
    provenance: { ...map.provenance, view: undefined },
    axes: alignedWith(base, map).axes.map(({ min, max, pixels, unit }, axis) => ({
      name: (relative || centred[axis]) && 'xyz'.includes(names[axis]) ? `Δ${names[axis]}` : names[axis],
      pixels,
      min: at(min, axis),
      max: at(max, axis),
      unit: stretch ? `c${lengthUnit}` : unit,
    })),
  });
  function placed(overlay: Overlay): Overlay {
    if (overlay.kind === 'contours') return { ...overlay, map: regridded(overlay.map) };
    if ('maps' in overlay) return { ...overlay, maps: [regridded(overlay.maps[0]), regridded(overlay.maps[1])] };
    if (overlay.kind === 'outline')
      return { ...overlay, lines: overlay.lines.map((line) => line.map(([x, y]) => [at(x, 0), at(y, 1)])) };
    if (overlay.kind === 'points') {
      const [x, y] = [overlay.x, overlay.y].map((values, axis) =>
        Float64Array.from(values, (value) => at(value, axis)),
      );
      return { ...overlay, x, y };
    }
    if (overlay.kind !== 'scale-bar' || overlay.length === undefined || !stretch) return overlay;
    const { value, unit } = parseMeasure(overlay.length, '--scale-bar');
    const own = knownUnit(base.axes[0].unit);
    return {
      ...overlay,
      length: Number((value * (unit && own ? unit.to(own, cosmology) : 1) * stretch).toPrecision(3)),
    };
  }
  const annotations = {
    overlays: panel.overlays?.map(placed),
    relativeAxes: false,
    axisUnit: stretch ? `c${lengthUnit}` : lengthUnit,
  };
  if (panel.kind === 'map') return { ...panel, ...annotations, map: regridded(base) };
  return {
    ...panel,
    ...annotations,
    maps: [regridded(panel.maps[0]), regridded(panel.maps[1]), regridded(panel.maps[2])],
  };
}

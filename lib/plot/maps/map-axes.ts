// The axes of a grid, in a unit that suits its frame.
import { UsageError } from '../../core/errors.js';
import type { Axis, GridMap } from '../../maps/map.js';
import { isAngle } from '../../scene/measures.js';
import { radiansPerLength } from '../../maps/observe/map-description.js';
import { isRadiusName, withRadiusSizes } from '../../units/halo-radii.js';
import { parseUnit, knownUnit } from '../../units/parse.js';
import { targetUnitFor } from '../../units/system.js';
import type { MapAnnotations } from './map-spec.js';
import { unitRatio } from '../overlays/layer.js';
import type { PlotAxis } from '../plot.js';
import { texLabel } from '../labels/tex.js';
import { fieldLabel, fittingUnit } from '../labels/titles.js';

const ANGLES = ['deg', 'arcmin', 'arcsec', 'mas'];
const LENGTHS = ['Gpc', 'Mpc', 'kpc', 'pc', 'au', 'Rsun', 'km', 'm', 'cm'];
/** A frame whose width lies between these keeps the unit of its map. */
const NARROWEST = 0.2;
const WIDEST = 2e4;

/** How many of `unit` make one of the map's own unit, and whether they are angles on the sky. */
export function axisMeasure(map: GridMap, unit: string, flag: string): { perLength: number; angular: boolean } {
  const own = map.axes[0].unit;
  const sized = withRadiusSizes(parseUnit(unit).toString(), map.provenance.halo?.radii);
  const ratio = unit === own ? 1 : unitRatio(own, sized, map.provenance.cosmology);
  if (ratio !== undefined) return { perLength: ratio, angular: false };
  const place = map.provenance.observation?.place;
  const angular = isAngle(knownUnit(unit));
  if (place && angular) return { perLength: radiansPerLength(map, place) / parseUnit(unit).inCgs(), angular };
  const remedy = angular ? 'An angle needs --distance or --redshift' : 'Give a proper length, or leave it out';
  throw new UsageError(`${flag}: the map's axes are in ${own}, which does not convert to ${unit}. ${remedy}.`);
}

/** A length keeps the factor of h that the map's axes have where h is not known. */
export function axisUnitFor({ axes, provenance: { cosmology } }: GridMap, unit: string): string {
  const own = cosmology?.keepsHubble && !isRadiusName(unit) && !isAngle(knownUnit(unit)) && knownUnit(axes[0].unit);
  return own && unit !== axes[0].unit ? targetUnitFor(own, parseUnit(unit), cosmology).toString() : unit;
}

function suitableUnit(map: GridMap, origins: readonly number[]): string {
  const [{ unit }] = map.axes;
  const width = Math.max(...map.axes.slice(0, 2).map(({ min, max }) => max - min));
  const place = map.provenance.observation?.place;
  if (place) return fittingUnit(width * radiansPerLength(map, place), ANGLES, 1).unit;
  const centimetres = unitRatio(unit, 'cm', map.provenance.cosmology);
  const farthest = Math.max(...map.axes.slice(0, 2).flatMap(({ min, max }, i) => [origins[i] - min, max - origins[i]]));
  if (centimetres === undefined || (width >= NARROWEST && width <= WIDEST && farthest < 5 * WIDEST)) return unit;
  return fittingUnit(width * centimetres, LENGTHS, NARROWEST).unit;
}

function fileAxisOf({ name }: Axis): number {
  return ['x', 'y', 'z'].indexOf(name);
}

/** Where the centre of the view lies along each axis. Only those of the file do not count from it already. */
export function centerOnAxes({ axes, provenance: { view, cosmology } }: GridMap): number[] {
  return axes.map((axis) => {
    if (fileAxisOf(axis) < 0 || isRadiusName(axis.unit)) return 0;
    const ratio = view && unitRatio(view.unit, axis.unit, cosmology);
    return view && ratio ? view.center[fileAxisOf(axis)] * ratio : (axis.min + axis.max) / 2;
  });
}

/** Whether the axes count from the centre. */
export function hasRelativeAxes({ provenance }: GridMap, { relativeAxes, axisUnit = '' }: MapAnnotations): boolean {
  return relativeAxes ?? (provenance.halo !== undefined || isRadiusName(axisUnit));
}

/** On the sky they are offsets from the middle of the frame, or from the centre, with east to the left. */
export function mapAxes(map: GridMap, panel: MapAnnotations): { x: PlotAxis; y: PlotAxis } {
  const { axisUnit, xlabel, ylabel } = panel;
  const relative = hasRelativeAxes(map, panel);
  const origins = relative ? centerOnAxes(map) : [0, 0];
  const alike = map.axes[0].unit === map.axes[1].unit;
  const unit = axisUnitFor(map, axisUnit ?? (alike ? suitableUnit(map, origins) : map.axes[0].unit));
  const { perLength, angular } = axisMeasure(map, unit, '--axis-unit');
  const [x, y] = map.axes.slice(0, 2).map((axis, i): PlotAxis => {
    const converts = alike || i === 0;
    const origin = angular && !relative ? (axis.min + axis.max) / 2 : origins[i];
    const [low, high] = [axis.min, axis.max].map((edge) => (converts ? (edge - origin) * perLength : edge));
    const own = relative && fileAxisOf(axis) >= 0 ? `Δ${axis.name}` : axis.name;
    const name = [xlabel, ylabel][i] ?? (angular ? ['ΔRA', 'ΔDec'][i] : undefined);
    return {
      range: { scale: 'linear', low, high },
      name: name === undefined ? fieldLabel(own) : texLabel(name),
      unit: converts ? unit : axis.unit,
      reversed: angular && i === 0,
    };
  });
  return { x, y };
}

// What a frame holds in all, besides its luminosity: the integrated Y of an SZ map, and the counts of an X-ray image.
import { describeBand } from '../../emission/light-options.js';
import { szIntensityRatio, thermalSzSpectrum } from '../../emission/thermal/sz.js';
import type { Radiation } from '../../fields/field.js';
import type { Luminosity } from '../../scene/observation.js';
import { sameDimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { targetUnitFor } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import type { AnyMap } from '../map.js';
import { brightnessFactor } from './brightness.js';
import { finiteSum, recordedSetup, totalLuminosity } from './luminosity.js';
import { pixelSide, unitOrNone } from './map-description.js';

/** The map's signal for y = 1. The relativistic effect is no multiple of y. */
function signalPerY({ model, kind, frequencyHz }: Radiation): number | undefined {
  if (model === 'Compton y') return 1;
  if (model !== 'thermal SZ, non-relativistic' || !frequencyHz) return undefined;
  return thermalSzSpectrum(frequencyHz, 'classical')(0) * (kind === 'sz-intensity' ? szIntensityRatio(frequencyHz) : 1);
}

/**
 * Y = ∫ y dA over a map's frame, in proper Mpc², or over a sky in sr, whatever the map's unit, and without the effect of
 * its beam and noise. Undefined unless the map is a projection or sky of `compton_y` or the non-relativistic `sz_thermal`.
 */
export function integratedY(map: AnyMap): Luminosity | undefined {
  const { radiation, observation, cosmology, derivedFrom } = map.provenance;
  const perY = radiation && signalPerY(radiation);
  const own = unitOrNone(map.unit);
  if (!perY || !own?.isPhysical || derivedFrom || map.kind === 'slice' || map.kind === 'cube') return undefined;
  if (map.provenance.view?.cameraDistance !== undefined) return undefined;
  if (observation?.integratedY) return observation.integratedY;
  const isObserved = radiation.kind !== 'undimmed' && (!own.dimension.length || own.dimension.mass);
  // A stack on scaled axes has lost the distance that its unit may need.
  if (isObserved && map.kind !== 'sky' && !observation?.place && (own.dimension.pixel || own.dimension.beam)) return;
  const setup = recordedSetup(map, radiation);
  const signal =
    isObserved && !sameDimension(own.dimension, {}) ? Unit.one.times(brightnessFactor(setup, setup, Unit.one)) : own;
  const cell =
    map.kind === 'sky'
      ? [signal.dimension.length ? Unit.one : parseUnit('sr').times(Math.PI / (3 * map.nside ** 2))]
      : map.axes.map((axis) => (unitOrNone(axis.unit) ?? Unit.one).times(pixelSide(axis)));
  const each = cell.reduce((product, side) => product.times(side), signal);
  const target = ['Mpc^2', 'sr'].map(parseUnit).find(({ dimension }) => sameDimension(dimension, each.dimension));
  if (!target || !each.isPhysical) return undefined;
  const shown = targetUnitFor(each, target, cosmology);
  return { value: (finiteSum(map.values) * each.to(shown, cosmology)) / perY, unit: shown.toString() };
}

function describeY(map: AnyMap, { value, unit }: Luminosity): string {
  const distanceMpc = map.provenance.observation?.place?.distanceMpc;
  const arcmin2 =
    distanceMpc && unit === 'Mpc^2' && (value / distanceMpc ** 2) * parseUnit('sr').to(parseUnit('arcmin^2'));
  const onSky = arcmin2 ? `, or ${arcmin2.toExponential(5)} arcmin^2` : '';
  return `integrated Y of ${map.quantity} in the frame: ${value.toExponential(5)} ${unit}${onSky}`;
}

/** Of the pixels as they are, so after any beam. */
function describeCounts(map: AnyMap, radiation: Radiation): string | undefined {
  const { place, exposure } = map.provenance.observation ?? {};
  if (!(map.kind === 'sky' ? !map.unit.includes('cm') : map.kind === 'projection' && place)) return undefined;
  const setup = recordedSetup(map, radiation);
  const rate = finiteSum(map.values) * brightnessFactor(setup, setup, parseUnit('count/s/pixel'));
  const inAll = exposure && (rate * exposure.seconds).toPrecision(exposure.seed === undefined ? 6 : 12);
  const counts = exposure ? `${Number(inAll)} ${exposure.seed === undefined ? 'expected' : 'drawn'}, or ` : '';
  return `counts of ${map.quantity} in the frame: ${counts}${rate.toExponential(5)} count/s`;
}

/** A line for the terminal, if the map has a total. */
export function describeTotal(map: AnyMap): string | undefined {
  const { radiation } = map.provenance;
  if (!radiation || map.weight !== undefined) return undefined;
  const y = integratedY(map);
  if (y) return describeY(map, y);
  const { value, unit } = totalLuminosity(map) ?? {};
  const luminosity = unit && `total luminosity of ${map.quantity} in the frame: ${value?.toExponential(5)} ${unit}`;
  const total = radiation.kind === 'counts' ? describeCounts(map, radiation) : luminosity;
  return total && [total, describeBand(radiation)].filter(Boolean).join(', ');
}

// What a frame holds in all, besides its luminosity: the integrated Y of an SZ map, and the counts of an X-ray image.
import { hiEmissivity } from '../../emission/hydrogen/formulas.js';
import { describeBand } from '../../emission/light-options.js';
import { szIntensityRatio, thermalSzSpectrum } from '../../emission/thermal/sz.js';
import type { Radiation } from '../../fields/field.js';
import type { Luminosity } from '../../scene/observation.js';
import { PROTON_MASS, SOLAR_MASS } from '../../units/constants.js';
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

/** What a value of 1 is as ΔT/T or ΔI/I. None in a stack on scaled axes, which has lost the distance that its unit needs. */
function signalUnit(map: AnyMap, radiation: Radiation, own: Unit): Unit | undefined {
  const { mass, temperature, pixel, beam } = own.dimension;
  if (!mass && !temperature) return own;
  if ((pixel || beam) && map.kind !== 'sky' && !map.provenance.observation?.place) return undefined;
  const setup = recordedSetup(map, radiation);
  return Unit.one.times(brightnessFactor(setup, setup, Unit.one));
}

/** A sky with --per-pixel holds amounts, which have their area already. */
function pixelArea(map: AnyMap, signal: Unit): Unit {
  if (map.kind === 'sky')
    return signal.dimension.length ? Unit.one : parseUnit('sr').times(Math.PI / (3 * map.nside ** 2));
  return map.axes.reduce((area, axis) => area.times(unitOrNone(axis.unit) ?? 1).times(pixelSide(axis)), Unit.one);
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
  const signal = signalUnit(map, radiation, own);
  const each = signal?.times(pixelArea(map, signal));
  if (!each?.isPhysical) return undefined;
  const target = ['Mpc^2', 'sr'].map(parseUnit).find(({ dimension }) => sameDimension(dimension, each.dimension));
  const shown = target && targetUnitFor(each, target, cosmology);
  return shown && { value: (finiteSum(map.values) * each.to(shown, cosmology)) / perY, unit: shown.toString() };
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
  const mass = radiation.kind === 'line' && value && unit === 'erg/s' && value / hiEmissivity(SOLAR_MASS / PROTON_MASS);
  return (
    total &&
    [total, describeBand(radiation), mass && `from ${mass.toExponential(5)} Msun of HI`].filter(Boolean).join(', ')
  );
}

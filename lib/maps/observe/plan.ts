// What observing will do to one map. Planning needs no pixel values, so wrong options are found before any particle is read.
import { UsageError } from '../../core/errors.js';
import { impliedBy, implying } from '../../core/implied.js';
import { flagName } from '../../core/names.js';
import type { Radiation } from '../../fields/field.js';
import type { Assumption } from '../../particles/source.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Beam, Observation, Place } from '../../scene/observation.js';
import { BACKGROUND_OPTIONS } from '../../units/background.js';
import { sameDimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import type { Unit } from '../../units/unit.js';
import { parseBeam } from './beam.js';
import { brightnessFactor, isApparent, interpretUnit, needsObserving, type ObservingSetup } from './brightness.js';
import { COUNTS, parseExposure } from './counts.js';
import { recordedSetup } from './luminosity.js';
import { needsMagnitudes, planMagnitudes, type MagnitudePlan } from './magnitudes.js';
import {
  isPicture,
  lengthUnitCm,
  pixelSide,
  radiansPerLength,
  unitOrNone,
  type MapDescription,
} from './map-description.js';
import { parseNoise } from './noise.js';
import type { ObserveOptions } from './options.js';
import { requirePlace, findPlace, observedRedshift } from './place.js';
import { temperatureNotes } from './temperature.js';

/** Its beam, noise and exposure are those still to be applied. */
export interface ObservationPlan extends Omit<Observation, 'luminosity' | 'integratedY'> {
  readonly unit: string;
  /** Takes the values to `unit`. */
  readonly factor: number;
  /** Set where the values then become magnitudes. */
  readonly magnitudes?: MagnitudePlan;
  readonly radiation: Radiation | undefined;
  readonly notes: readonly Assumption[];
  readonly warnings: readonly string[];
}

/** Beyond this width, in radians, parallel rays are a poor picture of those that meet at the observer. */
const WIDEST_FIELD = 0.35;

const FEWEST_PIXELS_PER_BEAM = 2;

/** The map's radiation as it arrives from `redshift`. What was emitted stays, so its frequency shifts. */
function radiationFrom(
  map: MapDescription,
  redshift: number,
  options: ObserveOptions,
  warnings: string[],
): Radiation | undefined {
  const { radiation, modelRedshift = redshift } = map.provenance;
  const remedy = `make it again with ${options.distance === undefined ? `--redshift ${redshift}` : '--distance'}`;
  if ((options.redshift ?? options.distance) !== undefined && Math.abs(modelRedshift - redshift) > 1e-9) {
    throw new UsageError(
      `"${map.quantity}" rests on an emission model at redshift ${formatNumbers(modelRedshift)}. To move it, ${remedy}.`,
    );
  }
  if (!radiation) {
    return options.radiation && { kind: options.radiation, redshift, model: 'as given by --radiation' };
  }
  const ratio = (1 + radiation.redshift) / (1 + redshift);
  if (Math.abs(ratio - 1) < 1e-9) return radiation;
  if (radiation.kind.startsWith('sz')) return implying({ ...radiation, redshift }, impliedBy(radiation));
  const made = `"${map.quantity}" was made for redshift ${formatNumbers(radiation.redshift)}`;
  const isRotation = radiation.kind === 'undimmed' && !sameDimension(unitOrNone(map.unit)?.dimension ?? {}, {});
  if (isRotation || radiation.kind === 'counts' || radiation.kind === 'lensing' || radiation.nhPerCm2) {
    throw new UsageError(`${made}, on which its values depend. To move it, ${remedy}.`);
  }
  const { frequencyHz, bandKeV } = radiation;
  const shifted = {
    ...(frequencyHz && { frequencyHz: frequencyHz * ratio }),
    ...(bandKeV && { bandKeV: [bandKeV[0] * ratio, bandKeV[1] * ratio] as const }),
  };
  const light = shifted.bandKeV
    ? `${formatNumbers(shifted.bandKeV).replace(',', ' to ')} keV`
    : shifted.frequencyHz && `${formatNumbers(shifted.frequencyHz / 1e9)} GHz`;
  if (light && radiation.kind !== 'line')
    warnings.push(`${made}. From redshift ${redshift} its light arrives at ${light}; to avoid that, ${remedy}.`);
  return implying({ ...radiation, redshift, ...shifted }, impliedBy(radiation));
}

/** A beam or noise cannot be undone, and each belongs to one distance. */
function checkRepeats(
  { quantity, provenance: { observation = {} } }: MapDescription,
  options: ObserveOptions,
  place?: Place,
): void {
  const moved = observation.place && observation.place.distanceMpc !== place?.distanceMpc;
  const hasCounts = observation.exposure?.seed !== undefined;
  const done = observation.noise ? 'noise' : hasCounts ? 'Poisson counts' : observation.beam && 'a beam';
  const again =
    (options.beam !== undefined && '--beam') ||
    (options.noise !== undefined && observation.noise && '--noise') ||
    (options.exposure !== undefined && (observation.noise || hasCounts) && '--exposure') ||
    (moved && 'another distance');
  if (done && again) {
    throw new UsageError(`"${quantity}" has ${done} already, so it cannot take ${again}. Observe the map without it.`);
  }
}

/** A beam, noise and a brightness are linear in the sums, which neither an extreme nor a dispersion is. */
function checkStatistic({ quantity, statistic = 'mean' }: MapDescription, options: ObserveOptions): void {
  const flag = (['noise', 'radiation', 'beam'] as const).find((name) => options[name] !== undefined);
  if (!flag || statistic === 'mean') return;
  const remedy = flag === 'beam' && statistic === 'dispersion' ? 'Make the map again with --beam' : 'Leave it out';
  throw new UsageError(`--${flag} cannot be applied to "${quantity}", which is a ${statistic}. ${remedy}.`);
}

function geometryWarnings(map: MapDescription, place: Place | undefined, beam: Beam | undefined): string[] {
  const axes = map.axes?.slice(0, 2) ?? [];
  const field = place ? Math.max(...axes.map(({ min, max }) => max - min)) * radiansPerLength(map, place) : 0;
  const across = beam ? beam.minor / Math.max(...axes.map(pixelSide)) : Infinity;
  const wide =
    `The frame is ${formatNumbers(field, 2)} times as wide as the source is far, so parallel rays give a poor picture of it. ` +
    'Check --redshift or --distance, lower --width, or use "sphmap sky".';
  const narrow = `The beam is only ${formatNumbers(across, 2)} pixels across, so the pixels set the resolution. Lower --pixel-size.`;
  return [...(field > WIDEST_FIELD ? [wide] : []), ...(across < FEWEST_PIXELS_PER_BEAM * (1 - 1e-9) ? [narrow] : [])];
}

function conversionFactor(
  map: MapDescription,
  target: Unit,
  to: Omit<ObservingSetup, 'radiation'>,
  radiation?: Radiation,
): number {
  const { quantity, provenance } = map;
  const own = unitOrNone(map.unit);
  if (!own)
    throw new UsageError(`The unit of "${quantity}" is not known, so --unit cannot convert it. Leave the flag out.`);
  if (!isApparent(map, radiation, own) && !needsObserving(own, target, radiation !== undefined)) {
    return own.to(target, provenance.cosmology);
  }
  if (!radiation) {
    throw new UsageError(
      `"${quantity}" is not known to be radiation, so it cannot be given in ${target}. Map an emission model by its ` +
        'name, or say what it is with --radiation energy, spectral, photons or sz-temperature.',
    );
  }
  return brightnessFactor(recordedSetup(map, provenance.radiation ?? radiation), { ...to, radiation }, target);
}

/** `wanted` is this map's unit among the options'. `inAngles` says that its frame was given in angles. */
export function planObservation(
  map: MapDescription,
  options: ObserveOptions,
  wanted?: string,
  inAngles = false,
): ObservationPlan {
  checkStatistic(map, options);
  const target = wanted === undefined ? undefined : parseUnit(wanted);
  if (!needsMagnitudes(map, target)) return planLinear(map, options, wanted, inAngles);
  const linear = planLinear(map, { ...options, noise: undefined }, undefined, inAngles);
  const redshift = linear.place?.redshift ?? (options.redshift ? observedRedshift(map.provenance, options) : 0);
  const { plan, notes } = planMagnitudes(map, target, redshift, options);
  return { ...linear, magnitudes: plan, notes: [...linear.notes, ...notes] };
}

function planLinear(
  map: MapDescription,
  options: ObserveOptions,
  wanted: string | undefined,
  inAngles: boolean,
): ObservationPlan {
  const known = map.provenance;
  const warnings: string[] = [];
  const radiation = radiationFrom(map, observedRedshift(known, options), options, warnings);
  const own = (): Unit | undefined => unitOrNone(map.unit);
  const exposure = parseExposure(options, map, radiation);
  const asked = wanted ?? (exposure && COUNTS);
  const target = asked === undefined ? undefined : interpretUnit(map, radiation, parseUnit(asked));
  if (exposure && String(target) !== COUNTS) {
    throw new UsageError(`--exposure gives ${COUNTS}, not ${wanted}. Leave out --unit, or for a rate --exposure.`);
  }
  const needSeconds = (): number => {
    const found = exposure ?? known.observation?.exposure;
    if (found) return found.seconds;
    throw new UsageError(`--unit ${wanted} needs a time. Give --exposure, such as 100ks, or a unit per second.`);
  };

  let placed = inAngles || known.observation?.place !== undefined;
  const needPlace = (what: string): Place => {
    lengthUnitCm(map, what);
    placed = true;
    return requirePlace(known, options, what);
  };
  if (options.distance !== undefined) needPlace('--distance');
  if (options.skyPosition !== undefined) needPlace('--sky-position');
  if (isPicture(map)) {
    if (options.redshift) needPlace('--redshift');
    placed ||= known.view?.cameraDistance === undefined && isApparent(map, radiation, target);
  }
  const beam = options.beam === undefined ? undefined : parseBeam(options.beam, map, needPlace);
  const needBeam = (): Beam => {
    const found = beam ?? known.observation?.beam;
    if (found) return found;
    const remedy = isPicture(map) ? 'Give --beam, such as 15arcsec' : 'A sky map takes none';
    throw new UsageError(`--unit ${wanted} needs a beam. ${remedy}, or give a unit per sr.`);
  };
  if (beam && own()?.dimension.beam && !known.observation?.beam) {
    throw new UsageError(`"${map.quantity}" is in ${map.unit}, so it has a beam already. Leave out --beam.`);
  }

  // A map in an observed unit that moves to another distance keeps that unit, and changes its values.
  const final = target ?? (isApparent(map, radiation, radiation && own()) ? own() : undefined);
  const what = exposure ? '--exposure' : `--unit ${final}`;
  const setup = { map, place: () => needPlace(what), beam: needBeam, seconds: needSeconds };
  // Counts that were drawn stay whole numbers.
  const isKept = !target && known.observation?.exposure?.seed !== undefined;
  const factor = final && !isKept ? conversionFactor(map, final, setup, radiation) : 1;
  const unit = target?.toString() ?? map.unit;

  const { place, notes = [] } = (placed && findPlace(known, options)) || {};
  const unused = BACKGROUND_OPTIONS.find((name) => options[name] !== undefined);
  if (unused && !place?.cosmology) {
    throw new UsageError(
      `--${flagName(unused)} turns a redshift into a distance, but there is none. Give --redshift too.`,
    );
  }
  const isSkyAtOwnRedshift = map.kind === 'sky' && options.redshift === undefined;
  if (isSkyAtOwnRedshift && radiation?.redshift && isApparent(map, radiation, final)) {
    const message =
      `All light is dimmed as from redshift ${formatNumbers(radiation.redshift)}. For an observer who lives at that time, ` +
      'give --redshift 0.';
    notes.push({ topic: 'redshift', message });
  }
  notes.push(...temperatureNotes(unit, radiation, options));
  checkRepeats(map, options, place);
  warnings.push(...geometryWarnings(map, place, beam));
  const noise = parseNoise(options, { ...map, unit });
  return { place, beam, noise, exposure, unit, factor, radiation, notes, warnings };
}

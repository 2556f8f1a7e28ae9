// The forms in which a map of radiation can be given, and the factors between them. All is in cgs.
import { szIntensityRatio } from '../../emission/thermal/sz.js';
import { UsageError } from '../../core/errors.js';
import type { Radiation } from '../../fields/field.js';
import { BOLTZMANN, CMB_TEMPERATURE, PLANCK, SPEED_OF_LIGHT } from '../../units/constants.js';
import { sameDimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { targetUnitFor } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import { beamArea } from './beam.js';
import type { Beam, Luminosity, Place } from '../../scene/observation.js';
import {
  isPicture,
  lengthUnitCm,
  pixelSide,
  radiansPerLength,
  unitOrNone,
  type MapDescription,
} from './map-description.js';

/** What a form may need to know. Each refuses, and names the flag to give, where it cannot be known. */
export interface ObservingSetup {
  readonly map: MapDescription;
  readonly radiation: Radiation;
  place(): Place;
  beam(): Beam;
  /** Of the exposure. */
  seconds(): number;
}

interface BrightnessForm {
  readonly unit: string;
  /** A common unit of this form, for messages. */
  readonly example?: string;
  /** It belongs to the source itself, and needs no observer. */
  readonly intrinsic?: boolean;
  /** Its value where the rest-frame line integral is 1. */
  factor(setup: ObservingSetup): number;
}

function pixelArea({ map }: ObservingSetup): number {
  const length = lengthUnitCm(map, 'A luminosity per pixel');
  const [width, height] = (map.axes ?? []).map(pixelSide);
  return width * height * length ** 2;
}

function pixelSteradians({ map, place }: ObservingSetup): number {
  if (map.nside) return Math.PI / (3 * map.nside ** 2);
  const [width, height] = (map.axes ?? []).map(pixelSide);
  return width * height * radiansPerLength(map, place()) ** 2;
}

function beamSteradians({ map, place, beam }: ObservingSetup): number {
  return beamArea(beam()) * radiansPerLength(map, place()) ** 2;
}

function frequency({ map, radiation }: ObservingSetup): number {
  if (radiation.frequencyHz !== undefined) return radiation.frequencyHz;
  throw new UsageError(
    `This --unit needs the frequency at which "${map.quantity}" is observed. Map an emission model by its name, ` +
      'with --frequency.',
  );
}

/** Planck's law. */
function cmbIntensity(setup: ObservingSetup): number {
  const hertz = frequency(setup);
  return (2 * PLANCK * hertz ** 3) / SPEED_OF_LIGHT ** 2 / Math.expm1((PLANCK * hertz) / (BOLTZMANN * CMB_TEMPERATURE));
}

/** (ΔI/I) / (ΔT/T) */
const cmbSlope = (setup: ObservingSetup): number => szIntensityRatio(frequency(setup));

/** The forms of an intensity whose flux has the unit `flux`. */
function onSky(flux: string, intensity: BrightnessForm['factor'], examples: readonly string[]): BrightnessForm[] {
  return [
    { unit: `${flux}/sr`, example: examples[0], factor: intensity },
    { unit: `${flux}/pixel`, example: examples[1], factor: (setup) => intensity(setup) * pixelSteradians(setup) },
    { unit: `${flux}/beam`, example: examples[2], factor: (setup) => intensity(setup) * beamSteradians(setup) },
  ];
}

function atSource(luminosity: string, example: string): BrightnessForm[] {
  return [
    { unit: `${luminosity}/cm^2`, intrinsic: true, factor: () => 1 },
    { unit: luminosity, example, intrinsic: true, factor: pixelArea },
    { unit: `${luminosity}/pixel`, intrinsic: true, factor: pixelArea },
  ];
}

const dimming = (power: number): BrightnessForm['factor'] => {
  return ({ radiation }) => 1 / (4 * Math.PI * (1 + radiation.redshift) ** power);
};

/** `temperature` gives ΔT/T, and `intensity` ΔI/I. */
function szForms(temperature: BrightnessForm['factor'], intensity: BrightnessForm['factor']): BrightnessForm[] {
  return [
    { unit: '', intrinsic: true, factor: () => 1 },
    { unit: 'K', example: 'uK', factor: (setup) => CMB_TEMPERATURE * temperature(setup) },
    ...onSky('erg/s/Hz/cm^2', (setup) => intensity(setup) * cmbIntensity(setup), ['MJy/sr', 'mJy/pixel', 'mJy/beam']),
  ];
}

/** The Rayleigh–Jeans temperature of an intensity. */
const BRIGHTNESS_TEMPERATURE: BrightnessForm = {
  unit: 'K',
  example: 'K',
  factor: (setup) => (dimming(3)(setup) * SPEED_OF_LIGHT ** 2) / (2 * BOLTZMANN * frequency(setup) ** 2),
};

/** ∫ I_ν dv over a line, for the velocity in the source's frame: dν = ν dv/c at the observed frequency. */
const lineIntensity: BrightnessForm['factor'] = (setup) => (dimming(4)(setup) * SPEED_OF_LIGHT) / frequency(setup);

const LINE_TEMPERATURE: BrightnessForm = {
  unit: 'K cm/s',
  example: 'K km/s',
  factor: (setup) => (lineIntensity(setup) * SPEED_OF_LIGHT ** 2) / (2 * BOLTZMANN * frequency(setup) ** 2),
};

const LUMINOSITY_UNITS: Partial<Record<Radiation['kind'], string>> = {
  energy: 'erg/s',
  line: 'erg/s',
  spectral: 'W/Hz',
  photons: 's^-1',
};

/** The first of each kind is the rest-frame line integral. */
const FORMS: Readonly<Record<Radiation['kind'], readonly BrightnessForm[]>> = {
  energy: [
    ...atSource('erg/s', 'erg/s'),
    ...onSky('erg/s/cm^2', dimming(4), ['erg/s/cm^2/arcsec^2', 'erg/s/cm^2/pixel']),
  ],
  line: [
    ...atSource('erg/s', 'erg/s'),
    ...onSky('erg/s/cm^2', dimming(4), []),
    ...onSky('erg cm/s^2/Hz/cm^2', lineIntensity, ['Jy km/s/sr', 'Jy km/s/pixel', 'Jy km/s/beam']),
    LINE_TEMPERATURE,
  ],
  spectral: [
    ...atSource('erg/s/Hz', 'W/Hz'),
    ...onSky('erg/s/Hz/cm^2', dimming(3), ['Jy/sr', 'Jy/pixel', 'mJy/beam']),
    BRIGHTNESS_TEMPERATURE,
  ],
  photons: [...atSource('1/s', '1/s'), ...onSky('1/s/cm^2', dimming(3), ['1/s/cm^2/sr', '1/s/cm^2/pixel'])],
  counts: [
    ...onSky('count/s', () => 1, ['count/s/arcmin^2', 'count/s/pixel']),
    { unit: 'count/pixel', factor: (setup) => pixelSteradians(setup) * setup.seconds() },
  ],
  'sz-temperature': szForms(() => 1, cmbSlope),
  'sz-intensity': szForms(
    (setup) => 1 / cmbSlope(setup),
    () => 1,
  ),
  lensing: [],
  undimmed: [],
};

export const RADIATION_KINDS = Object.keys(FORMS);

const haveSameDimension = (a: Unit, b: Unit): boolean => sameDimension(a.dimension, b.dimension);

const isPerSkyArea = ({ dimension }: Unit): boolean => Boolean(dimension.angle || dimension.beam || dimension.pixel);

/** A jansky has the dimension of a rest-frame line integral, but always means a flux: alone, that of a pixel. So do counts. */
function asObserved(unit: Unit): Unit {
  const isFlux = unit.toString().includes('Jy') || unit.dimension.count;
  return isFlux && !isPerSkyArea(unit) ? unit.over(parseUnit('pixel')) : unit;
}

/** Whether it takes more than a plain factor to give values of the unit `own` in `wanted`. */
export function needsObserving(own: Unit, wanted: Unit, radiates: boolean): boolean {
  const target = asObserved(wanted);
  if (haveSameDimension(own, target)) return false;
  const asLuminosity = Object.values(LUMINOSITY_UNITS).some((unit) => haveSameDimension(parseUnit(unit), target));
  const { angle = 0, beam, pixel, magnitude } = target.dimension;
  // ΔT/T, as from a sum of the SZ effects.
  if (haveSameDimension(own, Unit.one) && haveSameDimension(target, parseUnit('K'))) return true;
  return (
    radiates ||
    angle < 0 ||
    Boolean(beam || pixel || magnitude) ||
    (asLuminosity && haveSameDimension(own.times(parseUnit('cm^2')), target))
  );
}

/** A velocity cube holds each form per unit of its third axis. */
function perChannel({ axes }: MapDescription): Unit {
  const unit = axes?.[2] && unitOrNone(axes[2].unit);
  return unit ? Unit.cgs(unit.dimension).pow(-1) : Unit.one;
}

/** The form that `unit` has, and the size of that unit in the form's own. */
function findForm(
  map: MapDescription,
  radiation: Radiation,
  unit: Unit | undefined,
): { form: BrightnessForm; size: number } | undefined {
  if (!unit?.isPhysical || map.weight !== undefined || map.kind === 'slice') return undefined;
  if (map.kind !== 'sky' && !isPicture(map)) return undefined;
  const unitOf = (form: BrightnessForm): Unit => parseUnit(form.unit).times(perChannel(map));
  // A sky has no area at the source.
  const form = FORMS[radiation.kind].find(
    (each) => haveSameDimension(unitOf(each), unit) && !(map.kind === 'sky' && each.factor === pixelArea),
  );
  return form && { form, size: unit.to(unitOf(form), map.provenance.cosmology) };
}

/** What a unit that the user gave means for this map. A velocity cube may be given that of its projection, and the projection of a line that of its cube. */
export function interpretUnit(map: MapDescription, radiation: Radiation | undefined, given: Unit): Unit {
  const unit = asObserved(given);
  const own = unitOrNone(map.unit);
  const channel = map.axes?.[2];
  const overLine = unit.times(parseUnit('km/s'));
  const isOfCube = radiation?.kind === 'line' && !channel && !findForm(map, radiation, unit);
  if (isOfCube && findForm(map, radiation, overLine)) return overLine;
  const isWhole =
    !channel?.spectral || (own && haveSameDimension(own, unit)) || (radiation && findForm(map, radiation, unit));
  const meant = isWhole ? unit : unit.over(parseUnit(channel.unit));
  return own && haveSameDimension(own, meant) ? targetUnitFor(own, meant, map.provenance.cosmology) : meant;
}

/** Whether values in this unit depend on the observer. */
export function isApparent(map: MapDescription, radiation: Radiation | undefined, unit: Unit | undefined): boolean {
  const found = radiation && findForm(map, radiation, unit);
  return found !== undefined && !found.form.intrinsic;
}

/** Why a map has none of the forms. It completes "it is". */
function describeWithoutForm(map: MapDescription, radiation: Radiation): string {
  const { kind, unit, weight } = map;
  if (weight !== undefined) return 'a weighted mean';
  if (kind === 'slice' || (kind !== 'sky' && !isPicture(map)))
    return `a ${kind}, not a line integral. Use "sphmap map"`;
  const ofKind = radiation.kind === 'undimmed' ? '' : ` of the kind "${radiation.kind}"`;
  return `in "${unit || '1'}", which is not a brightness${ofKind}`;
}

/** The factor that takes a map from its unit, as `from` observed it, to `target`, as `to` observes it. */
export function brightnessFactor(from: ObservingSetup, to: ObservingSetup, target: Unit): number {
  const { map, radiation } = to;
  const { quantity, unit, kind } = map;
  const own = findForm(map, radiation, unitOrNone(unit));
  if (!own) {
    const what = describeWithoutForm(map, radiation);
    throw new UsageError(`"${quantity}" cannot be given in ${target}: it is ${what}. Check --unit.`);
  }
  const wanted = findForm(map, radiation, target);
  if (!wanted) {
    const examples = FORMS[radiation.kind].flatMap(({ example, factor }) => {
      return example && !(kind === 'sky' && (factor === pixelArea || example.endsWith('beam'))) ? example : [];
    });
    const forPhotons = quantity.trim() === 'xray' && !target.dimension.mass ? ' For photons, map xray_photons.' : '';
    const forCounts = target.dimension.count && radiation.kind !== 'counts' && ' Counts need -q xray with --arf.';
    throw new UsageError(
      `Cannot convert "${quantity}" from "${unit || '1'}" to "${target}". Give a --unit such as ` +
        `${examples.join(', ')}.${forCounts || (target.dimension.count ? '' : forPhotons)}`,
    );
  }
  return (own.size / own.form.factor(from)) * (wanted.form.factor(to) / wanted.size);
}

/** The luminosity of a pixel whose value is 1; none if the map is not one of emitted radiation. */
export function pixelLuminosity(setup: ObservingSetup): Luminosity | undefined {
  const { map, radiation } = setup;
  const { axes = [], kind, weight, provenance } = map;
  const unit = LUMINOSITY_UNITS[radiation.kind];
  const own = unitOrNone(map.unit);
  if (!unit || !own?.isPhysical || weight !== undefined || kind === 'slice') return undefined;
  const target = parseUnit(unit);
  const sides = axes.map((axis) => (unitOrNone(axis.unit) ?? Unit.one).times(pixelSide(axis)));
  // In the rest frame it is the value times the size of the cell, which in a sky of amounts per pixel is 1.
  const plain = sides.reduce((product, side) => product.times(side), own);
  if (haveSameDimension(plain, target) && plain.isPhysical) {
    const shown = targetUnitFor(plain, target, provenance.cosmology);
    return { value: plain.to(shown, provenance.cosmology), unit: shown.powerOf('h') === 0 ? unit : shown.toString() };
  }
  const found = kind === 'sky' ? undefined : findForm(map, radiation, own);
  if (!found || !sides.every((side) => side.isPhysical)) return undefined;
  const cgs = (found.size / found.form.factor(setup)) * pixelArea(setup) * (sides[2]?.inCgs() ?? 1);
  return { value: cgs / target.inCgs(), unit };
}

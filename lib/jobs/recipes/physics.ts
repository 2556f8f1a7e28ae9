// The values that a result's assumptions and model state, as the options that would give them.
import type { Provenance } from '../../maps/map.js';
import { GADGET_UNITS } from '../../snapshots/gadget/conventions.js';
import type { Options } from './options.js';

/** Each named group is an option; `fixed` are those that the words imply. */
type Row = readonly [topic: string, words: RegExp, fixed?: Options];

/** In cgs, since GADGET's kpc and solar mass are rounded. */
function gadgetUnits(perH: string): Options {
  const { centimetres, grams } = GADGET_UNITS;
  return { lengthUnit: `${centimetres} cm${perH}`, massUnit: `${grams} g${perH}`, velocityUnit: 'km/s' };
}

/** Provenances are a stored format, which holds these values only in words. The topic "model" is the emission model. */
const STATED: readonly Row[] = [
  ['adiabatic-index', /taken as 5\/3/, { adiabaticIndex: 5 / 3 }],
  ['composition', /taken as (?<hydrogenFraction>[\d.]+);/],
  ['supports', /holds the (?<neighbours>\d+) nearest/],
  ['units', /GADGET's usual kpc\/h,/, gadgetUnits('/h')],
  ['units', /GADGET's usual kpc,/, gadgetUnits('')],
  ['units', /so (?<lengthUnit>cm), (?<massUnit>g) and (?<velocityUnit>cm\/s) are assumed/],
  ['solar', /Asplund et al\. \(2009\)/, { solar: 'asplund09' }],
  ['solar-metallicity', /mass fraction of (?<xraySolarMetallicity>[\d.]+);/],
  ['cosmic-ray-ratio', /hold (?<cosmicRayRatio>[\d.]+) of/],
  ['proton-slope', /taken as (?<protonSlope>[\d.]+);/],
  ['synchrotron', /model (?<synchrotronModel>\S+) \(/],
  ['synchrotron', /an? (?<fieldGeometry>tangled|ordered) field/],
  ['synchrotron', /acceleration (?<acceleration>\w+) \(/],
  ['synchrotron', /seed pressure ratio (?<reacceleration>[\d.]+) \(/],
  ['synchrotron', /electron-to-proton ratio (?<electronRatio>[\d.]+) \(/],
  ['synchrotron', /electron efficiency (?<electronEfficiency>[\d.]+) \(/],
  ['synchrotron', /no dependence on obliquity/, { obliquity: 'none' }],
  ['model', /^bremsstrahlung, (?<gaunt>\w+) Gaunt/],
  ['model', /non-relativistic/, { relativistic: false }],
];

export function physicsDefaults({ assumptions = [], radiation }: Provenance): Options {
  const statements = [...assumptions, { topic: 'model', message: radiation?.model ?? '' }];
  const found = STATED.flatMap(([topic, words, fixed]) => {
    const matches = statements.map((each) => each.topic === topic && words.exec(each.message));
    return matches.flatMap((match) => (match ? Object.entries({ ...match.groups, ...fixed }) : []));
  });
  const signal = { 'sz-temperature': 'temperature', 'sz-intensity': 'intensity' }[radiation?.kind as string];
  return { ...Object.fromEntries(found), szSignal: signal };
}

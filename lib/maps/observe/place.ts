// How far away a source is, and where on the sky.
import { UsageError } from '../../core/errors.js';
import { splitItems, type List } from '../../core/options/values.js';
import { chooseCosmology, LEAST_OWN_REDSHIFT } from '../../emission/universe.js';
import type { Assumption, CosmologyParameters } from '../../particles/source.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Place } from '../../scene/observation.js';
import { BACKGROUND_OPTIONS } from '../../units/background.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseDegrees } from '../../units/option-kinds.js';
import { parseMeasure, parseUnit, type Measure } from '../../units/parse.js';
import type { Unit } from '../../units/unit.js';
import type { MapDescription } from './map-description.js';
import type { ObserveOptions } from './options.js';

/** On the equator, and far from the right ascension's jump at 0. */
const DEFAULT_POSITION = [180, 0] as const;

type KnownProvenance = MapDescription['provenance'];

function parseSkyPosition(list: List<Measure>): Place['skyPosition'] {
  const items = splitItems(list, '--sky-position', 2);
  const [ra, dec] = items.map((item, i) => {
    const [, sign, ...parts] = /^\s*([+-]?)(\d+):([0-5]?\d):([0-5]?\d(?:\.\d*)?)\s*$/.exec(String(item)) ?? [];
    if (parts.length === 0) return parseDegrees(item, '--sky-position');
    const size = parts.reduceRight((rest, part) => Number(part) + rest / 60, 0);
    return (sign === '-' ? -size : size) * (i === 0 ? 15 : 1);
  });
  if (ra >= 0 && ra < 360 && Math.abs(dec) <= 90) return [ra + 0, dec + 0];
  throw new UsageError(
    `--sky-position takes RA,DEC with 0 ≤ RA < 360 and −90 ≤ DEC ≤ 90 degrees; got "${items.join(',')}".`,
  );
}

function parseDistanceMpc(distance: Measure, expansion: CosmologyParameters | undefined): number {
  const { value, unit } = parseMeasure(distance, '--distance');
  if (unit?.isPhysical && sameDimension(unit.dimension, DIMENSIONS.length) && value > 0) {
    return value * unit.to(parseUnit('Mpc'), expansion);
  }
  throw new UsageError(`--distance must be a length above zero with its unit, such as 140pc; got "${distance}".`);
}

/** The source's redshift: as given, or else as the map was made. */
export function observedRedshift(
  { observation, radiation, cosmology }: KnownProvenance,
  options: ObserveOptions,
): number {
  const { distance, redshift } = options;
  if (distance !== undefined && redshift) {
    throw new UsageError('--distance is for a source at rest, and --redshift gives a distance too. Give only one.');
  }
  if (distance !== undefined) return 0;
  return redshift ?? observation?.place?.redshift ?? radiation?.redshift ?? 1 / (cosmology?.scaleFactor ?? 1) - 1;
}

function findDistance(
  known: KnownProvenance,
  options: ObserveOptions,
  notes: Assumption[],
): Omit<Place, 'skyPosition'> | undefined {
  const redshift = observedRedshift(known, options);
  if (options.distance !== undefined)
    return { redshift, distanceMpc: parseDistanceMpc(options.distance, known.cosmology) };
  const before = known.observation?.place;
  const moves = ['redshift' as const, ...BACKGROUND_OPTIONS].some((name) => options[name] !== undefined);
  if (before && !moves) return before;
  if (options.redshift === undefined ? redshift < LEAST_OWN_REDSHIFT : redshift <= 0) return undefined;
  if (options.redshift === undefined && !before) {
    const message = `The source is put at the snapshot's redshift, ${formatNumbers(redshift)}. Move it with --redshift or --distance.`;
    notes.push({ topic: 'redshift', message });
  }
  const universe = chooseCosmology(before?.cosmology ?? known.cosmology, options, notes);
  const distanceMpc = universe.angularDiameterDistanceMpc(redshift);
  if (distanceMpc > 0) return { redshift, distanceMpc, cosmology: universe.parameters };
  throw new UsageError(`z = ${redshift} lies beyond the antipode of this closed universe. Check --omega-lambda.`);
}

/** The source's place and what it rests on; none if it has no distance. */
export function findPlace(
  known: KnownProvenance,
  options: ObserveOptions,
): { place: Place; notes: Assumption[] } | undefined {
  const notes: Assumption[] = [];
  const range = findDistance(known, options, notes);
  if (!range) return undefined;
  const { skyPosition } = options;
  const position = skyPosition === undefined ? known.observation?.place?.skyPosition : parseSkyPosition(skyPosition);
  if (!position) {
    const message = `The map is centred on RA ${DEFAULT_POSITION[0]}°, Dec ${DEFAULT_POSITION[1]}°. Move it with --sky-position.`;
    notes.push({ topic: 'sky-position', message });
  }
  return { place: { ...range, skyPosition: position ?? DEFAULT_POSITION }, notes };
}

/** `what` names the flag that needs the place. */
export function requirePlace(known: KnownProvenance, options: ObserveOptions, what: string): Place {
  const found = findPlace(known, options);
  if (found) return found.place;
  throw new UsageError(
    `${what} needs a distance, but the source is at redshift ${formatNumbers(Number(observedRedshift(known, options).toFixed(6)))}. ` +
      'Give --redshift, such as 0.1, or --distance, such as 140pc.',
  );
}

/** The proper length that subtends one radian. */
export function lengthPerRadian(
  { cosmology }: Pick<KnownProvenance, 'cosmology'>,
  options: ObserveOptions,
  what: string,
): Unit {
  return parseUnit('Mpc').times(requirePlace({ cosmology }, options, what).distanceMpc);
}

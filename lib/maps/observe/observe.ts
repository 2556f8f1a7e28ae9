// From finished maps to what a telescope would see: the beam, then the unit, then the counts or the noise.
import { InputError, UsageError } from '../../core/errors.js';
import { parseOptions } from '../../core/options/table.js';
import { warn, unusedFlag } from '../../core/warnings.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Observation } from '../../scene/observation.js';
import type { AnyMap } from '../map.js';
import { drawCounts } from './counts.js';
import { totalLuminosity } from './luminosity.js';
import { inMagnitudes } from './magnitudes.js';
import { isPicture, type MapDescription } from './map-description.js';
import { withNoise } from './noise.js';
import { OBSERVE, type ObserveOptions } from './options.js';
import { planObservation, type ObservationPlan } from './plan.js';
import { smooth } from './smooth.js';
import { inPlanckTemperature, TEMPERATURE_TOPIC } from './temperature.js';
import { integratedY } from './totals.js';

/** The fraction of the flux that a beam may carry out of the frame before there is a warning. */
const MOST_UNREPORTED_LOSS = 1e-3;

/** A plan for each map. The components of a vector count as one quantity. */
export function planObservations(
  maps: readonly (MapDescription & Pick<AnyMap, 'component'>)[],
  options: ObserveOptions,
  inAngles: boolean,
): ObservationPlan[] {
  const units = [options.unit ?? []].flat();
  let count = 0;
  const places = maps.map(({ component }) => (component?.axis && count > 0 ? count - 1 : count++));
  if (units.length > 1 && units.length !== count) {
    throw new UsageError(`There are ${count} quantities and ${units.length} units. Give one --unit, or one each.`);
  }
  checkExposureFlags(options);
  const plans = maps.map((map, i) => planObservation(map, options, units[units.length > 1 ? places[i] : 0], inAngles));
  if (options.exposure === undefined || plans.some(({ exposure }) => exposure)) return plans;
  throw new UsageError(
    "--exposure needs a count rate. Map -q xray with a telescope's --arf; for an expression, add --radiation counts.",
  );
}

function checkExposureFlags({ exposure, poisson, noise }: ObserveOptions): void {
  if (exposure === undefined && poisson !== undefined) {
    throw new UsageError('--poisson and --no-poisson apply to the counts of an exposure. Give --exposure too.');
  }
  if (exposure !== undefined && poisson !== false && noise !== undefined) {
    throw new UsageError('--exposure draws Poisson counts, which take no --noise. Leave it out, or give --no-poisson.');
  }
}

function withoutUndefined<T extends object>(members: T): T {
  return Object.fromEntries(Object.entries(members).filter(([, value]) => value !== undefined)) as T;
}

function observedProvenance(map: AnyMap, plan: ObservationPlan): AnyMap['provenance'] {
  const { observation: before = {}, assumptions = [], ...rest } = map.provenance;
  const { place, beam, noise, radiation, factor, notes } = plan;
  const provenance = { ...map.provenance, radiation: rest.radiation ?? radiation };
  const observation = withoutUndefined<Observation>({
    place,
    beam: beam ?? before.beam,
    noise: noise ?? (before.noise && { ...before.noise, rms: before.noise.rms * factor }),
    exposure: plan.exposure ?? before.exposure,
    luminosity: beam || noise ? totalLuminosity({ ...map, provenance }) : before.luminosity,
    integratedY: beam || noise ? integratedY({ ...map, provenance }) : before.integratedY,
  });
  // An assumption about an earlier place is kept only if that part of the place is unchanged.
  const kept = { redshift: 'distanceMpc', distance: 'cosmology', 'sky-position': 'skyPosition' } as const;
  const holds = (topic: string): boolean => {
    if (topic === TEMPERATURE_TOPIC) return !radiation;
    const member = Object.hasOwn(kept, topic) ? kept[topic as keyof typeof kept] : undefined;
    return !member || JSON.stringify(before.place?.[member]) === JSON.stringify(place?.[member]);
  };
  const all = [...assumptions.filter(({ topic }) => holds(topic)), ...notes];
  return {
    ...rest,
    ...withoutUndefined({
      radiation,
      observation: Object.keys(observation).length > 0 ? observation : undefined,
      assumptions: all.length > 0 || map.provenance.assumptions ? all : undefined,
    }),
  };
}

/** A loop is several times faster than `map`. */
function timesFactor(values: Float64Array, factor: number): Float64Array {
  const scaled = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) scaled[i] = values[i] * factor;
  return scaled;
}

/** The map as planned, and the share of its flux that left the frame. */
async function applyPlan(
  map: AnyMap,
  plan: ObservationPlan,
  signal: AbortSignal | undefined,
): Promise<{ observed: AnyMap; lost: number }> {
  const { beam, noise, unit, factor } = plan;
  const provenance = observedProvenance(map, plan);
  const { values, weights, lost } = beam && map.kind !== 'sky' ? await smooth(map, beam, signal) : { ...map, lost: 0 };
  const scaled = factor === 1 ? values : timesFactor(values, factor);
  const clean = { ...map, values: scaled, unit, ...(weights && { weights }), provenance };
  if (plan.magnitudes) return { observed: inMagnitudes(clean, plan.magnitudes), lost };
  const seed = plan.exposure?.seed;
  if (seed !== undefined) return { observed: { ...clean, values: drawCounts(clean, seed) }, lost };
  if (!noise) return { observed: clean, lost };
  return { observed: { ...clean, values: await withNoise(clean, noise, provenance.observation?.beam, signal) }, lost };
}

function warnOfUnusedFlags(maps: readonly AnyMap[], options: ObserveOptions): void {
  const { radiation, redshift } = options;
  const models = maps.filter(({ provenance }) => provenance.radiation).length;
  if (radiation && models === maps.length) warn(options, unusedFlag('--radiation', 'the models say what they radiate'));
  if (redshift && !radiation && models === 0 && !maps.some(isPicture)) {
    warn(options, `--redshift gives a ${maps[0].kind} no distance. It acts only through emission models.`);
  }
}

/** As `observe`, for options that have been parsed. `inAngles` says that the frame was given in angles. */
export async function observeAll(
  maps: readonly AnyMap[],
  options: ObserveOptions,
  inAngles = false,
): Promise<AnyMap[]> {
  options.signal?.throwIfAborted();
  const derived = (options.beam ?? options.noise) !== undefined && maps.find((map) => map.provenance.derivedFrom);
  if (derived) {
    throw new InputError(
      `"${derived.quantity}" follows from ${derived.provenance.derivedFrom}, which must take a beam or noise first. ` +
        'Make the map again with --beam or --noise.',
    );
  }
  const plans = planObservations(maps, options, inAngles);
  const withoutWeights =
    options.beam === undefined ? undefined : maps.find(({ weight, weights }) => weight && !weights);
  if (withoutWeights) {
    throw new InputError(
      `"${withoutWeights.quantity}" is a weighted mean, which a beam smooths with its weights, but it has none. Make the map ` +
        'again with --keep-weights, or with --beam.',
    );
  }
  const messages = new Set(plans.flatMap(({ warnings }) => warnings));
  const results = [];
  for (const [i, map] of maps.entries()) results.push(await applyPlan(map, plans[i], options.signal));
  const worst = results.reduce((a, b) => (b.lost > a.lost ? b : a));
  if (worst.lost > MOST_UNREPORTED_LOSS) {
    messages.add(
      `The beam carries ${formatNumbers(100 * worst.lost, 2)}% of "${worst.observed.quantity}" out of the frame and brings ` +
        'nothing in, so the edges are too faint. Raise --width.',
    );
  }
  warnOfUnusedFlags(maps, options);
  for (const message of messages) warn(options, message);
  const isPlanck = options.brightnessTemperature === 'planck';
  return results.map(({ observed }) => (isPlanck ? inPlanckTemperature(observed) : observed));
}

/**
 * Puts maps at a distance, smooths them with a beam, gives them in an observed unit and adds noise, as far as the
 * options ask. The maps that it is given do not change; a result shares the arrays that need no change.
 */
export function observe<Map extends AnyMap>(map: Map, options: ObserveOptions): Promise<Map>;
export function observe<Map extends AnyMap>(maps: readonly Map[], options: ObserveOptions): Promise<Map[]>;
export async function observe(maps: AnyMap | readonly AnyMap[], given: ObserveOptions): Promise<AnyMap | AnyMap[]> {
  const options = parseOptions(OBSERVE, given);
  const list = [maps].flat();
  if (list.length === 0 || !list.every((map) => map?.values instanceof Float64Array && map.provenance)) {
    throw new InputError('observe takes a map or a list of maps. Pass what project or readMap returns, once awaited.');
  }
  const observed = await observeAll(list, options);
  return Array.isArray(maps) ? observed : observed[0];
}

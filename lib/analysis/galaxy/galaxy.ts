// A galaxy that has been located, and what every measurement of it shares.
import { InputError, shellMessageOf, UsageError } from '../../core/errors.js';
import { bindField, bindSelection } from '../../fields/bind.js';
import { MissingInput, unitsNeeded } from '../../fields/missing.js';
import type { Vector } from '../../geometry/vector.js';
import type { Provenance } from '../../scene/provenance.js';
import { shownLength, unitOfColumn } from '../../scene/measures.js';
import type { SceneOptions } from '../../scene/options.js';
import { draftScene, type Scene } from '../../scene/scene.js';
import { combineSources } from '../../particles/combined.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption, Source } from '../../particles/source.js';

/** What `locate` returns. Lengths and velocities are in the particles' stored units. */
export interface Galaxy {
  readonly kind: 'galaxy';
  /** `gas`, `stars` and `dm` where there are any, and each other type with mass under its own name. */
  readonly components: ReadonlyMap<string, Source>;
  /** The component that the galaxy was found by. */
  readonly tracer: string;
  /** The frame, for any other call on any type of the snapshot, as in `project(gas, { ...galaxy.options })`. */
  readonly options: SceneOptions & { center: Vector; normal: Vector; up: Vector; bulkVelocity?: Vector };
  readonly radius: number;
  /** The condition that cold gas meets; undefined where that cannot be told. */
  readonly coldGas?: string;
  /** It applies to the components that have its fields. */
  readonly select?: string;
  readonly provenance: Provenance;
}

/** The particles cannot give a result, though nothing is wrong with them or with the request. */
export class Unavailable extends InputError {}

export function isUnavailable(error: unknown): error is InputError {
  return error instanceof Unavailable || error instanceof MissingInput;
}

/** The note of something that is left out. */
export interface Omission extends Assumption {
  readonly reason: string;
}

export function omissionNote(what: string, reason: string): Omission {
  return { topic: 'left out', message: `Left out: ${what}. ${reason}`, reason };
}

/** Adds a note in place of a part that the particles cannot give. */
export async function ifAvailable<T>(
  what: string,
  notes: Assumption[],
  make: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await make();
  } catch (error) {
    if (!isUnavailable(error)) throw error;
    notes.push(omissionNote(what, shellMessageOf(error)));
    return undefined;
  }
}

/** Why a field, or a condition, cannot be had of these particles; undefined if it can. */
export function whyUnavailable(
  source: Source,
  text: string,
  options: SceneOptions,
  bind: typeof bindField | typeof bindSelection = bindField,
): string | undefined {
  const draft = draftScene(source, { ...options, bulkVelocity: undefined });
  try {
    bind(draft.source, text, draft.context);
    return undefined;
  } catch (error) {
    if (error instanceof MissingInput) return shellMessageOf(error);
    throw error;
  }
}

export function checkGalaxy(galaxy: Galaxy): void {
  if (galaxy?.kind === 'galaxy') return;
  throw new UsageError('Expected a galaxy that has been located. Pass the result of await galaxy.locate(snapshot).');
}

export function componentOf({ components }: Galaxy, name: string): Source {
  const source = components.get(name);
  if (source) return source;
  throw new Unavailable(name === 'stars' ? 'There are no stars.' : `There is no ${name}.`);
}

export function requireUnits(source: Source): void {
  if (unitOfColumn(source, 'position').isPhysical && unitOfColumn(source, 'mass').isPhysical) return;
  const { reason, remedy } = unitsNeeded();
  throw new Unavailable(`It ${reason}. ${remedy}`);
}

/** Those types of a component that have a field: the stars of initial conditions may lack what formed ones have. */
export function particlesWithField(galaxy: Galaxy, name: string, field: string, notes: Assumption[]): Source {
  const whole = componentOf(galaxy, name);
  const members = whole.members ?? [whole];
  const lacks = members.map((member) => whyUnavailable(member, field, galaxy.options));
  const kept = members.filter((_, i) => lacks[i] === undefined);
  if (kept.length === 0) throw new Unavailable(lacks[0]);
  if (kept.length === members.length) return whole;
  const others = combineSources(members.filter((member) => !kept.includes(member)));
  notes.push(omissionNote(`${describeSource(others)}, wherever ${field} is needed`, 'They do not have it.'));
  return combineSources(kept);
}

export function coldGasNote({ coldGas }: Galaxy): Assumption {
  return { topic: 'cold gas', message: `Cold gas is that with ${coldGas}; --cold-gas changes that.` };
}

export function joinConditions(...conditions: (string | undefined)[]): string | undefined {
  const given = conditions.filter((condition) => condition !== undefined);
  return given.length > 1 ? given.map((condition) => `(${condition})`).join(' and ') : given[0];
}

/** The frame and the selection, for a call on one component. */
export function optionsFor(
  { options, select }: { options: SceneOptions; select?: string },
  source: Source,
  condition?: string,
): SceneOptions {
  const applies = select !== undefined && whyUnavailable(source, select, options, bindSelection) === undefined;
  const bulkVelocity = source.columns.has('velocity') ? options.bulkVelocity : undefined;
  return { ...options, bulkVelocity, select: joinConditions(applies ? select : undefined, condition) };
}

/** The condition for a sphere about the centre, whose radius is in stored units. */
export function sphereCondition(source: Source, radius: number): string {
  const { unit, perStored } = shownLength(source);
  return unit.isPhysical ? `r <= ${radius * perStored} ${unit}` : `r <= ${radius}`;
}

/** As `optionsFor`, for the particles in the galaxy's sphere. */
export function optionsWithin(galaxy: Galaxy, source: Source): SceneOptions {
  return optionsFor(galaxy, source, sphereCondition(source, galaxy.radius));
}

/** The particles as points, ready for a pass over these fields. */
export function preparePointScene(
  source: Source,
  options: SceneOptions,
  fields: readonly string[] = [],
): Promise<Scene> {
  const draft = draftScene(source, options);
  const columns = fields.flatMap((field) => bindField(draft.source, field, draft.context).columns);
  return draft.settle(columns, Infinity, { supports: false });
}

/** The record of a result that is made of `parts`. Each component's own circular velocity omits the others by design. */
export function mergeProvenance(
  { provenance }: Pick<Galaxy, 'provenance'>,
  parts: readonly { readonly provenance: Provenance }[],
  notes: readonly Assumption[] = [],
): Provenance {
  const all = [provenance, ...parts.map((part) => part.provenance)].flatMap(({ assumptions = [] }) => assumptions);
  const said = [...all.filter(({ topic }) => topic !== 'gravity' && topic !== 'fraction'), ...notes];
  const once = new Map(said.map(({ topic, message }) => [message, { topic, message }]));
  return { ...provenance, assumptions: [...once.values()] };
}

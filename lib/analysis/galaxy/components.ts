// From a snapshot's particle types to a galaxy's gas, stars and dark matter.
import { InputError, UsageError } from '../../core/errors.js';
import { bindSelection } from '../../fields/bind.js';
import type { SceneOptions } from '../../scene/options.js';
import { parseChoice, splitItems, type List } from '../../core/options/values.js';
import { combineSources, conversion } from '../../particles/combined.js';
import { checkSource } from '../../particles/memory/load.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption, Source } from '../../particles/source.js';
import { whyUnavailable, omissionNote } from './galaxy.js';

/** A snapshot, a collection, or particles by their type, as in `{ gas, stars }`. */
export type GalaxyParticles =
  | { readonly types: readonly string[]; type(name: string): Source; readonly splitTypes?: ReadonlyMap<string, string> }
  | Readonly<Record<string, Source>>;

/** GADGET's types 2 and 3: old stars in a model galaxy, but the coarse dark matter of a zoom. */
const AMBIGUOUS = ['disk', 'bulge'];

/** Star-forming gas stands for cold clouds, whatever temperature its equation of state gives it. */
const COLD_GAS = ['temperature < 3e4 K', 'star_formation_rate > 0'];

function particlesByType(particles: GalaxyParticles, notes: Assumption[]): Map<string, Source> {
  if (typeof particles !== 'object' || particles === null || 'chunks' in particles || particles instanceof Promise) {
    throw new UsageError('Expected an open snapshot, or particles by their type as in { gas, stars }.');
  }
  const snapshot = typeof particles.type === 'function' && (particles as Extract<GalaxyParticles, { type: unknown }>);
  const all = snapshot
    ? [...snapshot.types, ...(snapshot.splitTypes?.keys() ?? [])].map((name) => [name, snapshot.type(name)] as const)
    : Object.entries(particles as Record<string, Source>);
  for (const [, source] of all) checkSource(source);
  const types = new Map(all.filter(([, { count, columns }]) => count > 0 && columns.has('mass')));
  for (const [name, { count }] of all) {
    if (count > 0 && !types.has(name)) notes.push(omissionNote(`the type ${name}`, 'It has no masses.'));
  }
  if (types.size === 0) throw new InputError('There are no particles with masses, so there is no galaxy to measure.');
  return types;
}

/** One centre and one velocity, in stored units, must serve all types. */
function checkSameUnits(types: ReadonlyMap<string, Source>): void {
  for (const column of ['position', 'velocity']) {
    const infos = [...types].flatMap(([name, { columns }]) =>
      [columns.get(column) ?? []].flat().map((info) => ({ name, info })),
    );
    const odd = infos.find(({ info }) => conversion(info, infos[0].info) !== 1);
    if (!odd) continue;
    throw new InputError(
      `The types ${infos[0].name} and ${odd.name} store their ${column} in different units. Convert them to the same unit.`,
    );
  }
  if ([...types.values()].some(({ simulation }) => simulation.dimensions === 2)) {
    throw new InputError(
      'A galaxy needs three dimensions, and this run has two. "sphmap profile" measures it in rings.',
    );
  }
}

function chooseStarTypes(
  types: ReadonlyMap<string, Source>,
  given: List<string> | undefined,
  notes: Assumption[],
): string[] {
  if (given !== undefined) {
    const choices = [...types.keys()].filter((name) => name !== 'gas');
    const names = splitItems(given, '--star-type', 1, 100).map((name) => String(name).trim());
    return [...new Set(names.map((name) => parseChoice(name, choices, '--star-type')))];
  }
  const ambiguous = AMBIGUOUS.filter((name) => types.has(name));
  const areStars = ![...types.values()][0].simulation.cosmology;
  if (ambiguous.length > 0) {
    const role = areStars ? 'stars' : 'dark matter, as in a zoom';
    const message = `The particles of the type ${ambiguous.join(' and ')} count as ${role}; --star-type changes that.`;
    notes.push({ topic: 'types', message });
  }
  return ['stars', ...(areStars ? ambiguous : [])].filter((name) => types.has(name));
}

interface Choices {
  readonly starType?: List<string>;
  readonly select?: string;
}

/** `options` are those with which fields are bound. */
export function groupComponents(
  particles: GalaxyParticles,
  { starType, select }: Choices,
  options: SceneOptions,
  notes: Assumption[],
): Map<string, Source> {
  const types = particlesByType(particles, notes);
  checkSameUnits(types);
  const stellar = chooseStarTypes(types, starType, notes);
  const others = [...types.keys()].filter((name) => !stellar.includes(name));
  const dark = others.filter((name) => name === 'dm' || AMBIGUOUS.includes(name));
  const rest = others.filter((name) => !dark.includes(name));
  const groups: [string, string[]][] = [
    ['stars', stellar],
    ...rest.filter((name) => name === 'gas').map((name): [string, string[]] => [name, [name]]),
    ['dm', dark],
    ...rest
      .filter((name) => name !== 'gas')
      .map((name): [string, string[]] => [name === 'stars' ? 'other_stars' : name, [name]]),
  ];

  const lacks = new Map(
    [...types].map(([name, type]) => [name, select && whyUnavailable(type, select, options, bindSelection)]),
  );
  if ([...lacks.values()].every(Boolean)) throw new InputError([...lacks.values()][0]);
  const components = new Map<string, Source>();
  for (const [name, members] of groups.filter(([, { length }]) => length > 0)) {
    const [tested, untested] = [false, true].map((lacking) => {
      return members.filter((type) => Boolean(lacks.get(type)) === lacking).map((type) => types.get(type) as Source);
    });
    components.set(name, combineSources(tested.length > 0 ? tested : untested));
    if (untested.length === 0) continue;
    const which = describeSource(combineSources(untested));
    const reason = 'lack a field that --select needs';
    const whole = { topic: `select ${name}`, message: `All of ${which} are taken, since they ${reason}.` };
    notes.push(tested.length > 0 ? omissionNote(which, `They ${reason}.`) : whole);
  }
  return components;
}

/** The condition that cold gas meets. A default takes those of its parts that the gas can be tested for. */
export function coldGasCondition(
  gas: Source | undefined,
  given: string | undefined,
  options: SceneOptions,
): string | undefined {
  if (!gas) return undefined;
  const lack = given === undefined ? undefined : whyUnavailable(gas, given, options, bindSelection);
  if (lack) throw new InputError(`--cold-gas: ${lack}`);
  const testable = COLD_GAS.filter((condition) => whyUnavailable(gas, condition, options, bindSelection) === undefined);
  return given ?? (testable[0] === COLD_GAS[0] ? testable.join(' or ') : undefined);
}

// The one step before a job's draft that turns a halo, and lengths in its radii, into what the rest of the job knows.
import { InputError, UsageError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { unusedFlag, warn } from '../core/warnings.js';
import type { Vector } from '../geometry/vector.js';
import { catalogueFor, describeHalo, haloNamedBy } from '../halos/for-job.js';
import type { Halo } from '../halos/halo.js';
import { checkSource } from '../particles/memory/load.js';
import { pathsOf } from '../particles/paths.js';
import { describeSource } from '../particles/read.js';
import type { Source } from '../particles/source.js';
import type { HaloFrame, SCENE, SceneOptions } from '../scene/options.js';
import type { HaloRecord } from '../scene/provenance.js';
import { FIELD_OPTIONS } from '../scene/recipe-record.js';
import { radiiNamedIn, withRadiusSizes, type HaloRadii } from '../units/halo-radii.js';

/** Their radii get a size when they are compiled, so that results keep the user's words. */
const EXPRESSIONS = [...FIELD_OPTIONS, 'outline'];

/** These hold free text or paths. */
const NOT_MEASURES = /(title|label|text|table|halos)$/i;

/** A text that is all measures: numbers, units and radii. No path is. */
const MEASURES = /^(?:[^.]|\.\d|\d\.)*$/;

/** What a script can do to particles that leaves the catalogue's positions or velocities behind. */
const MOVES = ['rotate', 'translate', 'boost', 'center'];

function textsIn(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

function holdsMeasures(name: string, text: string): boolean {
  return !EXPRESSIONS.includes(name) && !NOT_MEASURES.test(name) && MEASURES.test(text);
}

/** In an expression, a column of the same name comes first, and what stands in quotes is a column or a file. */
export function radiiUsedBy(options: object, source?: Source): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    return textsIn(value).flatMap((text) => {
      if (!EXPRESSIONS.includes(name)) return holdsMeasures(name, text) ? radiiNamedIn(text) : [];
      return radiiNamedIn(text.replace(/(["'`]).*?\1/g, '')).filter((radius) => !source?.columns.has(radius));
    });
  });
}

/** The options, in whose measures and units each radius has its size. */
export function withSizedRadii<Options extends object>(options: Options, radii: HaloRadii | undefined): Options {
  const entries = Object.entries(options).map(([name, value]) => {
    const sized = (item: unknown): unknown => {
      return typeof item === 'string' && holdsMeasures(name, item) ? withRadiusSizes(item, radii) : item;
    };
    return [name, Array.isArray(value) ? value.map(sized) : sized(value)];
  });
  return Object.fromEntries(entries) as Options;
}

function inKpc(center: Vector): string[] {
  return center.map((coordinate) => `${coordinate} kpc`);
}

async function lookUp(source: Source, options: SceneOptions, named: Pick<Halo, 'kind' | 'number'>): Promise<HaloFrame> {
  const move = source.origin?.changes?.find((change) => MOVES.includes(change));
  if (move) {
    throw new UsageError(
      `These particles were moved by ${move}, so the catalogue does not tell where ${describeHalo(named)} is. ` +
        'Use the particles as they were read.',
    );
  }
  const catalogue = (await catalogueFor(options.halos, pathsOf(source.origin), options)).checkAgainst(source);
  const halo = catalogue[named.kind](named.number);
  if (!options.members) return { halo };
  const { membersIn } = await import('../halos/members.js');
  return { halo: { ...halo, members: true }, membersIn: (particles) => membersIn(catalogue, halo, particles) };
}

/** Refuses, before any particle is read, a radius that is zero or that cannot be measured. */
function checkRadii(names: readonly string[], halo: HaloRecord | undefined, options: SceneOptions): void {
  const radii = halo?.radii ?? {};
  for (const name of names) {
    if (radii[name] > 0) continue;
    const usable = Object.keys(radii).filter((other) => radii[other] > 0);
    const remedy = `Use ${usable.length > 0 ? `${usable.join(', ')} or ` : ''}a length such as 500kpc.`;
    if (name in radii) throw new InputError(`The catalogue gives ${describeHalo(halo)} an ${name} of zero. ${remedy}`);
    if (!/^R(\d|vir)/.test(name)) {
      throw new InputError(
        `No catalogue gives the ${name} of ${describeHalo(halo)}, and it cannot be measured. ${remedy}`,
      );
    }
    if (options.center === undefined) {
      throw new UsageError(`${name} is measured about a centre. Give one, as in --center halo:0 or --center densest.`);
    }
  }
}

/**
 * The options, in which the centre is a point and every radius has its size. `haloFrame` then has the halo. `others` are
 * further options whose radii will be needed, such as a figure's. A second call changes nothing.
 */
export async function resolveHalo<Options extends SceneOptions>(
  source: Source,
  given: Options,
  others: object = {},
): Promise<Options> {
  checkSource(source);
  const named = haloNamedBy(given.center);
  if (!named && given.members) throw new UsageError('--members needs a halo. Add --center halo:N or subhalo:N.');
  if (!named && given.halos !== undefined) warn(given, unusedFlag('--halos', 'the centre is not halo:N or subhalo:N'));
  const names = [...new Set([...radiiUsedBy(given, source), ...radiiUsedBy(others, source)])];
  let options = given;
  if (named) {
    const haloFrame = await lookUp(source, given, named);
    options = { ...given, halos: undefined, members: undefined, haloFrame, center: inKpc(haloFrame.halo.center) };
  }
  checkRadii(names, options.haloFrame?.halo, options);
  const missing = names.filter((name) => options.haloFrame?.halo.radii[name] === undefined);
  if (missing.length > 0) {
    const { measureRadii } = await import('./profiles/measured-halo.js');
    // A selection that depends on a radius cannot help to find the centre.
    const select = radiiUsedBy({ select: options.select }, source).length > 0 ? undefined : options.select;
    const [haloFrame, center] = await measureRadii(source, { ...options, select }, missing);
    const wasSought = /^\s*(com|shrink|densest|potential)/i.test(String(options.center));
    options = { ...options, haloFrame, center: wasSought ? center : options.center };
  }
  const sized = names.length > 0 ? withSizedRadii(options, options.haloFrame?.halo.radii) : options;
  return sized.halos === undefined ? sized : { ...sized, halos: undefined };
}

/** With `members`, the halo's own particles of each type that has any; else the types as they are. */
export async function membersByType(
  types: ReadonlyMap<string, Source>,
  { haloFrame }: SceneOptions,
): Promise<Map<string, Source>> {
  if (!haloFrame?.membersIn) return new Map(types);
  const own = new Map<string, Source>();
  for (const [name, type] of types) {
    const members = await haloFrame.membersIn(type);
    if (members.count > 0) own.set(name, members);
  }
  if (own.size > 0) return own;
  const among = [...types.values()].map(describeSource).join(' or ');
  throw new InputError(`${describeHalo(haloFrame.halo)} has no members among ${among}. Choose another --type.`);
}

/** For a job on one source: the particles that it takes, and the options of `resolveHalo`. */
export async function atHalo<Options extends SceneOptions>(
  source: Source,
  given: Options,
  others?: object,
): Promise<[Source, Options]> {
  const options = await resolveHalo(source, given, others);
  // The options of a galaxy that was located among members may come with a whole type of the snapshot.
  if (!given.members && !source.opening) return [source, options];
  const [members] = (await membersByType(new Map([['', source]]), options)).values();
  return [members, options];
}

/** `call`, with that step before it. It is for the maps, which lie below this folder. `table` has its options. */
export function aboutHalo<Call extends (source: Source, options: never) => Promise<unknown>>(
  call: Call,
  table: typeof SCENE,
): Call {
  return (async (source: Source, given: SceneOptions = {}) => {
    // The form of the other options can decide that of the result, so they pass as they were given.
    const { center } = parseOptions(table, given);
    return call(...((await atHalo(source, { ...given, center })) as [Source, never]));
  }) as unknown as Call;
}

// The one step before a job's draft that turns a halo, and lengths in its radii, into what the rest of the job knows.
import { InputError, UsageError } from '../core/errors.js';
import { parseOptions, pickOptions } from '../core/options/table.js';
import { unusedFlag, warn } from '../core/warnings.js';
import { scaled, type Vector } from '../geometry/vector.js';
import { catalogueFor, haloNamedBy } from '../halos/for-job.js';
import type { Halo } from '../halos/halo.js';
import { checkSource } from '../particles/memory/load.js';
import { pathsOf } from '../particles/paths.js';
import { describeSource } from '../particles/read.js';
import type { Assumption, Source } from '../particles/source.js';
import { unitOfColumn } from '../scene/measures.js';
import { SCENE, type HaloFrame, type SceneOptions } from '../scene/options.js';
import type { HaloRecord } from '../scene/provenance.js';
import { FIELD_OPTIONS } from '../scene/recipe-record.js';
import { draftScene } from '../scene/scene.js';
import { PARSEC, SOLAR_MASS } from '../units/constants.js';
import { isRadiusName, radiiNamedIn, withRadiusSizes, type HaloRadii } from '../units/halo-radii.js';
import { gravityAt, gravitySource } from './profiles/gravity.js';
import { densityThresholds, MIN_HALO_PARTICLES, overdenseSpheres } from './profiles/overdensity.js';
import { maxPeriodicRadius, SPHERES } from './profiles/shells.js';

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
function radiiUsedBy(options: object, source?: Source): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    return textsIn(value).flatMap((text) => {
      if (!EXPRESSIONS.includes(name)) return holdsMeasures(name, text) ? radiiNamedIn(text) : [];
      return radiiNamedIn(text.replace(/(["'`]).*?\1/g, '')).filter((radius) => !source?.columns.has(radius));
    });
  });
}

/** The options, in whose measures and units each radius has its size. A length may leave out its 1, as in --depth R200c. */
export function withSizedRadii<Options extends object>(options: Options, radii: HaloRadii | undefined): Options {
  const entries = Object.entries(options).map(([name, value]) => {
    const sized = (item: unknown): unknown => {
      if (typeof item !== 'string' || !holdsMeasures(name, item)) return item;
      const counted = (piece: string): string => (isRadiusName(piece.trim()) ? `1 ${piece}` : piece);
      return withRadiusSizes(/unit$/i.test(name) ? item : item.split(',').map(counted).join(), radii);
    };
    return [name, Array.isArray(value) ? value.map(sized) : sized(value)];
  });
  return Object.fromEntries(entries) as Options;
}

function describeHalo({ kind, number }: Partial<HaloRecord>): string {
  return kind ? `${kind}:${number}` : 'the centre';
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
  const catalogue = (await catalogueFor(options.halos, pathsOf(source.origin))).checkAgainst(source);
  return { halo: catalogue[named.kind](named.number) };
}

/** Refuses, before any particle is read, a radius that is zero or that cannot be measured. */
function checkRadii(names: readonly string[], halo: HaloRecord | undefined, options: SceneOptions): void {
  const radii = halo?.radii ?? {};
  for (const name of names) {
    if (radii[name] > 0) continue;
    const usable = Object.keys(radii).filter((other) => radii[other] > 0);
    const remedy = `Use ${[...usable, 'a length such as 500kpc'].join(' or ')}.`;
    if (name in radii)
      throw new InputError(`The catalogue gives ${describeHalo(halo ?? {})} an ${name} of zero. ${remedy}`);
    if (!/^R(\d|vir)/.test(name)) {
      throw new InputError(
        `No catalogue gives the ${name} of ${describeHalo(halo ?? {})}, and it cannot be measured. ${remedy}`,
      );
    }
    if (options.center === undefined) {
      throw new UsageError(`${name} is measured about a centre. Give one, as in --center halo:0 or --center densest.`);
    }
  }
}

/** Adds the radii and masses of overdensities, from all types that have mass. Also gives the centre, in stored units. */
async function measureRadii(
  source: Source,
  options: SceneOptions,
  names: readonly string[],
): Promise<[HaloFrame, Vector]> {
  const { halo: known, assumptions: earlier = [] } = options.haloFrame ?? {};
  const subject = `${names.join(' and ')} of ${describeHalo(known ?? {})}`;
  const request = { ...options, gravity: 'all', overdensity: names.map((name) => name.slice(1)) } as never;
  const massive = gravitySource(source, request, `To measure ${subject}, sphmap`) ?? source;
  const { thresholds, notes } = densityThresholds(source, request);
  // A selection that depends on a radius cannot help to find it.
  const select = radiiUsedBy({ select: options.select }, source).length > 0 ? undefined : options.select;
  const view = { select, faceOn: undefined, edgeOn: undefined, bulkVelocity: undefined, onWarning() {} };
  const scene = await draftScene(source, { ...options, ...view }).settle([], Infinity, {
    supports: false,
    census: false,
  });
  const gravity = gravityAt({ scene, notes: [] }, request, subject);
  const spheres = await overdenseSpheres(gravity, thresholds);

  const kpc = unitOfColumn(source, 'position').inCgs() / (1e3 * PARSEC);
  const radii = { ...known?.radii };
  const masses = { ...known?.masses };
  for (const [i, { radius, mass, holdsAll }] of spheres.entries()) {
    const name = `${names[i]} of ${describeHalo(known ?? {})}`;
    if (Number.isNaN(radius)) {
      throw new InputError(
        `The ${name} cannot be measured: no sphere of ${MIN_HALO_PARTICLES} or more particles is that dense. ` +
          'Check --center, or use a length such as 500kpc.',
      );
    }
    if (holdsAll)
      warn(options, `The ${name} lies beyond the last particle, so it is too small if the file is a cut-out.`);
    if (radius > maxPeriodicRadius(SPHERES, scene.context.periods)) {
      warn(options, `The ${name} reaches beyond half the periodic box, so it is too small.`);
    }
    radii[names[i]] = radius * kpc;
    masses[`M${thresholds[i].name}`] = (mass * gravity.grams) / SOLAR_MASS;
  }
  const said: Assumption = {
    topic: 'halo-radius',
    message:
      `${names.join(' and ')} ${names.length > 1 ? 'are' : 'is'} not from a catalogue, but measured about the centre ` +
      `from the mass of ${describeSource(massive)}.`,
  };
  const { center } = scene.context;
  const measured = [...(known?.measured ?? []), ...names];
  const halo = { center: scaled(center, kpc), ...known, radii, masses, measured };
  return [{ halo, assumptions: [...earlier, ...notes, said] }, center];
}

/**
 * The particles and the options, in which the centre is a point and every radius has its size. `haloFrame` then has the
 * halo. `others` are further options whose radii will be needed, such as a figure's. A second call changes nothing.
 */
export async function atHalo<Options extends SceneOptions>(
  source: Source,
  given: Options,
  others: object = {},
): Promise<[Source, Options]> {
  checkSource(source);
  const named = haloNamedBy(given.center);
  if (!named && given.halos !== undefined) warn(given, unusedFlag('--halos', 'the centre is not halo:N or subhalo:N'));
  let options: Options = { ...given, halos: undefined };
  if (named) {
    const haloFrame = await lookUp(source, given, named);
    options = { ...options, haloFrame, center: inKpc(haloFrame.halo.center) };
  }
  const names = [...new Set([...radiiUsedBy(given, source), ...radiiUsedBy(others, source)])];
  checkRadii(names, options.haloFrame?.halo, options);
  const missing = names.filter((name) => options.haloFrame?.halo.radii[name] === undefined);
  if (missing.length > 0) {
    const [haloFrame, center] = await measureRadii(source, { ...options, ...pickOptions(SCENE, options) }, missing);
    const wasSought = /^\s*(com|shrink|densest|potential)/i.test(String(options.center));
    options = { ...options, haloFrame, center: wasSought ? center : options.center };
  }
  return [source, names.length > 0 ? withSizedRadii(options, options.haloFrame?.halo.radii) : options];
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

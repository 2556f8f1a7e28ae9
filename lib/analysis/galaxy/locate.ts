// Finds a galaxy's centre, motion, axis and size: once, for all types and all results.
import { InputError, UsageError } from '../../core/errors.js';
import { FILE_AXES, normalised, plus, vectorOf, type Vector } from '../../geometry/vector.js';
import { describeHalo } from '../../halos/for-job.js';
import { formatNumbers, inStoredUnits } from '../../scene/measures.js';
import { measureMotion, massBounds, type Motion } from '../../scene/moments.js';
import { SCENE, type SceneOptions } from '../../scene/options.js';
import { orient } from '../../scene/orientation.js';
import { haloVelocity } from '../../scene/rest-frame.js';
import type { Scene } from '../../scene/scene.js';
import { warn, filterWarnings } from '../../core/warnings.js';
import { parseOptions, pickOptions, without } from '../../core/options/table.js';
import { combineSources } from '../../particles/combined.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption, Source } from '../../particles/source.js';
import { positiveLength } from '../checks.js';
import { formatLength } from '../profiles/radial-frame.js';
import { tableProvenance } from '../provenance.js';
import { membersByType, resolveHalo } from '../halo-frame.js';
import { coldGasCondition, groupComponents, type GalaxyParticles } from './components.js';
import { measureExtent, MIN_PARTICLES } from './extent.js';
import { joinConditions, sphereCondition, optionsFor, preparePointScene, type Galaxy } from './galaxy.js';
import { LOCATE, type LocateOptions } from './options.js';

/** What every call on the galaxy shares. The frame is found anew, and a selection need not apply to each component. */
const SHARED = without(
  SCENE,
  'center',
  'halos',
  'members',
  'axis',
  'normal',
  'euler',
  'faceOn',
  'edgeOn',
  'up',
  'pole',
  'bulkVelocity',
  'centralMass',
  'select',
);

/** Many calls share the options, and a component may well lie outside, so two warnings of a single profile are dropped. */
function sharedOptions(given: LocateOptions): SceneOptions {
  const onWarning = filterWarnings(given, ({ code }) => code === 'unused-flag' || code === 'no-particles');
  return { ...pickOptions(SHARED, given), onWarning };
}

/** The stars, unless there are too few; else the dark matter, the gas or whatever there is. */
function chooseTracer(components: ReadonlyMap<string, Source>): string {
  const names = [...new Set(['stars', 'dm', 'gas', ...components.keys()])].filter((name) => components.has(name));
  return names.find((name) => Number(components.get(name)?.count) >= MIN_PARTICLES) ?? names[0];
}

/** What the search has settled so far. */
interface Search {
  readonly components: ReadonlyMap<string, Source>;
  readonly tracer: string;
  readonly notes: Assumption[];
  /** Of the particles of a component in the inner sphere; undefined if there are too few, or no velocities. */
  motion(name: string, condition?: string): Promise<(Motion & { count: number }) | undefined>;
  readonly inner: string;
  /** Warns, and records it. */
  doubt(topic: string, message: string): void;
}

async function findBulkVelocity(
  search: Search,
  { bulkVelocity, haloFrame }: LocateOptions,
): Promise<Vector | undefined> {
  const source = search.components.get(search.tracer) as Source;
  if (bulkVelocity !== undefined && String(bulkVelocity).trim().toLowerCase() !== 'com') {
    const stored = inStoredUnits(source, 'velocity', bulkVelocity, '--bulk-velocity', 3);
    return vectorOf((axis) => stored[axis]);
  }
  const ofHalo = bulkVelocity === undefined ? haloVelocity(source, haloFrame?.halo) : undefined;
  if (ofHalo) {
    const message = `Velocities are relative to ${describeHalo(haloFrame?.halo)}; --bulk-velocity com takes the inner ${search.tracer} instead.`;
    search.notes.push({ topic: 'bulk-velocity', message });
    return ofHalo;
  }
  const motion = await search.motion(search.tracer);
  const message = motion
    ? `Velocities are relative to the ${search.tracer} within ${search.inner}; --bulk-velocity changes that.`
    : `The motion of the ${search.tracer} cannot be measured, so velocities stay as stored; --bulk-velocity gives it.`;
  search.notes.push({ topic: 'bulk-velocity', message });
  return motion?.velocity;
}

/** Undefined where nothing turns. */
async function findSpinAxis(
  search: Search,
  { orientBy }: LocateOptions,
  coldGas?: string,
): Promise<Vector | undefined> {
  const candidates = [
    ['stars', 'stars'],
    ...(coldGas === undefined ? [] : [['gas', 'cold gas', coldGas]]),
    ['gas', 'gas'],
    [search.tracer, search.tracer],
  ].filter(([name]) => search.components.has(name) && name === (orientBy ?? name));
  for (const [name, label, condition] of candidates) {
    const motion = await search.motion(name, condition);
    if (!motion || !(Math.hypot(...motion.angularMomentum) > 1e-9 * motion.scale)) continue;
    const spin = normalised(motion.angularMomentum);
    const message =
      `Face-on is along ${formatNumbers(spin, 3)}, the angular momentum of the ${label} within ${search.inner}; ` +
      '--orient-by or --normal changes that.';
    search.notes.push({ topic: 'orientation', message });
    // Random motions alone leave about scale / √count.
    if (Math.hypot(...motion.angularMomentum) < (3 * motion.scale) / Math.sqrt(motion.count)) {
      search.doubt(
        'rotation',
        `The rotation of the ${label} is no more than chance would give, so face-on means little. Try --orient-by or --normal.`,
      );
    }
    return spin;
  }
  const found = `There is no angular momentum${orientBy ? ` of ${orientBy}` : ''} within ${search.inner} of the centre`;
  if (orientBy) throw new InputError(`${found}. Leave --orient-by out, or give --normal.`);
  search.notes.push({ topic: 'orientation', message: `${found}, so face-on is along z; --normal changes that.` });
  return undefined;
}

/** Whether the user sets the line of sight. Throws if the options that do so disagree. */
function hasLineOfSight(given: LocateOptions): boolean {
  const rival = (['axis', 'normal', 'euler'] as const).find((name) => given[name] !== undefined);
  if (rival) orient(given, FILE_AXES[2]);
  if (rival && given.orientBy !== undefined) {
    throw new UsageError(`--orient-by and --${rival} each set the line of sight. Give only one.`);
  }
  return rival !== undefined;
}

/** A second galaxy in the sphere, or a centre beside the peak, draws the centre of mass away. */
async function offCenterWarning({ source, sample, context }: Scene, inner: number): Promise<string | undefined> {
  const { center } = await massBounds(sample, context.periods, { about: context.center });
  const offset = Math.hypot(...plus(center, context.center, -1));
  if (!(offset > inner / 4)) return undefined;
  return (
    `Within the radius, the centre of mass of ${describeSource(source)} lies ${formatLength(source, offset)} from the ` +
    'centre, over half the half-mass radius, so this is not one settled galaxy. Check --center and --radius.'
  );
}

/** Centres and orients a galaxy, and finds its radius and its components. */
export function locate(particles: GalaxyParticles, options: LocateOptions = {}): Promise<Galaxy> {
  return locateFor(particles, options, {});
}

/** `others` are the options of the measurements to come, whose radii such as R200c the galaxy then knows. */
export async function locateFor(particles: GalaxyParticles, options: LocateOptions, others: object): Promise<Galaxy> {
  const parsed = parseOptions(LOCATE, options);
  const notes: Assumption[] = [];
  const isAimed = hasLineOfSight(parsed);
  const whole = groupComponents(particles, { starType: parsed.starType }, {}, []);
  const leading = whole.get(chooseTracer(whole)) as Source;
  const given = await resolveHalo(leading, { ...parsed, center: parsed.center ?? 'shrink' }, others);
  const shared = sharedOptions(given);
  const { select, center: rule } = given;
  const components = await membersByType(groupComponents(particles, given, shared, notes), given);
  const coldGas = coldGasCondition(components.get('gas'), given.coldGas, shared);
  const tracer = chooseTracer(components);
  const source = components.get(tracer) as Source;
  const wanted = given.radius === undefined ? undefined : positiveLength(source, given.radius, '--radius');
  const chosen = (each: Source, also?: string): SceneOptions => optionsFor({ options: shared, select }, each, also);

  const { center, periods } = (await preparePointScene(source, { ...chosen(source), center: rule })).context;
  if (parsed.center === undefined) {
    const message = `The centre is ${formatNumbers(center, 7)} in stored units, by a shrinking sphere on ${describeSource(source)}; --center changes that.`;
    notes.push({ topic: 'center', message });
  }
  // Before there is a frame, a selection sees the line of sight that was given, or else the file's axes.
  const sight = { axis: given.axis, normal: given.normal, euler: given.euler };
  const { radius, inner, reason } = await measureExtent(source, { ...chosen(source), ...sight, center }, wanted);
  if (reason)
    notes.push({
      topic: 'radius',
      message: `The radius is ${formatLength(source, radius)}, ${reason}; --radius changes that.`,
    });
  const doubt: Search['doubt'] = (topic, message) => {
    warn(shared, message);
    notes.push({ topic, message });
  };
  const offCentre = await offCenterWarning(
    await preparePointScene(source, { ...chosen(source, sphereCondition(source, radius)), ...sight, center }),
    inner,
  );
  if (offCentre) doubt('lopsided', offCentre);
  const motion: Search['motion'] = async (name, condition) => {
    const each = components.get(name) as Source;
    if (!each.columns.has('velocity')) return undefined;
    const { sample } = await preparePointScene(each, {
      ...chosen(each, joinConditions(condition, sphereCondition(each, inner))),
      ...sight,
      center,
    });
    let count = 0;
    await sample.survey('finding the motion', [sample.mass], (rows) => void (count += rows.count));
    return count < MIN_PARTICLES ? undefined : { ...(await measureMotion(sample, center, periods, Infinity)), count };
  };
  const search = {
    components,
    tracer,
    notes,
    motion,
    doubt,
    inner: formatLength(source, Number(inner.toPrecision(4))),
  };
  const bulkVelocity = await findBulkVelocity(search, given);
  const spin = isAimed ? undefined : await findSpinAxis(search, given, coldGas);
  const [, up, normal] = orient({ ...sight, up: given.up, faceOn: spin !== undefined }, spin ?? FILE_AXES[2]).basis;

  const frame = { ...shared, center, normal, up, pole: normal, bulkVelocity };
  const all = combineSources([...components.values()].flatMap((each) => each.members ?? each));
  const scene = await preparePointScene(all, optionsFor({ options: frame }, all));
  const provenance = tableProvenance(scene, [], { select, haloFrame: given.haloFrame }, { radius: [0, radius] }, notes);
  return { kind: 'galaxy', components, tracer, options: frame, radius, coldGas, select, provenance };
}

// What every map and analysis determines first: its particles, its centre and its orientation.
import { ModelChoices } from '../emission/choices.js';
import '../emission/models.js';
import { InputError, UsageError } from '../core/errors.js';
import { bindField, bindSelection, type BoundSelection } from '../fields/bind.js';
import { MASS_OVER_DISTANCE } from '../fields/catalogue/gravity.js';
import type { BoundField, FieldContext } from '../fields/field.js';
import { takeIdCensus } from './id-census.js';
import { boxPeriods, FILE_AXES, inAxes, ORIGIN, plus, vectorOf, type Basis, type Vector } from '../geometry/vector.js';
import { describeHalo } from '../halos/for-job.js';
import { checkSource } from '../particles/memory/load.js';
import { describeSource } from '../particles/read.js';
import { sinkFrame, type SinkFrame } from '../particles/sinks.js';
import type { Assumption, Source } from '../particles/source.js';
import { completeSource, withPendingEstimates, type EstimateOptions } from '../sph/estimate.js';
import type { Measure } from '../units/parse.js';
import { findParticleById } from './center-id.js';
import { centerRule, findCenter } from './center.js';
import { centerOption, findCorotation, PROVISIONAL_COROTATION, type Corotation } from './corotation.js';
import { formatNumbers, inStoredUnits } from './measures.js';
import { measureMotion, type Motion } from './moments.js';
import { withNeighbourColumns } from './neighbour-columns.js';
import type { SceneOptions } from './options.js';
import { cleanDirection, isInclined, orient } from './orientation.js';
import { haloVelocity, storedMass } from './rest-frame.js';
import { softeningFor } from './potential-column.js';
import { Sample } from './sample.js';
import { warn, filterWarnings, unusedFlag } from '../core/warnings.js';

// Registers the models' fields, which every scene may be asked for.

/** All that is needed to bind fields. A scene and its draft both have it. */
export interface SceneBase {
  readonly source: Source;
  /** Has the centre and the periods, in stored units. */
  readonly context: FieldContext;
  /** Right, up and towards the observer. */
  readonly basis: Basis;
}

export interface Scene extends SceneBase {
  /** The chosen particles, with supports unless `settle` was told to do without. */
  readonly sample: Sample;
  /** Set where the centre is a sink, or the barycentre of several. */
  readonly sinks?: SinkFrame;
  /** Set where the frame turns. */
  readonly corotation?: Corotation;
  /** What had to be assumed, given the fields that are used in it. */
  assumptions(
    fields: readonly Pick<BoundSelection, 'assumptions' | 'columns' | 'usesCenter' | 'usesPole'>[],
  ): Assumption[];
}

/** A scene before any particle is read. Fields can be bound to it, to check them, but not evaluated. */
export interface SceneDraft extends SceneBase {
  /**
   * `columns` are those that the job needs. The angular momentum and bulk velocity are those within `radius`. A job
   * that takes particles as points sets `supports: false`: they are then estimated only if a field needs them. One that
   * selects among further types sets `census: false`, and calls `checkSelectedIds` for them all.
   */
  settle(columns: readonly string[], radius: number, needs?: { supports?: boolean; census?: boolean }): Promise<Scene>;
  /** The models' flags that were given, and that no field bound so far has used. */
  idleFlags(): string[];
}

/** For fields that depend on no frame. */
const AT_REST: FieldContext = {
  center: ORIGIN,
  centerGiven: false,
  bulkVelocity: ORIGIN,
  polarAxes: FILE_AXES,
  toObserver: undefined,
  periods: ORIGIN,
};

const INCLINED_PLANE: Assumption = {
  topic: 'inclination',
  message: "The inclined plane is x–y, taken to turn anticlockwise about z. --face-on takes the particles' own.",
};

function wrappingPeriods({ simulation }: Source, periodic = simulation.periodic): Vector {
  const { box, dimensions } = simulation;
  if (!periodic) return ORIGIN;
  if (!box) throw new UsageError('--periodic needs a box, but these particles have no box size. Leave the flag out.');
  return boxPeriods(box, dimensions);
}

function storedCameraDistance(source: Source, given: Measure | undefined): number | undefined {
  if (given === undefined) return undefined;
  const [distance] = inStoredUnits(source, 'position', given, '--camera-distance', 1);
  if (distance > 0 && distance < Infinity) return distance;
  throw new UsageError(
    `--camera-distance must be above zero; got "${given}". For a view from the centre, use "sphmap sky".`,
  );
}

/** An overlay is given the velocity of its map's sink as numbers, which have been through a change of unit. */
function movesWith({ velocity }: SinkFrame, bulkVelocity: Vector): boolean {
  return velocity !== undefined && Math.hypot(...plus(velocity, bulkVelocity, -1)) < 1e-12 * Math.hypot(...velocity);
}

/** The census of the IDs that --select names, where a job applies it to these sources. */
export async function checkSelectedIds(
  sources: readonly Source[],
  context: FieldContext,
  options: SceneOptions,
): Promise<readonly Assumption[]> {
  const { assumptions, warnings } = await takeIdCensus(sources, options.select, context, options);
  for (const message of warnings) warn(options, message);
  return assumptions;
}

/** The options must have been parsed. `fromCenter` puts the observer at the centre, as in a sky map. */
export function draftScene(
  given: Source,
  options: SceneOptions & { stokes?: boolean; codeUnits?: boolean; cameraDistance?: Measure },
  fromCenter = false,
): SceneDraft {
  checkSource(given);
  const { select, kernel, signal, hydrogenFraction, mu, adiabaticIndex } = options;
  if (options.members) throw new UsageError('--members does not work here. Choose by distance, with --select.');
  if (fromCenter && isInclined(options)) {
    throw new UsageError('A sky is seen from within, so it has no --inclination or --position-angle. Give --normal.');
  }
  const models = new ModelChoices(options);
  const periods = wrappingPeriods(given, options.periodic);
  const estimates: EstimateOptions = { kernel, neighbours: options.neighbours, periodic: periods.some(Boolean) };
  const work = { threads: options.threads, signal, onProgress: options.onProgress, onWarning: options.onWarning };
  const gas = { hydrogenFraction, mu, adiabaticIndex, models };
  const withNeighbours = (source: Source): Source => {
    return withNeighbourColumns(source, given, { ...AT_REST, ...gas }, { ...estimates, ...work });
  };
  const pending = withNeighbours(withPendingEstimates(given, estimates));
  const rule = centerRule(pending, centerOption(options));
  const followsSpin = Boolean(options.faceOn || options.edgeOn);
  const bulk = options.bulkVelocity;
  const followsMass = typeof bulk === 'string' && bulk.trim().toLowerCase() === 'com';
  const { halo, assumptions: haloNotes = [] } = options.haloFrame ?? {};
  const ofHalo = bulk === undefined ? haloVelocity(pending, halo) : undefined;
  const velocity =
    bulk === undefined || followsMass
      ? (ofHalo ?? ORIGIN)
      : inStoredUnits(pending, 'velocity', bulk, '--bulk-velocity', 3);
  if ((followsSpin || followsMass) && !pending.columns.has('velocity')) {
    const flag = followsMass ? '--bulk-velocity com' : options.faceOn ? '--face-on' : '--edge-on';
    throw new InputError(
      `${flag} needs velocities, and ${describeSource(given)} has none. Give the direction yourself.`,
    );
  }

  const cameraDistance = storedCameraDistance(pending, options.cameraDistance);
  const givenMass = options.centralMass === undefined ? undefined : storedMass(given, options.centralMass);

  const makeContext = (
    center: Vector,
    spin: Vector,
    bulkVelocity: Vector,
    sinkMass?: number,
    corotation?: Corotation,
  ): FieldContext & { view: Basis } => {
    const { axes, angularVelocity } = corotation ?? {};
    const { basis, polarAxes } = orient(options, spin, axes);
    return {
      center,
      centerGiven: (rule.by !== 'default' && !options.centerIsDefault) || axes !== undefined,
      bulkVelocity,
      axes,
      angularVelocity,
      centralMass: givenMass ?? sinkMass,
      radii: halo?.radii,
      codeUnits: Boolean(options.codeUnits),
      polarAxes,
      periods,
      toObserver: fromCenter ? undefined : basis[2],
      cameraDistance,
      view: basis,
      stokes: Boolean(options.stokes),
      ...gas,
    };
  };
  const fixedVelocity = vectorOf((axis) => velocity[axis]);
  // A provisional direction, chosen so that no likely --up is parallel to it.
  const provisionalSpin: Vector = followsSpin ? [0.36, 0.48, 0.8] : FILE_AXES[2];
  const provisionalMass = rule.by === 'sink' ? 1 : undefined;
  const draftContext = makeContext(
    rule.by === 'point' ? rule.point : ORIGIN,
    provisionalSpin,
    fixedVelocity,
    provisionalMass,
    (options.corotate ?? options.corotation) === undefined ? undefined : PROVISIONAL_COROTATION,
  );
  const chosen = select === undefined ? undefined : bindSelection(pending, select, draftContext);
  if (rule.by === 'potential') bindField(pending, 'potential', draftContext);
  const warnOnce = filterWarnings(options);
  const findSoftening = (): Promise<number> => softeningFor(given, draftContext, { ...estimates, ...work });

  async function settle(
    columns: readonly string[],
    radius: number,
    { supports = true, census = true } = {},
  ): Promise<Scene> {
    for (const flag of models.idleFlags()) warn(options, unusedFlag(flag));
    await models.load();
    let corotation = await findCorotation(given, options, periods);
    const sinks = rule.by === 'sink' ? await sinkFrame(given, rule.sinks) : undefined;
    const restVelocity = (bulk === undefined && sinks?.velocity) || fixedVelocity;
    const needed = [...columns, ...(chosen?.columns ?? [])];
    const density = rule.by === 'densest' || needed.includes('density');
    const support = supports || needed.includes('support');
    const source = withNeighbours(await completeSource(given, { ...estimates, support, density, ...work }));
    const sampleIn = (context: FieldContext | undefined): Sample => {
      const selection = context && select !== undefined ? bindSelection(source, select, context) : undefined;
      return new Sample(source, selection, options, warnOnce);
    };
    // A selection that depends on the centre or the motion cannot help to find them.
    const vectors = chosen?.columns.some((name) => name === 'velocity' || name === 'magnetic_field');
    const needsMotion = (followsSpin && chosen?.usesPole) || ((followsSpin || followsMass) && vectors);
    const found: Assumption[] = [];
    async function potential(computed: boolean): Promise<BoundField> {
      const name = computed ? 'tree_potential' : 'potential';
      const field = bindField(source, name, draftContext);
      if (!field.columns.includes(MASS_OVER_DISTANCE)) return field;
      found.push(...bindField(source, name, { ...draftContext, usualSoftening: await findSoftening() }).assumptions);
      return field;
    }
    let center: Vector;
    if (rule.by === 'id') {
      const { position, warning } = await findParticleById(given, rule, options);
      center = position;
      if (warning !== undefined) {
        warn(options, warning);
        found.push({ topic: 'center-id', message: warning });
      }
    } else {
      const searched = sampleIn(chosen?.usesCenter || needsMotion ? undefined : draftContext);
      center = await findCenter(searched, rule, periods, potential);
    }
    if (!center.every(Number.isFinite))
      await sampleIn(undefined).refuseNotFinite([sampleIn(undefined).stored('position')]);

    let motion: Motion | undefined;
    if (followsSpin || followsMass) {
      const centred = makeContext(center, provisionalSpin, restVelocity, sinks?.mass, corotation);
      motion = await measureMotion(sampleIn(needsMotion ? undefined : centred), center, periods, radius);
      checkMotion(motion, followsSpin, source, radius);
    }
    const spin = motion && followsSpin ? motion.angularMomentum : provisionalSpin;
    if (followsSpin) corotation = await findCorotation(given, options, periods, spin);
    if (corotation?.note) found.push(corotation.note);
    const usualSoftening = needed.includes(MASS_OVER_DISTANCE) ? await findSoftening() : undefined;
    const context = {
      ...makeContext(center, spin, motion && followsMass ? motion.velocity : restVelocity, sinks?.mass, corotation),
      usualSoftening,
    };

    if (census) found.push(...(await checkSelectedIds([source], context, options)));

    const assumptions: Scene['assumptions'] = (fields) => {
      const used = [...fields, ...(select === undefined ? [] : [bindSelection(source, select, context)])];
      const all = [
        ...source.simulation.assumptions.filter(
          ({ topic }) => (topic !== 'periodicity' || options.periodic === undefined) && (topic !== 'kernel' || support),
        ),
        ...['position', ...(support ? ['support'] : [])].flatMap((name) => source.columns.get(name)?.assumptions ?? []),
        ...used.flatMap((field) => field.assumptions),
        ...haloNotes,
        ...found,
      ];
      if (rule.by === 'default' && (fromCenter || used.some((field) => field.usesCenter))) {
        all.push({
          topic: 'center',
          message: `The centre is taken at ${formatNumbers(center, 6)}, in stored units. Set it with --center.`,
        });
      }
      const withSink = sinks?.velocity && (bulk === undefined || movesWith(sinks, context.bulkVelocity));
      const moving = bulk === undefined || withSink ? used.filter((field) => field.columns.includes('velocity')) : [];
      if ((withSink || ofHalo) && moving.length > 0) {
        const body = withSink ? `sink:${sinks.sinks.join('+')}` : describeHalo(halo);
        const message = `Velocities are relative to ${body}. --bulk-velocity 0,0,0 leaves them as stored.`;
        all.push({ topic: 'bulk-velocity', message });
      } else if (moving.some((field) => field.usesCenter)) {
        const message =
          'Velocities about the centre include the motion of the whole. --bulk-velocity com takes it off.';
        all.push({ topic: 'bulk-velocity', message });
      } else if (moving.length > 0 && (rule.by !== 'default' || followsSpin)) {
        const message = 'Velocities include the motion of the whole. --bulk-velocity com takes it off.';
        all.push({ topic: 'bulk-velocity', message });
      }
      if (isInclined(options) && !options.faceOn) all.push(INCLINED_PLANE);
      if (options.pole === undefined && used.some((field) => field.usesPole)) {
        const message = `The pole of the coordinates is taken along ${formatNumbers(context.axes ? cleanDirection(inAxes(context.polarAxes[2], context.axes)) : context.polarAxes[2])}. Set it with --pole.`;
        all.push({ topic: 'pole', message });
      }
      return all;
    };
    // A map of the density adds up masses, so that field must bind even where it was not worth estimating.
    return {
      source: withPendingEstimates(source, estimates),
      sample: sampleIn(context),
      sinks,
      corotation,
      context,
      basis: context.view,
      assumptions,
    };
  }
  return {
    source: pending,
    context: draftContext,
    basis: draftContext.view,
    settle,
    idleFlags: () => models.idleFlags(),
  };
}

function checkMotion(
  { mass, angularMomentum, scale }: Motion,
  needsSpin: boolean,
  source: Source,
  radius: number,
): void {
  const where = `${describeSource(source)}${radius < Infinity ? ` within ${formatNumbers(radius)} of the centre` : ''}`;
  if (!(mass > 0)) throw new InputError(`There is no mass in ${where} whose motion could be measured. Check --center.`);
  if (needsSpin && !(Math.hypot(...angularMomentum) > 1e-9 * scale)) {
    throw new InputError(`There is no angular momentum in ${where}, so it has no face or edge. Give --normal.`);
  }
}

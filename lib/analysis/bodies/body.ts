// Where a body is and how it turns.
import { InputError, UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { bindField, bindSelection } from '../../fields/bind.js';
import { normalised, scaled, type Vector } from '../../geometry/vector.js';
import type { Provenance } from '../../scene/provenance.js';
import { formatNumbers, shownLength, unitOfColumn } from '../../scene/measures.js';
import { measureMotion } from '../../scene/moments.js';
import type { SceneOptions } from '../../scene/options.js';
import { draftScene, type Scene } from '../../scene/scene.js';
import { parseOptions, without, type TableOf } from '../../core/options/table.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption, Source } from '../../particles/source.js';
import type { Measure } from '../../units/parse.js';
import { shownUnit } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import { positiveLength } from '../checks.js';
import { POINT_SCENE, type PointSceneOptions } from '../options.js';
import { tableProvenance } from '../provenance.js';
import { atHalo } from '../halo-frame.js';

/** Which particles make a body. */
export interface BodyOptions extends PointSceneOptions {
  /** Only the particles within this distance of the centre. Default: all. */
  radius?: Measure;
}

export const BODY = {
  ...POINT_SCENE,
  radius: option.measure('Only the particles within this distance of the centre'),
} satisfies TableOf<BodyOptions>;

/** The options of `findCenter`. */
export type FindCenterOptions = Omit<PointSceneOptions, 'center'>;

const FIND_CENTER = without(POINT_SCENE, 'center') satisfies TableOf<FindCenterOptions>;

/** What `findCenter` gives. */
export interface Center {
  /** Proper, in `unit`. */
  readonly position: Vector;
  readonly unit: string;
  /** In stored units: what `center` takes as bare numbers, for any type of the same snapshot. */
  readonly stored: Vector;
  readonly provenance: Provenance;
}

/** What `angularMomentum` gives. */
export interface AngularMomentum {
  /** About the centre, in the frame that moves with the particles' centre of mass. */
  readonly vector: Vector;
  readonly unit: string;
  /** Of length 1, as `normal` and `pole` take it. Undefined where the body does not turn. */
  readonly direction: Vector | undefined;
  readonly mass: { readonly value: number; readonly unit: string };
  /** Of the centre of mass. `stored` is what `bulkVelocity` takes as bare numbers. */
  readonly velocity: { readonly vector: Vector; readonly unit: string; readonly stored: Vector };
  readonly provenance: Provenance;
}

/** A scene about a centre, the radius in stored units, and the record of a result that rests on both. */
export async function prepareBody(
  source: Source,
  options: BodyOptions,
  columns: string[],
): Promise<[Scene, number, Provenance]> {
  const draft = draftScene(source, { ...options, center: options.center ?? 'com' });
  const radius = options.radius === undefined ? Infinity : positiveLength(source, options.radius, '--radius');
  const scene = await draft.settle(columns, radius, { supports: false });
  const notes: Assumption[] = [];
  if (options.center === undefined) {
    const message = `The centre is taken at the centre of mass, ${formatNumbers(scene.context.center, 6)} in stored units. Set it with --center.`;
    notes.push({ topic: 'center', message });
  }
  if (!source.columns.has('mass'))
    notes.push({ topic: 'mass', message: 'There are no masses, so all particles count alike.' });
  const fields = [bindField(scene.source, 'x', scene.context)];
  const extent = radius < Infinity ? { radius: [0, radius] as const } : {};
  return [scene, radius, tableProvenance(scene, fields, options, extent, notes)];
}

export function emptyBodyError(source: Source, { select }: SceneOptions, radius = Infinity): InputError {
  const within = radius < Infinity ? ` within ${formatNumbers(radius)} of the centre` : '';
  const condition = select === undefined ? '' : ` that meets "${select}"`;
  return new InputError(`The selection is empty: there is no mass in ${describeSource(source)}${within}${condition}.`);
}

/**
 * `method` is "com", "shrink", "densest", "potential", or anything else that --center takes. A condition that depends on
 * the centre cannot help to find it, so `select()` such particles first.
 */
export async function findCenter(particles: Source, method = 'com', given: FindCenterOptions = {}): Promise<Center> {
  const parsed = parseOptions(FIND_CENTER, given);
  if (typeof method !== 'string') {
    throw new UsageError("Name the method before the options, as in findCenter(stars, 'shrink', { select }).");
  }
  const [source, options] = await atHalo<SceneOptions & typeof parsed>(particles, { ...parsed, center: method });
  const draft = draftScene(source, options);
  if (options.select !== undefined && bindSelection(draft.source, options.select, draft.context).usesCenter) {
    throw new UsageError(
      `"${options.select}" depends on the centre that is to be found. Take those particles first, with ` +
        'select(source, condition, { center }).',
    );
  }
  const [scene, , provenance] = await prepareBody(source, options, []);
  let isEmpty = true;
  await scene.sample.survey('finding the centre', [scene.sample.mass], () => !(isEmpty = false));
  if (isEmpty) throw emptyBodyError(source, options);
  const { unit, perStored } = shownLength(source, options.codeUnits);
  const stored = scene.context.center;
  return { position: scaled(stored, perStored), unit: unit.toString(), stored, provenance };
}

/** The particles' angular momentum, with their mass and bulk velocity. */
export async function angularMomentum(particles: Source, given: BodyOptions = {}): Promise<AngularMomentum> {
  const [source, options] = await atHalo(particles, parseOptions(BODY, given));
  const [length, mass, velocity] = ['position', 'mass', 'velocity'].map((name) => unitOfColumn(source, name));
  if (options.bulkVelocity !== undefined) {
    throw new UsageError(
      "The angular momentum is taken in the frame of the particles' own motion. Leave --bulk-velocity out.",
    );
  }
  const [{ sample, context }, radius, provenance] = await prepareBody(source, options, []);
  const motion = await measureMotion(sample, context.center, context.periods, radius);
  if (!(motion.mass > 0)) throw emptyBodyError(source, options, radius);
  const shown = (stored: Unit): Unit => (options.codeUnits ? Unit.code(stored.dimension) : shownUnit(stored, length));
  const factor = (stored: Unit): number => (options.codeUnits ? 1 : stored.to(shown(stored)));
  const specific = length.times(velocity);
  const turns = Math.hypot(...motion.angularMomentum) > 1e-9 * motion.scale;
  return {
    vector: scaled(motion.angularMomentum, factor(mass) * factor(specific)),
    unit: shown(mass).times(shown(specific)).toString(),
    direction: turns ? normalised(motion.angularMomentum) : undefined,
    mass: { value: motion.mass * factor(mass), unit: shown(mass).toString() },
    velocity: {
      vector: scaled(motion.velocity, factor(velocity)),
      unit: shown(velocity).toString(),
      stored: motion.velocity,
    },
    provenance,
  };
}

// Conditions and fields for scripts: the particles that meet one, and the values of another.
import * as option from '../../core/options/kinds.js';
import { bindField, bindVector } from '../../fields/bind.js';
import { UsageError } from '../../core/errors.js';
import type { BoundField } from '../../fields/field.js';
import type { Provenance } from '../../scene/provenance.js';
import { SCENE, type SceneOptions } from '../../scene/options.js';
import { isShownIn, chooseDisplayUnit, type DisplayUnit } from '../../maps/quantities.js';
import { draftScene, type SceneBase } from '../../scene/scene.js';
import { warn } from '../../core/warnings.js';
import { parseOptions, without, type TableOf } from '../../core/options/table.js';
import { combineSources } from '../../particles/combined.js';
import { Particles } from '../../particles/memory/particles.js';
import { describeSource } from '../../particles/read.js';
import type { ColumnInfo, Source } from '../../particles/source.js';
import { refuseUnitWithCodeUnits } from '../checks.js';
import { POINT_SCENE, type PointSceneOptions } from '../options.js';
import { tableProvenance } from '../provenance.js';
import { atHalo } from '../halo-frame.js';
import { withEstimates, evaluateMask, subset } from './subset.js';

/** The options of `select`. */
export interface SelectOptions extends Omit<SceneOptions, 'select'> {
  /**
   * Whether the result has the supports and densities that the source lacks, estimated from all of the source when they
   * are first read. Only then is its map that of the source with the same condition. Default: true.
   */
  estimate?: boolean;
}

const SELECT = {
  ...without(SCENE, 'select'),
  estimate: { ...option.toggle('Estimate missing supports and densities'), default: true },
} satisfies TableOf<SelectOptions>;

/** The options of `evaluate`. */
export interface EvaluateOptions extends PointSceneOptions {
  /** Default: the one customary for the field, as in a map. */
  unit?: string;
}

export const EVALUATE = {
  ...POINT_SCENE,
  unit: option.text('The unit of the values'),
} satisfies TableOf<EvaluateOptions>;

/** A field's value for each particle. */
export interface FieldValues {
  /** One for each particle in the source's order, or for a vector x, y, z interleaved. */
  readonly values: Float64Array;
  readonly components: 1 | 3;
  /** '' for a pure number; "unknown" for a stored column whose dimension is not known. */
  readonly unit: string;
  readonly provenance: Provenance;
}

/** A sink has no size, and so no density. A lone particle has no neighbours to give one. */
export function columnsToKeep(type: Source, completed: Source, estimate: boolean): ColumnInfo[] {
  const hasVolume = type.count > 1 && type.origin?.type !== 'sinks';
  const wanted = (name: string): boolean => estimate && (name === 'support' || (name === 'density' && hasVolume));
  return [...completed.columns.values()].filter(({ name }) => type.columns.has(name) || wanted(name));
}

/** The particles that meet a condition, as --select reads it. They stream, at a bit of memory for each of the source's. */
export async function select(input: Source, condition: string, given: SelectOptions = {}): Promise<Source> {
  // The result is read later, by when the caller may have changed the particles in place.
  const particles: Source = input instanceof Particles ? input.copy() : input;
  const [source, options] = await atHalo(particles, parseOptions(SELECT, given), { select: condition });
  const draft = draftScene(source, { ...options, select: condition ?? '' });
  const scene = await draft.settle([], Infinity, { supports: false });
  const assumptions = scene.assumptions([]).filter((assumption) => !source.simulation.assumptions.includes(assumption));
  const members: Source[] = [];
  for (const type of source.members ?? [source]) {
    const completed = withEstimates(type, scene.context, options);
    const marks = await evaluateMask(completed, condition, scene.context, options);
    const simulation = { ...completed.simulation, assumptions: [...completed.simulation.assumptions, ...assumptions] };
    members.push(
      subset({ ...completed, simulation }, marks, options, columnsToKeep(type, completed, options.estimate)),
    );
  }
  const chosen = combineSources(members);
  if (chosen.count === 0)
    warn(options, `The selection is empty: nothing in ${describeSource(source)} meets "${condition}".`);
  return chosen;
}

/** The values of a field, a stored column, a vector or an expression, proper and physical. */
export async function evaluate(particles: Source, field: string, given: EvaluateOptions = {}): Promise<FieldValues> {
  const [source, options] = await atHalo(particles, parseOptions(EVALUATE, given), { quantity: field });
  refuseUnitWithCodeUnits(options.unit, options.codeUnits);
  const draft = draftScene(source, options);
  const plan = ({ source: known, context }: SceneBase): { fields: BoundField[]; shown: DisplayUnit[] } => {
    const fields = bindVector(known, field, context) ?? [bindField(known, field, context)];
    const shown = fields.map((each) => chooseDisplayUnit(known, [each], 0, options, options.unit, each.preferredUnit));
    if (isShownIn(shown[0], options.unit)) return { fields, shown };
    throw new UsageError(
      `"${field}" is in ${shown[0].unit || 'no unit'} here, which cannot be converted to ${options.unit}.`,
    );
  };
  const scene = await draft.settle(
    plan(draft).fields.flatMap(({ columns }) => columns),
    Infinity,
    { supports: false },
  );
  const { fields, shown } = plan(scene);
  const components = fields.length as 1 | 3;
  let values = new Float64Array(options.select === undefined ? components * source.count : 0);
  let end = 0;
  await scene.sample.survey('evaluating', fields, ({ count, columns }) => {
    if (end + components * count > values.length) {
      const filled = values;
      (values = new Float64Array(2 * (end + components * count))).set(filled);
    }
    columns.forEach((column, part) => {
      const { factor } = shown[part];
      for (let i = 0; i < count; i++) values[end + components * i + part] = column[i] * factor;
    });
    end += components * count;
    return false;
  });
  if (end === 0 && options.select !== undefined) {
    warn(options, `The selection is empty: nothing in ${describeSource(source)} meets "${options.select}".`);
  }
  const provenance = tableProvenance(scene, fields, options, {}, []);
  return { values: end < values.length ? values.slice(0, end) : values, components, unit: shown[0].unit, provenance };
}

// What a scatter plot takes from one snapshot: its fields, its groups of particles, and how to make its curves.
import { UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import { unusedFlag, warn } from '../../core/warnings.js';
import { bindSelection } from '../../fields/bind.js';
import type { BoundField } from '../../fields/field.js';
import type { Node } from '../../fields/graph.js';
import type { Source } from '../../particles/source.js';
import type { Provenance } from '../../scene/provenance.js';
import { Sample } from '../../scene/sample.js';
import { draftScene, type SceneBase } from '../../scene/scene.js';
import { bindShown, FieldAxis, type ShownField } from '../binning/field-axis.js';
import { atHalo, membersByType } from '../halo-frame.js';
import { tableProvenance } from '../provenance.js';
import { withEstimates } from '../subsets/subset.js';
import { scaledNode } from './compare.js';
import { planExpressions, planTable, type CurvePlan, type CurveTable, type Fields } from './curves.js';
import { RASTER_SIDE } from './dots.js';
import { SOLUTION_PARAMETERS, type ParsedScatter } from './options.js';
import { PROBLEMS } from './problems.js';
import { planSolution } from './solution.js';

/** Particles that have one colour or one entry in a legend. Their values are in the units of the axes. */
export interface Group {
  readonly type?: string;
  readonly sample: Sample;
  readonly x: Node;
  readonly ys: readonly Node[];
  readonly color?: Node;
}

/** A group of one of the snapshots. */
export interface Layer extends Group {
  readonly snapshot: number;
  /** For each y that has one: the curve at each particle within the limits of x. */
  readonly curves: readonly (Node | undefined)[];
}

export interface Axes extends Fields {
  readonly x: FieldAxis;
  readonly ys: readonly FieldAxis[];
  readonly color?: ShownField;
}

export interface SnapshotPlan {
  readonly axes: Axes;
  readonly sample: Sample;
  readonly groups: readonly Group[];
  readonly curves?: CurvePlan;
  readonly provenance: Provenance;
}

/** Refuses options that disagree, and warns of those that have no effect. */
export function checkScatter(options: ParsedScatter, sources: number): void {
  const { solution, color } = options;
  const curves = (['curve', 'curveTable', 'solution'] as const).filter((name) => options[name] !== undefined);
  if (curves.length > 1) throw new UsageError(`Give only one of --${curves.map(flagName).join(' and --')}.`);
  if (options.y.length === 0) throw new UsageError('--y needs a field.');
  if (options.residuals && curves.length === 0) {
    throw new UsageError('--residuals needs a curve. Add --curve, --curve-table or --solution.');
  }
  const used: readonly string[] = solution ? PROBLEMS[solution].parameters : [];
  const idle = (name: string, reason: string): void => {
    if (Reflect.get(options, name) !== undefined) warn(options, unusedFlag(`--${flagName(name)}`, reason));
  };
  for (const name of Object.keys(SOLUTION_PARAMETERS).filter((each) => !used.includes(each))) {
    idle(name, solution ? `--solution ${solution} does not take it` : 'there is no --solution');
  }
  if (options.curveTable === undefined) idle('curveColumns', 'there is no --curve-table');
  if (color === undefined || color === 'type') idle('colorUnit', '--color names no field');
  if (sources === 1) idle('combine', 'a figure has only one snapshot');
}

/** What an option gives to one y; undefined for "auto". It has `size` items for all, or for each. */
function shareOf<Item>(
  options: ParsedScatter,
  list: Item[] | undefined,
  flag: string,
  y: number,
  size = 1,
): Item[] | undefined {
  if (list && list.length !== size && list.length !== size * options.y.length) {
    throw new UsageError(`${flag} has ${list.length} values. Give ${size}, or ${size} for each of --y.`);
  }
  const items = list?.length === size ? list : list?.slice(y * size, (y + 1) * size);
  return items?.every((item) => String(item).trim() === 'auto') ? undefined : items;
}

function bindAxes(scene: SceneBase, options: ParsedScatter): Axes {
  const { solution, color } = options;
  type Choices = Pick<ParsedScatter, 'xunit' | 'xscale' | 'xlim'>;
  function axisOf(side: 'x' | 'y', text: string, { xunit, xscale, xlim }: Choices): FieldAxis {
    const { field, shown } = bindShown(scene, text, xunit, `--${side}unit`, options);
    const choices = { scale: xscale ?? (solution && 'linear'), limits: xlim, unitGiven: xunit !== undefined };
    return new FieldAxis(field, shown, scene.source, { side, bins: RASTER_SIDE, ...choices });
  }
  const x = axisOf('x', options.x ?? (solution === 'sod' || solution === 'riemann' ? 'x' : 'r'), options);
  const ys = options.y.map((text, i) => {
    return axisOf('y', text, {
      xunit: shareOf(options, options.yunit, '--yunit', i)?.[0],
      xscale: shareOf(options, options.yscale, '--yscale', i)?.[0] as Choices['xscale'],
      xlim: shareOf(options, options.ylim, '--ylim', i, 2),
    });
  });
  const isField = color !== undefined && color !== 'type';
  return {
    ...scene,
    x,
    ys,
    color: isField ? bindShown(scene, color, options.colorUnit, '--color-unit', options) : undefined,
  };
}

export function shownFields({ x, ys, color }: Axes): ShownField[] {
  return [x, ...ys, ...(color ? [color] : [])];
}

const fieldsOf = (axes: Axes): BoundField[] => shownFields(axes).map(({ field }) => field);

function planCurves(fields: Fields, options: ParsedScatter, table?: CurveTable): CurvePlan | undefined {
  if (options.solution) return planSolution(options.solution, fields, options);
  if (options.curve) return planExpressions(options.curve, fields);
  return table && planTable(table, options.curveColumns, fields);
}

function groupOf(sample: Sample, { x, ys, color }: Axes, type?: string): Group {
  const nodeOf = ({ field, shown }: ShownField): Node => scaledNode(field.node, shown.factor);
  return { type, sample, x: nodeOf(x), ys: ys.map(nodeOf), color: color && nodeOf(color) };
}

export async function planSnapshot(particles: Source, given: ParsedScatter, table?: CurveTable): Promise<SnapshotPlan> {
  const [source, options] = await atHalo(particles, given);
  const draft = draftScene(source, options);
  const drafted = bindAxes(draft, options);
  planCurves(drafted, options, table);
  const byType = options.color === 'type';
  const needed = byType ? [] : fieldsOf(drafted).flatMap(({ columns }) => columns);
  const scene = await draft.settle(needed, Infinity, { supports: false });
  const axes = bindAxes(scene, options);
  const used = byType ? [] : fieldsOf(axes);
  const groups = byType ? [] : [groupOf(scene.sample, axes)];

  // All types together set the centre. Each then has its own estimates, such as densities.
  const types = (byType ? (particles.members ?? [particles]) : []).map(
    (type) => [type.origin?.type ?? 'particles', type] as const,
  );
  for (const [name, type] of byType ? await membersByType(new Map(types), options) : []) {
    const own = { ...scene, source: withEstimates(type, scene.context, options) };
    const selection = options.select === undefined ? undefined : bindSelection(own.source, options.select, own.context);
    const ownAxes = bindAxes(own, options);
    used.push(...fieldsOf(ownAxes));
    groups.push(groupOf(new Sample(own.source, selection, options), ownAxes, name));
  }
  const provenance = tableProvenance(scene, used, options, {}, []);
  return { axes, sample: scene.sample, groups, curves: planCurves(axes, options, table), provenance };
}

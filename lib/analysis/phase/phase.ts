// A weighted histogram of two fields, in one pass; and one before it for an axis without limits.
import { InputError, UsageError } from '../../core/errors.js';
import type { Plane } from '../../maps/map.js';
import type { Provenance } from '../../scene/provenance.js';
import { formatNumbers } from '../../scene/measures.js';
import { draftScene, type SceneBase } from '../../scene/scene.js';
import { warn } from '../../core/warnings.js';
import { parseOptions } from '../../core/options/table.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption, Source } from '../../particles/source.js';
import { accumulate, coordinateOf } from '../binning/accumulate.js';
import { Bins, MOST_BINS, type Spacing } from '../binning/bins.js';
import { cellReading, LEFT_OUT } from '../binning/cells.js';
import { ColumnPlan, unitsFor } from '../binning/columns.js';
import { bindShown, measureAxes, FieldAxis } from '../binning/field-axis.js';
import type { PlannedColumn } from '../binning/planned-column.js';
import { SET_STATISTICS, statisticsOf, type Statistic } from '../../fields/statistic.js';
import { tableProvenance } from '../provenance.js';
import { atHalo } from '../halo-frame.js';
import { PHASE, type ParsedPhase, type PhaseOptions } from './options.js';

/** So many particles, and their weight in the unit of `weights`. */
interface ParticleTotal {
  readonly count: number;
  readonly weight: number;
}

/** The cells run along x fastest. `weights`, `outside` and `unshown` add up to `total`. */
export interface PhaseDiagram extends Plane {
  readonly kind: 'phase';
  /** A bin holds its lower edge, and the last its upper one too. */
  readonly x: { readonly field: string; readonly unit: string; readonly scale: Spacing; readonly edges: Float64Array };
  readonly y: PhaseDiagram['x'];
  /** The third field and its statistic, if `values` are those; they are NaN in an empty cell. Else `values` are `weights`. */
  readonly quantity?: string;
  readonly statistic?: Statistic;
  readonly signed: boolean;
  /** Undefined where particles are counted. */
  readonly weight: string | undefined;
  readonly weights: Plane;
  readonly counts: Float64Array;
  readonly total: ParticleTotal;
  /** Beyond the limits. */
  readonly outside: ParticleTotal;
  /** Not finite, or not above zero on a log axis. */
  readonly unshown: ParticleTotal;
  readonly provenance: Provenance;
}

interface PhasePlan {
  readonly axes: readonly FieldAxis[];
  readonly columns: ColumnPlan;
  readonly weights?: PlannedColumn;
  readonly third?: PlannedColumn;
}

function binCounts({ bins }: ParsedPhase): number[] {
  const [across, up = across] = bins;
  if (across * up <= MOST_BINS - 2) return [across, up];
  throw new UsageError(`--bins gives ${across} × ${up} cells, and ${MOST_BINS - 2} is the most. Take fewer.`);
}

function makeAxis(setting: SceneBase, side: 'x' | 'y', bins: number, options: ParsedPhase): FieldAxis {
  const unit = options[`${side}unit`];
  const { field, shown } = bindShown(setting, options[side], unit, `--${side}unit`, options);
  const given = { scale: options[`${side}scale`], limits: options[`${side}lim`], unitGiven: unit !== undefined };
  return new FieldAxis(field, shown, setting.source, { side, bins, ...given });
}

function planPhase(setting: SceneBase, options: ParsedPhase): PhasePlan {
  const { weight, quantity, statistic = 'mean', codeUnits } = options;
  const [unit] = unitsFor(1, options);
  if (quantity === undefined && options.statistic !== undefined) {
    throw new UsageError('--statistic needs -q, the field to which it applies.');
  }
  if (weight === 'none' && quantity === undefined && unit !== undefined)
    throw new UsageError('Counts have no --unit. Leave it out.');
  const columns = new ColumnPlan(setting, { weight, codeUnits });
  const sum = {
    quantity: weight,
    statistic: 'sum',
    asWeight: true,
    unit: quantity === undefined ? unit : undefined,
  } as const;
  return {
    axes: binCounts(options).map((bins, axis) => makeAxis(setting, axis === 0 ? 'x' : 'y', bins, options)),
    columns,
    weights: weight === 'none' ? undefined : columns.add(sum),
    third: quantity === undefined ? undefined : columns.add({ quantity, statistic, unit }),
  };
}

function leftOutNotes(diagram: Pick<PhaseDiagram, 'outside' | 'unshown' | 'total' | 'weight'>): Assumption[] {
  const { total, weight } = diagram;
  return LEFT_OUT.flatMap(([topic, reason]) => {
    const share = diagram[topic];
    const part =
      weight && total.weight > 0
        ? `, with ${formatNumbers((100 * share.weight) / total.weight, 3)}% of the ${weight},`
        : '';
    return share.count > 0
      ? { topic, message: `${share.count} of ${total.count} particles${part} are in no cell: they ${reason}.` }
      : [];
  });
}

/** The weight of the particles in each cell of two fields, or the weighted mean of a third field there. */
export async function phase(particles: Source, given: PhaseOptions = {}): Promise<PhaseDiagram> {
  const parsed = parseOptions(PHASE, given);
  const [third] = parsed.quantity === undefined ? [] : statisticsOf(parsed.quantity, SET_STATISTICS);
  const [source, options] = await atHalo(particles, { ...parsed, ...third });
  const draft = draftScene(source, options);
  const fieldsOf = ({ axes, columns }: PhasePlan): PhasePlan['columns']['fields'] => [
    ...axes.map(({ field }) => field),
    ...columns.fields,
  ];
  const needed = fieldsOf(planPhase(draft, options)).flatMap(({ columns }) => columns);
  const scene = await draft.settle(needed, Infinity, { supports: false });
  const plan = planPhase(scene, options);
  const nothing = (): InputError => {
    return new InputError(
      `There is no particle in ${describeSource(source)}${options.select ? ' that meets --select. Widen it' : ''}.`,
    );
  };

  const open = plan.axes.filter(({ needsValues }) => needsValues);
  if (open.length > 0 && (await measureAxes(scene.sample, open)) === 0) throw nothing();
  const bins = plan.axes.map((axis) => axis.bins());
  const cells = bins[0].count * bins[1].count;
  const slots = Bins.spaced(-0.5, cells + 1.5, cells + 2);
  const values = plan.axes.map((axis) => axis.values);
  const { counts } = await accumulate(
    scene.sample,
    coordinateOf(cellReading(values, bins)),
    slots,
    plan.columns.tallies,
  );

  const planeOf = (planned: PlannedColumn): Plane => planned.finish().column as Plane;
  const inCells = ({ values, unit }: Plane): Plane => ({ values: values.slice(0, cells), unit });
  const weights = plan.weights ? planeOf(plan.weights) : { values: counts, unit: '' };
  const shareOf = (from: number, to?: number): ParticleTotal => {
    const [count, weight] = [counts, weights.values].map((values) => values.subarray(from, to).reduce((a, b) => a + b));
    return { count, weight };
  };
  const shares = {
    total: shareOf(0),
    outside: shareOf(cells, cells + 1),
    unshown: shareOf(cells + 1),
    weight: plan.weights && options.weight,
  };
  if (shares.total.count === 0) throw nothing();
  for (const message of plan.columns.verdicts(shares.total.count)) warn(options, message);
  if (shareOf(0, cells).count === 0) warn(options, 'Every cell is empty. Check --xlim and --ylim, and their units.');

  const [x, y] = plan.axes.map(({ field, shown }, i) => {
    return { field: field.name, unit: shown.unit, scale: bins[i].spacing as Spacing, edges: bins[i].edges };
  });
  const notes = [...plan.axes.flatMap((axis) => axis.notes), ...leftOutNotes(shares)];
  const shownField = plan.third?.statistic === 'dispersion' ? undefined : (options.quantity ?? shares.weight);
  return {
    kind: 'phase',
    x,
    y,
    ...inCells(plan.third ? planeOf(plan.third) : weights),
    ...(plan.third && { quantity: options.quantity, statistic: plan.third.statistic }),
    signed: plan.columns.fields.some(({ name, signed }) => signed && name === shownField),
    weights: inCells(weights),
    counts: counts.slice(0, cells),
    ...shares,
    provenance: tableProvenance(scene, fieldsOf(plan), options, {}, notes),
  };
}

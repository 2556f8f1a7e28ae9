// The totals of one snapshot, type by type: a row of a series.
import { attempt, InputError, shellMessageOf, SphmapError } from '../../core/errors.js';
import { bindSelection, type BoundSelection } from '../../fields/bind.js';
import { NOT_STORED } from '../../fields/catalogue/gravity.js';
import type { BoundField } from '../../fields/field.js';
import type { Statistic } from '../../fields/statistic.js';
import type { Provenance } from '../../scene/provenance.js';
import { withNeighbourColumns } from '../../scene/neighbour-columns.js';
import { Sample } from '../../scene/sample.js';
import { checkSelectedIds, draftScene, type SceneBase } from '../../scene/scene.js';
import { warn } from '../../core/warnings.js';
import type { Assumption, Source } from '../../particles/source.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { completeSource, withPendingEstimates } from '../../sph/estimate.js';
import { accumulate, coordinateOf, ONE } from '../binning/accumulate.js';
import { Bins } from '../binning/bins.js';
import { ColumnPlan } from '../binning/columns.js';
import type { PlannedColumn } from '../binning/planned-column.js';
import { tableProvenance } from '../provenance.js';
import { resolveHalo } from '../halo-frame.js';
import { combineTypes, type Cell, type Part } from './combine.js';
import type { ParsedSeries } from './options.js';

export interface TotalRequest {
  /** That of its column. */
  readonly name: string;
  readonly quantity: string;
  /** Default: by the field's kind. */
  readonly statistic?: Statistic;
  /** For --track: the item that names the particle. */
  readonly particle?: string;
  readonly unit?: string;
  /** Whether the user named it. */
  readonly asked?: boolean;
  readonly gasOnly?: boolean;
  /** Set where a computed potential may stand in for one that is not stored. */
  readonly computesPotential?: boolean;
  /** Multiplies the total. */
  readonly share?: number;
}

export interface Totals {
  /** Those that were added up. */
  readonly types: readonly string[];
  /** Those of the option that the snapshot does not have. */
  readonly absentTypes: readonly { name: string; error: SphmapError }[];
  readonly cells: ReadonlyMap<string, Cell>;
  /** Why a value is not known. */
  readonly lacks: ReadonlyMap<string, string>;
  readonly provenance: Provenance;
}

export function resolveTypes(
  snapshot: Snapshot,
  type: readonly string[] | undefined,
): Pick<Totals, 'types' | 'absentTypes'> {
  if (type === undefined) return { types: [...snapshot.types, ...snapshot.carriedTypes.keys()], absentTypes: [] };
  const found = type
    .flatMap((names) => names.split(/[,+]/))
    .map((name) => ({ name, source: attempt(() => snapshot.type(name)) }));
  return {
    types: [
      ...new Set(found.flatMap(({ source }) => (source instanceof SphmapError ? [] : (source.origin?.type ?? [])))),
    ],
    absentTypes: found.flatMap(({ name, source }) => (source instanceof SphmapError ? { name, error: source } : [])),
  };
}

function planTotal(plan: ColumnPlan, { quantity, unit, statistic }: TotalRequest): PlannedColumn {
  return plan.add({ quantity, unit, statistic });
}

/** Throws if these particles cannot give the column. */
export function checkTotal(setting: Fields, request: TotalRequest, options: ParsedSeries): void {
  const plan = new ColumnPlan(setting, options);
  planTotal(plan, request);
  if (request.computesPotential || !plan.fields.some(({ assumptions }) => assumptions.includes(NOT_STORED))) return;
  throw new InputError(
    `The ${setting.source.origin?.type} stores no potential. --softening auto computes one for all types.`,
  );
}

type Fields = Pick<SceneBase, 'source' | 'context'>;

class Row {
  private readonly parts = new Map<string, Part[]>();
  private readonly failures = new Map<string, { type: string; error: SphmapError }[]>();
  private readonly counts = new Map<string, number>();
  readonly notes: Assumption[] = [];

  constructor(private readonly options: ParsedSeries) {}

  /** Those of `wanted` that a type can give. */
  possible(type: string, setting: Fields, wanted: readonly TotalRequest[]): TotalRequest[] {
    return wanted.filter((each) => {
      if (each.gasOnly && type !== 'gas') return false;
      const error = attempt(() => checkTotal(setting, each, this.options));
      if (error instanceof SphmapError) this.fail(type, each.name, error);
      return !(error instanceof SphmapError);
    });
  }

  fail(type: string, name: string, error: SphmapError): void {
    this.failures.set(name, [...(this.failures.get(name) ?? []), { type, error }]);
  }

  /** For a type that the selection cannot be tried on. */
  leaveOut(type: string, wanted: readonly TotalRequest[], error: SphmapError): void {
    for (const { name, gasOnly } of wanted) if (type === 'gas' || !gasOnly) this.fail(type, name, error);
    this.fail(type, 'count', error);
    this.notes.push({ topic: `select-${type}`, message: `The type ${type} is left out. ${shellMessageOf(error)}` });
  }

  async add(type: string, sample: Sample, setting: Fields, wanted: readonly TotalRequest[]): Promise<BoundField[]> {
    const plan = new ColumnPlan(setting, this.options);
    const columns = wanted.map((each) => planTotal(plan, each));
    const { counts } = await accumulate(sample, coordinateOf(ONE), Bins.fromEdges([0, 2]), plan.tallies);
    for (const message of plan.verdicts(counts[0])) warn(this.options, message);
    this.counts.set(type, counts[0]);
    columns.forEach((planned, i) => {
      const { values, unit, description } = planned.finish().column;
      const size = planned.tally.weight ? weightSize(plan, this.options) : 1;
      const { name } = wanted[i];
      this.parts.set(name, [
        ...(this.parts.get(name) ?? []),
        { type, value: Number(values[0]), unit, description, planned, weightSize: size },
      ]);
    });
    return plan.fields;
  }

  /** `carried` types ride on the particles of another, so they have no count of their own. */
  finish(wanted: readonly TotalRequest[], carried: ReadonlyMap<string, string>): Pick<Totals, 'cells' | 'lacks'> {
    const cells = new Map<string, Cell>();
    const lacks = new Map<string, string>();
    for (const { value, unit, type } of this.parts.get('mass') ?? []) {
      cells.set(`mass_${type}`, { value, unit, description: `Mass of the ${type}` });
    }
    for (const { type, error } of this.failures.get('mass') ?? []) lacks.set(`mass_${type}`, shellMessageOf(error));
    for (const { type, error } of this.failures.get('count') ?? []) lacks.set(`count_${type}`, shellMessageOf(error));
    for (const [type, value] of this.counts) if (!carried.has(type)) cells.set(`count_${type}`, { value, unit: '' });
    for (const { name, share } of wanted) {
      const [parts, failures = []] = [this.parts.get(name), this.failures.get(name)];
      const without = new Map(failures.map(({ type, error }) => [type, shellMessageOf(error)]));
      if (parts) cells.set(name, { ...combineTypes(parts, share), of: parts.map(({ type }) => type), without });
      else if (failures.length > 0) lacks.set(name, shellMessageOf(failures[0].error));
    }
    return { cells, lacks };
  }
}

function weightSize(plan: ColumnPlan, { weight = 'mass' }: ParsedSeries): number {
  const factors = weight === 'none' ? [] : plan.amountOf(weight, true).factors;
  return factors.reduce((size, { unit }) => size * (unit?.inCgs() ?? 1), 1);
}

/** All types share one centre and one bulk velocity, those of the types together. */
export async function measureTotals(
  snapshot: Snapshot,
  asked: readonly TotalRequest[],
  given: ParsedSeries,
): Promise<Totals> {
  const { types: chosen, absentTypes } = resolveTypes(snapshot, given.type);
  const together = snapshot.type(...(chosen.length > 0 ? chosen : snapshot.types));
  const options = await resolveHalo(together, given);
  const wanted = asked.some(({ name }) => name === 'mass')
    ? asked
    : [{ name: 'mass', quantity: 'mass', statistic: 'sum' as const }, ...asked];
  const draft = draftScene(together, {
    ...options,
    select: undefined,
  });
  const { select, kernel, neighbours, threads, signal } = options;
  const estimates = { kernel, neighbours, periodic: draft.context.periods.some(Boolean) };
  const row = new Row(options);
  const work = { threads, signal, onWarning: options.onWarning };
  const withNeighbours = (source: Source, type: string): Source => {
    return withNeighbourColumns(source, snapshot.type(type), draft.context, { ...estimates, ...work });
  };

  const refusals: SphmapError[] = [];
  const jobs = chosen.flatMap((type) => {
    const source = withNeighbours(withPendingEstimates(snapshot.type(type), estimates), type);
    const setting = { source, context: draft.context };
    const selection =
      select === undefined ? undefined : attempt(() => bindSelection(setting.source, select, draft.context));
    if (selection instanceof SphmapError) {
      refusals.push(selection);
      row.leaveOut(type, wanted, selection);
      return [];
    }
    const possible = row.possible(type, setting, wanted);
    const plan = new ColumnPlan(setting, options);
    for (const each of possible) planTotal(plan, each);
    return { type, possible, columns: [...plan.fields, selection].flatMap((field) => field?.columns ?? []) };
  });
  if (jobs.length === 0 && refusals.length > 0) throw refusals[0];

  const scene = await draft.settle([], Infinity, { supports: false });
  const fields: BoundField[] = [];
  const selections: BoundSelection[] = [];
  const sources: Source[] = [];
  for (const { type, possible, columns } of jobs) {
    const needs = { support: columns.includes('support'), density: columns.includes('density') };
    const completed = await completeSource(snapshot.type(type), { ...estimates, ...needs, ...work });
    const source = withNeighbours(completed, type);
    sources.push(source);
    const selection = select === undefined ? undefined : bindSelection(source, select, scene.context);
    const sample = new Sample(source, selection, options);
    const listed = withNeighbours(withPendingEstimates(completed, estimates), type);
    fields.push(...(await row.add(type, sample, { ...scene, source: listed }, possible)));
    if (selection) selections.push(selection);
  }

  const { cells, lacks } = row.finish(wanted, snapshot.carriedTypes);
  const notes = [
    ...scene.assumptions(selections),
    ...(await checkSelectedIds(sources, scene.context, options)),
    ...row.notes,
  ];
  const provenance = tableProvenance(scene, fields, options, {}, notes);
  return { types: jobs.map(({ type }) => type), absentTypes, cells, lacks, provenance };
}

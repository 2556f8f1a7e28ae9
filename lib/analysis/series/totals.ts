// The totals of one snapshot, type by type: a row of a series.
import { shellMessageOf, SphmapError } from '../../core/errors.js';
import { bindSelection, type BoundSelection } from '../../fields/bind.js';
import type { BoundField } from '../../fields/field.js';
import type { Provenance } from '../../scene/provenance.js';
import { withNeighbourColumns } from '../../scene/neighbour-columns.js';
import { Sample } from '../../scene/sample.js';
import { checkSelectedIds, draftScene, type SceneBase } from '../../scene/scene.js';
import { warn } from '../../core/warnings.js';
import type { Assumption, Source } from '../../particles/source.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { completeSource, withPendingEstimates } from '../../sph/estimate.js';
import { magnitudeOf } from '../../units/magnitudes.js';
import { parseUnit } from '../../units/parse.js';
import { accumulate, coordinateOf, ONE } from '../binning/accumulate.js';
import { Bins } from '../binning/bins.js';
import { ColumnPlan } from '../binning/columns.js';
import type { PlannedColumn } from '../binning/planned-column.js';
import { tableProvenance } from '../provenance.js';
import { Moments } from '../binning/tallies.js';
import { resolveHalo } from '../halo-frame.js';
import type { ParsedSeries } from './options.js';

export interface TotalRequest {
  readonly quantity: string;
  readonly unit?: string;
  /** Whether the user named it. */
  readonly asked?: boolean;
  /** It is added up, whatever the weight. */
  readonly adds?: boolean;
  readonly gasOnly?: boolean;
  /** Multiplies the total. */
  readonly share?: number;
}

export interface Cell {
  readonly value: number;
  readonly unit: string;
  readonly description?: string;
  /** Without particles it has no value, where a sum has 0. */
  readonly emptyIsNaN?: boolean;
  /** The types that went into a total, and those that could not, each with the reason. */
  readonly of?: readonly string[];
  readonly without?: ReadonlyMap<string, string>;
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

/** One type's part in a total. `weight` is set for a mean. */
interface Part extends Cell {
  readonly type: string;
  readonly weight?: number;
}

/** The result, or the reason why these particles cannot give it. */
function attempt<T>(make: () => T): T | SphmapError {
  try {
    return make();
  } catch (error) {
    if (error instanceof SphmapError) return error;
    throw error;
  }
}

function resolveTypes(snapshot: Snapshot, type: readonly string[] | undefined): Pick<Totals, 'types' | 'absentTypes'> {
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

function planTotal(plan: ColumnPlan, { quantity, unit, adds }: TotalRequest): PlannedColumn {
  return plan.add({ quantity, unit, statistic: adds ? 'sum' : undefined });
}

function combined(parts: readonly Part[], share = 1): Cell {
  const [{ unit, description, weight }] = parts;
  const valueOf = (part: Part): number =>
    part.value * (part.unit === unit ? 1 : parseUnit(part.unit).to(parseUnit(unit)));
  const sum = (term: (part: Part) => number): number => parts.reduce((total, part) => total + term(part), 0);
  if (weight === undefined && unit === 'mag') {
    // Light adds up, and magnitudes do not. A type without light is NaN.
    const light = sum(({ value }) => 10 ** (-0.4 * value) || 0);
    return { value: light > 0 ? magnitudeOf(light) : NaN, unit, description, emptyIsNaN: true };
  }
  if (weight === undefined) {
    return {
      value: share * sum(valueOf),
      unit,
      description: share === 1 ? description : `${description}, times ${share}`,
    };
  }
  const value = sum((part) => (part.weight ? part.weight * valueOf(part) : 0)) / sum((part) => part.weight ?? 0);
  return { value, unit, description, emptyIsNaN: true };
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
      const error = attempt(() => planTotal(new ColumnPlan(setting, this.options), each));
      if (error instanceof SphmapError) this.fail(type, each.quantity, error);
      return !(error instanceof SphmapError);
    });
  }

  fail(type: string, quantity: string, error: SphmapError): void {
    this.failures.set(quantity, [...(this.failures.get(quantity) ?? []), { type, error }]);
  }

  /** For a type that the selection cannot be tried on. */
  leaveOut(type: string, wanted: readonly TotalRequest[], error: SphmapError): void {
    for (const { quantity, gasOnly } of wanted) if (type === 'gas' || !gasOnly) this.fail(type, quantity, error);
    this.fail(type, 'count', error);
    this.notes.push({ topic: `select-${type}`, message: `The type ${type} is left out. ${shellMessageOf(error)}` });
  }

  async add(type: string, sample: Sample, setting: Fields, wanted: readonly TotalRequest[]): Promise<BoundField[]> {
    const plan = new ColumnPlan(setting, this.options);
    const columns = wanted.map((each) => planTotal(plan, each));
    const { counts } = await accumulate(sample, coordinateOf(ONE), Bins.fromEdges([0, 2]), plan.tallies);
    for (const message of plan.verdicts(counts[0])) warn(this.options, message);
    this.counts.set(type, counts[0]);
    columns.forEach(({ finish, tally }, i) => {
      const { values, unit, description } = finish().column;
      const weight = tally instanceof Moments ? tally.weights()[0] * weightSize(plan, this.options) : undefined;
      const { quantity } = wanted[i];
      this.parts.set(quantity, [
        ...(this.parts.get(quantity) ?? []),
        { type, value: Number(values[0]), unit, description, weight },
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
    for (const { quantity, share } of wanted) {
      const [parts, failures = []] = [this.parts.get(quantity), this.failures.get(quantity)];
      const without = new Map(failures.map(({ type, error }) => [type, shellMessageOf(error)]));
      if (parts) cells.set(quantity, { ...combined(parts, share), of: parts.map(({ type }) => type), without });
      else if (failures.length > 0) lacks.set(quantity, shellMessageOf(failures[0].error));
    }
    return { cells, lacks };
  }
}

/** Types may store a weight in different units. */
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
  const wanted = asked.some(({ quantity }) => quantity === 'mass')
    ? asked
    : [{ quantity: 'mass', adds: true }, ...asked];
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

// The values of single particles in one snapshot: a row of a series with --track.
import { declarePortable, partial } from '../../../threads/portable.js';
import { attempt, InputError, shellMessageOf, SphmapError } from '../../core/errors.js';
import { bindSelection, type BoundSelection } from '../../fields/bind.js';
import type { BoundField, FieldContext } from '../../fields/field.js';
import { IdSet } from '../../particles/id-set.js';
import type { Chunk } from '../../particles/source.js';
import { distinctTypes, listTypes } from '../../scene/id-census.js';
import { Sample } from '../../scene/sample.js';
import { draftScene } from '../../scene/scene.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { accumulate, coordinateOf } from '../binning/accumulate.js';
import { Bins } from '../binning/bins.js';
import { ColumnPlan } from '../binning/columns.js';
import type { PlannedColumn } from '../binning/planned-column.js';
import { resolveHalo } from '../halo-frame.js';
import { tableProvenance } from '../provenance.js';
import { withEstimates } from '../subsets/subset.js';
import type { Cell } from './combine.js';
import { parseTracked, type ParsedSeries } from './options.js';
import { checkTotal, resolveTypes, type TotalRequest, type Totals } from './totals.js';

const slotsOfIds = (ids: IdSet, { columns }: Chunk): Int32Array => ids.slotsOf(columns.id);

/** One type, and for each quantity its column or the reason why it has none. */
interface TypePlan {
  readonly type: string;
  readonly sample: Sample;
  readonly selection?: BoundSelection;
  readonly plan: ColumnPlan;
  readonly columns: ReadonlyMap<string, PlannedColumn | SphmapError>;
}

/** Each ID is a bin, whose maximum is the value of its one particle. */
function planType(
  snapshot: Snapshot,
  type: string,
  wanted: readonly TotalRequest[],
  context: FieldContext,
  options: ParsedSeries,
): TypePlan {
  const source = withEstimates(snapshot.type(type), context, options);
  const selection = options.select === undefined ? undefined : bindSelection(source, options.select, context);
  const plan = new ColumnPlan({ source, context }, options);
  const columns = new Map(
    wanted.map((request) => {
      const { quantity, unit } = request;
      const refusal = attempt(() => checkTotal({ source, context }, request, options));
      return [quantity, refusal instanceof SphmapError ? refusal : plan.add({ quantity, unit, statistic: 'max' })];
    }),
  );
  return { type, sample: new Sample(source, selection, options), selection, plan, columns };
}

export async function measureTracks(
  snapshot: Snapshot,
  wanted: readonly TotalRequest[],
  given: ParsedSeries,
): Promise<Totals> {
  const { types, absentTypes } = resolveTypes(snapshot, given.type);
  const together = snapshot.type(...(types.length > 0 ? types : snapshot.types));
  const options = await resolveHalo(together, given);
  const tracked = (options.track ?? []).map(parseTracked);
  const all = options.type === undefined ? [...types, ...snapshot.splitTypes.keys()] : types;
  const searched = distinctTypes(all.map((type) => snapshot.type(type)))
    .flatMap(({ columns, origin }) => (columns.has('id') && origin ? origin.type : []))
    .filter((type) => tracked.some((particle) => (particle.type ?? type) === type));
  const draft = draftScene(together, { ...options, select: undefined });
  // The first binding tells the models which of their options are in use.
  const trials = searched.map((type) => attempt(() => planType(snapshot, type, wanted, draft.context, options)));
  const usable = searched.filter((_, i) => !(trials[i] instanceof SphmapError));
  if (usable.length === 0 && trials.length > 0) throw trials[0];
  const scene = await draft.settle([], Infinity, { supports: false });

  const ids = new IdSet();
  for (const { id } of tracked) ids.add(id);
  const coordinate = coordinateOf({ name: 'id', columns: ['id'], evaluate: partial(slotsOfIds, ids) });
  const bins = Bins.spaced(-0.5, ids.capacity - 0.5, ids.capacity);
  const passes: (TypePlan & { counts: Float64Array })[] = [];
  for (const type of usable) {
    const planned = planType(snapshot, type, wanted, scene.context, options);
    passes.push({ ...planned, ...(await accumulate(planned.sample, coordinate, bins, planned.plan.tallies)) });
  }

  const cells = new Map<string, Cell>();
  const lacks = new Map<string, string>();
  const used = new Set<TypePlan>();
  for (const { name, quantity, particle = '' } of wanted) {
    const { id, type } = parseTracked(particle);
    const [bin] = ids.slotsOf(id < 0 ? BigInt64Array.of(id) : BigUint64Array.of(id));
    const holders = passes.filter((pass) => pass.counts[bin] > 0 && (type ?? pass.type) === pass.type);
    if (holders.length > 1 || holders[0]?.counts[bin] > 1) {
      const remedy =
        holders.length > 1
          ? `Name the type, as in --track ${id}@${holders[0].type}`
          : 'Add a --select that tells them apart';
      const those = listTypes(holders.map((pass) => `${pass.counts[bin]} of the ${pass.type}`));
      throw new InputError(`In ${together.origin?.files[0]}, the ID ${id} belongs to ${those}. ${remedy}.`);
    }
    const column = holders[0]?.columns.get(quantity);
    if (!column) {
      const chosen = options.select === undefined ? '' : ' that --select chooses';
      const unlabelled = types.filter((each) => !snapshot.type(each).columns.has('id'));
      const cause = unlabelled.length > 0 ? `, and no IDs are stored for the ${listTypes(unlabelled)}` : '';
      lacks.set(name, `No particle${chosen} has the ID ${particle}${cause}.`);
    } else if (column instanceof SphmapError) lacks.set(name, shellMessageOf(column));
    else {
      const { values, unit } = column.finish().column;
      cells.set(name, { value: Number(values[bin]), unit, description: `${quantity} of the particle ${particle}` });
      used.add(holders[0]);
    }
  }
  const fields: BoundField[] = [...used].flatMap(({ plan }) => plan.fields);
  const notes = scene.assumptions([...used].flatMap(({ selection }) => selection ?? []));
  return { types: usable, absentTypes, cells, lacks, provenance: tableProvenance(scene, fields, options, {}, notes) };
}

declarePortable('lib/analysis/series/tracks', { slotsOfIds });

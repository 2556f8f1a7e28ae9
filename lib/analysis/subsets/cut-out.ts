// Which particles and columns of several types go into a cut-out.
import { loopNode } from '../../fields/graph.js';
import { linear } from '../../fields/loops.js';
import { nodeReading } from '../../passes/reading.js';
import { InputError, SphmapError, UsageError } from '../../core/errors.js';
import { bindField, bindSelection, bindVector } from '../../fields/bind.js';
import type { BoundField, FieldContext } from '../../fields/field.js';
import { withoutKindNotes } from '../../fields/stored.js';
import type { Provenance } from '../../scene/provenance.js';
import type { SceneOptions } from '../../scene/options.js';
import { chooseDisplayUnit } from '../../maps/quantities.js';
import { checkSelectedIds, draftScene, type Scene } from '../../scene/scene.js';
import { splitList } from '../../core/options/values.js';
import { combineSources } from '../../particles/combined.js';
import { backingColumns, namesOf } from '../../particles/memory/load.js';
import type { Assumption, ColumnInfo, Source } from '../../particles/source.js';
import { tableProvenance } from '../provenance.js';
import { membersByType, resolveHalo } from '../halo-frame.js';
import { columnsToKeep } from './select.js';
import { withEstimates, evaluateMask, subset } from './subset.js';

export interface CutOut {
  /** Only those of which particles were chosen. */
  readonly types: ReadonlyMap<string, Source>;
  readonly provenance: Provenance;
}

export interface CutOutRequest extends SceneOptions {
  readonly types: ReadonlyMap<string, Source>;
  /** Whether the user named the types. They then give the centre together, and none may be left out. */
  readonly named: boolean;
  readonly columns?: string | readonly string[];
  /** Stored columns that are kept whatever `columns` says. */
  readonly essential: readonly string[];
  /** `cut`: only for the types that lose particles. A whole type gives the same estimates later, with any kernel. */
  readonly estimate: boolean | 'cut';
}

type Types = ReadonlyMap<string, Source>;

/** What `bind` makes of the types that it suits. If it suits none, or `all` and not each, its first error is thrown. */
function bindWherePossible<T>(types: Types, all: boolean, bind: (type: Source) => T): [Map<string, T>, string[]] {
  const bound = new Map<string, T>();
  const lacking: string[] = [];
  const errors: SphmapError[] = [];
  for (const [name, type] of types) {
    try {
      bound.set(name, bind(type));
    } catch (error) {
      if (all || !(error instanceof SphmapError)) throw error;
      lacking.push(name);
      errors.push(error);
    }
  }
  if (bound.size === 0) throw errors[0];
  return [bound, lacking];
}

const withEstimatesEach = (types: Types, context: FieldContext, options: SceneOptions): Types =>
  new Map([...types].map(([name, type]) => [name, withEstimates(type, context, options)]));

/** The writers take a column's numbers for those of --code-units, and a derived field's are in cgs. */
function inCodeUnits(type: Source, field: BoundField): BoundField {
  const { factor } = chooseDisplayUnit(type, [field], 0, { codeUnits: true });
  if (factor === 1) return field;
  return {
    ...field,
    ...nodeReading(field.name, loopNode(linear, [field.node], [factor, -0])),
    unit: field.unit?.times(1 / factor),
  };
}

/** For each type, the named columns that it stores and the fields that it can make. */
function wantedColumns(
  types: Types,
  names: readonly string[],
  context: FieldContext,
  notes: Assumption[],
): Map<string, (string | BoundField)[]> {
  const wanted = new Map([...types.keys()].map((type) => [type, [] as (string | BoundField)[]]));
  const framed = context.axes ? /^[vB]?[xyz]$/ : context.bulkVelocity.some(Boolean) ? /^v[xyz]$/ : undefined;
  for (const name of names) {
    const [bound, lacking] = bindWherePossible(types, false, (type) => {
      // Phantom and text tables store vx, but the field of that name has the bulk velocity taken off, or turns.
      if (type.columns.has(name) && !framed?.test(name)) return [name];
      const fields = bindVector(type, name, context) ?? [bindField(type, name, context)];
      return context.codeUnits ? fields.map((field) => inCodeUnits(type, field)) : fields;
    });
    for (const [type, columns] of bound) wanted.get(type)?.push(...columns);
    if (lacking.length > 0) notes.push({ topic: 'columns', message: `There is no ${name} for ${lacking.join(', ')}.` });
  }
  return wanted;
}

/** Those that give the centre. */
function leadingTypes(types: Types, named: boolean): string[] {
  const [[largest]] = [...types].toSorted(([, a], [, b]) => b.count - a.count);
  return named ? [...types.keys()] : [types.has('gas') ? 'gas' : largest];
}

function leadingSource(types: Types, named: boolean): Source {
  return combineSources(leadingTypes(types, named).map((name) => types.get(name) as Source));
}

/** The types that the condition suits, and the scene in which it is tested. All mistakes are found before any pass. */
async function prepareScene(
  request: CutOutRequest,
  names: readonly string[],
  notes: Assumption[],
): Promise<[Types, Scene]> {
  const { types: given, named, select } = request;
  const [first] = given.values();
  const { context: trial } = draftScene(first, { ...request, select: undefined });
  const [suited, lacking] = bindWherePossible(withEstimatesEach(given, trial, request), named, (type) => {
    return select === undefined ? undefined : bindSelection(type, select, trial);
  });
  if (lacking.length > 0) {
    const message = `Left out ${lacking.join(', ')}, for which "${select}" cannot be evaluated. --type with one of them says why.`;
    notes.push({ topic: 'types', message });
  }
  const types = new Map([...given].filter(([name]) => suited.has(name)));
  const draft = draftScene(leadingSource(types, named), request);
  // Binding also tells the models which of their options are in use, before they are loaded.
  const completed = withEstimatesEach(types, draft.context, request);
  const fields = [...wantedColumns(completed, names, draft.context, []).values()].flat();
  const conditions =
    select === undefined ? [] : [...completed.values()].map((type) => bindSelection(type, select, draft.context));
  const scene = await draft.settle([], Infinity, { supports: false, census: false });
  const usesCenter = [...conditions, ...fields].some((each) => typeof each !== 'string' && each.usesCenter);
  const isFound =
    request.center === undefined
      ? usesCenter && !scene.sinks
      : /^\s*(com|densest|shrink|potential)/i.test(String(request.center));
  if (isFound) {
    const message = `The centre is that of the ${leadingTypes(types, named).join(' and ')}, ${scene.context.center.join()}. Positions are written as stored.`;
    notes.push({ topic: 'center-type', message });
  }
  if (scene.corotation) {
    const message =
      'Positions and velocities are written as stored. --columns x,y,z,vx,vy,vz adds those of the turning frame.';
    notes.push({ topic: 'corotation-stored', message });
  }
  return [types, scene];
}

/** A field that only repeats a column which is kept, as x repeats the positions, is not written twice. */
function columnFor({ name, unit, kind, assumptions, node }: BoundField, kept: readonly ColumnInfo[]): ColumnInfo {
  const { column, components, component } = { ...node?.place };
  const isRepeated = kept.some((info) => info.name === column && !info.alias && String(info.unit) === String(unit));
  const alias = column && isRepeated ? { of: column, component: components === 1 ? undefined : component } : undefined;
  const scaling = unit && { a: unit.powerOf('a'), h: unit.powerOf('h'), comoving: unit.powerOf('a') };
  return { name, components: 1, unit, scaling, kind, alias, assumptions: withoutKindNotes(assumptions) };
}

function emptySelectionError({ types, select }: CutOutRequest, tested: Types): InputError {
  const counts = [...tested].map(([name, { count }]) => `${count} ${name}`).join(', ');
  const file = [...types.values()][0].origin?.files[0];
  const reason = select === undefined ? 'there are no particles' : `none of the ${counts} particles meets "${select}"`;
  return new InputError(`The selection is empty: ${reason}${file ? ` in ${file}` : ''}. Nothing was written.`);
}

export async function cutOut(given: CutOutRequest): Promise<CutOut> {
  if (given.types.size === 0) throw new InputError('There are no particles to extract.');
  const resolved = await resolveHalo(leadingSource(given.types, given.named), given);
  const request = { ...resolved, types: await membersByType(given.types, resolved) };
  const { select, columns } = request;
  const names = columns === undefined ? [] : [...new Set(namesOf(columns).flatMap(splitList))];
  if (columns !== undefined && names.length === 0)
    throw new UsageError('--columns needs a name, such as mass,temperature.');
  const notes: Assumption[] = [];
  const [tested, scene] = await prepareScene(request, names, notes);
  const { context } = scene;
  const completed = withEstimatesEach(tested, context, request);
  notes.push(...(await checkSelectedIds([...completed.values()], context, request)));
  const wanted = wantedColumns(completed, names, context, notes);
  const types = new Map<string, Source>();
  const used: BoundField[] = [bindField(scene.source, 'x', context)];
  for (const [name, type] of completed) {
    const marks = select === undefined ? undefined : await evaluateMask(type, select, context, request);
    const count = marks?.count ?? type.count;
    if (count === 0) continue;
    const fields = wanted.get(name)?.filter((column) => typeof column !== 'string') ?? [];
    const estimate = request.estimate === 'cut' ? count < Number(given.types.get(name)?.count) : request.estimate;
    const usual = columnsToKeep(tested.get(name) as Source, type, estimate);
    const essential = usual.map((info) => info.name).filter((column) => request.essential.includes(column));
    const holders = backingColumns(type, [
      ...essential,
      ...(wanted.get(name)?.filter((column) => typeof column === 'string') ?? []),
    ]);
    const kept =
      columns === undefined
        ? usual
        : [...type.columns.values()].filter((info) => holders.includes(info.alias?.of ?? info.name));
    const made = fields.map((field) => columnFor(field, kept));
    types.set(name, subset(type, marks, request, [...kept, ...made], fields));
    used.push(...fields);
    notes.push(...kept.flatMap(({ assumptions = [] }) => assumptions));
    if (select !== undefined) notes.push(...bindSelection(type, select, context).assumptions);
  }
  if (types.size === 0) throw emptySelectionError(request, tested);
  const record = tableProvenance(scene, used, request, {}, notes);
  const origin = record.origin && { ...record.origin, type: [...tested.keys()].join('+') };
  return {
    types,
    provenance: { ...record, origin, particles: [...tested.values()].reduce((sum, { count }) => sum + count, 0) },
  };
}

// How many particles have the IDs that a selection names: none, one, or by mistake several.
import { declarePortable, partial } from '../../threads/portable.js';
import type { WorkOptions } from '../core/work.js';
import type { IdSet } from '../particles/id-set.js';
import { describeSource } from '../particles/read.js';
import type { Assumption, Chunk, Source } from '../particles/source.js';
import { mapChunks } from '../passes/chunks.js';
import { bindSelection } from '../fields/bind.js';
import type { FieldContext } from '../fields/field.js';
import type { Node } from '../fields/graph.js';
import { ListedIds } from '../fields/selection/id-text.js';
import type { IdList } from '../fields/expressions/operands.js';
import { exactValues } from '../fields/selection/membership.js';
import { Resolver } from '../fields/resolver.js';

export interface Census {
  readonly assumptions: readonly Assumption[];
  /** Those of the assumptions that --quiet must not hide. */
  readonly warnings: readonly string[];
}

/** One list of the selection, as it is bound to one source. */
interface Lookup {
  readonly source: Source;
  readonly list: IdList;
}

/** The types of one-fluid dust and its gas are the same particles, so only the first of them is kept. */
export function distinctTypes(types: readonly Source[]): Source[] {
  const mixed = types.filter(({ columns }) => columns.has('mixture_mass'));
  return types.filter((type) => !mixed.includes(type, 1));
}

/** Such as "gas and sinks", or "gas" alone. */
export function listTypes(types: Iterable<string>): string {
  return [...types].join(', ').replace(/, (?!.*, )/, ' and ');
}

function slotsHeld(ids: IdSet, node: Node, chunk: Chunk): ArrayLike<number> {
  return ids.slotsOf(exactValues(node, chunk)).filter((slot) => slot >= 0);
}

/** For each slot of the list, how many particles have that ID: 0, 1, or 2 for more. It reads the IDs alone. */
async function countHolders(lookups: readonly Lookup[], work: WorkOptions): Promise<Uint8Array> {
  const holders = new Uint8Array(lookups[0].list.ids.capacity);
  for (const { source, list } of lookups) {
    for await (const slots of mapChunks(source, list.node.columns, partial(slotsHeld, list.ids, list.node), work)) {
      for (let i = 0; i < slots.length; i++) if (holders[slots[i]] < 2) holders[slots[i]]++;
    }
  }
  return holders;
}

function foundNote(lookups: readonly Lookup[], holders: Uint8Array): Assumption {
  const [{ source, list }] = lookups;
  const found = holders.reduce((sum, count) => sum + Number(count > 0), 0);
  const share = found === list.ids.size ? `all ${found}` : `${found || 'none'} of the ${list.ids.size}`;
  const remedy = found < list.ids.size && source.origin ? ' The others may be of another --type.' : '';
  const type = lookups.map((lookup) => lookup.source.origin?.type).join('+');
  const where = describeSource({ origin: source.origin && { ...source.origin, type } });
  const notes = list.ids instanceof ListedIds ? list.ids.notes : [];
  const message = [`Found ${share} IDs of ${list.file} in ${where}.${remedy}`, ...notes].join(' ');
  return { topic: `ids ${list.file}`, message };
}

/** A further pass, for when IDs are shared. It gives no warning if the rest of the selection tells the particles apart. */
async function sharedIdWarning(
  lookups: readonly Lookup[],
  holders: Uint8Array,
  select: string,
  context: FieldContext,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const chosen = new Uint8Array(holders.length);
  const heldByType = new Map<string, Uint8Array>();
  for (const { source, list } of lookups) {
    const selection = bindSelection(source, select, context);
    const marks = new Uint8Array(holders.length);
    heldByType.set(source.origin?.type ?? 'particles', marks);
    for await (const chunk of source.chunks([...new Set([...selection.columns, ...list.node.columns])])) {
      signal?.throwIfAborted();
      const mask = selection.evaluate(chunk);
      list.ids.slotsOf(exactValues(list.node, chunk)).forEach((slot, row) => {
        if (holders[slot] !== 2) return;
        if (mask[row] && chosen[slot] < 2) chosen[slot]++;
        marks[slot] = 1;
      });
    }
  }
  const isAmbiguous = (slot: number): boolean => holders[slot] === 2 && chosen[slot] !== 1;
  const slots = [...holders.keys()].filter(isAmbiguous);
  if (slots.length === 0) return undefined;
  const types = [...heldByType].filter(([, marks]) => slots.some((slot) => marks[slot])).map(([type]) => type);
  const { ids, file } = lookups[0].list;
  const lowest = slots.map((slot) => ids.idAt(slot)).reduce((a, b) => (a < b ? a : b));
  const which = slots.length === 1 ? `The ID ${lowest}` : `Each of ${slots.length} IDs, such as ${lowest},`;
  const among = types[0] === 'particles' ? '' : ` (${listTypes(types)})`;
  const remedy = types.length > 1 ? 'Choose one type with --type.' : 'Add a condition that tells them apart.';
  return `${which}${file ? ` in ${file}` : ''} belongs to several particles${among}, which --select takes alike. ${remedy}`;
}

/** `sources` are all those to which a job applies the selection. One that names no IDs costs no pass. */
export async function takeIdCensus(
  sources: readonly Source[],
  select: string | undefined,
  context: FieldContext,
  work: WorkOptions,
): Promise<Census> {
  const assumptions: Assumption[] = [];
  const warnings: string[] = [];
  if (select === undefined || sources.length === 0) return { assumptions, warnings };
  const bound = distinctTypes(sources.flatMap((source) => source.members ?? [source])).map((source) => {
    const resolver = new Resolver(source, context);
    resolver.condition(select);
    return resolver.lists.map((list): Lookup => ({ source, list }));
  });
  for (const { list } of bound[0]) {
    const lookups = bound.flatMap((each) => each.find((lookup) => lookup.list.text === list.text) ?? []);
    const holders = await countHolders(lookups, work);
    if (list.file !== undefined) assumptions.push(foundNote(lookups, holders));
    if (!list.ofIds || !holders.includes(2)) continue;
    const message = await sharedIdWarning(lookups, holders, select, context, work.signal);
    if (message === undefined || warnings.includes(message)) continue;
    assumptions.push({ topic: 'shared-id', message });
    warnings.push(message);
  }
  return { assumptions, warnings };
}

declarePortable('lib/scene/id-census', { slotsHeld });

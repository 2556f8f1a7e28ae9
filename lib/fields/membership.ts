// id in "ids.txt", and id in [1, 2, 3].
import { basename } from 'node:path';
import { IdSet, isId } from '../particles/id-set.js';
import { describeSource } from '../particles/read.js';
import type { Assumption, Chunk, Column, Source } from '../particles/source.js';
import { DIMENSIONS } from '../units/dimension.js';
import { describeUnit } from './arithmetic.js';
import { chunkNode, columnAt, valuesOf, type Node } from './graph.js';
import { readIds } from './id-file.js';
import { pathOf, remembering } from './named-files.js';
import type { Operands } from './operands.js';
import type { Branch, Span, Tree } from './parse.js';
import { hasDimension, isBare, nodeOf, termFrom, type Term } from './term.js';

/** A file of IDs that an expression uses, and the values that are looked up in it. */
export interface IdList {
  readonly name: string;
  readonly ids: IdSet;
  readonly node: Node;
}

const idsAt = remembering(readIds);

function exactValues(node: Node, chunk: Chunk): Column {
  const { place } = node;
  if (!place) return valuesOf(node, chunk);
  const column = columnAt(chunk, place);
  return place.components === 1 ? column : column.filter((_, i) => i % place.components === place.component);
}

function literalIds(operands: Operands, list: Branch<'list'>): IdSet {
  const ids = new IdSet();
  for (const item of list.operands) {
    const term = operands.term(item);
    const id = term.integer ?? (Number.isSafeInteger(term.factor) ? BigInt(term.factor) : undefined);
    if (!isBare(term) || id === undefined || !isId(id)) {
      return operands.fail(item, 'Expected a whole number of at most 64 bits, with all its digits.');
    }
    ids.add(id);
  }
  return ids;
}

/** 1 where the value of `term`, which is written at `span`, is in the list or in the file that `of` names. */
export function membership(operands: Operands, term: Term, of: Tree, span: Span): Term {
  if (!term.node || (term.unit && !hasDimension(term, DIMENSIONS.none))) {
    const found = term.node ? describeUnit(term) : 'one number';
    operands.fail(span, `"in" looks up a column of whole numbers such as id, and this is ${found}.`);
  }
  const path = pathOf(operands, of);
  if (path === undefined && of.type !== 'list') {
    return operands.fail(of, "Expected whole numbers, or the name of a file in quotes, such as 'ids.txt'.");
  }
  const ids = of.type === 'list' ? literalIds(operands, of) : idsAt(path ?? '');
  const values = nodeOf(term);
  if (path !== undefined) operands.lists.push({ name: basename(path), ids, node: values });
  const node = chunkNode(`in ${operands.written(of)}`, [values], (chunk) => {
    const marks = ids.slotsOf(exactValues(values, chunk));
    for (let i = 0; i < marks.length; i++) marks[i] = +(marks[i] >= 0);
    return marks;
  });
  return termFrom([term], { node, isCondition: true });
}

/** Says how many of a file's IDs the source has, from one pass over the IDs alone. */
export async function census(source: Source, { name, ids, node }: IdList, signal?: AbortSignal): Promise<Assumption> {
  const seen = new Uint8Array(ids.capacity);
  let found = 0;
  for await (const chunk of source.chunks(node.columns)) {
    signal?.throwIfAborted();
    for (const slot of ids.slotsOf(exactValues(node, chunk))) {
      if (slot < 0 || seen[slot]) continue;
      seen[slot] = 1;
      found++;
    }
  }
  const share = found === ids.size ? `all ${found}` : `${found || 'none'} of the ${ids.size}`;
  const remedy = found < ids.size && source.origin ? ' The others may be of another --type.' : '';
  return { topic: `ids ${name}`, message: `Found ${share} IDs of ${name} in ${describeSource(source)}.${remedy}` };
}

// id in "ids.txt", and id in [1, 2, 3].
import { basename } from 'node:path';
import { declarePortable, partial } from '../../../threads/portable.js';
import type { NumberArray } from '../../../threads/shared.js';
import { IdSet, isId } from '../../particles/id-set.js';
import type { Chunk, Column } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { describeUnit } from '../expressions/arithmetic.js';
import { chunkNode, columnAt, valuesOf, type Node } from '../graph.js';
import { readIds } from './id-file.js';
import { pathOf, cachedByFile } from './named-files.js';
import type { Operands } from '../expressions/operands.js';
import type { Branch, Comparison, Span, Tree } from '../expressions/parse.js';
import { hasDimension, isBare, nodeOf, termFrom, type Term } from '../term.js';

/** `id`, and the codes' own names for it. */
const ID_COLUMN = /^(id|ParticleIDs|iord|iorig)$/i;

const holdsIds = ({ place }: Node): boolean => ID_COLUMN.test(place?.column ?? '');

const idsAt = cachedByFile(readIds);

export function exactValues(node: Node, chunk: Chunk): Column {
  const { place } = node;
  if (!place) return valuesOf(node, chunk);
  const column = columnAt(chunk, place);
  return place.components === 1 ? column : column.filter((_, i) => i % place.components === place.component);
}

function markMembers(ids: IdSet, values: Node, chunk: Chunk): NumberArray {
  const marks = ids.slotsOf(exactValues(values, chunk));
  for (let i = 0; i < marks.length; i++) marks[i] = +(marks[i] >= 0);
  return marks;
}

function literalId(term: Term): bigint | undefined {
  const id = term.integer ?? (Number.isSafeInteger(term.factor) ? BigInt(term.factor) : undefined);
  return isBare(term) && id !== undefined && isId(id) ? id : undefined;
}

function literalIds(operands: Operands, list: Branch<'list'>): IdSet {
  const ids = new IdSet();
  for (const item of list.operands) {
    const id = literalId(operands.term(item));
    ids.add(id ?? operands.fail(item, 'Expected a whole number of at most 64 bits, with all its digits.'));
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
  const list = { text: operands.written(of), file: path && basename(path), ids, node: values, ofIds: holdsIds(values) };
  if (list.file !== undefined || list.ofIds) operands.lists.push(list);
  const node = chunkNode(`in ${operands.written(of)}`, [values], partial(markMembers, ids, values));
  return termFrom([term], { node, isCondition: true });
}

/** Enters the number of a comparison such as `id == 2` among the IDs that the expression names. */
export function noteComparedId(operands: Operands, left: Term, comparison: Comparison, right: Term): void {
  const [{ node }, number] = left.node ? [left, right] : [right, left];
  const id = literalId(number);
  if ((comparison !== '==' && comparison !== '!=') || !node || !holdsIds(node) || id === undefined) return;
  const ids = new IdSet();
  ids.add(id);
  operands.lists.push({ text: String(id), ids, node, ofIds: true });
}

declarePortable('lib/fields/selection/membership', { IdSet, markMembers });

// How the columns of a type follow from one another.
import type { Alias } from '../particles/source.js';
import { repetitionOf } from './derived.js';
import type { DerivedColumn, StoredColumn, StoredType } from './format.js';

/** A column with its inputs looked up. One that is stored has none. */
export type ColumnNode =
  | { readonly column: StoredColumn; readonly inputs?: undefined }
  | { readonly column: DerivedColumn; readonly inputs: readonly ColumnNode[] };

/** Each derived column sees the names defined before it, so it may replace a column that it needs. */
export function columnGraph({ stored, derived }: StoredType): Map<string, ColumnNode> {
  const nodes = new Map<string, ColumnNode>(stored.map((column) => [column.name, { column }]));
  for (const column of derived) {
    const inputs = column.needs.map((name) => {
      const input = nodes.get(name);
      if (!input) throw new Error(`The column "${column.name}" needs "${name}", which is not defined before it.`);
      return input;
    });
    nodes.set(column.name, { column, inputs });
  }
  return nodes;
}

/** The numbers that a column holds: those of a node, or one component of them. */
type Numbers = readonly [whole: ColumnNode, component?: number];

function withInputs(node: ColumnNode): ColumnNode[] {
  return [node, ...(node.inputs?.flatMap(withInputs) ?? [])];
}

/** Of the columns that hold the same numbers, each but the first is an alias. */
export function aliasesOf(listed: readonly ColumnNode[]): Map<string, Alias> {
  const all = [...new Set(listed.flatMap(withInputs))];
  const parts = new Map<ColumnNode, Numbers>();
  for (const node of all) {
    if (node.inputs && repetitionOf(node.column) === 'interleaved') {
      node.inputs.forEach((input, axis) => parts.set(input, [node, axis]));
    }
    const partOf = node.inputs ? undefined : node.column.partOf;
    const whole = partOf && all.find(({ column, inputs }) => !inputs && column.name === partOf.of);
    if (whole) parts.set(node, [whole, partOf.component]);
  }

  function numbersOf(node: ColumnNode): Numbers {
    const repetition = node.inputs && repetitionOf(node.column);
    if (!node.inputs || repetition === undefined || repetition === 'interleaved') return parts.get(node) ?? [node];
    const numbers = numbersOf(node.inputs[0]);
    return repetition === 'whole' || node.inputs[0].column.components === 1 ? numbers : [numbers[0], repetition];
  }

  const numbers = listed.map(numbersOf);
  const aliases = new Map<string, Alias>();
  numbers.forEach(([whole, component], i) => {
    const first = numbers.findIndex((other) => other[0] === whole && other[1] === undefined);
    if (first >= 0 && first !== i) aliases.set(listed[i].column.name, { of: listed[first].column.name, component });
  });
  return aliases;
}

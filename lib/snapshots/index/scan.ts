// From the particles of a type to the records of its runs.
import type { NumberArray } from '../../../threads/shared.js';
import { asNumbers } from '../../particles/read.js';
import type { Column } from '../../particles/source.js';
import { columnGraph, type ColumnNode } from '../column-graph.js';
import type { PartReader, StoredType } from '../format.js';
import { RUN_ROWS, RUN_WORDS, Runs, runsIn } from './runs.js';

export function hasColumn({ stored, derived }: StoredType, name: string): boolean {
  return [...stored, ...derived].some((column) => column.name === name);
}

function readColumn({ column, inputs }: ColumnNode, reader: PartReader, first: number, rows: number): Column {
  if (!inputs) return reader.read(column.name, first, rows);
  return column.compute(
    inputs.map((input) => readColumn(input, reader, first, rows)),
    rows,
  );
}

/** The values of the live particles among the rows of one run. */
function liveValues(values: NumberArray, components: number, run: number, keep: Uint8Array | undefined): NumberArray {
  const first = run * RUN_ROWS;
  const all = values.subarray(first * components, (first + RUN_ROWS) * components);
  return keep ? all.filter((_, i) => keep[first + Math.floor(i / components)]) : all;
}

/** The runs of some rows, of which the first starts a run. `onPositions` is shown the live particles of each. */
export function scanRuns(
  type: StoredType,
  reader: PartReader,
  first: number,
  rows: number,
  onPositions?: (position: NumberArray) => void,
): Runs {
  const nodes = columnGraph(type);
  const read = (node: ColumnNode): NumberArray => asNumbers(readColumn(node, reader, first, rows));
  const supportNode = nodes.get('support');
  const positions = read(nodes.get('position') as ColumnNode);
  const supports = supportNode && read(supportNode);
  const keep = reader.keep?.(first, rows);
  const runs = new Runs(new Uint32Array(RUN_WORDS * runsIn(rows)));
  for (let run = 0; run < runs.count; run++) {
    const position = liveValues(positions, 3, run, keep);
    runs.record(run, position, supports && liveValues(supports, 1, run, keep));
    onPositions?.(position);
  }
  return runs;
}

// A scatter plot as a table, with a row for each chosen particle.
import { UsageError } from '../../core/errors.js';
import { uniqueNames } from '../../core/names.js';
import type { Node } from '../../fields/graph.js';
import { nodeReading } from '../../passes/reading.js';
import type { Norms } from '../../scene/provenance.js';
import type { Sample } from '../../scene/sample.js';
import type { Scalar, TableColumn } from '../table.js';

/** The writers of tables need all rows in memory. */
export const MOST_ROWS = 20_000_000;

/** Particles that become rows. All have the same columns. */
export interface RowSource {
  readonly sample: Sample;
  readonly numbers: readonly { readonly name: string; readonly unit: string; readonly node: Node }[];
  /** The same for all of its rows. */
  readonly texts: Readonly<Record<string, string>>;
  readonly count: number;
}

/** In the order of the files. */
export async function readColumns(sources: readonly RowSource[]): Promise<TableColumn[]> {
  const total = sources.reduce((sum, { count }) => sum + count, 0);
  if (total > MOST_ROWS) {
    throw new UsageError(
      `A table holds at most ${MOST_ROWS} particles, and there are ${total}. Narrow --select, or use "sphmap extract", which streams.`,
    );
  }
  const unique = uniqueNames();
  const numbers = sources[0].numbers.map(({ name, unit }) => ({
    name: unique(name),
    unit,
    values: new Float64Array(total),
  }));
  let filled = 0;
  for (const { sample, numbers: own } of sources) {
    const readings = own.map(({ name, node }) => nodeReading(name, node));
    await sample.survey('listing the particles', readings, ({ count, columns }) => {
      numbers.forEach(({ values }, i) => values.set(columns[i].subarray(0, count), filled));
      filled += count;
    });
  }
  const words = Object.keys(sources[0].texts).map((name) => {
    const values = sources.flatMap(({ texts, count }) => new Array<string>(count).fill(texts[name]));
    return { name: unique(name), unit: '', values };
  });
  return [...numbers, ...words];
}

export function normScalars(all: readonly Norms[]): Record<string, Scalar> {
  const entries = all.flatMap(({ y, of, unit, count, l1, l2, lInfinity, peak }) => {
    return Object.entries({ L1: l1, L2: l2, Linf: lInfinity, peak, compared: count }).map(([name, value]) => {
      return [`${y}_${name}${of ? ` of ${of}` : ''}`, { value, unit: name === 'compared' ? '' : unit }] as const;
    });
  });
  return Object.fromEntries(entries);
}

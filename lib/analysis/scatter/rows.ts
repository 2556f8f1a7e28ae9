// A scatter plot as a table, with a row for each chosen particle.
import { UsageError } from '../../core/errors.js';
import { uniqueNames } from '../../core/names.js';
import type { Node } from '../../fields/graph.js';
import { nodeReading } from '../../passes/reading.js';
import type { Norms, Provenance } from '../../scene/provenance.js';
import type { Sample } from '../../scene/sample.js';
import type { ShownField } from '../binning/field-axis.js';
import type { Scalar, Table, TableColumn } from '../table.js';
import { differenceNode } from './compare.js';
import type { Axes, Layer } from './plan.js';

/** The writers of tables need all rows in memory. */
const MOST_ROWS = 20_000_000;

/** Particles that become rows. All have the same columns. */
interface RowSource {
  readonly sample: Sample;
  readonly numbers: readonly { readonly name: string; readonly unit: string; readonly node: Node }[];
  /** The same for all of its rows. */
  readonly texts: Readonly<Record<string, string>>;
  readonly count: number;
}

function rowSource(layer: Layer, count: number, axes: Axes, names: readonly string[]): RowSource {
  const column = ({ field, shown }: ShownField, node: Node, suffix = ''): RowSource['numbers'][number] => {
    return { name: field.name + suffix, unit: shown.unit, node };
  };
  const ys = axes.ys.flatMap((axis, i) => {
    const [y, curve] = [layer.ys[i], layer.curves[i]];
    const compared = curve ? [column(axis, curve, '_curve'), column(axis, differenceNode(y, curve), '_residual')] : [];
    return [column(axis, y), ...compared];
  });
  const numbers = [
    column(axes.x, layer.x),
    ...ys,
    ...(axes.color && layer.color ? [column(axes.color, layer.color)] : []),
  ];
  const texts = {
    ...(layer.type && { type: layer.type }),
    ...(names.length > 1 && { snapshot: names[layer.snapshot] }),
  };
  return { sample: layer.sample, numbers, texts, count };
}

/** In the order of the files. */
async function readColumns(sources: readonly RowSource[]): Promise<TableColumn[]> {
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

function normScalars(all: readonly Norms[]): Record<string, Scalar> {
  const entries = all.flatMap(({ y, of, unit, count, l1, l2, lInfinity, peak }) => {
    return Object.entries({ L1: l1, L2: l2, Linf: lInfinity, peak, compared: count }).map(([name, value]) => {
      return [`${y}_${name}${of ? ` of ${of}` : ''}`, { value, unit: name === 'compared' ? '' : unit }] as const;
    });
  });
  return Object.fromEntries(entries);
}

/** `counts` are those of the layers' particles, and `names` those of the snapshots. */
export async function tableOfRows(
  layers: readonly Layer[],
  counts: readonly number[],
  axes: Axes,
  names: readonly string[],
  provenance: Provenance,
): Promise<Table> {
  const columns = await readColumns(layers.map((layer, i) => rowSource(layer, counts[i], axes, names)));
  return { kind: 'table', columns, scalars: normScalars(provenance.norms ?? []), provenance };
}

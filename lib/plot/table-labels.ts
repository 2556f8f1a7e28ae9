// What tells the lines of several tables apart.
import { columnOf, type Table } from '../analysis/table.js';
import { UsageError } from '../core/errors.js';
import { formatNumbers } from '../scene/measures.js';
import type { Provenance } from '../scene/provenance.js';
import { knownUnit } from '../units/parse.js';
import { rampColour } from './charts/series-colours.js';
import type { Series } from './charts/spec.js';
import { withoutTex } from './labels/tex.js';

export interface NamedTable {
  readonly table: Table;
  /** For messages, and for the legend where times do not tell the tables apart. */
  readonly name: string;
  readonly look?: Pick<Series, 'label' | 'color'>;
}

type Epoch = Pick<Provenance, 'time' | 'cosmology'>;

function epochText({ cosmology, time }: Epoch, digits: number): string | undefined {
  if (cosmology) return `z = ${formatNumbers(Number((1 / cosmology.scaleFactor - 1).toFixed(digits)), digits)}`;
  return time && `t = ${formatNumbers(time.value, digits)} ${knownUnit(time.unit)?.toLabel() ?? time.unit}`;
}

/** With as few digits as tell them apart, if any do. */
export function epochTexts(epochs: readonly Epoch[]): (string | undefined)[] | undefined {
  return [4, 5, 6, 7]
    .map((digits) => epochs.map((epoch) => epochText(epoch, digits)))
    .find((texts) => new Set(texts.filter(Boolean)).size === epochs.length);
}

/** A table whose rows belong to several objects, such as sinks, as one table for each. */
function splitByObject(whole: NamedTable, prefix: string): NamedTable[] {
  const { table } = whole;
  const key = table.columns.find(({ name }) => name === table.chart?.lineFor)?.name;
  const ids = key === undefined ? new Float64Array() : columnOf(table, key);
  const objects = [...new Set(ids)].sort((a, b) => a - b);
  if (objects.length < 2) return [whole];
  return objects.map((id) => {
    const isOwn = (_: unknown, row: number): boolean => ids[row] === id;
    const columns = table.columns.map((column) => ({ ...column, values: column.values.filter(isOwn) }));
    return { table: { ...table, columns }, name: `${prefix}${key} ${id}` };
  });
}

/** Each table, or each object in it, with its label. A lone one needs none. */
export function labelledParts(tables: readonly NamedTable[], given: readonly string[] | undefined): NamedTable[] {
  const parts = tables.flatMap((each) => splitByObject(each, tables.length > 1 ? `${each.name}, ` : ''));
  if (parts.length === 1) return parts;
  const names = parts.map(({ name }) => name);
  if (given && given.length !== parts.length) {
    throw new UsageError(
      `--label is given ${given.length} times, but there are ${parts.length} lines: ${names.join(', ')}.`,
    );
  }
  const epochs = epochTexts(parts.map(({ table }) => table.provenance));
  return parts.map((part, i) => {
    const label = given?.[i] ?? withoutTex(epochs?.[i] ?? names[i]);
    const color = epochs && rampColour(i, parts.length);
    return { ...part, look: { label, ...(color && { color }) } };
  });
}

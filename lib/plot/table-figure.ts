// A table as panels of lines.
import { columnOf, type Table, type TableChart } from '../analysis/table.js';
import { UsageError } from '../core/errors.js';
import type { LinePanel, Series } from './charts/spec.js';
import { stackTitle } from './labels/titles.js';
import type { Figure } from './spec.js';

/** Values that span more than this ratio get a logarithmic axis. */
const WIDE = 100;
/** Fewer rows than this are drawn as points: a line needs two. */
const FEWEST_FOR_LINE = 2;

function defaultChart({ columns }: Table): TableChart {
  const [x, ...names] = columns.filter(({ values }) => values instanceof Float64Array).map(({ name }) => name);
  const shown = names.filter((name) => !(name.endsWith('_error') && names.includes(name.replace(/_error$/, ''))));
  return { x, panels: shown.map((name) => ({ y: [name] })) };
}

function spansDecades(lists: readonly Float64Array[]): boolean {
  let least = Infinity;
  let most = 0;
  for (const value of lists.flatMap((list) => [...list])) {
    if (value < 0) return false;
    if (value > 0) [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  return most > WIDE * least;
}

function bandOf(table: Table, name: string): Pick<Series, 'band'> {
  const { scatter = {} } = table.chart ?? {};
  const [low, high] = Object.hasOwn(scatter, name) ? scatter[name].map((edge) => columnOf(table, edge)) : [];
  if (!low || high) return low ? { band: { low, high } } : {};
  const middle = columnOf(table, name);
  return { band: { low: middle.map((y, i) => y - low[i]), high: middle.map((y, i) => y + low[i]) } };
}

export function tableFigure(table: Table): Figure {
  const chart = table.chart ?? defaultChart(table);
  if (chart.panels.length === 0) throw new UsageError('A figure of a table needs two columns of numbers. Use .csv.');
  const { stack } = table.provenance;
  const named = new Map(table.columns.map((column) => [column.name, column]));
  const panels = chart.panels.map(({ y: names, x: across = chart.x, label = names[0], log }): LinePanel => {
    const x = columnOf(table, across);
    const lists = names.map((name) => columnOf(table, name));
    const series = names.map((name, i): Series => ({
      x,
      y: lists[i],
      style: chart.points || x.length < FEWEST_FOR_LINE ? 'points' : 'line',
      ...(names.length > 1 && { label: name.startsWith(`${label}_`) ? name.slice(label.length + 1) : name }),
      ...(named.has(`${name}_error`) && { yError: columnOf(table, `${name}_error`) }),
      ...bandOf(table, name),
    }));
    const unit = named.get(names[0])?.unit;
    // Brighter is up. A colour is a difference of magnitudes, and runs the usual way.
    const inMagnitudes = /^mag\b/.test(unit ?? '') && !/^colour|\p{L}-\p{L}/u.test(label);
    const hasPositive = lists.some((list) => list.some((value) => value > 0));
    return {
      kind: 'lines',
      ...(stack && { title: stackTitle(stack) }),
      x: {
        label: across === 'r_max' ? 'r' : across,
        unit: named.get(across)?.unit,
        scale: chart.logX ? 'log' : 'linear',
      },
      y: {
        label,
        unit,
        scale: hasPositive && (log ?? (!inMagnitudes && spansDecades(lists))) ? 'log' : 'linear',
        ...(inMagnitudes && { reversed: true }),
      },
      series,
    };
  });
  return { panels, provenance: table.provenance };
}

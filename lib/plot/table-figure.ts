// Tables as panels of lines.
import {
  columnOf,
  numberColumns,
  type NumberColumn,
  type Table,
  type TableChart,
  type TableColumn,
} from '../analysis/table.js';
import { blaming, InputError, UsageError } from '../core/errors.js';
import { didYouMean } from '../core/suggest.js';
import { distinct } from '../particles/source.js';
import { knownUnit, parseMeasure, parseUnit } from '../units/parse.js';
import type { ChartAxis, LinePanel, Series } from './charts/spec.js';
import { stackTitle } from './labels/titles.js';
import type { Figure } from './spec.js';
import { labelledParts, type NamedTable } from './table-labels.js';
import type { ParsedTableFigure } from './table-options.js';
import { withoutTex } from './labels/tex.js';

/** Values that span more than this ratio get a logarithmic axis. */
const WIDE = 100;
/** Fewer rows than this are drawn as points: a line needs two. */
const FEWEST_FOR_LINE = 2;

/** The columns of a profile that hold at a bin's outer edge. */
const ENCLOSED = /^(enclosed_mass|circular_velocity)$|_cumulative$/;

type ChartPanel = TableChart['panels'][number];

const simplified = (name: string): string => name.toLowerCase().replace(/[\s_.]/g, '');

/** "kin_energy" finds "Kin. Energy" too, if it can mean no other. */
function findColumn({ table, name: file }: NamedTable, wanted: string): NumberColumn {
  const columns = numberColumns(table);
  const similar = columns.filter(({ name }) => simplified(name) === simplified(wanted));
  const found = similar.length === 1 ? similar[0] : similar.find(({ name }) => name === wanted);
  if (found) return found;
  const names = columns.map(({ name }) => name);
  throw new UsageError(
    `${file} has no column of numbers "${wanted}".${didYouMean(wanted, names)} It has ${names.join(', ')}.`,
  );
}

/** A CSV file does not keep its chart, but a profile is known by its first columns. */
function defaultChart(table: Table, x: string | undefined): TableChart {
  const names = numberColumns(table).map(({ name }) => name);
  const isProfile = names.slice(0, 3).join() === 'r_min,r_max,r';
  const across = x ?? (isProfile ? 'r' : names[0]);
  const hidden = [
    across,
    ...(isProfile ? ['r_min', 'r_max', 'r', 'count'] : []),
    ...names.map((name) => `${name}_error`),
  ];
  const panelOf = (name: string): ChartPanel => ({
    y: [name],
    x: isProfile && ENCLOSED.test(name) ? 'r_max' : undefined,
  });
  return { x: across, panels: names.filter((name) => !hidden.includes(name)).map(panelOf) };
}

function chartOf(first: NamedTable, options: ParsedTableFigure): TableChart {
  const x = options.x === undefined ? undefined : findColumn(first, options.x).name;
  const own = first.table.chart ?? defaultChart(first.table, x);
  const hostOf = (...names: string[]): ChartPanel | undefined =>
    own.panels.find(({ y }) => names.every((name) => y.includes(name)));
  const byUnit = new Map<string, string[]>();
  for (const { name, unit } of options.y?.map((wanted) => findColumn(first, wanted)) ?? []) {
    const key = `${options.yunit ?? unit} against ${hostOf(name)?.x}`;
    byUnit.set(key, [...(byUnit.get(key) ?? []), name]);
  }
  const chosen = [...byUnit.values()].map((y): ChartPanel => {
    const host = hostOf(...y);
    return {
      y,
      x: hostOf(y[0])?.x,
      label: y.length > 1 || host?.y.length === 1 ? (host?.label ?? y.join(', ')) : y[0],
    };
  });
  const panels = options.y ? chosen : own.panels;
  if (x === undefined || (x === own.x && (x === 'r' || first.table.chart))) return { ...own, panels };
  return { ...own, x, logX: false, panels: panels.map((panel) => ({ ...panel, x })) };
}

/** How many of `unit` make one of the column's. */
function factorTo(unit: string, column: TableColumn, { table, name }: NamedTable): number {
  if (unit === column.unit) return 1;
  const [from, to] = [column.unit, unit].map(knownUnit);
  if (column.unit && unit && from?.isPhysical && to?.isPhysical) return from.to(to, table.provenance.cosmology);
  const has = column.unit ? `is in ${column.unit}` : 'has no unit';
  throw new InputError(`In ${name}, ${column.name} ${has}, so it cannot be drawn on an axis in ${unit || 'no unit'}.`);
}

function bandOf(table: Table, name: string, factor: number): Pick<Series, 'band'> {
  const { scatter = {} } = table.chart ?? {};
  const scaled = (column: string): Float64Array => columnOf(table, column).map((value) => value * factor);
  const [low, high] = Object.hasOwn(scatter, name) ? scatter[name].map(scaled) : [];
  if (!low || high) return low ? { band: { low, high } } : {};
  const middle = scaled(name);
  return { band: { low: middle.map((y, i) => y - low[i]), high: middle.map((y, i) => y + low[i]) } };
}

function seriesOf(part: NamedTable, x: TableColumn, y: TableColumn, points = false): Series {
  const inUnit = (name: string, unit: string): Float64Array => {
    const column = findColumn(part, name);
    const factor = factorTo(unit, column, part);
    return column.values.map((value) => value * factor);
  };
  const own = findColumn(part, y.name);
  const factor = factorTo(y.unit, own, part);
  const hasErrors = part.table.columns.some(({ name }) => name === `${own.name}_error`);
  return {
    x: inUnit(x.name, x.unit),
    y: inUnit(y.name, y.unit),
    style: points || own.values.length < FEWEST_FOR_LINE ? 'points' : 'line',
    ...(hasErrors && { yError: findColumn(part, `${own.name}_error`).values.map((error) => error * factor) }),
    ...bandOf(part.table, own.name, factor),
  };
}

function spansDecades(series: readonly Series[]): boolean {
  let least = Infinity;
  let most = 0;
  for (const value of series.flatMap(({ y }) => Array.from(y))) {
    if (value < 0) return false;
    if (value > 0) [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  return most > WIDE * least;
}

function limitsOf(given: ParsedTableFigure['xlim'], unit: string, flag: string): Pick<ChartAxis, 'limits'> {
  if (!given) return {};
  const [from, to] = given.map((end) => {
    const measure = parseMeasure(end, flag);
    return measure.value * blaming(flag, () => measure.unit?.to(parseUnit(unit)) ?? 1);
  });
  if (from === to) throw new UsageError(`${flag} needs two different numbers; got ${given.join()}.`);
  return { limits: [from, to] };
}

/** A unit in a user's table that sphmap does not know is shown as it is written. */
function axisName(label: string, unit: string): Pick<ChartAxis, 'label' | 'unit'> {
  return knownUnit(unit) || unit === 'unknown' ? { label, unit } : { label: `${label} [${withoutTex(unit)}]` };
}

/** A line for each of its columns, or for each of several tables. */
function linePanel(
  parts: readonly NamedTable[],
  chart: TableChart,
  panel: ChartPanel,
  options: ParsedTableFigure,
): LinePanel {
  const { y: names, x: across = chart.x, label = names[0], log } = panel;
  const [first] = parts;
  const x = findColumn(first, across);
  const { xunit = x.unit, yunit = findColumn(first, names[0]).unit } = options;
  const series = names.flatMap((name) =>
    parts.map((part): Series => {
      const own = name.startsWith(`${label}_`) ? name.slice(label.length + 1) : name;
      const line = seriesOf(part, { ...x, unit: xunit }, { ...findColumn(first, name), unit: yunit }, chart.points);
      return { ...line, ...part.look, ...(names.length > 1 && { label: withoutTex(own) }) };
    }),
  );
  // Brighter is up. A colour is a difference of magnitudes, and runs the usual way.
  const inMagnitudes = /^mag\b/.test(yunit) && !/^colour|\p{L}-\p{L}/u.test(label);
  const hasPositive = series.some(({ y }) => Array.from(y).some((value) => value > 0));
  const y = limitsOf(options.ylim, yunit, '--ylim');
  const suitsLog = hasPositive && Math.min(...(y.limits ?? [])) > 0 && (log ?? (!inMagnitudes && spansDecades(series)));
  const xLimits = limitsOf(options.xlim, xunit, '--xlim');
  const { stack } = first.table.provenance;
  return {
    kind: 'lines',
    ...(stack && parts.length === 1 && { title: stackTitle(stack) }),
    x: {
      ...axisName(options.xlabel ?? (across === 'r_max' ? 'r' : withoutTex(across)), xunit),
      scale: options.xscale ?? (chart.logX && Math.min(...(xLimits.limits ?? [])) > 0 ? 'log' : 'linear'),
      ...xLimits,
    },
    y: {
      ...axisName(options.ylabel ?? withoutTex(label), yunit),
      scale: options.yscale ?? (suitsLog ? 'log' : 'linear'),
      ...(inMagnitudes && !y.limits && { reversed: true }),
      ...y,
    },
    series,
  };
}

/** Of one table, the labels name its lines. */
function withLineLabels(panels: readonly LinePanel[], labels: readonly string[]): LinePanel[] {
  const all = panels.flatMap(({ series }) => series);
  if (labels.length !== all.length) {
    throw new UsageError(`--label is given ${labels.length} times, but the figure has ${all.length} lines.`);
  }
  return panels.map((panel) => ({
    ...panel,
    series: panel.series.map((line) => ({ ...line, label: labels[all.indexOf(line)] })),
  }));
}

/** Several tables share each panel, so each column gets a panel of its own. */
export function figureOfTables(tables: readonly NamedTable[], options: ParsedTableFigure = {}): Figure {
  const chart = chartOf(tables[0], options);
  if (chart.panels.length === 0) throw new UsageError('A figure of a table needs two columns of numbers. Use .csv.');
  for (const unit of [options.xunit, options.yunit]) parseUnit(unit ?? '');
  const parts = labelledParts(tables, options.label);
  const apart = (panel: ChartPanel): ChartPanel[] =>
    parts.length > 1 && panel.y.length > 1 ? panel.y.map((name) => ({ ...panel, y: [name], label: name })) : [panel];
  const panels = chart.panels.flatMap(apart).map((panel) => linePanel(parts, chart, panel, options));
  const { provenance } = tables[0].table;
  const assumptions = distinct(tables.flatMap(({ table }) => table.provenance.assumptions ?? []));
  return {
    panels: parts.length === 1 && options.label ? withLineLabels(panels, options.label) : panels,
    provenance: tables.length > 1 ? { ...provenance, assumptions } : provenance,
  };
}

export function tableFigure(table: Table): Figure {
  return figureOfTables([{ table, name: 'The table' }]);
}

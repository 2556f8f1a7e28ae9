// A scatter plot as a figure, and as files of that or of its rows.
import { basename } from 'node:path';
import type { CurveTable } from '../analysis/scatter/curves.js';
import type { ScatterOptions } from '../analysis/scatter/options.js';
import type { ScatterPanel, ScatterPlot } from '../analysis/scatter/plot.js';
import { scatter as scatterWith } from '../analysis/scatter/scatter.js';
import { numberColumns } from '../analysis/table.js';
import { having, isNumber, isText, isWhole, listOf, optional, type Test } from '../core/checks.js';
import { InputError, UsageError } from '../core/errors.js';
import { only, parseOptions } from '../core/options/table.js';
import { writeTogether } from '../formats/files/files.js';
import { isProvenance } from '../formats/provenance.js';
import { readTable } from '../formats/read.js';
import { checkResult, malformedMember } from '../formats/record.js';
import { pathsOf } from '../particles/paths.js';
import type { Source } from '../particles/source.js';
import type { ChartAxis, DotPanel, DotSet, Series } from '../plot/charts/spec.js';
import { withoutTex } from '../plot/labels/tex.js';
import type { Figure } from '../plot/spec.js';
import { epochTexts } from '../plot/table-labels.js';
import { figureFiles } from './figures.js';
import { WRITE_SCATTER, type WriteScatterOptions } from './options.js';
import { checkOutputs, isFigure } from './registry.js';
import { tableFiles } from './tables.js';

const NO_HEADING = { epoch: undefined, title: undefined };

const isNumbers: Test = (value) => ArrayBuffer.isView(value);
const isAxis = having({ field: isText, unit: isText, scale: isText, limits: listOf(isNumber, 2) });
const OF_SNAPSHOT = { snapshot: isWhole, x: isNumbers, y: isNumbers };
const isPanel: Test = having({
  y: isAxis,
  groups: listOf(having({ ...OF_SNAPSHOT, type: optional(isText), color: optional(isNumbers) })),
  curves: listOf(having({ ...OF_SNAPSHOT, label: isText })),
  residuals: optional((panel) => isPanel(panel)),
});

const MEMBERS: Record<string, Test> = {
  x: isAxis,
  panels: listOf(isPanel),
  color: optional(having({ field: isText, unit: isText })),
  snapshots: listOf((each) => having({ name: isText })(each) && isProvenance({ ...Object(each), software: '' })),
  provenance: isProvenance,
};

async function readCurveTable(path: string): Promise<CurveTable> {
  return { name: basename(path), columns: numberColumns(await readTable(path)) };
}

export function scatter(sources: Source | readonly Source[], options: ScatterOptions = {}): Promise<ScatterPlot> {
  return scatterWith(sources, options, readCurveTable);
}

const chartAxis = ({ field, ...axis }: ScatterPlot['x']): ChartAxis => ({ ...axis, label: withoutTex(field) });

/** The panel of one snapshot, or of all. */
function dotPanel(plot: ScatterPlot, panel: ScatterPanel, chosen: number | undefined, hasLegend: boolean): DotPanel {
  const { color, snapshots } = plot;
  const epochs = epochTexts(snapshots);
  const labels = epochs ?? snapshots.map(({ name }) => withoutTex(name));
  const isShown = ({ snapshot }: { snapshot: number }): boolean => chosen === undefined || snapshot === chosen;
  // A type keeps its place, and so its colour, in a snapshot that lacks it.
  const types = [...new Set(panel.groups.map(({ type }) => type))];
  const dots = (chosen === undefined ? [...snapshots.keys()] : [chosen]).flatMap((snapshot) => {
    return types.map((type): DotSet => {
      const ofType = panel.groups.filter((group) => group.type === type);
      const { x = [], y = [], color: values } = ofType.find((group) => group.snapshot === snapshot) ?? {};
      const isSeen = chosen === undefined ? x.length > 0 : ofType.some(({ count }) => count > 0);
      const label = [chosen === undefined && !color && labels[snapshot], type && withoutTex(type)]
        .filter(Boolean)
        .join(', ');
      return { x, y, values, label: (hasLegend && isSeen && label) || undefined };
    });
  });
  const series = panel.curves.filter(isShown).map(({ x, y, label }, i): Series => {
    return {
      x,
      y,
      color: '#000',
      label: i === 0 && (hasLegend || label !== plot.panels[0].curves[0]?.label) ? withoutTex(label) : undefined,
    };
  });
  return {
    kind: 'dots',
    x: chartAxis(plot.x),
    y: chartAxis(panel.y),
    dots,
    series,
    ...(color && { color: { label: withoutTex(color.field), unit: color.unit, signed: color.signed } }),
    ...(chosen !== undefined && { epoch: snapshots[chosen] }),
    ...(chosen !== undefined && snapshots.length > 1 && !epochs && { title: labels[chosen] }),
  };
}

/** The plot as a figure: a panel for each y, and for each snapshot unless they are overlaid, with any residuals below. */
export function scatterFigure(
  plot: ScatterPlot,
  given: Pick<WriteScatterOptions, 'markerSize' | 'panelsPerRow'> = {},
): Figure {
  if (plot?.kind !== 'scatter')
    throw new InputError('This is not a scatter plot. Pass what scatter returns, once awaited.');
  checkResult('scatter plot', plot, (each) => malformedMember(each, MEMBERS), 'scatter');
  const { markerSize, panelsPerRow } = parseOptions(only(WRITE_SCATTER, 'markerSize', 'panelsPerRow'), given);
  const isOverlaid = plot.combine === 'overlay' && plot.snapshots.length > 1;
  const snapshots = isOverlaid ? [undefined] : plot.snapshots.map((_, i) => i);
  const pairs = plot.panels.flatMap((panel, place) => {
    return snapshots.map((snapshot): (DotPanel | null)[] => {
      const upper = { ...dotPanel(plot, panel, snapshot, place === 0 && !snapshot), markerSize };
      if (!panel.residuals) return [upper, null];
      const lower = dotPanel(plot, panel.residuals, snapshot, false);
      return [upper, { ...lower, ...NO_HEADING, markers: [{ y: 0 }], markerSize, low: true }];
    });
  });
  const isGrid = plot.panels.length > 1 && snapshots.length > 1;
  const usual = isGrid ? snapshots.length : pairs.length <= 3 ? pairs.length : Math.ceil(Math.sqrt(pairs.length));
  const columns = Math.min(pairs.length, panelsPerRow ?? usual);
  const panels: (DotPanel | null)[] = [];
  for (let first = 0; first < pairs.length; first += columns) {
    const rows = [0, 1].map((half) => Array.from({ length: columns }, (_, i) => pairs[first + i]?.[half] ?? null));
    const isRepeat = first > 0 && columns % snapshots.length === 0;
    if (isRepeat) rows[0] = rows[0].map((panel) => panel && { ...panel, ...NO_HEADING });
    panels.push(...rows.filter((row) => row.some(Boolean)).flat());
  }
  return { panels, panelsPerRow: columns, provenance: plot.provenance };
}

export async function writeScatter(
  paths: string | readonly string[],
  plot: ScatterPlot,
  given: WriteScatterOptions = {},
): Promise<void> {
  const { markerSize, panelsPerRow, ...options } = parseOptions(WRITE_SCATTER, given);
  const list = checkOutputs('scatter', paths, { options, inputs: pathsOf(plot?.provenance?.origin) });
  const figure = scatterFigure(plot, { markerSize, panelsPerRow });
  const stored = list.filter((path) => !isFigure(path));
  const { table, color, provenance } = plot;
  if (stored.length > 0 && !table) {
    throw new UsageError(
      `${basename(stored[0])} needs a row for each particle. Give scatter the option keepRows: true.`,
    );
  }
  // The maps' usual colours come close to white, where a dot is lost.
  const colormap = options.colormap ?? (color?.signed ? 'turbo' : 'viridis');
  const tables = table && stored.length > 0 ? tableFiles(stored, { ...table, provenance }, options) : [];
  await writeTogether([...figureFiles(list, figure, { ...options, colormap }), ...tables], options.signal);
}

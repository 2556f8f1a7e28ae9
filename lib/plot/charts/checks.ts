// Panels come from scripts without types, so each is checked before it is drawn.
import { InputError, UsageError } from '../../core/errors.js';
import { parseChoice } from '../../core/options/values.js';
import type { CellPanel, ChartAxis, Curves, Series } from './spec.js';

const STYLES = ['line', 'dashed', 'dotted', 'steps', 'points'] as const;
const MOST_SERIES = 1000;

export function checkNumbers(values: ArrayLike<number> | undefined, what: string, ...lengths: number[]): void {
  const isNumber = (value: unknown): boolean => typeof value === 'number';
  const numeric = Array.isArray(values)
    ? values.every(isNumber)
    : ArrayBuffer.isView(values) && isNumber(values[0] ?? 0);
  if (!values || !numeric) throw new InputError(`${what} must be an array of numbers, with NaN for a missing one.`);
  if (lengths.length > 0 && !lengths.includes(values.length)) {
    throw new InputError(`${what} has ${values.length} values, but needs ${lengths.join(' or ')}.`);
  }
}

function checkAxis(axis: ChartAxis, side: string): void {
  if (typeof axis?.label !== 'string')
    throw new UsageError(`The ${side} axis needs a label, as in { label: 'r', unit: 'kpc' }.`);
  const { label, scale = 'linear', limits } = axis;
  if (scale !== 'linear' && scale !== 'log')
    throw new UsageError(`The scale of "${label}" must be linear or log; got "${scale}".`);
  if (limits === undefined) return;
  if (!Array.isArray(limits) || limits.length !== 2 || !limits.every(Number.isFinite) || limits[0] === limits[1]) {
    throw new UsageError(`The limits of "${label}" must be two different finite numbers; got "${String(limits)}".`);
  }
  if (scale === 'log' && Math.min(...limits) <= 0) {
    throw new UsageError(`The limits of "${label}" must be above zero on a log axis; got ${limits.join()}.`);
  }
}

function checkSeries({ x, y, label, style = 'line', color, xError, yError, band }: Series, place: number): void {
  const name = `the series ${label === undefined ? place : `"${label}"`}`;
  checkNumbers(y, `y of ${name}`);
  const steps = parseChoice(style, STYLES, `The style of ${name}`) === 'steps';
  checkNumbers(x, `x of ${name}`, y.length, ...(steps ? [y.length + 1] : []));
  for (const [part, values] of Object.entries({ xError, yError }))
    if (values) checkNumbers(values, `${part} of ${name}`, y.length);
  for (const edge of band ? [band.low, band.high] : []) checkNumbers(edge, `The band of ${name}`, y.length);
  if (xError && x.length > y.length)
    throw new UsageError(`x of ${name} holds the edges of bins, so it takes no xError.`);
  const known =
    typeof color === 'number' ? Number.isInteger(color) && color >= 0 : /^#([\da-f]{3}){1,2}$/i.test(color ?? '#000');
  if (!known) throw new UsageError(`The color of ${name} must be a whole number, or as "#0072b2"; got "${color}".`);
}

export function checkCurves({ x, y, series = [], markers = [] }: Curves & Record<'x' | 'y', ChartAxis>): void {
  checkAxis(x, 'x');
  checkAxis(y, 'y');
  for (const [name, list] of Object.entries({ series, markers })) {
    if (Array.isArray(list) && list.length <= MOST_SERIES && list.every((item) => item instanceof Object)) continue;
    throw new UsageError(`The ${name} of a panel must be a list of at most ${MOST_SERIES} objects.`);
  }
  series.forEach(checkSeries);
  if (markers.some((marker) => typeof ('x' in marker ? marker.x : marker.y) !== 'number')) {
    throw new UsageError("A marker needs a number for x or y, as in { x: 200, label: 'R200' }.");
  }
}

export function checkCells(panel: CellPanel): void {
  checkCurves(panel);
  for (const { edges, label, scale } of [panel.x, panel.y]) {
    checkNumbers(edges, `The edges of "${label}"`);
    const rising = Array.from(edges).every((edge, i) => Number.isFinite(edge) && (i === 0 || edge > edges[i - 1]));
    if (edges.length < 2 || !rising) {
      throw new InputError(`The edges of "${label}" must be two or more finite numbers, each above the last.`);
    }
    if (scale === 'log' && !(edges[edges.length - 2] > 0)) {
      throw new InputError(`"${label}" has no cell above zero for a log axis. Use a linear one.`);
    }
  }
  if (typeof panel.label !== 'string')
    throw new UsageError("Cells need a label for their values, as in label: 'mass'.");
  checkNumbers(panel.values, `"${panel.label}"`, (panel.x.edges.length - 1) * (panel.y.edges.length - 1));
}

// Checks that a chart's arrays and axes fit each other.
import { InputError, UsageError } from '../../core/errors.js';
import type { CellPanel, ChartAxis, Curves, Series } from './spec.js';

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
  if (axis?.label === undefined)
    throw new UsageError(`The ${side} axis needs a label, as in { label: 'r', unit: 'kpc' }.`);
  const { label, scale, limits } = axis;
  if (scale === 'log' && limits && Math.min(...limits) <= 0) {
    throw new UsageError(`The limits of "${label}" must be above zero on a log axis; got ${limits.join()}.`);
  }
}

function checkSeries({ x, y, label, style, xError, yError, band }: Series, place: number): void {
  const name = `the series ${label === undefined ? place : `"${label}"`}`;
  checkNumbers(y, `y of ${name}`);
  checkNumbers(x, `x of ${name}`, y.length, ...(style === 'steps' ? [y.length + 1] : []));
  for (const [part, values] of Object.entries({ xError, yError }))
    if (values) checkNumbers(values, `${part} of ${name}`, y.length);
  for (const edge of band ? [band.low, band.high] : []) checkNumbers(edge, `The band of ${name}`, y.length);
  if (xError && x.length > y.length)
    throw new UsageError(`x of ${name} holds the edges of bins, so it takes no xError.`);
}

export function checkCurves({ x, y, series = [], markers = [] }: Curves & Record<'x' | 'y', ChartAxis>): void {
  checkAxis(x, 'x');
  checkAxis(y, 'y');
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
  if (panel.label === undefined) throw new UsageError("Cells need a label for their values, as in label: 'mass'.");
  checkNumbers(panel.values, `"${panel.label}"`, (panel.x.edges.length - 1) * (panel.y.edges.length - 1));
}

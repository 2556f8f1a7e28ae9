// The curves of a scatter plot: from expressions, from a table, or from a known solution.
import { blaming, InputError, UsageError } from '../../core/errors.js';
import { didYouMean } from '../../core/suggest.js';
import { compileExpression } from '../../fields/expressions/expression.js';
import { columnNode, computeAnew, type Node } from '../../fields/graph.js';
import { Resolver } from '../../fields/resolver.js';
import { hasDimension, inBaseUnits, nodeOf, termFrom, type Term } from '../../fields/term.js';
import type { Assumption } from '../../particles/source.js';
import type { Sample } from '../../scene/sample.js';
import type { SceneBase } from '../../scene/scene.js';
import { readUnit } from '../../snapshots/text/units.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { knownUnit } from '../../units/parse.js';
import type { Unit } from '../../units/unit.js';
import type { Bins } from '../binning/bins.js';
import type { ShownField } from '../binning/field-axis.js';
import type { NumberColumn } from '../table.js';
import { interpolatedNode, scaledNode } from './compare.js';

/** In the units of the axes. */
export interface Curve {
  readonly label: string;
  /** Its values at these x; NaN where it has none. */
  at(x: Node): Node;
  /** Where it consists of straight lines: their ends. */
  readonly corners?: { readonly x: Float64Array; readonly y: Float64Array };
}

/** One for each y that has one, and what they rest on. */
export interface Curves {
  readonly curves: readonly (Curve | undefined)[];
  readonly notes: readonly Assumption[];
}

/** A plan has checked all that it can without reading particles. */
export type CurvePlan = (sample: Sample, range: Bins) => Promise<Curves>;

/** The axes of one snapshot. */
export interface Fields extends SceneBase {
  readonly x: ShownField;
  readonly ys: readonly ShownField[];
}

/** Columns of numbers. A unit is as the file writes it, if it gives one. */
export interface CurveTable {
  readonly name: string;
  readonly columns: readonly NumberColumn[];
}

const ALONG_AXIS = columnNode({ column: 'x', components: 1, component: 0 });

export function throughPoints(label: string, x: Float64Array, y: Float64Array): Curve {
  return { label, at: (node) => interpolatedNode(node, x, y), corners: { x, y } };
}

/** Points for drawing: the edges of the raster, and the curve's own corners among them. */
export function traceCurve({ at, corners }: Curve, { edges, min, max }: Bins): { x: Float64Array; y: Float64Array } {
  const values = computeAnew(at(ALONG_AXIS), { start: 0, count: edges.length, columns: { x: edges } });
  const own = Array.from(corners?.x ?? [], (x, i) => [x, corners?.y[i] ?? NaN]).filter(([x]) => x >= min && x <= max);
  const points = [...own, ...Array.from(edges, (x, i) => [x, values[i]])].sort(([a], [b]) => a - b);
  return { x: Float64Array.from(points, ([x]) => x), y: Float64Array.from(points, ([, y]) => y) };
}

/** How many of an axis's units make one of `unit`. */
function inAxisUnits(unit: Unit, { field, shown }: ShownField, { source }: SceneBase, what: string): number {
  const { name, unit: own } = field;
  if (!own) throw new UsageError(`${what} has a unit, but that of "${name}" is not known.`);
  // A temperature may be shown as an energy, and a physical unit as a code unit.
  if (unit.toString() === knownUnit(shown.unit)?.toString()) return 1;
  return blaming(`${what} does not suit "${name}"`, () => unit.to(own, source.simulation.cosmology)) * shown.factor;
}

const inUnit = ({ shown }: ShownField): string => (shown.unit ? `in ${shown.unit}` : 'a pure number');

/** x is the number on the axis, and the axis's own field has its unit. A result without a unit is a number on the y axis. */
function expressionCurve(text: string, y: ShownField, fields: Fields, notes: Assumption[]): Curve {
  const { field, shown } = fields.x;
  const scope = new Resolver(fields.source, fields.context);
  const has = (name: string): boolean => name === 'x' || name === field.name;
  const facts = new Set<string>();
  function at(node: Node): Node {
    const term = (name: string): Term => {
      if (name === 'x') facts.add(`x is ${field.name} ${inUnit(fields.x)}`);
      if (name === 'x') return termFrom([], { node });
      if (has(name)) return termFrom([], { node, factor: 1 / shown.factor, unit: field.unit, stored: field.asStored });
      throw new UsageError(`--curve is a function of x alone, and does not know "${name}".`);
    };
    const result = compileExpression(text, { scope, has, term });
    notes.push(...result.assumptions);
    if (result.unit && !hasDimension(result, DIMENSIONS.none)) {
      return scaledNode(nodeOf(result), inAxisUnits(result.unit, y, fields, `--curve "${text}"`));
    }
    facts.add(`the result is ${y.field.name} ${inUnit(y)}`);
    return nodeOf(inBaseUnits(result));
  }
  at(ALONG_AXIS);
  if (facts.size > 0) notes.push({ topic: 'curve', message: `In the curve ${text}, ${[...facts].join(' and ')}.` });
  return { label: text, at };
}

export function planExpressions(texts: readonly string[], fields: Fields): CurvePlan {
  if (texts.length !== fields.ys.length) {
    throw new UsageError(
      `--curve gives ${texts.length} for ${fields.ys.length} of --y. Give one for each, with "none" to leave one out.`,
    );
  }
  const notes: Assumption[] = [];
  const curves = texts.map((text, i) => {
    return text.trim() === 'none' ? undefined : expressionCurve(text, fields.ys[i], fields, notes);
  });
  if (!curves.some(Boolean)) throw new UsageError('--curve is "none" for every y. Leave it out.');
  return async () => ({ curves, notes });
}

/** For x and each y. */
function chooseColumns(
  table: CurveTable,
  axes: readonly ShownField[],
  given?: readonly string[],
): (string | undefined)[] {
  const names = table.columns.map(({ name }) => name);
  const has = `It has ${names.join(', ')}.`;
  if (!given) {
    const same = axes.map(({ field }) => names.find((name) => name === field.name));
    if (same[0] && same.slice(1).some(Boolean)) return same;
    if (names.length === axes.length && same.every((name, i) => !name || name === names[i])) return names;
    throw new UsageError(`Name the columns of ${table.name} for x and each y with --curve-columns. ${has}`);
  }
  if (given.length !== axes.length) {
    throw new UsageError(`--curve-columns needs ${axes.length} names, for x and each y; got ${given.length}. ${has}`);
  }
  return given.map((name, i) => {
    if (names.includes(name) || (i > 0 && name === 'none')) return names.find((each) => each === name);
    throw new UsageError(`${table.name} has no column of numbers "${name}".${didYouMean(name, names) || ` ${has}`}`);
  });
}

export function planTable(table: CurveTable, given: readonly string[] | undefined, fields: Fields): CurvePlan {
  const axes = [fields.x, ...fields.ys];
  const facts: string[] = [];
  const [x = new Float64Array(), ...ys] = chooseColumns(table, axes, given).map((chosen, i) => {
    const column = table.columns.find(({ name }) => name === chosen);
    if (!column) return undefined;
    const { name, unit: written, values } = column;
    const what = `The column ${name} of ${table.name}`;
    const isPlain = !written || written === axes[i].shown.unit;
    const unit = isPlain ? undefined : readUnit(written);
    if (!isPlain && !unit) throw new InputError(`${what} has the unknown unit "${written}". Correct or remove it.`);
    const meaning = `${axes[i].field.name}${written ? '' : ` ${inUnit(axes[i])}`}`;
    if (meaning !== name) facts.push(`${name} is taken as ${meaning}`);
    const factor = unit ? inAxisUnits(unit, axes[i], fields, what) : 1;
    return values.map((value) => value * factor);
  });
  if (x[0] > x[x.length - 1]) for (const values of [x, ...ys]) values?.reverse();
  if (x.length < 2 || !x.every((value, i) => Number.isFinite(value) && !(value < x[i - 1]))) {
    throw new InputError(
      `${table.name} is not a curve: it needs two or more rows, whose ${fields.x.field.name} only rises or only falls.`,
    );
  }
  const curves = ys.map((y) => y && throughPoints(table.name, x, y));
  const notes = facts.length > 0 ? [{ topic: 'curve', message: `In ${table.name}, ${facts.join(', and ')}.` }] : [];
  return async () => ({ curves, notes });
}

// Particles against two fields, in passes whose memory does not grow with their number: the ranges, the comparison
// with any curve, and the dots.
import { InputError, UsageError } from '../../core/errors.js';
import { parseOptions } from '../../core/options/table.js';
import { filterWarnings, warn } from '../../core/warnings.js';
import type { Node } from '../../fields/graph.js';
import { normaliseProvenance } from '../../maps/provenance.js';
import { distinctNames, pathsOf, withPaths } from '../../particles/paths.js';
import { describeSource } from '../../particles/read.js';
import { distinct, type Assumption, type Source } from '../../particles/source.js';
import { nodeReading } from '../../passes/reading.js';
import type { Norms, Provenance } from '../../scene/provenance.js';
import type { Bins, Spacing } from '../binning/bins.js';
import { cellReading, LEFT_OUT } from '../binning/cells.js';
import { measureAxes, FieldAxis, type AxisValues, type ShownField } from '../binning/field-axis.js';
import { differenceNode, measureNorms, nodeWithin } from './compare.js';
import { traceCurve, type CurveTable, type Curves } from './curves.js';
import { findDots, RASTER_SIDE, type Dots } from './dots.js';
import { SCATTER, type ParsedScatter, type ScatterOptions } from './options.js';
import {
  checkScatter,
  planSnapshot,
  shownFields,
  type Axes,
  type Group,
  type Layer,
  type SnapshotPlan,
} from './plan.js';
import type { ScatterAxis, ScatterPanel, ScatterPlot } from './plot.js';
import { tableOfRows } from './rows.js';

/** A panel before its dots are known. */
interface Frame {
  readonly axis: FieldAxis;
  readonly bins: Bins;
  nodeIn(layer: Layer): Node;
}

const asShown = (node: Node): AxisValues => ({ node, factor: 1 });

function describeAxis({ field, shown }: ShownField, { spacing, min, max }: Bins): ScatterAxis {
  return { field: field.name, unit: shown.unit, scale: spacing as Spacing, limits: [min, max] };
}

/** Sources that their files do not tell apart are numbered. */
function namesOf(sources: readonly Source[]): string[] {
  const names = distinctNames(sources.map(({ origin }) => pathsOf(origin)[0] ?? 'particles'));
  return new Set(names).size === names.length ? names : names.map((name, i) => `${name} (${i + 1})`);
}

function checkUnits(plans: readonly SnapshotPlan[], names: readonly string[]): void {
  const [first, ...others] = plans.map(({ axes }) => shownFields(axes));
  for (const [i, fields] of others.entries()) {
    const odd = fields.findIndex(({ shown }, at) => shown.unit !== first[at].shown.unit);
    if (odd < 0) continue;
    throw new UsageError(
      `"${first[odd].field.name}" is in ${first[odd].shown.unit} in ${names[0]}, but in ${fields[odd].shown.unit} in ` +
        `${names[i + 1]}. Choose one unit with --xunit, --yunit or --color-unit.`,
    );
  }
}

/** The range of a y is that of the particles which x shows, where its limits are given. */
async function measureRanges({ x, ys }: Axes, groups: readonly Group[]): Promise<boolean> {
  const given = x.needsValues ? undefined : x.bins();
  const isOpen = (_: unknown, i: number): boolean => [x, ...ys][i].needsValues;
  const open = [x, ...ys].filter(isOpen);
  for (const group of open.length > 0 ? groups : []) {
    const nodes = [group.x, ...group.ys.map((y) => (given ? nodeWithin(y, group.x, given) : y))];
    await measureAxes(group.sample, open, nodes.filter(isOpen).map(asShown));
  }
  if (open[0]?.seen.count === 0) return false;
  const blank = given && open.find(({ seen }) => seen.least === Infinity);
  if (blank)
    throw new InputError(
      `No particle within --xlim has a finite "${blank.field.name}". Check the limits and their unit.`,
    );
  return true;
}

/** A linear axis also holds its curves, but grows by at most the particles' own span at each end. */
function binsWithCurves(axis: FieldAxis, curves: ScatterPanel['curves']): Bins {
  const { seen } = axis;
  const span = seen.greatest - seen.least;
  const [floor, ceiling] = [seen.least - span, seen.greatest + span];
  const alone = axis.bins();
  if (alone.spacing === 'log') return alone;
  for (const value of curves.flatMap(({ y }) => [...y])) {
    if (!(value >= floor && value <= ceiling)) continue;
    seen.least = Math.min(seen.least, value);
    seen.greatest = Math.max(seen.greatest, value);
  }
  return axis.bins('linear');
}

async function compare(
  y: ShownField,
  place: number,
  layers: readonly Layer[],
  names: readonly string[],
): Promise<Norms[]> {
  const all: Norms[] = [];
  for (const { sample, ys, curves, snapshot, type } of layers) {
    const curve = curves[place];
    if (!curve) return [];
    const norms = await measureNorms(sample, ys[place], curve);
    const of = [names.length > 1 && names[snapshot], type].filter(Boolean).join(', ');
    if (norms) all.push({ y: y.field.name, unit: y.shown.unit, ...(of && { of }), ...norms });
  }
  if (all.length > 0) return all;
  throw new InputError(`The curve of "${y.field.name}" has no value at any particle. Check its range and its units.`);
}

async function residualFrame(y: FieldAxis, place: number, layers: readonly Layer[]): Promise<Frame> {
  const choices = { side: 'y', bins: RASTER_SIDE, scale: 'linear', unitGiven: true } as const;
  const axis = new FieldAxis({ ...y.field, name: 'residual' }, y.shown, layers[0].sample.source, choices);
  const nodeIn = ({ ys, curves }: Layer): Node => differenceNode(ys[place], curves[place] as Node);
  for (const layer of layers) await measureAxes(layer.sample, [axis], [asShown(nodeIn(layer))]);
  return { axis, bins: axis.bins(), nodeIn };
}

/** For each frame, the dots of each layer. */
async function fillFrames(
  across: Bins,
  frames: readonly Frame[],
  layers: readonly Layer[],
): Promise<Map<Frame, ScatterPanel['groups']>> {
  const found: ScatterPanel['groups'][] = [];
  for (const layer of layers) {
    const { sample, x, color, snapshot, type } = layer;
    const readings = frames.map(({ nodeIn, bins }) => {
      return [nodeReading('y', nodeIn(layer)), cellReading([x, nodeIn(layer)].map(asShown), [across, bins])] as const;
    });
    const dots = await findDots(sample, nodeReading('x', x), readings, color && nodeReading('the colour', color));
    found.push(dots.map((each) => ({ snapshot, ...(type && { type }), ...each })));
  }
  return new Map(frames.map((frame, i) => [frame, found.map((each) => each[i])]));
}

const countOf = ({ count, outside, unshown }: Dots): number => count + outside + unshown;

function leftOutNotes({ y, groups }: ScatterPanel): Assumption[] {
  const total = groups.reduce((sum, dots) => sum + countOf(dots), 0);
  return LEFT_OUT.flatMap(([topic, reason]) => {
    const count = groups.reduce((sum, dots) => sum + dots[topic], 0);
    return count > 0
      ? { topic, message: `${count} of ${total} particles are not drawn for ${y.field}: they ${reason}.` }
      : [];
  });
}

/** Several snapshots have no common time or view. */
function jointProvenance(
  plans: readonly SnapshotPlan[],
  notes: readonly Assumption[],
  norms: readonly Norms[],
): Provenance {
  const all = plans.map(({ provenance }) => provenance);
  const { software, origin, select } = all[0];
  const files = all.map((each) => each.origin?.files[0] ?? 'particles');
  const joint =
    origin &&
    withPaths(
      { format: origin.format, files, type: origin.type },
      all.flatMap((each) => pathsOf(each.origin)),
    );
  return normaliseProvenance({
    ...(all.length === 1 ? all[0] : { software, origin: joint, select }),
    norms: norms.length > 0 ? norms : undefined,
    assumptions: distinct([...all.flatMap(({ assumptions = [] }) => assumptions), ...notes]),
  });
}

/** `readTable` reads --curve-table, in formats that lie above this folder. */
export async function scatter(
  input: Source | readonly Source[],
  given: ScatterOptions,
  readTable: (path: string) => Promise<CurveTable>,
): Promise<ScatterPlot> {
  const parsed = parseOptions(SCATTER, given);
  const options: ParsedScatter = { ...parsed, onWarning: filterWarnings(parsed) };
  const sources = [input].flat();
  if (sources.length === 0)
    throw new UsageError("scatter needs particles, such as snapshot.type('gas'), or a list of such.");
  checkScatter(options, sources.length);
  const curveTable = options.curveTable === undefined ? undefined : await readTable(options.curveTable);
  const plans: SnapshotPlan[] = [];
  for (const source of sources) plans.push(await planSnapshot(source, options, curveTable));
  const names = namesOf(sources);
  checkUnits(plans, names);
  const nothing = (): InputError => {
    const where = sources.length > 1 ? 'any snapshot' : describeSource(sources[0]);
    return new InputError(`There is no particle in ${where}${options.select ? ' that meets --select. Widen it' : ''}.`);
  };

  const { axes } = plans[0];
  const allGroups = plans.flatMap(({ groups }) => groups);
  if (!(await measureRanges(axes, allGroups))) throw nothing();
  const across = axes.x.bins();
  const made: Curves[] = [];
  for (const { curves, sample } of plans) made.push((await curves?.(sample, across)) ?? { curves: [], notes: [] });
  const layers = plans.flatMap(({ groups }, snapshot) => {
    return groups.map((group): Layer => {
      const curves = made[snapshot].curves.map((curve) => curve && nodeWithin(curve.at(group.x), group.x, across));
      return { ...group, snapshot, curves };
    });
  });

  const norms: Norms[] = [];
  const drafts = [];
  for (const [place, axis] of axes.ys.entries()) {
    const curves = made.flatMap(({ curves: { [place]: curve } }, snapshot) => {
      return curve ? { snapshot, label: curve.label, ...traceCurve(curve, across) } : [];
    });
    const own = await compare(axis, place, layers, names);
    norms.push(...own);
    const frame: Frame = { axis, bins: binsWithCurves(axis, curves), nodeIn: ({ ys }) => ys[place] };
    const below = options.residuals && own.length > 0 ? await residualFrame(axis, place, layers) : undefined;
    drafts.push({ frame, below, curves });
  }
  const dots = await fillFrames(
    across,
    drafts.flatMap(({ frame, below }) => (below ? [frame, below] : frame)),
    layers,
  );
  const panelOf = (frame: Frame): ScatterPanel => {
    return { y: describeAxis(frame.axis, frame.bins), groups: dots.get(frame) ?? [], curves: [] };
  };
  const panels = drafts.map(({ frame, below, curves }) => {
    return { ...panelOf(frame), curves, ...(below && { residuals: panelOf(below) }) };
  });
  const counts = panels[0].groups.map(countOf);
  if (!counts.some(Boolean)) throw nothing();
  for (const { y, groups } of panels) {
    if (groups.some(({ count }) => count > 0)) continue;
    warn(options, `The panel of ${y.field} is empty. Check --xlim and --ylim, and their units.`);
  }

  const notes = [...[axes.x, ...axes.ys, ...made].flatMap((each) => each.notes), ...panels.flatMap(leftOutNotes)];
  const provenance = jointProvenance(plans, notes, norms);
  const { color } = axes;
  return {
    kind: 'scatter',
    x: describeAxis(axes.x, across),
    panels,
    ...(color && { color: { field: color.field.name, unit: color.shown.unit, signed: color.field.signed } }),
    snapshots: plans.map(({ provenance: { time, cosmology } }, i) => ({ name: names[i], time, cosmology })),
    combine: options.combine ?? (options.color === undefined ? 'overlay' : 'panels'),
    ...(options.keepRows && { table: await tableOfRows(layers, counts, axes, names, provenance) }),
    provenance,
  };
}

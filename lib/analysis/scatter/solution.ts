// A solution as curves. Its points become particles, so that any field of their density, velocity and pressure can be
// computed just as it is for the snapshot's own.
import { warn } from '../../core/warnings.js';
import { bindField } from '../../fields/bind.js';
import { computeAnew } from '../../fields/graph.js';
import { FILE_AXES, ORIGIN, plus, scaled, vectorOf, type Vector } from '../../geometry/vector.js';
import type { Source } from '../../particles/source.js';
import type { ShownField } from '../binning/field-axis.js';
import type { Flow, FlowPoint } from '../solutions/flow.js';
import { throughPoints, type CurvePlan, type Fields } from './curves.js';
import type { ParsedScatter } from './options.js';
import { PROBLEMS, Setting, storedPerSystem } from './problems.js';

const KNOWN = ['position', 'velocity', 'density', 'pressure', 'internal_energy'] as const;

/** A field has the flow's symmetry if its values along all rays agree to this share of its peak. */
const SYMMETRIC = 1e-9;

/** A line along which the flow runs. Its start is in stored units. */
interface Ray {
  readonly start: Vector;
  readonly direction: Vector;
}

/** The column of a solution for which a source's column stands, under whatever name. */
function knownAs({ columns }: Source, name: string): (typeof KNOWN)[number] | undefined {
  const original = (column: string): string => columns.get(column)?.alias?.of ?? column;
  return KNOWN.find((known) => original(known) === original(name));
}

function raysOf({ fields: { context, source }, axis, dimensions }: Setting, breadth: number): Ray[] {
  const { center, centerGiven, polarAxes } = context;
  if (axis < 0) {
    return polarAxes.slice(0, dimensions).map((each, i) => {
      return {
        start: plus(center, polarAxes[2], dimensions < source.simulation.dimensions ? i * breadth : 0),
        direction: scaled(each, (-1) ** i),
      };
    });
  }
  return [0, breadth].map((aside) => {
    const start = vectorOf((i) => (i !== axis ? center[i] + aside : centerGiven ? center[i] : 0));
    return { start, direction: FILE_AXES[axis] };
  });
}

/** In the unit of the axis. */
function valuesAlong(flow: Flow, { start, direction }: Ray, y: ShownField, { fields, gamma }: Setting): Float64Array {
  const { source, context } = fields;
  const field = bindField(source, y.field.name, { ...context, periods: ORIGIN });
  const columns = field.columns.map((name): [string, Float64Array] => {
    const known = knownAs(source, name) ?? 'density';
    const factor = storedPerSystem(source, known);
    const component = source.columns.get(name)?.alias?.component;
    const valuesAt = ({ position, velocity, density, pressure }: FlowPoint): readonly number[] => {
      if (known === 'position') return plus(start, direction, position * factor);
      if (known === 'velocity') return plus(context.bulkVelocity, direction, velocity * factor);
      const energy = pressure && pressure / ((gamma - 1) * density);
      return [factor * { density, pressure, internal_energy: energy }[known]];
    };
    return [name, Float64Array.from(flow.flatMap((point) => valuesAt(point)[component ?? -1] ?? valuesAt(point)))];
  });
  const chunk = { start: 0, count: flow.length, columns: Object.fromEntries(columns) };
  return computeAnew(field.node, chunk).map((value) => value * y.shown.factor);
}

/** The flow, continued over the whole range with points enough for fields that depend on the position. */
function covering(flow: Flow, positions: readonly number[]): Flow {
  const [first, last] = [flow[0], flow[flow.length - 1]];
  const before = positions.filter((each) => each < first.position).map((position) => ({ ...first, position }));
  const after = positions.filter((each) => each > last.position).map((position) => ({ ...last, position }));
  return [...before, ...flow, ...after];
}

export function planSolution(solution: keyof typeof PROBLEMS, fields: Fields, options: ParsedScatter): CurvePlan {
  const { source, x, ys } = fields;
  const setting = new Setting(fields, options);
  const solve = PROBLEMS[solution].plan(setting);
  const lacking = ys.map(({ field }) => field.columns.find((name) => !knownAs(source, name)));
  const reasonFor = (i: number): string => {
    const reason = lacking[i] ? `it gives no ${lacking[i]}` : `that does not depend on ${x.field.name} alone`;
    return `has no curve for "${ys[i].field.name}": ${reason}. Use density, pressure, internal_energy or a velocity along the flow.`;
  };
  if (lacking.every(Boolean)) setting.refuse(reasonFor(0));
  const perSystem = storedPerSystem(source, 'position') * x.shown.factor;

  return async (sample, { edges, min, max }) => {
    // A step beyond each end, so that rounding loses no particle there.
    const positions = [2 * min - max, ...edges, 2 * max - min].map((edge) => edge / perSystem);
    const flow = covering(
      await solve(sample),
      setting.axis < 0 ? positions.map((each) => Math.max(0, each)) : positions,
    );
    const xs = Float64Array.from(flow, ({ position }) => position * perSystem);
    const rays = raysOf(setting, (max - min) / x.shown.factor);
    const curves = ys.map((y, i) => {
      if (lacking[i]) return undefined;
      const [values, ...others] = rays.map((ray) => valuesAlong(flow, ray, y, setting));
      const peak = values.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);
      // At the centre itself, a radius has no direction.
      const differs = (value: number, at: number): boolean =>
        Math.abs(xs[at]) > 1e-6 * (max - min) && Math.abs(value - values[at]) > SYMMETRIC * peak;
      return others.some((each) => each.some(differs))
        ? undefined
        : throughPoints(PROBLEMS[solution].label, xs, values);
    });
    if (!curves.some(Boolean)) setting.refuse(reasonFor(0));
    curves.forEach((curve, i) => curve ?? warn(options, `--solution ${solution} ${reasonFor(i)}`));
    return { curves, notes: setting.notes };
  };
}

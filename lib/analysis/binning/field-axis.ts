// One axis of a phase diagram or a scatter plot: its unit, its scale and its bins, from the options or else from the particles.
import { declarePortable } from '../../../threads/portable.js';
import type { NumberArray } from '../../../threads/shared.js';
import { blaming, InputError, UsageError } from '../../core/errors.js';
import { bindField } from '../../fields/bind.js';
import type { BoundField } from '../../fields/field.js';
import type { Node } from '../../fields/graph.js';
import { formatNumbers } from '../../scene/measures.js';
import { chooseDisplayUnit, isShownIn, type DisplayUnit } from '../../maps/quantities.js';
import type { Assumption, Source } from '../../particles/source.js';
import { nodeReading, type Rows } from '../../passes/reading.js';
import { startingFrom } from '../../passes/reducer.js';
import type { Sample } from '../../scene/sample.js';
import type { SceneBase } from '../../scene/scene.js';
import { parseMeasure, type Measure } from '../../units/parse.js';
import { refuseUnitWithCodeUnits } from '../checks.js';
import type { PointSceneOptions } from '../options.js';
import { Bins, type Spacing } from './bins.js';

/** Positive values that span more than this ratio get a log axis. */
const WIDE = 30;
/** Of the values' span, at either end. */
const PADDING = 0.02;
/** Values that agree this closely differ by the rounding of float32. */
const CONSTANT = 1e-6;

export interface AxisOptions {
  readonly side: 'x' | 'y';
  readonly bins: number;
  readonly scale?: Spacing;
  readonly limits?: readonly Measure[];
  /** Whether the user named the axis's unit. */
  readonly unitGiven: boolean;
}

export interface ShownField {
  readonly field: BoundField;
  readonly shown: DisplayUnit;
}

/** Times `factor`, they are in the unit of an axis. */
export interface AxisValues {
  readonly node: Node;
  readonly factor: number;
}

/** Of the finite values; `count` is of all. */
const NOTHING_SEEN = { least: Infinity, leastPositive: Infinity, greatest: -Infinity, zeros: 0, count: 0 };

type Seen = typeof NOTHING_SEEN;

function see(seen: Seen, values: NumberArray): void {
  let { least, leastPositive, greatest, zeros } = seen;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value - value !== 0) continue;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (value > 0 && value < leastPositive) leastPositive = value;
    if (value === 0) zeros++;
  }
  Object.assign(seen, { least, leastPositive, greatest, zeros, count: seen.count + values.length });
}

const seeRows = (part: Seen[], { columns }: Rows): void => part.forEach((seen, i) => see(seen, columns[i]));

/** Shows the axes their own values, or these, in one pass. Gives the number of particles that the first has seen. */
export async function measureAxes(
  sample: Sample,
  axes: readonly FieldAxis[],
  values: readonly AxisValues[] = axes.map((axis) => axis.values),
): Promise<number> {
  await sample.reduce(
    'finding the ranges',
    values.map(({ node }, i) => nodeReading(axes[i].field.name, node)),
    {
      start: startingFrom(axes.map(() => ({ ...NOTHING_SEEN }))),
      add: seeRows,
      take(part) {
        for (const [i, { seen }] of axes.entries()) {
          const { factor } = values[i];
          seen.least = Math.min(seen.least, part[i].least * factor);
          seen.leastPositive = Math.min(seen.leastPositive, part[i].leastPositive * factor);
          seen.greatest = Math.max(seen.greatest, part[i].greatest * factor);
          seen.zeros += part[i].zeros;
          seen.count += part[i].count;
        }
      },
    },
  );
  return axes[0].seen.count;
}

/** A field in the unit that `flag` asks for, or else in the usual one. */
export function bindShown(
  { source, context }: SceneBase,
  text: string,
  unit: string | undefined,
  flag: string,
  { codeUnits }: PointSceneOptions,
): ShownField {
  const field = bindField(source, text, context);
  refuseUnitWithCodeUnits(unit, codeUnits, flag);
  const shown = chooseDisplayUnit(source, [field], 0, { codeUnits }, unit, field.preferredUnit);
  if (isShownIn(shown, unit)) return { field, shown };
  throw new UsageError(`"${field.name}" is in ${shown.unit} here, which ${flag} cannot convert to ${unit}.`);
}

export class FieldAxis {
  readonly notes: Assumption[] = [];
  private readonly limits: number[] | undefined;
  readonly seen = { ...NOTHING_SEEN };

  constructor(
    readonly field: BoundField,
    readonly shown: DisplayUnit,
    source: Source,
    private readonly options: AxisOptions,
  ) {
    const { limits } = options;
    this.limits = limits === undefined ? undefined : this.readLimits(limits, source);
    if (this.limits) this.bins();
  }

  get values(): AxisValues {
    return { node: this.field.node, factor: this.shown.factor };
  }

  /** Whether it must see the values before it has bins. */
  get needsValues(): boolean {
    return this.limits === undefined;
  }

  /** As in a selection, a bare number beside a stored quantity is in the file's units. */
  private readLimits(limits: readonly Measure[], { simulation }: Source): number[] {
    const { field, shown, options } = this;
    const flag = `--${options.side}lim`;
    const measures = limits.map((item) => parseMeasure(item, flag));
    const bare = measures.some(({ value, unit }) => !unit && value !== 0);
    if (bare && measures.some(({ unit }) => unit))
      throw new UsageError(`${flag} gives one end a unit. Give a unit to both ends, or to neither.`);
    const perBare = field.asStored && !options.unitGiven ? shown.factor : 1;
    const values = measures.map(({ value, unit }) => {
      if (!unit) return value * perBare;
      const own = field.unit;
      if (!own)
        throw new UsageError(`The unit of "${field.name}" is not known, so ${flag} takes numbers without a unit.`);
      // A limit in the axis's own unit is an edge to the last digit.
      if (unit.toString() === shown.unit) return value;
      return value * blaming(flag, () => unit.to(own, simulation.cosmology)) * shown.factor;
    });
    if (bare && Math.abs(perBare - 1) > 1e-3) {
      const message = `${flag} is in the file's own units: it is ${formatNumbers(values)} ${shown.unit}. Add units, or --${options.side}unit, to say otherwise.`;
      this.notes.push({ topic: `${options.side}lim`, message });
    }
    return values;
  }

  private usualScale(): Spacing {
    if (this.limits)
      return !this.field.signed && this.limits[0] > 0 && this.limits[1] > WIDE * this.limits[0] ? 'log' : 'linear';
    const positive = !this.field.signed && this.seen.least >= 0 && this.seen.zeros < this.seen.count / 2;
    return positive && this.seen.greatest > WIDE * this.seen.leastPositive ? 'log' : 'linear';
  }

  /** In the unit that is shown. Without limits they hold every value that the scale can show. */
  bins(scale = this.options.scale ?? this.usualScale()): Bins {
    const { field, options, limits } = this;
    const flag = `--${options.side}lim`;
    if (limits) return Bins.spaced(limits[0], limits[1], options.bins, scale, flag);
    if (this.seen.least === Infinity)
      throw new InputError(`"${field.name}" has no finite value. Choose another --${options.side}.`);
    if (scale === 'log' && !(this.seen.greatest > 0)) {
      throw new InputError(
        `"${field.name}" has no value above zero for a log axis. Use --${options.side}scale linear.`,
      );
    }
    const ends = [scale === 'log' ? this.seen.leastPositive : this.seen.least, this.seen.greatest];
    const [low, high] =
      scale === 'log'
        ? padRange(ends.map(Math.log), 1, options.bins).map(Math.exp)
        : padRange(ends, Math.max(-ends[0], ends[1]), options.bins);
    return Bins.spaced(scale === 'linear' && ends[0] >= 0 ? Math.max(0, low) : low, high, options.bins, scale, flag);
  }
}

/** A little wider. A constant, whose rounding errors go with `size`, lies in the middle of a bin. */
function padRange([low, high]: number[], size: number, bins: number): number[] {
  if (high - low > CONSTANT * size) return [low - PADDING * (high - low), high + PADDING * (high - low)];
  const step = (size || 1) / bins;
  const start = low - (Math.floor(bins / 2) + 0.5) * step;
  return low === 0 ? [0, bins * step] : [start, start + bins * step];
}

declarePortable('lib/analysis/binning/field-axis', { seeRows });

// From quantities and their statistics to the tallies that a pass must fill, and from those to a table's columns.
import { declarePortable } from '../../../threads/portable.js';
import { UsageError } from '../../core/errors.js';
import { describeBand } from '../../emission/light-options.js';
import { bindField } from '../../fields/bind.js';
import type { BoundField } from '../../fields/field.js';
import { loopNode, type Loop } from '../../fields/graph.js';
import { product } from '../../fields/loops.js';
import { onePerTopic } from '../../fields/term.js';
import { unitOfColumn } from '../../scene/measures.js';
import type { MapOptions } from '../../maps/options.js';
import { amountFactors, isShownIn, chooseDisplayUnit, weightFactors, type DisplayUnit } from '../../maps/quantities.js';
import { nodeReading, type Reading } from '../../passes/reading.js';
import type { SceneBase } from '../../scene/scene.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { customaryUnit } from '../../units/system.js';
import type { Unit } from '../../units/unit.js';
import { refuseUnitWithCodeUnits } from '../checks.js';
import { inMagnitudes, isInMagnitudes } from './in-magnitudes.js';
import type { ColumnRequest, PlannedColumn } from './planned-column.js';
import { isExtreme, percentOf, type Statistic } from '../../fields/statistic.js';
import { Extremes, Kept, Moments, Sum, type Tally } from './tallies.js';

interface PlanOptions extends Pick<MapOptions, 'weight' | 'codeUnits'> {
  /** The power of length in a bin's size: 3 for a volume, 2 for an area. */
  readonly spread?: number;
}

interface Amount {
  readonly factors: BoundField[];
  readonly reading: Reading;
}

const DEFAULT_STATISTIC = { 'per-volume': 'density', 'per-particle': 'sum', intensive: 'mean' } as const;

/** A negative weight is left as it is, for the message that refuses it. */
const weightProduct: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = a[i] < 0 ? a[i] : a[i] * b[i];
};

function multiplyReadings(a: BoundField, b: BoundField, isWeight: boolean): Reading {
  return nodeReading(a.name, loopNode(isWeight ? weightProduct : product, [a.node, b.node]));
}

/** The columns of one pass. Those that need the same field or tally share it. */
export class ColumnPlan {
  private readonly bound = new Map<string, BoundField>();
  private readonly used = new Set<BoundField>();
  private readonly made = new Map<string, Tally>();
  private readonly percents = new Map<Tally, { list: number[]; results?: Float64Array[] }>();

  constructor(
    private readonly setting: Pick<SceneBase, 'source' | 'context'>,
    private readonly options: PlanOptions = {},
  ) {}

  /** Those that the pass evaluates. */
  get fields(): BoundField[] {
    return [...this.used];
  }

  get tallies(): Tally[] {
    return [...this.made.values(), ...this.audits().flatMap(({ sums }) => sums)];
  }

  /** Once the pass is over: the warnings that the fields have about the `count` particles in the bins. */
  verdicts(count: number): string[] {
    const total = (sum: Sum): number => sum.totals().reduce((a, b) => a + b);
    return this.audits().flatMap(({ sums, verdict }) => verdict(sums.map(total), count) ?? []);
  }

  private audits(): { sums: Sum[]; verdict: NonNullable<BoundField['audits']>[number]['verdict'] }[] {
    return onePerTopic(this.fields.flatMap(({ audits = [] }) => audits)).map(({ topic, sums, verdict }) => {
      return { verdict, sums: sums.map((sum, i) => this.tally(['audit', topic, i], () => new Sum(sum))) };
    });
  }

  private field(text: string): BoundField {
    const field = this.bound.get(text) ?? bindField(this.setting.source, text, this.setting.context);
    this.bound.set(text, field);
    return field;
  }

  private tally<T extends Tally>(key: unknown[], make: () => T): T {
    const tally = (this.made.get(JSON.stringify(key)) as T | undefined) ?? make();
    this.made.set(JSON.stringify(key), tally);
    return tally;
  }

  private amount(factors: BoundField[], isWeight = false): Amount {
    for (const factor of factors) this.used.add(factor);
    return { factors, reading: factors.length > 1 ? multiplyReadings(factors[0], factors[1], isWeight) : factors[0] };
  }

  /** What a sum adds up. A density counts with the particle's volume, and so does any other field as a weight. */
  amountOf(text: string, asWeight = false): Amount {
    const field = this.field(text);
    return this.amount(
      field.kind === 'intensive' && !asWeight ? [field] : amountFactors(field, (name) => this.field(name)),
    );
  }

  add(request: ColumnRequest): PlannedColumn {
    const { quantity, statistic: given, name, unit } = request;
    if (isInMagnitudes(unit)) return inMagnitudes(request, unit, (linear) => this.add(linear));
    const { kind } = this.field(quantity);
    const usual = kind === 'per-volume' && !this.options.spread ? 'sum' : DEFAULT_STATISTIC[kind];
    const statistic = given ?? ((this.options.weight ?? 'none') === 'none' ? usual : 'mean');
    const adds = statistic === 'sum' || statistic === 'density' || statistic === 'cumulative';
    const { results, description, ...plan } = adds
      ? this.added(request, statistic)
      : this.averaged(quantity, statistic, unit);
    const title = name ?? (statistic === usual ? quantity.trim() : `${quantity.trim()}_${statistic}`);
    const finish: PlannedColumn['finish'] = (sizes) => {
      const [values, errors] = results().map((list) => {
        return list.map(
          (value, bin) => (value * plan.shown.factor) / (statistic === 'density' ? Number(sizes?.[bin]) : 1),
        );
      });
      return { column: { name: title, unit: plan.shown.unit, values, description }, errors };
    };
    return { ...plan, name: title, statistic, finish };
  }

  private added({ quantity, unit, asWeight }: ColumnRequest, statistic: Statistic): ColumnMethod {
    const { factors, reading } = this.amountOf(quantity, asWeight);
    const tally = this.tally(['sum', ...factors.map(({ name }) => name)], () => new Sum(reading));
    const spread = statistic === 'density' ? (this.options.spread ?? 0) : 0;
    const amount = factors.map(({ name }) => name.trim()).join(' times ');
    const enclosed = statistic === 'cumulative';
    const band = factors[0].radiation && describeBand(factors[0].radiation);
    return {
      tally,
      shown: this.shown(factors, spread, unit),
      description: `Sum of ${amount}${enclosed ? ' up to the upper edge' : ['', '', ' per area', ' per volume'][spread]}${band ? `, ${band}` : ''}`,
      results: () => (enclosed ? [tally.enclosed(), tally.enclosedErrors()] : [tally.totals(), tally.errors()]),
    };
  }

  private averaged(quantity: string, statistic: Statistic, unit: string | undefined): ColumnMethod {
    const { weight: weightName = 'mass' } = this.options;
    const field = this.field(quantity);
    this.used.add(field);
    const shown = this.shown([field], 0, unit, field.preferredUnit);
    if (isExtreme(statistic)) {
      const tally = this.tally(['extremes', quantity], () => new Extremes(field));
      const description = `The ${statistic}imum of ${quantity.trim()}`;
      return { tally, shown, description, results: () => [tally.extremes(statistic)] };
    }
    const weight =
      weightName === 'none'
        ? undefined
        : this.amount(
            weightFactors(weightName, (name) => this.field(name)),
            true,
          );
    const description = `The ${statistic} of ${quantity.trim()}${weight ? `, weighted by ${weightName}` : ''}`;
    if (statistic === 'mean' || statistic === 'dispersion') {
      const tally = this.tally(['moments', quantity], () => new Moments(field, weight?.reading));
      const results = (): Float64Array[] => {
        return statistic === 'mean' ? [tally.means(), tally.errors()] : [tally.dispersions(), tally.dispersionErrors()];
      };
      return { tally, shown, description, results };
    }
    // All percentiles of a field come from one sort.
    const tally = this.tally(['kept', quantity], () => new Kept(field, weight?.reading));
    const percents = this.percents.get(tally) ?? { list: [] };
    this.percents.set(tally, percents);
    const place = percents.list.push(percentOf(statistic)) - 1;
    return {
      tally,
      shown,
      description,
      results: () => [(percents.results ??= tally.percentiles(percents.list))[place]],
    };
  }

  /** How to show a product of fields over a length to the power `spread`. */
  shown(
    factors: readonly BoundField[],
    spread: number,
    wanted?: string,
    own = this.preferred(factors, spread),
  ): DisplayUnit {
    const { source } = this.setting;
    const shown = chooseDisplayUnit(
      source,
      factors,
      spread,
      this.options,
      wanted,
      own ?? this.massDensityUnit(factors, spread),
    );
    if (isShownIn(shown, wanted)) return shown;
    throw new UsageError(`"${factors[0].name}" is in ${shown.unit} here, which --unit cannot convert to ${wanted}.`);
  }

  private preferred(factors: readonly BoundField[], spread: number): Unit | undefined {
    const [{ preferredUnit, pathUnit }] = factors;
    if (pathUnit) return preferredUnit?.times(pathUnit.pow(3 - spread));
    const isStarlight = preferredUnit && sameDimension(preferredUnit.dimension, { light: 1 });
    if (isStarlight && spread > 0) return preferredUnit.over(parseUnit('pc').pow(spread));
    return spread === (factors.length > 1 ? this.setting.source.simulation.dimensions : 0) ? preferredUnit : undefined;
  }

  /** Profiles of galaxies and clusters are customarily in M☉ per volume, where maps have g/cm³. */
  private massDensityUnit(factors: readonly BoundField[], spread: number): Unit | undefined {
    const length = unitOfColumn(this.setting.source, 'position');
    const dimension = factors.reduce((unit, factor) => unit.times(factor.unit ?? 1), length.pow(-spread)).dimension;
    const name = customaryUnit(DIMENSIONS.length, length).toString();
    if (!sameDimension(dimension, DIMENSIONS.density) || !name.endsWith('pc')) return undefined;
    return parseUnit(name === 'pc' ? 'Msun/pc^3' : 'Msun/kpc^3');
  }
}

interface ColumnMethod extends Pick<PlannedColumn, 'tally' | 'shown'> {
  readonly description: string;
  /** The values as stored, and their errors if they have any. */
  readonly results: () => Float64Array[];
}

/** One unit for each of `count` quantities, from --unit. */
export function unitsFor(
  count: number,
  { unit = [], codeUnits }: Pick<MapOptions, 'unit' | 'codeUnits'>,
): (string | undefined)[] {
  const units = [unit].flat();
  if (units.length > 1 && units.length !== count) {
    throw new UsageError(`There are ${count} quantities and ${units.length} units. Give one --unit, or one each.`);
  }
  refuseUnitWithCodeUnits(units[0], codeUnits);
  return Array.from({ length: count }, (_, i) => units[units.length > 1 ? i : 0]);
}

declarePortable('lib/analysis/binning/columns', { weightProduct });

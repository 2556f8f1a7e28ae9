// The mean or median of the profiles of many haloes, bin by bin.
import { UsageError } from '../../core/errors.js';
import { parseOptions } from '../../core/options/table.js';
import { formatNumbers } from '../../scene/measures.js';
import { columnOf, rowCount, type Table, type TableChart, type TableColumn } from '../table.js';
import { checkedItems, Members, nothingToStack, tidyEdge, TOLERANCE } from './members.js';
import { STACK_OPTIONS, type StackOptions } from './options.js';
import { startPile, type Layer, type Pile } from './pile.js';

const RADII = ['r_min', 'r_max', 'r'];

const SAME_BINS =
  'Give all the same --bins, linear or log, and both ends of --radius as proper lengths or as in 0.1R500c,3R500c.';

const DESCRIPTIONS: Record<Layer['part'], string> = {
  mean: 'Mean over the haloes',
  median: 'Median over the haloes',
  std: 'Standard deviation between the haloes',
  p16: '16th percentile of the haloes',
  p84: '84th percentile of the haloes',
  halos: 'Haloes that have a value in the bin',
};

/** The errors of one halo's values say nothing about the stack. */
function quantitiesOf({ columns }: Table): TableColumn[] {
  const errors = columns.map(({ name }) => `${name}_error`);
  return columns.filter(({ name }) => ![...RADII, 'count', ...errors].includes(name));
}

function describeContent(table: Table): string {
  return quantitiesOf(table)
    .map(({ name, unit }) => `${name}${unit && ` in ${unit}`}`)
    .join(' and ');
}

function describeBins(table: Table): string {
  const [inner, outer] = ['r_min', 'r_max'].map((name) => columnOf(table, name));
  const { unit } = table.columns[0];
  const ends = `${formatNumbers(inner[0])} to ${formatNumbers(outer[outer.length - 1])} ${unit}`;
  return `${inner.length} bins from ${ends}, the first of which ends at ${formatNumbers(outer[0])}`;
}

function hasSameBins(table: Table, model: Table): boolean {
  if (rowCount(table) !== rowCount(model)) return false;
  const [inner, outer] = ['r_min', 'r_max'].map((name) => columnOf(model, name));
  const agrees = (name: string, wanted: Float64Array): boolean =>
    columnOf(table, name).every((edge, i) => Math.abs(edge - wanted[i]) <= TOLERANCE * (outer[i] - inner[i]));
  return agrees('r_min', inner) && agrees('r_max', outer);
}

/** Takes the profile of one halo after another. */
export class ProfileStack {
  private readonly members: Members;
  /** The first halo's profile, with the radii of the stack. */
  private model: Table | undefined;
  private piles: Pile[] = [];
  private particles = new Float64Array();

  constructor(options: StackOptions) {
    this.members = new Members(options);
  }

  add(given: Table): void {
    const { members } = this;
    const table = this.inStackUnit(given);
    const { provenance } = table;
    if (!this.model) {
      this.model = table;
      this.piles = quantitiesOf(table).map(() => startPile(members.statistic, rowCount(table)));
      this.particles = new Float64Array(rowCount(table));
    }
    if (describeContent(table) !== describeContent(this.model)) {
      throw members.mismatch(
        provenance,
        describeContent(table),
        describeContent(this.model),
        'Measure the same in each.',
      );
    }
    if (!hasSameBins(table, this.model)) {
      throw members.mismatch(provenance, describeBins(table), describeBins(this.model), SAME_BINS);
    }
    quantitiesOf(table).forEach(({ name }, i) => this.piles[i].add(columnOf(table, name)));
    columnOf(table, 'count').forEach((count, bin) => (this.particles[bin] += count));
    members.add([provenance]);
  }

  finish(): Table {
    const { model, members } = this;
    if (!model) throw nothingToStack();
    const columns = model.columns.filter(({ name }) => RADII.includes(name));
    const scatter: Record<string, string[]> = {};
    for (const [i, column] of quantitiesOf(model).entries()) {
      const [stack, ...others] = this.piles[i].finish();
      const description = [DESCRIPTIONS[stack.part], column.description].filter(Boolean).join('. ');
      const added = others.map(({ part, values }) => {
        // The profiles may have percentiles of their own, of the particles.
        const isTaken = model.columns.some(({ name }) => name === `${column.name}_${part}`);
        const name = `${column.name}${isTaken ? '_stack' : ''}_${part}`;
        return { name, unit: part === 'halos' ? '' : column.unit, values, description: DESCRIPTIONS[part] };
      });
      columns.push({ ...column, values: stack.values, description }, ...added);
      scatter[column.name] = added.slice(0, -1).map(({ name }) => name);
    }
    columns.push({
      name: 'count',
      unit: '',
      values: this.particles,
      description: 'Particles in the bin, in all haloes',
    });
    const panels = Object.keys(scatter).map((name) => ({ y: [name] }));
    const chart: TableChart = { x: 'r', panels, ...model.chart, scatter };
    return { kind: 'table', columns, chart, provenance: members.provenance(model.provenance) };
  }

  private inStackUnit(table: Table): Table {
    if (!Array.isArray(table?.columns) || RADII.some((name, i) => table.columns[i]?.name !== name)) {
      throw new UsageError('A stack takes the tables that profile gives. Pass a list of them.');
    }
    const { provenance } = table;
    const own = table.columns[0].unit;
    const unit = this.model?.columns[0].unit ?? this.members.scaledUnit(provenance) ?? own;
    const factor = this.members.lengthFactor(provenance, own, unit);
    const [inner, outer] = ['r_min', 'r_max'].map((name) => columnOf(table, name));
    const scaled = (radius: number, i: number): number => tidyEdge(radius * factor, (outer[i] - inner[i]) * factor);
    const columns = table.columns.map((column) =>
      RADII.includes(column.name) ? { ...column, unit, values: columnOf(table, column.name).map(scaled) } : column,
    );
    return { ...table, columns };
  }
}

/**
 * The mean or median of profiles, one for each halo. Each quantity gains NAME_std, or NAME_p16 and NAME_p84, and the count
 * NAME_halos. Its figure shows the scatter as a band.
 *
 * @example
 * ```ts
 * const profiles = ['densest', 'com'].map((center) => profile(gas, { center, radius: '2 Mpc', bins: 10 }));
 * await writeTable('median.png', await stackProfiles(profiles, { stack: 'median' }));
 * ```
 */
export async function stackProfiles(
  profiles: Iterable<Table | Promise<Table>> | AsyncIterable<Table>,
  options: StackOptions = {},
): Promise<Table> {
  const stack = new ProfileStack(parseOptions(STACK_OPTIONS, options));
  for await (const table of checkedItems(profiles, 'profiles')) stack.add(table);
  return stack.finish();
}

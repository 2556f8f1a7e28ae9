// The light and the metals of the stars that had formed by each time.
import { declarePortable, partial } from '../../../threads/portable.js';
import { addInto, zeros } from '../../passes/reducer.js';
import { bindField } from '../../fields/bind.js';
import type { Reading } from '../../passes/reading.js';
import { UsageError } from '../../core/errors.js';
import { parseOptions, type Parsed } from '../../core/options/table.js';
import type { Assumption } from '../../particles/source.js';
import type { Bins } from '../binning/bins.js';
import { totalLight } from '../bodies/starlight.js';
import type { Table, TableChart, TableColumn } from '../table.js';
import { Sum, Tally, type TallyRule } from '../binning/tallies.js';
import { checkGalaxy, particlesWithField, ifAvailable, optionsWithin, mergeProvenance, Unavailable } from './galaxy.js';
import type { Galaxy, Omission } from './galaxy.js';
import { Timeline } from './history.js';
import { chooseBandsAndStars } from './light.js';
import { abundanceBins, chooseAbundance, histogramMode } from './metals.js';
import { EVOLUTION, type EvolutionOptions } from './options.js';
import { rowwise } from './radial.js';

const MOST_CELLS = 2 ** 24;

export function checkHistogramSize(times = 1, abundances = 1): void {
  if (times * abundances <= MOST_CELLS) return;
  throw new UsageError(`--time-bins times --abundance-bins must stay under ${MOST_CELLS}. Take fewer.`);
}

function addToCells(
  bins: Bins,
  cells: Float64Array,
  slots: Int32Array,
  values: Float64Array,
  weights: Float64Array,
): void {
  for (let i = 0; i < slots.length; i++) {
    const bin = bins.indexOf(values[i]);
    if (bin >= 0 && bin < bins.count) cells[slots[i] * bins.count + bin] += weights[i];
  }
}

/** A histogram of the value in each slot. */
class Histograms extends Tally {
  private cells = new Float64Array();

  constructor(
    value: Reading,
    weight: Reading,
    private readonly bins: Bins,
  ) {
    super(value, weight);
  }

  begin(slots: number): TallyRule<Float64Array> {
    checkHistogramSize(slots, this.bins.count);
    this.size = slots;
    this.cells = new Float64Array(slots * this.bins.count);
    return { start: partial(zeros, this.cells.length), add: partial(addToCells, this.bins) };
  }

  take(part: Float64Array): void {
    addInto(this.cells, part);
  }

  isFinite(): boolean {
    return this.cells.every(Number.isFinite);
  }

  /** Of all particles up to each bin's upper edge. */
  enclosedModes(): Float64Array {
    const { bins, cells } = this;
    const running = cells.slice(0, bins.count);
    return this.perBin((slot) => {
      for (let bin = 0; bin < bins.count; bin++) running[bin] += cells[slot * bins.count + bin];
      return histogramMode(bins, running);
    });
  }
}

interface Part {
  readonly timeline: Timeline;
  readonly columns: readonly TableColumn[];
  readonly panels: TableChart['panels'];
}

/** The galaxy, with only those of its stars that have a formation time. */
function withDatedStars(galaxy: Galaxy, notes: Assumption[]): Galaxy {
  const stars = particlesWithField(galaxy, 'stars', 'formation_time', notes);
  return { ...galaxy, components: new Map(galaxy.components).set('stars', stars) };
}

async function metalsPart(galaxy: Galaxy, options: Parsed<typeof EVOLUTION>, notes: Assumption[]): Promise<Part> {
  const name = chooseAbundance(galaxy, options, notes);
  const timeline = new Timeline(galaxy, particlesWithField(galaxy, 'stars', name, notes), options, notes);
  const scene = await timeline.settle([name]);
  const [field, mass] = [name, 'mass'].map((each) => bindField(scene.source, each, scene.context));
  const histograms = new Histograms(field, mass, await abundanceBins(galaxy, scene, field, options));
  const moment = new Sum(field, mass);
  const weight = new Sum(mass);
  await timeline.pass(scene, [name], [moment, weight, histograms]);
  const ratio = (...sums: Float64Array[]): Float64Array => rowwise(sums, (a, b) => a / b);
  const columns = [
    {
      name: `${name}_mean`,
      values: ratio(moment.enclosed(), weight.enclosed()),
      description: 'Of the stars formed by t_max, weighted by mass',
    },
    { name: `${name}_mode`, values: histograms.enclosedModes(), description: 'The peak of their histogram' },
    {
      name: `${name}_newborn`,
      values: ratio(moment.totals(), weight.totals()),
      description: 'The mean of those formed in the bin',
    },
  ].map((column) => ({ ...column, unit: '' }));
  return {
    timeline,
    columns,
    panels: [{ y: columns.map((column) => column.name), label: name, x: 't_max', log: false }],
  };
}

async function lightPart(galaxy: Galaxy, options: Parsed<typeof EVOLUTION>, notes: Assumption[]): Promise<Part> {
  const { bands, source } = chooseBandsAndStars(galaxy, options, notes);
  const timeline = new Timeline(galaxy, source, options, notes);
  // This pass refuses an empty sphere.
  await timeline.pass(await timeline.settle([]), [], []);
  const lookbackTimes = Array.from(timeline.bins.edges.subarray(1), (time) => `${timeline.now - time} Gyr`);
  const { history, provenance } = await totalLight(source, { ...optionsWithin(galaxy, source), bands, lookbackTimes });
  notes.push(...(provenance.assumptions ?? []));
  const columns = bands.flatMap((band) => {
    const lights = history.map((each) => each.bands[band]);
    const magnitudes = Float64Array.from(lights, ({ magnitude }) => (magnitude < Infinity ? magnitude : NaN));
    const luminosities = Float64Array.from(lights, ({ luminosity }) => luminosity);
    const description = 'At t_max, of the stars that had formed by then';
    return [
      { name: `luminosity_${band}`, unit: lights[0].unit, values: luminosities, description },
      { name: `magnitude_${band}`, unit: 'mag', values: magnitudes, description },
    ];
  });
  const y = bands.map((band) => `magnitude_${band}`);
  return { timeline, columns, panels: [{ y, label: 'magnitude', x: 't_max', log: false }] };
}

/** Against time, for the stars that are in the galaxy now: their luminosity then, and their mean and commonest [Fe/H]. */
export async function evolution(located: Galaxy, given: EvolutionOptions = {}): Promise<Table> {
  checkGalaxy(located);
  const options = parseOptions(EVOLUTION, given);
  const notes: Assumption[] = [];
  const galaxy = withDatedStars(located, notes);
  const lacks: Omission[] = [];
  const parts = [
    await ifAvailable('the abundance against time', lacks, () => metalsPart(galaxy, options, notes)),
    await ifAvailable('the luminosity against time', lacks, () => lightPart(galaxy, options, notes)),
  ].filter((part) => part !== undefined);
  if (parts.length === 0) throw new Unavailable([...new Set(lacks.map(({ reason }) => reason))].join(' '));
  return {
    kind: 'table',
    columns: [...parts[0].timeline.columns(), ...parts.flatMap(({ columns }) => columns)],
    chart: { x: 't', panels: parts.flatMap(({ panels }) => panels) },
    provenance: mergeProvenance(galaxy, [], [...notes, ...lacks]),
  };
}

declarePortable('lib/analysis/galaxy/evolution', { addToCells });

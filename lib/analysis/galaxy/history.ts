// A galaxy's stars by the time at which they formed.
import { declarePortable, partial } from '../../../threads/portable.js';
import { UsageError } from '../../core/errors.js';
import { bindField } from '../../fields/bind.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Scene } from '../../scene/scene.js';
import { warn } from '../../core/warnings.js';
import { parseOptions, type Parsed } from '../../core/options/table.js';
import type { Assumption, Source } from '../../particles/source.js';
import { GIGAYEAR, SOLAR_MASS } from '../../units/constants.js';
import { Cosmology } from '../../units/cosmology.js';
import { accumulate, type Coordinate, type Counts } from '../binning/accumulate.js';
import { Bins } from '../binning/bins.js';
import { ColumnPlan } from '../binning/columns.js';
import type { Table, TableColumn } from '../table.js';
import { Sum, type Tally } from '../binning/tallies.js';
import {
  checkGalaxy,
  particlesWithField,
  requireUnits,
  optionsWithin,
  mergeProvenance,
  preparePointScene,
} from './galaxy.js';
import { Unavailable, type Galaxy } from './galaxy.js';
import { HISTORY, type HistoryOptions } from './options.js';
import { parseSeconds } from './star-formation-rate.js';

export function timeRangeInGyr({ timeRange }: Parsed<typeof HISTORY>): number[] | undefined {
  if (timeRange === undefined) return undefined;
  const range = timeRange.map((time) => parseSeconds(time, '--time-range') / GIGAYEAR);
  if (range[0] < range[1]) return range;
  throw new UsageError(`--time-range must increase, as in 0,10Gyr; got ${timeRange.join()}.`);
}

function fillTimes(scale: number, now: number, ...[out, values, start]: Parameters<Coordinate['fill']>): void {
  for (let i = 0; i < out.length; i++) {
    // A time of 0 marks a star of the initial conditions, which would pass for a burst in the first bin.
    out[i] = values[start + i] === 0 ? -Infinity : Math.min(now, values[start + i] * scale);
  }
}

/** Bins of time in Gyr, and one pass over the galaxy's stars that sorts them into those. */
export class Timeline {
  readonly now: number;
  readonly bins: Bins;

  constructor(
    private readonly galaxy: Galaxy,
    private readonly source: Source,
    options: Parsed<typeof HISTORY>,
    readonly notes: Assumption[],
  ) {
    const range = timeRangeInGyr(options);
    requireUnits(source);
    this.now = (source.simulation.seconds ?? NaN) / GIGAYEAR;
    const [first, last] = range ?? [0, this.now];
    if (Number.isNaN(this.now)) throw new Unavailable('The time of the snapshot is not known.');
    if (!(first < this.now)) {
      throw new Unavailable(
        `The snapshot is at ${formatNumbers(this.now)} Gyr, so no time has passed; --time-range can begin earlier.`,
      );
    }
    if (last > this.now * (1 + 1e-9)) {
      notes.push({
        topic: 'time range',
        message: `The times end with the snapshot, at ${formatNumbers(this.now)} Gyr.`,
      });
    }
    this.bins = Bins.spaced(first, Math.min(last, this.now), options.timeBins, 'linear', '--time-range');
  }

  settle(fields: readonly string[]): Promise<Scene> {
    return preparePointScene(this.source, optionsWithin(this.galaxy, this.source), ['formation_time', ...fields]);
  }

  /** Fills the tallies, and says what `fields` assume and find. */
  async pass(scene: Scene, fields: readonly string[], tallies: readonly Tally[]): Promise<Counts> {
    const { bins, now } = this;
    const plan = new ColumnPlan(scene);
    for (const field of ['formation_time', ...fields]) plan.amountOf(field);
    const [reading] = plan.fields;
    const scale = (reading.unit?.inCgs() ?? NaN) / GIGAYEAR;
    const fill = partial(fillTimes, scale, now);
    const found = await accumulate(scene.sample, { reading, fill }, bins, [...tallies, ...plan.tallies]);
    const inBins = found.counts.reduce((sum, count) => sum + count);
    if (inBins + found.below + found.beyond === 0) throw new Unavailable('There are no stars within the radius.');
    for (const message of plan.verdicts(inBins)) warn(this.galaxy.options, message);
    this.notes.push(...scene.assumptions(plan.fields));
    if (found.below > 0) {
      const message = `${found.below} stars were there before the first bin of time. They count in what adds up, but in no rate.`;
      this.notes.push({ topic: 'earlier stars', message });
    }
    return found;
  }

  /** `t_min`, `t_max`, `t`, and for that middle the `lookback_time` and any `redshift`. */
  columns(): TableColumn[] {
    const { edges } = this.bins;
    const t = this.bins.centers();
    const universe = Cosmology.from(this.source.simulation.cosmology);
    const redshifts = universe && t.map((time) => (time > 0 ? universe.redshiftAtAgeGyr(time) : NaN));
    return [
      { name: 't_min', unit: 'Gyr', values: edges.slice(0, -1), description: 'Start of the bin' },
      { name: 't_max', unit: 'Gyr', values: edges.slice(1), description: 'End of the bin' },
      { name: 't', unit: 'Gyr', values: t, description: universe ? 'Age of the universe' : 'Time of the run' },
      {
        name: 'lookback_time',
        unit: 'Gyr',
        values: t.map((time) => this.now - time),
        description: 'Before the snapshot',
      },
      ...(redshifts
        ? [{ name: 'redshift', unit: '', values: redshifts, description: 'At the middle of the bin' }]
        : []),
    ];
  }
}

/** The star-formation rate against time, and the mass of the stars that had formed: at their birth, and now. */
export async function history(galaxy: Galaxy, given: HistoryOptions = {}): Promise<Table> {
  checkGalaxy(galaxy);
  const options = parseOptions(HISTORY, given);
  const notes: Assumption[] = [];
  const timeline = new Timeline(galaxy, particlesWithField(galaxy, 'stars', 'formation_time', notes), options, notes);
  const names = ['initial_mass', 'mass'];
  const scene = await timeline.settle(names);
  const fields = names.map((name) => bindField(scene.source, name, scene.context));
  const [formed, surviving] = fields.map((field) => new Sum(field));
  const { counts } = await timeline.pass(scene, names, [formed, surviving]);

  const [perFormed, perSurviving] = fields.map(({ unit }) => (unit?.inCgs() ?? NaN) / SOLAR_MASS);
  const { min, max, count } = timeline.bins;
  const perYear = perFormed / ((1e9 * (max - min)) / count);
  const column = (
    name: string,
    unit: string,
    values: Float64Array,
    factor: number,
    description: string,
  ): TableColumn => {
    return { name, unit, values: values.map((value) => value * factor), description };
  };
  return {
    kind: 'table',
    columns: [
      ...timeline.columns(),
      column('sfr', 'Msun/yr', formed.totals(), perYear, 'Initial mass formed, per time'),
      column('sfr_error', 'Msun/yr', formed.errors(), perYear, 'Shot noise'),
      column('mass_formed', 'Msun', formed.enclosed(), perFormed, 'Initial mass of the stars formed by t_max'),
      column('mass_surviving', 'Msun', surviving.enclosed(), perSurviving, 'Their mass at the snapshot'),
      column('count', '', counts, 1, 'Particles in the bin'),
    ],
    chart: {
      x: 't',
      panels: [
        { y: ['sfr'], log: false },
        { y: ['mass_formed', 'mass_surviving'], label: 'mass', x: 't_max', log: false },
      ],
    },
    provenance: mergeProvenance(galaxy, [], notes),
  };
}

declarePortable('lib/analysis/galaxy/history', { fillTimes });

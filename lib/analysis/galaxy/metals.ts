// The metallicity distribution of a galaxy's stars.
import { UsageError } from '../../core/errors.js';
import { bindField } from '../../fields/bind.js';
import { DEFAULT_FLOOR } from '../../fields/catalogue/chemistry.js';
import type { BoundField } from '../../fields/field.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Scene } from '../../scene/scene.js';
import { warn } from '../../core/warnings.js';
import { parseOptions, type Parsed } from '../../core/options/table.js';
import type { Assumption } from '../../particles/source.js';
import { accumulate, coordinateOf, spanOf } from '../binning/accumulate.js';
import { Bins } from '../binning/bins.js';
import { ColumnPlan } from '../binning/columns.js';
import type { Scalar, Table, TableColumn } from '../table.js';
import { Moments, Sum } from '../binning/tallies.js';
import {
  checkGalaxy,
  componentOf,
  particlesWithField,
  ifAvailable,
  whyUnavailable,
  optionsWithin,
  mergeProvenance,
} from './galaxy.js';
import { preparePointScene, Unavailable, type Galaxy } from './galaxy.js';
import { DISTRIBUTION, type ABUNDANCE, type DistributionOptions } from './options.js';
import { fitSimpleModel } from './simple-model.js';

const BINS_PER_DEX = 10;

const EVERYTHING = Bins.fromEdges([-1e300, 1e300]);

/** The simple model is one of metals against hydrogen. */
export const isInDex = (name: string): boolean => /^\[\p{L}+\/H\]$/u.test(name);

export function chooseAbundance(galaxy: Galaxy, { abundance }: Parsed<typeof ABUNDANCE>, notes: Assumption[]): string {
  if (abundance !== undefined) return abundance.trim();
  const stars = componentOf(galaxy, 'stars');
  const [name] = ['[Fe/H]', '[Z/H]'].filter((each) => {
    return (stars.members ?? [stars]).some((member) => whyUnavailable(member, each, galaxy.options) === undefined);
  });
  if (name === undefined) throw new Unavailable('The stars have no metallicities.');
  const message = 'The stars have no iron, so [Z/H] stands in for [Fe/H]; --abundance chooses another.';
  if (name !== '[Fe/H]') notes.push({ topic: 'abundance', message });
  return name;
}

/** Stars at the floor have no abundance to speak of, and would make a false peak. They fall below the first bin. */
export async function abundanceBins(
  galaxy: Galaxy,
  scene: Scene,
  field: BoundField,
  options: Parsed<typeof ABUNDANCE>,
): Promise<Bins> {
  if (field.kind !== 'intensive' || Object.keys(field.unit?.dimension ?? {}).length > 0) {
    throw new UsageError(`--abundance takes a pure number, such as [O/H] or metallicity_solar; got "${field.name}".`);
  }
  const inDex = isInDex(field.name);
  const floor = inDex ? Number(galaxy.options.abundanceFloor ?? DEFAULT_FLOOR) + 1e-9 : -Infinity;
  let least: number;
  let most: number;
  if (options.abundanceRange !== undefined) [least, most] = options.abundanceRange;
  else {
    [least, most] = await spanOf(scene.sample, coordinateOf(field), floor);
    if (!(least < most)) throw new Unavailable(`No two stars within the radius have a different ${field.name}.`);
    if (inDex)
      [least, most] = [Math.floor(least * BINS_PER_DEX) / BINS_PER_DEX, Math.ceil(most * BINS_PER_DEX) / BINS_PER_DEX];
    else least = Math.min(0, least);
  }
  const count = options.abundanceBins ?? (inDex ? Math.max(1, Math.round((most - least) * BINS_PER_DEX)) : 50);
  const bins = Bins.spaced(least, most, count, 'linear', '--abundance-range');
  if (bins.min > floor) return bins;
  return Bins.fromEdges(
    [floor, ...bins.edges.filter((edge) => edge > floor + 1e-6)],
    '--abundance-range, above the floor,',
  );
}

/** −1.15 must not come out as −1.1500000000000001, nor 0 as 4e-16. */
const tidy = (value: number): number => Number(Number(value.toFixed(14)).toPrecision(9));

/** The middle of the first of the fullest bins; NaN if all are empty. */
export function histogramMode(bins: Bins, masses: Float64Array): number {
  const peak = masses.reduce((a, b) => Math.max(a, b));
  return peak > 0 ? tidy(bins.centers()[masses.indexOf(peak)]) : NaN;
}

/** The share of the stars' mass by abundance, and cumulated; the peak of the histogram, and that of the simple model. */
export async function metallicityDistribution(galaxy: Galaxy, given: DistributionOptions = {}): Promise<Table> {
  checkGalaxy(galaxy);
  const options = parseOptions(DISTRIBUTION, given);
  const notes: Assumption[] = [];
  const name = chooseAbundance(galaxy, options, notes);
  const source = particlesWithField(galaxy, 'stars', name, notes);
  const scene = await preparePointScene(source, optionsWithin(galaxy, source), [name]);
  const [field, mass] = [name, 'mass'].map((each) => bindField(scene.source, each, scene.context));
  const bins = await abundanceBins(galaxy, scene, field, options);
  if (options.normaliseAbundance && (name.startsWith('[') || bins.min < 0)) {
    throw new UsageError(
      `--normalise-abundance needs an abundance that is no logarithm and not negative; got ${name} from ` +
        `${formatNumbers(bins.min)}. Give --abundance metallicity.`,
    );
  }
  const sum = new Sum(mass);
  const moments = new Moments(field, mass);
  const { counts, below, beyond } = await accumulate(scene.sample, coordinateOf(field), bins, [sum, moments]);
  // The whole, with the stars outside the bins.
  const plan = new ColumnPlan(scene);
  const whole = new Moments(field, mass);
  plan.amountOf(name);
  const all = await accumulate(scene.sample, coordinateOf(field), EVERYTHING, [whole, ...plan.tallies]);
  const [total] = whole.weights();
  const [mean] = whole.means();
  if (!(total > 0)) throw new Unavailable('There are no stars within the radius.');
  for (const message of plan.verdicts(all.counts[0])) warn(galaxy.options, message);
  notes.push(...scene.assumptions([field, mass]));
  if (below + beyond > 0) {
    const message =
      `${below} stars lie below ${name} = ${formatNumbers(bins.min)} and ${beyond} above ${formatNumbers(bins.max)}. They count in the ` +
      'mean and in the whole that shares are of, but in neither mode.';
    notes.push({ topic: 'abundance range', message });
  }

  const { edges } = bins;
  const masses = sum.totals();
  const density = (values: Float64Array): Float64Array =>
    values.map((each, i) => each / total / (edges[i + 1] - edges[i]));
  const fit = async (): Promise<ReturnType<typeof fitSimpleModel>> =>
    fitSimpleModel(edges, masses, sum.errors(), beyond > 0);
  const model = isInDex(name) ? await ifAvailable('the fit of the simple model', notes, fit) : undefined;
  const middles = bins.centers();
  const normalised = moments.means().map((each, i) => (Number.isNaN(each) ? middles[i] : each) / bins.max);
  const columns: (readonly [string, Float64Array, string])[] = [
    [`${name}_min`, edges.slice(0, -1).map(tidy), 'Lower edge of the bin'],
    [`${name}_max`, edges.slice(1).map(tidy), 'Upper edge of the bin'],
    [name, middles.map(tidy), 'Middle of the bin'],
    [`${name}_mean`, moments.means(), 'Mean in the bin, weighted by mass'],
    ...(options.normaliseAbundance
      ? [['normalised_mean', normalised, `That mean, or the middle of an empty bin, over ${tidy(bins.max)}`] as const]
      : []),
    ['distribution', density(masses), `Share of the stars' mass, per unit of ${name}`],
    ['distribution_error', density(sum.errors()), 'Shot noise'],
    ['cumulative', sum.enclosed().map((each) => each / total), "Share of the stars' mass up to the upper edge"],
    ...(model ? [['simple_model', density(model.masses), 'The fitted simple model'] as const] : []),
    ['count', counts, 'Particles in the bin'],
  ];
  const scalars: Record<string, Scalar> = {
    mean: { value: mean, unit: '' },
    mode: { value: histogramMode(bins, masses), unit: '' },
    ...(model && { fitted_mode: { value: model.mode, error: model.error, unit: '' } }),
  };
  const panels = [
    { y: ['distribution', ...(model ? ['simple_model'] : [])], log: false },
    { y: ['cumulative'], x: options.normaliseAbundance ? 'normalised_mean' : `${name}_max`, log: false },
  ];
  return {
    kind: 'table',
    columns: columns.map(([title, values, description]): TableColumn => ({
      name: title,
      unit: '',
      values,
      description,
    })),
    scalars,
    chart: { x: name, panels },
    provenance: mergeProvenance(galaxy, [], notes),
  };
}

// Gas, stars and star formation in rings of the disc, and the relation between them.
import { InputError } from '../../core/errors.js';
import { parseOptions } from '../../core/options/table.js';
import { OXYGEN_OVER_HYDROGEN } from '../../fields/catalogue/chemistry.js';
import { formatNumbers } from '../../scene/measures.js';
import { warn } from '../../core/warnings.js';
import type { Source } from '../../particles/source.js';
import { fitLine, LEAST_FIT_POINTS } from '../statistics/fit.js';
import type { Scalar, Table } from '../table.js';
import {
  coldGasNote,
  componentOf,
  particlesWithField,
  ifAvailable,
  whyUnavailable,
  omissionNote,
  requireUnits,
  Unavailable,
} from './galaxy.js';
import type { Galaxy } from './galaxy.js';
import { KENNICUTT_SCHMIDT, RINGS, type KennicuttSchmidtOptions, type RingsOptions } from './options.js';
import { RadialTable, rowwise, type NumericColumn } from './radial.js';
import { planRate, type Rate } from './star-formation-rate.js';

const PER_AREA = 'Msun/pc^2';
const RATE_PER_AREA = 'Msun/yr/kpc^2';
const PC2_PER_KPC2 = 1e6;

/** With fewer particles, the rings that happen to be empty drop out and the rest lie too high. */
const FEW = 5;

/** Σ mass per area, and the count. */
function surfaceDensity(table: RadialTable, source: Source, condition?: string): Promise<NumericColumn[]> {
  requireUnits(source);
  return table.measure(source, 'rings', { quantity: 'mass', statistic: 'density', unit: PER_AREA }, condition);
}

function rateDensity(table: RadialTable, { source, quantity, condition }: Rate): Promise<NumericColumn[]> {
  return table.measure(source, 'rings', { quantity, statistic: 'density', unit: RATE_PER_AREA }, condition);
}

async function coldDensity(table: RadialTable, galaxy: Galaxy): Promise<NumericColumn[]> {
  const gas = componentOf(galaxy, 'gas');
  if (galaxy.coldGas === undefined)
    throw new Unavailable('The gas has no temperature; --cold-gas takes any condition.');
  table.notes.push(coldGasNote(galaxy));
  return surfaceDensity(table, gas, galaxy.coldGas);
}

function molecularFractionField(galaxy: Galaxy, given: string | undefined): string {
  const gas = componentOf(galaxy, 'gas');
  const lack = whyUnavailable(gas, given ?? 'H2_fraction', galaxy.options);
  if (lack === undefined) return given ?? 'H2_fraction';
  if (given !== undefined) throw new InputError(`--molecular-fraction: ${lack}`);
  throw new Unavailable('The gas has no molecular fraction; --molecular-fraction names one.');
}

/** As a mean share of `gas`, the surface density of all of it: the share may be a column whose unit is not known. */
async function molecularDensity(
  table: RadialTable,
  galaxy: Galaxy,
  gas: Float64Array,
  options: RingsOptions,
): Promise<NumericColumn[]> {
  const quantity = molecularFractionField(galaxy, options.molecularFraction);
  const [shares] = await table.measure(componentOf(galaxy, 'gas'), 'rings', { quantity, statistic: 'mean' });
  const odd = shares.values.find((share) => share < 0 || share > 1 + 1e-6);
  if (odd !== undefined) {
    throw new InputError(
      `"${quantity}" has a mean of ${formatNumbers(odd)} in a ring, so it is not a fraction. Give another --molecular-fraction.`,
    );
  }
  const values = rowwise([gas, shares.values], (all, share) => (all > 0 ? all * share : 0));
  return [{ unit: PER_AREA, values, description: 'Molecular mass per area' }];
}

/** Of the ring's whole oxygen and hydrogen. A mean of logarithms would be lower, and one of floored values higher. */
async function addOxygen(table: RadialTable, galaxy: Galaxy): Promise<void> {
  const gas = particlesWithField(galaxy, 'gas', 'oxygen_to_hydrogen', table.notes);
  // Where no hydrogen is stored, all particles are given the same share of it.
  const isStored = galaxy.options.hydrogenFraction === undefined && !whyUnavailable(gas, 'H_mass', galaxy.options);
  const weight = isStored ? 'H_mass' : 'mass';
  const [ratios] = await table.measure(gas, 'rings', { quantity: 'oxygen_to_hydrogen', weight });
  const abundances = (factor: number): Float64Array => {
    return ratios.values.map((ratio) => (ratio > 0 ? 12 + Math.log10(ratio * factor) : NaN));
  };
  table.add('oxygen_abundance', { unit: '', values: abundances(1), description: '12 + log10(O/H) by number' });
  const byMass = abundances(OXYGEN_OVER_HYDROGEN);
  table.add('oxygen_abundance_by_mass', { unit: '', values: byMass, description: '12 + log10(O/H) by mass' });
}

/** The surface densities of gas, cold gas, stars and star formation, the oxygen abundance, and their ratios. */
export async function rings(galaxy: Galaxy, given: RingsOptions = {}): Promise<Table> {
  const options = parseOptions(RINGS, given);
  const table = new RadialTable(galaxy, options);
  const rateOf = planRate(options);
  const { notes } = table;
  const [baryons] = ['gas', 'stars'].flatMap((name) => galaxy.components.get(name) ?? []);
  if (!baryons) throw new Unavailable('There is neither gas nor a star.');
  requireUnits(baryons);
  const column = (name: string, measure: () => Promise<NumericColumn[]>): Promise<Float64Array | undefined> => {
    return ifAvailable(`${name} in the rings`, notes, async () => table.add(name, (await measure())[0]));
  };
  const gas = await column('surface_density_gas', () => surfaceDensity(table, componentOf(galaxy, 'gas')));
  if (gas) await column('surface_density_cold_gas', () => coldDensity(table, galaxy));
  const molecular =
    gas && (await column('surface_density_molecular_gas', () => molecularDensity(table, galaxy, gas, options)));
  const stars = await column('surface_density_stars', () => surfaceDensity(table, componentOf(galaxy, 'stars')));
  if (gas) await ifAvailable('oxygen_abundance in the rings', notes, () => addOxygen(table, galaxy));
  const rate = await column('sfr_density', () => rateDensity(table, rateOf(galaxy, notes)));

  const ratios = [
    ['specific_sfr', stars, 'stars'],
    ['star_formation_efficiency', gas, 'gas'],
    ['sfr_per_molecular_gas', molecular, 'molecular gas'],
  ] as const;
  for (const [name, mass, what] of ratios) {
    if (!rate || !mass) continue;
    const values = rowwise([rate, mass], (formed, held) => (held > 0 ? formed / held / PC2_PER_KPC2 : NaN));
    table.add(name, { unit: '1/yr', values, description: `Star-formation rate over the mass of the ${what}` });
  }
  if (gas) {
    const values = rowwise([gas, stars ?? gas.map(() => 0)], (ofGas, ofStars) => ofGas * (ofGas + ofStars));
    const description = 'Gas times gas and stars, per area each: in proportion to the pressure in the midplane';
    const unit = galaxy.components.get('gas')?.simulation.cosmology?.keepsHubble ? 'Msun^2*h^2/pc^4' : 'Msun^2/pc^4';
    table.add('pressure_proxy', { unit, values, description });
  }
  const absent = [...ratios.map(([name]) => name), 'pressure_proxy'].filter((name) => !table.has(name));
  if (absent.length > 0)
    notes.push(omissionNote(`${absent.join(', ')} in the rings`, 'What they follow from is left out.'));
  return table.finish([
    { y: table.named(/^surface_density_/), label: 'surface_density', log: true },
    ...['sfr_density', ...ratios.map(([name]) => name), 'pressure_proxy', 'oxygen_abundance']
      .filter((name) => table.has(name))
      .map((name) => ({ y: [name], log: name !== 'oxygen_abundance' })),
  ]);
}

function fitRelation(gas: Float64Array, rate: Float64Array): Record<string, Scalar> {
  const [x, y] = [gas, rate].map((values) => values.map(Math.log10));
  const usable = x.filter((value, i) => Number.isFinite(value + y[i]));
  if (usable.length < LEAST_FIT_POINTS || usable.every((value) => value === usable[0])) {
    throw new Unavailable(
      `The Kennicutt–Schmidt fit needs at least ${LEAST_FIT_POINTS} different rings with both gas and star formation, ` +
        `and ${usable.length} of ${x.length} have both. Try other --bins, a longer --young-age or --sfr-from gas.`,
    );
  }
  const fit = fitLine(x, y);
  return {
    slope: { value: fit.slope, error: fit.slopeError, unit: '' },
    intercept: { value: fit.intercept, error: fit.interceptError, unit: '' },
    scatter: { value: Math.sqrt(fit.chiSquared / (fit.points - 2)), unit: '' },
    points: { value: fit.points, unit: '' },
  };
}

/** log Σ_SFR = intercept + slope × log Σ_gas by least squares, over the rings that have both, in the columns' units. */
export async function kennicuttSchmidt(galaxy: Galaxy, given: KennicuttSchmidtOptions = {}): Promise<Table> {
  const options = parseOptions(KENNICUTT_SCHMIDT, given);
  const table = new RadialTable(galaxy, options);
  const rateOf = planRate(options);
  const source = componentOf(galaxy, 'gas');
  const [rate, young] = await rateDensity(table, rateOf(galaxy, table.notes));
  const isCold = galaxy.coldGas !== undefined;
  if (!isCold) {
    const message =
      'The gas has no temperature, so the Kennicutt–Schmidt relation takes all of it; --cold-gas chooses.';
    table.notes.push({ topic: 'cold gas', message });
  }
  const [gas, cold] = await (isCold ? coldDensity(table, galaxy) : surfaceDensity(table, source));
  const x = isCold ? 'surface_density_cold_gas' : 'surface_density_gas';
  const scalars = fitRelation(table.add(x, gas), table.add('sfr_density', rate));
  const { slope, intercept, points } = scalars;
  const fitted = gas.values.map((value) => (value > 0 ? 10 ** intercept.value * value ** slope.value : NaN));
  table.add('sfr_density_fit', { ...rate, values: fitted, description: 'The fitted power law' });
  const counts = rowwise([table.add('count_gas', cold), table.add('count_sfr', young)], Math.min);
  const sparse = counts.filter((count) => count > 0 && count < FEW).length;
  if (sparse > points.value / 4) {
    const message =
      `${sparse} of the ${points.value} rings in the Kennicutt–Schmidt fit have fewer than ${FEW} particles of gas or of ` +
      'star formation, so shot noise biases the slope. Use fewer --bins, or a smaller --radius.';
    warn(galaxy.options, message);
    table.notes.push({ topic: 'sparse rings', message });
  }
  const result = table.finish([], scalars);
  return {
    ...result,
    chart: { x, logX: true, panels: [{ y: ['sfr_density', 'sfr_density_fit'], label: 'sfr_density', log: true }] },
  };
}

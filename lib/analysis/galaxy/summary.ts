// A galaxy in single numbers.
import { InputError, shellMessageOf } from '../../core/errors.js';
import { formatNumbers } from '../../scene/measures.js';
import { warn } from '../../core/warnings.js';
import { parseOptions } from '../../core/options/table.js';
import type { Assumption, Source } from '../../particles/source.js';
import { pickBackground } from '../../units/background.js';
import { Cosmology } from '../../units/cosmology.js';
import { radii } from '../profiles/radii.js';
import { lengthUnitFor } from '../profiles/radial-frame.js';
import { shapeOf } from '../bodies/shape.js';
import { roundWithError } from '../statistics/rounding.js';
import type { Scalar, Table } from '../table.js';
import { combineSources } from '../../particles/combined.js';
import { MIN_PARTICLES } from './extent.js';
import {
  checkGalaxy,
  componentOf,
  particlesWithField,
  ifAvailable,
  optionsFor,
  mergeProvenance,
  Unavailable,
} from './galaxy.js';
import { coldGasNote, requireUnits, type Galaxy } from './galaxy.js';
import { SUMMARY, type SummaryOptions } from './options.js';
import { RadialTable, radiusUnitOf } from './radial.js';
import { planRate, type Rate } from './star-formation-rate.js';

type Scalars = Record<string, Scalar>;

const pure = (value: number): Scalar => ({ value, unit: '' });

function alongAxes(name: string, vector: readonly number[], unit: string): Scalars {
  return Object.fromEntries(vector.map((value, axis) => [`${name}_${'xyz'[axis]}`, { value, unit }]));
}

function frameScalars(galaxy: Galaxy): Scalars {
  const { center, normal } = galaxy.options;
  const { time, cosmology, frame } = galaxy.provenance;
  const { unit, factor } = lengthUnitFor(componentOf(galaxy, galaxy.tracer), {}, galaxy.radius);
  return {
    ...(time && { time }),
    ...(cosmology && { redshift: pure(Cosmology.redshiftAtScaleFactor(cosmology.scaleFactor)) }),
    ...alongAxes(
      'center',
      center.map((each) => each * factor),
      unit,
    ),
    ...(frame?.velocity && alongAxes('velocity', frame.velocity.value, frame.velocity.unit)),
    ...alongAxes('normal', normal, ''),
    radius: { value: Number((galaxy.radius * factor).toPrecision(15)), unit },
  };
}

/** Measures the whole sphere as a single shell. */
class Sphere {
  private readonly table;

  constructor(readonly galaxy: Galaxy) {
    this.table = new RadialTable(galaxy, { bins: 1, spacing: 'linear' });
  }

  get notes(): Assumption[] {
    return this.table.notes;
  }

  get provenance(): Table['provenance'] {
    return this.table.finish([]).provenance;
  }

  /** The quantity, and the count. */
  async measure(source: Source, quantity: string, unit?: string, condition?: string): Promise<Scalar[]> {
    const columns = await this.table.measure(source, 'shells', { quantity, unit }, condition);
    return columns.map((column) => ({ value: column.values[0], unit: column.unit }));
  }

  rate({ source, quantity, condition }: Rate): Promise<Scalar[]> {
    return this.measure(source, `${quantity}:sum`, 'Msun/yr', condition);
  }
}

/** Beyond this ratio, the stored rate is in another unit than it is read in, or is no rate at all. */
const RATES_DISAGREE = 10;

async function checkStoredRate(sphere: Sphere, stored: number): Promise<void> {
  const young = await ifAvailable('', [], () => sphere.rate(planRate({ sfrFrom: 'stars' })(sphere.galaxy, [])));
  const [rate, count] = young?.map(({ value }) => value) ?? [0, 0];
  if (count < MIN_PARTICLES || Math.max(stored / rate, rate / stored) < RATES_DISAGREE) return;
  const message =
    `The gas stores a star-formation rate of ${formatNumbers(stored)} Msun/yr, but the young stars give ${formatNumbers(rate)}. ` +
    'Check what the code stores there, or take --sfr-from stars.';
  warn(sphere.galaxy.options, message);
  sphere.notes.push({ topic: 'stored rate', message });
}

async function componentScalars(sphere: Sphere, name: string, source: Source, massUnit?: string): Promise<Scalars> {
  const { galaxy, notes } = sphere;
  const [mass, count] = await sphere.measure(source, 'mass:sum', massUnit);
  const scalars: Scalars = { [`mass_${name}`]: mass, [`count_${name}`]: count };
  if (name === 'gas' && galaxy.coldGas !== undefined) {
    [scalars.mass_cold_gas] = await sphere.measure(source, 'mass:sum', mass.unit, galaxy.coldGas);
    notes.push(coldGasNote(galaxy));
  }
  if (!['stars', 'gas', galaxy.tracer].includes(name) || !(mass.value > 0)) return scalars;
  const options = { ...optionsFor(galaxy, source), radius: galaxy.radius };
  const { r_50: half } = (await radii(source, { ...options, radiusUnit: radiusUnitOf(galaxy) })).scalars;
  scalars[`half_mass_radius_${name}`] = half;
  if (name !== galaxy.tracer) return scalars;
  await ifAvailable(`the shape of the ${name}`, notes, async () => {
    if (count.value < 2 * MIN_PARTICLES + 2)
      throw new Unavailable(`It needs over ${2 * MIN_PARTICLES + 1} particles, and has ${count.value}.`);
    const radius = Math.min(galaxy.radius, (2 * half.value) / lengthUnitFor(source, {}, galaxy.radius).factor);
    if (!(radius > 0)) throw new Unavailable('Half of the mass lies in one point.');
    const shape = await shapeOf(source, { ...options, radius, keep: 'major-axis' }).catch((error: unknown) => {
      throw error instanceof InputError ? new Unavailable(shellMessageOf(error)) : error;
    });
    notes.push(...(shape.provenance.assumptions ?? []));
    [scalars[`b_over_a_${name}`], scalars[`c_over_a_${name}`]] = shape.axisRatios.map(pure);
  });
  return scalars;
}

async function haloScalars({ galaxy, notes }: Sphere, options: SummaryOptions): Promise<Scalars> {
  const { overdensity, hubble } = options;
  const all = combineSources([...galaxy.components.values()].flatMap((each) => each.members ?? each));
  if (overdensity === undefined) {
    if (!galaxy.components.has('dm')) throw new Unavailable('There is no dark matter.');
    const { cosmology } = all.simulation;
    const isKnown = cosmology ? Cosmology.from(cosmology) : hubble !== undefined;
    requireUnits(all);
    if (!isKnown)
      throw new Unavailable(
        `They need the density of the universe; give --hubble${cosmology ? ' and --omega-matter' : ''}.`,
      );
  }
  const found = await radii(all, {
    ...optionsFor({ options: galaxy.options }, all),
    overdensity: overdensity ?? '200c',
    ...pickBackground(options),
    radiusUnit: radiusUnitOf(galaxy),
  });
  notes.push(...(found.provenance.assumptions ?? []).filter(({ topic }) => topic === 'overdensity'));
  return found.scalars;
}

/** The error keeps one digit, or two if the first is 1. A true minus keeps a spreadsheet from taking it for a formula. */
function formatScalar({ value, error }: Scalar): string {
  const plain = Number.isInteger(value) && Math.abs(value) < 1e10 ? String(value) : formatNumbers(value);
  return (error === undefined ? plain : roundWithError(value, error, { keepSmall: true }).text).replace(/^-/, '−');
}

/** A row for each number: the frame, masses, radii, shape and star formation within the sphere, and the halo. */
export async function summary(galaxy: Galaxy, given: SummaryOptions = {}): Promise<Table> {
  checkGalaxy(galaxy);
  const options = parseOptions(SUMMARY, given);
  const rateOf = planRate(options);
  const sphere = new Sphere(galaxy);
  const scalars = frameScalars(galaxy);
  const { notes } = sphere;
  let massUnit: string | undefined;
  for (const [name, source] of galaxy.components) {
    Object.assign(scalars, await componentScalars(sphere, name, source, massUnit));
    massUnit ??= scalars[`mass_${name}`].unit;
  }
  for (const name of ['stars', 'gas']) {
    await ifAvailable(`the metallicity of the ${name}`, notes, async () => {
      const source = particlesWithField(galaxy, name, 'metallicity_solar', notes);
      [scalars[`metallicity_solar_${name}`]] = await sphere.measure(source, 'metallicity_solar');
    });
  }
  await ifAvailable('the star-formation rate', notes, async () => {
    [scalars.sfr] = await sphere.rate(rateOf(galaxy, notes));
    if (options.sfrFrom === 'gas') await checkStoredRate(sphere, scalars.sfr.value);
  });
  Object.assign(scalars, await ifAvailable('overdensity radii', notes, () => haloScalars(sphere, options)));
  const included = Object.entries(options.include ?? {});
  for (const [prefix, table] of included) {
    for (const [name, scalar] of Object.entries(table.scalars ?? {}))
      scalars[prefix ? `${prefix}_${name}` : name] = scalar;
  }

  const rows = Object.values(scalars);
  return {
    kind: 'table',
    columns: [
      { name: 'quantity', unit: '', values: Object.keys(scalars) },
      { name: 'rounded', unit: '', values: rows.map(formatScalar) },
      { name: 'unit', unit: '', values: rows.map(({ unit }) => unit) },
      {
        name: 'value',
        unit: '',
        values: Float64Array.from(rows, ({ value }) => value),
        description: "In the row's unit",
      },
      {
        name: 'error',
        unit: '',
        values: Float64Array.from(rows, ({ error }) => error ?? NaN),
        description: "In the row's unit",
      },
    ],
    scalars,
    provenance: mergeProvenance(galaxy, [sphere, ...included.map(([, table]) => table)]),
  };
}

// The gas in an aperture about each halo: its integrated Compton y, X-ray luminosity, temperature and mass.
// Y and T_sl are the sums over particles that the documentation of SWIFT's SOAP gives.
import { KELVIN_PER_KEV } from '../../emission/thermal/bremsstrahlung.js';
import { InputError, UsageError } from '../../core/errors.js';
import { givenOptions, parseOptions, pickOptions, type Parsed } from '../../core/options/table.js';
import { filterWarnings, warn } from '../../core/warnings.js';
import { catalogueFor, describeHalo } from '../../halos/for-job.js';
import { HALO_CHOICE } from '../../halos/options.js';
import { normaliseProvenance } from '../../maps/provenance.js';
import { checkSource } from '../../particles/memory/load.js';
import { pathsOf } from '../../particles/paths.js';
import type { Source } from '../../particles/source.js';
import { SCENE } from '../../scene/options.js';
import type { Provenance } from '../../scene/provenance.js';
import { radiiNamedIn } from '../../units/halo-radii.js';
import { profile } from '../profiles/profile.js';
import { columnOf, type Table, type TableColumn } from '../table.js';
import { sharedAssumptions } from './members.js';
import { HALO_TOTALS, type APERTURE_TOTALS, type HaloTotalsOptions } from './options.js';

type TotalsOptions = Parsed<typeof APERTURE_TOTALS>;

const USUAL_RADIUS = 'R500c';

/** Colder gas would dominate the weight, though it adds almost nothing to an X-ray spectrum. */
const COLDEST_KEV = 0.5;

const TOTALS = [
  { name: 'Y', quantity: 'compton_y:sum', unit: 'Mpc^2', about: 'Compton y integrated over the proper area' },
  { name: 'L_X', quantity: 'xray:sum', unit: 'erg/s', about: 'X-ray luminosity' },
  {
    name: 'T_sl',
    quantity: 'temperature:mean',
    unit: 'keV',
    about: `Spectroscopic-like temperature of the gas above ${COLDEST_KEV} keV`,
  },
  { name: 'M_gas', quantity: 'mass:sum', unit: 'Msun', about: 'Mass of the gas' },
];

/** The totals of one halo, in the order of `TOTALS`. */
export interface TotalsRow {
  readonly values: readonly number[];
  readonly count: number;
  /** That of L_X, in words and in both frames. */
  readonly band: string;
  /** The number of a random view. */
  readonly view?: number;
  readonly provenance: Provenance;
}

function radiiOf({ aperture = [USUAL_RADIUS] }: TotalsOptions): (number | string)[] {
  return aperture.map((radius) => (typeof radius === 'string' ? radius.trim() : radius));
}

/** "a sphere of R500c", or "a cylinder from 0.15R500c to R500c and 4R500c long". */
export function describeAperture(options: TotalsOptions): string {
  const { apertureShape = 'sphere', depth } = options;
  const radii = radiiOf(options);
  const length = apertureShape === 'sphere' ? '' : depth === undefined ? ' through all gas' : ` and ${depth} long`;
  return `a ${apertureShape} ${radii.length > 1 ? `from ${radii.join(' to ')}` : `of ${radii[0]}`}${length}`;
}

/** A particle counts wholly if its centre lies in the aperture. */
export async function measureAperture(source: Source, options: TotalsOptions): Promise<TotalsRow> {
  const { apertureShape, depth } = options;
  const type = source.origin?.type ?? 'gas';
  if (type !== 'gas') throw new UsageError(`The totals are those of the gas, but these particles are ${type}.`);
  if ((options.arf ?? options.nh) !== undefined)
    warn(options, "L_X is the source's own luminosity, without --arf and --nh.");
  const table = await profile(source, {
    ...givenOptions(SCENE, options),
    arf: undefined,
    nh: undefined,
    ...(apertureShape === 'cylinder' && { geometry: 'rings', depth }),
    radius: radiiOf(options),
    bins: 1,
    quantity: TOTALS.map(({ quantity }) => quantity),
    unit: TOTALS.map(({ unit }) => unit),
    weight: `spectroscopic * (temperature > ${COLDEST_KEV * KELVIN_PER_KEV} K)`,
    // That warning counts the cold gas, which is left out here.
    onWarning: filterWarnings(options, ({ message }) =>
      message.includes('of the spectroscopic weight comes from gas below'),
    ),
  });
  const values = table.columns.slice(-TOTALS.length - 1, -1).map(({ name }) => columnOf(table, name)[0]);
  if (Number.isNaN(values[TOTALS.findIndex(({ name }) => name === 'T_sl')]))
    warn(options, `T_sl is blank, since no gas in the aperture is above ${COLDEST_KEV} keV.`);
  const band = table.columns.find(({ name }) => name.startsWith('xray'))?.description?.replace(/^.*?, /, '') ?? '';
  return { values, band, count: columnOf(table, 'count')[0], provenance: table.provenance };
}

/** A row for each halo: its number, the mass and radius that the aperture names, and the totals. */
export function totalsTable(rows: readonly TotalsRow[], options: TotalsOptions): Table {
  const radii = radiiOf(options);
  const radius = radiiNamedIn(String(radii)).at(-1) ?? USUAL_RADIUS;
  const mass = `M${radius.slice(1)}`;
  const [{ provenance: first, band }] = rows;
  const aperture = describeAperture(options);
  const column = (
    name: string,
    unit: string,
    of: (row: TotalsRow) => number | undefined,
    description: string,
  ): TableColumn => {
    return { name, unit, values: Float64Array.from(rows, (row) => of(row) ?? NaN), description };
  };
  const isWhole = radii.length === 1 && /^(1\s*)?R500c$/.test(String(radii[0]));
  const totals = TOTALS.map(({ name, unit, about }, i) => {
    const description = `${about}${name === 'L_X' ? `, ${band},` : ''} in ${aperture}`;
    return column(name === 'Y' && isWhole ? 'Y500' : name, unit, ({ values }) => values[i], description);
  });
  const ofHalo = [
    column(mass, 'Msun', ({ provenance }) => provenance.halo?.masses[mass], "The halo's mass"),
    column(radius, 'kpc', ({ provenance }) => provenance.halo?.radii[radius], "The halo's proper radius"),
  ].filter((each) => (each.values as Float64Array).some((value) => value >= 0));
  const kind = first.halo?.kind ?? 'halo';
  const columns = [
    column(kind, '', ({ provenance }) => provenance.halo?.number, "The catalogue's number"),
    ...(rows[0].view === undefined ? [] : [column('view', '', ({ view }) => view, 'The number of the random view')]),
    ...ofHalo,
    ...totals,
    column('count', '', ({ count }) => count, 'Particles in the aperture'),
    { name: 'aperture', unit: '', values: rows.map(() => aperture.slice('a '.length)) },
    { name: 'band', unit: '', values: rows.map(() => band) },
  ];
  const x = ofHalo[0]?.name ?? kind;
  const panels = totals.map(({ name }) => ({ y: [name], log: true }));
  const assumptions = rows.map(({ provenance }) => provenance.assumptions ?? []).reduce(sharedAssumptions);
  const provenance = normaliseProvenance({ ...first, view: undefined, frame: undefined, halo: undefined, assumptions });
  return { kind: 'table', columns, chart: { x, logX: x !== kind, points: true, panels }, provenance };
}

/**
 * Y500, L_X, T_sl and the gas mass in an aperture, with a row for each chosen halo. The catalogue is `halos`, or else the one
 * beside the snapshot. Without an index, each halo reads all particles.
 *
 * @example
 * ```ts
 * const box = (await openSnapshot('box.hdf5')).type('gas');
 * await writeTable('totals.csv', await haloTotals(box, { halos: 'halos.csv', top: 3 }));
 * ```
 */
export async function haloTotals(source: Source, given: HaloTotalsOptions = {}): Promise<Table> {
  const options = parseOptions(HALO_TOTALS, given);
  checkSource(source);
  const catalogue = await catalogueFor(options.halos, pathsOf(source.origin), options);
  const chosen = catalogue.checkAgainst(source).choose(pickOptions(HALO_CHOICE, options));
  if (chosen.length === 0) throw new InputError('No halo is chosen. Check --halo-select.');
  const rows: TotalsRow[] = [];
  for (const halo of chosen) {
    rows.push(await measureAperture(source, { ...options, halos: catalogue, center: describeHalo(halo) }));
  }
  return totalsTable(rows, options);
}

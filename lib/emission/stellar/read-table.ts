// From the columns of CMD's table, or of a plain one, to a grid of magnitudes.
import { InputError } from '../../core/errors.js';
import { tidyNumber } from '../../snapshots/text/numbers.js';
import { SYMBOLS } from '../../units/symbols.js';
import type { PhotometricBand, PopulationTable } from './population.js';
import { excerpt, readTableText, REMEDY, type FindAxes, type Row, type TableText } from './table-text.js';

const AGE = /^(log(?:10)?_?)?age(?:_(yr|myr|gyr))?$/i;
const YEARS: Readonly<Record<string, number>> = { yr: 1, myr: 1e6, gyr: 1e9 };

const FRACTION = /^(Z|Zini|metallicity)$/i;
const DEX = /^(\[(M|Z|Fe)\/H\]|MH|FeH)$/i;

/** Beyond this it is a mark for a gap, such as 99.99. */
const FAINTEST = 60;

/** A lower-case z is a band, unless no other column gives the metallicity. */
function metallicityColumn(names: readonly string[]): number {
  const tests = [
    (name: string) => name !== 'z' && FRACTION.test(name),
    (name: string) => DEX.test(name),
    (name: string) => name === 'z',
  ];
  return tests.map((test) => names.findIndex(test)).find((at) => at >= 0) ?? -1;
}

const findAxes: FindAxes = (names) => {
  const axes = [names.findIndex((name) => AGE.test(name)), metallicityColumn(names)];
  return axes.includes(-1) ? undefined : axes;
};

/** The value of a comment such as "# mass = 1e6" or "# mass: 1e6". */
function setting({ name, preamble }: TableText, key: string, below: number): number | undefined {
  const line = preamble.find((each) => new RegExp(String.raw`^${key}\s*[=:]`, 'i').test(each));
  if (line === undefined) return undefined;
  const written = /[=:]\s*([^\s";]*)[\s",;]*$/.exec(line)?.[1].replace(/,+$/, '') ?? '';
  const value = Number(tidyNumber(written, /^0,/.test(written) ? ',' : '.', false));
  if (value > 0 && value < below) return value;
  throw new InputError(`${name} says "${excerpt(line)}"; expected a plain number above 0 and below ${below}.`);
}

function logAgesOf(text: TableText): number[] {
  const { name, columns, rows } = text;
  const at = columns.findIndex((column) => AGE.test(column));
  const [, isLog, unit = 'yr'] = AGE.exec(columns[at]) ?? [];
  const shift = Math.log10(YEARS[unit.toLowerCase()]);
  const logAges = rows.map(({ values }) => shift + (isLog ? values[at] : Math.log10(values[at])));
  const bad = logAges.findIndex((logAge) => !(logAge >= 3 && logAge <= 12));
  if (bad < 0) return logAges;
  throw new InputError(
    `Line ${rows[bad].line} of ${name} has ${columns[at]} = ${rows[bad].values[at]}; expected an age of 1e3 to 1e12 ` +
      'years. Name the column age (in years), age_Myr, age_Gyr or log_age, and leave out an age of 0.',
  );
}

function logMetallicitiesOf(text: TableText): number[] {
  const { name, columns, rows } = text;
  const at = metallicityColumn(columns);
  const isFraction = FRACTION.test(columns[at]);
  const solar = isFraction ? 1 : setting(text, 'solar_metallicity', 1);
  if (solar === undefined) {
    throw new InputError(
      `${name} gives ${columns[at]}, but not the Sun's Z to which it refers. Add a line such as ` +
        '"# solar_metallicity = 0.019" before the header.',
    );
  }
  const logs = rows.map(({ values }) => (isFraction ? Math.log10(values[at]) : Math.log10(solar) + values[at]));
  const bad = logs.findIndex((log) => !(log > -30 && log < Math.log10(0.5)));
  if (bad < 0) return logs;
  throw new InputError(
    `Line ${rows[bad].line} of ${name} has ${columns[at]} = ${rows[bad].values[at]}; expected a mass fraction above 0 ` +
      'and below 0.5 under Z, or dex under [M/H]. For stars without metals, give a small Z such as 1e-10.',
  );
}

const distinct = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

/** The rows with the age running fastest, each point of the grid once. */
function inGridOrder({ name, rows }: TableText, ages: number[], metals: number[]): Row[] {
  const order = [...rows.keys()].sort((a, b) => metals[a] - metals[b] || ages[a] - ages[b]);
  const point = (age: number, metal: number): string =>
    `the age ${(10 ** age).toPrecision(4)} yr at Z = ${(10 ** metal).toPrecision(4)}`;
  const repeated = order.findIndex(
    (row, i) => i > 0 && ages[row] === ages[order[i - 1]] && metals[row] === metals[order[i - 1]],
  );
  if (repeated > 0) {
    const a = order[repeated - 1];
    const b = order[repeated];
    throw new InputError(
      `Lines ${rows[a].line} and ${rows[b].line} of ${name} both give ${point(ages[a], metals[a])}. Keep one model ` +
        `in a file, and no isochrones. ${REMEDY}`,
    );
  }
  const allAges = distinct(ages);
  const allMetals = distinct(metals);
  if (allAges.length < 2) throw new InputError(`${name} has only one age; interpolation needs two or more.`);
  if (allAges.length * allMetals.length === rows.length) return order.map((row) => rows[row]);
  const expected = (i: number): [number, number] => [
    allAges[i % allAges.length],
    allMetals[Math.floor(i / allAges.length)],
  ];
  const gap = order.findIndex((row, i) => ages[row] !== expected(i)[0] || metals[row] !== expected(i)[1]);
  throw new InputError(
    `${name} lacks ${point(...expected(gap < 0 ? rows.length : gap))}. Every metallicity needs the same ages; if the ` +
      'file was cut short, copy it again.',
  );
}

/** Solar units, where the band's name and the comments tell its system. Capitals are Vega's unless they say AB. */
function unitOf(band: string, preamble: readonly string[]): string {
  const system = preamble.filter((line) => /system/i.test(line)).join();
  const isSloan = /SDSS/.test(system);
  const fits = band === 'bol' || (/^[a-z]$/.test(band) ? isSloan : !/\b(AB|ST)(mags?)?\b/.test(system));
  return fits && SYMBOLS.has(`Lsun_${band}`) ? `Lsun_${band}` : 'Lzero';
}

/** Each band with its column. Where some names end in "mag", as CMD's do, the other columns are not bands. */
function bandColumns({ name, columns }: TableText): Map<string, number> {
  const isAxis = (column: string, at: number): boolean =>
    /^z$/i.test(column) && (column === 'z' || columns.indexOf(column) < at)
      ? at === metallicityColumn(columns)
      : [AGE, FRACTION, DEX].some((axis) => axis.test(column));
  const others = [...columns.entries()].filter(([at, column]) => !isAxis(column, at));
  const marked = others.filter(([, column]) => /.mag$/i.test(column));
  const bands = new Map<string, number>();
  for (const [at, column] of marked.length > 0 ? marked : others) {
    const word = column.replace(/(?<=.)_?mag$/i, '').replace(/[^\p{L}\d]+/gu, '_');
    const band = /^mbol$/i.test(word) ? 'bol' : word.replace(/^_|_$/g, '');
    if (!band || bands.has(band)) {
      throw new InputError(`Column ${at + 1} of ${name} is "${excerpt(column)}"; each band needs a name of its own.`);
    }
    bands.set(band, at);
  }
  if (bands.size > 0) return bands;
  throw new InputError(`${name} has no column of magnitudes. ${REMEDY}`);
}

/** Reads CMD's table of single-burst populations, or a plain table of ages, metallicities and magnitudes. */
export function readPopulationTable(path: string): PopulationTable {
  const text = readTableText(path, findAxes);
  const { name, columns, preamble } = text;
  if (columns.some((column) => /^Mini$/i.test(column))) {
    throw new InputError(`${name} holds isochrones, a row for each star. ${REMEDY}`);
  }
  const ages = logAgesOf(text);
  const metals = logMetallicitiesOf(text);
  const rows = inGridOrder(text, ages, metals);
  const perSolarMass = 2.5 * Math.log10(setting(text, 'mass', 1e15) ?? 1);
  const bands = [...bandColumns(text)].map(([band, at]): [string, PhotometricBand] => {
    const gap = rows.find(({ values }) => !(Math.abs(values[at]) < FAINTEST));
    const fault =
      gap &&
      `Line ${gap.line} of ${name} has ${excerpt(columns[at])} = ${gap.values[at]}; expected an absolute magnitude between ` +
        `-${FAINTEST} and ${FAINTEST}. Fill the gap, or choose another band.`;
    const magnitudes = Float64Array.from(rows, ({ values }) => values[at] + perSolarMass);
    return [band, { unit: unitOf(band, preamble), magnitudes, fault }];
  });
  const [logAges, logMetallicities] = [ages, metals].map((values) => Float64Array.from(distinct(values)));
  return { name, logAges, logMetallicities, bands: new Map(bands) };
}

// The logs that simulation codes write while they run. Each kind is a row of LOG_FORMATS.
import type { TableChart, TableColumn } from '../../analysis/table.js';
import { isPlain } from '../../snapshots/text/declared.js';
import type { SmallTable } from '../../snapshots/text/small-table.js';
import { DIMENSIONS, sameDimension, type Dimension } from '../../units/dimension.js';
import { knownUnit } from '../../units/parse.js';
import { customaryUnit } from '../../units/system.js';
import { Unit } from '../../units/unit.js';

export interface LogFormat {
  readonly name: string;
  readonly software: string;
  /** The names of the columns, if the lines at the start of a file are of this kind. */
  names(opening: readonly string[]): string[] | undefined;
  /** Each column with its unit. */
  columns(table: SmallTable): TableColumn[];
  /** What is drawn by default, as far as a file has it. `x` is the column of times. */
  readonly chart: TableChart;
}

/** These logs state no units, so a column is in the code's, with the dimension that its name implies. */
function inCodeUnits(dimensions: readonly (readonly [RegExp, Dimension])[]): LogFormat['columns'] {
  return ({ columns }) =>
    columns.map(({ name, values }) => {
      const [, dimension = {}] = dimensions.find(([pattern]) => pattern.test(name)) ?? [];
      return { name, values, unit: String(Unit.code(dimension)) };
    });
}

/** Phantom's labels, such as "[09     rho max]". Beyond column 99 their numbers are wrong. */
const PHANTOM_LABEL = /\[[-\d*]{2} ([^\]]*)\]/g;

const PHANTOM: LogFormat = {
  name: 'phantom-ev',
  software: 'Phantom',
  names(opening) {
    // A file of all sinks begins with a line of advice.
    const header = opening.slice(0, 2).find((line) => /^# \[01 +time\]/.test(line));
    return header ? [...header.matchAll(PHANTOM_LABEL)].map(([, name]) => name.trim().replace(/ +/g, ' ')) : undefined;
  },
  columns: inCodeUnits([
    [/^(time|dt|dtmax|t_s .*)$/, DIMENSIONS.time],
    [/^e(kin|therm|mag|pot|tot|rad|acc|rot(_[xyz])?)$/, DIMENSIONS.energy],
    [/^rho /, DIMENSIONS.density],
    [/^[xyz](com)?$/, DIMENSIONS.length],
    [/^v([xyz]|rms)$/, DIMENSIONS.velocity],
    [/^(mass|macc|Macc sink \d|accretedmas|DustMass ?\d+)$/, DIMENSIONS.mass],
    [/^totmom(all)?$/, { mass: 1, length: 1, time: -1 }],
    [/^(angtot|angall|spin[xyz])$/, { mass: 1, length: 2, time: -1 }],
  ]),
  chart: {
    x: 'time',
    panels: [
      { y: ['ekin', 'etherm', 'emag', 'epot', 'etot'], label: 'energy', log: false },
      ...['angtot', 'mass', 'macc'].map((name) => ({ y: [name] })),
    ],
    lineFor: 'sink ID',
  },
};

/** From a line such as "Unit = 1.98841e+43 gram * cm * s**-1". The exponents of entropy are rounded, so it has none. */
function swiftUnit(line = ''): Unit | undefined {
  const [, text] = /^Unit = (.*)$/.exec(line) ?? [];
  if (text === 'dimensionless') return Unit.one;
  return text === undefined || text.includes('(') ? undefined : knownUnit(text.replaceAll('gram', 'g'));
}

/** The comments describe each column by its number, and then give its unit in cgs. */
function swiftColumns({ preamble, columns }: SmallTable): TableColumn[] {
  const described = columns.map((_, i) => {
    const at = preamble.findIndex((line) => line.startsWith(`(${i}) `));
    return { description: preamble[at]?.replace(/^\S+\s+/, ''), unit: swiftUnit(preamble[at + 1]) };
  });
  const isLength = (unit: Unit | undefined): boolean => sameDimension(unit?.dimension ?? {}, DIMENSIONS.length);
  const length = described.find(({ unit }) => isLength(unit))?.unit ?? Unit.cgs(DIMENSIONS.length);
  const expands = columns.find(({ name }) => name === 'a')?.values.some((a) => a !== 1);
  return columns.map(({ name, values }, i) => {
    const { description, unit } = described[i];
    // Some versions give "erg" for the power of black holes.
    const isDoubtful = /^BH (bol|jet)/.test(name) && !sameDimension(unit?.dimension ?? {}, DIMENSIONS.power);
    if (!unit || isDoubtful) return { name, values, unit: 'unknown', description };
    const shown = customaryUnit(unit.dimension, length);
    const factor = unit.to(shown);
    const comoving = expands && isLength(unit) ? (knownUnit(`c${shown}`) ?? `${shown}*a`) : undefined;
    return { name, values: values.map((value) => value * factor), unit: String(comoving ?? shown), description };
  });
}

const SWIFT: LogFormat = {
  name: 'swift-statistics',
  software: 'SWIFT',
  names(opening) {
    const header =
      opening[0].startsWith('# Global statistics') && opening.find((line) => /^#\s+Step\s+Time/.test(line));
    return header
      ? header
          .slice(1)
          .trim()
          .split(/\s{2,}/)
      : undefined;
  },
  columns: swiftColumns,
  chart: { x: 'Time', panels: [{ y: ['Kin. Energy', 'Int. Energy', 'Pot. energy'], label: 'energy', log: false }] },
};

const ENERGIES = ['etherm', 'epot', 'ekin'];

/** GADGET writes six digits. */
function isSumOf(total: number, parts: readonly number[]): boolean {
  const sum = parts.reduce((a, b) => a + b, 0);
  return Math.abs(total - sum) <= 2e-5 * parts.reduce((size, part) => size + Math.abs(part), 0);
}

/** There is no header, so the file is known by its totals, which are the sums over the types. AREPO adds a last column. */
function gadgetNames(opening: readonly string[]): string[] | undefined {
  if (!isPlain(opening[0])) return undefined;
  const rows = opening.slice(0, 20).map((line) => line.trim().split(/\s+/).map(Number));
  const width = rows[0].length;
  const types = Array.from({ length: Math.floor(width / 4) - 1 }, (_, type) => type);
  const addsUp = (row: readonly number[]): boolean =>
    ENERGIES.every((_, k) => isSumOf(row[1 + k], types.map((type) => row[4 + 3 * type + k]))); // prettier-ignore
  const whole = rows.filter((row) => row.length === width);
  const hasEnergy = whole.some((row) => row.slice(1, 4).some(Boolean));
  if (types.length < 2 || (width % 4 > 0 && width !== 29) || !hasEnergy || !whole.every(addsUp)) return undefined;
  const byType = types.flatMap((type) => ENERGIES.map((name) => `${name}_${type}`));
  return ['time', ...ENERGIES, ...byType, ...types.map((type) => `mass_${type}`), 'col29'].slice(0, width);
}

const GADGET: LogFormat = {
  name: 'gadget-energy',
  software: 'GADGET',
  names: gadgetNames,
  // The time may be a scale factor.
  columns: inCodeUnits([
    [/^e/, DIMENSIONS.energy],
    [/^mass/, DIMENSIONS.mass],
  ]),
  chart: { x: 'time', panels: [{ y: ['ekin', 'etherm', 'epot'], label: 'energy', log: false }] },
};

export const LOG_FORMATS: readonly LogFormat[] = [PHANTOM, SWIFT, GADGET];

// --length-unit, --mass-unit, --velocity-unit and --units-per-h.
import { UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import type { Assumption } from '../../particles/source.js';
import type { Dimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import type { UnitSystem } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import type { Contents, Header } from '../format.js';
import { HUBBLE_READING_TOPIC } from '../gadget/conventions.js';
import { BASE_COLUMNS, storedBaseUnit, type Base } from '../simulation.js';
import type { ParsedOpenOptions } from '../options.js';
import { allColumns, mapColumns } from './contents.js';
import { parseStatedUnit, UNIT_OPTIONS, type StatedUnit } from './stated-unit.js';

export type StatedUnits = Partial<Record<Base, StatedUnit>>;

/** `power` is the exponent of the base in the unit of a dimension. */
const BASES = {
  centimetres: { option: 'lengthUnit', power: ({ length = 0, time = 0 }: Dimension) => length + time },
  grams: { option: 'massUnit', power: ({ mass = 0 }: Dimension) => mass },
  centimetresPerSecond: { option: 'velocityUnit', power: ({ time = 0 }: Dimension) => -time },
} as const;

const flagOf = (base: Base): string => `--${flagName(BASES[base].option)}`;

export const BASE_NAMES = Object.keys(BASES) as Base[];

const PER_H_BASES = ['centimetres', 'grams'] as const;

export function statedUnits(options: ParsedOpenOptions): StatedUnits {
  const stated: StatedUnits = {};
  for (const base of BASE_NAMES) {
    const name = BASES[base].option;
    const measure = options[name];
    if (measure !== undefined) stated[base] = parseStatedUnit(name, measure);
  }
  return stated;
}

/** Refuses a unit with a power of a or h for which the run has no value. */
export function checkPowers({ cosmological, cosmology }: Header, stated: StatedUnit, flag: string): void {
  const given = `${flag} "${stated.text}"`;
  if (stated.a && !cosmological) {
    throw new UsageError(
      `${given} is comoving, but the run is not cosmological. Add --scale-factor, or give a proper unit.`,
    );
  }
  if (stated.h && !cosmology.hubble) {
    throw new UsageError(`${given} needs h, which the snapshot does not state. Add --hubble.`);
  }
}

/** The size that a base must have so that, with the format's own powers of a and h, its column is in the stated unit. */
function baseSize(contents: Contents, base: Base, stated: StatedUnit): number {
  const { cosmological, cosmology } = contents.header;
  checkPowers(contents.header, stated, flagOf(base));
  const stored = storedBaseUnit(contents, base);
  const extra = (power: 'a' | 'h'): number => (stated[power] ?? stored[power] ?? 0) - (stored[power] ?? 0);
  const [a = 1, h = 1] = [cosmological ? cosmology.scaleFactor : 1, cosmology.hubble];
  return (stated.cgs * a ** extra('a') * h ** extra('h')) / (('factor' in stored && stored.factor) || 1);
}

/** For a base that neither the file's header nor the user gives. */
function remainingSize(contents: Contents, base: Base): number | undefined {
  const stored = storedBaseUnit(contents, base);
  if ('fixed' in stored && stored.fixed.isPhysical) return stored.fixed.inCgs();
  const units = [...allColumns(contents).map(({ unit }) => unit), contents.header.timeUnit];
  const needed = units.some((unit) => unit && 'dimension' in unit && BASES[base].power(unit.dimension) !== 0);
  return needed ? undefined : parseUnit(UNIT_OPTIONS[BASES[base].option].example).inCgs();
}

/** Where a file gives its positions, masses or velocities a unit of their own, the stated one replaces that too. */
function replaceFixedUnits(contents: Contents, bases: readonly Base[]): Contents {
  const replaced = bases
    .map((base) => storedBaseUnit(contents, base))
    .flatMap((unit) => ('fixed' in unit ? [unit.fixed] : []));
  return mapColumns(contents, (column) => {
    const { unit } = column;
    if (!unit || !('fixed' in unit) || !replaced.some((old) => String(old) === String(unit.fixed))) return column;
    return { ...column, unit: { dimension: unit.fixed.dimension, a: unit.a, h: unit.h } };
  });
}

/** What is still assumed once some units are stated. */
function unitAssumptions(contents: Contents, stated: StatedUnits): Assumption[] {
  const { units, assumptions, cosmology } = contents.header;
  const statesH = PER_H_BASES.every((base) => stated[base]?.h !== undefined);
  const remaining = assumptions.filter(
    ({ topic }) => topic !== 'units' && !(statesH && topic === HUBBLE_READING_TOPIC),
  );
  const unstated = BASE_NAMES.filter((base) => !stated[base]);
  if (units && unstated.length > 0 && assumptions.some(({ topic }) => topic === 'units')) {
    const sizes = unstated.map((base) => {
      const { column, dimension } = BASE_COLUMNS[base];
      const size = Unit.cgs(dimension).times(Number(units[base].toPrecision(7)));
      return `that of ${column} is taken to be ${size} (${flagOf(base)} changes that)`;
    });
    remaining.push({ topic: 'units', message: `The file does not state all its units: ${sizes.join(', and ')}.` });
  }
  const divided = BASE_NAMES.filter((base) => {
    const { text, h } = stated[base] ?? {};
    return text && h === undefined && storedBaseUnit(contents, base).h === -1 && (cosmology.hubble ?? 1) !== 1;
  }).map((base) => `${flagOf(base)} as "${stated[base]?.text}/h"`);
  if (divided.length > 0) {
    const message = `This format divides its units by h, so sphmap takes ${divided.join(' and ')}; write "/h" to confirm that, or "h^0" to prevent it.`;
    remaining.push({ topic: 'hubble-scaling', message });
  }
  return remaining;
}

/** --units-per-h: for the units that the file gives, and for stated ones that do not mention h. */
function withPowerOfH(contents: Contents, stated: StatedUnits, perH: boolean): [Contents, StatedUnits] {
  const { header } = contents;
  const { hubble = 1 } = header.cosmology;
  if (perH && !header.cosmology.hubble) {
    throw new UsageError('--units-per-h needs h, which the snapshot does not state. Add --hubble.');
  }
  const h = perH ? -1 : 0;
  const units = header.units && { ...header.units };
  const completed = { ...stated };
  for (const base of PER_H_BASES) {
    const stored = storedBaseUnit(contents, base);
    if (stated[base]) completed[base] = { ...stated[base], h: stated[base].h ?? h };
    else if (units && 'dimension' in stored) units[base] *= hubble ** (h - (stored.h ?? 0));
    else throw new UsageError(`--units-per-h needs ${flagOf(base)} for this snapshot.`);
  }
  const assumptions = header.assumptions.filter(({ topic }) => topic !== HUBBLE_READING_TOPIC);
  return [{ ...contents, header: { ...header, units, assumptions } }, completed];
}

/** The cosmology of `contents` must be the final one. */
export function overrideUnits(contents: Contents, stated: StatedUnits, perH?: boolean): Contents {
  if (perH !== undefined) return overrideUnits(...withPowerOfH(contents, stated, perH));
  const given = BASE_NAMES.filter((base) => stated[base]);
  if (given.length === 0) return contents;
  const sizes = BASE_NAMES.map((base) =>
    stated[base]
      ? baseSize(contents, base, stated[base])
      : (contents.header.units?.[base] ?? remainingSize(contents, base)),
  );
  const missing = BASE_NAMES.filter((_, i) => sizes[i] === undefined).map((base) => flagOf(base));
  if (missing.length > 0) {
    throw new UsageError(
      `The snapshot has no units of its own, so ${flagOf(given[0])} needs ${missing.join(' and ')} too.`,
    );
  }
  const [centimetres, grams, centimetresPerSecond] = sizes as number[];
  const units: UnitSystem = { centimetres, grams, centimetresPerSecond };
  const header = { ...contents.header, units, assumptions: unitAssumptions(contents, stated) };
  return { ...replaceFixedUnits(contents, given), header };
}

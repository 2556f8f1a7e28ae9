// The mass fractions of the metals and of single elements, which each code stores in a way of its own.
import type { Source } from '../../particles/source.js';
import { minus, over, plus } from '../expressions/arithmetic.js';
import type { Definition, Scope } from '../definition.js';
import { MissingInput } from '../missing.js';
import { ELEMENTS, METALS } from './solar.js';
import { numbersIn, particleTypeNames, widthOf } from '../stored.js';
import { assuming, pureNumber, scaledBy, type Term } from '../term.js';

/** One way in which elements are stored. */
export interface AbundanceLayout {
  /** The mass fraction of an element, or of Z; undefined if this layout does not hold it. */
  fraction(symbol: string): Term | undefined;
}

/** Columns that hold the fraction of metals as it is, best first. */
const FRACTIONS = [
  'MetalMassFractions',
  'SmoothedMetalMassFractions',
  'GFM_Metallicity',
  'Metallicity',
  'SmoothedMetallicity',
  'metallicity',
  'metals',
  'Metals',
  'Z',
];

/** Groups, and datasets with named columns, that hold fractions as "Group/Iron" or "Group/Fe"; best first. */
const GROUPS = [
  'ElementMassFractions',
  'ElementAbundance',
  'ElementAbundances',
  'MetalMassFractions',
  'StarMetals',
  'Metals',
  'SmoothedElementMassFractions',
  'SmoothedElementAbundance',
  'SmoothedElementAbundances',
  'SmoothedMetalMassFractions',
  'Metallicity',
];

const OTHER_SPELLINGS: Readonly<Record<string, string>> = { S: 'Sulfur', Al: 'Aluminum', Z: 'Metals' };

interface Table {
  readonly column: string;
  readonly format: string;
  /** The least and greatest number of components. */
  readonly widths: readonly [number, number];
  readonly order: string;
  /** For a table of masses: the mass of a star to which they add up. */
  readonly ofStars?: 'mass' | 'initial_mass';
}

const MAGNETICUM = { widths: [11, Infinity], order: 'He C Ca O N Ne Mg S Si Fe', ofStars: 'initial_mass' } as const;

const TABLES: readonly Table[] = [
  { column: 'GFM_Metals', format: '', widths: [9, 10], order: 'H He C N O Ne Mg Si Fe' },
  { column: 'Metallicity', format: 'gizmo', widths: [11, Infinity], order: 'Z He C N O Ne Mg Si S Ca Fe' },
  { column: 'Metallicity', format: 'gizmo', widths: [2, 10], order: 'Z' },
  { column: 'Metallicity', format: 'magneticum-hdf5', ...MAGNETICUM },
  { column: 'Zs', format: 'gadget-', ...MAGNETICUM },
  { column: 'Z', format: 'gadget-', widths: [12, 12], order: 'He C Mg O Fe Si H N Ne S Ca Zn', ofStars: 'mass' },
];

function isFormat(source: Source, start: string): boolean {
  return (source.members ?? [source]).every(({ origin }) => (origin?.format ?? '').startsWith(start));
}

function takenFrom(term: Term, symbol: string, origin: string): Term {
  if (symbol !== METALS) return assuming(term, { topic: 'elements', message: `Elements are taken from ${origin}.` });
  const message =
    `The mass fraction of metals is taken from ${origin}; --xray-abundance replaces it for X-rays, and ` +
    '--stellar-metallicity for starlight.';
  return assuming(term, { topic: 'metallicity', message });
}

/** `namesOf` gives the columns that may hold a symbol. */
function inColumns(source: Source, namesOf: (symbol: string) => string[], origin?: string): AbundanceLayout {
  const fraction = (symbol: string): Term | undefined => {
    const column = namesOf(symbol).find((name) => widthOf(source, name) === 1);
    if (column === undefined) return undefined;
    const numbers = numbersIn(source, column);
    if (symbol === METALS) return takenFrom(numbers, symbol, column);
    return origin ? takenFrom(numbers, symbol, origin) : numbers;
  };
  return { fraction };
}

function inGroup(source: Source, group: string): AbundanceLayout {
  const spellings = (symbol: string): string[] =>
    [ELEMENTS.get(symbol)?.name ?? [], OTHER_SPELLINGS[symbol] ?? [], symbol].flat();
  return inColumns(source, (symbol) => spellings(symbol).map((name) => `${group}/${name}`), group);
}

/** A column for each element, as Tipsy's arrays and the user's own are. */
function inOwnColumns(source: Source): AbundanceLayout {
  const { fraction } = inColumns(source, (symbol) => {
    if (symbol === METALS) return FRACTIONS;
    const name = ELEMENTS.get(symbol)?.name.toLowerCase();
    return [`${symbol}_fraction`, `${name}_fraction`, `${symbol === 'O' ? 'Ox' : symbol}MassFrac`];
  });
  const gasolineHydrogen = (): Term => {
    const message =
      'Hydrogen is taken as 1 − Y − Z with Y = 0.236 + 2.1 Z, as is usual for Gasoline; --hydrogen-fraction sets it.';
    const hydrogen = minus(pureNumber(1 - 0.236), scaledBy(numbersIn(source, 'metals'), 1 + 2.1));
    return assuming(hydrogen, { topic: 'hydrogen', message });
  };
  const isGasoline = isFormat(source, 'tipsy') && source.columns.has('metals');
  return { fraction: (symbol) => fraction(symbol) ?? (symbol === 'H' && isGasoline ? gasolineHydrogen() : undefined) };
}

/** The column of the mass that a table of masses divides up. A star may keep the table with which it was born. */
function wholeOf(source: Source, { column, ofStars = 'mass' }: Table): string {
  if (ofStars === 'mass' || !particleTypeNames(source).includes('stars')) return 'mass';
  if (source.columns.has(ofStars)) return ofStars;
  throw new MissingInput(
    `needs ${ofStars}, to which the element masses of stars in ${column} belong, and not all these particles have one`,
    'Take gas and stars apart with --type.',
  );
}

function inTable(source: Source, table: Table): AbundanceLayout {
  const { column, ofStars } = table;
  const order = table.order.split(' ');
  const at = (place: number): Term => numbersIn(source, column, place);
  const places = [...Array(widthOf(source, column)).keys()];
  const ofMasses = (symbol: string): Term | undefined => {
    if (symbol !== METALS && symbol !== 'H' && !order.includes(symbol)) return undefined;
    const whole = numbersIn(source, wholeOf(source, table));
    const metals = places.filter((place) => order[place] !== 'H' && order[place] !== 'He');
    if (symbol === METALS) return over(metals.map(at).reduce(plus), whole);
    if (order.includes(symbol)) return over(at(order.indexOf(symbol)), whole);
    return minus(pureNumber(1), over(places.map(at).reduce(plus), whole));
  };
  const ofFractions = (symbol: string): Term | undefined => {
    if (order.includes(symbol)) return at(order.indexOf(symbol));
    const metals = order.indexOf(METALS);
    const helium = order.indexOf('He');
    if (symbol !== 'H' || metals < 0 || helium < 0) return undefined;
    return minus(pureNumber(1), plus(at(metals), at(helium)));
  };
  const fraction = (symbol: string): Term | undefined => {
    const term = ofStars ? ofMasses(symbol) : ofFractions(symbol);
    const held = (): string =>
      ofStars ? `masses of ${order.join(', ')} over ${wholeOf(source, table)}` : order.join(', ');
    return term && takenFrom(term, symbol, `${column}, read as ${held()}`);
  };
  return { fraction };
}

function tablesOf(source: Source): Table[] {
  return TABLES.filter(({ column, format, widths: [least, most] }) => {
    // Where the file names the columns of a table, they are read as a group.
    if (source.columns.has(`${column}/${METALS}`)) return false;
    return isFormat(source, format) && widthOf(source, column) >= least && widthOf(source, column) <= most;
  });
}

/** The columns that hold the masses of elements, in the unit of mass whatever their files say. */
export function elementMassColumns(source: Source): string[] {
  return tablesOf(source).flatMap(({ column, ofStars }) => (ofStars ? column : []));
}

/** Those that the source may have, best first. */
function layoutsOf(source: Source, symbol: string): AbundanceLayout[] {
  const tables = tablesOf(source);
  const shared = [...GROUPS.map((group) => inGroup(source, group)), ...tables.map((table) => inTable(source, table))];
  return symbol === METALS ? [inOwnColumns(source), ...shared] : [...shared, inOwnColumns(source)];
}

/** The mass fraction of an element or of Z, from `beside` if that holds it, so that smoothed goes with smoothed. */
export function findFraction(
  { source }: Scope,
  symbol: string,
  beside?: AbundanceLayout,
): { term: Term; layout: AbundanceLayout } | undefined {
  for (const layout of [...(beside ? [beside] : []), ...layoutsOf(source, symbol)]) {
    const term = layout.fraction(symbol);
    if (term) return { term, layout };
  }
  return undefined;
}

function refuseUnknownTable({ source }: Scope): undefined {
  const column = TABLES.map((table) => table.column).find((name) => widthOf(source, name) > 1);
  if (column === undefined) return undefined;
  throw new MissingInput(
    `is among the ${widthOf(source, column)} numbers of ${column}, but the file does not show which code wrote them`,
    `Name the one that you need, such as ${column}[0], which is all metals in GIZMO.`,
  );
}

export const METALLICITY: Definition = {
  name: 'metallicity',
  unit: '',
  kind: 'intensive',
  description: 'Mass fraction of the elements beyond helium',
  ways: [(scope) => findFraction(scope, METALS)?.term, refuseUnknownTable],
};

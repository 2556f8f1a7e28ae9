// The luminosity and magnitude of each star particle, as a simple stellar population, in any band of the table.
import { declarePortable } from '../../../threads/portable.js';
import { exponentialsOf, logsOf } from '../../../threads/elementary.js';
import { UsageError } from '../../core/errors.js';
import { placeAmong } from '../../core/sorted.js';
import { times } from '../../fields/expressions/arithmetic.js';
import { both, compared, either } from '../../fields/expressions/conditions.js';
import type { Definition, FieldFamily, Scope } from '../../fields/definition.js';
import type { Audit } from '../../fields/field.js';
import type { Loop } from '../../fields/graph.js';
import { decimalLog, product } from '../../fields/loops.js';
import { MissingInput } from '../../fields/missing.js';
import { applied, assuming, audited, pureNumber, scaledBy, type Term } from '../../fields/term.js';
import { JULIAN_YEAR, SOLAR_MASS } from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { inCgs } from '../entry.js';
import { given } from '../choices.js';
import { flagTerm } from '../radio/inputs.js';
import { givenBand, givenTable } from './chosen-table.js';
import { coveredBy, LN_LIGHT_PER_MAGNITUDE, magnitudeAt, type PopulationTable } from './population.js';

/** What the light of a star particle depends on, as pure numbers. */
export interface Population {
  readonly years: Term;
  readonly metallicity: Term;
  readonly solarMasses: Term;
}

/** How many particles lie beyond each edge of a table, and beyond any. */
export interface OutsideTableCounts {
  readonly count: number;
  readonly young: number;
  readonly old: number;
  readonly metalPoor: number;
  readonly metalRich: number;
}

export const placeInTable: Loop = (out, [values], logarithms) => {
  logsOf(out, values);
  for (let i = 0; i < out.length; i++) out[i] = values[i] <= 0 ? 0 : placeAmong(logarithms, Math.LOG10E * out[i]);
};

/** In Lzero per solar mass at birth. The constants are the number of ages, and then the grid. */
export const lightPerMass: Loop = (out, [years, age, metallicity], constants) => {
  const ages = constants[0];
  const grid = constants.subarray(1);
  for (let i = 0; i < out.length; i++) {
    out[i] = years[i] < 0 ? -Infinity : LN_LIGHT_PER_MAGNITUDE * magnitudeAt(grid, ages, age[i], metallicity[i]);
  }
  exponentialsOf(out, out);
};

function secondsOld(scope: Scope): Term {
  const text = given(scope, 'stellarAge');
  if (text === undefined) return inCgs(scope.field('age'));
  const range = { holds: (seconds: number) => seconds >= 0, text: '0 or more' };
  return flagTerm(scope, text, { flag: '--stellar-age', dimension: DIMENSIONS.time, example: '5Gyr', range });
}

function metalFractions(scope: Scope): Term {
  const text = given(scope, 'stellarMetallicity');
  const flag = '--stellar-metallicity';
  if (text !== undefined) {
    const range = {
      holds: (fraction: number) => fraction >= 0 && fraction < 1,
      text: 'a mass fraction, from 0 to below 1',
    };
    return flagTerm(scope, text, { flag, dimension: DIMENSIONS.none, example: '0.0134', range });
  }
  try {
    return inCgs(scope.field('metallicity'));
  } catch (error) {
    if (!(error instanceof MissingInput)) throw error;
    throw new MissingInput(error.reason, `Give a mass fraction, as in ${flag} 0.0134.`);
  }
}

/** A map that follows absorption takes these words out of the note. */
export const UNDIMMED = ', through no dust';

export function populationOf(scope: Scope): Population {
  const message = `Each star particle shines as one population of ${givenTable(scope).name} (--ssp-table)${UNDIMMED}.`;
  return {
    years: assuming(scaledBy(secondsOld(scope), 1 / JULIAN_YEAR), { topic: 'starlight', message }),
    metallicity: metalFractions(scope),
    solarMasses: scaledBy(inCgs(scope.field('initial_mass')), 1 / SOLAR_MASS),
  };
}

/** `share` is that of the light in `band` which they give. */
export function describeOutside(
  table: PopulationTable,
  outside: OutsideTableCounts,
  all: number,
  band: string,
  share: number,
): string {
  const [ages, metals] = [table.logAges, table.logMetallicities].map(coveredBy);
  const brief = (value: number): number => Number(value.toPrecision(4));
  const edges = [
    [outside.young, `younger than ${brief(ages[0] / 1e6)} Myr`],
    [outside.old, `older than ${brief(ages[1] / 1e9)} Gyr`],
    [outside.metalPoor, `below Z = ${brief(metals[0])}`],
    [outside.metalRich, `above Z = ${brief(metals[1])}`],
  ] as const;
  const counts = edges.filter(([count]) => count > 0).map((edge) => edge.join(' '));
  return (
    `${outside.count} of the ${all} particles lie outside ${table.name} (${counts.join(', ')}) and take the values at ` +
    `its edge; they give ${Number((100 * share).toPrecision(2))}% of the light in ${band}. A wider --ssp-table would take them in.`
  );
}

function tableAudit(
  table: PopulationTable,
  { years, metallicity }: Population,
  band: string,
  light: Term,
): Audit<Term> {
  const beyond = (term: Term, logarithms: Float64Array): Term[] => {
    const [least, most] = coveredBy(logarithms);
    return [compared(term, '<', pureNumber(least)), compared(term, '>', pureNumber(most))];
  };
  const isBorn = compared(years, '>=', pureNumber(0));
  const edges = [...beyond(years, table.logAges), ...beyond(metallicity, table.logMetallicities)];
  const isOutside = both(edges.reduce(either), isBorn);
  return {
    topic: 'population table',
    sums: [light, times(light, isOutside), isOutside, ...edges.map((edge) => both(edge, isBorn))],
    verdict([whole, part, count, young, old, metalPoor, metalRich], all) {
      if (count === 0) return undefined;
      return describeOutside(table, { count, young, old, metalPoor, metalRich }, all, band, part / whole || 0);
    },
  };
}

/** In Lzero, as a pure number. */
function starlight(scope: Scope, band: string): Term {
  const table = givenTable(scope);
  const { magnitudes } = givenBand(scope, band);
  const population = populationOf(scope);
  const { years, metallicity, solarMasses } = population;
  const places = [
    applied(placeInTable, [years], {}, [...table.logAges]),
    applied(placeInTable, [metallicity], {}, [...table.logMetallicities]),
  ];
  const perMass = applied(lightPerMass, [years, ...places], {}, [table.logAges.length, ...magnitudes]);
  const light = applied(product, [perMass, solarMasses], { stored: false });
  return audited(light, tableAudit(table, population, band, light));
}

function luminosityIn(band: string): Definition {
  return {
    name: `luminosity_${band}`,
    unit: 'Lzero',
    unitFor: (scope) => givenBand(scope, band).unit,
    kind: 'per-particle',
    description: `Starlight in ${band}; likewise any band of --ssp-table`,
    ways: [(scope) => ({ ...starlight(scope, band), unit: parseUnit('Lzero') })],
  };
}

function magnitudeIn(band: string): Definition {
  const message =
    `magnitude_${band} is each particle's own, and no mean of it measures their light together; ` +
    `luminosity_${band} adds up, and takes --unit mag/arcsec^2.`;
  const way = (scope: Scope): Term => {
    return assuming(scaledBy(applied(decimalLog, [starlight(scope, band)]), -2.5), { topic: 'magnitude', message });
  };
  const description = `Absolute magnitude of a particle in ${band}; likewise any band of --ssp-table`;
  return { name: `magnitude_${band}`, unit: '', kind: 'intensive', description, ways: [way] };
}

/** Maps know this name and never bind it. Anything else would average it, which gives the colour of nothing. */
function colourNamed(name: string): Definition {
  const refuse = (): never => {
    throw new UsageError(
      `${name} is the colour of summed light, so it can be mapped, but it is not a field of a particle. For each ` +
        "particle's own, take a difference, as in magnitude_B - magnitude_V.",
    );
  };
  return { name, unit: '', kind: 'intensive', description: 'Colour of summed light', ways: [refuse] };
}

export const STARLIGHT_FAMILY: FieldFamily = (name) => {
  const [, what, band] = /^(luminosity|magnitude|colou?r)_([\p{L}\d_]+)$/u.exec(name) ?? [];
  if (what === 'luminosity') return luminosityIn(band);
  if (what === 'magnitude') return magnitudeIn(band);
  return what && band.includes('_') ? colourNamed(name) : undefined;
};

export const STARLIGHT_FIELDS: readonly Definition[] = [luminosityIn('V'), magnitudeIn('V')];

declarePortable('lib/emission/stellar/fields', { placeInTable, lightPerMass });

// Abundances: the elements' fractions and masses, and their ratios against the Sun's.
import { declarePortable } from '../../../threads/portable.js';
import { UsageError } from '../../core/errors.js';
import { implying } from '../../core/implied.js';
import { didYouMean } from '../../core/suggest.js';
import { minus, over, plus, times } from '../expressions/arithmetic.js';
import { compared, either } from '../expressions/conditions.js';
import type { Definition, FieldFamily, Scope, Derivation } from '../definition.js';
import type { Loop } from '../graph.js';
import { findFraction, type AbundanceLayout } from './metallicity.js';
import { MissingInput } from '../missing.js';
import { ELEMENTS, METALS, parseSolarScale, SOLAR_SCALES, statedSolarScale, type SolarScale } from './solar.js';
import { applied, assuming, audited, pureNumber, scaledBy, type Term } from '../term.js';

export const DEFAULT_FLOOR = -4;

const flooredLog: Loop = (out, [ratio], [least]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.max(Math.log10(Math.max(ratio[i], 0)), least);
};

/** Each GEAR run has the solar values of its own yield tables. */
function scaleOf({ context, source }: Scope): SolarScale {
  const chosen = parseSolarScale(context.models?.get('solar') ?? 'asplund09', '--solar');
  const { solarAbundances } = source.simulation;
  return chosen === SOLAR_SCALES.gear && solarAbundances ? statedSolarScale(solarAbundances) : chosen;
}

function solarFraction(scope: Scope, symbol: string): Term {
  const { title, fractions } = scaleOf(scope);
  const fraction = fractions.get(symbol);
  if (fraction === undefined) {
    const remedy = `Choose another --solar${scope.source.simulation.solarAbundances ? "; gear is the file's own" : ''}.`;
    throw new MissingInput(`needs the Sun's ${symbol}, which ${title} does not give`, remedy);
  }
  if (scope.context.models?.get('solar')) return pureNumber(fraction);
  const message = `The Sun's abundances are taken from ${title}, with Z = ${fractions.get(METALS)}; --solar chooses others.`;
  return assuming(pureNumber(fraction), implying({ topic: 'solar', message }, { solar: 'asplund09' }));
}

function storedFraction(
  scope: Scope,
  symbol: string,
  beside?: AbundanceLayout,
): { term: Term; layout: AbundanceLayout } {
  const found = findFraction(scope, symbol, beside);
  if (found) return found;
  const others = [METALS, ...ELEMENTS.keys()].filter((other) => other !== 'H' && findFraction(scope, other));
  const name = ELEMENTS.get(symbol)?.name.toLowerCase() ?? 'metallicity';
  const held = others.length > 0 ? `These particles have ${others.join(', ')}` : 'These particles have no abundances';
  throw new MissingInput(`needs ${name}, which is not stored`, `${held}${others[0] === METALS ? '; try [Z/H]' : ''}.`);
}

/** The mass fraction of hydrogen, as given or stored; else the Sun's, which then drops out of [X/H]. */
function hydrogenBeside(scope: Scope, layout: AbundanceLayout): Term {
  const { hydrogenFraction } = scope.context;
  if (hydrogenFraction !== undefined) return pureNumber(hydrogenFraction);
  const stored = findFraction(scope, 'H', layout);
  if (stored) return stored.term;
  const solar = scaleOf(scope).fractions.get('H') ?? (SOLAR_SCALES.asplund09.fractions.get('H') as number);
  const message = `No hydrogen is stored, so its mass fraction is taken as the Sun's, ${solar}; --hydrogen-fraction sets it.`;
  return assuming(pureNumber(solar), { topic: 'hydrogen', message });
}

/** log₁₀ of each ratio to the Sun's, held up by the floor, with a count of the particles that it holds up. */
function inDex(scope: Scope, name: string, ratios: readonly Term[]): Term[] {
  const given = scope.context.models?.get('abundanceFloor');
  const floor = given ?? DEFAULT_FLOOR;
  const message = `An element below ${floor} dex of the Sun's, or absent, is given that value; --abundance-floor sets it.`;
  const verdict = ([some]: readonly number[], count: number): string | undefined => {
    if (some === 0) return undefined;
    return (
      `${some} of the ${count} particles are at the floor of ${floor} dex in ${name}, on which a mean of logarithms ` +
      'depends. Change --abundance-floor, or leave them out with --select.'
    );
  };
  const floored = ratios.map((ratio) => compared(ratio, '<', pureNumber(10 ** floor))).reduce(either);
  return ratios.map((ratio) => {
    const dex = audited(applied(flooredLog, [ratio], {}, [floor]), {
      topic: `floor ${name}`,
      sums: [floored],
      verdict,
    });
    return given === undefined ? assuming(dex, { topic: 'abundance floor', message }) : dex;
  });
}

function ratioToHydrogen(scope: Scope, symbol: string, name: string): Term {
  const { term, layout } = storedFraction(scope, symbol);
  const relative = over(term, solarFraction(scope, symbol));
  if (!scaleOf(scope).fractions.has('H')) return inDex(scope, name, [relative])[0];
  return inDex(scope, name, [over(relative, over(hydrogenBeside(scope, layout), solarFraction(scope, 'H')))])[0];
}

/** [X/Y] = log₁₀(X/Y) − log₁₀(X/Y)☉, which is the same by mass and by number. */
function solarRatio(scope: Scope, upper: string, lower: string, name: string): Term {
  if (lower === 'H') return ratioToHydrogen(scope, upper, name);
  if (upper === 'H') return scaledBy(ratioToHydrogen(scope, lower, name), -1);
  const first = storedFraction(scope, upper);
  const second = storedFraction(scope, lower, first.layout);
  const ratios = [over(first.term, solarFraction(scope, upper)), over(second.term, solarFraction(scope, lower))];
  const [above, below] = inDex(scope, name, ratios);
  return minus(above, below);
}

/** 12 + log₁₀(O/H), with the ratio of the masses divided by `weights`. The Sun sets only the floor. */
function oxygenAbundance(name: string, weights: number): Derivation {
  return (scope) => {
    const { term, layout } = storedFraction(scope, 'O');
    const sun = (['O', 'H'] as const).map((symbol) => SOLAR_SCALES.asplund09.fractions.get(symbol) ?? NaN);
    const [dex] = inDex(scope, name, [scaledBy(over(term, hydrogenBeside(scope, layout)), sun[1] / sun[0])]);
    return plus(dex, pureNumber(12 + Math.log10(sun[0] / sun[1] / weights)));
  };
}

function pure(name: string, description: string, way: Derivation): Definition {
  return { name, unit: '', kind: 'intensive', description, ways: [way] };
}

function massOf(name: string, description: string, fraction: string): Definition {
  const way: Derivation = (s) => times(s.field('mass'), s.field(fraction));
  return { name, unit: 'g', kind: 'per-particle', description, ways: [way] };
}

function ratioNamed(name: string): Definition | undefined {
  const symbols = /^\[(\p{L}+)\/(\p{L}+)\]$/u.exec(name)?.slice(1);
  if (!symbols) return undefined;
  const [upper, lower] = symbols.map((symbol) => (symbol === 'M' ? METALS : symbol));
  const stranger = [upper, lower].find((symbol) => symbol !== METALS && !ELEMENTS.has(symbol));
  return pure(name, `log₁₀ of ${upper}/${lower} over the Sun's; likewise any [X/Y]`, (scope) => {
    if (stranger === undefined) return solarRatio(scope, upper, lower, name);
    const known = [...ELEMENTS.keys(), METALS];
    const remedy = didYouMean(stranger, known) || ` There are ${known.join(', ')}.`;
    throw new UsageError(`"${stranger}" in ${name} is not an element that sphmap knows.${remedy}`);
  });
}

function elementNamed(name: string): Definition | undefined {
  const [, symbol, what] = /^(\p{L}+)_(fraction|mass)$/u.exec(name) ?? [];
  const element = ELEMENTS.get(symbol)?.name.toLowerCase();
  if (!element) return undefined;
  if (what === 'mass') return massOf(name, `Mass of ${element}; likewise any element`, `${symbol}_fraction`);
  return pure(name, `Mass fraction of ${element}; likewise any element`, (s) => storedFraction(s, symbol).term);
}

export const CHEMICAL_FAMILY: FieldFamily = (name) => ratioNamed(name) ?? elementNamed(name);

export const OXYGEN_OVER_HYDROGEN = (ELEMENTS.get('O')?.weight ?? NaN) / (ELEMENTS.get('H')?.weight ?? NaN);

export const CHEMICAL_FIELDS: readonly Definition[] = [
  pure('metallicity_solar', "Metallicity over the Sun's", (s) =>
    over(s.field('metallicity'), solarFraction(s, METALS)),
  ),
  massOf('metal_mass', 'Mass of the elements beyond helium', 'metallicity'),
  ...['[Z/H]', '[Fe/H]', '[O/H]', '[Mg/Fe]', 'Fe_fraction', 'Fe_mass'].flatMap((name) => CHEMICAL_FAMILY(name) ?? []),
  pure('oxygen_abundance', '12 + log₁₀(O/H) by number', oxygenAbundance('O/H', OXYGEN_OVER_HYDROGEN)),
  pure('oxygen_to_hydrogen', 'O/H by number, with no floor', (scope) => {
    const { term, layout } = storedFraction(scope, 'O');
    return scaledBy(over(term, hydrogenBeside(scope, layout)), 1 / OXYGEN_OVER_HYDROGEN);
  }),
  pure('oxygen_abundance_by_mass', '12 + log₁₀(O/H) by mass', oxygenAbundance('O/H', 1)),
];

declarePortable('lib/fields/catalogue/chemistry', { flooredLog });

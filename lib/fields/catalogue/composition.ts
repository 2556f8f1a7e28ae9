// What the gas is made of, and how far it is ionised.
import { declarePortable } from '../../../threads/portable.js';
import { implying } from '../../core/implied.js';
import type { Assumption } from '../../particles/source.js';
import { GRACKLE_SPECIES } from '../../particles/standard.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { minus, over, plus, powerLaw, times } from '../expressions/arithmetic.js';
import type { Definition, Scope, Derivation } from '../definition.js';
import type { Loop } from '../graph.js';
import { MissingInput } from '../missing.js';
import { storedMolecules } from './molecules.js';
import { meanMolecularWeight, numberPerCm3 } from './physics.js';
import { applied, assuming, pureNumber, scaledBy, type Term } from '../term.js';

const DEFAULT_HYDROGEN_FRACTION = 0.76;

const PRIMORDIAL: Assumption = implying(
  {
    topic: 'composition',
    message: `The hydrogen mass fraction is taken as ${DEFAULT_HYDROGEN_FRACTION}; --hydrogen-fraction sets it.`,
  },
  { hydrogenFraction: DEFAULT_HYDROGEN_FRACTION },
);

const FULLY_IONISED: Assumption = {
  topic: 'ionisation',
  message:
    'No electron abundance is stored, so the gas is taken as fully ionised; ' +
    '--mu sets the mean molecular weight that relates temperature to energy.',
};

/** Free electrons per nucleon of each ion. */
const CHARGES = { HII: 1, HeII: 1 / 4, HeIII: 2 / 4, HM: -1, H2II: 1 / 2 };

/** Density in a 2D run is per area, from which nothing per volume follows. */
export function volumeDensity(scope: Scope): Term {
  if (scope.source.simulation.dimensions === 3) return scope.field('density');
  throw new MissingInput('has no meaning in a 2D run, where density is per area');
}

/** A simulation's gas model says nothing about its stars or dark matter. */
export function requireGas(scope: Scope): void {
  const types = (scope.source.members ?? [scope.source]).map(({ origin }) => origin?.type ?? 'gas');
  if (types.every((type) => type === 'gas') || scope.has('internal_energy') || scope.has('temperature')) return;
  throw new MissingInput('is not stored, and can be derived for gas alone', 'Use --type gas.');
}

/** A weighted sum of Grackle's fractions. The lighter networks have no molecules, so only `required` must be there. */
function speciesSum(scope: Scope, weights: Record<string, number>, required: string[]): Term | undefined {
  if (!scope.has(...required.map((species) => `X_${species}`))) return undefined;
  return Object.entries(weights)
    .filter(([species]) => scope.has(`X_${species}`))
    .map(([species, weight]) => scaledBy(scope.column(`X_${species}`), weight))
    .reduce(plus);
}

const hydrogenSpecies: Derivation = (s) => speciesSum(s, { HI: 1, HII: 1, HM: 1, H2I: 1, H2II: 1 }, ['HI', 'HII']);
const molecularShare: Derivation = (s) =>
  s.has('H2_per_hydrogen') && times(s.column('H2_per_hydrogen'), s.field('hydrogen_fraction'));
const ionCharges: Derivation = (s) => speciesSum(s, CHARGES, ['HII', 'HeII', 'HeIII']);

/** Under --hydrogen-fraction, a species keeps its ratio to hydrogen. */
function followingHydrogen(scope: Scope, fraction: Term): Term {
  const own = scope.context.hydrogenFraction !== undefined && hydrogenSpecies(scope);
  return own ? times(over(fraction, own), scope.field('hydrogen_fraction')) : fraction;
}

function electronsPerNucleon(scope: Scope): Term {
  if (scope.has('electron_abundance')) {
    return times(scope.column('electron_abundance'), scope.field('hydrogen_fraction'));
  }
  const fromSpecies = scope.has('X_e') ? scope.column('X_e') : ionCharges(scope);
  if (fromSpecies) return followingHydrogen(scope, fromSpecies);
  requireGas(scope);
  const electrons = plus(scope.field('hydrogen_fraction'), scaledBy(scope.field('helium_fraction'), 1 / 2));
  return assuming(electrons, FULLY_IONISED);
}

const weightLoop: Loop = (out, [hydrogen, molecular, helium, electrons]) => {
  for (let i = 0; i < out.length; i++) out[i] = meanMolecularWeight(hydrogen[i], molecular[i], helium[i], electrons[i]);
};

function weightOfMixture(scope: Scope): Term {
  const molecular = scope.has('X_H2I')
    ? followingHydrogen(scope, scope.field('H2_fraction'))
    : molecularShare(scope) || pureNumber(0);
  const hydrogen = scope.field('hydrogen_fraction');
  const helium = scope.field('helium_fraction');
  return applied(weightLoop, [hydrogen, molecular, helium, electronsPerNucleon(scope)]);
}

function filesOwnWeight({ context }: Scope, weight: Term): Term {
  if (context.hydrogenFraction === undefined) return weight;
  const message = 'The input has its own mean molecular weight, which --hydrogen-fraction leaves alone; --mu sets it.';
  return assuming(weight, { topic: 'hydrogen-fraction', message });
}

/** What the reader assumed about the make-up of the gas, or else about its equation of state. */
export function readersAssumptions({ source }: Scope, about: 'make-up' | 'state'): Assumption[] {
  return (source.simulation.gas.assumptions ?? []).filter(({ topic }) => (topic === 'mu') === (about === 'make-up'));
}

function runsWeight(scope: Scope): Term | undefined {
  const weight = scope.source.simulation.gas.meanMolecularWeight;
  if (weight === undefined) return undefined;
  requireGas(scope);
  return filesOwnWeight(scope, assuming(pureNumber(weight), ...readersAssumptions(scope, 'make-up')));
}

function runsHydrogenFraction(scope: Scope): Term {
  requireGas(scope);
  const stated = scope.source.simulation.gas.hydrogenFraction;
  if (stated === undefined) return assuming(pureNumber(DEFAULT_HYDROGEN_FRACTION), PRIMORDIAL);
  return assuming(pureNumber(stated), ...readersAssumptions(scope, 'make-up'));
}

function given(value: number | undefined): Term | undefined {
  return value === undefined ? undefined : pureNumber(value);
}

function fraction(
  name: string,
  description: string,
  ways: Derivation[] = [],
  more: Partial<Definition> = {},
): Definition {
  return { name, unit: '', kind: 'intensive', description, ways, ...more };
}

function massOf(element: string, noun: string): Definition {
  const ways: Derivation[] = [(s) => times(s.field('mass'), s.field(`${element}_fraction`))];
  return { name: `${element}_mass`, unit: 'g', kind: 'per-particle', description: `Mass of ${noun}`, ways };
}

function numberDensity(name: string, description: string, perNucleon: (scope: Scope) => Term): Definition {
  const way: Derivation = (s) => powerLaw(numberPerCm3, [volumeDensity(s), perNucleon(s)], DIMENSIONS.numberDensity);
  return { name, unit: 'cm^-3', kind: 'per-volume', description, ways: [way] };
}

const restIsHelium = (scope: Scope): Term => minus(pureNumber(1), scope.field('hydrogen_fraction'));

export const COMPOSITION_FIELDS: readonly Definition[] = [
  numberDensity('electron_density', 'Free electrons per volume', electronsPerNucleon),
  numberDensity('hydrogen_density', 'Hydrogen nuclei per volume', (s) => s.field('hydrogen_fraction')),
  fraction('mean_molecular_weight', 'Mean mass of a free particle, in proton masses', [runsWeight, weightOfMixture], {
    override: (s) => given(s.context.mu),
    whenStored: filesOwnWeight,
  }),
  fraction('electron_abundance', 'Free electrons per hydrogen nucleus', [
    (s) => over(electronsPerNucleon(s), s.field('hydrogen_fraction')),
  ]),
  fraction('hydrogen_fraction', 'Mass fraction of hydrogen in all its forms', [hydrogenSpecies, runsHydrogenFraction], {
    override: (s) => given(s.context.hydrogenFraction),
  }),
  fraction(
    'helium_fraction',
    'Mass fraction of helium',
    [(s) => speciesSum(s, { HeI: 1, HeII: 1, HeIII: 1 }, ['HeI', 'HeII', 'HeIII']), restIsHelium],
    { override: (s) => s.context.hydrogenFraction !== undefined && restIsHelium(s) },
  ),
  fraction('H2_fraction', 'Mass fraction of molecular hydrogen', [storedMolecules, (s) => s.column('X_H2I')]),
  massOf('hydrogen', 'hydrogen in all its forms'),
  massOf('helium', 'helium'),
  ...GRACKLE_SPECIES.map((species) => fraction(`X_${species}`, `Mass fraction of Grackle's ${species}`)),
  fraction('X_e', "Grackle's electron fraction: free electrons per nucleon", [ionCharges]),
];

declarePortable('lib/fields/catalogue/composition', { weightLoop });

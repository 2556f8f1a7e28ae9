// The neutral and molecular hydrogen that each code stores, as shares of the gas's mass.
import type { Scope } from '../../fields/definition.js';
import { over, plus, times } from '../../fields/expressions/arithmetic.js';
import { lesser } from '../../fields/loops.js';
import { applied, assuming, hasDimension, scaledBy, withoutUnit, type Term } from '../../fields/term.js';
import { DIMENSIONS } from '../../units/dimension.js';

export interface StoredHydrogen {
  /** Atoms and molecules together. */
  readonly neutral: Term;
  /** Whether it holds for star-forming gas too. A code without species takes it from that gas's effective temperature. */
  readonly hasSpecies: boolean;
}

function perHydrogen(scope: Scope, column: string): Term {
  return times(withoutUnit(scope.column(column)), scope.field('hydrogen_fraction'));
}

/** In a text file, a column with so short a name may well be a density. */
function hasPure({ source }: Scope, column: string): boolean {
  return hasDimension({ unit: source.columns.get(column)?.unit }, DIMENSIONS.none);
}

export function storedMolecules(scope: Scope): Term | undefined {
  if (scope.has('X_H2I') || scope.has('H2_per_hydrogen') || scope.has('H2_fraction')) return scope.read('H2_fraction');
  if (scope.has('MolecularHydrogenMasses')) return over(scope.column('MolecularHydrogenMasses'), scope.column('mass'));
  // SWIFT counts molecules per hydrogen nucleus, and Gasoline and ChaNGa per nucleon.
  if (scope.has('SpeciesFractions/H2')) return scaledBy(perHydrogen(scope, 'SpeciesFractions/H2'), 2);
  if (hasPure(scope, 'H2') && hasPure(scope, 'HI')) return scaledBy(scope.column('H2'), 2);
  if (!scope.has('FractionH2')) return undefined;
  const message = "SIMBA's FractionH2 is taken as the molecular share of all hydrogen; --molecules replaces it.";
  return assuming(perHydrogen(scope, 'FractionH2'), { topic: 'FractionH2', message });
}

function storedAtoms(scope: Scope): Term | undefined {
  if (scope.has('AtomicHydrogenMasses')) return over(scope.column('AtomicHydrogenMasses'), scope.column('mass'));
  if (scope.has('SpeciesFractions/HI')) return perHydrogen(scope, 'SpeciesFractions/HI');
  if (scope.has('X_HI')) return scope.column('X_HI');
  return hasPure(scope, 'HI') ? scope.column('HI') : undefined;
}

export function storedHydrogen(scope: Scope): StoredHydrogen | undefined {
  const atoms = storedAtoms(scope);
  const molecules = storedMolecules(scope);
  const column = scope.has('NeutralHydrogenAbundance') ? 'NeutralHydrogenAbundance' : hasPure(scope, 'NH') && 'NH';
  const share = column ? perHydrogen(scope, column) : undefined;
  const simbasAtoms = scope.has('FractionH2') && !scope.has('X_H2I') && (atoms ?? share);
  if (simbasAtoms && molecules) {
    // SIMBA finds its atoms and its molecules by separate models, so together they can exceed the hydrogen.
    return {
      neutral: applied(lesser, [plus(simbasAtoms, molecules), scope.field('hydrogen_fraction')]),
      hasSpecies: true,
    };
  }
  if (atoms) return { neutral: molecules ? plus(atoms, molecules) : atoms, hasSpecies: true };
  return share && { neutral: share, hasSpecies: molecules !== undefined };
}

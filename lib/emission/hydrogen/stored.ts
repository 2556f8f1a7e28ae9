// The neutral and molecular hydrogen that each code stores, as shares of the gas's mass.
import { hasPure, perHydrogen, storedMolecules } from '../../fields/catalogue/molecules.js';
import type { Scope } from '../../fields/definition.js';
import { over, plus } from '../../fields/expressions/arithmetic.js';
import { lesser } from '../../fields/loops.js';
import { applied, type Term } from '../../fields/term.js';

export interface StoredHydrogen {
  /** Atoms and molecules together. */
  readonly neutral: Term;
  /** Whether it holds for star-forming gas too. A code without species takes it from that gas's effective temperature. */
  readonly hasSpecies: boolean;
}

export function ownMolecules(scope: Scope): Term | undefined {
  return scope.has('H2_fraction') ? scope.field('H2_fraction') : storedMolecules(scope);
}

function storedAtoms(scope: Scope): Term | undefined {
  if (scope.has('AtomicHydrogenMasses')) return over(scope.column('AtomicHydrogenMasses'), scope.column('mass'));
  if (scope.has('SpeciesFractions/HI')) return perHydrogen(scope, 'SpeciesFractions/HI');
  if (scope.has('X_HI')) return scope.column('X_HI');
  return hasPure(scope, 'HI') ? scope.column('HI') : undefined;
}

export function storedHydrogen(scope: Scope): StoredHydrogen | undefined {
  const atoms = storedAtoms(scope);
  const molecules = ownMolecules(scope);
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

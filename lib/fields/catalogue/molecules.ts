// The molecular hydrogen that each code stores, as a share of the gas's mass.
import { DIMENSIONS } from '../../units/dimension.js';
import type { Scope } from '../definition.js';
import { over, plus, times } from '../expressions/arithmetic.js';
import { greater } from '../loops.js';
import { applied, assuming, hasDimension, pureNumber, scaledBy, withoutUnit, type Term } from '../term.js';

/** A column that is per hydrogen nucleus, as a share of the gas's mass. */
export function perHydrogen(scope: Scope, column: string): Term {
  return times(withoutUnit(scope.column(column)), scope.field('hydrogen_fraction'));
}

/** In a text file, a column with so short a name may well be a density. */
export function hasPure({ source }: Scope, column: string): boolean {
  return hasDimension({ unit: source.columns.get(column)?.unit }, DIMENSIONS.none);
}

/** Undefined where none is stored. */
export function storedMolecules(scope: Scope): Term | undefined {
  if (scope.has('X_H2I', 'X_H2II')) return plus(scope.column('X_H2I'), scope.column('X_H2II'));
  if (scope.has('X_H2I')) return scope.column('X_H2I');
  if (scope.has('H2_per_hydrogen')) return perHydrogen(scope, 'H2_per_hydrogen');
  if (scope.has('MolecularHydrogenMasses')) return over(scope.column('MolecularHydrogenMasses'), scope.column('mass'));
  // SWIFT counts molecules per hydrogen nucleus, and Gasoline and ChaNGa per nucleon.
  if (scope.has('SpeciesFractions/H2')) return scaledBy(perHydrogen(scope, 'SpeciesFractions/H2'), 2);
  if (hasPure(scope, 'H2') && hasPure(scope, 'HI')) return scaledBy(scope.column('H2'), 2);
  const remedy = '--molecules replaces it, or in "galaxy" --molecular-fraction.';
  if (scope.has('FractionH2')) {
    const message = `SIMBA's FractionH2 is taken as the molecular share of all hydrogen; ${remedy}`;
    return assuming(perHydrogen(scope, 'FractionH2'), { topic: 'FractionH2', message });
  }
  if (!scope.has('FMOL')) return undefined;
  const message = `FMOL is taken as the molecular share of the gas's mass, and as 0 where it is negative; ${remedy}`;
  const share = applied(greater, [withoutUnit(scope.column('FMOL')), pureNumber(0)]);
  return assuming(share, { topic: 'molecular gas', message });
}

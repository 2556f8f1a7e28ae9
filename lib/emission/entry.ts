// What the registry entries of all models have in common.
import type { Definition, Derivation } from '../fields/definition.js';
import { unitsNeeded } from '../fields/missing.js';
import { inBaseUnits, withoutUnit, type Term } from '../fields/term.js';

interface Model extends Pick<Definition, 'name' | 'description' | 'signed' | 'radiation' | 'pathUnit'> {
  /** Per volume, as a slice shows it. A projection shows it times `pathUnit`, which is cm by default. */
  readonly unit: string;
  readonly way: Derivation;
}

/** A per-volume field that maps integrate, and that no stored column of the same name replaces. */
export function modelField({ way, ...model }: Model): Definition {
  return { pathUnit: 'cm', ...model, kind: 'per-volume', prefersUnit: true, framed: true, ways: [way] };
}

/** A term's numbers in cgs, as pure numbers for a formula. */
export function inCgs(term: Term): Term {
  if (!term.unit?.isPhysical) throw unitsNeeded();
  return withoutUnit(inBaseUnits(term));
}

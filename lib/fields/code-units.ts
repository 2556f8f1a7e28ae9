// With --code-units, an expression is the plain arithmetic on the values that its fields have in that mode. A file's
// units need not form one system (Phantom's magnetic field, GADGET's velocities), so no field is converted to another.
import type { Simulation } from '../particles/source.js';
import { DIMENSIONS, sameDimension } from '../units/dimension.js';
import { unitInSystem } from '../units/system.js';
import type { Unit } from '../units/unit.js';
import { assuming, converted, hasDimension, isBare, withoutUnit, type Term } from './term.js';

/** A field as --code-units shows it: as stored, or else in the file's units of length, mass and velocity. */
export function inCodeUnits(term: Term, { units }: Simulation): Term {
  const { unit, stored } = term;
  if (!unit) return { ...term, stored: true };
  const converts = !stored && (units !== undefined || !unit.isPhysical);
  const result = converts ? converted(term, unitInSystem(units, unit.dimension)) : term;
  return hasDimension(result, DIMENSIONS.none) ? withoutUnit(result) : { ...result, stored: true };
}

/** A number with a unit is converted, so that "B > 1 uG" keeps its meaning. A field keeps its numbers. */
function inUnitOf(term: Term, unit: Unit): Term {
  if (!term.stored) return { ...converted(term, unit), stored: true };
  const ratio = term.unit?.over(unit);
  const relabelled = { ...term, unit };
  if (!ratio?.isPhysical || Math.abs(ratio.inCgs() - 1) < 1e-3) return relabelled;
  const message =
    'With --code-units, the expression combines stored numbers whose units differ by a factor of ' +
    `${Number(ratio.inCgs().toPrecision(4))}. Leave the flag out to have them converted.`;
  return assuming(relabelled, { topic: 'code-units', message });
}

/** Two operands, in units that leave nothing to convert when `operator` joins them. */
export function asCodeOperands(a: Term, b: Term, operator: string, simulation: Simulation): [Term, Term] {
  const isField = (term: Term): boolean => term.stored && !isBare(term);
  if (!isField(a)) return isField(b) ? swapped(asCodeOperands(b, a, operator, simulation)) : [a, b];
  if (operator === 'compare' && isBare(b) && a.unit && !hasDimension(a, DIMENSIONS.angle)) {
    return [a, { ...b, unit: a.unit }];
  }
  const partner = operator === '*' ? a.unit?.pow(-1) : a.unit;
  const matches = partner && b.unit && sameDimension(partner.dimension, b.unit.dimension);
  return [a, matches ? inUnitOf(b, partner) : inCodeUnits(b, simulation)];
}

function swapped([a, b]: [Term, Term]): [Term, Term] {
  return [b, a];
}

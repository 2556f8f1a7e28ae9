// The gravitational potential, stored or computed, and what is bound in it. A scene supplies Σ m/r as a column.
import { inStoredUnits } from '../../particles/measures.js';
import type { Assumption, Source } from '../../particles/source.js';
import type { Definition, Scope } from '../definition.js';
import { plus, times, toPower } from '../expressions/arithmetic.js';
import { inertialVelocities } from '../frame.js';
import { isLess } from '../loops.js';
import { MissingInput } from '../missing.js';
import { applied, assuming, pureNumber, scaledBy, type Term } from '../term.js';
import { gravitationalConstant } from './orbits.js';

export const MASS_OVER_DISTANCE = 'mass_over_distance';

export const NOT_STORED: Assumption = {
  topic: 'no-potential',
  message: 'The computed potential is used since none is stored.',
};

/** Whether --softening asks for a computed potential in place of a stored one. */
function setsStoredAside({ context }: Pick<Scope, 'context'>): boolean {
  return context.models?.get('softening') !== undefined;
}

/** Undefined where it is to be found from the particles. */
export function storedSoftening({ source, context }: Pick<Scope, 'source' | 'context'>): number | undefined {
  const given = context.models?.get('softening') ?? 'auto';
  return given === 'auto' ? undefined : inStoredUnits(source, 'position', given, '--softening', 1)[0];
}

/** Phantom's own gravity has no copies of the box, even where its gas is periodic. */
export function hasPeriodicGravity({ origin }: Source, isPeriodic: boolean | undefined): boolean {
  return Boolean(isPeriodic) && !origin?.format.startsWith('phantom');
}

function softeningNote(scope: Scope): Assumption {
  const softening = storedSoftening(scope) ?? scope.context.usualSoftening;
  const size =
    softening === undefined
      ? "a twentieth of the positions' widest interquartile range over ∛N"
      : `${Number(softening.toPrecision(6))} in stored units`;
  return { topic: 'softening', message: `The potential's Plummer softening is ${size}; --softening sets it.` };
}

function treePotential(scope: Scope): Term {
  if (scope.source.simulation.dimensions === 2) throw new MissingInput('cannot be computed in a 2D run');
  if (!scope.has(MASS_OVER_DISTANCE)) throw new MissingInput('cannot be computed without positions and masses');
  const potential = scaledBy(times(scope.column(MASS_OVER_DISTANCE), gravitationalConstant(scope)), -1);
  return assuming(potential, softeningNote(scope));
}

/** A stored potential would not do: its zero is the code's own, and Phantom's leaves out the sinks. */
function orbitalEnergy(scope: Scope): Term {
  const squares = inertialVelocities(scope).map((component) => toPower(component, 2));
  const energy = plus(scaledBy(squares.reduce(plus), 1 / 2), scope.field('tree_potential'));
  const flow = scope.source.simulation.cosmology ? ' and the Hubble flow' : '';
  const box = hasPeriodicGravity(scope.source, scope.context.periods.some(Boolean))
    ? ' In a periodic box, bound means below its mean potential; for one object, extract it and give --no-periodic.'
    : '';
  const message = `Orbital energies leave out the thermal energy${flow}; --bulk-velocity sets their frame.${box}`;
  return assuming(energy, { topic: 'orbital-energy', message });
}

const SPECIFIC_ENERGY = { unit: 'erg/g', kind: 'intensive' } as const;

export const GRAVITY_FIELDS: readonly Definition[] = [
  {
    ...SPECIFIC_ENERGY,
    name: 'potential',
    description: 'Gravitational potential: the stored one, or else tree_potential',
    override: (s) => setsStoredAside(s) && treePotential(s),
    ways: [(s) => assuming(treePotential(s), NOT_STORED)],
  },
  {
    ...SPECIFIC_ENERGY,
    name: 'tree_potential',
    description: 'Potential of all particles with mass, by a tree',
    ways: [treePotential],
  },
  {
    ...SPECIFIC_ENERGY,
    name: 'orbital_energy',
    signed: true,
    description: 'v²/2 plus tree_potential',
    ways: [orbitalEnergy],
  },
  {
    name: 'bound',
    unit: '',
    kind: 'intensive',
    description: '1 where the orbital energy is negative, else 0',
    ways: [(s) => applied(isLess, [s.field('orbital_energy'), pureNumber(0)], { isCondition: true })],
  },
];

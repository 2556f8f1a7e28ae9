// The pressure and energy of the magnetic field. Readers give it in Gaussian units, whatever its code's own convention.
import type { Assumption } from '../../particles/source.js';
import { volumeDensity } from './composition.js';
import type { Definition, Scope } from '../definition.js';
import { over, times, toPower } from '../expressions/arithmetic.js';
import { assuming, inBaseUnits, scaledBy, type Term } from '../term.js';

const GAUSSIAN: Assumption = {
  topic: 'magnetic-convention',
  message:
    "The particles' units are not known, so the magnetic field is taken to be Gaussian, with a pressure of B²/8π. " +
    'Where that is B²/2, write the expression.',
};

/** It is never "as stored": a code whose unit hides the 4π must not show B²/8π of its own numbers in --code-units. */
function magneticPressure(scope: Scope): Term {
  const strength = inBaseUnits(scope.field('magnetic_strength'));
  const pressure = { ...scaledBy(toPower(strength, 2), 1 / (8 * Math.PI)), stored: false };
  return strength.unit?.isPhysical ? pressure : assuming(pressure, GAUSSIAN);
}

const perMass = (scope: Scope): Term => over(scope.field('magnetic_pressure'), volumeDensity(scope));

function plasmaBeta(scope: Scope): Term {
  const magnetic = perMass(scope);
  return over(over(scope.field('pressure'), scope.field('density')), magnetic);
}

export const MAGNETIC_FIELDS: readonly Definition[] = [
  {
    name: 'magnetic_pressure',
    unit: 'erg/cm^3',
    kind: 'intensive',
    description: 'Magnetic pressure and energy density, B²/8π',
    ways: [magneticPressure],
  },
  {
    name: 'magnetic_energy',
    unit: 'erg',
    kind: 'per-particle',
    description: 'Magnetic energy, B²/8π times the volume',
    ways: [(s) => times(s.field('mass'), perMass(s))],
  },
  {
    name: 'plasma_beta',
    unit: '',
    kind: 'intensive',
    description: 'Thermal over magnetic pressure',
    ways: [plasmaBeta],
  },
  {
    name: 'alfven_speed',
    unit: 'cm/s',
    kind: 'intensive',
    description: 'Alfvén speed, B/√(4πρ)',
    ways: [(s) => toPower(scaledBy(perMass(s), 2), 1 / 2)],
  },
];

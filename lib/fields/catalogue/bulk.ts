// Amounts of matter, energies and time scales.
import { declarePortable } from '../../../threads/portable.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { over, plus, powerLaw, times, toPower } from '../expressions/arithmetic.js';
import { volumeDensity } from './composition.js';
import type { Definition, Derivation } from '../definition.js';
import type { FieldKind } from '../../particles/kinds.js';
import { velocities } from '../frame.js';
import type { Loop } from '../graph.js';
import { freeFallSeconds } from './physics.js';
import { applied, scaledBy } from '../term.js';

/** The margin keeps a power of two on its level, though single precision has rounded it down. */
const binaryLevel: Loop = (out, [step]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.floor(Math.log2(step[i]) + 1e-6);
};

function timesMass(name: string): Derivation {
  return (s) => times(s.field('mass'), s.field(name));
}

const kineticEnergy: Derivation = (s) => {
  const squares = velocities(s).map((component) => toPower(component, 2));
  return scaledBy(times(s.field('mass'), squares.reduce(plus)), 1 / 2);
};

const volume: Derivation = (s) => over(s.field('mass'), s.field('density'));
const freeFallTime: Derivation = (s) => powerLaw(freeFallSeconds, [volumeDensity(s)], DIMENSIONS.time);
const timeStepLevel: Derivation = (s) => applied(binaryLevel, [s.field('time_step')]);

const ROWS: readonly (readonly [name: string, unit: string, kind: FieldKind, description: string, way?: Derivation])[] =
  [
    ['density', 'g/cm^3', 'per-volume', 'Mass density'],
    ['mass', 'g', 'per-particle', 'Mass'],
    ['volume', 'cm^3', 'per-particle', 'Mass over density', volume],
    ['support', 'cm', 'intensive', 'Radius at which the kernel reaches zero'],
    ['kinetic_energy', 'erg', 'per-particle', 'Kinetic energy, mv²/2', kineticEnergy],
    ['thermal_energy', 'erg', 'per-particle', 'Mass times internal energy', timesMass('internal_energy')],
    ['potential_energy', 'erg', 'per-particle', 'Mass times potential', timesMass('potential')],
    ['free_fall_time', 's', 'intensive', 'Free-fall time, √(3π/32Gρ)', freeFallTime],
    ['star_formation_rate', 'g/s', 'per-particle', 'Star-formation rate'],
    ['cooling_rate', 'erg/g/s', 'intensive', 'Energy lost per mass and time'],
    ['cooling_power', 'erg/s', 'per-particle', 'Energy lost per time', timesMass('cooling_rate')],
    ['time_step', 's', 'intensive', 'Time step'],
    ['time_step_level', '', 'intensive', 'log₂ of the time step as stored, rounded down', timeStepLevel],
  ];

export const BULK_FIELDS: readonly Definition[] = ROWS.map(([name, unit, kind, description, way]) => {
  return { name, unit, kind, description, ways: way ? [way] : [] };
});

declarePortable('lib/fields/catalogue/bulk', { binaryLevel });

// Keplerian orbits about a central mass, at the context's centre and bulk velocity.
import type { Assumption } from '../../particles/source.js';
import { GRAVITATIONAL_CONSTANT } from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { unitInSystem } from '../../units/system.js';
import { minus, over, plus, times, toPower } from '../expressions/arithmetic.js';
import type { Definition, Scope } from '../definition.js';
import * as frame from '../frame.js';
import { arcTangent2 } from '../loops.js';
import { MissingInput } from '../missing.js';
import { applied, assuming, pureNumber, RADIAN, scaledBy, termFrom, type Term } from '../term.js';

const G_DIMENSION = { mass: -1, length: 3, time: -2 };

/** Values of G that codes have used differ from today's by up to this share. */
const SPREAD_OF_G = 1e-3;

const UNIT_G: Assumption = {
  topic: 'gravity',
  message:
    "The particles' units are not known, so G is taken as 1 in them. --length-unit, --mass-unit and --velocity-unit " +
    'state the units.',
};

/** G as the run had it. Phantom's is 1 whatever its units; and units that all but give 1 were chosen to give it. */
export function gravitationalConstant({ source }: Pick<Scope, 'source'>): Term {
  const { units } = source.simulation;
  const unit = unitInSystem(units, G_DIMENSION);
  const inStored = GRAVITATIONAL_CONSTANT / unit.inCgs();
  const isOne = !units || source.origin?.format.startsWith('phantom') || Math.abs(inStored - 1) < SPREAD_OF_G;
  return assuming(termFrom([], { factor: isOne ? 1 : inStored, unit }), ...(units ? [] : [UNIT_G]));
}

/** GM. Gas and dust are test particles, while a sink and the centre are two bodies. */
function gravitationalParameter(scope: Scope): Term {
  const { source, context } = scope;
  if (context.centralMass === undefined) {
    throw new MissingInput('needs a central mass', 'Give --center sink:1 or the like, or --central-mass.');
  }
  const unit = unitInSystem(source.simulation.units, DIMENSIONS.mass);
  const central = termFrom([], { factor: context.centralMass, unit, usesCenter: true });
  const mass = source.origin?.type === 'sinks' ? plus(scope.field('mass'), central) : central;
  return { ...times(gravitationalConstant(scope), mass), scaling: central.scaling };
}

const radius = (scope: Scope): Term => frame.magnitude(frame.offsets(scope));

function keplerianSpeed(scope: Scope): Term {
  return toPower(over(gravitationalParameter(scope), radius(scope)), 1 / 2);
}

/** An orbit is the same in a frame that turns. */
const momentum = (scope: Scope): frame.Terms =>
  frame.crossProduct(frame.offsets(scope), frame.inertialVelocities(scope));

/** A component of v × j/GM − r/|r|, which points at the pericentre. */
function eccentricityAlong(scope: Scope, axis: number): Term {
  const swept = frame.alongOwnAxes(scope, frame.crossProduct(frame.inertialVelocities(scope), momentum(scope)));
  const offsets = frame.alongOwnAxes(scope, frame.offsets(scope));
  return minus(over(swept[axis], gravitationalParameter(scope)), over(offsets[axis], radius(scope)));
}

function eccentricity(scope: Scope): Term {
  const squares = [0, 1, 2].map((axis) => toPower(eccentricityAlong(scope, axis), 2));
  return toPower(squares.reduce(plus), 1 / 2);
}

/** r/(2 − v²/v_K²), by the vis-viva equation. */
function semiMajorAxis(scope: Scope): Term {
  const ratio = over(frame.magnitude(frame.inertialVelocities(scope)), scope.field('keplerian_speed'));
  return over(radius(scope), plus(pureNumber(2), scaledBy(toPower(ratio, 2), -1)));
}

function inclination(scope: Scope): Term {
  const [x, y, z] = frame.aboutPole(scope, momentum(scope));
  return applied(arcTangent2, [frame.magnitude([x, y]), z], { unit: RADIAN });
}

type Row = readonly [name: string, unit: string, signed: boolean, description: string, way: (scope: Scope) => Term];

const ROWS: readonly Row[] = [
  ['keplerian_speed', 'cm/s', false, 'Speed of a circular orbit, √(GM/r)', keplerianSpeed],
  [
    'keplerian_frequency',
    's^-1',
    false,
    'Angular speed of a circular orbit, √(GM/r³)',
    (s) => over(s.field('keplerian_speed'), radius(s)),
  ],
  [
    'keplerian_deviation',
    'cm/s',
    true,
    'v_phi less the Keplerian speed',
    (s) => minus(frame.azimuthalComponent(s, frame.inertialVelocities(s)), s.field('keplerian_speed')),
  ],
  ['eccentricity', '', false, 'Eccentricity of the orbit about the central mass', eccentricity],
  ...['x', 'y', 'z'].map((axis, i): Row => {
    const description = `Eccentricity vector along the file's ${axis} axis`;
    return [`eccentricity_${axis}`, '', true, description, (s) => eccentricityAlong(s, i)];
  }),
  ['semi_major_axis', 'cm', false, 'Semi-major axis of the orbit; negative where unbound', semiMajorAxis],
  ['inclination', 'rad', false, 'Angle between the angular momentum and the pole, 0 to π', inclination],
];

export const ORBIT_FIELDS: readonly Definition[] = ROWS.map(([name, unit, signed, description, way]) => {
  return { name, unit, kind: 'intensive', signed, description, framed: true, ways: [way] };
});

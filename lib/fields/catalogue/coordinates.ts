// Positions, and the components of velocity, angular momentum and magnetic field.
import { ORIGIN } from '../../geometry/vector.js';
import { times } from '../expressions/arithmetic.js';
import type { Definition, Scope } from '../definition.js';
import * as frame from '../frame.js';
import { arcTangent2 } from '../loops.js';
import { applied, RADIAN, scaledBy, type Term } from '../term.js';

type Traits = Pick<Definition, 'unit' | 'kind'>;
type Row = readonly [name: string, description: string, signed: boolean, way: (scope: Scope) => Term];
type VectorWay = (scope: Scope) => frame.Terms;

const AXES = ['x', 'y', 'z'];

/** The names of the file-axis components of each vector field. */
export const VECTORS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    velocity: 'v',
    magnetic_field: 'B',
    angular_momentum: 'L',
    specific_angular_momentum: 'j',
    eccentricity_vector: 'eccentricity_',
  }).map(([vector, letter]) => [vector, AXES.map((axis) => letter + axis)]),
);

function framed(traits: Traits, rows: readonly Row[]): Definition[] {
  return rows.map(([name, description, signed, way]) => {
    return { ...traits, name, description, signed, framed: true, ways: [way] };
  });
}

const positions: VectorWay = (s) =>
  s.context.centerGiven ? frame.offsets(s) : frame.relativeTo(s, 'position', ORIGIN);
const magnetic: VectorWay = (s) => frame.relativeTo(s, 'magnetic_field', ORIGIN);

function polarOffsets(scope: Scope): frame.Terms {
  return frame.aboutPole(scope, frame.offsets(scope));
}

function cylindricalRadius(scope: Scope): Term {
  return frame.magnitude(polarOffsets(scope).slice(0, 2));
}

function angle(opposite: Term, adjacent: Term): Term {
  return applied(arcTangent2, [opposite, adjacent], { unit: RADIAN });
}

function cartesian(letter: string, noun: string, vector: VectorWay): Row[] {
  return AXES.map((axis, i) => [
    letter + axis,
    `${noun} along the file's ${axis} axis`,
    true,
    (s) => frame.alongOwnAxes(s, vector(s))[i],
  ]);
}

function alongPole(letter: string, noun: string, vector: VectorWay): Row {
  return [`${letter}_pole`, `${noun} along the pole`, true, (s) => frame.aboutPole(s, vector(s))[2]];
}

function allComponents(letter: string, noun: string, vector: VectorWay): Row[] {
  return [
    ...cartesian(letter, noun, vector),
    [`${letter}_r`, `${noun} away from the centre`, true, (s) => frame.radialComponent(s, vector(s))],
    [`${letter}_theta`, `${noun} towards growing theta`, true, (s) => frame.polarComponent(s, vector(s))],
    [`${letter}_phi`, `${noun} around the polar axis`, true, (s) => frame.azimuthalComponent(s, vector(s))],
    [`${letter}_R`, `${noun} away from the polar axis`, true, (s) => frame.cylindricalComponent(s, vector(s))],
    alongPole(letter, noun, vector),
  ];
}

function specificMomentumRows(letter: string, noun: string): Row[] {
  return [
    ...cartesian(letter, noun, frame.specificMomentum),
    alongPole(letter, noun, frame.specificMomentum),
    [letter, `${noun}, magnitude`, false, (s) => frame.magnitude(frame.specificMomentum(s))],
  ];
}

function timesMass([name, description, signed, way]: Row): Row {
  return [name, description, signed, (s) => times(s.field('mass'), way(s))];
}

export const COORDINATE_FIELDS: readonly Definition[] = [
  ...framed({ unit: 'cm', kind: 'intensive' }, [
    ...cartesian('', 'Position', positions),
    ['r', 'Distance from the centre', false, (s) => frame.magnitude(frame.offsets(s))],
    ['R', 'Distance from the polar axis', false, cylindricalRadius],
    ['height', 'Offset from the centre along the pole', true, (s) => polarOffsets(s)[2]],
  ]),
  ...framed({ unit: 'rad', kind: 'intensive' }, [
    ['theta', 'Angle from the pole, 0 to π', false, (s) => angle(cylindricalRadius(s), polarOffsets(s)[2])],
    ['phi', 'Azimuth around the pole, −π to π', true, (s) => angle(polarOffsets(s)[1], polarOffsets(s)[0])],
  ]),
  ...framed({ unit: 'cm/s', kind: 'intensive' }, [
    ...allComponents('v', 'Velocity', frame.velocities),
    [
      'v_los',
      'Line-of-sight velocity, positive receding',
      true,
      (s) => frame.recedingComponent(s, frame.velocities(s)),
    ],
    ['v_tangential', 'Speed at right angles to the radius', false, (s) => frame.tangentialPart(s, frame.velocities(s))],
    ['speed', 'Magnitude of the velocity', false, (s) => frame.magnitude(frame.velocities(s))],
  ]),
  ...framed({ unit: 'cm^2/s', kind: 'intensive' }, specificMomentumRows('j', 'Specific angular momentum')),
  ...framed({ unit: 'g cm^2/s', kind: 'per-particle' }, specificMomentumRows('L', 'Angular momentum').map(timesMass)),
  ...framed({ unit: 'G', kind: 'intensive' }, [
    ...allComponents('B', 'Magnetic field', magnetic),
    [
      'B_los',
      'Magnetic field towards the observer',
      true,
      (s) => scaledBy(frame.recedingComponent(s, magnetic(s)), -1),
    ],
    ['magnetic_strength', 'Magnitude of the magnetic field', false, (s) => frame.magnitude(magnetic(s))],
  ]),
];

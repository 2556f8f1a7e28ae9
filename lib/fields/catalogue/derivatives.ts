// The divergence and the curl of the velocity and of the magnetic field. A scene supplies them as columns.
import { ORIGIN, scaled } from '../../geometry/vector.js';
import type { Definition, Scope } from '../definition.js';
import * as frame from '../frame.js';
import type { Term } from '../term.js';

/** `divergence` and `curl` name columns; `strength` is the magnitude of the curl, and the stem of its components. */
export const DIFFERENTIATED = [
  {
    column: 'velocity',
    noun: 'velocity',
    stem: 'velocity',
    unit: 's^-1',
    divergence: 'divergence_of_velocity',
    curl: 'velocity_curl',
    strength: 'vorticity',
  },
  {
    column: 'magnetic_field',
    noun: 'magnetic field',
    stem: 'magnetic',
    unit: 'G/cm',
    divergence: 'divergence_of_magnetic_field',
    curl: 'magnetic_field_curl',
    strength: 'magnetic_curl',
  },
] as const;

type Row = readonly [suffix: string, meaning: string, way: (scope: Scope, curl: frame.Terms) => Term];

const COMPONENTS: readonly Row[] = [
  ...['x', 'y', 'z'].map((axis, i): Row => [
    axis,
    `along the file's ${axis} axis`,
    (scope, curl) => frame.alongOwnAxes(scope, curl)[i],
  ]),
  ['R', 'away from the polar axis', frame.cylindricalComponent],
  ['phi', 'around the polar axis', frame.azimuthalComponent],
  ['pole', 'along the pole', (scope, curl) => frame.aboutPole(scope, curl)[2]],
];

export const DERIVATIVE_FIELDS: readonly Definition[] = DIFFERENTIATED.flatMap((vector): Definition[] => {
  const { column, noun, stem, unit, divergence, curl, strength } = vector;
  const common = { unit, prefersUnit: true, kind: 'intensive', signed: true } as const;
  /** Where the vector itself is missing, that is what the user must be told. */
  const derived = (scope: Scope, name: string): string => {
    if (!scope.has(name)) scope.column(column, 0);
    return name;
  };
  // The curl of Ω × r is 2Ω.
  const curlIn = (scope: Scope): frame.Terms => {
    const omega = column === 'velocity' ? scope.context.angularVelocity : undefined;
    const [x, y, z] = frame.relativeTo(scope, derived(scope, curl), scaled(omega ?? ORIGIN, 2));
    return omega
      ? [
          { ...x, usesCenter: true },
          { ...y, usesCenter: true },
          { ...z, usesCenter: true },
        ]
      : [x, y, z];
  };
  return [
    {
      ...common,
      name: `${stem}_divergence`,
      description: `Divergence of the ${noun}`,
      ways: [(s) => s.column(derived(s, divergence))],
    },
    {
      ...common,
      name: strength,
      signed: false,
      description: `Magnitude of the curl of the ${noun}`,
      ways: [(s) => frame.magnitude(curlIn(s))],
    },
    ...COMPONENTS.map(([suffix, meaning, way]): Definition => {
      const description = `Curl of the ${noun} ${meaning}`;
      return { ...common, name: `${strength}_${suffix}`, description, ways: [(s) => way(s, curlIn(s))] };
    }),
  ];
});

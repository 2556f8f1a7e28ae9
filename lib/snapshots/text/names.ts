// What the customary names of columns mean.
import { DIMENSIONS, type Dimension } from '../../units/dimension.js';

interface Meaning {
  readonly dimension: Dimension;
  /** In lower case, without spaces and underscores. */
  readonly names: readonly string[];
}

const { none, length, velocity, magneticField } = DIMENSIONS;

function component(axis: string, dimension: Dimension, stems: readonly string[], bare: string[] = []): Meaning {
  const index = 'xyz'.indexOf(axis);
  const names = stems.flatMap((stem) => [stem + axis, ...(stem.length > 1 ? [axis + stem, stem + index] : [])]);
  return { dimension, names: [...bare, ...names] };
}

const POSITION = ['pos', 'position', 'coord', 'coordinate', 'coordinates', 'particleposition'];
const VELOCITY = ['v', 'vel', 'velocity', 'velocities', 'particlevelocity'];
const FIELD = ['b', 'bfield', 'magneticfield'];

export const MEANINGS = {
  x: component('x', length, POSITION, ['x']),
  y: component('y', length, POSITION, ['y']),
  z: component('z', length, POSITION, ['z']),
  vx: component('x', velocity, VELOCITY),
  vy: component('y', velocity, VELOCITY),
  vz: component('z', velocity, VELOCITY),
  bx: component('x', magneticField, FIELD),
  by: component('y', magneticField, FIELD),
  bz: component('z', magneticField, FIELD),
  mass: { dimension: DIMENSIONS.mass, names: ['m', 'mass', 'masses', 'particlemass', 'pmass'] },
  support: { dimension: length, names: ['support', 'supportradius', 'kernelradius'] },
  hsml: { dimension: length, names: ['hsml', 'smoothinglength', 'smoothinglengths'] },
  h: { dimension: length, names: ['h', 'hsmooth', 'smooth', 'smoothlength'] },
  density: { dimension: DIMENSIONS.density, names: ['rho', 'ρ', 'density', 'densities', 'dens'] },
  internal_energy: {
    dimension: DIMENSIONS.specificEnergy,
    names: ['u', 'internalenergy', 'internalenergies', 'utherm'],
  },
  temperature: { dimension: DIMENSIONS.temperature, names: ['t', 'temp', 'temperature', 'temperatures'] },
  pressure: { dimension: DIMENSIONS.pressure, names: ['p', 'pressure', 'pressures'] },
  potential: { dimension: DIMENSIONS.specificEnergy, names: ['pot', 'potential'] },
  electron_abundance: { dimension: none, names: ['electronabundance'] },
  mean_molecular_weight: { dimension: none, names: ['mu', 'meanmolecularweight'] },
  id: { dimension: none, names: ['id', 'ids', 'pid', 'particleid', 'particleids', 'iorig', 'iord'] },
  type: { dimension: none, names: ['type', 'ptype', 'parttype', 'particletype', 'itype'] },
} satisfies Record<string, Meaning>;

export type Role = keyof typeof MEANINGS;

const ROLES = new Map(
  Object.entries(MEANINGS).flatMap(([role, { names }]) => names.map((name) => [name, role as Role] as const)),
);

export const plainName = (name: string): string => name.toLowerCase().replace(/[\s_.\\{}$-]/g, '');

/** Whether this is a customary name, without a unit. */
export const isKnown = (name: string): boolean => ROLES.has(plainName(name));

/** Whole rows are tried as labels too, and the search for a unit takes the square of the length. */
const LONGEST_LABEL = 256;

export interface Label {
  /** All of it, as written. */
  readonly text: string;
  readonly name: string;
  /** As written; undefined where there is none. */
  readonly unit: string | undefined;
  readonly role: Role | undefined;
  /** The unit follows an underscore, as in "x_kpc", so it may be no unit at all. */
  readonly tentative?: boolean;
}

/** Reads "x", "x [kpc]", "x (kpc)", "x/kpc", "x in kpc", "x_kpc", and numbered labels such as "1:x" and "[01 x]". */
export function parseLabel(text: string): Label {
  if (text.length > LONGEST_LABEL) return { text, name: text, unit: undefined, role: undefined };
  const label = text.replace(/^\[\s*\d+\s+(.*)\]$/, '$1').replace(/^\d+[:.]\s*(?=\p{L})/u, '');
  const roleOf = (name: string): Role | undefined => ROLES.get(plainName(name));
  const bracketed = /^([^[(]+?)\s*(?:\[(.*)\]|\((.*)\))$/.exec(label);
  if (bracketed) return { text, name: bracketed[1], unit: bracketed[2] ?? bracketed[3], role: roleOf(bracketed[1]) };
  if (roleOf(label)) return { text, name: label, unit: undefined, role: roleOf(label) };
  for (const { index, 0: separator } of [...label.matchAll(/\s+in\s+|\s*\/\s*|[_\s]/g)].reverse()) {
    const role = roleOf(label.slice(0, index));
    if (role) return { text, name: label, unit: label.slice(index + separator.length), role, tentative: true };
  }
  return { text, name: label, unit: undefined, role: undefined };
}

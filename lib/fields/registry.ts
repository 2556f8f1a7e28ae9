import { BULK_FIELDS } from './catalogue/bulk.js';
import { CHEMICAL_FAMILY, CHEMICAL_FIELDS } from './catalogue/chemistry.js';
import { COMPOSITION_FIELDS } from './catalogue/composition.js';
import { COORDINATE_FIELDS } from './catalogue/coordinates.js';
import type { Definition, FieldFamily } from './definition.js';
import { DERIVATIVE_FIELDS } from './catalogue/derivatives.js';
import { DUST_FIELDS } from './catalogue/dust.js';
import { GRAVITY_FIELDS } from './catalogue/gravity.js';
import { MAGNETIC_FIELDS } from './catalogue/magnetic.js';
import { METALLICITY } from './catalogue/metallicity.js';
import { ORBIT_FIELDS } from './catalogue/orbits.js';
import { STELLAR_FIELDS } from './catalogue/stars.js';
import { THERMAL_FIELDS } from './catalogue/thermal.js';

const BUILT_IN = [
  ...BULK_FIELDS,
  ...GRAVITY_FIELDS,
  ...THERMAL_FIELDS,
  ...COORDINATE_FIELDS,
  ...MAGNETIC_FIELDS,
  ...ORBIT_FIELDS,
  ...DERIVATIVE_FIELDS,
  ...DUST_FIELDS,
  ...COMPOSITION_FIELDS,
  METALLICITY,
  ...CHEMICAL_FIELDS,
  ...STELLAR_FIELDS,
];

const families = [CHEMICAL_FAMILY];

/** It knows every member of a family by name, but lists only those that were entered. */
class Registry extends Map<string, Definition> {
  override get(name: string): Definition | undefined {
    return families.reduce((found, family) => found ?? family(name), super.get(name));
  }

  override has(name: string): boolean {
    return this.get(name) !== undefined;
  }
}

const entries = new Registry(BUILT_IN.map((definition) => [definition.name, definition]));

/** Every named field: those built in, then the user's. */
export const REGISTRY: ReadonlyMap<string, Definition> = entries;

export function isBuiltIn(name: string): boolean {
  return BUILT_IN.some((definition) => definition.name === name);
}

/** For the layers above this one, whose fields are built in too. */
export function registerBuiltIn(definitions: readonly Definition[]): void {
  BUILT_IN.push(...definitions);
  definitions.forEach(register);
}

export function registerFamily(family: FieldFamily): void {
  families.push(family);
}

export function register(definition: Definition): void {
  entries.set(definition.name, definition);
}

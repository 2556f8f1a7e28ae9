import { BULK_FIELDS } from './bulk.js';
import { COMPOSITION_FIELDS } from './composition.js';
import { COORDINATE_FIELDS } from './coordinates.js';
import type { Definition } from './definition.js';
import { METALLICITY } from './metallicity.js';
import { ORBIT_FIELDS } from './orbits.js';
import { THERMAL_FIELDS } from './thermal.js';

const BUILT_IN = [
  ...BULK_FIELDS,
  ...THERMAL_FIELDS,
  ...COORDINATE_FIELDS,
  ...ORBIT_FIELDS,
  ...COMPOSITION_FIELDS,
  METALLICITY,
];

const entries = new Map(BUILT_IN.map((definition) => [definition.name, definition]));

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

export function register(definition: Definition): void {
  entries.set(definition.name, definition);
}

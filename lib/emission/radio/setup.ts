// What the two families of synchrotron models have in common, while a field is being made.
import type { Scope } from '../../fields/definition.js';
import type { Term } from '../../fields/term.js';
import type { Geometry } from './kernels.js';
import { SlopeTable } from './table.js';

/** Terms are pure numbers in cgs. */
export interface Setup {
  readonly scope: Scope;
  readonly geometry: Geometry;
  /** In the rest frame. */
  readonly hertz: number;
  readonly redshift: number;
  readonly mach: Term;
  readonly obliquity: Term | undefined;
  /** The field's strength, and the part that radiates: all of a tangled field, else what lies across the line of sight. */
  readonly strength: Term;
  readonly radiating: Term;
}

export interface Emission {
  readonly emissivity: Term;
  /** The model's parameters: in words, and as an option with its value, if one value says it all. */
  readonly parameters: readonly (readonly [text: string, option: string, value?: number | string])[];
}

const identities = new WeakMap<object, number>();
let identityCount = 0;

/** A number that tells an object from all others, so that the graph keeps loops over different ones apart. */
export function identityOf(object: object): number {
  const identity = identities.get(object) ?? ++identityCount;
  identities.set(object, identity);
  return identity;
}

const MOST_TABLES = 8;
const tables = new Map<string, SlopeTable>();

/** The table for these parameters. The latest few are kept, for the other fields of a job and for the next snapshot. */
export function tableFor(
  parameters: readonly (string | number)[],
  ...recipe: ConstructorParameters<typeof SlopeTable>
): SlopeTable {
  const key = parameters.join(' ');
  const table = tables.get(key) ?? new SlopeTable(...recipe);
  tables.delete(key);
  tables.set(key, table);
  if (tables.size > MOST_TABLES) tables.delete([...tables.keys()][0]);
  return table;
}

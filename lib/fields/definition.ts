import type { Source } from '../particles/source.js';
import type { FieldContext, Radiation } from './field.js';
import type { FieldKind } from '../particles/kinds.js';
import type { Term } from './term.js';

/** What a definition draws on. A method that cannot deliver throws `MissingInput`. */
export interface Scope {
  readonly source: Source;
  readonly context: FieldContext;
  /** Whether all these columns are stored. */
  has(...columns: string[]): boolean;
  /** A standard column as stored, or one component of it. */
  column(name: string, component?: number): Term;
  /** An entry of the registry, which is sure to have the dimension that it states. */
  field(name: string): Term;
  /** What a user means by a text: a field, a stored column or an expression. */
  read(text: string): Term;
}

/** One way to make a field. It gives undefined or false where it does not apply. */
export type Derivation = (scope: Scope) => Term | undefined | false;

/** An entry of the registry. */
export interface Definition {
  readonly name: string;
  /** Gives the dimension in a 3D run, and names the unit in a listing where the field cannot be made. */
  readonly unit: string;
  /** Whether results are shown in `unit`, rather than in the one customary for its dimension. */
  readonly prefersUnit?: boolean;
  /** The unit in which results are shown, where that depends on an option. Called once the field has been made. */
  readonly unitFor?: (scope: Scope) => string;
  /** Set on a model, which a map always integrates: times this length, `unit` is that of the line integral. */
  readonly pathUnit?: string;
  /** Called once the field has been made. */
  readonly radiation?: (scope: Scope) => Radiation;
  readonly kind: FieldKind;
  readonly signed?: boolean;
  readonly description: string;
  /** Tried in order, after the file's own column of this name. */
  readonly ways: readonly Derivation[];
  /** What a flag sets. It comes before the file's own column. */
  readonly override?: Derivation;
  /** Adds what must be said when the file's own column is used. */
  readonly whenStored?: (scope: Scope, column: Term) => Term;
  /** Set where it depends on the context's frame, so that no stored column can stand for it. */
  readonly framed?: boolean;
}

/** Fields that are too many to list, such as every [X/Y]: gives the one of this name, if it is of the family. */
export type FieldFamily = (name: string) => Definition | undefined;

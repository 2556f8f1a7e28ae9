// A correction that a release made, and the kinds of earlier job that it can change.
import type { CosmologyParameters } from '../../particles/source.js';

/** A kind of job. Every member that is given must hold. */
export interface Affected {
  readonly commands?: readonly string[];
  /** Tested on the snapshot's format, as either release names it. */
  readonly format?: RegExp;
  /** Each is tested on the text of that option, which is empty if it was not given. */
  readonly options?: Readonly<Record<string, RegExp>>;
  /** None of these options is on. */
  readonly without?: readonly string[];
  /** Tested on the fields and expressions in the options, and on the names of the maps and columns. */
  readonly words?: RegExp;
  /** Tested on "topic: message" of each assumption that today's result has and the old one lacks. */
  readonly newNote?: RegExp;
  /** Tested on the message of each assumption that the old result has and today's lacks. */
  readonly lostNote?: RegExp;
  /** Tested on the message with which today's release refuses the job. */
  readonly refusal?: RegExp;
  /** Today's cosmology has one of these members. */
  readonly cosmology?: readonly (keyof CosmologyParameters)[];
  /** Tested on today's unit of length. */
  readonly lengthUnit?: RegExp;
  /** Tested on each sentence that says how the old result differs from today's. */
  readonly difference?: RegExp;
  /** The old result and today's disagree on this. */
  readonly changes?: 'periodic';
  /** It changes a unit or a label, and no value without its unit. */
  readonly labels?: true;
}

export interface Correction {
  readonly name: string;
  readonly sentence: string;
  /** Any of these. */
  readonly affects: readonly Affected[];
}

// What each release corrected, and which earlier results that can change. CHANGELOG.md has the same sentences.

/** A kind of job. Every member that is given must hold. */
export interface Affected {
  readonly commands?: readonly string[];
  /** Tested on the snapshot's format, as either release names it. */
  readonly format?: RegExp;
  /** One of these options is on. */
  readonly options?: readonly string[];
  /** None of these options is given. */
  readonly without?: readonly string[];
  /** Tested on the texts of the options, and on the names of the maps and columns. */
  readonly words?: RegExp;
  /** Tested on "topic: message" of each assumption that today's result has and the old one lacks. */
  readonly newNote?: RegExp;
  /** Tested on "topic: message" of each assumption of the old result. */
  readonly oldNote?: RegExp;
  /** Tested on the message with which today's release refuses the job. */
  readonly refusal?: RegExp;
  readonly cosmological?: boolean;
  /** It changes a unit or a label, and no value without its unit. */
  readonly labels?: true;
}

export interface Correction {
  readonly name: string;
  readonly sentence: string;
  /** Any of these. */
  readonly affects: readonly Affected[];
}

/** No record tells whether this one applies: the maps are drawn both ways, and compared. */
export const SHARP_EDGES: Correction = {
  name: 'Sharp edges',
  sentence:
    'Means were wrong where the rims of dense kernels outweigh the gas around them, as at the surface of a planet, a ' +
    'cold cloud or a disc.',
  affects: [],
};

export const CORRECTIONS_OF_0_2_0: readonly Correction[] = [SHARP_EDGES];

import { InputError } from '../core/errors.js';

/** A field cannot be made from what a source has. */
export class MissingInput extends InputError {
  constructor(
    /** Completes a sentence about the field: "needs density, which is not stored". */
    readonly reason: string,
    /** A full sentence, or ''. */
    readonly remedy = '',
    /** The absent column at the end of the chain, if that is the cause. */
    readonly column?: string,
    subject = 'The field',
  ) {
    super(`${subject} ${reason}. ${remedy}`.trim());
  }

  /** The same lack, as seen from a field that needs the one called `name`. */
  through(name: string): MissingInput {
    return new MissingInput(`needs ${name}, which ${this.reason}`, this.remedy, this.column);
  }
}

export function unitsNeeded(): MissingInput {
  return new MissingInput(
    "needs physical units, and the particles' units are not known",
    'State them with --length-unit, --mass-unit and --velocity-unit.',
  );
}

/** The verdict of an audit that no particle in view emits. Unlike others, it may not hold for the whole if it does for a part. */
export class NoEmission extends InputError {}

// The magnetic field that models see, in gauss: --magnetic-field, or else the snapshot's.
import { declarePortable } from '../../../threads/portable.js';
import type { Scope } from '../../fields/definition.js';
import { along, fromObserver, type Terms } from '../../fields/frame.js';
import type { Loop } from '../../fields/graph.js';
import { MissingInput } from '../../fields/missing.js';
import { applied, type Term } from '../../fields/term.js';
import { FILE_AXES, scaled } from '../../geometry/vector.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { inCgs } from '../entry.js';
import { given } from '../choices.js';
import { flagTerm } from './inputs.js';
import { parseMagneticField } from './options.js';

const FLAG = { flag: '--magnetic-field', dimension: DIMENSIONS.magneticField, example: '5uG' };
const COMPONENTS = 'three components, as in --magnetic-field 0,5uG,0';

function fieldTerms(scope: Scope, example: string): Term[] {
  const chosen = given(scope, 'magneticField');
  const texts = chosen === undefined ? undefined : parseMagneticField(chosen, '--magnetic-field');
  const range = texts?.length === 1 ? { holds: (gauss: number) => gauss > 0, text: 'above 0' } : undefined;
  if (texts) return texts.map((text) => flagTerm(scope, text, { ...FLAG, range }));
  if (scope.has('magnetic_field')) return [0, 1, 2].map((axis) => inCgs(scope.column('magnetic_field', axis)));
  throw new MissingInput('needs a magnetic field, and none is stored', `Give ${example}.`);
}

/** The components along the file's axes, or the strength alone. */
export function magneticField(scope: Scope): readonly Term[] {
  return fieldTerms(scope, 'a constant or an expression, as in --magnetic-field 5uG');
}

/** The components along the file's axes, for a model that needs a direction. */
export function magneticVector(scope: Scope): Terms {
  const [x, y, z] = fieldTerms(scope, COMPONENTS);
  if (y) return [x, y, z];
  throw new MissingInput(
    "needs the field's direction, and --magnetic-field gives only a strength",
    `Give ${COMPONENTS}.`,
  );
}

// For an observer at the centre, north lies along −θ and right along −φ. A pole counts as longitude 0.

const westwards: Loop = (out, [x, y, bx, by]) => {
  for (let i = 0; i < out.length; i++) {
    const R = Math.sqrt(x[i] * x[i] + y[i] * y[i]);
    out[i] = R === 0 ? -by[i] : (y[i] * bx[i] - x[i] * by[i]) / R;
  }
};

const northwards: Loop = (out, [x, y, z, bx, by, bz]) => {
  for (let i = 0; i < out.length; i++) {
    const R2 = x[i] * x[i] + y[i] * y[i];
    if (R2 === 0) out[i] = z[i] < 0 ? bx[i] : -bx[i];
    else out[i] = (R2 * bz[i] - z[i] * (x[i] * bx[i] + y[i] * by[i])) / Math.sqrt(R2 * (R2 + z[i] * z[i]));
  }
};

/** A vector's components to the observer's right and up; for an observer at the centre, up is the local north. */
export function onSky(scope: Scope, vector: Terms): [right: Term, up: Term] {
  const { view = FILE_AXES, toObserver, cameraDistance } = scope.context;
  // A camera looks at longitude 0 of a sky whose north is the picture's up.
  const axes = cameraDistance === undefined ? view : [scaled(view[2], -1), scaled(view[0], -1), view[1]];
  const inView = (terms: Terms): Term[] => axes.map((direction) => along(terms, direction));
  const [bx, by, bz] = inView(vector);
  if (toObserver && cameraDistance === undefined) return [bx, by];
  const [x, y, z] = inView(fromObserver(scope));
  return [applied(westwards, [x, y, bx, by]), applied(northwards, [x, y, z, bx, by, bz])];
}

declarePortable('lib/emission/radio/magnetic', { westwards, northwards });

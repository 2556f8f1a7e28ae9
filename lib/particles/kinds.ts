// Whether a column is an amount, a density or neither. This is the only place that decides it.
// The names are those in the output routines of SWIFT, GIZMO and Phantom, and in lists of IllustrisTNG's fields.
import { UsageError } from '../core/errors.js';
import { parseChoice, splitList } from '../core/options/values.js';
import { didYouMean } from '../core/suggest.js';
import { combineDimensions, DIMENSIONS, sameDimension, type Dimension } from '../units/dimension.js';
import { perVolume, standardDimension } from './standard.js';

/**
 * How a field scales with the amount of matter, which decides how a map shows it:
 *
 * - `per-volume` (density, emissivity) is integrated along the line of sight;
 * - `per-particle` (mass, star-formation rate) is spread by the kernel, which gives an amount per area;
 * - `intensive` (temperature, velocity) is averaged.
 */
export type FieldKind = 'per-volume' | 'per-particle' | 'intensive';

export const FIELD_KINDS: readonly FieldKind[] = ['per-particle', 'per-volume', 'intensive'];

/** The kinds of columns, by name: `{ Lx: 'per-particle' }`, or as texts such as "Lx=per-particle". */
export type DeclaredKinds = Readonly<Record<string, FieldKind>> | string | readonly string[];

export interface KindDecision {
  readonly kind: FieldKind;
  /** Set where the kind is only a guess: the start of a sentence that says why. */
  readonly doubt?: string;
}

interface Space {
  readonly dimensions: 2 | 3;
}

const { none, mass, massRate, energy, power, frequency } = DIMENSIONS;
const MOMENTUM = { mass: 1, length: 1, time: -1 };
const LIGHT = { light: 1 };

/** A luminosity per frequency has the dimension of an energy. */
const AMOUNTS: readonly Dimension[] = [
  mass,
  massRate,
  energy,
  power,
  MOMENTUM,
  LIGHT,
  { length: 2 }, // Compton y times area, or a cross-section
  { length: 3 },
  { mass: 1, length: 2, time: -1 }, // angular momentum
  { mass: 1, length: 1, time: -3 }, // luminosity per wavelength
  { mass: 1, length: 3, time: -3 }, // radiation flux times volume
];

/** These are densities once they are divided by a volume. */
const SPREAD_AMOUNTS: readonly Dimension[] = [none, mass, massRate, power, frequency, MOMENTUM, LIGHT];

/** The patterns below are matched against a name's words, in lower case and with one space between them. */
const anyWord = (...words: string[]): RegExp => new RegExp(`(^| )(${words.join('|')})( |$)`);

/** Amounts that codes write with no unit, or with one that other quantities have too. */
const KNOWN_AMOUNT = anyWord(
  'compton y parameters?',
  'xray (photon )?luminosities',
  '^luminosities',
  'star luminosity solar',
  '^photon energy$',
  '^cosmic ray (alfven )?energy( pm)?$',
  '^energy dissipation$',
  '^o star number$',
  '^bh (mdot|mass|dust mass|cum mass growth|(mpb )?cum egy)',
  '^(high res gas|sink initial|zams) mass$',
);

/** The dimensions that such an amount may have: a count, a rate of photons, or an emission measure. */
const AMBIGUOUS: readonly Dimension[] = [none, frequency, DIMENSIONS.numberDensity];

const LUMINOSITY = anyWord('\\w*luminosit(y|ies)', 'lum', 'photon rates?', 'emission measures?');
const OTHER_AMOUNT = anyWord('mass(es)?', 'mdot', 'sfr', 'volumes?');
const EMISSIVITY = anyWord('emissivit(y|ies)');
const DENSITY = anyWord('densit(y|ies)$', '^rho$');

/** With one of these words, "mass" or "luminosity" in a name does not tell the kind. */
const NO_AMOUNT = anyWord(
  'log\\d*',
  'ln',
  'mag',
  'magnitudes?',
  'ratios?',
  'fractions?',
  'frac',
  'per',
  'to',
  'specific',
  'weighted',
  'cent(er|re)',
  'flux',
  'loading',
  'distance',
  'column',
  'surface',
  'index',
  'flag',
  'densit(y|ies)',
);

/** A mass, a rate or an energy that is not the particle's own, such as its halo's mass or a temperature in keV. */
const OF_SOMETHING_ELSE = anyWord(
  '(sub)?halo(mass)?',
  'host',
  'parent',
  'group(?! \\d)',
  'fof',
  'galaxy',
  'central',
  'virial',
  'm ?(vir|halo)',
  'm ?(200|500)[cm]?',
  'enclosed',
  'massenc',
  'jeans',
  'target',
  'thresholds?',
  'microscopic',
  'grain ?mass',
  'temperatures?',
  'temp',
  'k ?t',
  '^t',
  '^mean',
);

/** A density of another time or of another material, which does not fill the particle's volume. */
const DENSITY_ELSEWHERE = anyWord(
  'birth',
  'last',
  'ini(t|tial)?',
  'subgrid',
  'grain(dens)?',
  '^bh',
  '^gas densities$',
  'thresholds?',
);

/** Plainly neither an amount nor a density, whatever the unit. */
const INTENSIVE = anyWord(
  '(metallicit(y|ies)|(abundance|fraction|ratio|temperature|velocity|acceleration|factor|time|age|id)s?|entropy)$',
);

/** "XrayLuminosities/ROSAT" gives "xray luminosities rosat". */
function wordsOf(name: string): string {
  const spaced = name.replace(/([a-z])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])|([a-zA-Z])(?=\d)/g, '$& ');
  return (spaced.toLowerCase().match(/[a-z\d]+/g) ?? []).join(' ');
}

function guessFromName(words: string): KindDecision {
  const doubt = 'Its unit is not known';
  if (KNOWN_AMOUNT.test(words)) return { kind: 'per-particle' };
  if (INTENSIVE.test(words)) return { kind: 'intensive' };
  if (OF_SOMETHING_ELSE.test(words)) return { kind: 'intensive', doubt };
  const isDensity = EMISSIVITY.test(words) || (DENSITY.test(words) && !DENSITY_ELSEWHERE.test(words));
  if (isDensity && !NO_AMOUNT.test(words.replace(DENSITY, ''))) return { kind: 'per-volume', doubt };
  const isAmount = (LUMINOSITY.test(words) || OTHER_AMOUNT.test(words)) && !NO_AMOUNT.test(words);
  return { kind: isAmount ? 'per-particle' : 'intensive', doubt };
}

/** The kind of a column that nobody has declared. `dimension` is undefined where the unit is not known. */
export function decideKind(name: string, dimension: Dimension | undefined, space: Space): KindDecision {
  if (name === 'density') return { kind: 'per-volume' };
  const words = wordsOf(name);
  if (!dimension) return guessFromName(words);
  // What is radiated per steradian adds up as the whole does.
  const plain = dimension.angle === -2 ? combineDimensions(dimension, DIMENSIONS.angle, 2) : dimension;
  const isOneOf = (list: readonly Dimension[]): boolean => list.some((other) => sameDimension(plain, other));

  if (isOneOf(AMOUNTS)) {
    if (!OF_SOMETHING_ELSE.test(words)) return { kind: 'per-particle' };
    return { kind: 'intensive', doubt: 'By its name it is not an amount that the particle holds' };
  }
  if (isOneOf(AMBIGUOUS) && !NO_AMOUNT.test(words)) {
    if (KNOWN_AMOUNT.test(words)) return { kind: 'per-particle' };
    if (LUMINOSITY.test(words)) return { kind: 'per-particle', doubt: 'By its name it is a luminosity' };
  }
  if (EMISSIVITY.test(words) && isOneOf([perVolume(energy, space)])) return { kind: 'per-volume' };
  const isDensity = isOneOf(SPREAD_AMOUNTS.map((amount) => perVolume(amount, space)));
  return { kind: isDensity && !DENSITY_ELSEWHERE.test(words) ? 'per-volume' : 'intensive' };
}

/** Checks what a user declared. */
export function parseKinds(declared: DeclaredKinds | undefined): Map<string, FieldKind> {
  const isTable = typeof declared === 'object' && declared !== null && !Array.isArray(declared);
  const texts = isTable ? [] : [declared ?? []].flat().flatMap((text) => splitList(String(text)));
  const pairs = texts.map((text): [string, string] => {
    const [, name, kind] = /^(.+?)\s*=\s*([^=]*)$/s.exec(text) ?? [];
    if (name) return [name.replace(/^(['"])(.+)\1$/s, '$2'), kind];
    throw new UsageError(`--kind takes a column and its kind, as in luminosity=per-particle; got "${text}".`);
  });
  const kinds = new Map<string, FieldKind>();
  for (const [name, kind] of isTable ? Object.entries(declared) : pairs) {
    if (standardDimension(name, { dimensions: 3 })) {
      throw new UsageError(`"${name}" has a fixed meaning, so --kind cannot change it. --weight asks for a mean.`);
    }
    kinds.set(name, parseChoice(kind, FIELD_KINDS, `--kind of "${name}"`));
  }
  return kinds;
}

/** What is declared for a dataset holds for its named columns too, such as "XrayLuminosities/ROSAT". */
export function declaredKind(kinds: ReadonlyMap<string, FieldKind>, name: string): FieldKind | undefined {
  return kinds.get(name) ?? kinds.get(name.replace(/\/[^/]*$/, ''));
}

/** The `kind` option of a caller's arrays, of which `names` are the columns. */
export function kindsOfArrays(declared: DeclaredKinds | undefined, names: readonly string[]): Map<string, FieldKind> {
  const kinds = parseKinds(declared);
  const stranger = [...kinds.keys()].find((name) => !names.includes(name));
  if (stranger === undefined) return kinds;
  throw new UsageError(`kind names "${stranger}", which is not among the columns.${didYouMean(stranger, names)}`);
}

// The options of `openSnapshot`.
import { UsageError } from '../core/errors.js';
import { checked } from '../units/option-kinds.js';
import * as option from '../core/options/kinds.js';
import type { Option, Parsed, TableOf } from '../core/options/table.js';
import { parseNumbers, splitList, type List } from '../core/options/values.js';
import type { WarningOptions } from '../core/warnings.js';
import { parseKinds, type DeclaredKinds } from '../particles/kinds.js';
import { BACKGROUND, type BackgroundOptions } from '../units/background.js';
import type { Measure } from '../units/parse.js';
import { parseStatedUnit, type UnitOptionName } from './overrides/stated-unit.js';

/** Overrides what a snapshot states, or adds to it. */
export interface OpenOptions extends Readonly<BackgroundOptions>, WarningOptions {
  /** The unit of stored lengths: "kpc", "ckpc/h", or a number of cm. Powers of a and h that it lacks are the format's. */
  readonly lengthUnit?: Measure;
  /** Likewise: "1e10 Msun/h", or a number of grams. */
  readonly massUnit?: Measure;
  /** Likewise: "km/s", or a number of cm/s. */
  readonly velocityUnit?: Measure;
  /** Whether the units of length and mass are to be divided by h. Default: as the file or its format says. */
  readonly unitsPerH?: boolean;
  /** The unit of the stored magnetic field: "uG", "G/a^2", or a number of gauss. It is proper unless it has a power of a. */
  readonly magneticUnit?: Measure;
  /** Sets the stored smoothing lengths or cell volumes aside, so that supports are estimated from the neighbours. */
  readonly estimateSupports?: boolean;
  /** Takes the stored SubfindHsml as the support of each type that has no other, in place of an estimate. */
  readonly subfindSupports?: boolean;
  /** Whether lengths are comoving and the stored time is a scale factor. */
  readonly cosmological?: boolean;
  /** Makes the run cosmological. */
  readonly scaleFactor?: number;
  /** The side of the box, or its three sides, in stored units. */
  readonly boxSize?: number | List<number>;
  /** The kinds of stored columns, where sphmap's choice is wrong: whether each is summed, integrated or averaged. */
  readonly kind?: DeclaredKinds;
  /** The share of the run's particles that a SWIFT or EAGLE file holds, for every type. Default: as it states, or else 1. */
  readonly sampleFraction?: number;
  /** The blocks of a GADGET format-1 file, in order. */
  readonly blocks?: readonly string[];
  /** A GADGET, Gasoline or ChaNGa parameter file, or a Phantom .in file. */
  readonly parameterFile?: string;
  /** The folder of its index. Default: $SPHMAP_INDEX_FOLDER or the user's cache, or else where it was last indexed. */
  readonly indexFolder?: string;
}

function unitOption(name: UnitOptionName, describe: string): Option<Measure> {
  return checked(describe, (given: Measure) => parseStatedUnit(name, given));
}

function parseBoxSize(given: unknown, flag: string): number[] {
  const sides = parseNumbers(given as List<number>, flag, 1, 3);
  if (sides.length !== 2 && sides.every((side) => side > 0)) return sides;
  throw new UsageError(`${flag} must be one side above zero, or three; got ${sides.join()}.`);
}

/** As a recipe records them, which is as the flag gives them. */
function kindsAsTexts(given: unknown): string[] {
  const kinds = [...parseKinds(given as DeclaredKinds)];
  return kinds.map(([name, kind]) => `${name.includes(',') ? `'${name}'` : name}=${kind}`);
}

const BLOCKS = option.texts(
  'The blocks of an unusual GADGET format-1 file in order, such as POS,VEL,ID,MASS,U,RHO,HSML',
);

export const OPEN = {
  lengthUnit: unitOption('lengthUnit', "The file's unit of length, such as Mpc/h"),
  massUnit: unitOption('massUnit', 'Its unit of mass, such as "1e10 Msun/h"'),
  velocityUnit: unitOption('velocityUnit', 'Its unit of velocity, such as km/s'),
  magneticUnit: unitOption('magneticUnit', 'Its unit of magnetic field, such as "1e4 G"'),
  unitsPerH: option.toggle('Its units of length and mass are to be divided by h; or --no-units-per-h'),
  boxSize: option.custom('numbers', 'The side of its box, or three sides, as stored', parseBoxSize),
  cosmological: option.toggle('Lengths are comoving and the time is a scale factor; or --no-cosmological'),
  scaleFactor: option.number('The scale factor a', option.ABOVE_ZERO),
  ...BACKGROUND,
  sampleFraction: option.number(
    "The share of the run's particles in a SWIFT or EAGLE file; 1 leaves masses as stored",
    { holds: (share) => share > 0 && share <= 1, expected: 'above 0 and at most 1, such as 0.1' },
  ),
  estimateSupports: option.toggle('Estimate supports from the neighbours, in place of the stored sizes'),
  subfindSupports: option.toggle('Take SubfindHsml as the support of stars and dark matter, in place of an estimate'),
  parameterFile: option.path("The run's GADGET, GIZMO, AREPO, Gasoline, ChaNGa or Phantom parameter file"),
  blocks: option.custom('texts', BLOCKS.describe, (given, flag) => {
    return BLOCKS.parse(typeof given === 'string' ? splitList(given) : given, flag);
  }),
  kind: option.custom(
    'texts',
    'COLUMN=per-particle (summed), per-volume (integrated) or intensive (averaged). Repeatable',
    kindsAsTexts,
  ),
  indexFolder: option.destination('The folder of its index, if "sphmap index" was run by another user'),
} satisfies TableOf<Omit<OpenOptions, 'onWarning'>>;

export type ParsedOpenOptions = Parsed<typeof OPEN>;

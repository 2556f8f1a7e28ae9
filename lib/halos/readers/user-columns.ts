// What the headings of a user's own table mean.
import { InputError, shellMessageOf, UsageError } from '../../core/errors.js';
import { describeDimension, DIMENSIONS, sameDimension, type Dimension } from '../../units/dimension.js';
import { knownUnit, parseUnit } from '../../units/parse.js';
import type { HaloColumn, StoredList } from '../format.js';
import { storedUnit } from './units.js';

export interface Heading {
  readonly name: string;
  readonly unit: string | undefined;
  readonly components?: number;
}

const SIZE = /^([MR])_?(\d+_?(?:c|m|crit|mean)|vir|fof|bound|half)$/i;

/** Those of the column that numbers the haloes, the first preferred. */
export const NUMBER_HEADINGS = [/^number$/i, /^halo$/i, /^(halo_?)?id$/i];

/** The standard name that a heading stands for, its dimension, and a unit for an example. */
function meaningOf(name: string): [standard: string, dimension: Dimension, example: string] | undefined {
  const lower = name.toLowerCase();
  if (/^[xyz]$/.test(lower)) return [lower, DIMENSIONS.length, 'ckpc/h'];
  if (/^v_?[xyz]$/.test(lower)) return [lower.replace('_', ''), DIMENSIONS.velocity, 'km/s'];
  const [, letter, definition] = SIZE.exec(lower) ?? [];
  if (!letter) return undefined;
  const standard = letter.toUpperCase() + definition.replace(/_|(?<=c)rit|(?<=m)ean/g, '');
  return letter === 'm' ? [standard, DIMENSIONS.mass, 'Msun'] : [standard, DIMENSIONS.length, 'kpc'];
}

function checkUnit({ name, unit }: Heading, dimension: Dimension, example: string, file: string): void {
  const remedy = `Head it as in "${name} [${example}]"; in FITS, set its TUNIT.`;
  if (!unit) throw new InputError(`The column ${name} of ${file} has no unit. ${remedy}`);
  try {
    const parsed = parseUnit(unit);
    if (parsed.isPhysical && sameDimension(parsed.dimension, dimension)) return;
  } catch (cause) {
    if (!(cause instanceof UsageError)) throw cause;
    throw new InputError(`In the column ${name} of ${file}: ${shellMessageOf(cause)}`, { cause });
  }
  throw new InputError(
    `The column ${name} of ${file} is in "${unit}", not a ${describeDimension(dimension)}. ${remedy}`,
  );
}

export function userColumns(headings: readonly Heading[], file: string): Pick<StoredList, 'columns' | 'standard'> {
  const standard: Record<string, string> = {};
  const names = new Set<string>();
  const columns = headings.map((heading): HaloColumn => {
    const { name, unit, components = 1 } = heading;
    if (names.has(name)) throw new InputError(`${file} has two columns "${name}". Rename one of them.`);
    names.add(name);
    const meaning = components === 1 ? meaningOf(name) : undefined;
    // Beside "z", a column "Z" is a metallicity; and a list that sphmap wrote has both "M200c" and a finder's "m200c".
    if (meaning && !headings.some((other) => other !== heading && other.name === meaning[0])) {
      checkUnit(heading, meaning[1], meaning[2], file);
      standard[meaning[0]] ??= name;
    }
    const isKnown = unit !== undefined && knownUnit(unit)?.isPhysical;
    return { name, components, unit: isKnown ? storedUnit(unit) : undefined };
  });
  const absent = (vector: string[]): string[] => vector.filter((name) => !standard[name]);
  const missing = [
    ...absent(['x', 'y', 'z']),
    ...(absent(['vx', 'vy', 'vz']).length < 3 ? absent(['vx', 'vy', 'vz']) : []),
  ];
  if (missing.length > 0) {
    throw new InputError(
      `The table of haloes ${file} lacks ${missing.join(', ')}. It needs x, y and z, headed as in "x [kpc]", and all ` +
        'or none of vx, vy and vz.',
    );
  }
  const number = NUMBER_HEADINGS.flatMap((pattern) => [...names].filter((name) => pattern.test(name)));
  return { columns, standard: { ...standard, number: number[0] } };
}

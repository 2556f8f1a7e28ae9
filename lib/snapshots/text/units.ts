// Units as headers spell them.
import { sameDimension, type Dimension } from '../../units/dimension.js';
import { knownUnit } from '../../units/parse.js';
import { SYMBOLS } from '../../units/symbols.js';
import type { Unit } from '../../units/unit.js';

const WORD = /[\p{L}_☉]+/u;
const MOST_SPELLINGS = 64;

/** The text of a unit without brackets and TeX; undefined for the ways of saying that there is none. */
export function unitText(written: string | undefined): string | undefined {
  const text = written
    ?.trim()
    .replace(/^\[(.*)\]$|^\(([^()]*)\)$/, '$1$2')
    .replace(/\$|\\(?:mathrm|rm|,)/g, ' ')
    .replace(/_?\{?\s*(?:\\odot|⊙)\}?|_?\{?\s*(?<![a-z]{2})(?:sun|sol)\b\}?/gi, 'sun')
    .replace(/_\{(\w+)\}/g, '_$1')
    .replace(/\byrs\b/, 'yr')
    .trim();
  return !text || /^(-+|1|none|n\/a|code([ _]?units?)?|.*\bcode_.*)$/i.test(text) ? undefined : text;
}

/** The text with each word in every letter case that names a unit. */
function respellings(text: string): string[] {
  const found = WORD.exec(text);
  if (!found) return [text];
  const words = [...SYMBOLS.keys()].filter((name) => name.toLowerCase() === found[0].toLowerCase());
  const tails = respellings(text.slice(found.index + found[0].length));
  return words
    .flatMap((word) => tails.map((tail) => text.slice(0, found.index) + word + tail))
    .slice(0, MOST_SPELLINGS);
}

/** A unit of the expected dimension. Its letter case may be wrong if that leaves one meaning. */
export function readUnit(text: string, dimension?: Dimension): Unit | undefined {
  const fits = (unit: Unit | undefined): unit is Unit =>
    unit !== undefined && (!dimension || sameDimension(unit.dimension, dimension));
  const exact = knownUnit(text);
  if (fits(exact)) return exact;
  if (text.length > 100) return undefined;
  const units = respellings(text).map(knownUnit).filter(fits);
  return new Set(units.map(String)).size === 1 ? units[0] : undefined;
}

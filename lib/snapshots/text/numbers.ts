// Numbers as people and programs write them.

export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
/** Fortran writes D for E, and drops the letter before an exponent of three digits. */
const FORTRAN_EXPONENT = /(?<=[\d.])[dD](?=[+-]?\d+$)|(?=[+-]\d{3}$)(?<=\.\d+)/;
const SPECIAL = /^([+-]?)(?:(inf(?:inity)?)|nan)$/i;
const SPACED = /^[+-]?\d{1,3}(?:[ '’\u00a0\u202f\u2009]\d{3})+(?!\d)/;

const GROUPED: Readonly<Record<DecimalMark, RegExp>> = {
  ',': /^[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?$/,
  '.': /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/,
};

const otherMark = (mark: DecimalMark): DecimalMark => (mark === '.' ? ',' : '.');

/** Without the marks between thousands, where `grouped` allows them, and with a point for the decimal mark. */
export function tidyNumber(cell: string, decimal: DecimalMark, grouped: boolean): string | undefined {
  if (decimal === '.' && PLAIN.test(cell)) return cell;
  let text = cell.replaceAll('−', '-').replace(SPACED, (digits) => digits.replace(/[^\d+-]/g, ''));
  const thousands = otherMark(decimal);
  if (grouped && GROUPED[thousands].test(text)) text = text.replaceAll(thousands, '');
  if (text.includes(thousands)) return undefined;
  text = text.replace(',', '.').replace(FORTRAN_EXPONENT, 'e');
  if (PLAIN.test(text)) return text;
  const special = SPECIAL.exec(text);
  return special ? (special[2] ? `${special[1]}Infinity` : 'NaN') : undefined;
}

/** Whether a cell is a number under some convention. */
export function isNumeric(cell: string): boolean {
  return (tidyNumber(cell, '.', true) ?? tidyNumber(cell, ',', true)) !== undefined;
}

/**
 * What a cell says of the decimal mark. "0,5" and "1.234,5" prove a comma, the second with grouped thousands;
 * "1,234" proves nothing, and has an `ambiguous` comma.
 */
export function evidenceOf(cell: string): { decimal?: DecimalMark; grouped?: boolean; ambiguous?: DecimalMark } {
  const marks = (['.', ','] as const).filter((mark) => tidyNumber(cell, mark, true) !== undefined);
  if (marks.length === 1) return { decimal: marks[0], grouped: cell.includes(otherMark(marks[0])) };
  return marks.length === 2 ? { ambiguous: marks.find((mark) => cell.includes(mark)) } : {};
}

/** How pandas, R, astropy and spreadsheets write a missing value. */
export const GAP = /^(|na|n\/a|#n\/a|null|none|-+)$/i;

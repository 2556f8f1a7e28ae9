// Header cards in the fixed format of the FITS standard, with its CONTINUE convention for long strings.
import { ascii } from '../../core/names.js';
import { CARD_BYTES, paddedLength } from '../../snapshots/fits/header.js';

/** Characters between the quotes of one card. */
const STRING_ROOM = 68;

/** A number that is written with a decimal point even when it is whole. */
export interface Real {
  readonly real: number;
}

/** A card whose value is undefined is left out. */
export type Card = readonly [keyword: string, value: string | number | boolean | Real | undefined, comment?: string];

export function real(value: number | undefined): Real | undefined {
  return value !== undefined && Number.isFinite(value) ? { real: value } : undefined;
}

function line(start: string, comment = ''): string {
  const commented = `${start.padEnd(30)} / ${comment}`;
  return (comment && commented.length <= CARD_BYTES ? commented : start).padEnd(CARD_BYTES);
}

function stringCards(prefix: string, value: string, comment?: string): string {
  const text = ascii(value).replaceAll("'", "''");
  if (text.length <= STRING_ROOM) return line(`${prefix}'${text.padEnd(text ? 8 : 0)}'`, comment);
  // A doubled quote stays on one card, and a final & must not be taken for the mark of a continuation.
  const parts = [''];
  for (const [token] of text.matchAll(/''|./g)) {
    if (parts[parts.length - 1].length + token.length >= STRING_ROOM) parts.push('');
    parts[parts.length - 1] += token;
  }
  if (text.trimEnd().endsWith('&')) parts.push('');
  const start = (i: number): string => (i === 0 ? prefix : 'CONTINUE  ');
  return parts.map((part, i) => line(`${start(i)}'${part}${i < parts.length - 1 ? '&' : ''}'`)).join('');
}

function formatCard([keyword, value, comment]: Card): string {
  if (value === undefined) return '';
  const prefix = `${keyword.padEnd(8)}= `;
  if (typeof value === 'string') return stringCards(prefix, value, comment);
  let text = typeof value === 'boolean' ? (value ? 'T' : 'F') : String(value);
  // The shortest digits that give back the same float64.
  if (typeof value === 'object') text = String(value.real).replace(/^(-?\d+)(?=e|$)/, '$1.0');
  return line(prefix + text.toUpperCase().padStart(20), comment);
}

export function formatHeader(cards: readonly Card[]): string {
  const text = cards.map(formatCard).join('') + line('END');
  return text.padEnd(paddedLength(text.length));
}

// Reads a FITS header: cards in the standard's fixed format, with its CONTINUE convention for long strings.

export const BLOCK_BYTES = 2880;
export const CARD_BYTES = 80;

export function paddedLength(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}

export type Header = ReadonlyMap<string, string | number | boolean>;

const STRING_VALUE = /^\s*'((?:[^']|'')*)'/;

function parseValue(field: string): string | number | boolean | undefined {
  const quoted = STRING_VALUE.exec(field);
  if (quoted) return quoted[1].replaceAll("''", "'").trimEnd();
  const text = field.split('/')[0].trim();
  if (text === 'T' || text === 'F') return text === 'T';
  return text ? Number(text.replace(/d/i, 'e')) : undefined;
}

/** The values of a header's cards, long strings joined. A malformed number is NaN. */
export function parseHeader(text: string): Header {
  const header = new Map<string, string | number | boolean>();
  for (let at = 0; at < text.length; at += CARD_BYTES) {
    const card = text.slice(at, at + CARD_BYTES);
    if (card.startsWith('END     ')) break;
    if (card[8] !== '=' || /^(COMMENT|HISTORY| {7}) /.test(card)) continue;
    let value = parseValue(card.slice(9));
    const parts: string[] = [];
    while (typeof value === 'string' && value.endsWith('&') && text.startsWith('CONTINUE', at + CARD_BYTES)) {
      at += CARD_BYTES;
      parts.push(value.slice(0, -1));
      value = String(parseValue(text.slice(at + 8, at + CARD_BYTES)) ?? '');
    }
    if (value !== undefined) header.set(card.slice(0, 8).trim(), parts.length > 0 ? parts.join('') + value : value);
  }
  return header;
}

export interface ListedCard {
  readonly value: string | number | boolean | undefined;
  readonly comment: string;
}

/** Every card in its order, for the programs that give many cards one keyword. */
export function listCards(text: string): ListedCard[] {
  return (text.match(/.{80}/gs) ?? []).map((card) => {
    const field = card[8] === '=' ? card.slice(9) : '';
    const comment = /\/(.*)/s.exec(field.replace(STRING_VALUE, ''))?.[1].trim() ?? '';
    return { value: parseValue(field), comment };
  });
}

// Mutations of the cards of a FITS file, and of the JSON in them.
import { formatHeader } from '../../../dist/lib/formats/fits/cards.js';
import { BYTES, shifting, spliced } from './bytes.js';
import { isJson, mutateJson } from './json.js';
import { NUMBERS, STRING, WORDS } from './text.js';

const BLOCK = 2880;
const KEYWORDS = (
  'NAXIS NAXIS3 PCOUNT GCOUNT BSCALE BZERO BLANK CD1_1 PC1_2 CROTA2 CDELT1 CRPIX2 CTYPE1 CUNIT1 BUNIT TFIELDS TFORM1 ' +
  'TSCAL1 TNULL1 NSIDE ORDERING ZIMAGE XTENSION SPHMAP SPHTABLE NEXTEND MAPJSON TABJSON CONTINUE'
).split(' ');
const VALUES = [...NUMBERS, 'T', '', "'", "''", "'&'", "'0D'", "'999999999999D'", "'99999999A'", "'PJ(9)'", "'IMAGE'"];

/** Each header's place, and its cards with their continuations. */
function headersIn(bytes) {
  const text = bytes.toString('latin1');
  const headers = [];
  for (let from = 0; from < text.length; from += BLOCK) {
    if (!/^(SIMPLE {2}|XTENSION)=/.test(text.slice(from, from + 9))) continue;
    const cards = [];
    let at = from;
    for (; at < text.length && !text.startsWith('END     ', at); at += 80) {
      const card = text.slice(at, at + 80);
      cards.push(card.startsWith('CONTINUE') ? cards.pop() + card : card);
    }
    headers.push({ from, to: Math.ceil((at + 80) / BLOCK) * BLOCK, cards });
  }
  return headers;
}

function withCards(bytes, { from, to }, cards) {
  const text = `${cards.join('')}END`;
  return spliced(bytes, from, to, Buffer.from(text.padEnd(Math.ceil(text.length / BLOCK) * BLOCK), 'latin1'));
}

/** Otherwise nearly every mutation would end at a checksum. */
export function withoutSums(bytes) {
  const unsummed = ({ cards }) => cards.filter((card) => !/^(CHECKSUM|DATASUM)/.test(card));
  return headersIn(bytes).reduceRight((all, header) => withCards(all, header, unsummed(header)), bytes);
}

const cardOf = (keyword, value) => `${keyword.padEnd(8)}= ${value.padStart(20)}`.padEnd(80).slice(0, 80);
const stringIn = (card) =>
  card
    .match(/.{1,80}/gs)
    .map((part) => /'(.*?)&?'/.exec(part)?.[1] ?? '')
    .join('');
const stringCard = (keyword, text) => formatHeader([[keyword, text]]).replace(/END *$/, '');

const onCards =
  (change, isWanted = () => true) =>
  (bytes, dice) => {
    const header = dice.pick(headersIn(bytes).filter(({ cards }) => cards.some(isWanted)));
    if (!header) return bytes;
    const wanted = header.cards.filter(isWanted);
    const old = dice.pick(dice.chance(0.5) ? wanted.slice(0, 20) : wanted);
    const cards = header.cards.map((card) => (card === old ? change(card, card.slice(0, 8).trim(), dice) : card));
    return withCards(bytes, header, cards);
  };

const value = onCards((_, keyword, dice) => cardOf(keyword, dice.pick(VALUES)));
const loss = onCards(() => '');
const addition = onCards((card, _, dice) => card + cardOf(dice.pick(KEYWORDS), dice.pick(VALUES)));
const string = onCards(
  (card, keyword, dice) =>
    stringCard(keyword, dice.chance(0.3) ? dice.pick(WORDS) : dice.pick(STRING)(stringIn(card), dice)),
  (card) => card[10] === "'",
);
export const record = onCards(
  (card, keyword, dice) => stringCard(keyword, mutateJson(stringIn(card), dice)),
  (card) => /^\w+JSON/.test(card) && isJson(stringIn(card)),
);
const cutBetween = shifting((bytes, dice) => bytes.subarray(0, BLOCK * dice.below(bytes.length / BLOCK)));

export const FITS = [
  ...BYTES.slice(2),
  value,
  value,
  value,
  value,
  loss,
  addition,
  addition,
  string,
  string,
  cutBetween,
];

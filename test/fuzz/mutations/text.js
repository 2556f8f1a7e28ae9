// Mutations of words, numbers and lines.
import { BYTES, loosely } from './bytes.js';

/** Small or absurd: a size in between is a large job, and no fault. */
export const NUMBERS = [
  ...'0 -0 1 -1 2 3 0.5 1e-9 1e-30 1e-300 5e-324 1e9 2147483648 4294967297 9007199254740993 1e30 1e300'.split(' '),
  ...'-1e300 1.7e308 1e999 NaN Infinity -inf 0x10 1_0 1,5 1.5D+03 1.5-100 1e . - −1 ٣'.split(' '),
  '9'.repeat(400),
];

export const WORDS = [
  ...'__proto__ constructor toString hasOwnProperty prototype length then null true none auto'.split(' '),
  ...['', ' ', '\t', '\n', '\r', '\0', '\x1b[2J', '\uFEFF', '\u00a0', '\u2028', 'µ', 'İ', '😀', '$&', '%s'],
  ...'"\'\\,;:|#%!=()[]{}<>*^/+-.?&',
];

/** A mutation of a string, as one of a file. Bytes that are no text stay as they are. */
export const onText = (change) => (bytes, dice) => {
  const encoding = Buffer.from(bytes.toString()).equals(bytes) ? 'utf8' : 'latin1';
  return Buffer.from(change(bytes.toString(encoding), dice), encoding);
};

/** Replaces one match of a pattern. */
export function replaceOne(text, pattern, dice, replacement) {
  const matches = [...text.slice(0, 20_000).matchAll(pattern)];
  if (matches.length === 0) return text;
  const { 0: found, index } = dice.pick(matches);
  return text.slice(0, index) + replacement(found, matches) + text.slice(index + found.length);
}

const [NUMBER, TOKEN, LINE] = [/-?\b\d[\d.]*(e[+-]?\d+)?/gi, /[\w.]+|[^\w\n]/g, /.*\n|.+/g];
const repeated = (text, dice) => text.repeat(Math.min(dice.pick([2, 70, 600, 50_000]), 2e5 / (text.length + 1) + 1));

function number(text, dice) {
  return replaceOne(text, NUMBER, dice, () => dice.pick(NUMBERS));
}

function word(text, dice) {
  return replaceOne(text, dice.pick([TOKEN, /[a-z]\w*/gi]), dice, () => dice.pick(WORDS));
}

function insertion(text, dice) {
  return replaceOne(
    text,
    TOKEN,
    dice,
    (found) => (dice.chance(0.3) ? repeated : String)(dice.pick(WORDS), dice) + found,
  );
}

function swap(text, dice) {
  return replaceOne(text, dice.pick([TOKEN, /[a-z]\w*/gi, LINE]), dice, (_, all) => dice.pick(all)[0]);
}

function loss(text, dice) {
  return replaceOne(text, dice.pick([TOKEN, LINE]), dice, () => '');
}

function repetition(text, dice) {
  return replaceOne(text, dice.pick([TOKEN, LINE, /\W\w+/g, /\w+\W/g]), dice, (found) => repeated(found, dice));
}

function nesting(text, dice) {
  const [open, close] = dice.pick(['()', '[]', ['{a=', '}'], ['<a>', '</a>'], ['-', ''], ['not ', ''], ['abs(', ')']]);
  const depth = dice.pick([1, 60, 400, 990, 20_000]);
  return replaceOne(text, /[\w.]+|"[^"\n]*"/g, dice, (found) => open.repeat(depth) + found + close.repeat(depth));
}

/** Mutations of strings. */
export const STRING = [number, number, number, word, word, insertion, swap, swap, loss, repetition, nesting];

function encoding(bytes, dice) {
  const wide = Buffer.from(`\uFEFF${bytes}`, 'utf16le');
  return dice.pick([
    wide,
    Buffer.from(wide).swap16(),
    wide.subarray(2),
    Buffer.from(`${bytes}`.replaceAll('\n', '\r')),
  ]);
}

export const TEXT = [...STRING.map(onText), ...STRING.map(onText), encoding, ...loosely(BYTES.slice(2))];

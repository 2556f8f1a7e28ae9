import type { Format, Probe } from '../format.js';
import { decodeText, encodingOf, isBlank, isComment, isRuler, splitLines } from './lines.js';

// eslint-disable-next-line no-control-regex
const CONTROL = /[\0-\x08\x0e-\x19\x1b-\x1f]/g;
const NUMBER = /^[+\-−]?[.,]?\d[\d.,]*([eEdD]?[+\-−]?\d+)?$/;

const wordsOf = (line: string): string[] => line.split(/[\s,;|"]+/).filter(Boolean);

function numbersIn(line: string): number {
  return wordsOf(line).filter((word) => NUMBER.test(word)).length;
}

function isRow(line: string): boolean {
  const numbers = numbersIn(line);
  return numbers >= 2 && numbers >= wordsOf(line).length / 2;
}

/** Only the start of a table is seen, and that may be all comments or all header. */
function isTable({ head, bytes }: Probe): boolean {
  const encoding = encodingOf(head);
  const text = decodeText(head.subarray(encoding.start), encoding);
  // Binary data are full of control codes, but a stray one may be in a cell of text.
  if ((text.match(CONTROL)?.length ?? 0) > 2 + text.length / 200) return false;
  if (/^(# %ECSV|Byte-by-byte Description)/im.test(text)) return true;
  const lines = splitLines(text).filter((line) => !isBlank(line) && !isRuler(line));
  const plain = lines.filter((line) => !isComment(line));
  if (plain.length === 0 && lines.length > 0 && bytes > head.length) return true;
  if (plain.length > 0 && plain.filter(isRow).length >= plain.length / 2) return true;
  if (['x', 'y'].every((axis) => new RegExp(String.raw`^#.{0,12}\d\W+${axis}\b`, 'im').test(text))) return true;
  const header = lines.findLastIndex((line) => /(^|[\s,;|"#])x\b.*[\s,;|"]y\b/i.test(line));
  if (header < 0) return false;
  const after = lines.slice(header + 1).filter((line) => !isComment(line));
  // A header with nothing below it gets a message of its own.
  if (after.length === 0) return plain.length <= 1 && /\bx\b\W*(\w+\W+)?y\b\W*(\w+\W+)?z\b/i.test(lines[header]);
  // Rows may have columns of names too, but prose has fewer numbers still.
  const rows = after.filter((line) => numbersIn(line) >= Math.max(2, wordsOf(line).length / 3));
  const isUnderHeader = (line: string, i: number): boolean => i < 3 && /^\||\t/.test(line) && !rows.includes(line);
  return rows.length > 0 && rows.length >= after.filter((line, i) => !isUnderHeader(line, i)).length / 2;
}

export const textFormat: Format = {
  title: 'text tables',
  recognises: isTable,
  async read(probe) {
    const { readText } = await import('./read.js');
    return readText(probe);
  },
};

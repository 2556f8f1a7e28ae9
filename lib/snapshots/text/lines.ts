// Text in any common encoding, in blocks of whole lines that can be read again.
import { isUtf8 } from 'node:buffer';
import { InputError } from '../../core/errors.js';
import type { BinaryFile } from '../binary-file.js';

export interface Encoding {
  /** Bytes per code unit: 1 for UTF-8 and code pages, 2 for UTF-16. */
  readonly width: 1 | 2;
  readonly bigEndian: boolean;
  /** The length of the byte-order mark. */
  readonly start: number;
}

export interface LineBlock {
  readonly offset: number;
  readonly bytes: number;
}

const BLOCK_BYTES = 2 ** 18;

export function encodingOf(head: Buffer): Encoding {
  const mark = head.toString('hex', 0, 3);
  if (mark === 'efbbbf') return { width: 1, bigEndian: false, start: 3 };
  if (/^(fffe|feff)/.test(mark)) return { width: 2, bigEndian: mark.startsWith('fe'), start: 2 };
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  const zeros = [0, 0];
  for (let i = 0; i < head.length; i++) if (head[i] === 0) zeros[i % 2]++;
  return { width: Math.max(...zeros) > head.length / 3 ? 2 : 1, bigEndian: zeros[0] > zeros[1], start: 0 };
}

export function decodeText(bytes: Buffer, { width, bigEndian }: Encoding): string {
  // Numbers are the same in every code page, so which one it is matters only to labels.
  if (width === 1) return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (bigEndian ? Buffer.from(whole).swap16() : whole).toString('utf16le');
}

/** A whole file's text. */
export function textIn(bytes: Buffer): string {
  const encoding = encodingOf(bytes.subarray(0, 4096));
  return decodeText(bytes.subarray(encoding.start), encoding);
}

export function splitLines(text: string): string[] {
  const lines = text.includes('\r') ? text.split(/\r{0,2}\n|\r/) : text.split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

export function readLines(file: BinaryFile, { offset, bytes }: LineBlock, encoding: Encoding): string[] {
  return splitLines(decodeText(file.read(offset, bytes, 'its rows'), encoding));
}

/** The length up to the last line end, or 0. A carriage return counts only where no line feed may follow it. */
function wholeLines(bytes: Buffer, { width, bigEndian }: Encoding): number {
  const unit = (at: number): number =>
    width === 1 ? bytes[at] : bytes[bigEndian ? 'readUInt16BE' : 'readUInt16LE'](at);
  for (let at = bytes.length - 2 * width; at >= 0; at -= width) {
    if (unit(at) === 10 || (unit(at) === 13 && ![10, 13].includes(unit(at + width)))) return at + width;
  }
  return 0;
}

/** The whole file, a block at a time. */
export function* blocksOf(file: BinaryFile, encoding: Encoding): Generator<LineBlock & { lines: string[] }> {
  for (let offset = encoding.start; offset < file.bytes;) {
    const read = file.read(offset, Math.min(BLOCK_BYTES, file.bytes - offset), 'its rows');
    const bytes = offset + read.length === file.bytes ? read.length : wholeLines(read, encoding);
    if (bytes === 0) {
      throw new InputError(
        `${file.name} has no line end in the ${BLOCK_BYTES} bytes from byte ${offset}. Put each particle on ` +
          `its own line.`,
      );
    }
    yield { offset, bytes, lines: splitLines(decodeText(read.subarray(0, bytes), encoding)) };
    offset += bytes;
  }
}

/** Such as #N/A or #DIV/0!, in any language, which must not be read as a comment, or its row would be lost. */
const SPREADSHEET_ERROR = /^"?#((N\/A|[A-Z]+(\/0)?[!?])"?[,;\t]|(N\/A|DIV\/0!|VALUE!|REF!|NUM!|NAME\?)"?(\s|$))/;

/** A row whose first cell is a name such as "#12". A spreadsheet may quote a comment too, but puts no number after it. */
const QUOTED_NAME = /^"[^"]*"(?:[\s,;]+"[^"]*")*[\s,;]+[-+.]?\d/;

/** IPAC tables start comments and settings with a backslash, and Markdown fences a table with three backticks. */
export function isComment(line: string): boolean {
  return (
    /^\s*"?(#|%|!|\/\/|```|\\(\s|$|\w+\s*=))/.test(line) && !SPREADSHEET_ERROR.test(line) && !QUOTED_NAME.test(line)
  );
}

/** Empty, but for what a spreadsheet or DOS leaves behind. */
export function isBlank(line: string): boolean {
  // eslint-disable-next-line no-control-regex
  return /^[\s,;|"\x1a]*$/.test(line);
}

/** A line of dashes or equals signs, as above and below the rows of a formatted table. */
export function isRuler(line: string): boolean {
  return /^[-=+:|\s]+$/.test(line) && /[-=]/.test(line);
}

/** The whole file, a line at a time. */
export function* linesOf(file: BinaryFile, encoding: Encoding): Generator<string> {
  for (const { lines } of blocksOf(file, encoding)) yield* lines;
}

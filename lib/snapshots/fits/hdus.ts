// The header and data units of a FITS file, and the numbers in them.
import { Image } from 'fitsjs-ng';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '../../core/errors.js';
import { allocatePlane, PIECE_LENGTH, pixelCount } from '../../core/planes.js';
import { BinaryFile, withFile } from '../binary-file.js';
import { BLOCK_BYTES, paddedLength, parseHeader, type Header } from './header.js';
import { addToChecksum, ALL_ONES } from './checksum.js';

const BITPIX = [8, 16, 32, 64, -32, -64];
const COLUMN_BITPIX: Readonly<Record<string, number>> = { B: 8, I: 16, J: 32, K: 64, E: -32, D: -64 };
/** Bytes per item of the other types of column: logicals, bits, text, complex numbers and pointers to arrays. */
const OTHER_BYTES: Readonly<Record<string, number>> = { L: 1, X: 1 / 8, A: 1, C: 8, M: 16, P: 8, Q: 16 };

/** Where numbers lie in each row of the data, and what they stand for. An image has rows of one number. */
interface ColumnEncoding {
  readonly offset: number;
  readonly repeat: number;
  readonly bitpix: number;
  readonly scale: number;
  readonly zero: number;
  /** The stored integer that means "no value". */
  readonly blank: number;
}

/** A column of numbers in a binary table. */
export interface NumberColumn extends ColumnEncoding {
  readonly name: string;
  readonly unit: string | undefined;
}

export class Hdu {
  readonly header: Header;
  readonly headerText: string;
  /** "IMAGE", "BINTABLE" or another extension. */
  readonly type: string;
  readonly shape: readonly number[];
  /** Where the next one may begin. */
  readonly end: number;
  /** For messages. */
  readonly name: string;
  private readonly bitpix: number;
  private readonly headerSum: number;
  private readonly dataStart: number;

  constructor(
    private readonly file: BinaryFile,
    start: number,
    readonly index: number,
    private readonly verifies: boolean,
  ) {
    const part = index === 0 ? 'the primary HDU' : `extension ${index}`;
    this.name = `${part} of ${file.name}`;
    const blocks: string[] = [];
    while (!/^(.{80})*END {77}/s.test(blocks.at(-1) ?? '')) {
      const block = file.read(start + blocks.length * BLOCK_BYTES, BLOCK_BYTES, `the header of ${part}`);
      blocks.push(block.toString('latin1'));
      if (!/^[ -~]{8}/.test(blocks[blocks.length - 1])) this.fail('has a header without an END card');
    }
    const text = blocks.join('');
    this.header = parseHeader(text);
    this.headerText = text;
    this.headerSum = addToChecksum(0, Buffer.from(text, 'latin1'));
    this.type = this.text('XTENSION') ?? 'IMAGE';
    this.bitpix = this.number('BITPIX');
    if (!BITPIX.includes(this.bitpix)) this.fail(`has BITPIX = ${this.bitpix}, not one of ${BITPIX.join(', ')}`);
    this.shape = Array.from({ length: Math.min(1000, this.count('NAXIS')) }, (_, i) => this.count(`NAXIS${i + 1}`));
    const items = this.shape.length === 0 ? 0 : pixelCount(this.shape) + this.count('PCOUNT', 0);
    const dataBytes = (items * Math.abs(this.bitpix)) / 8;
    this.dataStart = start + text.length;
    file.require(this.dataStart, dataBytes, `the data of ${part}`);
    this.end = this.dataStart + paddedLength(dataBytes);
  }

  fail(problem: string, remedy = 'The file is damaged; copy or make it again'): never {
    throw new InputError(`${this.name[0].toUpperCase()}${this.name.slice(1)} ${problem}. ${remedy}.`);
  }

  get isFromPSmac(): boolean {
    return this.headerText.includes("= 'P-Smac II'");
  }

  text(keyword: string): string | undefined {
    return this.header.get(keyword)?.toString().trim();
  }

  /** A card without a default must be there. */
  number(keyword: string, byDefault?: number): number {
    const value = this.header.get(keyword);
    if (value === undefined) return byDefault ?? this.fail(`lacks the card ${keyword}`);
    return typeof value === 'number' && Number.isFinite(value)
      ? value
      : this.fail(`has no number in its card ${keyword}`);
  }

  count(keyword: string, byDefault?: number): number {
    const value = this.number(keyword, byDefault);
    return Number.isSafeInteger(value) && value >= 0
      ? value
      : this.fail(`has ${keyword} = ${value}, which is not a count`);
  }

  private scaling(scale: string, zero: string, blank: string): Pick<ColumnEncoding, 'scale' | 'zero' | 'blank'> {
    return { scale: this.number(scale, 1), zero: this.number(zero, 0), blank: this.number(blank, NaN) };
  }

  async readImage(): Promise<Float64Array> {
    const field = { offset: 0, repeat: 1, bitpix: this.bitpix, ...this.scaling('BSCALE', 'BZERO', 'BLANK') };
    return (await this.readFields([field], Math.abs(this.bitpix) / 8, pixelCount(this.shape)))[0];
  }

  /** Those of a binary table. A column of another type is refused, unless the caller `skipsOthers`. */
  numberColumns(skipsOthers = false): NumberColumn[] {
    const columns: NumberColumn[] = [];
    let offset = 0;
    for (let n = 1; n <= this.count('TFIELDS'); n++) {
      const form = this.text(`TFORM${n}`) ?? this.fail(`lacks the card TFORM${n}`);
      const [, digits, letter, other] =
        (skipsOthers ? /^(\d*)(?:([BIJKED])$|([LXACMPQ]))/ : /^(\d*)([BIJKED])$/).exec(form) ??
        this.fail(`has a column of the type ${form}`, 'Keep only the columns of numbers');
      const repeat = Number(digits || 1);
      if (other) {
        offset += Math.ceil(repeat * OTHER_BYTES[other]);
        continue;
      }
      const bitpix = COLUMN_BITPIX[letter];
      const labels = { name: this.text(`TTYPE${n}`) || `column${n}`, unit: this.text(`TUNIT${n}`) };
      columns.push({ ...labels, offset, repeat, bitpix, ...this.scaling(`TSCAL${n}`, `TZERO${n}`, `TNULL${n}`) });
      offset += (repeat * Math.abs(bitpix)) / 8;
    }
    if (offset === 0 || offset !== this.shape[0] || this.shape.length !== 2 || this.bitpix !== 8) {
      this.fail(`has rows of ${this.shape[0]} bytes, but columns of ${offset}`);
    }
    return columns;
  }

  /** Every column of a binary table, its rows joined. */
  readTable(): Promise<Float64Array[]> {
    return this.readFields(this.numberColumns(), this.shape[0], this.shape[1]);
  }

  /** Rows first … end − 1 of some columns. It opens the file again, and cannot verify a checksum. */
  readSome(columns: readonly NumberColumn[], first: number, end: number): Float64Array[] {
    const [rowBytes] = this.shape;
    const start = this.dataStart + first * rowBytes;
    const bytes = withFile(this.file.path, (file) => file.read(start, (end - first) * rowBytes, 'its data'));
    return columns.map((column) => {
      const values = new Float64Array((end - first) * column.repeat);
      decode(column, bytes, rowBytes, values);
      return values;
    });
  }

  /** The rows of a table as they are stored. */
  readRows(): Uint8Array<ArrayBuffer> {
    const bytes = this.file.read(this.dataStart, pixelCount(this.shape), 'its data');
    this.verify(addToChecksum(0, bytes));
    return bytes;
  }

  /** A float64 column of the bytes that `readRows` gave. */
  decodeColumn(rows: Uint8Array<ArrayBuffer>, offset: number): Float64Array {
    const values = new Float64Array(this.shape[1]);
    decode({ offset, repeat: 1, bitpix: -64, scale: 1, zero: 0, blank: NaN }, rows, this.shape[0], values);
    return values;
  }

  private async readFields(fields: readonly ColumnEncoding[], rowBytes: number, rows: number): Promise<Float64Array[]> {
    const columns = fields.map(({ repeat }) => allocatePlane(rows * repeat, this.file.name));
    // A multiple of four rows is a whole number of the checksum's words.
    const step = 4 * Math.ceil((2 * PIECE_LENGTH) / rowBytes);
    let dataSum = 0;
    for (let row = 0; row < rows; row += step) {
      const count = Math.min(step, rows - row);
      const bytes = this.file.read(this.dataStart + row * rowBytes, count * rowBytes, 'its data');
      dataSum = addToChecksum(dataSum, bytes);
      fields.forEach((field, i) => decode(field, bytes, rowBytes, columns[i].subarray(row * field.repeat)));
      await nextTurn();
    }
    this.verify(dataSum);
    return columns;
  }

  private verify(dataSum: number): void {
    if (!this.verifies) return;
    const remedy = 'Copy the file again or, if you changed it on purpose, remove its CHECKSUM and DATASUM cards';
    const stated = this.text('DATASUM');
    // P-Smac2 computes its checksums before it writes the data.
    if (stated && !this.isFromPSmac && this.count('PCOUNT', 0) === 0 && Number(stated) !== dataSum) {
      this.fail('has data that do not match their checksum', remedy);
    }
    // Many programs leave CHECKSUM behind when they edit a header, so it is held only against our own files.
    const total = this.headerSum + dataSum;
    if (this.header.has('SPHMAP') && this.header.has('CHECKSUM') && total % ALL_ONES !== 0) {
      this.fail('has a header that does not match its checksum', remedy);
    }
  }
}

function decode(field: ColumnEncoding, rows: Uint8Array<ArrayBuffer>, rowBytes: number, into: Float64Array): void {
  const { offset, repeat, bitpix, scale, zero, blank } = field;
  const width = (repeat * Math.abs(bitpix)) / 8;
  const own = width === rowBytes ? rows : new Uint8Array((rows.length / rowBytes) * width);
  for (let from = offset, to = 0; own !== rows && to < own.length; from += rowBytes) {
    for (let i = 0; i < width; i++) own[to++] = rows[from + i];
  }
  // The library would round scaled values to float32, and knows nothing of BLANK.
  const stored = Image.computeFrame(own.buffer, bitpix, 0, 1);
  if (bitpix < 0 && scale === 1 && zero === 0) return into.set(stored as Float64Array);
  for (let i = 0; i < stored.length; i++) {
    const value = Number(stored[i]);
    into[i] = bitpix > 0 && value === blank ? NaN : zero + scale * value;
  }
}

/** All of a file's units, each checked against the file's size. */
function listHdus(file: BinaryFile, verifies: boolean): Hdu[] {
  const hdus = [new Hdu(file, 0, 0, verifies)];
  for (let start = hdus[0].end; start < file.bytes; start = hdus[hdus.length - 1].end) {
    // The standard lets anything but an extension's first keyword follow the last unit.
    const next = file.read(start, Math.min(8, file.bytes - start), 'a header').toString('latin1');
    if (!'XTENSION'.startsWith(next)) break;
    hdus.push(new Hdu(file, start, hdus.length, verifies));
  }
  return hdus;
}

/** Opens a file for as long as `read` takes. Unless it `verifies`, checksums are ignored. */
export async function withHdus<T>(
  path: string,
  read: (hdus: Hdu[], file: BinaryFile) => T | Promise<T>,
  verifies = true,
): Promise<T> {
  const file = new BinaryFile(path, false);
  try {
    return await read(listHdus(file, verifies), file);
  } finally {
    file.close();
  }
}

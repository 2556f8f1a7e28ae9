// What the readers share: lines and numbers from bytes. Their errors are clauses, to which `readMesh` adds the file.
import { InputError } from '../../../core/errors.js';

const LONGEST_LINE = 2 ** 26;
const PIECE_BYTES = 2 ** 20;

export function decodeText(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('utf8', start, end);
}

/** Each line without the space around it. */
export function* trimmedLines(bytes: Uint8Array): Generator<string> {
  for (let start = 0; start < bytes.length;) {
    const found = bytes.indexOf(0x0a, start + PIECE_BYTES);
    const end = found < 0 ? bytes.length : found;
    if (end - start > LONGEST_LINE) throw new InputError(`it has a line of more than ${LONGEST_LINE} bytes`);
    for (const line of decodeText(bytes, start, end).split(/\r\n?|\n/)) yield line.trim();
    start = end + 1;
  }
}

/** A piece of a file, fit for a message. */
export function quoted(text: string | undefined): string {
  return text === undefined ? 'nothing' : `"${text.slice(0, 40).replace(/[^ -~]/g, '?')}"`;
}

export function numberOf(word: string | undefined, where: string): number {
  const value = word ? Number(word) : NaN;
  if (!Number.isNaN(value) || /^[+-]?nan$/i.test(word ?? '')) return value;
  if (/^[+-]?inf$/i.test(word ?? '')) return word?.startsWith('-') ? -Infinity : Infinity;
  throw new InputError(`${where} has ${quoted(word)} where a number should be`);
}

export function parseCount(word: string | undefined, what: string): number {
  if (/^\s*\d{1,15}\s*$/.test(word ?? '')) return Number(word);
  throw new InputError(`${what} is ${quoted(word)}, and not a count`);
}

export interface MeshNumberType {
  readonly bytes: number;
  readonly read: (view: DataView, at: number, littleEndian: boolean) => number;
}

const TYPES: readonly (readonly [names: string, bytes: number, read: MeshNumberType['read']])[] = [
  ['int8 char', 1, (view, at) => view.getInt8(at)],
  ['uint8 uchar', 1, (view, at) => view.getUint8(at)],
  ['int16 short', 2, (view, at, little) => view.getInt16(at, little)],
  ['uint16 ushort', 2, (view, at, little) => view.getUint16(at, little)],
  ['int32 int', 4, (view, at, little) => view.getInt32(at, little)],
  ['uint32 uint', 4, (view, at, little) => view.getUint32(at, little)],
  ['int64', 8, (view, at, little) => Number(view.getBigInt64(at, little))],
  ['uint64', 8, (view, at, little) => Number(view.getBigUint64(at, little))],
  ['float32 float', 4, (view, at, little) => view.getFloat32(at, little)],
  ['float64 double', 8, (view, at, little) => view.getFloat64(at, little)],
];

/** By its name in PLY or VTK. */
export function numberType(name: string | undefined): MeshNumberType {
  const found = TYPES.find(([names]) => names.split(' ').includes(name?.toLowerCase() ?? ''));
  if (!found) throw new InputError(`it has numbers of the unknown type ${quoted(name)}`);
  return { bytes: found[1], read: found[2] };
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

// A file as a header and a list of records, each between two copies of its length.
import { InputError } from '../../core/errors.js';
import { withFile, type BinaryFile } from '../binary-file.js';
import { framingOf, LABEL_BYTES, type Framing } from './framing.js';
import { headerKind, parseHeader, type FileHeader } from './header.js';

/** A marker holds the length modulo this. */
const WRAP = 2 ** 32;

export interface FileRecord {
  /** Without its padding. Undefined in format 1. */
  readonly label: string | undefined;
  /** Of its data. */
  readonly offset: number;
  readonly bytes: number;
  /** Set where its label announces a record of another length. */
  readonly mislabelled?: boolean;
}

export interface GadgetFile extends Framing {
  readonly path: string;
  readonly name: string;
  readonly header: FileHeader;
  /** Those after the header that are not empty. */
  readonly records: readonly FileRecord[];
}

/** What a file's next record is expected to be. */
export type RecordPredictor = (
  header: FileHeader,
  label: string | undefined,
  index: number,
) => { readonly name: string; readonly lengths: readonly number[] };

/** The length of the record whose opening marker is at `offset`. `likely` lengths decide the length where the marker has overflowed. */
function recordLength(file: BinaryFile, offset: number, what: string, likely: readonly number[] = []): number {
  const marker = (at: number): number => file.numbers(Uint32Array, at, 1, what)[0];
  const opening = marker(offset);
  const closes = (length: number): boolean =>
    offset + length + 8 <= file.bytes && marker(offset + 4 + length) === opening;
  const congruent = likely.filter((length) => length > 0 && length % WRAP === opening);
  const expected = congruent.find(closes);
  if (expected !== undefined) return expected;
  for (let length = opening; offset + length + 8 <= file.bytes; length += WRAP) if (closes(length)) return length;

  const length = congruent[0] ?? opening;
  file.require(offset + 4, length, what);
  const closing = file.numbers(Uint32Array, offset + 4 + length, 1, `the end marker of ${what}`)[0];
  throw new InputError(
    `${file.name} is damaged in ${what}: it opens with a length of ${opening} bytes and closes with ${closing}. ` +
      'Copy the file again.',
  );
}

function readLabel(file: BinaryFile, offset: number, previous: string): string {
  const what = `the label after ${previous}`;
  const length = recordLength(file, offset, what);
  if (length === LABEL_BYTES) return decodeLabel(file.read(offset + 4, 4, what));
  throw new InputError(
    `${file.name} is damaged in ${what}: expected a record of ${LABEL_BYTES} bytes, found ${length}. Copy the file again.`,
  );
}

export function decodeLabel(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .split('\0')[0]
    .replace(/[^ -~]/g, '?')
    .trim();
}

function scan(file: BinaryFile, framing: Framing, predict: RecordPredictor): GadgetFile {
  const labelBytes = framing.labelled ? LABEL_BYTES + 8 : 0;
  let what = 'the header';
  const headerBytes = recordLength(file, labelBytes, what);
  if (!headerKind(headerBytes)) {
    throw new InputError(
      `${file.name} has a header of ${headerBytes} bytes; a GADGET snapshot's has 256, or in GADGET-4 48 + 24 for ` +
        'each type. It may be a group catalogue: give the snapshot.',
    );
  }
  const header = parseHeader(file.read(labelBytes + 4, headerBytes, what), framing.littleEndian, file.name);
  const records: FileRecord[] = [];
  for (let offset = labelBytes + headerBytes + 8, empty = 0; offset < file.bytes;) {
    const label = framing.labelled ? readLabel(file, offset, what) : undefined;
    const { name, lengths } = predict(header, label, records.length);
    what = `block ${name}`;
    const bytes = recordLength(file, offset + labelBytes, what, lengths);
    // Most writers count the record's markers, some do not, and some leave a zero.
    const announced = framing.labelled ? file.numbers(Uint32Array, offset + 8, 1, what)[0] : 0;
    const mislabelled = ![0, bytes % WRAP, (bytes + 8) % WRAP].includes(announced);
    if (bytes > 0) records.push({ label, offset: offset + labelBytes + 4, bytes, mislabelled });
    // Zeros read as empty records, and an interrupted download can leave gigabytes of them.
    empty = bytes > 0 ? 0 : empty + 1;
    if (empty > 256) throw new InputError(`${file.name} holds only zeros in place of ${what}. Copy the file again.`);
    offset += labelBytes + bytes + 8;
  }
  return { ...framing, path: file.path, name: file.name, header, records };
}

/** Walks a file's records, checking every marker, and reads only its header. */
export function scanFile(path: string, predict: RecordPredictor): GadgetFile {
  const head = withFile(path, (file) => file.read(0, Math.min(file.bytes, 4096), 'the header'));
  const framing = framingOf(head);
  if (!framing)
    throw new InputError(`${path} is not a GADGET file, but the other files of its snapshot are. Copy it again.`);
  return withFile(path, (file) => scan(file, framing, predict), framing.littleEndian);
}

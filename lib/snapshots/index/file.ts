// An index on disk: a fixed start, a header in JSON, and sections of little-endian numbers. Each has a CRC-32.
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { withFile } from '../binary-file.js';
import type { KnownSpread } from '../format.js';

const SIGNATURE = 'SPHMAPIX';
const VERSION = 1;
/** After the signature come the version, and the length and the checksum of the header. */
const START_BYTES = SIGNATURE.length + 12;

const SAMPLE = { pieces: 4, bytes: 4096 };

/** What tells, without reading all of a file, that it is still the one that was indexed. */
export interface FileIdentity {
  readonly name: string;
  readonly bytes: number;
  /** In nanoseconds since 1970. */
  readonly modified: string;
  /** The CRC-32 of a few pieces, from its start to its end. */
  readonly sample: number;
}

/** Bytes of the file, counted from the end of the header. */
export interface Section {
  readonly offset: number;
  readonly bytes: number;
  readonly checksum: number;
}

/** In memory its numbers are arrays, and on disk sections. */
export interface IndexedType<Numbers = Section> {
  readonly name: string;
  /** The rows of each part. */
  readonly parts: readonly number[];
  readonly live: number;
  /** The records of all parts in order; see runs.ts. */
  readonly runs: Numbers;
  /** Some positions in float64, for a type whose supports or densities must be estimated. */
  readonly sample?: Numbers;
}

export interface IndexHeader<Numbers = Section> {
  /** `hashes` are as a recipe records them. */
  readonly files: readonly (FileIdentity & { readonly hashes: readonly string[] })[];
  readonly types: readonly IndexedType<Numbers>[];
  readonly spread?: KnownSpread;
}

/** Why an index is not used. The message completes "The index of the snapshot …". */
export class UnusableIndex extends Error {}

export function identityOf(path: string): FileIdentity {
  return withFile(path, (file) => {
    const length = Math.min(SAMPLE.bytes, file.bytes);
    let sample = 0;
    for (let piece = 0; piece < SAMPLE.pieces; piece++) {
      const offset = Math.floor(((file.bytes - length) * piece) / (SAMPLE.pieces - 1));
      sample = crc32(file.read(offset, length, 'its data'), sample);
    }
    const modified = String(statSync(path, { bigint: true }).mtimeNs);
    return { name: basename(path), bytes: file.bytes, modified, sample };
  });
}

/** The pieces of the file, in order. */
export function encodeIndex(index: IndexHeader<ArrayBufferView>): Buffer[] {
  const sections: Buffer[] = [];
  const addSection = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Section => {
    const offset = sections.reduce((sum, { length }) => sum + length, 0);
    const bytes = Buffer.from(buffer, byteOffset, byteLength);
    sections.push(bytes);
    return { offset, bytes: byteLength, checksum: crc32(bytes) };
  };
  const types = index.types.map(({ runs, sample, ...type }) => {
    return { ...type, runs: addSection(runs), sample: sample && addSection(sample) };
  });
  const header = Buffer.from(JSON.stringify({ ...index, types } satisfies IndexHeader));
  const start = Buffer.alloc(START_BYTES, SIGNATURE);
  [VERSION, header.length, crc32(header)].forEach((word, i) => start.writeUInt32LE(word, SIGNATURE.length + 4 * i));
  return [start, header, ...sections];
}

/** An index whose header is sound. Every failure is an `UnusableIndex`. */
export class IndexFile {
  readonly header: IndexHeader;
  private readonly headerEnd: number;

  constructor(readonly path: string) {
    const start = this.read(0, START_BYTES);
    const [version, bytes, checksum] = [0, 1, 2].map((i) => start.readUInt32LE(SIGNATURE.length + 4 * i));
    if (start.toString('latin1', 0, SIGNATURE.length) !== SIGNATURE || version < 1)
      throw new UnusableIndex('is damaged');
    if (version > VERSION) throw new UnusableIndex('was made by a newer release of sphmap');
    this.header = JSON.parse(this.read(START_BYTES, bytes, checksum).toString()) as IndexHeader;
    this.headerEnd = START_BYTES + bytes;
  }

  section({ offset, bytes, checksum }: Section): ArrayBuffer {
    return this.read(this.headerEnd + offset, bytes, checksum).buffer;
  }

  private read(offset: number, length: number, checksum?: number): Buffer<ArrayBuffer> {
    let bytes;
    try {
      bytes = withFile(this.path, (file) => file.read(offset, length, 'a section'));
    } catch (error) {
      const { code, syscall } = Object((error as Error).cause ?? error) as NodeJS.ErrnoException;
      throw new UnusableIndex(syscall ? `cannot be read (${code})` : 'is damaged', { cause: error });
    }
    if (checksum !== undefined && (length === 0 || crc32(bytes) !== checksum)) throw new UnusableIndex('is damaged');
    return bytes;
  }
}

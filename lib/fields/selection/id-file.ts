// A file of IDs: text, or NumPy's .npy.
import { InputError } from '../../core/errors.js';
import { IdSet } from '../../particles/id-set.js';
import type { Column } from '../../particles/source.js';
import { BinaryFile, type ColumnType } from '../../snapshots/binary-file.js';
import { describeFile } from '../../snapshots/probe.js';
import { decodeText, encodingOf } from '../../snapshots/text/lines.js';
import { idsInText } from './id-text.js';

/** Text must fit in one string. */
const MOST_BYTES = 500e6;

/** By NumPy's names; for floats, with the size from which they skip whole numbers. */
const NPY_TYPES = new Map(
  Object.entries<readonly [type: ColumnType, exactBelow?: number]>({
    i1: [Int8Array],
    i2: [Int16Array],
    i4: [Int32Array],
    i8: [BigInt64Array],
    u1: [Uint8Array],
    u2: [Uint16Array],
    u4: [Uint32Array],
    u8: [BigUint64Array],
    f4: [Float32Array, 2 ** 24],
    f8: [Float64Array, 2 ** 53],
  }),
);

const SAVE_NPY = 'Save one array of integers, with numpy.save.';

function idsInNpy(file: BinaryFile): IdSet {
  const start = file.read(0, 12, 'its header');
  const [offset, length] = start[6] === 1 ? [10, start.readUInt16LE(8)] : [12, start.readUInt32LE(8)];
  const header = file.read(offset, length, 'its header').toString('latin1');
  const [, order, code = ''] = /'descr':\s*'([<>|=])(\w+)'/.exec(header) ?? [];
  const sides = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  const [type, exactBelow] = NPY_TYPES.get(code) ?? [];
  if (!type) throw new InputError(`${file.name} holds no plain numbers, but a mask, records or objects. ${SAVE_NPY}`);
  if (sides.filter((side) => side > 1).length > 1) {
    throw new InputError(`${file.name} holds a table of ${sides.join(' × ')} numbers. ${SAVE_NPY}`);
  }
  const ids = new IdSet();
  const ordered = new BinaryFile(file.path, order !== '>');
  try {
    const count = sides.reduce((all, side) => all * side, 1);
    const values: Column = ordered.numbers(type, offset + length, count, 'its numbers');
    for (const value of values) {
      if (exactBelow && !(Number.isInteger(value) && Math.abs(Number(value)) < exactBelow)) {
        throw new InputError(`${file.name} holds floats such as ${value}, which cannot be exact IDs. ${SAVE_NPY}`);
      }
      ids.add(value);
    }
  } finally {
    ordered.close();
  }
  return ids;
}

function idsIn(file: BinaryFile): IdSet {
  if (file.bytes > MOST_BYTES) {
    throw new InputError(`${file.name} has ${file.bytes} bytes; the limit for a list of IDs is ${MOST_BYTES}.`);
  }
  const head = file.read(0, Math.min(file.bytes, 4096), 'its start');
  if (head.toString('latin1', 0, 6) === '\x93NUMPY') return idsInNpy(file);
  const encoding = encodingOf(head);
  const text = decodeText(file.read(encoding.start, file.bytes - encoding.start, 'its text'), encoding);
  if (!text.includes('\0')) return idsInText(text, file.name);
  const other = describeFile(file.path);
  throw new InputError(
    `${file.name} is neither text nor a .npy file${other ? `, but ${other}` : ''}. Save the IDs as CSV or text, or with numpy.save.`,
  );
}

export function readIds(path: string): IdSet {
  const file = new BinaryFile(path);
  try {
    const ids = idsIn(file);
    if (ids.size > 0) return ids;
    throw new InputError(`${file.name} lists no IDs. Give a file with one on each line.`);
  } finally {
    file.close();
  }
}

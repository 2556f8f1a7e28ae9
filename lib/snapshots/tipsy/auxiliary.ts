// Auxiliary arrays: a file "snapshot.name" that holds a count, then one or three values for each particle.
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { Column } from '../../particles/source.js';
import { type BinaryFile, withFile, type ColumnType } from '../binary-file.js';
import { isFile } from '../settings.js';
import { blocksOf, readLines, type LineBlock, type Encoding } from '../text/lines.js';
import { tidyNumber } from '../text/numbers.js';
import type { TipsyHeader } from './header.js';
import { listFolder } from './parameters.js';

export interface AuxiliaryArray {
  readonly name: string;
  readonly path: string;
  /** All particles, or only the gas. */
  readonly rows: number;
  readonly components: number;
  read(start: number, count: number): Column;
}

/** A file's values in its own order. Damage is reported by `read`, so that an array that is not used does no harm. */
interface Values {
  readonly rows: number;
  readonly components: number;
  read(file: BinaryFile, start: number, count: number): Column;
  readonly littleEndian?: boolean;
}

const INTEGERS = /^(iord|igasorder|(\w+\.)?grp)$/;
/** These become standard columns, so one that does not fit the snapshot is reported rather than ignored. */
const ESSENTIAL = ['iord', 'smoothlength'];
const ASCII: Encoding = { width: 1, bigEndian: false, start: 0 };
const WINDOWS = { count: 64, bytes: 4096 };

const wordsOf = (lines: readonly string[]): string[] => lines.join(' ').match(/\S+/g) ?? [];

function damaged(rows: number, message: string): Values {
  const read = (): never => {
    throw new InputError(message);
  };
  return { rows, components: 1, read };
}

function binaryValues(file: BinaryFile, name: string, rows: number, littleEndian: boolean): Values {
  const each = (file.bytes - 4) / rows;
  if (![4, 8, 12, 24].includes(each)) {
    const expected = `${4 + 4 * rows} for ${rows} single-precision values`;
    return damaged(rows, `${file.name} has ${file.bytes} bytes; expected ${expected}. Copy the file again.`);
  }
  const components = each % 3 === 0 ? 3 : 1;
  const types: ColumnType[] = INTEGERS.test(name) ? [Int32Array, BigInt64Array] : [Float32Array, Float64Array];
  const type = types[each / components === 4 ? 0 : 1];
  const read: Values['read'] = (opened, start, count) =>
    opened.numbers(type, 4 + start * type.BYTES_PER_ELEMENT, count, 'its values');
  return { rows, components, read, littleEndian };
}

/** The number of words in a file, near enough to tell one value a particle from three, without reading it all. */
function estimateWords(file: BinaryFile): number {
  const stride = Math.max(WINDOWS.bytes, Math.ceil(file.bytes / WINDOWS.count));
  let words = 0;
  let seen = 0;
  for (let offset = 0; offset < file.bytes; offset += stride) {
    const text = file.read(offset, Math.min(WINDOWS.bytes, file.bytes - offset), 'its values').toString('latin1');
    words += text.match(/\S\s/g)?.length ?? 0;
    seen += text.length;
  }
  return (words * file.bytes) / seen;
}

type WordBlock = LineBlock & { readonly first: number; readonly words: number };

/** Where each block's values begin; those of the first line, which holds the count, are numbered below zero. */
function indexWords(file: BinaryFile, heading: number, expected: number): WordBlock[] {
  const blocks: WordBlock[] = [];
  let first = -heading;
  for (const { offset, bytes, lines } of blocksOf(file, ASCII)) {
    const words = wordsOf(lines).length;
    blocks.push({ offset, bytes, first, words });
    first += words;
  }
  if (first === expected) return blocks;
  throw new InputError(`${file.name} holds ${first} values; expected ${expected}. Copy the file again.`);
}

function asciiValues(original: BinaryFile, name: string, rows: number, heading: number): Values {
  const components = estimateWords(original) - heading > 2 * rows ? 3 : 1;
  let blocks: WordBlock[] | undefined;
  const read: Values['read'] = (file, start, count) => {
    blocks ??= indexWords(file, heading, rows * components);
    const values = INTEGERS.test(name) ? new BigInt64Array(count) : new Float64Array(count);
    for (const block of blocks) {
      const from = Math.max(start, block.first);
      const to = Math.min(start + count, block.first + block.words);
      const words = from < to ? wordsOf(readLines(file, block, ASCII)) : [];
      for (let i = from; i < to; i++) {
        const word = words[i - block.first] ?? '';
        const text = tidyNumber(word, '.', false);
        if (text === undefined || (values instanceof BigInt64Array && !Number.isInteger(Number(text)))) {
          throw new InputError(
            `Value ${i + 1} of ${file.name} is "${word.slice(0, 40)}"; expected a number. Copy it again.`,
          );
        }
        values[i - start] =
          values instanceof Float64Array ? Number(text) : BigInt(/^\d+$/.test(text) ? text : Number(text));
      }
    }
    return values;
  };
  return { rows, components, read };
}

/** Undefined for a file that only shares the snapshot's name, such as a halo catalogue or a picture. */
function valuesOf(file: BinaryFile, name: string, { total, counts, littleEndian }: TipsyHeader): Values | undefined {
  const fits = (count: number): boolean => count > 0 && (count === total || count === counts[0]);
  const head = file.read(0, Math.min(file.bytes, 80), 'its count');
  const heading = /^[ \t]*(\d+(?:[ \t]+\d+){0,3})[ \t]*\r?\n/.exec(head.toString('latin1'))?.[1].split(/\s+/);
  if (heading && fits(Number(heading[0]))) return asciiValues(file, name, Number(heading[0]), heading.length);
  for (const little of head.length >= 4 ? [littleEndian, !littleEndian] : []) {
    const count = little ? head.readUInt32LE() : head.readUInt32BE();
    if (fits(count)) return binaryValues(file, name, count, little);
  }
  if (!ESSENTIAL.includes(name)) return undefined;
  return damaged(
    total,
    `${file.name} does not start with the snapshot's ${total} particles. Copy it again, or remove it.`,
  );
}

/** Vectors are stored as all x, all y and all z, unless the run had bPackedVector. */
function arrayOf(name: string, path: string, values: Values, packed: boolean): AuxiliaryArray {
  const { rows, components } = values;
  const read = (start: number, count: number): Column => {
    return withFile(
      path,
      (file) => {
        if (packed || components === 1) return values.read(file, start * components, count * components);
        const axes = [0, 1, 2].map((axis) => values.read(file, axis * rows + start, count));
        const vectors = new (axes[0].constructor as new (length: number) => Column)(3 * count);
        axes.forEach((axis, k) => {
          for (let i = 0; i < count; i++) vectors[3 * i + k] = axis[i];
        });
        return vectors;
      },
      values.littleEndian,
    );
  };
  return { name, path, rows, components, read };
}

export function findAuxiliaryArrays(snapshot: string, header: TipsyHeader, packed: boolean): AuxiliaryArray[] {
  const folder = dirname(snapshot);
  const prefix = `${basename(snapshot)}.`;
  return listFolder(folder).flatMap((fileName) => {
    const name = fileName.slice(prefix.length);
    const path = join(folder, fileName);
    if (!fileName.startsWith(prefix) || !/^[A-Za-z]/.test(name) || !isFile(path)) return [];
    return withFile(path, (file) => {
      const values = valuesOf(file, name, header);
      return values ? [arrayOf(name, path, values, packed)] : [];
    });
  });
}

// Which particles a block holds, and in what numbers: from an INFO block, or else from its length in every file.
import type { Allocator } from '../../../threads/buffer-pool.js';
import { InputError } from '../../core/errors.js';
import type { Column } from '../../particles/source.js';
import type { BinaryFile, ColumnType } from '../binary-file.js';
import { BLOCKS, countHeld, UNKNOWN_BLOCK, type BlockKind, type HoldsType } from './blocks.js';
import { decodeLabel, withFile, type FileRecord, type GadgetFile } from './records.js';

export interface GadgetLayout {
  readonly holders: HoldsType;
  readonly components: number;
  /** Bytes in one number. */
  readonly width: number;
  readonly integer: boolean;
}

/** The record that each file of a set has for a block. */
export type Records = ReadonlyMap<GadgetFile, FileRecord | undefined>;

export interface GadgetBlock extends GadgetLayout {
  readonly name: string;
  readonly records: Records;
  /** Undefined where its meaning is not known. */
  readonly kind: BlockKind | undefined;
  /** Whether only its length speaks for its layout. */
  readonly guessed: boolean;
}

/** A line of INFO: a label of 4 characters, a number type of 8, the components, and a flag for each of six types. */
const INFO_LINE = 40;

const INFO_NUMBERS = new Map([
  ['FLOAT', { width: 4, integer: false }],
  ['DOUBLE', { width: 8, integer: false }],
  ['LONG', { width: 4, integer: true }],
  ['LLONG', { width: 8, integer: true }],
]);

export function readInfo({ path, littleEndian, records }: GadgetFile): Map<string, GadgetLayout> {
  const layouts = new Map<string, GadgetLayout>();
  const info = records.find(({ label }) => label === 'INFO');
  if (!info || info.bytes % INFO_LINE !== 0 || info.bytes > 4096 * INFO_LINE) return layouts;
  withFile(path, littleEndian, (file) => {
    for (let at = info.offset; at < info.offset + info.bytes; at += INFO_LINE) {
      const text = file.read(at, 12, 'block INFO');
      const numbers = INFO_NUMBERS.get(decodeLabel(text.subarray(4)).toUpperCase().replace(/N$/, ''));
      const [components, ...present] = file.numbers(Int32Array, at + 12, 7, 'block INFO');
      if (!numbers || components < 1) continue;
      layouts.set(decodeLabel(text.subarray(0, 4)), { ...numbers, components, holders: (type) => present[type] > 0 });
    }
  });
  return layouts;
}

/** The layouts that a kind of block can have, likeliest first. `width` is that of the snapshot's other floats. */
export function layoutsOf(kind: BlockKind, width: number): GadgetLayout[] {
  const widths = kind === UNKNOWN_BLOCK ? [width] : [width, 12 - width, ...(kind.half ? [2] : [])];
  return widths.flatMap((width) =>
    (kind.components ?? [1]).flatMap((components) =>
      kind.holders.map((holders) => ({ holders, components, width, integer: kind.integer ?? false })),
    ),
  );
}

export function blockBytes({ holders, components, width }: GadgetLayout, header: GadgetFile['header']): number {
  return countHeld(holders, header) * components * width;
}

function misfits(layout: GadgetLayout, records: Records): [GadgetFile, FileRecord | undefined][] {
  return [...records].filter(([file, record]) => blockBytes(layout, file.header) !== (record?.bytes ?? 0));
}

function misfitError(name: string, layouts: readonly GadgetLayout[], records: Records): InputError {
  const [nearest] = layouts.toSorted((a, b) => misfits(a, records).length - misfits(b, records).length);
  const [[file, record]] = misfits(nearest, records);
  const count = countHeld(nearest.holders, file.header);
  const remedy = `Copy the file again${file.labelled ? '' : ', or name its blocks with --blocks'}.`;
  if (!record) return new InputError(`${file.name} has no block ${name} for its ${count} particles. ${remedy}`);
  const [single, double] = [4, 8].map((width) => blockBytes({ ...nearest, width }, file.header));
  const expected = records.size > 1 && misfits(nearest, records).length < records.size ? undefined : double;
  return new InputError(
    `Block ${name} of ${file.name} has ${record.bytes} bytes, but the header's ${count} particles need ` +
      `${expected ? `${single} or ${double}` : blockBytes(nearest, file.header)}. ${remedy}`,
  );
}

/** Undefined for a block that holds nothing per particle, or not in any way that can be told. */
export function resolveBlock(
  name: string,
  records: Records,
  width: number,
  stated?: GadgetLayout,
): GadgetBlock | undefined {
  const fits = (layout: GadgetLayout): boolean => misfits(layout, records).length === 0;
  const kind = BLOCKS.get(name);
  // INFO is not always kept in step with the code that writes the blocks, so it too has to fit.
  if (stated && fits(stated)) {
    const usual = kind && (kind.components ?? [1]).includes(stated.components) && !kind.integer === !stated.integer;
    if (usual || !kind?.essential) return { ...stated, name, records, kind: usual ? kind : undefined, guessed: false };
  }
  if (kind) {
    const layouts = layoutsOf(kind, width);
    const layout = layouts.find(fits);
    if (layout) return { ...layout, name, records, kind, guessed: layout.components > 3 };
    if (kind.essential) throw misfitError(name, layouts, records);
  }
  const layout = layoutsOf(UNKNOWN_BLOCK, width).find(fits);
  return layout && { ...layout, name, records, kind: undefined, guessed: true };
}

/** IEEE 754 binary16. */
function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? NaN : Infinity);
}

/** Rows of one type, counted from the first of that type in `part`. `file` is `part`, opened. */
export function readRows(
  file: BinaryFile,
  part: GadgetFile,
  block: GadgetBlock,
  type: number,
  start: number,
  count: number,
  room?: Allocator,
): Column {
  const { name, holders, components, width, integer } = block;
  const { offset } = block.records.get(part) as FileRecord;
  const first = offset + (countHeld(holders, part.header, type) + start) * components * width;
  const read = <T extends Column>(array: ColumnType<T>): T =>
    file.numbers(array, first, count * components, `block ${name}`, room);
  if (width === 2) return Float32Array.from(read(Uint16Array), fromHalf);
  if (integer) return width === 4 ? read(Uint32Array) : read(BigUint64Array);
  return width === 4 ? read(Float32Array) : read(Float64Array);
}

const SAMPLE_RUNS = 16;
const SAMPLE_RUN = 32;

/** Some values of a scalar block, spread over one type of one file: the same particles for every block. */
export function sampleRows(part: GadgetFile, block: GadgetBlock, type: number): number[] {
  const rows = part.header.counts[type];
  const stride = Math.max(SAMPLE_RUN, Math.ceil(rows / SAMPLE_RUNS));
  return withFile(part.path, part.littleEndian, (file) => {
    const values: number[] = [];
    for (let start = 0; start < rows; start += stride) {
      const run = readRows(file, part, block, type, start, Math.min(SAMPLE_RUN, rows - start));
      for (const value of run) values.push(Number(value));
    }
    return values;
  });
}

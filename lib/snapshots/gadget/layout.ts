// Which particles a block holds, and in what numbers: from an INFO block, or else from its length in every file.
import { InputError } from '../../core/errors.js';
import type { Column } from '../../particles/source.js';
import { BinaryFile, withFile, type ColumnType } from '../binary-file.js';
import type { Part, PartReader } from '../format.js';
import { sampleColumn } from '../rows.js';
import { BLOCKS, countHeld, UNKNOWN_BLOCK, type BlockKind, type HoldsType } from './blocks.js';
import { decodeLabel, type FileRecord, type GadgetFile } from './records.js';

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
  /** Whether its layout was inferred from its length alone. */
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
  const readLines = (file: BinaryFile): void => {
    for (let at = info.offset; at < info.offset + info.bytes; at += INFO_LINE) {
      const text = file.read(at, 12, 'block INFO');
      const numbers = INFO_NUMBERS.get(decodeLabel(text.subarray(4)).toUpperCase().replace(/N$/, ''));
      const [components, ...present] = file.numbers(Int32Array, at + 12, 7, 'block INFO');
      if (!numbers || components < 1) continue;
      layouts.set(decodeLabel(text.subarray(0, 4)), { ...numbers, components, holders: (type) => present[type] > 0 });
    }
  };
  withFile(path, readLines, littleEndian);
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

function mismatches(layout: GadgetLayout, records: Records): [GadgetFile, FileRecord | undefined][] {
  return [...records].filter(([file, record]) => blockBytes(layout, file.header) !== (record?.bytes ?? 0));
}

function mismatchError(name: string, layouts: readonly GadgetLayout[], records: Records): InputError {
  const [nearest] = layouts.toSorted((a, b) => mismatches(a, records).length - mismatches(b, records).length);
  const [[file, record]] = mismatches(nearest, records);
  const count = countHeld(nearest.holders, file.header);
  const remedy = `Copy the file again${file.labelled ? '' : ', or name its blocks with --blocks'}.`;
  if (!record) return new InputError(`${file.name} has no block ${name} for its ${count} particles. ${remedy}`);
  const [single, double] = [4, 8].map((width) => blockBytes({ ...nearest, width }, file.header));
  const expected = records.size > 1 && mismatches(nearest, records).length < records.size ? undefined : double;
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
  const fits = (layout: GadgetLayout): boolean => mismatches(layout, records).length === 0;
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
    if (kind.essential) throw mismatchError(name, layouts, records);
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

/** The particles of one type in one file. */
export function partOf(gadgetFile: GadgetFile, type: number, blocks: ReadonlyMap<string, GadgetBlock>): Part {
  const { path, littleEndian, header } = gadgetFile;
  const open = (): PartReader => {
    const file = new BinaryFile(path, littleEndian);
    return {
      read(name, start, count, allocate) {
        const { holders, components, width, integer, records } = blocks.get(name) as GadgetBlock;
        const { offset } = records.get(gadgetFile) as FileRecord;
        const first = offset + (countHeld(holders, header, type) + start) * components * width;
        const read = <T extends Column>(array: ColumnType<T>): T =>
          file.numbers(array, first, count * components, `block ${name}`, allocate);
        if (width === 2) return Float32Array.from(read(Uint16Array), fromHalf);
        if (integer) return width === 4 ? read(Uint32Array) : read(BigUint64Array);
        return width === 4 ? read(Float32Array) : read(Float64Array);
      },
      close: () => file.close(),
    };
  };
  return { rows: header.counts[type], open };
}

const SAMPLE = { runs: 16, rows: 32 };

/** Some values of a scalar block, spread over one type of one file: the same particles for every block. */
export function sampleRows(file: GadgetFile, block: GadgetBlock, type: number): number[] {
  return sampleColumn(partOf(file, type, new Map([[block.name, block]])), block.name, SAMPLE.runs, SAMPLE.rows);
}

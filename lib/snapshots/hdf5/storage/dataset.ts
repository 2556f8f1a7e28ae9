import type { Filter } from 'h5wasm/node';
import { allocateFresh, type Allocator } from '../../../../threads/buffer-pool.js';
import { InputError } from '../../../core/errors.js';
import type { Column } from '../../../particles/source.js';
import { swapBytes } from '../../binary-file.js';
import type { Value } from './attributes.js';
import type { DatasetAccess, OtherFiles, Reader, Segment } from './dataset-access.js';
import { externalReader } from './external.js';
import { LZF } from './filters.js';
import type { Description, Handle } from './handle.js';
import { decodeNumbers, isDecodable, plainArrayOf, plainType, rawArrayOf, type NumberType } from './number-type.js';
import { product, type ObjectHeader } from './object-header.js';
import { PackedDataset } from './packed.js';
import { VirtualRows } from './virtual-rows.js';

/** HDF5's own filters, 1 to 6: deflate, shuffle, Fletcher-32, szip, N-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
const N_BIT_FILTER = 5;
const TEXT_CLASS = 3;
/** By HDF5's type class; 8 is an enumeration. */
const NUMBER_KINDS: Readonly<Record<number, NumberType['kind'] | undefined>> = {
  0: 'integer',
  1: 'float',
  8: 'integer',
};

/** A file need not store a filter's name. */
const PLUGIN_NAMES: Readonly<Record<number, string | undefined>> = {
  307: 'bzip2',
  32001: 'blosc',
  32004: 'lz4',
  32008: 'bitshuffle',
  32013: 'zfp',
  32015: 'zstd',
};
const USE_GZIP = 'Save it with gzip instead.';

/** An array in an HDF5 file, read by rows. What would stop a read is reported by `read` and `check`, not before. */
export class Dataset implements DatasetAccess {
  /** A scalar has the shape [], and counts as one row. */
  readonly shape: readonly number[];
  readonly rows: number;
  /** Numbers per row. */
  readonly components: number;
  readonly isNumeric: boolean;
  readonly isVirtual: boolean;
  /** Reads are cheapest at multiples of this many rows. */
  readonly rowsPerBlock: number;

  readonly header: ObjectHeader | undefined;
  /** Set by `check` where the library would fail, or would look for the data in the wrong folder. */
  defeatsLibrary = false;

  readonly metadata: Description | undefined;
  private reader: Reader | undefined;
  private packed: PackedDataset | undefined;
  private virtual: VirtualRows | undefined;
  /** The rows that the library has last unpacked. */
  private kept: { start: number; end: number; values: Column } | undefined;
  private checking = false;

  constructor(
    readonly handle: Handle,
    readonly path: string,
    readonly others: OtherFiles,
  ) {
    this.header = handle.objectHeader(path);
    try {
      this.metadata = handle.describe(path);
    } catch (error) {
      // The library will not open a float that leaves most of its bits unused. The rest of the file is still good.
      if (!this.header?.type) throw error;
    }
    this.shape = this.metadata ? (this.metadata.shape ?? [0]) : (this.header?.shape ?? []);
    this.rows = this.shape[0] ?? 1;
    this.components = product(this.shape.slice(1));
    this.isNumeric = !this.metadata || this.metadata.type in NUMBER_KINDS;
    this.isVirtual = Boolean(this.metadata?.virtual_sources);
    this.rowsPerBlock = this.metadata?.chunks?.[0] ?? 1;
  }

  /** Throws unless the data are there and can be decoded, as far as can be told without reading them. */
  check(): readonly Segment[] {
    if (this.checking) this.fail('is a virtual dataset that contains itself. Write the file again.');
    this.checking = true;
    try {
      this.readerOf();
      const segments = this.handle.guard(this.path, () => this.virtual?.checkSources());
      return segments ?? [{ first: 0, rows: this.rows, rowsPerBlock: this.rowsPerBlock }];
    } finally {
      this.checking = false;
    }
  }

  /** Rows start … start + count − 1, in a new array. Floats come as float32 or float64, whatever their layout. */
  read(start = 0, count = this.rows - start, room?: Allocator): Column {
    if (!(start >= 0 && count >= 0 && start + count <= this.rows)) {
      this.fail(`has ${this.rows} rows, but ${start + count} were expected. The file is inconsistent; copy it again.`);
    }
    return this.readerOf()(start, count, room);
  }

  /** Has other threads unpack rows that are about to be read. */
  async prepare(start: number, count: number): Promise<void> {
    this.readerOf();
    await this.packed?.prepare(start, count);
  }

  /** The whole of a dataset that holds no plain numbers. */
  texts(): Value[] {
    const { handle, path, metadata, header } = this;
    const filters = handle.filters(path);
    if (!metadata || !filters.some(({ id }) => id > LAST_BUILT_IN_FILTER)) return handle.texts(path);
    handle.guard(path, () => this.checkStorage(metadata, filters));
    const { size, type, chunks } = metadata;
    const packed = header && type === TEXT_CLASS && PackedDataset.of(handle, header, chunks ?? [], size, filters);
    if (!packed) this.fail(`holds text of variable length, or records, under LZF. ${USE_GZIP}`);
    return handle.guard(path, () => {
      const bytes = Buffer.alloc(product(this.shape) * size);
      packed.read(0, this.rows, bytes);
      const textAt = (start: number): string => bytes.toString('utf8', start, start + size).split('\0')[0];
      return Array.from({ length: product(this.shape) }, (_, i) => textAt(i * size).trim());
    });
  }

  fail(problem: string): never {
    throw new InputError(`Dataset ${this.path} of ${this.handle.name} ${problem}`);
  }

  private readerOf(): Reader {
    return (this.reader ??= this.handle.guard(this.path, () => this.makeReader()));
  }

  private makeReader(): Reader {
    const { handle, path, metadata, components } = this;
    if (!metadata) {
      this.fail(
        "holds floats that leave most of their bits unused (SWIFT's DMantissa9 or DMantissa13 filter), which the " +
          'HDF5 library refuses in files of the oldest format. Save the dataset as float64 with h5py.',
      );
    }
    const filters = handle.filters(path);
    const type = this.numberType(metadata, filters);
    if (this.rows * components === 0) return () => decodeNumbers(type, new ArrayBuffer(0));
    this.checkStorage(metadata, filters);

    const storage = this.header?.storage;
    const rowBytes = components * type.bytes;
    if (storage?.kind === 'contiguous' && storage.bytes === this.rows * rowBytes) {
      const what = `dataset ${path}`;
      handle.bytes().require(storage.offset, storage.bytes, what);
      const plain = plainArrayOf(type);
      return (start, count, room) => {
        const file = handle.bytes(metadata.littleEndian);
        const first = storage.offset + start * rowBytes;
        if (plain) return file.numbers(plain, first, count * components, what, room);
        return decodeNumbers(
          type,
          file.numbers(rawArrayOf(type), first, count * components, what).buffer as ArrayBuffer,
        );
      };
    }
    if (storage?.kind === 'external') {
      this.defeatsLibrary = true;
      return this.bytesReader(type, externalReader(this, storage.segments, rowBytes));
    }
    const fetch: Reader = (start, count) => decodeNumbers(type, handle.rows(path, this.shape, start, count, rowBytes));
    if (this.isVirtual) {
      const virtual = (this.virtual = new VirtualRows(this, type, fetch));
      return (start, count, room) => handle.guard(path, () => virtual.read(start, count, room));
    }
    return filters.length === 0 ? fetch : this.filteredReader(type, filters, fetch);
  }

  /** From a function that fills an array with rows as the file stores them. */
  private bytesReader(type: NumberType, fill: (start: number, count: number, target: Column) => void): Reader {
    const plain = plainArrayOf(type);
    return (start, count, room = allocateFresh) => {
      const values = (plain ? room : allocateFresh)(plain ?? rawArrayOf(type), count * this.components);
      fill(start, count, values);
      if (!this.header?.littleEndian) swapBytes(values);
      return plain ? values : decodeNumbers(type, values.buffer as ArrayBuffer);
    };
  }

  /** What is unusual or damaged is left to the library, which reads or refuses it, unless it is LZF. */
  private filteredReader(type: NumberType, filters: readonly Filter[], fetch: Reader): Reader {
    const { handle, header, metadata, path } = this;
    const packed = header && PackedDataset.of(handle, header, metadata?.chunks ?? [], type.bytes, filters);
    const own = packed && this.bytesReader(type, (start, count, target) => packed.read(start, count, target));
    this.packed = packed;
    this.defeatsLibrary = filters.some(({ id }) => id === LZF);
    if (this.defeatsLibrary) {
      const names = filters.map(({ name, id }) => name || `number ${id}`).join(', ');
      if (!own) this.fail(`has the filters ${names}; sphmap reads LZF only with shuffle and Fletcher-32. ${USE_GZIP}`);
      return (start, count, room) => handle.guard(path, () => own(start, count, room));
    }
    const byLibrary = this.keepingLastBlock(fetch);
    if (!own) return byLibrary;
    return (start, count, room) => {
      try {
        return own(start, count, room);
      } catch {
        return byLibrary(start, count);
      }
    };
  }

  private numberType(metadata: Description, filters: readonly Filter[]): NumberType {
    const kind = NUMBER_KINDS[metadata.type] ?? this.fail('does not hold plain numbers.');
    const mayBeLossy = this.isVirtual || filters.some(({ id }) => id === N_BIT_FILTER);
    const type = this.header || mayBeLossy ? this.header?.type : plainType(kind, metadata.size, metadata.signed);
    if (type && isDecodable(type)) return type;
    return this.fail(
      `holds ${metadata.size}-byte ${kind}s in a layout that sphmap cannot decode. Save them as float64 with h5py.`,
    );
  }

  /** The library reads data that were never written as zeros. */
  private checkStorage({ chunks }: Description, filters: readonly Filter[]): void {
    const plugin = filters.find(({ id }) => id > LAST_BUILT_IN_FILTER && id !== LZF);
    if (plugin) {
      const name = PLUGIN_NAMES[plugin.id] || plugin.name.split(/[;:]/)[0] || `number ${plugin.id}`;
      this.fail(`is compressed with the filter "${name}", which sphmap lacks. Save it with gzip or LZF instead.`);
    }
    const storage = this.header?.storage;
    const remedy = 'Its writer may have stopped early; write the file again.';
    if (storage?.kind === 'unwritten') this.fail(`was created but never written. ${remedy}`);
    if (storage?.kind === 'chunked' && chunks) {
      const expected = product(this.shape.map((size, axis) => Math.ceil(size / chunks[axis])));
      const found = storage.index.count?.() ?? expected;
      if (found < expected) this.fail(`has only ${found} of its ${expected} chunks. ${remedy}`);
    }
  }

  /** The library unpacks a whole chunk for each read, however little of it is wanted. */
  private keepingLastBlock(fetch: Reader): Reader {
    const { rows, rowsPerBlock, components } = this;
    return (start, count) => {
      const end = start + count;
      const { kept } = this;
      const pieces: Column[] = [];
      if (kept && start >= kept.start && start < kept.end) {
        pieces.push(kept.values.slice((start - kept.start) * components, (end - kept.start) * components));
        if (end <= kept.end) return pieces[0];
        start = kept.end;
      }
      const first = start - (start % rowsPerBlock);
      const last = Math.ceil(end / rowsPerBlock) * rowsPerBlock;
      const block = { start: first, end: Math.min(rows, last) };
      const values = fetch(block.start, block.end - block.start);
      const exact = block.start === start && block.end === end;
      this.kept = exact ? undefined : { ...block, values };
      pieces.push(exact ? values : values.slice((start - first) * components, (end - first) * components));
      return joined(pieces);
    };
  }

  /** Lets go of the rows that were unpacked and not yet read. */
  dropRows(): void {
    this.kept = undefined;
    this.packed?.dropRows();
  }

  /** Lets go of the kept block and the open file, so that a pass over many sources holds only one. */
  release(): void {
    this.reader = this.packed = this.virtual = this.kept = undefined;
    this.handle.close();
  }
}

function joined(pieces: readonly Column[]): Column {
  if (pieces.length === 1) return pieces[0];
  const type = pieces[0].constructor as new (length: number) => Column;
  const whole = new type(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((at, piece) => (whole.set(piece as never, at), at + piece.length), 0);
  return whole;
}

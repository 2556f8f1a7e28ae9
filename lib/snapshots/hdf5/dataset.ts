import type { Filter } from 'h5wasm/node';
import type { Room } from '../../../threads/lender.js';
import { InputError } from '../../errors.js';
import type { Column } from '../../particles/source.js';
import { Deflated } from './deflated.js';
import type { Description, Handle } from './handle.js';
import { decode, isDecodable, plainArrayOf, plainType, rawArrayOf, type NumberType } from './number-type.js';
import { product, type ObjectHeader } from './object-header.js';
import { parseMappings } from './virtual.js';

/** HDF5's own filters, 1 to 6: deflate, shuffle, Fletcher-32, szip, N-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
const N_BIT_FILTER = 5;
/** By HDF5's type class; 8 is an enumeration. */
const NUMBER_KINDS: Readonly<Record<number, NumberType['kind'] | undefined>> = {
  0: 'integer',
  1: 'float',
  8: 'integer',
};

type Reader = (start: number, count: number, room?: Room) => Column;

/** Finds a virtual dataset's source, by the names that the dataset stores. */
export type FindSource = (file: string, dataset: string) => Dataset;

/** An array in an HDF5 file, read by rows. What would stop a read is reported by `read` and `check`, not before. */
export class Dataset {
  /** A scalar has the shape [], and counts as one row. */
  readonly shape: readonly number[];
  readonly rows: number;
  /** Numbers per row. */
  readonly components: number;
  readonly isNumeric: boolean;
  readonly isVirtual: boolean;
  /** Reads are cheapest at multiples of this many rows. */
  readonly rowsPerBlock: number;

  private readonly header: ObjectHeader | undefined;
  private readonly metadata: Description | undefined;
  private reader: Reader | undefined;
  private deflated: Deflated | undefined;
  private checking = false;

  constructor(
    private readonly handle: Handle,
    readonly path: string,
    private readonly findSource: FindSource,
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
  check(): Reader {
    if (this.checking) this.fail('is a virtual dataset that contains itself. Write the file again.');
    this.checking = true;
    try {
      return (this.reader ??= this.handle.guard(this.path, () => this.makeReader()));
    } finally {
      this.checking = false;
    }
  }

  /** Rows start … start + count − 1, in a new array. Floats come as float32 or float64, whatever their layout. */
  read(start = 0, count = this.rows - start, room?: Room): Column {
    if (!(start >= 0 && count >= 0 && start + count <= this.rows)) {
      this.fail(`has ${this.rows} rows, but ${start + count} were expected. The file is inconsistent; copy it again.`);
    }
    return this.check()(start, count, room);
  }

  /** Has other threads unpack rows that are about to be read. */
  async prepare(start: number, count: number): Promise<void> {
    this.check();
    await this.deflated?.prepare(start, count);
  }

  private fail(problem: string): never {
    throw new InputError(`Dataset ${this.path} of ${this.handle.name} ${problem}`);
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
    if (this.rows * components === 0) return () => decode(type, new ArrayBuffer(0));
    this.checkStorage(metadata, filters);

    const [storage, rowBytes] = [this.header?.storage, components * type.bytes];
    if (storage?.kind === 'contiguous' && storage.bytes === this.rows * rowBytes) {
      const what = `dataset ${path}`;
      handle.bytes().require(storage.offset, storage.bytes, what);
      const plain = plainArrayOf(type);
      return (start, count, room) => {
        const [file, first] = [handle.bytes(metadata.littleEndian), storage.offset + start * rowBytes];
        if (plain) return file.numbers(plain, first, count * components, what, room);
        return decode(type, file.numbers(rawArrayOf(type), first, count * components, what).buffer as ArrayBuffer);
      };
    }
    const fetch: Reader = (start, count) => decode(type, handle.rows(path, this.shape, start, count, rowBytes));
    if (this.isVirtual) return this.virtualReader(metadata, type, fetch);
    if (filters.length === 0) return fetch;
    const byLibrary = this.keepingLastBlock(fetch);
    const deflated = this.header && Deflated.of(handle, this.header, metadata.chunks ?? [], filters);
    this.deflated = deflated;
    return (start, count, room) => deflated?.read(start, count, room) ?? byLibrary(start, count);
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
    const plugin = filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (plugin) {
      const name = plugin.name.split(/[;:]/)[0] || `number ${plugin.id}`;
      this.fail(`is compressed with the filter "${name}", which sphmap lacks. Save it with gzip instead.`);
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
    let kept: { start: number; end: number; values: Column } | undefined;
    return (start, count) => {
      const end = start + count;
      const pieces: Column[] = [];
      if (kept && start >= kept.start && start < kept.end) {
        pieces.push(kept.values.slice((start - kept.start) * components, (end - kept.start) * components));
        if (end <= kept.end) return pieces[0];
        start = kept.end;
      }
      const [first, last] = [start - (start % rowsPerBlock), Math.ceil(end / rowsPerBlock) * rowsPerBlock];
      const block = { start: first, end: Math.min(rows, last) };
      const values = fetch(block.start, block.end - block.start);
      const exact = block.start === start && block.end === end;
      kept = exact ? undefined : { ...block, values };
      pieces.push(exact ? values : values.slice((start - first) * components, (end - first) * components));
      return joined(pieces);
    };
  }

  /** The library reads zeros for a source that is missing or short, and for elements that no source covers. */
  private virtualReader(metadata: Description, type: NumberType, fetch: Reader): Reader {
    const storage = this.header?.storage;
    const mappings = storage?.kind === 'virtual' ? parseMappings(storage.mappings()) : undefined;
    const names = metadata.virtual_sources ?? [];
    if (mappings?.length !== names.length) {
      this.fail('is a virtual dataset with strided or open-ended sources. Open the source files themselves.');
    }
    const pieces = mappings
      .map(({ source, target = { start: this.shape.map(() => 0), size: this.shape } }, i) => {
        const dataset = this.findSource(names[i].file_name, names[i].dset_name);
        const block = source ?? { start: dataset.shape.map(() => 0), size: dataset.shape };
        const inside = block.size.every((size, axis) => block.start[axis] + size <= dataset.shape[axis]);
        if (!inside || product(block.size) !== product(target.size)) {
          dataset.fail(
            `has the shape (${dataset.shape}), which is not what ${this.handle.name} expects. Copy both again.`,
          );
        }
        dataset.check();
        dataset.handle.close();
        const wholeRows = product(target.size.slice(1)) === this.components && dataset.components === this.components;
        return { dataset, block, target, wholeRows: wholeRows && block.size[0] === target.size[0] };
      })
      .sort((a, b) => a.target.start[0] - b.target.start[0]);

    const overlap = pieces.some(({ target: a }, i) => {
      for (let j = i + 1; j < pieces.length && pieces[j].target.start[0] < a.start[0] + a.size[0]; j++) {
        const b = pieces[j].target;
        if (a.start.every((from, k) => from < b.start[k] + b.size[k] && b.start[k] < from + a.size[k])) return true;
      }
      return false;
    });
    if (overlap || pieces.reduce((sum, { target }) => sum + product(target.size), 0) !== product(this.shape)) {
      this.fail('is a virtual dataset whose sources leave gaps or overlap. Open the source files themselves.');
    }

    // Reading the sources themselves keeps to their chunks. Other arrangements, and conversions, are the library's.
    const sameType = pieces.every(({ dataset }) => JSON.stringify(dataset.header?.type) === JSON.stringify(type));
    if (!sameType || !pieces.every(({ wholeRows }) => wholeRows)) return fetch;
    let last: Dataset | undefined;
    return (start, count) => {
      const parts = pieces.flatMap(({ dataset, block, target }) => {
        const from = Math.max(start, target.start[0]);
        const to = Math.min(start + count, target.start[0] + target.size[0]);
        if (from >= to) return [];
        if (last !== dataset) last?.release();
        last = dataset;
        return [dataset.read(block.start[0] + from - target.start[0], to - from)];
      });
      return parts.length > 0 ? joined(parts) : decode(type, new ArrayBuffer(0));
    };
  }

  /** Lets go of the kept block and the open file, so that a pass over many sources holds only one. */
  private release(): void {
    this.reader = this.deflated = undefined;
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

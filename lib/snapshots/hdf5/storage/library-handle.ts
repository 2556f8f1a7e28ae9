import { resolve } from 'node:path';
import type { Filter } from 'h5wasm/node';
import { InputError } from '../../../core/errors.js';
import { flatValues, type Value } from './attributes.js';
import { Handle, type Description, type Link } from './handle.js';
import { libraryErrorReason, type Hdf5 } from './library.js';
import { findSuperblock, Structures, type ObjectHeader } from './object-header.js';

/** The library's heap ends at 2 GiB and never shrinks, so long reads pass through it in pieces. */
const PIECE_BYTES = 256 * 2 ** 20;

/** Any HDF5 file, through h5wasm. */
export class LibraryHandle extends Handle {
  private id: bigint | undefined;

  constructor(
    private readonly library: Hdf5,
    path: string,
  ) {
    super(path);
  }

  another(path: string): Handle {
    return new LibraryHandle(this.library, path);
  }

  kind(path: string): 'group' | 'dataset' | undefined {
    return this.call(path, (h5, id) => {
      const type = h5.get_type(id, path);
      return type === h5.H5G_GROUP ? 'group' : type === h5.H5G_DATASET ? 'dataset' : undefined;
    });
  }

  names(group: string): readonly string[] {
    return this.call(group, (h5, id) => h5.get_names(id, group, false));
  }

  link(path: string): Link | undefined {
    return this.call(path, (h5, id) => {
      const soft = h5.get_symbolic_link(id, path);
      if (soft) return { path: soft };
      const external = h5.get_external_link(id, path);
      return external.filename ? { file: external.filename, path: external.obj_path } : undefined;
    });
  }

  attributeNames(path: string): readonly string[] {
    return this.call(path, (h5, id) => h5.get_attribute_names(id, path));
  }

  attribute(path: string, name: string): readonly Value[] {
    const what = `attribute "${name}" of ${path}`;
    return this.call(what, (_, id) => flatValues(new this.library.Group(id, path).get_attribute(name, true)));
  }

  describe(dataset: string): Description {
    return this.call(dataset, (h5, id) => h5.get_dataset_metadata(id, dataset));
  }

  filters(dataset: string): readonly Filter[] {
    return this.call(dataset, (h5, id) => h5.get_dataset_filters(id, dataset));
  }

  /** An object reference is the address of the object's header. */
  objectHeader(dataset: string): ObjectHeader | undefined {
    return this.call(dataset, (h5, id) => {
      const address = Buffer.from(h5.create_object_reference(id, dataset)).readBigUInt64LE();
      return Structures.of(() => this.bytes())?.dataset(Number(address));
    });
  }

  rows(dataset: string, shape: readonly number[], start: number, count: number, rowBytes: number): ArrayBuffer {
    const wide = (numbers: number[]): bigint[] | null => (shape.length > 0 ? numbers.map(BigInt) : null);
    const others = shape.slice(1);
    const strides = wide(shape.map(() => 1));
    return this.call(dataset, (h5, id) => {
      const bytes = new Uint8Array(count * rowBytes);
      const step = Math.min(count, Math.ceil(PIECE_BYTES / rowBytes));
      const pointer = h5._malloc(step * rowBytes + 1);
      if (!pointer) throw new Error('its rows are too long for the HDF5 library');
      try {
        for (let done = 0; done < count; done += step) {
          const rows = Math.min(step, count - done);
          const sizes = wide([rows, ...others]);
          const corner = wide([start + done, ...others.map(() => 0)]);
          const status = h5.get_dataset_data(id, dataset, sizes, corner, strides, BigInt(pointer));
          if (status < 0) throw new Error('the read failed');
          bytes.set(h5.HEAPU8.subarray(pointer, pointer + rows * rowBytes), done * rowBytes);
        }
      } finally {
        h5._free(pointer);
      }
      return bytes.buffer;
    });
  }

  texts(dataset: string): Value[] {
    return this.call(dataset, (_, id) => flatValues(new this.library.Dataset(id, dataset).json_value));
  }

  override close(): void {
    const { id } = this;
    this.id = undefined;
    super.close();
    if (id !== undefined) this.guard('/', () => this.library.Module.close_file(id));
  }

  private call<T>(object: string, action: (h5: Hdf5['Module'], id: bigint) => T): T {
    const id = (this.id ??= this.open());
    return this.guard(object, () => action(this.library.Module, id));
  }

  private open(): bigint {
    const file = this.bytes();
    if (this.guard('the signature', () => findSuperblock(file)) === undefined) {
      throw new InputError(`${this.name} is not an HDF5 file. Copy it again.`);
    }
    try {
      const { Module } = this.library;
      return Module.open(resolve(this.path), Module.H5F_ACC_RDONLY, false, -1, -1);
    } catch (cause) {
      if (String(cause).includes('already open for write')) {
        const remedy = 'Wait until it is whole; if its writer was killed, "h5clear -s" lifts the mark';
        throw new InputError(`${this.name} is marked as still being written. ${remedy}.`, { cause });
      }
      const expected = /truncated file.*stored_eof = (\d+)/.exec(String(cause))?.[1];
      const problem = expected
        ? `is cut short (expected ${expected} bytes, found ${file.bytes})`
        : `cannot be opened as HDF5: ${libraryErrorReason(cause)}`;
      throw new InputError(`${this.name} ${problem}. Copy the file again.`, { cause });
    }
  }
}

import { basename } from 'node:path';
import type { Filter, Metadata } from 'h5wasm/node';
import { InputError, SphmapError } from '../../../core/errors.js';
import { BinaryFile } from '../../binary-file.js';
import type { Value } from './attributes.js';
import { libraryErrorReason } from './library.js';
import type { ObjectHeader } from './object-header.js';

export type Description = Pick<
  Metadata,
  'shape' | 'type' | 'size' | 'signed' | 'littleEndian' | 'chunks' | 'virtual_sources'
>;

/** Where a link points: into another file, or into the same one. */
export interface Link {
  readonly file?: string;
  readonly path: string;
}

/**
 * One file on disk. It opens on use, also after `close`. Failures are InputErrors. Paths name objects that exist, and
 * lead through no link.
 */
export abstract class Handle {
  readonly name: string;
  /** Whether the file is known to refer to no other. */
  readonly isSelfContained: boolean = false;
  private readonly byOrder = new Map<boolean, BinaryFile>();

  constructor(readonly path: string) {
    this.name = basename(path);
  }

  /** Another handle, on this file or on one that it refers to. */
  abstract another(path: string): Handle;
  abstract kind(path: string): 'group' | 'dataset' | undefined;
  abstract names(group: string): readonly string[];
  abstract link(path: string): Link | undefined;
  abstract attributeNames(path: string): readonly string[];
  abstract attribute(path: string, name: string): readonly Value[];
  abstract describe(dataset: string): Description;
  abstract filters(dataset: string): readonly Filter[];
  abstract objectHeader(dataset: string): ObjectHeader | undefined;
  /** Rows of a dataset, unpacked and little-endian, but otherwise in the file's own bit layout. */
  abstract rows(dataset: string, shape: readonly number[], start: number, count: number, rowBytes: number): ArrayBuffer;
  /** The whole of a dataset that holds no plain numbers. */
  abstract texts(dataset: string): Value[];

  bytes(littleEndian = true): BinaryFile {
    const file = this.byOrder.get(littleEndian) ?? new BinaryFile(this.path, littleEndian);
    this.byOrder.set(littleEndian, file);
    return file;
  }

  /** Runs `action`, and blames its failure on the group or dataset at `object`. */
  guard<T>(object: string, action: () => T): T {
    try {
      return action();
    } catch (cause) {
      if (cause instanceof SphmapError) throw cause;
      const message = `Cannot read ${object} in ${this.name}: ${libraryErrorReason(cause)}. It may be damaged; copy the file again.`;
      throw new InputError(message, { cause });
    }
  }

  close(): void {
    for (const file of this.byOrder.values()) file.close();
    this.byOrder.clear();
  }
}

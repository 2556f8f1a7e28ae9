// Loading h5wasm takes longer than mapping a million particles. What GADGET, AREPO and h5py write by default needs
// very little of HDF5: the original kind of group, and contiguous numbers. A file that is wholly so is read without it.
import { posix } from 'node:path';
import { asNumbers } from '../../../particles/read.js';
import { BinaryFile } from '../../binary-file.js';
import type { Value } from './attributes.js';
import { wide } from './chunk-index.js';
import { Handle, type Description } from './handle.js';
import { decodeNumbers, isDecodable, type NumberType } from './number-type.js';
import { MESSAGE, parseShape, parseType, product, Structures, type ObjectHeader } from './object-header.js';

/** Beyond this many, reading every object at once is slower than the library, which reads them on demand. */
const MOST_OBJECTS = 2000;
const CLASS = { integer: 0, float: 1, string: 3, variable: 9 } as const;
/** Padding, fill values, comments and times of change. */
const HARMLESS = [0x00, 0x04, 0x05, 0x0d, 0x0e, 0x12];
const UNDERSTOOD = [MESSAGE.dataspace, MESSAGE.datatype, MESSAGE.layout, MESSAGE.attribute, MESSAGE.symbolTable];

interface PlainObject {
  readonly attributes: ReadonlyMap<string, readonly Value[]>;
  readonly names?: readonly string[];
  readonly dataset?: ObjectHeader & { readonly type: NumberType };
}

function demand(condition: unknown): asserts condition {
  if (!condition) throw new Error('The file is not plain.');
}

const textOf = (bytes: Buffer): string => bytes.toString('utf8', 0, bytes.includes(0) ? bytes.indexOf(0) : undefined);

function parseAttribute(structures: Structures, message: Buffer): [string, Value[]] {
  demand(message[0] === 1);
  let at = 8;
  const [name, datatype, dataspace] = [2, 4, 6].map((field) => {
    const length = message.readUInt16LE(field);
    return message.subarray(at, (at += 8 * Math.ceil(length / 8)));
  });
  demand(dataspace[0] === 1);
  const count = product(parseShape(dataspace));
  const size = datatype.readUInt32LE(4);
  demand(size > 0 && at + count * size <= message.length);
  const elements = Array.from({ length: count }, (_, i) => message.subarray(at + i * size, at + (i + 1) * size));

  const { type, littleEndian } = parseType(datatype);
  if (type) {
    demand(littleEndian && isDecodable(type));
    return [textOf(name), Array.from(asNumbers(decodeNumbers(type, Uint8Array.from(Buffer.concat(elements)).buffer)))];
  }
  const fixed = (datatype[0] & 0x0f) === CLASS.string;
  demand(fixed || ((datatype[0] & 0x0f) === CLASS.variable && (datatype[1] & 0x0f) === 1));
  // Text of variable length is its length, and the address and index of an object in a global heap.
  const fetch = (element: Buffer): Buffer =>
    element.readUInt32LE(0) ? structures.heapObject(wide(element, 4), element.readUInt32LE(12)) : Buffer.alloc(0);
  return [textOf(name), elements.map((element) => textOf(fixed ? element : fetch(element)).trim())];
}

/** The names and header addresses in a group's B-tree of symbol-table nodes. */
function membersOf(structures: Structures, symbolTable: Buffer): [string, number][] {
  const names = structures.localHeap(wide(symbolTable, 8));
  const members: [string, number][] = [];
  const nodes = [wide(symbolTable, 0)];
  for (const address of nodes) {
    const head = structures.read(address, 8);
    const signature = head.toString('latin1', 0, 4);
    const count = head.readUInt16LE(6);
    demand(nodes.length < MOST_OBJECTS && (signature === 'SNOD' || (signature === 'TREE' && head[4] === 0)));
    if (signature === 'TREE') {
      const entries = structures.read(address + 24, 16 * count);
      for (let i = 0; i < count; i++) nodes.push(wide(entries, 16 * i + 8));
      continue;
    }
    const entries = structures.read(address + 8, 40 * count);
    for (let at = 0; at < entries.length; at += 40) {
      const isLink = entries.readUInt32LE(at + 16) === 2;
      demand(!isLink && wide(entries, at) < names.length);
      members.push([textOf(names.subarray(wide(entries, at))), wide(entries, at + 8)]);
    }
  }
  return members;
}

/** Every object by its path. Throws at anything unusual, damage included, so that the library takes the file. */
function outline(file: BinaryFile): Map<string, PlainObject> {
  const structures = Structures.of(() => file);
  const superblock = file.read(0, 96, 'its superblock');
  const [version, base, end, root] = [superblock[8], ...[24, 40, 64].map((at) => wide(superblock, at))];
  const hasDriver = wide(superblock, 48) < 2 ** 63;
  demand(structures?.base === 0 && version === 0 && base === 0 && end <= file.bytes && !hasDriver);

  const objects = new Map<string, PlainObject>();
  const found: [string, number][] = [['/', root]];
  for (const [path, address] of found) {
    const messages = structures.messages(address);
    const known = messages.every(({ id, shared }) => !shared && [...HARMLESS, ...UNDERSTOOD].includes(id));
    demand(known && found.length < MOST_OBJECTS);
    const attributes = new Map(
      messages.filter(({ id }) => id === MESSAGE.attribute).map(({ body }) => parseAttribute(structures, body)),
    );
    const symbolTable = messages.find(({ id }) => id === MESSAGE.symbolTable);
    if (symbolTable) {
      const members = membersOf(structures, symbolTable.body);
      demand(members.every(([name]) => /^[^/]+$/.test(name) && !/^\.\.?$/.test(name)));
      for (const [name, member] of members) found.push([posix.join(path, name), member]);
      objects.set(path, { attributes, names: members.map(([name]) => name) });
      continue;
    }
    const header = structures.dataset(address);
    demand(header?.type && isDecodable(header.type) && header.shape.length > 0);
    const { storage, type } = header;
    const bytes = product(header.shape) * type.bytes;
    demand(bytes === 0 || (storage?.kind === 'contiguous' && storage.bytes === bytes && storage.offset + bytes <= end));
    objects.set(path, { attributes, dataset: { ...header, type } });
  }
  return objects;
}

export class PlainHandle extends Handle {
  override readonly isSelfContained = true;

  private constructor(
    path: string,
    private readonly objects: ReadonlyMap<string, PlainObject>,
  ) {
    super(path);
  }

  /** Undefined for a file that needs the library. */
  static of(path: string): PlainHandle | undefined {
    const file = new BinaryFile(path);
    try {
      return new PlainHandle(path, outline(file));
    } catch {
      return undefined;
    } finally {
      file.close();
    }
  }

  another(): Handle {
    return new PlainHandle(this.path, this.objects);
  }

  kind(path: string): 'group' | 'dataset' {
    return this.objects.get(path)?.names ? 'group' : 'dataset';
  }

  names(group: string): readonly string[] {
    return this.objects.get(group)?.names ?? [];
  }

  link(): undefined {
    return undefined;
  }

  attributeNames(path: string): readonly string[] {
    return [...(this.objects.get(path)?.attributes.keys() ?? [])];
  }

  attribute(path: string, name: string): readonly Value[] {
    return this.objects.get(path)?.attributes.get(name) ?? [];
  }

  describe(dataset: string): Description {
    const { shape, type, littleEndian } = this.objectHeader(dataset);
    const signed = type.kind === 'float' || type.signed;
    return { shape: [...shape], type: CLASS[type.kind], size: type.bytes, signed, littleEndian, chunks: null };
  }

  filters(): readonly never[] {
    return [];
  }

  objectHeader(path: string): ObjectHeader & { readonly type: NumberType } {
    const { dataset } = this.objects.get(path) ?? {};
    demand(dataset);
    return dataset;
  }

  rows(): never {
    throw new Error('Contiguous datasets are read as bytes.');
  }

  texts(): never {
    throw new Error('A plain file has no datasets of text.');
  }
}

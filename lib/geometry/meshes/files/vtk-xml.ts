// The elements and arrays of a VTK XML file: as text, in base64 or appended, and plain or deflated in blocks.
import { inflateSync } from 'node:zlib';
import { InputError } from '../../../core/errors.js';
import { parseCount, numberOf, numberType, quoted, decodeText, viewOf, type MeshNumberType } from './scan.js';

export interface XmlElement {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: XmlElement[];
  text: string;
}

const LONGEST_XML = 5e8;
/** Deflate shrinks nothing by more than 1032 times. */
const MOST_INFLATION = 1032;
/** In all arrays together. */
const MOST_VALUES = 2 ** 29;

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

function unescaped(text: string): string {
  return text.replace(/&(?:#(\d{1,6}|x[\da-f]{1,5})|(\w{2,4}));/gi, (whole, code?: string, name = '') => {
    return code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES.get(name as string) ?? whole);
  });
}

/** The elements that were opened and not closed, outermost first, under a nameless one that holds everything. */
function openElements(xml: string): XmlElement[] {
  const stack: XmlElement[] = [{ name: '', attributes: new Map(), children: [], text: '' }];
  // VTK leaves a "<" in the name of an array as it is.
  const attribute = /\s*([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
  const opening = /<(\/?)([\w:.-]+)/y;
  const closing = /\s*(\/?)>/y;
  const match = (pattern: RegExp, from: number): string[] => ((pattern.lastIndex = from), pattern.exec(xml) ?? []);
  for (let at = 0, start; (start = xml.indexOf('<', at)) >= 0;) {
    const parent = stack[stack.length - 1];
    parent.text += xml.slice(at, start);
    const [tag, isEnd, name] = match(opening, start);
    if (!tag) {
      at = xml.indexOf(xml.startsWith('<!--', start) ? '-->' : '>', start) + 1 || xml.length;
      continue;
    }
    const attributes = new Map<string, string>();
    at = start + tag.length;
    for (let found; (found = match(attribute, at)).length > 0; at += found[0].length) {
      attributes.set(found[1], unescaped(found[2] ?? found[3]));
    }
    const [end, isEmpty] = match(closing, at);
    if (!end || (isEnd && name !== parent.name))
      throw new InputError(`its XML is broken at ${quoted(xml.slice(start))}`);
    at += end.length;
    const element = { name, attributes, children: [], text: '' };
    if (isEnd) stack.pop();
    else parent.children.push(element);
    if (!isEnd && !isEmpty) stack.push(element);
  }
  return stack;
}

/** Gives the next so many bytes. */
type Take = (count: number) => Uint8Array;

function rawBytes(bytes: Uint8Array, what: string): Take {
  let at = 0;
  return (count) => {
    if (count > bytes.length - at) throw new InputError(`it ends inside ${what}`);
    return bytes.subarray(at, (at += count));
  };
}

/** A header may be encoded apart from its data or together with them, so only what is asked for is decoded. */
function base64Bytes(letters: Uint8Array, what: string): Take {
  const take = rawBytes(letters, what);
  let spare: Uint8Array = new Uint8Array(0);
  return (count) => {
    const text = decodeText(take(4 * Math.ceil(Math.max(0, count - spare.length) / 3)));
    const bytes = Buffer.concat([spare, Buffer.from(text, 'base64')]);
    if (bytes.length < count || /[^\w+/=]/.test(text)) throw new InputError(`the base64 of ${what} is damaged`);
    spare = bytes.subarray(count);
    return bytes.subarray(0, count);
  };
}

export class VtkFile {
  readonly root: XmlElement;
  private readonly appended: Uint8Array;
  private readonly appendedAsText: boolean;
  private readonly littleEndian: boolean;
  private readonly compressed: boolean;
  private readonly sizeType: MeshNumberType;
  /** How many more values a file of this size can hold. Arrays may name the same bytes, so each alone proves nothing. */
  private allowance: number;

  constructor(bytes: Uint8Array) {
    const section = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).indexOf('<AppendedData');
    const end = section < 0 ? bytes.length : bytes.indexOf('_'.charCodeAt(0), section);
    if (end > LONGEST_XML)
      throw new InputError(`it has more than ${LONGEST_XML} bytes of XML, so save it as appended data`);
    const stack = openElements(decodeText(bytes, 0, Math.max(end, section)));
    const root = stack[0].children.find(({ name }) => name === 'VTKFile');
    if (!root) throw new InputError("it is not in VTK's XML format");
    if (end < 0 || (section < 0 && stack.length > 1)) throw new InputError('it ends before its XML does');
    const compressor = root.attributes.get('compressor');
    if (compressor && compressor !== 'vtkZLibDataCompressor') {
      throw new InputError(`it is compressed by ${quoted(compressor)}, where only ZLib can be read`);
    }
    this.root = root;
    this.appended = bytes.subarray(end + 1);
    this.appendedAsText = stack[stack.length - 1].attributes.get('encoding') === 'base64';
    this.littleEndian = root.attributes.get('byte_order') !== 'BigEndian';
    this.compressed = Boolean(compressor);
    this.sizeType = numberType(root.attributes.get('header_type') === 'UInt64' ? 'uint64' : 'uint32');
    this.allowance = Math.min(MOST_VALUES, bytes.length * (compressor ? MOST_INFLATION : 1));
  }

  /** The values of an array, of which there must be `count` if that is given. Those of strings are their bytes. */
  numbers({ attributes, text }: XmlElement, count?: number): Float64Array {
    const what = `the array ${quoted(attributes.get('Name') ?? '')}`;
    const type = numberType(attributes.get('type') === 'String' ? 'uint8' : attributes.get('type'));
    const claim = (found: number): void => {
      if (found !== (count ?? Math.floor(found))) throw new InputError(`${what} has ${found} values, and not ${count}`);
      if ((this.allowance -= found) < 0) throw new InputError(`${what} claims ${found} values, which is too many`);
    };
    if (attributes.get('format') === 'ascii') {
      const words = text.match(/\S+/g) ?? [];
      claim(words.length);
      return Float64Array.from(words, (word) => numberOf(word, what));
    }
    const isAppended = attributes.get('format') === 'appended';
    const stored = isAppended
      ? this.appended.subarray(parseCount(attributes.get('offset'), `the offset of ${what}`))
      : Buffer.from(text.replace(/\s+/g, ''));
    const take = (isAppended && !this.appendedAsText ? rawBytes : base64Bytes)(stored, what);
    const view = viewOf(this.bytesOf(take, (size) => claim(size / type.bytes), what));
    return new Float64Array(view.byteLength / type.bytes).map((_, i) =>
      type.read(view, i * type.bytes, this.littleEndian),
    );
  }

  private bytesOf(take: Take, check: (size: number) => void, what: string): Uint8Array {
    const { bytes, read } = this.sizeType;
    const sizes = (count: number): number[] => {
      const view = viewOf(take(count * bytes));
      return Array.from({ length: count }, (_, i) => read(view, i * bytes, this.littleEndian));
    };
    if (!this.compressed) {
      const [size] = sizes(1);
      check(size);
      return take(size);
    }
    const [blocks, blockSize, lastSize] = sizes(3);
    const sizeOf = (block: number): number => (block === blocks - 1 && lastSize) || blockSize;
    check(blocks && (blocks - 1) * blockSize + sizeOf(blocks - 1));
    return Buffer.concat(sizes(blocks).map((packed, block) => inflated(take(packed), sizeOf(block), what)));
  }
}

function inflated(packed: Uint8Array, size: number, what: string): Uint8Array {
  let cause: unknown;
  try {
    const bytes = inflateSync(packed, { maxOutputLength: size });
    if (bytes.length === size) return bytes;
  } catch (error) {
    cause = error;
  }
  throw new InputError(`a compressed block of ${what} is damaged`, { cause });
}

// PLY: a header of elements and their properties, then their rows as text or in either byte order.
import { InputError } from '../../../core/errors.js';
import { NumberList } from '../numbers.js';
import type { MeshData, MeshDataSet, MeshInput } from '../parts.js';
import { facesFrom } from './polygons.js';
import { frameIn, PLY_STANDARD, recordIn, type PlyColumns } from './record.js';
import {
  parseCount,
  trimmedLines,
  numberOf,
  numberType,
  quoted,
  decodeText,
  viewOf,
  type MeshNumberType,
} from './scan.js';

const LONGEST_HEADER = 2 ** 22;
const FORMATS = ['ascii', 'binary_little_endian', 'binary_big_endian'];

interface Property {
  readonly name: string;
  readonly type: MeshNumberType;
  readonly values: NumberList;
  /** For a list: the type of its length, and where each row's list ends among the values. */
  readonly list?: { readonly type: MeshNumberType; readonly ends: NumberList };
}

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

function headerOf(bytes: Uint8Array): { format: string; elements: Element[]; comments: string[]; body: Uint8Array } {
  const elements: Element[] = [];
  const comments: string[] = [];
  let format = '';
  if (!/^ply\s/.test(decodeText(bytes, 0, 4))) throw new InputError('it does not begin with "ply"');
  for (let start = 0, end; (end = bytes.indexOf(0x0a, start)) >= 0 && end < LONGEST_HEADER; start = end + 1) {
    const line = decodeText(bytes, start, end).trim();
    const [keyword, ...words] = line.split(/\s+/);
    if (keyword === 'format') format = words[0];
    else if (keyword === 'comment') comments.push(line.slice(keyword.length).trim());
    else if (keyword === 'element') {
      elements.push({ name: words[0], count: parseCount(words[1], `the size of ${quoted(words[0])}`), properties: [] });
    } else if (keyword === 'property' && elements.length > 0) {
      const list = words[0] === 'list' ? { type: numberType(words[1]), ends: new NumberList() } : undefined;
      const [type, name = ''] = words.slice(list ? 2 : 0);
      elements[elements.length - 1].properties.push({ name, type: numberType(type), values: new NumberList(), list });
    } else if (keyword === 'end_header') {
      if (!FORMATS.includes(format)) throw new InputError(`its format is ${quoted(format)}, and not ascii or binary`);
      return { format, elements, comments, body: bytes.subarray(end + 1) };
    } else if (!['ply', 'obj_info', ''].includes(keyword))
      throw new InputError(`its header has the line ${quoted(line)}`);
  }
  throw new InputError('its header has no end');
}

function* wordsOf(body: Uint8Array): Generator<string, undefined> {
  for (const line of trimmedLines(body)) if (line) yield* line.split(/\s+/);
}

/** Values are kept as they are read, so a false count allocates nothing: it runs into the end of the file. */
function readRows(format: string, elements: readonly Element[], body: Uint8Array): void {
  const words = wordsOf(body);
  const view = viewOf(body);
  const isText = format === FORMATS[0];
  const littleEndian = format === FORMATS[1];
  let at = 0;
  for (const { name, count, properties } of elements) {
    const where = `its element ${quoted(name)}`;
    const next = ({ bytes, read }: MeshNumberType): number => {
      const word = isText ? words.next().value : undefined;
      if (word !== undefined) return numberOf(word, where);
      if (!isText && (at += bytes) <= body.length) return read(view, at - bytes, littleEndian);
      throw new InputError(`it ends inside ${where}, which should have ${count} rows`);
    };
    for (let row = 0; row < count && properties.length > 0; row++) {
      for (const { type, values, list } of properties) {
        const length = list ? next(list.type) : 1;
        if (!Number.isInteger(length) || length < 0) throw new InputError(`${where} has a list of ${length} items`);
        for (let k = 0; k < length; k++) values.push(next(type));
        list?.ends.push(values.length);
      }
    }
  }
  const isLeft = isText ? !words.next().done : body.subarray(at).some((byte) => byte > 0x20);
  if (isLeft) throw new InputError('it has more rows than its header says');
}

/** The element's plain properties, joined as `groups` say and else each by itself. */
function dataOf({ count, properties }: Element, groups: readonly PlyColumns[]): MeshDataSet {
  const left = new Map(properties.filter(({ list }) => !list).map((property) => [property.name, property]));
  const alone = [...left.keys()].map((name): PlyColumns => ({ name, unit: '', properties: [name] }));
  const data = new Map<string, MeshData>();
  for (const { name, unit, labels, properties: names } of [...groups, ...alone]) {
    const parts = [...new Set(names)].flatMap((each) => left.get(each) ?? []);
    if (parts.length === 0 || parts.length < names.length || data.has(name)) continue;
    const full = name === 'color' && parts[0].type.bytes <= 2 ? 256 ** parts[0].type.bytes - 1 : 1;
    const values = new Float64Array(count * parts.length).map((_, i) => {
      return parts[i % parts.length].values.at(Math.floor(i / parts.length)) / full;
    });
    data.set(name, { values, components: parts.length, unit, labels });
    for (const each of names) left.delete(each);
  }
  return Object.fromEntries(data);
}

/** No property has a space in its name. */
const POSITIONS = { name: 'x y z', unit: '', properties: ['x', 'y', 'z'] };

export function parsePly(bytes: Uint8Array): MeshInput {
  const { format, elements, comments, body } = headerOf(bytes);
  const [vertex, face] = ['vertex', 'face'].map((wanted) => elements.find(({ name }) => name === wanted));
  const outlines = face?.properties.find(({ name, list }) => list && /^vertex_ind(ices|ex)$/.test(name));
  if (!vertex || !face || !outlines?.list) throw new InputError('it has no vertices with faces between them');
  readRows(format, elements, body);
  const record = recordIn(comments);
  const { [POSITIONS.name]: positions, ...vertexData } = dataOf(vertex, [
    POSITIONS,
    ...(record.vertex ?? []),
    ...PLY_STANDARD,
  ]);
  if (!positions) throw new InputError('its vertices have no x, y and z');
  const polygons = { vertices: outlines.values.toArray(), ends: outlines.list.ends.toArray() };
  return {
    ...facesFrom(positions.values, polygons, dataOf(face, [...(record.face ?? []), ...PLY_STANDARD])),
    vertexData,
    ...frameIn(comments),
    provenance: record.provenance,
  };
}

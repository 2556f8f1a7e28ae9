// The layout of a binary dump, as Phantom's utils_dumpfiles.f90 and readwrite_dumps.f90 write it.
import { InputError } from '../../core/errors.js';
import { asNumbers } from '../../particles/read.js';
import { BinaryFile, withFile, type ColumnType } from '../binary-file.js';
import type { Contents, Part, ReadOptions } from '../format.js';
import { contentsOf } from './contents.js';
import { DumpHeader, numbered, type Dump, type Table } from './dump.js';
import { recordBytes, RecordCursor, recordNumbers, type FortranRecord } from './records.js';

const TAG_BYTES = 16;
const MOST_HEADER_VALUES = 2 ** 16;

/** The eight kinds of number, in file order. The size of a default integer or real depends on the build. */
const KINDS: readonly (readonly ColumnType[])[] = [
  [Int32Array, BigInt64Array],
  [Int8Array],
  [Int16Array],
  [Int32Array],
  [BigInt64Array],
  [Float32Array, Float64Array],
  [Float32Array],
  [Float64Array],
];

/** Each MPI block has up to four groups of arrays: hydrodynamics, sinks, an unused one, and magnetic fields. */
const SINK_GROUP = 1;
const MOST_GROUPS = 4;

interface Group {
  readonly rows: number;
  readonly arrays: Map<string, { readonly record: FortranRecord; readonly type: ColumnType }>;
}

class DumpParser extends RecordCursor {
  /** Narrowed to one type a kind as soon as the file shows which. */
  private readonly kinds = [...KINDS];

  /** The type of which the record holds `count`. */
  private typeOf(record: FortranRecord, count: number, types: readonly ColumnType[]): ColumnType {
    const sizes = types.map((type) => count * type.BYTES_PER_ELEMENT);
    if (sizes.includes(record.bytes)) return types[sizes.indexOf(record.bytes)];
    throw this.damage(record.what, `expected ${sizes.join(' or ')} bytes for ${count} values, found ${record.bytes}`);
  }

  private integers(record: FortranRecord, from: number, count: number, types: readonly ColumnType[]): number[] {
    const type = this.typeOf({ ...record, bytes: record.bytes - from }, count, types);
    const values = Array.from(asNumbers(recordNumbers(this.file, record, type, from, count)));
    if (values.every((value) => value >= 0)) return values;
    throw this.damage(record.what, `a count is negative (${Math.min(...values)})`);
  }

  private count(what: string): number {
    return this.integers(this.next(what), 0, 1, KINDS[0])[0];
  }

  private tags(what: string, count: number): string[] {
    const record = this.next(what);
    if (record.bytes !== count * TAG_BYTES) {
      throw this.damage(what, `expected ${count * TAG_BYTES} bytes of tags, found ${record.bytes}`);
    }
    const text = recordBytes(this.file, record).toString('latin1').replaceAll('\0', ' ');
    return Array.from({ length: count }, (_, i) => text.slice(i * TAG_BYTES, (i + 1) * TAG_BYTES).trim());
  }

  identifier(): string {
    this.next('the first record');
    const record = this.next('the file identifier');
    const identifier = recordBytes(this.file, record, 0, Math.min(record.bytes, 100)).toString('latin1').trim();
    const unsupported = (what: string): InputError =>
      new InputError(
        `${this.file.name} is ${what} ("${identifier}"); sphmap reads tagged Phantom dumps. ` +
          'Convert it to a text table, as with "splash to ascii".',
      );
    if (/sphNG/i.test(identifier) && !/Phantom/.test(identifier)) throw unsupported('an sphNG dump');
    if (/^[FS][^Tt]?.?Phantom/.test(identifier) && !/^.T/i.test(identifier)) throw unsupported('a dump without tags');
    return identifier;
  }

  header(): DumpHeader {
    const header = new DumpHeader();
    this.kinds.forEach((types, kind) => {
      const count = this.count('the header');
      if (count === 0) return;
      if (count > MOST_HEADER_VALUES) throw this.damage('the header', `it claims ${count} values`);
      const tags = this.tags('the header', count);
      const record = this.next('the header');
      const type = this.typeOf(record, count, types);
      this.kinds[kind] = [type];
      const values = asNumbers(recordNumbers(this.file, record, type, 0, count));
      // Counts come twice. The later ones are 64-bit, and replace the earlier.
      const found = new Map<string, number[]>();
      tags.forEach((tag, i) => found.set(tag, [...(found.get(tag) ?? []), values[i]]));
      for (const [tag, list] of found) header.set(tag, list);
    });
    return header;
  }

  /** The groups of every MPI block. */
  blocks(count: number): Group[][] {
    const what = 'the number of array groups';
    const total = this.count(what);
    const each = total / count;
    if (!(Number.isInteger(each) && each >= 1 && each <= MOST_GROUPS)) {
      throw this.damage(what, `${total} groups do not fit ${count} MPI blocks of 1 to ${MOST_GROUPS} each`);
    }
    const blocks = [];
    while (blocks.length < count) blocks.push(this.block(each, count > 1 ? ` of MPI block ${blocks.length + 1}` : ''));
    return blocks;
  }

  private block(groups: number, where: string): Group[] {
    const plans = Array.from({ length: groups }, () => {
      const record = this.next(`the list of arrays${where}`);
      const counts = this.integers(record, 8, KINDS.length, KINDS[0]);
      return { counts, rows: this.integers({ ...record, bytes: 8 }, 0, 1, [BigInt64Array])[0] };
    });
    return plans.map(({ rows, counts }, group) => {
      const arrays: Group['arrays'] = new Map();
      const repeats = new Map<string, number>();
      const whose = group === SINK_GROUP ? 'sink array' : 'array';
      counts.forEach((count, kind) => {
        for (let i = 0; i < count; i++) {
          const [tag] = this.tags(`the tag of ${whose} ${arrays.size + 1}${where}`, 1);
          const name = numbered(tag, repeats.get(tag) ?? 0);
          repeats.set(tag, (repeats.get(tag) ?? 0) + 1);
          const record = this.next(`${whose} ${name}${where}`);
          arrays.set(name, { record, type: this.typeOf(record, rows, this.kinds[kind]) });
        }
      });
      return { rows, arrays };
    });
  }

  /** The groups of one block that describe its particles, as one. */
  particlesOf(groups: readonly Group[]): Group {
    const [{ rows }] = groups;
    const used = groups.filter(({ arrays }, i) => i !== SINK_GROUP && arrays.size > 0);
    const odd = used.find((group) => group.rows !== rows);
    if (odd) throw this.damage(`array ${[...odd.arrays.keys()][0]}`, `it has ${odd.rows} rows for ${rows} particles`);
    return { rows, arrays: new Map(used.flatMap(({ arrays }) => [...arrays])) };
  }

  tableOf(groups: readonly Group[]): Table {
    const names = new Set(groups.flatMap(({ arrays }) => [...arrays.keys()]));
    for (const name of names) {
      if (!groups.every(({ arrays }) => arrays.has(name))) throw this.damage(`array ${name}`, 'an MPI block lacks it');
    }
    return { arrays: new Map([...names].map((name) => [name, 1])), blocks: groups.map((group) => this.partOf(group)) };
  }

  private partOf({ rows, arrays }: Group): Part {
    const { path, littleEndian } = this.file;
    return {
      rows,
      open() {
        const file = new BinaryFile(path, littleEndian);
        return {
          read(name, start, count, allocate) {
            const array = arrays.get(name);
            if (!array) throw new InputError(`${file.name} has no array ${name}.`);
            return recordNumbers(file, array.record, array.type, start * array.type.BYTES_PER_ELEMENT, count, allocate);
          },
          close: () => file.close(),
        };
      },
    };
  }
}

function parse(file: BinaryFile): Dump {
  const parser = new DumpParser(file);
  const identifier = parser.identifier();
  const header = parser.header();
  const blocks = parser.blocks(header.number('nblocks') ?? 1);
  const particles = blocks.map((groups) => parser.particlesOf(groups)).filter(({ rows }) => rows > 0);
  // Every MPI block repeats all the sinks.
  const sinks = blocks.map((groups) => groups.at(SINK_GROUP)).find((group) => group && group.rows > 0);
  const tables = { particles: parser.tableOf(particles), sinks: parser.tableOf(sinks ? [sinks] : []) };
  return { format: 'phantom', path: file.path, name: file.name, identifier, header, ...tables };
}

export function readPhantomBinary(path: string, littleEndian: boolean, options: ReadOptions): Contents {
  return withFile(path, (file) => contentsOf(parse(file), options), littleEndian);
}

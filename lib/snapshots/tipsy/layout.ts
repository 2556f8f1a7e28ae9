// Where the particles of a Tipsy file lie. Only the file's size tells the header's length and the precision.
import { basename } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { Assumption, Column } from '../../particles/source.js';
import type { Probe } from '../format.js';
import type { Settings } from '../settings.js';
import { addsUp, headersOf, SHORT_HEADER_BYTES, type TipsyHeader } from './header.js';

/** The three structures, in file order. */
const FAMILIES = [
  { type: 'gas', names: ['mass', 'pos', 'vel', 'rho', 'temp', 'hsmooth', 'metals', 'phi'] },
  { type: 'dm', names: ['mass', 'pos', 'vel', 'eps', 'phi'] },
  { type: 'stars', names: ['mass', 'pos', 'vel', 'metals', 'tform', 'eps', 'phi'] },
] as const;

export interface Member {
  /** From the start of the structure. */
  readonly offset: number;
  readonly components: number;
  readonly bytes: number;
}

export interface TipsyFamily {
  readonly type: (typeof FAMILIES)[number]['type'];
  readonly count: number;
  /** The number of particles before it, and its place in the file. */
  readonly firstRow: number;
  readonly offset: number;
  readonly rowBytes: number;
  readonly members: ReadonlyMap<string, Member>;
}

export interface TipsyLayout {
  readonly header: TipsyHeader;
  readonly families: readonly TipsyFamily[];
  readonly bytes: number;
  readonly assumptions: readonly Assumption[];
}

/** Bytes per component. */
interface Precision {
  readonly pos: number;
  readonly vel: number;
}

function layoutWith(header: TipsyHeader, headerBytes: number, precision: Precision): TipsyLayout {
  let offset = headerBytes;
  let firstRow = 0;
  const families = FAMILIES.map(({ type, names }, i): TipsyFamily => {
    const members = new Map<string, Member>();
    let rowBytes = 0;
    for (const name of names) {
      const [components, bytes] = name === 'pos' || name === 'vel' ? [3, precision[name]] : [1, 4];
      members.set(name, { offset: rowBytes, components, bytes });
      rowBytes += components * bytes;
    }
    const family = { type, count: header.counts[i], firstRow, offset, rowBytes, members };
    offset += family.count * rowBytes;
    firstRow += family.count;
    return family;
  });
  return { header, families, bytes: offset, assumptions: [] };
}

const DOUBLE_POSITIONS: Assumption = {
  topic: 'precision',
  message:
    "The file's size shows that either positions or velocities are in double precision. Took the positions; " +
    '--parameter-file with bDoubleVel = 1 changes that.',
};

function sizeMismatchError(
  name: string,
  bytes: number,
  { families, bytes: expected, header }: TipsyLayout,
): InputError {
  const cut = families.find(({ offset, count, rowBytes }) => count > 0 && bytes < offset + count * rowBytes);
  if (cut) {
    return new InputError(
      `${name} ends inside its ${cut.count} ${cut.type} particles (expected ${cut.count * cut.rowBytes} bytes, found ` +
        `${Math.max(0, bytes - cut.offset)}). Copy the file again.`,
    );
  }
  return new InputError(
    `${name} has ${bytes} bytes, but the ${header.counts.join(' + ')} gas, dark and star particles of its Tipsy ` +
      `header take ${expected}, and double precision does not fit either. Copy the file again.`,
  );
}

export function layoutOf({ path, head, bytes }: Probe, settings: Settings | undefined): TipsyLayout {
  const headers = headersOf(head);
  const consistent = headers.filter(addsUp);
  if (consistent.length === 0) {
    throw new InputError(
      `The Tipsy header of ${basename(path)} counts ${headers[0].total} particles, but ` +
        `${headers[0].counts.join(' + ')} of gas, dark matter and stars. Copy the file again.`,
    );
  }
  const width = (key: string): number => (settings?.number(key) ? 8 : 4);
  const stated = { pos: width('bDoublePos'), vel: width('bDoubleVel') };
  const precisions = [stated, { pos: 4, vel: 4 }, { pos: 8, vel: 8 }, { pos: 8, vel: 4 }];
  for (const [i, precision] of precisions.entries()) {
    const layouts = consistent.flatMap((header) =>
      [4, 0].map((pad) => layoutWith(header, SHORT_HEADER_BYTES + pad, precision)),
    );
    const layout = layouts.find((each) => each.bytes === bytes);
    // A standard file always has the padding, so one that seems to lack it has lost its last four bytes.
    if (!layout || (!layout.header.littleEndian && layout.families[0].offset === SHORT_HEADER_BYTES)) continue;
    // Likewise where the padding is there to see: no run starts with a particle of no mass.
    const padded = head.length >= SHORT_HEADER_BYTES + 4 && head.readUInt32LE(SHORT_HEADER_BYTES) === 0;
    if (padded && layout.families[0].offset === SHORT_HEADER_BYTES) continue;
    return i === precisions.length - 1 ? { ...layout, assumptions: [DOUBLE_POSITIONS] } : layout;
  }
  throw sizeMismatchError(basename(path), bytes, layoutWith(consistent[0], SHORT_HEADER_BYTES + 4, stated));
}

/** One member of each of the structures in `rows`. */
export function memberOf(rows: Buffer, rowBytes: number, member: Member, littleEndian: boolean): Column {
  const { offset, components, bytes } = member;
  const count = rows.length / rowBytes;
  const view = new DataView(rows.buffer, rows.byteOffset, rows.length);
  const values = new (bytes === 8 ? Float64Array : Float32Array)(count * components);
  for (let row = 0, i = 0; row < count; row++) {
    for (let k = 0, at = row * rowBytes + offset; k < components; k++, at += bytes) {
      values[i++] = bytes === 8 ? view.getFloat64(at, littleEndian) : view.getFloat32(at, littleEndian);
    }
  }
  return values;
}

// Writes GADGET binary files for the tests.
import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs';

const SETTERS = {
  f4: [4, 'setFloat32'],
  f8: [8, 'setFloat64'],
  u2: [2, 'setUint16'],
  u4: [4, 'setUint32'],
  u8: [8, 'setBigUint64'],
};

export function pack(type, values, littleEndian = true) {
  const [width, set] = SETTERS[type];
  const view = new DataView(new ArrayBuffer(values.length * width));
  values.forEach((value, i) => view[set](i * width, type === 'u8' ? BigInt(value) : value, littleEndian));
  return Buffer.from(view.buffer);
}

function headerBytes(header, littleEndian) {
  const { counts, totals = counts, masses = [], time = 0, redshift = 0, box = 0, files = 1 } = header;
  const { omegaMatter = 0, omegaLambda = 0, hubble = 0, cooling = 0, sfr = 0, entropy = 0, gadget4 } = header;
  const types = gadget4 ? counts.length : Math.max(6, counts.length);
  const padded = (values, length = types + (types % 2)) => Array.from({ length }, (_, i) => values[i] ?? 0);
  const members = gadget4
    ? [
        ['u8', [...counts, ...totals]],
        ['f8', [...padded(masses, types), time, redshift, box]],
        ['u4', [files, 0, 7, 7, 0, 0]],
      ]
    : [
        ['u4', padded(counts)],
        ['f8', [...padded(masses, types), time, redshift]],
        ['u4', [sfr, sfr, ...padded(totals).map((total) => total % 2 ** 32), cooling, files]],
        ['f8', [box, omegaMatter, omegaLambda, hubble]],
        ['u4', [0, 0, ...padded(totals).map((total) => Math.floor(total / 2 ** 32)), entropy]],
      ];
  const parts = members.map(([type, values]) => pack(type, values, littleEndian));
  return Buffer.concat(parts, gadget4 ? undefined : 256);
}

/**
 * `blocks` are [label, values, type]. In place of values, a Buffer is written as it is, and `{ bytes, last }` is a hole
 * in a sparse file that ends with the values `last`.
 */
export function writeGadget(path, header, blocks, { format = 1, littleEndian = true, float = 'f4', id = 'u4' } = {}) {
  const file = openSync(path, 'w');
  let offset = 0;
  const put = (bytes) => (offset += writeSync(file, bytes, 0, bytes.length, offset));
  const marker = (length) => pack('u4', [length % 2 ** 32], littleEndian);
  for (const [label, values, type = label === 'ID' ? id : float] of [
    ['HEAD', headerBytes(header, littleEndian)],
    ...blocks,
  ]) {
    const data = Buffer.isBuffer(values) ? values : pack(type, values.last ?? values, littleEndian);
    const length = values.bytes ?? data.length;
    if (format === 2) [marker(8), Buffer.from(label.padEnd(4)), marker(length + 8), marker(8)].forEach(put);
    put(marker(length));
    offset += length - data.length;
    put(data);
    put(marker(length));
  }
  ftruncateSync(file, offset);
  closeSync(file);
  return path;
}

/** An INFO block from [label, number type, components, the types that have it]. */
export function infoBlock(lines) {
  const line = ([label, type, components, present]) => [
    Buffer.from(label.padEnd(4) + type.padEnd(8)),
    pack('u4', [components, ...[0, 1, 2, 3, 4, 5].map((i) => Number(present.includes(i)))]),
  ];
  return ['INFO', Buffer.concat(lines.flatMap(line))];
}

/** POS, VEL and ID of `count` particles numbered from `first`: particle n is at (n, 2n, 3n) and moves at minus that. */
export function motion(count, first = 1) {
  const ids = Array.from({ length: count }, (_, i) => first + i);
  const position = ids.flatMap((n) => [n, 2 * n, 3 * n]);
  return [
    ['POS', position],
    ['VEL', position.map((x) => -x)],
    ['ID', ids],
  ];
}

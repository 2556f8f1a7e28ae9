// Writes Tipsy files and their auxiliary arrays.
import { writeFileSync } from 'node:fs';

const MEMBERS = {
  gas: ['mass', 'pos', 'vel', 'rho', 'temp', 'hsmooth', 'metals', 'phi'],
  dark: ['mass', 'pos', 'vel', 'eps', 'phi'],
  star: ['mass', 'pos', 'vel', 'metals', 'tform', 'eps', 'phi'],
};

const SIZES = { Int32: 4, Float32: 4, Float64: 8, BigInt64: 8 };

function pack(type, values, littleEndian) {
  const view = new DataView(new ArrayBuffer(SIZES[type] * values.length));
  values.forEach((value, i) => view[`set${type}`](i * SIZES[type], value, littleEndian));
  return Buffer.from(view.buffer);
}

/** Each particle is an object; members that it lacks are zero. `doubles` lists "pos" or "vel". */
export function writeTipsy(path, { time = 0, littleEndian = false, padded = true, doubles = [], total, ...families }) {
  const lists = Object.keys(MEMBERS).map((family) => families[family] ?? []);
  const counts = [total ?? lists.flat().length, 3, ...lists.map(({ length }) => length), ...(padded ? [0] : [])];
  const rows = Object.values(MEMBERS).flatMap((names, family) =>
    lists[family].flatMap((particle) =>
      names.map((name) => {
        const values = name === 'pos' || name === 'vel' ? (particle[name] ?? [0, 0, 0]) : [particle[name] ?? 0];
        return pack(doubles.includes(name) ? 'Float64' : 'Float32', values, littleEndian);
      }),
    ),
  );
  writeFileSync(
    path,
    Buffer.concat([pack('Float64', [time], littleEndian), pack('Int32', counts, littleEndian), ...rows]),
  );
  return path;
}

/** `type` is 'ascii', or a type of DataView. */
export function writeAuxiliary(path, count, values, type, littleEndian = false) {
  if (type === 'ascii') writeFileSync(path, `${[count, ...values].join('\n')}\n`);
  else writeFileSync(path, Buffer.concat([pack('Int32', [count], littleEndian), pack(type, values, littleEndian)]));
}

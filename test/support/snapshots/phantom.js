// Writes Phantom dumps, record by record as Fortran does.
import { writeFileSync } from 'node:fs';

const KINDS = ['int', 'int1', 'int2', 'int4', 'int8', 'real', 'real4', 'real8'];
const ARRAY_KINDS = { itype: 'int1', apr_level: 'int1', iorig: 'int8', h: 'real4', dt: 'real4', poten: 'real4' };
const HEADER_KINDS = {
  int: [
    'nparttot',
    'ntypes',
    'npartoftype',
    'nblocks',
    'nptmass',
    'ndustlarge',
    'ndustsmall',
    'isink',
    'majorv',
    'minorv',
  ],
  int4: ['ieos'],
  real8: ['udist', 'umass', 'utime'],
};
const SETTERS = { int1: 'Int8', int2: 'Int16', int4: 'Int32', int8: 'BigInt64', real4: 'Float32', real8: 'Float64' };

/** Particles on a line: x = 0, 1, 2 …, y = 2x, z = −x, h = 1. */
export function line(count, more = {}) {
  const x = Array.from({ length: count }, (_, i) => i);
  return { x, y: x.map((v) => 2 * v), z: x.map((v) => 0 - v), h: x.map(() => 1), ...more };
}

/**
 * `particles`, `sinks` and `magnetic` are arrays by tag; "dustfrac_2" is written as a second "dustfrac". `blocks` gives
 * the rows of each MPI block. Records longer than `pieceBytes` are split as gfortran splits those of 2 GiB.
 */
export function writeDump(path, options) {
  const { particles, sinks = {}, magnetic, littleEndian = true, int = 4, real = 8, pieceBytes = Infinity } = options;
  const { identifier = 'FT:Phantom:2025.0.0: (hydro): 01/01/2025', blocks = [Object.values(particles)[0].length] } =
    options;
  const count = blocks.reduce((a, b) => a + b);
  const header = {
    ...{ nparttot: count, ntypes: 28, npartoftype: [count], nblocks: blocks.length, majorv: 2025, minorv: 0 },
    ...{ ieos: 1, time: 2, gamma: 1, RK2: 1.5, hfact: 1.2, massoftype: [1], udist: 100, umass: 1000, utime: 4 },
    ...options.header,
  };

  const pack = (kind, values) => {
    const sized = { int: `int${int}`, real: `real${real}` }[kind] ?? kind;
    const width = Number(sized.at(-1));
    const view = new DataView(new ArrayBuffer(width * values.length));
    values.forEach((value, i) => {
      view[`set${SETTERS[sized]}`](i * width, sized === 'int8' ? BigInt(value) : value, littleEndian);
    });
    return Buffer.from(view.buffer);
  };
  const out = [];
  const record = (...parts) => {
    const bytes = Buffer.concat(parts);
    for (let at = 0; at === 0 || at < bytes.length; at += pieceBytes) {
      const piece = bytes.subarray(at, at + pieceBytes);
      const more = at + pieceBytes < bytes.length;
      out.push(pack('int4', [more ? -piece.length : piece.length]), piece);
      out.push(pack('int4', [at > 0 ? -piece.length : piece.length]));
    }
  };
  const tag = (name) => Buffer.from(name.replace(/_\d$/, '').padEnd(16));

  record(pack('int', [60769]), pack('real', [60878]), pack('int', [60878, 1, 690706]));
  record(Buffer.from(identifier.padEnd(100)));
  for (const kind of KINDS) {
    const entries = Object.entries(header)
      .filter(([name]) => (KINDS.find((each) => HEADER_KINDS[each]?.includes(name)) ?? 'real') === kind)
      .flatMap(([name, value]) => [value ?? []].flat().map((each) => [name, each]));
    record(pack('int', [entries.length]));
    if (entries.length === 0) continue;
    record(...entries.map(([name]) => tag(name)));
    record(
      pack(
        kind,
        entries.map(([, value]) => value),
      ),
    );
  }

  record(pack('int', [blocks.length * (magnetic ? 4 : 2)]));
  let start = 0;
  for (const rows of blocks) {
    const own = (arrays) => Object.entries(arrays).map(([name, values]) => [name, values.slice(start, start + rows)]);
    const groups = [own(particles), Object.entries(sinks), ...(magnetic ? [[], own(magnetic)] : [])];
    const byKind = groups.map((arrays, group) =>
      KINDS.map((kind) => arrays.filter(([name]) => ((group === 0 && ARRAY_KINDS[name]) || 'real') === kind)),
    );
    groups.forEach((arrays, group) => {
      record(
        pack('int8', [arrays[0]?.[1].length ?? 0]),
        pack(
          'int',
          byKind[group].map(({ length }) => length),
        ),
      );
    });
    for (const kinds of byKind) {
      kinds.forEach((arrays, kind) => {
        for (const [name, values] of arrays) {
          record(tag(name));
          record(pack(KINDS[kind], values));
        }
      });
    }
    start += rows;
  }
  writeFileSync(path, Buffer.concat(out));
  return path;
}

// Rockstar's halos_N.K.bin: `struct binary_output_header`, a `struct halo` for each halo, and then their particles' IDs.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { withFile } from '../../snapshots/binary-file.js';
import type { Probe } from '../../snapshots/format.js';
import type { CatalogueContents, CatalogueFormat, ColumnReference, HaloPart, StoredList } from '../format.js';
import { countOf, readStored } from '../rows.js';
import { definitionOf, joinChunks, UNITS, type Chunk } from './rockstar.js';
import { columnBy } from './units.js';

const MAGIC = 0xfadedacec0c0d0d0n;
const HEADER_BYTES = 256;
const ID_BYTES = 8;
const PLAIN_RECORD = 264;
/** Rockstar-Galaxies adds the masses of stars, gas and black holes. */
const GALAXIES_RECORD = 288;
/** MASS_DEFINITION to MASS_DEFINITION5, as Rockstar has them by default. */
const DEFINITIONS = ['vir', '200b', '200c', '500c', '2500c'];

type NumberKind = 'float' | 'int32' | 'int64';

interface Member {
  readonly offset: number;
  readonly kind: NumberKind;
  readonly components: number;
}

const sizeOf = (kind: NumberKind): number => (kind === 'int64' ? 8 : 4);

/** The members of `struct halo`, with "pos" split into x to vz. Each lies at a multiple of its size. */
function recordLayout(bytes: number, revision: number): Map<string, Member> {
  const isGalaxies = bytes === GALAXIES_RECORD;
  const runs: [NumberKind, string][] = [
    ['int64', 'id'],
    [
      'float',
      'x y z vx vy vz corevel:3 bulkvel:3 m r child_r vmax_r mgrav vmax rvmax rs klypin_rs vrms J:3 energy spin',
    ],
    ['float', 'alt_m:4 Xoff Voff b_to_a c_to_a A:3 b_to_a2 c_to_a2 A2:3 bullock_spin kin_to_pot m_pe_b m_pe_d'],
    ['float', revision >= 2 && !isGalaxies ? 'halfmass_radius' : ''],
    ['int64', 'num_p num_child_particles p_start desc flags n_core'],
    ['float', 'min_pos_err min_vel_err min_bulkvel_err'],
    ['int32', isGalaxies ? 'type' : ''],
    ['float', isGalaxies ? 'sm gas bh' : ''],
  ];
  const members = new Map<string, Member>();
  let offset = 0;
  for (const [kind, names] of runs) {
    for (const [, name, count = '1'] of names.matchAll(/(\w+)(?::(\d))?/g)) {
      offset = Math.ceil(offset / sizeOf(kind)) * sizeOf(kind);
      members.set(name, { offset, kind, components: Number(count) });
      offset += Number(count) * sizeOf(kind);
    }
  }
  return members;
}

function numberAt(view: DataView, offset: number, kind: NumberKind, littleEndian: boolean): number {
  if (kind === 'int64') return Number(view.getBigInt64(offset, littleEndian));
  return kind === 'int32' ? view.getInt32(offset, littleEndian) : view.getFloat32(offset, littleEndian);
}

/** Undefined unless the file begins with Rockstar's mark. */
function isLittleEndian({ head }: Probe): boolean | undefined {
  if (head.length < 8) return undefined;
  return head.readBigUInt64LE() === MAGIC || (head.readBigUInt64BE() === MAGIC ? false : undefined);
}

function chunkOf(probe: Probe, standard: StoredList['standard']): Chunk & { idsOf(row: number): BigInt64Array } {
  const { path, bytes } = probe;
  const littleEndian = isLittleEndian(probe);
  if (littleEndian === undefined) throw new InputError(`${path} lacks Rockstar's mark. Copy the file again.`);
  const viewOf = (offset: number, length: number, what: string): DataView =>
    new DataView(withFile(path, (file) => file.read(offset, length, what)).buffer);
  const header = viewOf(0, HEADER_BYTES, 'its header');
  const stated = (offset: number, kind: NumberKind): number => numberAt(header, offset, kind, littleEndian);
  const rows = stated(64, 'int64');
  const particles = stated(72, 'int64');
  const recordBytes = rows === 0 ? PLAIN_RECORD : (bytes - HEADER_BYTES - ID_BYTES * particles) / rows;
  if (rows < 0 || (recordBytes !== PLAIN_RECORD && recordBytes !== GALAXIES_RECORD)) {
    throw new InputError(
      `${path} has ${bytes} bytes, which does not fit ${rows} haloes of ${PLAIN_RECORD} or ${GALAXIES_RECORD} bytes ` +
        `and ${particles} IDs. Copy it again; or if this Rockstar was changed, give its text catalogue.`,
    );
  }
  const layout = recordLayout(recordBytes, stated(96, 'int32'));
  const read: HaloPart['read'] = (names, first, end) => {
    const records = viewOf(HEADER_BYTES + first * recordBytes, (end - first) * recordBytes, 'its haloes');
    return names.map((name) => {
      const { offset, kind, components } = layout.get(name) as Member;
      return new Float64Array((end - first) * components).map((_, i) => {
        const place = Math.floor(i / components) * recordBytes + offset + (i % components) * sizeOf(kind);
        return numberAt(records, place, kind, littleEndian);
      });
    });
  };
  const columns = [...layout].map(([name, { components }]) => columnBy(UNITS, name, components));
  const list = { columns, standard, parts: rows > 0 ? [{ rows, read }] : [] };
  return {
    ...list,
    scaleFactor: stated(24, 'float'),
    hubble: stated(36, 'float'),
    bounds: [0, 1, 2, 3, 4, 5].map((i) => stated(40 + 4 * i, 'float')),
    box: stated(80, 'float'),
    idsOf(row) {
      const [[first], [count]] = readStored(list, ['p_start', 'num_p'], [row]);
      const start = HEADER_BYTES + rows * recordBytes + ID_BYTES * first;
      return withFile(path, (file) => file.numbers(BigInt64Array, start, count, 'its IDs'), littleEndian);
    },
  };
}

/** The files do not say which masses they hold. The settings that Rockstar writes beside them do. */
function standardOf(settings: string): StoredList['standard'] {
  const definitions = DEFINITIONS.map((usual, i) => {
    const pattern = new RegExp(`^"?MASS_DEFINITION${i > 0 ? i + 1 : ''}"?\\s*=\\s*"?(\\w+)`, 'm');
    return definitionOf(pattern.exec(settings)?.[1] ?? usual);
  });
  const standard: Record<string, ColumnReference> = { number: 'id', Mbound: 'mgrav', Rhalf: 'halfmass_radius' };
  for (const name of ['x', 'y', 'z', 'vx', 'vy', 'vz']) standard[name] = name;
  definitions.forEach((definition, i) => {
    if (definition) standard[`M${definition}`] ??= i === 0 ? 'm' : ['alt_m', i - 1];
    if (definition && i === 0) standard[`R${definition}`] = 'r';
  });
  return standard;
}

function contentsOf(path: string): CatalogueContents {
  const settings = [join(dirname(path), 'rockstar.cfg')].filter((file) => existsSync(file));
  const standard = standardOf(settings.map((file) => readFileSync(file, 'latin1')).join());
  const { chunks, files, ...contents } = joinChunks(path, (probe) => chunkOf(probe, standard));
  return {
    ...contents,
    format: 'rockstar-binary',
    files: [...files, ...settings],
    members(_, row) {
      let chunk = 0;
      while (row >= countOf(chunks[chunk])) row -= countOf(chunks[chunk++]);
      return { kind: 'ids', ids: chunks[chunk].idsOf(row) };
    },
  };
}

export const rockstarBinary: CatalogueFormat = {
  title: 'Rockstar as binary files',
  fileName: /^halos_\d+\.\d+\.bin$/,
  read: (probe) => (isLittleEndian(probe) === undefined ? undefined : contentsOf(probe.path)),
};

// Small halo catalogues. The run has a = 0.25 and h = 0.7, and a box of 10 comoving Mpc/h.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { infoBlock, pack, writeGadget } from './gadget.js';
import { data, swiftTree, swiftUnit, vectors, writeHdf5 } from './hdf5.js';

const RUN = { Time: 0.25, Redshift: 3, BoxSize: 1e4, HubbleParam: 0.7 };

const perType = (gas, stars) =>
  data(Int32Array.from(gas.flatMap((count, i) => [count, 0, 0, 0, stars[i], 0])), { width: 6 });

/** Three groups and three subhaloes in three files, of which the last is empty. Group 1 has two subhaloes. */
export function writeSubfind(folder, subhalos = 'Nsubgroups') {
  mkdirSync(join(folder, 'groups_007'));
  const write = (part, groups, subs, tree) => {
    const counts = {
      Ngroups_ThisFile: groups,
      Ngroups_Total: 3,
      [`${subhalos}_ThisFile`]: subs,
      [`${subhalos}_Total`]: 3,
    };
    const Header = { attributes: { ...RUN, ...counts, NumFiles: 3 } };
    writeHdf5(join(folder, 'groups_007', `fof_subhalo_tab_007.${part}.hdf5`), { Header, ...tree });
  };
  write(0, 2, 1, {
    Group: {
      ...{ GroupPos: vectors([1000, 2000, 3000, 7000, 7000, 7000]), GroupVel: vectors([10, 20, 30, 0, 0, 0]) },
      ...{
        Group_M_Crit200: [5, 9],
        Group_R_Crit200: [50, 60],
        GroupNsubs: [1, 2],
        GroupLenType: perType([2, 4], [2, 1]),
      },
    },
    Subhalo: {
      SubhaloPos: vectors([1000, 2000, 3000]),
      SubhaloVel: vectors([1, 2, 3]),
      SubhaloLenType: perType([1], [2]),
    },
  });
  write(1, 1, 2, {
    Group: {
      ...{ GroupPos: vectors([4000, 0, 0]), GroupVel: vectors([0, 0, 0]), Group_M_Crit200: [0], Group_R_Crit200: [0] },
      ...{ GroupNsubs: [0], GroupLenType: perType([1], [0]) },
    },
    Subhalo: {
      ...{ SubhaloPos: vectors(Array(6).fill(7000)), SubhaloVel: vectors(Array(6).fill(0)) },
      SubhaloLenType: perType([2, 1], [1, 0]),
    },
  });
  write(2, 0, 0, { Group: {}, Subhalo: {} });
  return join(folder, 'groups_007');
}

/** Two groups and a subhalo in GADGET's format 2, as sub_007.0 and sub_007.1. */
export function writeBinarySubfind(folder, littleEndian) {
  const header = { totals: [2, 1, 5], files: 2, time: 0.25, redshift: 3, box: 1e4, hubble: 0.7 };
  const write = (part, counts, blocks) =>
    writeGadget(join(folder, `sub_007.${part}`), { ...header, counts }, blocks, { format: 2, littleEndian });
  const group = (length, offset, subhalos, x) => [
    ...[
      ['GLEN', [length], 'u4'],
      ['GOFF', [offset], 'u4'],
      ['NSUB', [subhalos], 'u4'],
    ],
    ...[
      ['GPOS', [x, 2, 3]],
      ['MCRI', [x]],
      ['R500', [70]],
      ['R5CC', [50], 'f8'],
      ['MGAS', [1, 2]],
    ],
  ];
  const info = littleEndian ? [infoBlock([['MGAS', 'FLOATN', 2, [0]]])] : [];
  write(0, [1, 0, 3], [...info, ...group(2, 0, 0, 10), ['PID', [11, 12, 13], 'u8']]);
  const subhalo = [
    ['SLEN', [2], 'u4'],
    ['SOFF', [3], 'u4'],
    ['SPOS', [4, 5, 6]],
    ['SVEL', [7, 8, 9]],
  ];
  write(1, [1, 1, 2], [...info, ...group(3, 2, 1, 20), ...subhalo, ['PID', [14, 15], 'u8']]);
}

export function writeSoap(folder) {
  const { Header, Units, Cosmology } = swiftTree();
  const physical = { 'Value stored as physical': 1 };
  const sphere = (mass, radius, more) => ({
    TotalMass: data(mass, swiftUnit({ mass: 1 })),
    SORadius: data(radius, swiftUnit({ length: 1, a: 1 }, more)),
  });
  return writeHdf5(join(folder, 'halo_properties_0007.hdf5'), {
    ...{ Header, Units, Cosmology },
    InputHalos: { HaloCentre: vectors([0, 0, 0, 400, 800, 1200], swiftUnit({ length: 1, a: 1 })), IsCentral: [0, 1] },
    BoundSubhalo: { CentreOfMassVelocity: vectors([0, 0, 0, 5, 6, 7], swiftUnit({ length: 1, time: -1 })) },
    SO: {
      '200_crit': sphere([0, 3], [0, 40]),
      BN98: sphere([0, 4], [0, 12], physical),
      '5xR_500_crit': sphere([0, 9], [0, 9]),
    },
  });
}

/** One halo at (1, 2, 3) Mpc/h with two particles, at the offsets of Rockstar's structs. */
export function writeRockstar(path, id, recordBytes) {
  const bytes = Buffer.alloc(256 + recordBytes + 16);
  bytes.writeBigUInt64LE(0xfadedacec0c0d0d0n);
  const members = [
    ...[
      [24, 'f4', [0.25, 0.3, 0.7, 0.7]],
      [64, 'u8', [1, 2]],
      [80, 'f4', [10]],
      [96, 'u4', [2]],
    ],
    ...[
      [256, 'u8', [id]],
      [256 + 8, 'f4', [1, 2, 3, 4, 5, 6]],
      [256 + 56, 'f4', [7e11, 70]],
    ],
    ...[
      [256 + 116, 'f4', [0, 1.4e11]],
      [256 + 196, 'f4', [14]],
      [256 + 200, 'u8', [2]],
    ],
    [256 + recordBytes, 'u8', [10 * id, 10 * id + 1]],
  ];
  for (const [offset, type, values] of members) pack(type, values).copy(bytes, offset);
  writeFileSync(path, bytes);
  return path;
}

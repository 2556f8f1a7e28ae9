// Subfind in GADGET's format 2, as Magneticum and OpenGadget3 write it. Groups, subhaloes and the IDs of their particles
// stand in the places of the particle types 0, 1 and 2.
import { InputError } from '../../core/errors.js';
import type { Column } from '../../particles/source.js';
import { withFile, type ColumnType } from '../../snapshots/binary-file.js';
import { framingOf } from '../../snapshots/gadget/framing.js';
import { readInfo } from '../../snapshots/gadget/layout.js';
import { scanFile, type GadgetFile } from '../../snapshots/gadget/records.js';
import { filesOfSet } from '../../snapshots/locate.js';
import { components, type CatalogueContents, type CatalogueFormat, type HaloPart, type StoredList } from '../format.js';
import { checkTotal, epochOf, groupOf, LENGTH, MASS, runningTotals, SPEED } from './subfind.js';
import { countOf, readStored } from '../rows.js';
import { columnBy, type UnitRules } from './units.js';

const GROUPS = 0;
const SUBHALOS = 1;
const IDS = 2;
const FILE_NAME = /(?:^|[\\/])sub_\d+(\.\d+)?$/;

/** The labels end in these. A later one wins, where a file has two for one definition. */
const OVERDENSITIES = {
  TOP: 'vir',
  VIR: 'vir',
  200: '200m',
  MEA: '200m',
  CRI: '200c',
  500: '500m',
  '5CC': '500c',
  '25K': '2500c',
};
const ENDINGS = Object.keys(OVERDENSITIES).join('|');

const COUNTS = /^(GLEN|GOFF|NCON|NSUB|FSUB|SLEN|SOFF|SSUB|MBID|GRNR|PID)$/;
const UNITS: UnitRules = [
  [new RegExp(`^(R(${ENDINGS})|GPOS|SPOS|SCM|RMAX|RHMS|SHMR)$`), LENGTH],
  [new RegExp(`^(M(${ENDINGS})|MTOT|MCON|MGAS|MSTR|MSUB|SMST)$`), MASS],
  [/^(SVEL|VMAX)$/, SPEED],
  [/^SSFR$/, 'Msun/yr'],
  [COUNTS, ''],
];

/** By type: the blocks that are read where no INFO block describes them. */
const USUAL_BLOCKS = [
  new RegExp(`^([MR](${ENDINGS})|GLEN|GOFF|MTOT|GPOS|NCON|MCON|NSUB|FSUB)$`),
  /^(SLEN|SOFF|SSUB|MSUB|SPOS|SVEL|SCM|SPIN|DSUB|VMAX|RMAX|RHMS|MBID|GRNR)$/,
  /^PID$/,
];

interface Block {
  readonly offset: number;
  readonly components: number;
  readonly numbers: ColumnType;
}

function blocksOf(file: GadgetFile, type: number): Map<string, Block> {
  const info = readInfo(file);
  const rows = file.header.counts[type];
  const blocks = new Map<string, Block>();
  for (const { label = '', offset, bytes } of rows > 0 ? file.records : []) {
    const stated = info.get(label);
    if (!(stated ? stated.holders(type, file.header) : USUAL_BLOCKS[type].test(label))) continue;
    const components = stated?.components ?? (/^(GPOS|SPOS|SVEL|SCM|SPIN)$/.test(label) ? 3 : 1);
    const types =
      (stated?.integer ?? COUNTS.test(label)) ? [Uint32Array, BigUint64Array] : [Float32Array, Float64Array];
    const numbers = types.find(({ BYTES_PER_ELEMENT }) => bytes === rows * components * BYTES_PER_ELEMENT);
    if (numbers) blocks.set(label, { offset, components, numbers });
    else if (USUAL_BLOCKS[type].test(label)) {
      throw new InputError(`Block ${label} of ${file.name} has ${bytes} bytes for ${rows} rows. Copy the file again.`);
    }
  }
  return blocks;
}

function listOf(files: readonly GadgetFile[], type: number, standard: StoredList['standard']): StoredList {
  const holders = files.filter(({ header }) => header.counts[type] > 0);
  const parts = holders.map((file): HaloPart => {
    const blocks = blocksOf(file, type);
    const readBlock = (name: string, first: number, end: number): Column => {
      const block = blocks.get(name);
      if (!block) throw new InputError(`${file.name} lacks the block ${name}. Copy the file again.`);
      const { offset, components, numbers } = block;
      const start = offset + first * components * numbers.BYTES_PER_ELEMENT;
      const length = (end - first) * components;
      return withFile(
        file.path,
        (opened) => opened.numbers(numbers, start, length, `block ${name}`),
        file.littleEndian,
      );
    };
    return {
      rows: file.header.counts[type],
      read: (names, first, end) => names.map((name) => readBlock(name, first, end)),
    };
  });
  const blocks = holders.length > 0 ? [...blocksOf(holders[0], type)] : [];
  return { columns: blocks.map(([name, block]) => columnBy(UNITS, name, block.components)), parts, standard };
}

function idsIn(list: StoredList, first: number, count: number, file: string): BigUint64Array {
  if (!(count >= 0 && first + count <= countOf(list))) {
    throw new InputError(`The catalogue ${file} does not hold the IDs of its haloes' particles. Leave out --members.`);
  }
  const ids = new BigUint64Array(count);
  let done = 0;
  let passed = 0;
  for (const part of list.parts) {
    const start = first + done - passed;
    passed += part.rows;
    if (done === count || start >= part.rows) continue;
    for (const id of part.read(['PID'], start, Math.min(part.rows, start + count - done))[0]) ids[done++] = BigInt(id);
  }
  return ids;
}

function membersIn(
  groups: StoredList,
  subhalos: StoredList,
  ids: StoredList,
  file: string,
): CatalogueContents['members'] {
  const startsOf = runningTotals(file);
  return ({ kind }, row) => {
    const starts = startsOf(groups, 'GLEN');
    if (kind === 'halo') return { kind: 'ids', ids: idsIn(ids, starts[row], starts[row + 1] - starts[row], file) };
    const group = groupOf(row, startsOf(groups, 'NSUB'), file);
    const [[groupOffset]] = readStored(groups, ['GOFF'], [group]);
    const [[offset], [count]] = readStored(subhalos, ['SOFF', 'SLEN'], [row]);
    // The stored offsets overflow at 2³², so only their difference is used.
    return { kind: 'ids', ids: idsIn(ids, starts[group] + ((offset - groupOffset) >>> 0), count, file) };
  };
}

function contentsOf(path: string): CatalogueContents {
  const scan = (file: string): GadgetFile => scanFile(file, (_, label = '') => ({ name: label, lengths: [] }));
  const { header, name } = scan(path);
  const files = filesOfSet(path, header.fileCount, 'catalogue').map(scan);
  const { time, redshift, boxSize, hubble } = header.facts;
  const stray = files.find((file) => file.header.facts.time !== time);
  if (stray) throw new InputError(`${stray.name} is of another time than ${name}. Copy the files of one catalogue.`);
  const labels = new Set(files.flatMap(({ records }) => records.map(({ label }) => label)));
  const sizes = Object.entries(OVERDENSITIES).flatMap(([ending, definition]) =>
    ['M', 'R'].filter((letter) => labels.has(letter + ending)).map((letter) => [letter + definition, letter + ending]),
  );
  const halos = listOf(files, GROUPS, { ...components('', 'GPOS'), ...Object.fromEntries(sizes), Mfof: 'MTOT' });
  const ofSubhalos = { ...components('', 'SPOS'), ...components('v', 'SVEL'), Mbound: 'MSUB', Rhalf: 'RHMS' };
  const subhalos = listOf(files, SUBHALOS, ofSubhalos);
  checkTotal(halos, header.totals[GROUPS], 'groups', name);
  checkTotal(subhalos, header.totals[SUBHALOS], 'subhaloes', name);
  if (halos.parts.length > 0 && !labels.has('GPOS')) {
    throw new InputError(`${name} lacks the block GPOS, with the centres of the groups. Give Subfind's catalogue.`);
  }
  return {
    format: 'subfind-gadget-2',
    files: files.map((file) => file.path),
    run: {
      ...epochOf(time, redshift),
      hubble: hubble || 1,
      box: boxSize ? { side: boxSize, unit: LENGTH } : undefined,
    },
    halos,
    subhalos,
    members: membersIn(halos, subhalos, listOf(files, IDS, {}), name),
  };
}

export const subfindBinary: CatalogueFormat = {
  title: "Subfind in GADGET's format 2",
  fileName: FILE_NAME,
  read({ path, head }) {
    const isOurs =
      framingOf(head)?.labelled && (head.includes('GLEN') || head.includes('SLEN') || FILE_NAME.test(path));
    return isOurs ? contentsOf(path) : undefined;
  },
};

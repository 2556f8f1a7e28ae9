// Files that another program has changed. Our readers refuse them or take them for foreign, but `verify` must say
// what differs, and `run` can restore them.
import { closeSync, chmodSync, copyFileSync, openSync, writeSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { Hdu } from '../../formats/fits/hdus.js';
import { planesOf } from '../../formats/pixels.js';
import { startOf } from '../../formats/read.js';
import { fromRecord, withPlanes } from '../../formats/record.js';
import type { AnyMap } from '../../maps/map.js';
import { BinaryFile } from '../../snapshots/binary-file.js';
import type { Hdf5File } from '../../snapshots/hdf5/storage/file.js';
import { contentOf, contentOfMaps, recipeIn, type Content } from './content.js';
import { areEqualToRounding, areTextsEqualToRounding } from './rounding.js';
import { withScratch } from './scratch.js';

const CARD_BYTES = 80;

/** The cards that say what the numbers mean, and where they lie. */
const OF_MEANING =
  /^(BUNIT|C(DELT|RVAL|RPIX|TYPE|UNIT|ROTA)\d|(CD|PC)\d_\d|BMAJ|BMIN|BPA|RESTFRQ|NSIDE|ORDERING|TUNIT\d+)$/;
const OF_SUMS = /^(CHECKSUM|DATASUM)\b/;

function isFits(path: string): boolean {
  return startOf(path).start.toString('latin1').startsWith('SIMPLE  =');
}

function isHdf5(path: string): boolean {
  return startOf(path).start.toString('latin1').startsWith('\x89HDF');
}

async function withHdus<T>(path: string, use: (hdus: Hdu[], file: BinaryFile) => T | Promise<T>): Promise<T> {
  const { listHdus } = await import('../../formats/fits/hdus.js');
  const file = new BinaryFile(path, false);
  try {
    return await use(listHdus(file), file);
  } finally {
    file.close();
  }
}

async function copyWithoutSums(path: string, copy: string): Promise<void> {
  const places = await withHdus(path, (hdus, file) => {
    const found: number[] = [];
    for (const { index } of hdus) {
      for (let at = hdus[index - 1]?.end ?? 0, card = ''; !card.startsWith('END     '); at += CARD_BYTES) {
        card = file.read(at, CARD_BYTES, 'a header').toString('latin1');
        if (OF_SUMS.test(card)) found.push(at);
      }
    }
    return found;
  });
  copyFileSync(path, copy);
  chmodSync(copy, 0o600);
  const descriptor = openSync(copy, 'r+');
  for (const at of places) writeSync(descriptor, ' '.repeat(CARD_BYTES), at);
  closeSync(descriptor);
}

/** The maps as their records describe them, with the values that the file now holds. */
async function recordedMaps(hdus: readonly Hdu[]): Promise<AnyMap[]> {
  const maps: AnyMap[] = [];
  for (const hdu of hdus.filter(({ header }) => header.has('MAPJSON'))) {
    const recorded = fromRecord(hdu.header.get('MAPJSON'), hdu.name);
    const count = recorded.flatMap(planesOf).length;
    const planes = hdu.type === 'BINTABLE' ? await hdu.readTable() : [];
    if (hdu.type === 'IMAGE')
      for (const image of hdus.slice(hdu.index, hdu.index + count)) planes.push(await image.readImage());
    while (planes.length < count) planes.push(new Float64Array());
    maps.push(...recorded.map((map) => withPlanes(map, planes.splice(0, planesOf(map).length))));
  }
  return maps;
}

/** What an output holds, even where its checksums or its cards no longer agree with it. */
export async function readCurrentContent(path: string): Promise<Content> {
  if (!isFits(path)) return contentOf(path);
  const plain = await contentOf(path).catch((error: unknown) => {
    if (error instanceof InputError) return error;
    throw error;
  });
  if (!(plain instanceof InputError) && recipeIn(plain)) return plain;
  // A file that lacks some of its units is no edited one, and keeps the reader's verdict.
  const isOursAndWhole = (hdus: Hdu[]): boolean =>
    hdus[0].header.has('SPHMAP') && hdus.length > hdus[0].count('NEXTEND', 0);
  if (!(await withHdus(path, isOursAndWhole))) return contentOf(path);
  return withScratch(async (scratch) => {
    const copy = join(scratch(), basename(path));
    await copyWithoutSums(path, copy);
    const maps = await withHdus(copy, recordedMaps);
    return maps.length > 0 ? contentOfMaps(maps) : contentOf(copy);
  });
}

interface CardChanges {
  /** A sentence for each card that gives the values another meaning. */
  readonly differences: string[];
  /** The keywords of the rest. */
  readonly others: string[];
}

function changesIn(own: readonly Hdu[], again: readonly Hdu[]): CardChanges {
  const differences = [] as string[];
  const others = new Set<string>();
  for (const hdu of own) {
    // A script may have written only some of a job's maps.
    const alike = ({ header }: Hdu): boolean =>
      ['EXTNAME', 'TFIELDS'].every((key) => header.get(key) === hdu.header.get(key));
    const twin = [...again.slice(hdu.index), ...again].find(alike);
    if (!twin) continue;
    for (const key of new Set([...twin.header.keys(), ...hdu.header.keys()])) {
      const [is, was] = [hdu, twin].map(({ header }) => header.get(key));
      // Other programs write fewer digits. The middle of a frame may be zero but for rounding, which a pixel measures.
      const step = key.startsWith('CRVAL') ? Number(twin.header.get(key.replace('CRVAL', 'CDELT'))) || 0 : 0;
      const near =
        typeof is === 'number' &&
        typeof was === 'number' &&
        (areEqualToRounding([is], [was]) || Math.abs(is - was) <= 1e-9 * Math.abs(step));
      if (is === was || near || OF_SUMS.test(key)) continue;
      const [now, then] = [is, was].map((value) => JSON.stringify(value) ?? 'absent');
      if (OF_MEANING.test(key)) differences.push(`In ${hdu.name}, ${key} is ${now}, and made again it is ${then}.`);
      else others.add(key);
    }
  }
  return { differences, others: [...others] };
}

/** The attributes by which other programs know what the numbers of an HDF5 file mean. */
const ATTRIBUTES_OF_MEANING = ['unit', 'axis_units', 'axis_min', 'axis_max', 'ordering', 'beam'];

function attributeChanges(own: Hdf5File, again: Hdf5File, path: string): string[] {
  if (again.kind(path) === undefined) return [];
  const changes = ATTRIBUTES_OF_MEANING.flatMap((name) => {
    const [is, was] = [own, again].map((file) => file.attributes(path).values(name)?.join(', ') ?? 'absent');
    return areTextsEqualToRounding(is, was) ? [] : `In ${path}, ${name} is "${is}", and made again it is "${was}".`;
  });
  const members = own.kind(path) === 'group' ? own.list(path) : [];
  return [...changes, ...members.flatMap((name) => attributeChanges(own, again, posix.join(path, name)))];
}

async function hdf5Changes(path: string, again: string): Promise<string[]> {
  const { Hdf5File } = await import('../../snapshots/hdf5/storage/file.js');
  const files: Hdf5File[] = [];
  try {
    for (const each of [path, again]) files.push(await Hdf5File.open(each));
    return attributeChanges(files[0], files[1], '/');
  } finally {
    for (const file of files) file.close();
  }
}

/** How the FITS cards or HDF5 attributes of an output differ from those of the same one made again. */
export async function headerChanges(path: string, again: string): Promise<CardChanges> {
  if (isFits(path) && isFits(again))
    return withHdus(path, (own) => withHdus(again, (others) => changesIn(own, others)));
  return { differences: isHdf5(path) && isHdf5(again) ? await hdf5Changes(path, again) : [], others: [] };
}

// Files that another program has changed. Our readers refuse them or take them for foreign, but `verify` must say
// what differs, and `run` can restore them.
import { posix } from 'node:path';
import { InputError, keepInputError } from '../../core/errors.js';
import { withHdus, type Hdu } from '../../snapshots/fits/hdus.js';
import { withHdf5 } from '../../formats/hdf5.js';
import { planesOf } from '../../formats/pixels.js';
import { storedFormatOf } from '../../formats/read.js';
import { fromRecord, withPlanes } from '../../formats/record.js';
import { tableIn } from '../../formats/tables/fits.js';
import type { AnyMap } from '../../maps/map.js';
import type { Hdf5File } from '../../snapshots/hdf5/storage/file.js';
import { contentOf, contentOfMaps, recipeIn, contentOfTable, type Content } from './content.js';
import { areEqualToRounding, areTextsEqualToRounding } from './rounding.js';

/** The cards that say what the numbers mean, and where they lie. */
const MEANINGFUL_CARDS =
  /^(BUNIT|C(DELT|RVAL|RPIX|TYPE|UNIT|ROTA)\d|(CD|PC)\d_\d|BMAJ|BMIN|BPA|RESTFRQ|NSIDE|ORDERING|TUNIT\d+)$/;
const CHECKSUM_CARDS = /^(CHECKSUM|DATASUM)\b/;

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
  if (storedFormatOf(path) !== 'FITS') return contentOf(path);
  const plain = await contentOf(path).catch(keepInputError);
  if (!(plain instanceof InputError) && recipeIn(plain)) return plain;
  async function readUnverified(hdus: Hdu[], file: { name: string }): Promise<Content> {
    // A file that lacks some of its units was not merely edited, so the reader's error stands.
    if (!hdus[0].header.has('SPHMAP') || hdus.length <= hdus[0].count('NEXTEND', 0)) return contentOf(path);
    if (hdus.some(({ header }) => header.has('SPHTABLE'))) return contentOfTable(tableIn(hdus, file));
    const maps = await recordedMaps(hdus);
    return maps.length > 0 ? contentOfMaps(maps) : contentOf(path);
  }
  return withHdus(path, readUnverified, false);
}

interface CardChanges {
  /** A sentence for each card that gives the values another meaning. */
  readonly differences: string[];
  /** The keywords of the rest. */
  readonly others: string[];
}

function changesIn(own: readonly Hdu[], again: readonly Hdu[]): CardChanges {
  const differences: string[] = [];
  const others = new Set<string>();
  for (const hdu of own) {
    // A script may have written only some of a job's maps.
    const alike = ({ header }: Hdu): boolean =>
      ['EXTNAME', 'TFIELDS'].every((key) => header.get(key) === hdu.header.get(key));
    const partner = [...again.slice(hdu.index), ...again].find(alike);
    if (!partner) continue;
    for (const key of new Set([...partner.header.keys(), ...hdu.header.keys()])) {
      const [is, was] = [hdu, partner].map(({ header }) => header.get(key));
      // Other programs write fewer digits. The middle of a frame may be zero but for rounding, which a pixel measures.
      const step = key.startsWith('CRVAL') ? Number(partner.header.get(key.replace('CRVAL', 'CDELT'))) || 0 : 0;
      const near =
        typeof is === 'number' &&
        typeof was === 'number' &&
        (areEqualToRounding([is], [was]) || Math.abs(is - was) <= 1e-9 * Math.abs(step));
      if (is === was || near || CHECKSUM_CARDS.test(key)) continue;
      const [now, then] = [is, was].map((value) => JSON.stringify(value) ?? 'absent');
      if (MEANINGFUL_CARDS.test(key))
        differences.push(`In ${hdu.name}, ${key} is ${now}, and made again it is ${then}.`);
      else others.add(key);
    }
  }
  return { differences, others: [...others] };
}

/** The attributes by which other programs know what the numbers of an HDF5 file mean. */
const MEANINGFUL_ATTRIBUTES = ['unit', 'axis_units', 'axis_min', 'axis_max', 'ordering', 'beam'];

function attributeChanges(own: Hdf5File, again: Hdf5File, path: string): string[] {
  if (again.kind(path) === undefined) return [];
  const changes = MEANINGFUL_ATTRIBUTES.flatMap((name) => {
    const [is, was] = [own, again].map((file) => file.attributes(path).values(name)?.join(', ') ?? 'absent');
    return areTextsEqualToRounding(is, was) ? [] : `In ${path}, ${name} is "${is}", and made again it is "${was}".`;
  });
  const members = own.kind(path) === 'group' ? own.list(path) : [];
  return [...changes, ...members.flatMap((name) => attributeChanges(own, again, posix.join(path, name)))];
}

/** How the FITS cards or HDF5 attributes of an output differ from those of the same one made again. */
export async function headerChanges(path: string, again: string): Promise<CardChanges> {
  const format = storedFormatOf(path) === storedFormatOf(again) && storedFormatOf(path);
  if (format === 'FITS') return withHdus(path, (own) => withHdus(again, (others) => changesIn(own, others)));
  if (format !== 'HDF5') return { differences: [], others: [] };
  const differences = await withHdf5(path, (own) => withHdf5(again, (other) => attributeChanges(own, other, '/')));
  return { differences, others: [] };
}

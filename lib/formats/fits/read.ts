import { InputError } from '../../core/errors.js';
import type { AnyMap, GridMap, SkyMap } from '../../maps/map.js';
import { pixelCount, planesOf, shapeOf } from '../pixels.js';
import { checkVersion, fromRecord, withPlanes } from '../record.js';
import type { Card } from './cards.js';
import { readPlainHealpix, readPlainImage } from './foreign.js';
import { withHdus, type Hdu } from '../../snapshots/fits/hdus.js';
import { healpixCards, imageCards } from './keywords.js';
import { isSmac, readSmacFits } from './smac.js';
import { isSphtogrid, isSphtogridCube, readSphtogrid, readSphtogridCube } from './sphtogrid.js';

/** Programs that crop or convert a map carry its record along unchanged, so it holds only while the cards agree. */
function agrees({ header }: Hdu, cards: readonly Card[]): boolean {
  return cards.every(([keyword, value]) => header.get(keyword) === (typeof value === 'object' ? value.real : value));
}

/** The units that hold the planes of a recorded map, unless they have been changed. */
function unchangedImages(map: GridMap, hdus: readonly Hdu[], first: number): Hdu[] | undefined {
  const images = planesOf(map).flatMap((plane, i) => {
    const hdu = hdus.at(first + i);
    const { shape, cards } = imageCards(map, plane);
    const expected = hdu?.type === 'IMAGE' && hdu.header.has('WEIGHTOF') === i > 0;
    return expected && String(hdu.shape) === String(shape) && agrees(hdu, cards) ? hdu : [];
  });
  return images.length === planesOf(map).length ? images : undefined;
}

function isUnchangedTable(maps: readonly SkyMap[], hdu: Hdu): boolean {
  const columns = maps.flatMap(planesOf).length;
  const sameSize = hdu.header.get('TFIELDS') === columns && hdu.shape[1] === pixelCount(shapeOf(maps[0]));
  return hdu.type === 'BINTABLE' && sameSize && agrees(hdu, healpixCards(maps));
}

/** The maps that we wrote to this unit, and the number of units that they fill. */
async function readOwn(hdus: readonly Hdu[], hdu: Hdu): Promise<{ maps: AnyMap[]; units: number } | undefined> {
  if (!hdu.header.has('MAPJSON')) return undefined;
  const recorded = fromRecord(hdu.header.get('MAPJSON'), hdu.name);
  const [first] = recorded;
  if (first.kind === 'sky') {
    const skies = recorded.filter((map) => map.kind === 'sky');
    if (!isUnchangedTable(skies, hdu)) return undefined;
    const columns = await hdu.readTable();
    return { maps: skies.map((map) => withPlanes(map, columns.splice(0, planesOf(map).length))), units: 1 };
  }
  const images = unchangedImages(first, hdus, hdu.index);
  if (!images) return undefined;
  const planes: Float64Array[] = [];
  for (const image of images) planes.push(await image.readImage());
  return { maps: [withPlanes(first, planes)], units: images.length };
}

/** None for a unit that holds something else, such as a catalogue. */
async function readForeign(hdu: Hdu): Promise<AnyMap[]> {
  if (hdu.header.get('ZIMAGE') === true) hdu.fail('is a compressed image', 'Unpack the file with funpack first');
  if (hdu.type === 'BINTABLE')
    return hdu.text('PIXTYPE') === 'HEALPIX' || hdu.header.has('NSIDE') ? readPlainHealpix(hdu) : [];
  if (hdu.type !== 'IMAGE' || hdu.shape.length < 2 || pixelCount(hdu.shape) === 0) return [];
  if (isSmac(hdu)) return readSmacFits(hdu);
  return [await (isSphtogrid(hdu) ? readSphtogrid(hdu) : readPlainImage(hdu))];
}

/** It may stop once it has `most` maps. */
export function readFits(path: string, most: number): Promise<AnyMap[]> {
  return withHdus(path, async (hdus, file) => {
    for (const { header } of hdus) if (header.has('SPHMAP')) checkVersion(header.get('SPHMAP'), file.name);
    const promised = hdus[0].header.has('SPHMAP') ? hdus[0].count('NEXTEND', 0) : 0;
    if (hdus.length - 1 < promised) {
      throw new InputError(
        `${file.name} has ${hdus.length - 1} of its ${promised} extensions. Copy the file again or, if you removed ` +
          'them on purpose, correct its NEXTEND card.',
      );
    }
    if (isSphtogridCube(hdus)) return [await readSphtogridCube(hdus)];
    const maps: AnyMap[] = [];
    for (let index = 0; index < hdus.length && maps.length < most;) {
      const own = await readOwn(hdus, hdus[index]);
      maps.push(...(own?.maps ?? (await readForeign(hdus[index]))));
      index += own?.units ?? 1;
    }
    return maps;
  });
}

import type { AnyMap, GridMap, SkyMap } from '../../maps/map.js';
import { identifier, uniqueNames } from '../../core/names.js';
import { interleaved, planesOf } from '../pixels.js';
import { formatVersionFor, toRecord } from '../record.js';
import { bytesOf, fillFile, type FormatOptions, type Sink } from '../sink.js';
import { formatHeader, type Card } from './cards.js';
import { paddedLength } from '../../snapshots/fits/header.js';
import { addToChecksum, BLANK_CHECKSUM, encodeChecksum } from '../../snapshots/fits/checksum.js';
import { healpixCards, imageCards, provenanceCards, quantityCards } from './keywords.js';

/** A header and the planes of its data: one for an image, any number for a table. */
interface PendingHdu {
  readonly type: 'IMAGE' | 'BINTABLE';
  readonly bitpix: number;
  readonly shape: readonly number[];
  readonly cards: readonly Card[];
  /** Of the map format. Default: 1. */
  readonly version?: number;
  readonly columns: readonly Float64Array[];
  /** In place of `columns`: the data as the file holds them, padded to whole words. */
  readonly encoded?: Uint8Array;
}

const EMPTY_PRIMARY: PendingHdu = { type: 'IMAGE', bitpix: 8, shape: [], cards: [], columns: [] };

type Namer = (wanted: string) => string;

function planeNames(map: AnyMap, unique: Namer): string[] {
  const name = unique(identifier(map.quantity).toUpperCase());
  return map.weights ? [name, unique(`${name}_WEIGHTS`)] : [name];
}

function recordCards(maps: readonly AnyMap[]): Card[] {
  return [...provenanceCards(maps), ['MAPJSON', toRecord(maps)]];
}

function imageHdus(map: GridMap, bytes: number, unique: Namer): PendingHdu[] {
  const names = planeNames(map, unique);
  return planesOf(map).map((plane, i) => {
    const { shape, cards } = imageCards(map, plane);
    const about: Card[] = plane === map ? recordCards([map]) : [['WEIGHTOF', names[0], 'the map with these weights']];
    return {
      type: 'IMAGE',
      bitpix: -8 * bytes,
      shape,
      cards: [['EXTNAME', names[i]], ...cards, ...quantityCards(map, plane), ...about],
      columns: [plane.values],
    };
  });
}

function tableHdu(maps: readonly SkyMap[], bytes: number, unique: Namer): PendingHdu {
  const uniqueColumn = uniqueNames();
  const names = maps.flatMap((map) => planeNames(map, uniqueColumn));
  const planes = maps.flatMap((map) => planesOf(map).map((plane) => ({ map, plane })));
  return {
    type: 'BINTABLE',
    bitpix: 8,
    shape: [bytes * planes.length, planes[0].plane.values.length],
    cards: [
      ['TFIELDS', planes.length],
      ...names.flatMap((name, i): Card[] => [
        [`TTYPE${i + 1}`, name],
        [`TFORM${i + 1}`, bytes === 4 ? 'E' : 'D'],
      ]),
      ...healpixCards(maps),
      ['EXTNAME', unique('SKY')],
      ...planes.flatMap(({ map, plane }, i) => quantityCards(map, plane, i + 1)),
      ...recordCards(maps),
    ],
    columns: planes.map(({ plane }) => plane.values),
  };
}

/** An image for each plane of a grid, and a table for each run of sky maps with the same pixels. */
function planHdus(maps: readonly AnyMap[], bytes: number): PendingHdu[] {
  const groups: (GridMap | SkyMap[])[] = [];
  for (const map of maps) {
    const last = groups.at(-1);
    if (map.kind !== 'sky') groups.push(map);
    else if (Array.isArray(last) && last[0].nside === map.nside && last[0].ordering === map.ordering) last.push(map);
    else groups.push([map]);
  }
  const unique = uniqueNames();
  const hdus = groups.flatMap((group) =>
    Array.isArray(group) ? tableHdu(group, bytes, unique) : imageHdus(group, bytes, unique),
  );
  const [primary, ...extensions] = hdus[0].type === 'IMAGE' ? hdus : [EMPTY_PRIMARY, ...hdus];
  // Without this count, a file cut off between two units would look whole.
  return [
    { ...primary, cards: [...primary.cards, ['NEXTEND', extensions.length, 'number of extensions']] },
    ...extensions,
  ];
}

function headerOf(
  { type, bitpix, shape, cards, version = 1 }: PendingHdu,
  primary: boolean,
  dataSum: number,
  checksum: string,
): string {
  const extension: Card[] = [
    ['PCOUNT', 0],
    ['GCOUNT', 1],
  ];
  return formatHeader([
    primary ? ['SIMPLE', true, 'conforms to the FITS standard'] : ['XTENSION', type],
    ['BITPIX', bitpix],
    ['NAXIS', shape.length],
    ...shape.map((length, i): Card => [`NAXIS${i + 1}`, length]),
    ...(primary ? [['EXTEND', true] as const] : extension),
    ...cards,
    ['SPHMAP', version, 'version of the map format'],
    ['LONGSTRN', 'OGIP 1.0', 'long strings go on in CONTINUE cards'],
    ['CHECKSUM', checksum, 'of header and data'],
    ['DATASUM', String(dataSum), 'of the data'],
  ]);
}

async function appendHdu(sink: Sink, hdu: PendingHdu, float32: boolean): Promise<void> {
  const start = sink.position;
  const header = (dataSum: number, checksum = BLANK_CHECKSUM): string => headerOf(hdu, start === 0, dataSum, checksum);
  await sink.append(header(0));
  let dataSum = hdu.encoded ? addToChecksum(0, hdu.encoded) : 0;
  if (hdu.encoded) await sink.append(hdu.encoded);
  for (const piece of interleaved(hdu.columns, float32)) {
    const bigEndian = float32 ? bytesOf(piece).swap32() : bytesOf(piece).swap64();
    dataSum = addToChecksum(dataSum, bigEndian);
    await sink.append(bigEndian);
  }
  await sink.append(Buffer.alloc(paddedLength(sink.position) - sink.position));
  await sink.overwrite(start, header(dataSum, encodeChecksum(addToChecksum(dataSum, Buffer.from(header(dataSum))))));
}

/** A file of one binary table. `shape` is the bytes in a row, and the rows. */
export function writeBinaryTable(
  path: string,
  table: Required<Pick<PendingHdu, 'shape' | 'cards' | 'encoded'>>,
  signal: AbortSignal | undefined,
): Promise<void> {
  return fillFile(path, signal, async (sink) => {
    await appendHdu(sink, { ...EMPTY_PRIMARY, cards: [['NEXTEND', 1, 'number of extensions']] }, false);
    await appendHdu(sink, { type: 'BINTABLE', bitpix: 8, columns: [], ...table }, false);
  });
}

export function writeFits(path: string, maps: readonly AnyMap[], options: FormatOptions): Promise<void> {
  const { float32 = false, signal } = options;
  return fillFile(path, signal, async (sink) => {
    const version = formatVersionFor(maps);
    for (const hdu of planHdus(maps, float32 ? 4 : 8)) await appendHdu(sink, { ...hdu, version }, float32);
  });
}

import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Table } from '../analysis/table.js';
import { InputError, UsageError } from '../core/errors.js';
import type { AnyMap } from '../maps/map.js';
import { BinaryFile } from '../snapshots/binary-file.js';
import { describeFile } from '../snapshots/probe.js';
import { splitLines, textIn } from '../snapshots/text/lines.js';
import { faultOfMap, damagedError } from './record.js';
import { readSmacImage, smacByteOrder } from './smac/image.js';

const SIGNATURES = { FITS: /^SIMPLE {2}=/, HDF5: /^\x89HDF/, PNG: /^\x89PNG/, PDF: /^%PDF-/, SVG: /^<(\?xml|svg)/ };

const GIVE_A_MAP = 'Give a FITS file, an HDF5 map or a Smac binary image.';
const GZIP = '\x1f\x8b';

/** The first bytes of a file, and its size. */
function startOf(path: string, most = 16): { start: Buffer; bytes: number } {
  const file = new BinaryFile(path);
  try {
    if (statSync(path).isDirectory()) throw new InputError(`${path} is a folder. Name a file in it.`);
    return { start: file.read(0, Math.min(most, file.bytes), 'its signature'), bytes: file.bytes };
  } finally {
    file.close();
  }
}

/** The format of a file, by the bytes that it begins with. */
export function storedFormatOf(path: string): string | undefined {
  const text = startOf(path).start.toString('latin1');
  return Object.entries(SIGNATURES).find(([, signature]) => signature.test(text))?.[0];
}

async function openHdf5Maps(path: string, most: number): Promise<AnyMap[]> {
  const { readHdf5, withHdf5 } = await import('./hdf5.js');
  const { isPhantomRevealer, readPhantomRevealer } = await import('./phantom-revealer.js');
  const foreign = await withHdf5(path, (file) =>
    isPhantomRevealer(file) ? readPhantomRevealer(file, most) : undefined,
  );
  return foreign ?? readHdf5(path, most);
}

async function openMaps(path: string, most: number): Promise<AnyMap[]> {
  const format = storedFormatOf(path);
  if (format === 'FITS') return (await import('./fits/read.js')).readFits(path, most);
  if (format === 'HDF5') return openHdf5Maps(path, most);
  const { start, bytes } = startOf(path);
  const name = basename(path);
  const littleEndian = smacByteOrder(start, bytes);
  if (littleEndian !== undefined) return [readSmacImage(path, littleEndian)];
  if (bytes === 0) throw new InputError(`${name} is empty. Copy or make it again.`);
  if (start.toString('latin1').startsWith(GZIP))
    throw new InputError(`${name} is compressed. Unpack it with gunzip first.`);
  const other = describeFile(path);
  if (other) throw new InputError(`${name} is not a map but ${other}. ${GIVE_A_MAP}`);
  throw new InputError(`${name} is not a map that sphmap reads. ${GIVE_A_MAP}`);
}

async function firstMaps(path: string, most: number): Promise<AnyMap[]> {
  const maps = await openMaps(path, most);
  const fault = maps.map(faultOfMap).find(Boolean);
  if (fault) throw damagedError(`A map in ${basename(path)}`, fault);
  if (maps.length === 0) throw new InputError(`${basename(path)} holds no image, cube or HEALPix map. Check the path.`);
  return maps;
}

/** All maps of a FITS file, of an HDF5 file of ours or of PhantomRevealer.jl, or of a Smac binary image. The format is told by the content. */
export function readMaps(path: string): Promise<AnyMap[]> {
  return firstMaps(path, Infinity);
}

/** The first of the maps that `readMaps` would give. */
export async function readMap(path: string): Promise<AnyMap> {
  return (await firstMaps(path, 1))[0];
}

/** Enough for the header of a table in text. */
const OPENING_BYTES = 2 ** 16;

/** Whether a file is for `readTable`, and not for `readMaps`. */
export async function holdsTable(path: string): Promise<boolean> {
  const format = storedFormatOf(path);
  if (format === 'FITS') return (await import('./tables/fits.js')).holdsFitsTable(path);
  if (format === 'HDF5') return (await import('./tables/hdf5.js')).holdsHdf5Table(path);
  const text = textIn(startOf(path, OPENING_BYTES).start);
  return format === undefined && /\d/.test(text) && !text.includes('\0');
}

async function readOneTable(path: string): Promise<Table> {
  const format = storedFormatOf(path);
  if (format === 'FITS')
    return (await import('../snapshots/fits/hdus.js')).withHdus(path, (await import('./tables/fits.js')).tableIn);
  if (format === 'HDF5') return (await import('./tables/hdf5.js')).readHdf5Table(path);
  const text = textIn(startOf(path, OPENING_BYTES).start);
  const opening = splitLines(text);
  const { hasOwnHeadings, readCsv } = await import('./tables/csv.js');
  if (!/\d/.test(text) || hasOwnHeadings(opening)) return readCsv(path);
  return (await import('./tables/text.js')).readTextTable(path, opening);
}

/**
 * A table that `writeTable` wrote, columns of numbers in text, or a log of Phantom, SWIFT or GADGET. The format is told by
 * the content. Several paths are the logs of one run and its restarts, in order.
 */
export async function readTable(path: string | readonly string[]): Promise<Table> {
  const tables: Table[] = [];
  for (const each of [path].flat()) tables.push(await readOneTable(each));
  const { joinLogs, logFormatOf } = await import('./tables/text.js');
  const [format, ...others] = new Set(tables.map(logFormatOf));
  if (format && others.length === 0) return joinLogs(tables, format);
  if (tables.length === 1) return tables[0];
  throw new UsageError(
    `Only the logs of one run can be read as one table; got ${[path].flat().join(', ') || 'no file'}.`,
  );
}

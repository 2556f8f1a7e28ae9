import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../core/errors.js';
import type { AnyMap } from '../maps/map.js';
import { BinaryFile } from '../snapshots/binary-file.js';
import { describeFile } from '../snapshots/probe.js';
import { faultOfMap } from './record.js';
import { readSmacImage, smacByteOrder } from './smac/image.js';

type Maps = AsyncIterable<AnyMap> | Iterable<AnyMap>;

/** By the bytes that a file begins with. */
const SIGNATURES: readonly (readonly [start: string, load: () => Promise<(path: string) => Maps>])[] = [
  ['SIMPLE  =', async () => (await import('./fits/read.js')).readFits],
  ['\x89HDF\r\n\x1a\n', async () => (await import('./hdf5.js')).readHdf5],
];

const GIVE_A_MAP = 'Give a FITS file, an HDF5 map or a Smac binary image.';
const GZIP = '\x1f\x8b';

/** @internal The first bytes of a file, and its size. */
export function startOf(path: string): { start: Buffer; bytes: number } {
  const file = new BinaryFile(path);
  try {
    if (statSync(path).isDirectory()) throw new InputError(`${path} is a folder. Name a file in it.`);
    return { start: file.read(0, Math.min(16, file.bytes), 'its signature'), bytes: file.bytes };
  } finally {
    file.close();
  }
}

async function openMaps(path: string): Promise<Maps> {
  const { start, bytes } = startOf(path);
  const name = basename(path);
  const text = start.toString('latin1');
  const [, load] = SIGNATURES.find(([signature]) => text.startsWith(signature)) ?? [];
  if (load) return (await load())(path);
  const littleEndian = smacByteOrder(start, bytes);
  if (littleEndian !== undefined) return readSmacImage(path, littleEndian);
  if (bytes === 0) throw new InputError(`${name} is empty. Copy or make it again.`);
  if (text.startsWith(GZIP)) throw new InputError(`${name} is compressed. Unpack it with gunzip first.`);
  const other = describeFile(path);
  if (other) throw new InputError(`${name} is not a map but ${other}. ${GIVE_A_MAP}`);
  throw new InputError(`${name} is not a map that sphmap reads. ${GIVE_A_MAP}`);
}

async function firstMaps(path: string, most: number): Promise<AnyMap[]> {
  const maps: AnyMap[] = [];
  for await (const map of await openMaps(path)) {
    const fault = faultOfMap(map);
    if (fault) throw new InputError(`A map in ${basename(path)} is damaged: ${fault}. Copy or make the file again.`);
    if (maps.push(map) === most) break;
  }
  if (maps.length === 0) throw new InputError(`${basename(path)} holds no image, cube or HEALPix map. Check the path.`);
  return maps;
}

/** All maps of a FITS file, of one of our HDF5 files or of a Smac binary image. The format is told by the content. */
export function readMaps(path: string): Promise<AnyMap[]> {
  return firstMaps(path, Infinity);
}

/** The first of the maps that `readMaps` would give. */
export async function readMap(path: string): Promise<AnyMap> {
  return (await firstMaps(path, 1))[0];
}

import type { RawHeader } from '../format.js';
import { Hdf5File } from './storage/file.js';

type Entry = [name: string, values: RawHeader[string]];

/** SWIFT keeps settings two groups down. A limit also ends a circle of links. */
const DEEPEST = 3;

function attributesBelow(file: Hdf5File, group: string, depth: number): Entry[] {
  const attributes = file.attributes(group || '/');
  const own = attributes.names.map((name): Entry => [`${group}/${name}`.slice(1), attributes.values(name) ?? []]);
  const members = depth < DEEPEST ? file.list(group || '/').filter((name) => !/^PartType\d/.test(name)) : [];
  const groups = members.map((name) => `${group}/${name}`).filter((path) => file.kind(path) === 'group');
  // SWIFT's names for the types, such as GasParticles, are links to their groups.
  const settings = groups.filter((path) => !file.kind(`${path}/Coordinates`));
  const ordered = settings.toSorted((a, b) => Number(b === '/Header') - Number(a === '/Header'));
  return [...own, ...ordered.flatMap((path) => attributesBelow(file, path, depth + 1))];
}

/** The attributes of every group that holds no particles, as "Header/BoxSize". */
export async function readRawHeader(path: string): Promise<RawHeader> {
  const file = await Hdf5File.open(path);
  try {
    return Object.fromEntries(attributesBelow(file, '', 0));
  } finally {
    file.close();
  }
}

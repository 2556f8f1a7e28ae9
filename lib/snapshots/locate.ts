// From what a user types to the files of one snapshot.
import { existsSync, readdirSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../core/errors.js';
import { didYouMean } from '../core/suggest.js';
import { CATALOGUES } from './foreign.js';

/** "snap_010.3.hdf5" is the stem "snap_010", the index 3 and the extension ".hdf5". */
const PART = /^(.*)\.(\d+)(\.[A-Za-z]\w*)?$/s;
const ENDINGS = ['.hdf5', '.h5', '.0', '.0.hdf5', '.0.h5'];
const MOST_LISTED = 8;

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw new InputError(`Cannot open ${path}: ${code}. Check the path and its permissions.`, { cause });
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new InputError(`Cannot list the folder ${folder}: ${code}. Check its permissions.`, { cause });
  }
}

function listed(names: readonly string[]): string {
  const more = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** The name that all files of a set share. A number with leading zeros counts outputs, as in Tipsy's "run.00128". */
function setName(name: string): string {
  const [, stem, index, extension = ''] = PART.exec(name) ?? [];
  return index && String(Number(index)) === index ? stem + extension : name;
}

function onlySnapshotIn(folder: string, isSnapshot: (path: string) => boolean): string {
  const names = namesIn(folder).filter((name) => !name.startsWith('.'));
  const present = new Set(names);
  const sets = new Map<string, string>();
  for (const name of names) {
    const [, stem, , extension = ''] = PART.exec(name) ?? [];
    const set = present.has(`${stem}.0${extension}`) ? setName(name) : name;
    if (!sets.has(set) && statOf(join(folder, name))?.isFile() && isSnapshot(join(folder, name))) sets.set(set, name);
  }
  const all = [...sets.values()];
  const isCatalogue = (file: string): boolean => CATALOGUES.some(({ name }) => name?.test(file));
  const found = all.every(isCatalogue) ? all : all.filter((file) => !isCatalogue(file));
  if (found.length === 1) return join(folder, found[0]);
  if (found.length > 1) {
    throw new InputError(`The folder ${folder} holds ${found.length} snapshots: ${listed(found)}. Name one of them.`);
  }
  const contents = names.length > 0 ? `It has ${listed(names)}. Name one file.` : 'It is empty.';
  throw new InputError(`The folder ${folder} holds no snapshot. ${contents}`);
}

/** One file of the snapshot that a file, a base name or a folder stands for. */
export function locate(path: string, isSnapshot: (path: string) => boolean): string {
  const stats = statOf(path);
  if (stats?.isFile()) return path;
  if (stats?.isDirectory()) return onlySnapshotIn(path, isSnapshot);
  if (stats) throw new InputError(`${path} is a pipe or a device, not a file. Save the snapshot to a file first.`);

  const folder = dirname(path);
  const name = basename(path);
  // GADGET puts the files of output 010 into snapdir_010/.
  const inSnapdir = join(folder, `snapdir_${/\d*$/.exec(name)?.[0]}`, name);
  const candidates = [path, inSnapdir].flatMap((base) => ENDINGS.map((ending) => base + ending));
  const found = [...candidates, path.replace(/\.(hdf5|h5)$/, '.0.$1')].find((file) => statOf(file)?.isFile());
  if (found) return found;

  const neighbours = statOf(folder)?.isDirectory() ? namesIn(folder) : [];
  const laterPart = neighbours.find((other) => PART.exec(other)?.[1] === name && setName(other) !== other);
  if (laterPart) return join(folder, laterPart);
  throw new InputError(`Cannot open ${path}: no such file.${didYouMean(name, neighbours) || ' Check the path.'}`);
}

/** All files of the set to which `path` belongs, in order; `count` is what its header says. */
export function filesOfSet(path: string, count: number, what = 'snapshot'): string[] {
  if (!(count > 1)) return [path];
  const name = basename(path);
  const [, stem, index, extension = ''] = PART.exec(name) ?? [];
  if (index === undefined || Number(index) >= count) {
    throw new InputError(
      `${name} says that it is one of ${count} files, but its name has no part number from 0 to ${count - 1} ` +
        '(as in snap_010.0 or snap_010.0.hdf5). Give the files their original names.',
    );
  }
  const files: string[] = [];
  for (let i = 0; i < count; i++) {
    const file = join(dirname(path), `${stem}.${i}${extension}`);
    if (!existsSync(file)) {
      throw new InputError(
        `${basename(file)} is missing: ${name} says that the ${what} has ${count} files. Copy it into ${dirname(path)}.`,
      );
    }
    files.push(file);
  }
  return files;
}

// A folder of results that is written again and again, among files that are not ours.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { OutputError, UsageError } from '../../core/errors.js';
import { parseJson } from '../../core/json.js';
import { checkDestinations, withOutputErrors, writeTogether, type PendingFile } from './files.js';

const RECORD = 'contents.json';
const EARLIER = 'earlier';
const FORMAT = 'sphmap-folder';
const FORMAT_VERSION = 1;
const LARGEST_RECORD = 2 ** 24;

/** The SHA-256 of each file by its name. */
type Hashes = Record<string, string>;

interface FolderContents {
  readonly files: Hashes;
  /** Those in the folder `earlier`. */
  readonly earlier: Hashes;
}

const statusOf = (path: string): fs.Stats | undefined => fs.lstatSync(path, { throwIfNoEntry: false });

const hashOf = (path: string): string => createHash('sha256').update(fs.readFileSync(path)).digest('hex');

/** Whether the file is still just as we wrote it. */
function isOurs(folder: string, name: string, hashes: Hashes): boolean {
  const path = join(folder, name);
  return Object.hasOwn(hashes, name) && Boolean(statusOf(path)?.isFile()) && hashOf(path) === hashes[name];
}

function readFolderContents(folder: string): FolderContents {
  const path = join(folder, RECORD);
  const status = statusOf(path);
  if (!status) return { files: {}, earlier: {} };
  const isReadable = status.isFile() && status.size < LARGEST_RECORD;
  const record = Object(isReadable && parseJson(fs.readFileSync(path, 'utf8'))) as Record<string, unknown>;
  if (record.format !== FORMAT || record.version !== FORMAT_VERSION) {
    throw new OutputError(`${path} was not written by this sphmap. Move it away, or give -o another folder.`);
  }
  // No name may lead out of the folder.
  const plain = (hashes: unknown): Hashes => {
    return Object.fromEntries(Object.entries(Object(hashes) as Hashes).filter(([name]) => /^\w+\.\w+$/.test(name)));
  };
  return { files: plain(record.files), earlier: plain(record.earlier) };
}

export class ResultFolder {
  /** The outermost folder that had to be made. */
  private made: string | undefined;

  constructor(readonly path: string) {
    if (!path || path.includes('\0'))
      throw new UsageError('The output needs the name of a folder, such as -o results.');
  }

  /** Whether writing this name would replace nothing but our own unchanged work. */
  isFree(name: string): boolean {
    return withOutputErrors(
      this.path,
      () => !statusOf(join(this.path, name)) || isOurs(this.path, name, readFolderContents(this.path).files),
    );
  }

  /** Makes the folder, and throws unless all these names can be written in it. `inputs` are files that must survive. */
  prepare(names: readonly string[], inputs: readonly string[]): void {
    withOutputErrors(this.path, () => {
      if (fs.statSync(this.path, { throwIfNoEntry: false })?.isDirectory() === false) {
        throw new OutputError(`Cannot write into ${this.path}: it is a file. Give -o a folder.`);
      }
      this.made ??= fs.mkdirSync(this.path, { recursive: true });
      readFolderContents(this.path);
    });
    const taken = names.filter((name) => !this.isFree(name));
    if (taken.length > 0) {
      throw new OutputError(
        `${this.path} holds ${taken.join(', ')}, which sphmap did not write or which has been changed since. Move that ` +
          'away, or give -o another folder.',
      );
    }
    const paths = [...names, RECORD].map((name) => join(this.path, name));
    checkDestinations(paths, inputs);
  }

  /** After a failure: takes away the folders that `prepare` made, if they are empty. */
  abandon(): void {
    if (this.made === undefined) return;
    for (let folder = resolve(this.path); folder.length >= resolve(this.made).length; folder = resolve(folder, '..')) {
      if (!fs.existsSync(folder) || fs.readdirSync(folder).length > 0) return;
      fs.rmdirSync(folder);
    }
  }

  /**
   * Writes all files or none, by their names in the folder, with a record of them and of `about`. Results of an earlier run that are not made again
   * go to a folder of their own. Gives the warnings about those.
   */
  async write(files: readonly PendingFile[], about: object, signal?: AbortSignal): Promise<string[]> {
    const names = files.map(({ path }) => path);
    this.prepare(names, []);
    const before = readFolderContents(this.path);
    const archive = join(this.path, EARLIER);
    const stale = Object.keys(before.files).filter((name) => !names.includes(name) && statusOf(join(this.path, name)));
    const moved = stale.filter((name) => {
      if (!isOurs(this.path, name, before.files) || statusOf(archive)?.isDirectory() === false) return false;
      return !statusOf(join(archive, name)) || isOurs(archive, name, before.earlier);
    });
    const left = stale.filter((name) => !moved.includes(name));
    const hashesOf = (names: string[]): Hashes => Object.fromEntries(names.map((name) => [name, before.files[name]]));

    const hashes: Hashes = {};
    const pending = files.map(({ path: name, fill }) => ({
      path: join(this.path, name),
      fill: (draft: string) => fill(draft).then(() => void (hashes[name] = hashOf(draft))),
    }));
    const fillRecord = async (draft: string): Promise<void> => {
      const earlier = { ...before.earlier, ...hashesOf(moved) };
      const record = { format: FORMAT, version: FORMAT_VERSION, files: hashes, earlier, ...about };
      await fs.promises.writeFile(draft, `${JSON.stringify(record, undefined, 2)}\n`);
    };
    await writeTogether([...pending, { path: join(this.path, RECORD), fill: fillRecord }], signal);
    withOutputErrors(this.path, () => {
      if (moved.length > 0) fs.mkdirSync(archive, { recursive: true });
      for (const name of moved) fs.renameSync(join(this.path, name), join(archive, name));
    });
    const warning = (those: string[], where: string): string[] =>
      those.length > 0 ? [`These are from an earlier run, not from this one, and ${where}: ${those.join(', ')}.`] : [];
    return [
      ...warning(moved, `have been moved to ${archive}`),
      ...warning(left, `stay in ${this.path}, since they or their place in ${archive} have been changed`),
    ];
  }
}

// Which files in a folder are finished frames, and what each was made from. An interrupted movie resumes by it.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { having, oneOf, isText } from '../../core/checks.js';
import { OutputError } from '../../core/errors.js';
import { parseJson } from '../../core/json.js';

const FILE_NAME = '.sphmap-frames.jsonl';
const FORMAT_VERSION = 1;

interface Entry {
  readonly version: number;
  readonly name: string;
  /** The digest of all that the frame depends on, and that of its bytes. */
  readonly key: string;
  readonly bytes: string;
}

const isEntry = having({ version: oneOf(FORMAT_VERSION), name: isText });

export function digestOf(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex').slice(0, 32);
}

/** A line that a crash cut short, or that another version wrote, is ignored. */
function readEntries(path: string): Entry[] {
  if (!fs.existsSync(path)) return [];
  const entries = fs.readFileSync(path, 'utf8').split('\n').map(parseJson) as Entry[];
  return entries.filter((entry) => isEntry(entry) && entry.name === basename(entry.name));
}

/** Lines are only ever added, one for each frame as it is finished. */
export class Ledger {
  private readonly path: string;
  private readonly entries: Map<string, Entry>;

  constructor(private readonly folder: string) {
    this.path = join(folder, FILE_NAME);
    this.entries = new Map(this.attempt(() => readEntries(this.path)).map((entry) => [entry.name, entry]));
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      throw new OutputError(`Cannot keep track of the frames in ${this.folder} (${code}). Write elsewhere.`, { cause });
    }
  }

  /** Whether the file is still the one that was entered. */
  private isIntact({ name, bytes }: Entry): boolean {
    const path = join(this.folder, name);
    return fs.statSync(path, { throwIfNoEntry: false })?.isFile() === true && digestOf(fs.readFileSync(path)) === bytes;
  }

  holds(name: string, key: string): boolean {
    const entry = this.entries.get(name);
    return entry?.key === key && this.attempt(() => this.isIntact(entry));
  }

  enter(name: string, key: string): void {
    this.attempt(() => {
      const entry = { version: FORMAT_VERSION, name, key, bytes: digestOf(fs.readFileSync(join(this.folder, name))) };
      fs.appendFileSync(this.path, `\n${JSON.stringify(entry)}`);
      this.entries.set(name, entry);
    });
  }

  /** Deletes the frames that were entered and have not changed since, and the folder if that leaves it empty. */
  clear(): void {
    this.attempt(() => {
      for (const entry of this.entries.values()) if (this.isIntact(entry)) fs.unlinkSync(join(this.folder, entry.name));
      fs.rmSync(this.path, { force: true });
      if (fs.readdirSync(this.folder).length === 0 && !fs.lstatSync(this.folder).isSymbolicLink())
        fs.rmdirSync(this.folder);
    });
  }
}

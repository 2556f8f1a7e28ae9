// Finds the inputs that an output's recipe names, and says how they differ from then.
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../core/errors.js';
import type { FileRecord, RecipeRecord } from '../scene/recipe-record.js';
import { isFile } from '../snapshots/settings.js';
import { methodOf, recordFile } from './hashes.js';
import { lastPlace } from './places.js';

export interface Found {
  readonly path: string;
  /** A sentence for each file that is missing or has changed. */
  readonly differences: readonly string[];
}

function namesIn({ inputs, named = {} }: RecipeRecord): string[] {
  const own = [...inputs.flatMap(({ files }) => files), ...Object.values(named)].map(({ name }) => name);
  return [...own, ...inputs.flatMap(({ madeBy }) => (madeBy ? namesIn(madeBy) : []))];
}

/** Looks where the user says; then beside the output, in the working folder, and where the input was last read. */
export class Locator {
  private readonly folders: string[];
  /** Files that the user gave under a name that the recipe does not know. */
  private readonly renamed: string[];

  constructor(
    private readonly output: string,
    recorded: RecipeRecord,
    given: readonly string[],
    private readonly signal: AbortSignal | undefined,
  ) {
    const names = namesIn(recorded);
    const stray = given.find(
      (path) =>
        !existsSync(path) &&
        !names.some((name) => isFile(join(dirname(path), name)) && name.startsWith(basename(path))),
    );
    if (stray !== undefined)
      throw new InputError(`Cannot open ${stray}: no such file. Check the path after --snapshot.`);
    this.renamed = given.filter((path) => isFile(path) && !names.includes(basename(path)));
    const places = given.filter((path) => !this.renamed.includes(path));
    this.folders = places.map((path) =>
      statSync(path, { throwIfNoEntry: false })?.isDirectory() ? path : dirname(path),
    );
  }

  /** The files of one input, which lie together. `mayBeRenamed` lets a file of any name stand for the first. */
  async find(files: readonly FileRecord[], mayBeRenamed = false): Promise<Found | undefined> {
    const [first] = files;
    const told = [...this.folders.map((folder) => join(folder, first.name)), ...(mayBeRenamed ? this.renamed : [])];
    const candidates: Found[] = [];
    for (const path of told.filter(isFile)) candidates.push(await this.compare(files, path));
    if (candidates.length > 0) return candidates.find(({ differences }) => differences.length === 0) ?? candidates[0];

    const last = lastPlace(first) ?? '';
    const path = [join(dirname(this.output), first.name), first.name, last].find(isFile);
    if (path === undefined) return undefined;
    const found = await this.compare(files, path);
    if (found.differences.length === 0 || resolve(path) === last || !isFile(last)) return found;
    return { path, differences: [...found.differences, `A file of that name was last read from ${last}.`] };
  }

  private async compare([first, ...others]: readonly FileRecord[], path: string): Promise<Found> {
    const differences = await this.differenceOf(first, path);
    for (const file of others) {
      // A Tipsy run keeps its parameter file above its outputs.
      const places = [dirname(path), join(dirname(path), '..')].map((folder) => join(folder, file.name));
      differences.push(...(await this.differenceOf(file, places.find(isFile) ?? places[0])));
    }
    return { path, differences };
  }

  private async differenceOf(record: FileRecord, path: string): Promise<string[]> {
    if (!isFile(path)) return [`${record.name} is missing from the folder ${dirname(path)}.`];
    const { size } = statSync(path);
    if (size !== record.bytes) return [`${path} has ${size} bytes, but had ${record.bytes}.`];
    const { hash } = await recordFile(path, methodOf(record), this.signal);
    return hash === record.hash ? [] : [`The content of ${path} has changed: its hash is not the one recorded.`];
  }
}

// From the recipe in an output back to one that can run.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../errors.js';
import type { FileRecord, InputRecord, Making } from '../../maps/making.js';
import type { Reporter } from '../commands/command.js';
import { execute, type Recipe } from '../job.js';
import { recipeIn, type Content } from './embedded.js';
import { Locator, type Found } from './locate.js';
import { recordedFlags, withFiles } from './options.js';
import { checkedMaking, checkedOptions, commandNamed } from './schema.js';

/** Gives new folders for files that last only as long as `work`. */
export async function withScratch<T>(work: (folder: () => string) => Promise<T>): Promise<T> {
  const folders: string[] = [];
  const clear = (): void => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true }));
  process.on('exit', clear);
  try {
    return await work(() => folders[folders.push(mkdtempSync(join(tmpdir(), 'sphmap-'))) - 1]);
  } finally {
    process.off('exit', clear);
    clear();
  }
}

export function makingIn(content: Content, path: string): Making {
  const found = recipeIn(content);
  if (found !== undefined) return checkedMaking(found, path);
  const [{ software }] = content.provenances;
  const reason = content.provenances.some(({ recipe }) => recipe)
    ? 'its maps come from several jobs'
    : software.startsWith('sphmap')
      ? 'a script made it from its own arrays or results'
      : `it comes from another program (${software})`;
  throw new InputError(`${path} cannot be remade from the file, since ${reason}. Run what made it again.`);
}

/** A recipe with the paths of today, and without outputs. */
export interface Remake {
  readonly recipe: Recipe;
  readonly found: readonly string[];
  readonly differences: readonly string[];
}

export class Remaker {
  private readonly locator: Locator;

  constructor(
    private readonly path: string,
    private readonly making: Making,
    places: readonly string[],
    private readonly reporter: Reporter,
    private readonly scratch: () => string,
  ) {
    this.locator = new Locator(path, making, places, reporter.signal);
  }

  async prepare(making = this.making): Promise<Remake> {
    const where = `the recipe in ${this.path}`;
    if (making.unrepeatable !== undefined) {
      throw new InputError(
        `${this.path} cannot be remade from the file, since ${making.unrepeatable}. Run the script again.`,
      );
    }
    const command = commandNamed(making.command, this.path);
    const given = checkedOptions(recordedFlags(command), making.options, where);
    const named = new Map<string, Found>();
    for (const [key, file] of Object.entries(making.named ?? {})) named.set(key, await this.find({ files: [file] }));
    const options = withFiles(command, given, (key) => {
      const file = named.get(key);
      if (file) return file.path;
      throw new InputError(`The recipe in ${this.path} is damaged: it names "${key}", which is none of its inputs.`);
    });

    const isNamed = ({ name }: FileRecord): boolean =>
      Object.values(making.named ?? {}).some((file) => file.name === name);
    const inputs: Found[] = [];
    for (const {
      files: [first, ...others],
      madeBy,
    } of making.inputs) {
      inputs.push(await this.find({ files: [first, ...others.filter((file) => !isNamed(file))], madeBy }, true));
    }
    const all = [...inputs, ...named.values()];
    return {
      recipe: { command: command.name, inputs: inputs.map(({ path }) => path), outputs: [], options },
      found: all.map(({ path }) => path),
      differences: all.flatMap(({ differences }) => differences),
    };
  }

  private async find({ files, madeBy }: InputRecord, mayBeRenamed = false): Promise<Found> {
    const found = await this.locator.find(files, mayBeRenamed && !madeBy);
    if (found) return found;
    const [{ name, bytes }] = files;
    if (!madeBy) {
      throw new InputError(
        `Cannot find ${name} (${bytes} bytes), from which ${this.path} was made. Say where it lies now with --snapshot PATH.`,
      );
    }
    this.reporter.note(`${name} is not here, so it is made again first.`);
    const { recipe, differences } = await this.prepare(madeBy);
    const path = join(this.scratch(), name);
    await this.make({ ...recipe, outputs: [path] }, madeBy.parts, silent(this.reporter));
    return { path, differences };
  }

  /** A map that was merged is made in as many parts again, so that its sums are the same to the bit. */
  async make(recipe: Recipe, parts: number | undefined, reporter: Reporter): Promise<void> {
    const command = commandNamed(recipe.command, this.path);
    if (parts === undefined) return void (await execute(command, recipe, reporter, false));
    const folder = this.scratch();
    const paths = Array.from({ length: parts }, (_, i) => join(folder, `${i + 1}.fits`));
    for (const [i, path] of paths.entries()) {
      const options = { ...recipe.options, shard: `${i + 1}/${parts}` };
      await execute(command, { ...recipe, outputs: [path], options }, silent(reporter), false);
    }
    const sum = {
      command: 'merge',
      inputs: paths,
      outputs: recipe.outputs,
      options: { threads: recipe.options.threads },
    };
    await execute(commandNamed(sum.command, this.path), sum, reporter, false);
  }
}

/** For a job whose words were heard when it first ran. */
export function silent({ signal, onProgress }: Reporter): Reporter {
  const ignore = (): void => undefined;
  return { signal, onProgress, onWarning: ignore, note: ignore, print: ignore };
}

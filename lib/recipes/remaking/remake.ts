// From the recipe in an output back to one that can run.
import { join } from 'node:path';
import type { Reporter } from '../../commands/command.js';
import { commandNamed } from '../../commands/index.js';
import { optionsWithPaths, withTextsOfRelease } from '../../commands/recorded-options.js';
import { InputError } from '../../core/errors.js';
import { readingOnly } from '../../core/file-guard.js';
import { Locator, type Found } from '../../provenance/locate.js';
import type { Correction } from '../../provenance/releases/correction.js';
import { earlierRelease, releaseOf, type JobFacts } from '../../provenance/releases/index.js';
import { checkedRecipeRecord } from '../../provenance/stored-recipe.js';
import type { FileRecord, InputRecord, RecipeRecord } from '../../scene/recipe-record.js';
import type { Recipe } from '../recipe.js';
import { recipeIn, type Content } from './content.js';
import { readCurrentContent } from './edited.js';
import { Replay } from './replay.js';
import { silentReporter } from './scratch.js';

/** An output of ours, and the recipe that it carries. */
export interface RecordedOutput {
  readonly path: string;
  readonly content: Content;
  readonly recorded: RecipeRecord;
}

export async function readOutput(path: string): Promise<RecordedOutput> {
  const content = await readCurrentContent(path);
  const found = recipeIn(content);
  if (found !== undefined) return { path, content, recorded: checkedRecipeRecord(found, path) };
  const [{ software }] = content.provenances;
  const reason = content.provenances.some(({ recipe }) => recipe)
    ? 'its maps come from several jobs'
    : software.startsWith('sphmap')
      ? 'a script made it from its own arrays or results'
      : `it comes from another program (${software})`;
  throw new InputError(
    `${path} cannot be remade from the file, since ${reason}. Run the script or program that made it again.`,
  );
}

export interface Remake {
  /** With the paths of today, and without outputs. */
  readonly recipe: Recipe;
  readonly release: string;
  readonly parts?: number;
  readonly found: readonly string[];
  /** The files that its expressions may open. */
  readonly listed: readonly string[];
  readonly differences: readonly string[];
}

export interface RemakeRequest extends RecordedOutput {
  /** What --snapshot gives. */
  readonly places: readonly string[];
  readonly reporter: Reporter;
  readonly scratch: () => string;
  /** Takes today's defaults where the old ones draw a wrong map. */
  readonly corrects: boolean;
}

export class Remaker {
  /** One for each job that has been done again. The output's own comes last. */
  readonly replays: Replay[] = [];
  /** Outputs of earlier releases that are inputs here, and that were found. */
  readonly olderInputs: string[] = [];
  private readonly locator: Locator;

  constructor(private readonly request: RemakeRequest) {
    const { path, recorded, places, reporter } = request;
    this.locator = new Locator(path, recorded, places, reporter.signal);
  }

  async prepare(recorded = this.request.recorded): Promise<Remake> {
    const { path } = this.request;
    if (recorded.unrepeatable !== undefined) {
      throw new InputError(
        `${path} cannot be remade from the file, since ${recorded.unrepeatable}. Run the script again.`,
      );
    }
    const command = commandNamed(recorded.command, path);
    const named = new Map<string, Found>();
    for (const [key, file] of Object.entries(recorded.named ?? {})) named.set(key, await this.find({ files: [file] }));
    const places = new Map([...named].map(([key, file]) => [key, file.path]));
    const options = optionsWithPaths(command, path, withTextsOfRelease(recorded.options, releaseOf(recorded)), places);

    const isNamed = ({ name }: FileRecord): boolean =>
      Object.values(recorded.named ?? {}).some((file) => file.name === name);
    const inputs: Found[] = [];
    for (const { files, madeBy } of recorded.inputs) {
      const own = files.filter((file, i) => i === 0 || !isNamed(file));
      inputs.push(await this.find({ files: own, madeBy }, true));
    }
    const all = [...inputs, ...named.values()];
    return {
      recipe: { command: command.name, inputs: inputs.map((input) => input.path), outputs: [], options },
      release: releaseOf(recorded),
      parts: recorded.parts,
      found: all.map((file) => file.path),
      listed: [...places.values()],
      differences: all.flatMap(({ differences }) => differences),
    };
  }

  private async find({ files, madeBy }: InputRecord, mayBeRenamed = false): Promise<Found> {
    const { reporter, scratch } = this.request;
    const found = await this.locator.find(files, mayBeRenamed && !madeBy);
    if (found && madeBy && earlierRelease(releaseOf(madeBy))) this.olderInputs.push(found.path);
    if (found) return found;
    const [{ name, bytes }] = files;
    if (!madeBy) {
      throw new InputError(
        `Cannot find ${name} (${bytes} bytes), from which ${this.request.path} was made. Give its current location with ` +
          '--snapshot PATH.',
      );
    }
    reporter.note(`${name} is not here, so it is made again first.`);
    const remake = await this.prepare(madeBy);
    const path = join(scratch(), name);
    await this.make({ ...remake, recipe: { ...remake.recipe, outputs: [path] } }, silentReporter(reporter));
    return { path, differences: remake.differences };
  }

  async make({ recipe, release, parts, listed }: Remake, reporter: Reporter): Promise<void> {
    const replay = new Replay(recipe, release, { corrects: this.request.corrects, parts });
    this.replays.push(replay);
    await readingOnly(listed, this.request.path, () => replay.run(reporter));
  }

  /** Those that can change the output; or, as far as that is `known`, explain its differences or a refusal. */
  corrections({ after, ...known }: Pick<JobFacts, 'differences' | 'refusal' | 'after'> = {}): Correction[] {
    const { provenances: before, names } = this.request.content;
    // The other files of a folder tell nothing about this one.
    const own = after && commandNamed(this.request.recorded.command, this.request.path).writesFolder ? { after } : {};
    return [...new Set(this.replays.flatMap((replay) => replay.corrections({ before, names, ...known, ...own })))];
  }
}

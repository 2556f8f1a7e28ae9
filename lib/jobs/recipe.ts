// A job as plain data. The command line turns its flags into one, and does nothing else.
import { UsageError } from '../errors.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { optionName, type Command, type Job, type Reporter } from './commands/command.js';
import { SNAPSHOT, type Flags } from './commands/flags.js';

export interface Recipe {
  readonly command: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** By the flags' names in camel case. */
  readonly options: Readonly<Record<string, unknown>>;
}

function checkInputs({ name, files, examples }: Command, inputs: readonly string[]): void {
  if (inputs.length === 0 ? files.startsWith('[') : inputs.length === 1 || files.includes('...')) return;
  const found = inputs.length === 0 ? 'none' : inputs.join(' ');
  throw new UsageError(`"${name}" takes ${files}; got ${found}. For example: ${examples[0][0]}`);
}

export function jobOf(command: Command, recipe: Recipe, reporter: Reporter): Job {
  checkInputs(command, recipe.inputs);
  const { signal, onProgress, onWarning, note, print } = reporter;
  const hooks = { signal, onProgress, onWarning };
  const options = <Options>(...groups: Flags[]): Options => {
    const names = groups.flatMap((group) => Object.keys(group)).map(optionName);
    const given = names.filter((name) => recipe.options[name] !== undefined);
    return Object.fromEntries(given.map((name) => [name, recipe.options[name]])) as Options;
  };
  async function snapshots(paths = recipe.inputs): Promise<Snapshot[]> {
    const { openSnapshot } = await import('../snapshots/open.js');
    const opened = new Map<string, Snapshot>();
    for (const path of paths) {
      const snapshot = await openSnapshot(path, options(SNAPSHOT));
      opened.set(snapshot.files[0], snapshot);
    }
    return [...opened.values()];
  }
  const { inputs, outputs } = recipe;
  return { ...hooks, hooks, note, print, inputs, outputs, options, snapshots, stamp: async (provenance) => provenance };
}

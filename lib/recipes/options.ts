// The options of the calls that run a recipe.
import type { Reporter } from '../commands/command.js';
import { isRecord } from '../core/checks.js';
import * as option from '../core/options/kinds.js';
import type { Options, TableOf } from '../core/options/table.js';
import { HOOKS, WORK } from '../core/work.js';

/** How a job that reads a recipe reports. */
export interface RecipeHooks extends Pick<Reporter, 'signal' | 'onProgress' | 'onWarning'> {
  /** Told of assumptions, of results that are text, and of what was written. */
  onNote?: (message: string) => void;
}

/** The options of `runRecipe`. */
export interface RunOptions extends RecipeHooks {
  /** In place of the recipe's own. A recipe from an output has none. */
  outputs?: string | readonly string[];
  /** By the flags' names. They replace the recipe's. */
  options?: Options;
  /** For a TOML recipe: in place of its inputs. For an output: files or folders in which its inputs now lie. */
  snapshot?: string | readonly string[];
  /** Goes on where an input has changed since the output was made. */
  force?: boolean;
}

const RECIPE_HOOKS = { ...HOOKS, onNote: option.callback<(message: string) => void>() };

export const RUN = {
  outputs: option.list("In place of the recipe's own"),
  options: option.fromScript<Options>('an object', isRecord),
  snapshot: option.list(
    "The current location of an output's input, or a replacement for the inputs of a TOML recipe. Repeatable",
  ),
  force: option.toggle('Continue even if an input has changed since the output was made'),
  ...RECIPE_HOOKS,
} satisfies TableOf<RunOptions>;

/** The options of `verify`. */
export interface VerifyOptions extends RecipeHooks {
  /** Files or folders in which the inputs now lie. */
  snapshot?: string | readonly string[];
  threads?: number;
}

export const VERIFY = {
  snapshot: option.list('The current location of an input: the file, or its folder. Repeatable'),
  threads: WORK.threads,
  ...RECIPE_HOOKS,
} satisfies TableOf<VerifyOptions>;

export function reporterOf({ signal, onProgress, onWarning, onNote = () => undefined }: RecipeHooks): Reporter {
  return { signal, onProgress, onWarning, note: onNote, print: onNote };
}

// The public calls on recipes. They load the schema and the commands on first use.
import type { Recipe } from './recipe.js';
import type { RunOptions, VerifyOptions } from './options.js';
import type { Verdict } from './remaking/verify.js';

export type { RunOptions, Verdict };

/** Does what a command does. `recipe` is the job itself, the path of a TOML recipe, or that of an output to make again. */
export async function runRecipe(recipe: Recipe | string, options: RunOptions = {}): Promise<void> {
  return (await import('./run.js')).runRecipe(recipe, options);
}

/** A recipe in TOML, with its patterns expanded and its paths counted from the working folder. */
export async function readRecipe(path: string): Promise<Recipe> {
  return (await import('./toml.js')).readToml(path).recipe;
}

/** Checks the inputs' sizes and hashes, makes the output again in a temporary folder, and compares. */
export async function verify(path: string, options: VerifyOptions = {}): Promise<Verdict> {
  return (await import('./remaking/verify.js')).verify(path, options);
}

// The public calls that need the commands, which load on first use.
import type { Recipe } from './recipes/recipe.js';
import type { MovieInputs, MovieOptions, MovieSummary } from './commands/movie/options.js';
import type { RunOptions, VerifyOptions } from './recipes/options.js';
import type { Verdict } from './recipes/remaking/verify.js';
import type { SubmitOptions } from './recipes/slurm/options.js';
import type { Submission } from './recipes/slurm/submit.js';
import type { Cited, Citation } from './recipes/cite/cite.js';

/** Writes an MP4, a GIF or numbered frames such as "frames/f_%04d.png" to each path. It resumes where it was stopped. */
export async function writeMovie(
  paths: string | readonly string[],
  inputs: MovieInputs,
  options: MovieOptions = {},
): Promise<MovieSummary> {
  return (await import('./commands/movie/movie.js')).makeMovie(paths, inputs, options);
}

/** Does what a command does. `recipe` is the job itself, the path of a TOML recipe, or that of an output to make again. */
export async function runRecipe(recipe: Recipe | string, options: RunOptions = {}): Promise<void> {
  return (await import('./recipes/run.js')).runRecipe(recipe, options);
}

/** A recipe in TOML, with its patterns expanded and its paths counted from the working folder. */
export async function readRecipe(path: string): Promise<Recipe> {
  return (await import('./recipes/toml.js')).readToml(path).recipe;
}

/** Checks the inputs' sizes and hashes, makes the output again in a temporary folder, and compares. */
export async function verify(path: string, options: VerifyOptions = {}): Promise<Verdict> {
  return (await import('./recipes/remaking/verify.js')).verify(path, options);
}

/** Hands a job, or the path of its TOML recipe, to Slurm, and does not wait. A second call submits only what is missing. */
export async function submit(recipe: Recipe | string, options: SubmitOptions = {}): Promise<Submission> {
  return (await import('./recipes/slurm/submit.js')).submit(recipe, options);
}

/** A methods paragraph and its references, for the path of an output or for results in memory. It reads no snapshot. */
export async function cite(source: Cited): Promise<Citation> {
  return (await import('./recipes/cite/cite.js')).cite(source);
}

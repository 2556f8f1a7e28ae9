import type { Recipe } from '../recipe.js';
import type { SubmitOptions } from './options.js';
import type { Submission } from './submit.js';

export type { Submission, SubmitOptions };

/** Hands a job, or the path of its TOML recipe, to Slurm, and does not wait. A second call submits only what is missing. */
export async function submit(recipe: Recipe | string, options: SubmitOptions = {}): Promise<Submission> {
  return (await import('./submit.js')).submit(recipe, options);
}

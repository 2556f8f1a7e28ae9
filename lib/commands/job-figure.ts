import { writeTogether } from '../formats/files/files.js';
import { figureFiles } from '../output/figures.js';
import { isFigure } from '../output/registry.js';
import { DRAW } from '../plot/page.js';
import type { Figure } from '../plot/spec.js';
import type { Job } from './command.js';

/** Writes a figure that is made from these files to those of the job's outputs that are figures. */
export async function writeJobFigure(job: Job, figure: Figure, inputs: readonly string[]): Promise<void> {
  const provenance = figure.provenance && (await job.attachRecipe(figure.provenance, inputs));
  await writeTogether(figureFiles(job.outputs, { ...figure, provenance }, job.options(DRAW)), job.signal);
  job.note(`wrote ${job.outputs.filter(isFigure).join(', ')}`);
}

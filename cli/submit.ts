import { optionsOf, type Command } from '../lib/commands/command.js';
import { JSON_OUTPUT, OUTPUT, QUIET, printResult } from '../lib/commands/flags.js';
import { without } from '../lib/core/options/table.js';
import { HOOKS } from '../lib/core/work.js';
import { SLURM, TASKS } from '../lib/recipes/slurm/options.js';
import type { Submission } from '../lib/recipes/slurm/submit.js';

const OWN = { ...TASKS, ...SLURM, ...OUTPUT, ...JSON_OUTPUT, ...QUIET };

function formatCount(count: number, thing: string): string {
  return `${count} ${thing}${count === 1 ? '' : 's'}`;
}

function formatReport(submission: Submission, dryRun: boolean): string {
  const { jobs, running, cancelled, outputs, made, workFolder, jobName, cluster } = submission;
  const where = cluster === undefined ? '' : ` --clusters=${cluster}`;
  const things = { shards: 'shard', merge: 'merge', run: 'task' };
  const listed = (paths: readonly string[]): string =>
    paths.length > 3 ? `${paths[0]} and ${paths.length - 1} more` : paths.join(', ');
  const lines = [
    made.length > 0 && `Up to date: ${listed(made)}`,
    running.length > 0 && `Still queued or running: job ${running.join(', ')}`,
    cancelled.length > 0 &&
      `${dryRun ? 'Would cancel' : 'Cancelled'} a merge that is no longer needed: job ${cancelled.join(', ')}`,
    jobs.length === 0 && 'Nothing to submit.',
  ].filter((line) => line !== false);
  if (dryRun) {
    const scripts = jobs.map(({ id, command, script }) => `# ${id}: ${command.replaceAll('\n', '\n# ')}\n${script}`);
    return [...lines.map((line) => `# ${line.replaceAll('\n', '\n# ')}`), ...scripts].join('\n\n');
  }
  lines.push(...jobs.map(({ id, role, tasks }) => `Submitted job ${id}: ${formatCount(tasks, things[role])}`));
  const ids = [...running, ...jobs.map(({ id }) => id)];
  if (ids.length === 0) return lines.join('\n');
  return [
    ...lines,
    `  outputs  ${listed(outputs.filter((output) => !made.includes(output)))}`,
    `  logs     ${workFolder}/logs`,
    `  watch    squeue${where} --name=${jobName}`,
    `  cancel   scancel${where} ${ids.join(' ')}`,
    'If a task fails, the same command submits only what is missing.',
  ].join('\n');
}

/** `target` is the recipe's own command, whose flags override the recipe. */
export function submitOf(target?: Command): Command {
  const overrides = without(target ? optionsOf(target) : {}, 'saveRecipe', ...Object.keys(OWN));
  return {
    name: 'submit',
    files: 'RECIPE.toml',
    describe: "Hand a recipe to Slurm, or what is still missing of it. Any flag of the recipe's command overrides it",
    examples: [
      ['sphmap submit job.toml --shards 64 --threads 8 --time 1:00:00 --memory 8G', 'One large map, in 64 parts'],
      ['sphmap submit series.toml --max-running 20 --dry-run', 'The script for a task on each snapshot'],
    ],
    flags: { Tasks: TASKS, Slurm: SLURM, Output: { ...OUTPUT, ...JSON_OUTPUT, ...QUIET }, Overrides: overrides },
    async run(job) {
      const { submit } = await import('../lib/recipes/slurm/submit.js');
      const own = job.options({ ...TASKS, ...SLURM, ...HOOKS });
      const options = job.given(overrides);
      const submission = await submit(job.inputs[0], { ...own, outputs: job.outputs, options, onNote: job.note });
      printResult(job, submission, () => formatReport(submission, own.dryRun === true));
    },
  };
}

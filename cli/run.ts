import { optionsOf, type Command } from '../lib/commands/command.js';
import { OUTPUT, QUIET } from '../lib/commands/flags.js';
import { without, only } from '../lib/core/options/table.js';
import { RUN } from '../lib/recipes/options.js';
import { RUNNING } from '../lib/scene/options.js';

const SOURCE = only(RUN, 'snapshot', 'force');

/** `target` is the recipe's own command, whose flags override the recipe. */
export function runOf(target?: Command): Command {
  const overrides = target ? without(optionsOf(target), ...Object.keys(SOURCE)) : {};
  return {
    name: 'run',
    files: 'RECIPE.toml|OUTPUT',
    describe:
      "Run a recipe, or make an output again from the one inside it. Any flag of the recipe's command overrides it",
    examples: [
      ['sphmap run job.toml --pixels 4096', 'A saved job, at a higher resolution'],
      ['sphmap run map.fits -o again.fits --snapshot /data/run7', 'The same map again, from a snapshot that has moved'],
      ['sphmap run figure.png -o new.png --save-recipe job.toml --dry-run', "A figure's recipe, to read or edit"],
    ],
    flags: { Output: OUTPUT, Inputs: SOURCE, Overrides: { ...RUNNING, ...QUIET, ...overrides } },
    async run(job) {
      const { runWith } = await import('../lib/recipes/run.js');
      const options = job.given(overrides);
      await runWith(job.inputs[0], { ...job.options(SOURCE), outputs: [...job.outputs], options }, job);
    },
  };
}

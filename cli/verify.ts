import { InputError } from '../lib/errors.js';
import type { Command } from '../lib/jobs/commands/command.js';
import { flag, JSON_OUTPUT, QUIET, WORK } from '../lib/jobs/commands/flags.js';
import type { Verdict } from '../lib/jobs/recipes/verify.js';

const CHECK = {
  snapshot: flag('list', 'Where an input lies now: the file, or its folder. Repeatable'),
  threads: WORK.threads,
};

function report({ inputs, inputDifferences, compared, valueDifferences, sameBytes, remarks }: Verdict): string {
  const listed = (sentences: readonly string[]): string[] => sentences.map((sentence) => `  ${sentence}`);
  const values = sameBytes
    ? 'match: made again, the file is the same to the byte'
    : 'match; the rest of the file is not the same';
  return [
    inputDifferences.length === 0 ? `inputs  match: ${inputs.join(', ') || 'there are none'}` : 'inputs  DIFFER',
    ...listed(inputDifferences),
    `${compared.padEnd(8)}${valueDifferences.length === 0 ? values : 'DIFFER'}`,
    ...listed(valueDifferences),
    ...remarks,
  ].join('\n');
}

export const verify: Command = {
  name: 'verify',
  files: 'OUTPUT',
  describe: 'Say whether the inputs and values of an output still match, by making it again. Exits with 1 if not',
  examples: [['sphmap verify map.fits --snapshot /data/run7', 'Before the figure goes into the paper']],
  flags: { Checking: { ...CHECK, ...JSON_OUTPUT, ...QUIET } },
  async run(job) {
    const { verify } = await import('../lib/jobs/recipes/verify.js');
    const verdict = await verify(job.inputs[0], { ...job.options<object>(CHECK), ...job.hooks, onNote: job.note });
    job.print(
      job.options<{ json?: boolean }>(JSON_OUTPUT).json ? JSON.stringify(verdict, undefined, 2) : report(verdict),
    );
    if (verdict.matches) return;
    const what = [
      verdict.inputDifferences.length > 0 && 'inputs',
      verdict.valueDifferences.length > 0 && verdict.compared,
    ];
    throw new InputError(`The ${what.filter(Boolean).join(' and ')} of ${job.inputs[0]} do not match.`);
  },
};

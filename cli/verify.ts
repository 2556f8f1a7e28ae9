import type { Command } from '../lib/commands/command.js';
import { JSON_OUTPUT, QUIET, printResult } from '../lib/commands/flags.js';
import { InputError } from '../lib/core/errors.js';
import { only } from '../lib/core/options/table.js';
import { VERIFY } from '../lib/recipes/options.js';
import type { Verdict } from '../lib/recipes/remaking/verify.js';

function formatReport(found: Verdict): string {
  const { verdict, release, inputs, inputDifferences, compared, valueDifferences, corrections, sameBytes } = found;
  const listed = (sentences: readonly string[]): string[] => sentences.map((sentence) => `  ${sentence}`);
  const values = sameBytes ? 'match: made again, the file is the same to the byte' : 'match';
  return [
    inputDifferences.length === 0 ? `inputs  match: ${inputs.join(', ') || 'there are none'}` : 'inputs  DIFFER',
    ...listed(inputDifferences),
    `${compared.padEnd(8)}${valueDifferences.length === 0 ? values : 'DIFFER'}`,
    ...listed(valueDifferences),
    `verdict ${verdict}${verdict.endsWith('accuracy') ? ` of sphmap ${release}` : ''}`,
    ...listed(corrections),
    ...found.remarks,
  ].join('\n');
}

export const verify: Command = {
  name: 'verify',
  files: 'OUTPUT',
  describe:
    'Make an output again, and say whether it is identical, equal to rounding, equal within the stated accuracy of an ' +
    'earlier release, or different (exit code 1)',
  examples: [['sphmap verify map.fits --snapshot /data/run7', 'Before the figure goes into the paper']],
  flags: { Checking: { ...only(VERIFY, 'snapshot', 'threads'), ...JSON_OUTPUT, ...QUIET } },
  async run(job) {
    const { verify } = await import('../lib/recipes/remaking/verify.js');
    const verdict = await verify(job.inputs[0], { ...job.options(VERIFY), onNote: job.note });
    printResult(job, verdict, formatReport);
    if (verdict.matches) return;
    const what = [
      verdict.inputDifferences.length > 0 && 'inputs',
      verdict.valueDifferences.length > 0 && (verdict.compared === 'drawing' ? 'contents' : verdict.compared),
    ];
    throw new InputError(`The ${what.filter(Boolean).join(' and ')} of ${job.inputs[0]} do not match.`);
  },
};

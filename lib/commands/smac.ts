import { UsageError } from '../core/errors.js';
import * as option from '../core/options/kinds.js';
import { only, without } from '../core/options/table.js';
import { FRAME } from '../maps/options.js';
import { WRITE_SMAC } from '../output/options.js';
import { VIEW } from '../scene/options.js';
import type { Command } from './command.js';
import { outputFlag, FILE_AND_RUN_GROUPS } from './flags.js';

const SMAC = only(WRITE_SMAC, 'dialect', 'yawPitchRoll', 'kernel');

const OTHERS = { parameters: option.texts("NAME=VALUE: further parameters, by Smac's own names") };

function parseSetting(text: string): [string, string] {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new UsageError(`--parameters takes NAME=VALUE, as in Effect_Module=2; got "${text}".`);
  return [name, value];
}

export const smac: Command = {
  name: 'smac',
  files: 'SNAPSHOT',
  describe: 'Write a parameter file that gives Smac 1 or P-Smac2 a view',
  examples: [['sphmap smac snap_010 --center densest --width 4Mpc -o smac2.par', 'A cluster, for P-Smac2']],
  flags: {
    Output: { ...outputFlag('The parameter file to write'), ...SMAC, ...OTHERS },
    View: without(VIEW, 'members'),
    Grid: without(FRAME, 'refine'),
    ...FILE_AND_RUN_GROUPS,
  },
  async run(job) {
    const { writeSmacParameters } = await import('../output/smac.js');
    const [output] = job.outputs;
    if (job.outputs.length !== 1) throw new UsageError('Name one output, as in -o smac2.par.');
    const [snapshot] = await job.snapshots();
    const options = job.options(without(WRITE_SMAC, 'parameters'));
    const parameters = Object.fromEntries(job.options(OTHERS).parameters?.map(parseSetting) ?? []);
    await writeSmacParameters(output, snapshot, { ...options, parameters });
    job.noteAssumptions(snapshot.simulation.assumptions);
    job.note(`wrote ${output}`);
  },
};

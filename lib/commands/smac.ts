import * as option from '../core/options/kinds.js';
import { UsageError } from '../core/errors.js';
import type { Command } from './command.js';
import { QUIET } from './options/flags.js';
import { FRAME } from '../maps/options.js';
import { RUNNING as WORK, VIEW } from '../scene/options.js';
import { only, without } from '../core/options/table.js';
import { WRITE_SMAC } from '../output/options.js';
import { OPEN as SNAPSHOT } from '../snapshots/options.js';

const FILE = { output: { ...option.list('The parameter file to write'), alias: 'o' } };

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
    Output: { ...FILE, ...SMAC, ...OTHERS },
    View: VIEW,
    Grid: without(FRAME, 'refine'),
    'Where the file does not say, or is wrong': SNAPSHOT,
    Running: { ...WORK, ...QUIET },
  },
  async run(job) {
    const { writeSmacParameters } = await import('../output/smac.js');
    const { noteAssumptions } = await import('./each-snapshot.js');
    const [output] = job.outputs;
    if (job.outputs.length !== 1) throw new UsageError('Name one output, as in -o smac2.par.');
    const [snapshot] = await job.snapshots();
    const options = job.options(without(WRITE_SMAC, 'parameters'));
    const parameters = Object.fromEntries(job.options(OTHERS).parameters?.map(parseSetting) ?? []);
    await writeSmacParameters(output, snapshot, { ...options, parameters, signal: job.signal });
    noteAssumptions(job, snapshot.simulation.assumptions);
    job.note(`wrote ${output}`);
  },
};

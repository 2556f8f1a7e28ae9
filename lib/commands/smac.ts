import { UsageError } from '../core/errors.js';
import type { SmacOptions } from '../output/smac.js';
import type { Command } from './command.js';
import { flag, FRAME, offering, PHYSICS, QUIET, VIEW, without, WORK } from './options/flags.js';
import { SNAPSHOT } from './options/snapshot-flags.js';

const FILE = { output: flag('list', 'The parameter file to write', 'o') };

const SMAC = {
  dialect: offering('smac1 smac2', flag('text', 'smac1, or smac2 (default) for P-Smac2')),
  'yaw-pitch-roll': flag('nothing', 'P-Smac2 was built with YAWPITCHROLL; or --no-yaw-pitch-roll'),
  kernel: PHYSICS.kernel,
};

const OTHERS = { parameters: flag('texts', "NAME=VALUE: further parameters, by Smac's own names") };

function settingOf(text: string): [string, string] {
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
    const [output] = job.outputs;
    if (job.outputs.length !== 1) throw new UsageError('Name one output, as in -o smac2.par.');
    const [snapshot] = await job.snapshots();
    const options = job.options<SmacOptions>(SMAC, VIEW, FRAME, WORK);
    const parameters = Object.fromEntries(
      job.options<{ parameters?: string[] }>(OTHERS).parameters?.map(settingOf) ?? [],
    );
    await writeSmacParameters(output, snapshot, { ...options, parameters, signal: job.signal });
    for (const { message } of snapshot.simulation.assumptions) job.note(message);
    job.note(`wrote ${output}`);
  },
};

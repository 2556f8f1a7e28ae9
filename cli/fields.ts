import * as option from '../lib/core/options/kinds.js';
import type { Command } from '../lib/commands/command.js';
import { JSON_OUTPUT, QUIET, TYPE } from '../lib/commands/options/flags.js';
import { GAS } from '../lib/scene/options.js';
import { OPEN } from '../lib/snapshots/options.js';
import { MODELS, MODEL_OPTIONS } from '../lib/emission/options.js';
import { formatTable } from './terminal.js';
import { noteAssumptions } from '../lib/commands/each-snapshot.js';

const LISTING = { ...TYPE, all: option.toggle('Also list the fields that it cannot give, and why'), ...JSON_OUTPUT };

const MAPPED_AS = { 'per-volume': 'integral', 'per-particle': 'per area', intensive: 'mean' };

export const fields: Command = {
  name: 'fields',
  files: 'SNAPSHOT',
  describe: 'List the fields that a snapshot can give, with their units and meaning',
  examples: [['sphmap fields snap_010.hdf5 --type stars', 'What can be mapped of the stars']],
  flags: {
    Listing: { ...LISTING, ...QUIET },
    Physics: GAS,
    ...MODELS,
    'Where the file does not say, or is wrong': OPEN,
  },
  async run(job) {
    const { chooseType } = await import('../lib/commands/inputs.js');
    const { describeFields } = await import('../lib/analysis/summary.js');
    const { type, all, json } = job.options(LISTING);
    const { source, notes } = chooseType((await job.snapshots())[0], type);
    noteAssumptions(job, notes);
    const listed = describeFields(source, job.options({ ...GAS, ...MODEL_OPTIONS })).filter(
      ({ available }) => available || all,
    );
    if (json) return job.print(JSON.stringify(listed, undefined, 2));
    const rows = listed.map(({ name, components, unit, kind, description, missing }) => [
      components > 1 ? `${name}[0…${components - 1}]` : name,
      unit,
      MAPPED_AS[kind],
      missing ? `Not here: ${missing}` : description,
    ]);
    job.print(formatTable([['field', 'unit', 'mapped as', 'meaning'], ...rows]));
  },
};

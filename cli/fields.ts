import type { Command } from '../lib/commands/command.js';
import { chooseType } from '../lib/commands/each-snapshot.js';
import { JSON_OUTPUT, QUIET, TYPE, FILE_GROUP, printResult } from '../lib/commands/flags.js';
import * as option from '../lib/core/options/kinds.js';
import { MODELS, MODEL_OPTIONS } from '../lib/emission/options.js';
import type { FieldListing } from '../lib/fields/list.js';
import { GAS } from '../lib/scene/options.js';
import { formatTable } from './terminal.js';

const LISTING = { ...TYPE, all: option.toggle('Also list the fields that it cannot give, and why'), ...JSON_OUTPUT };

const MAPPED_AS = { 'per-volume': 'integral', 'per-particle': 'per area', intensive: 'mean' };

const HEADINGS: Record<FieldListing['group'], string> = {
  stored: 'In the file',
  derived: 'Computed from it',
  motion: 'Position and motion',
  column: 'Other columns',
  plasma: 'If the gas is hot and ionised',
  missing: 'Not available',
};

function formatFields(listed: readonly FieldListing[]): string {
  const rows = listed.map(({ name, components, unit, kind, description, missing }) => [
    components > 1 ? `${name}[0…${components - 1}]` : name,
    unit,
    MAPPED_AS[kind],
    missing ? `Not here: ${missing}` : description,
  ]);
  const [titles, ...lines] = formatTable([['field', 'unit', 'mapped as', 'meaning'], ...rows]).split('\n');
  const grouped = listed.map(({ group }, i) =>
    group === listed[i - 1]?.group ? lines[i] : `\n${HEADINGS[group]}:\n${lines[i]}`,
  );
  return [titles, ...grouped].join('\n');
}

export const fields: Command = {
  name: 'fields',
  files: 'SNAPSHOT',
  describe: 'List the fields that a snapshot can give, with their units and meaning',
  examples: [['sphmap fields snap_010.hdf5 --type stars', 'What can be mapped of the stars']],
  flags: {
    Listing: { ...LISTING, ...QUIET },
    Physics: GAS,
    ...MODELS,
    ...FILE_GROUP,
  },
  async run(job) {
    const { describeFields } = await import('../lib/analysis/summary.js');
    const { type, all } = job.options(LISTING);
    const { source, notes } = chooseType((await job.snapshots())[0], type);
    job.noteAssumptions(notes);
    const described = describeFields(source, job.options({ ...GAS, ...MODEL_OPTIONS }));
    printResult(job, all ? described : described.filter(({ available }) => available), formatFields);
  },
};

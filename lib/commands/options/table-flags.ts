// The flags that the analysis commands share.
import * as option from '../../core/options/kinds.js';
import type { Option } from '../../core/options/table.js';
import { MODELS } from '../../emission/options.js';
import { PHYSICS, RUNNING as WORK } from '../../scene/options.js';
import { OPEN } from '../../snapshots/options.js';
import { QUIET } from './flags.js';

export function outputFlag(describe: string): { output: Option<string[]> } {
  return { output: { ...option.list(describe), alias: 'o' } };
}

export const TABLE_OUTPUT = outputFlag('A file to write: .csv .h5 .fits, or .png .pdf .svg for a figure. Repeatable');

/** The groups with which each command's help ends. */
export const FILE_AND_RUN_GROUPS = {
  'Where the file does not say, or is wrong': OPEN,
  Running: { ...WORK, ...QUIET },
};

export const COMMON_GROUPS = { Physics: PHYSICS, ...MODELS, ...FILE_AND_RUN_GROUPS };

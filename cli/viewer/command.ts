import type { Command } from '../../lib/commands/command.js';
import { UsageError } from '../../lib/core/errors.js';
import * as option from '../../lib/core/options/kinds.js';
import { VIEW_GROUPS } from '../../lib/engine/view-options.js';

const LEAST_BYTES = 2 ** 29;

/** As Slurm writes it. */
function parseBytes(given: unknown, flag: string): number {
  const [, number, prefix = ''] = /^(\d+(?:\.\d+)?) ?([MGT])B?$/i.exec(String(given)) ?? [];
  const bytes = Number(number) * 2 ** (20 + 10 * 'MGT'.indexOf(prefix.toUpperCase()));
  if (bytes >= LEAST_BYTES) return bytes;
  throw new UsageError(`${flag} must be at least 512M, with a unit as in 4G; got "${given}".`);
}

const VIEWER = {
  port: option.whole('On 127.0.0.1. Default: any free one', 0, 65535),
  open: option.toggle('Open a browser. Default: where there is a screen; --no-open never does'),
  memory: option.custom(
    'text',
    'The most that the viewer may use, such as 4G or 800M. Default: what there is',
    parseBytes,
  ),
};

export const view: Command = {
  name: 'view',
  files: 'SNAPSHOT...',
  describe: 'Explore snapshots in a browser, and leave with the command that makes what you see',
  examples: [
    ['sphmap view disc_0000*', 'With a slider over the dumps'],
    ['sphmap view snapdir_067 -q temperature --port 8765 --no-open', 'On a compute node, through an SSH tunnel'],
  ],
  flags: { Viewer: VIEWER, ...VIEW_GROUPS },
  run: async (job) => (await import('./run.js')).runViewer(job, job.options(VIEWER)),
};

import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from '../lib/commands/command.js';
import { cacheFolder } from '../lib/core/cache.js';
import { OutputError } from '../lib/core/errors.js';
import { packagePath } from '../lib/core/version.js';

export const python: Command = {
  name: 'python',
  files: '',
  describe: 'Print the folder from which pip installs the Python package',
  examples: [['sphmap python', 'Use it as in: pip install "$(sphmap python)"']],
  flags: {},
  async run(job) {
    // pip builds inside the folder that it is given, and ours may be read-only.
    const copy = join(cacheFolder(), 'python');
    try {
      rmSync(copy, { recursive: true, force: true });
      for (const name of ['pyproject.toml', 'sphmap'])
        cpSync(packagePath('python', name), join(copy, name), { recursive: true });
    } catch (cause) {
      throw new OutputError(`Cannot copy the package to ${copy}. Set XDG_CACHE_HOME to a folder of your own.`, {
        cause,
      });
    }
    job.print(copy);
  },
};

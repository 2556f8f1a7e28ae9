// The job of `sphmap view`. It goes on after this returns, for as long as the server listens.
import { hostname, userInfo } from 'node:os';
import { optionsOf, type Job } from '../../lib/commands/command.js';
import { inNaturalOrder } from '../../lib/commands/each-snapshot.js';
import { map } from '../../lib/commands/maps/commands.js';
import { InputError, shellMessageOf } from '../../lib/core/errors.js';
import { warn } from '../../lib/core/warnings.js';
import { limitMemory } from '../../lib/core/work.js';
import { Viewing } from '../../lib/engine/viewing.js';
import { startServer } from './server.js';

function hasScreen(): boolean {
  const { SSH_CONNECTION, DISPLAY, WAYLAND_DISPLAY } = process.env;
  return !SSH_CONNECTION && (process.platform !== 'linux' || Boolean(DISPLAY || WAYLAND_DISPLAY));
}

/** The files of one snapshot count once, as in "snap_010.0.hdf5 snap_010.1.hdf5". */
function snapshotsAmong(paths: readonly string[]): string[] {
  const firstPart = (path: string): string => path.replace(/\.\d+((\.hdf5|\.h5)?)$/, '.0$1');
  return inNaturalOrder([...new Set(paths.map((path) => (paths.includes(firstPart(path)) ? firstPart(path) : path)))]);
}

/** The view starts at the first snapshot that can be opened. The page reports any other when it is reached. */
async function firstReadable(job: Job, paths: readonly string[]): Promise<number> {
  for (let index = 0; ; index++) {
    try {
      await job.snapshots([paths[index]]);
      return index;
    } catch (error) {
      if (!(error instanceof InputError) || index === paths.length - 1) throw error;
      warn(job, shellMessageOf(error));
    }
  }
}

async function openBrowser(address: string): Promise<boolean> {
  const { default: open } = await import('open');
  return open(address).then(Boolean, () => false);
}

export async function runViewer(job: Job, options: { port?: number; open?: boolean; memory?: number }): Promise<void> {
  if (options.memory !== undefined) limitMemory(options.memory);
  const paths = snapshotsAmong(job.inputs);
  const viewing = new Viewing(paths, await firstReadable(job, paths), job.given(optionsOf(map)));
  const { address, ticket, port } = await startServer(viewing, options.port ?? 0);
  job.print(address);
  if (!((options.open ?? hasScreen()) && (await openBrowser(ticket)))) {
    const tunnel = `ssh -N -L ${port}:127.0.0.1:${port} ${userInfo().username}@${hostname()}`;
    job.note(`to see it on another machine, run "${tunnel}" there, and open that address`);
  }
  job.note('Ctrl-C stops the viewer');
}

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { programPath } from '../lib/core/version.js';
import { FRAME, runNode } from './command.js';
import { bestSeconds, dataPath, figure, hasModule, printTable, python, times, WORK, workload } from './measure.js';
import { medianSeconds, type Job } from './measure.js';
import { demandAccuracy, errorsOf, timeAndErrors } from './oracle.js';

const SMALL_SNAPSHOT = 'runs/phantom-dustydisc-planet/disc_00004';

/** A workload again, with the filters that SWIFT applies. */
function compressed(snapshot: string): string {
  const path = snapshot.replace(/\.hdf5$/, '-gzip.hdf5');
  if (!existsSync(path)) python('compress.py', snapshot, path);
  return path;
}

const FILES = ['ours.fits', 'theirs.fits'].map((file) => join(WORK, file));

/** Our command, and pynbody's script if that is installed. */
export function wholeJobs(snapshot: string): Job[] {
  return [
    async (): Promise<unknown> =>
      runNode([programPath(), 'map', snapshot, ...FRAME, '--code-units', '--quiet', '-o', FILES[0]]),
    async (): Promise<unknown> => python('pynbody_script.py', snapshot, FILES[1]),
  ].slice(0, hasModule('pynbody') ? 2 : 1);
}

async function rowOf(label: string, snapshot: string): Promise<string[]> {
  const jobs = wholeJobs(snapshot);
  const seconds = await medianSeconds(7, ...jobs);
  const errors = errorsOf(snapshot, FILES.slice(0, jobs.length));
  demandAccuracy(errors[0]);
  const cells = seconds.map((each, index) => timeAndErrors(each, errors[index]));
  return [label, ...cells, ...(jobs.length > 1 ? [times(seconds[1] / seconds[0])] : ['not installed', ''])];
}

/** From the start of the process to a FITS file, beside a script that does the same with pynbody. */
export async function wholeProcess(): Promise<void> {
  const snapshot = workload('web 1e7');
  printTable('web 1e7, from HDF5 to a 1024² FITS map: seconds (L1 error, worst pixel)', [
    ['', 'sphmap', 'pynbody', 'speed'],
    await rowOf('Contiguous', snapshot),
    await rowOf('Shuffle, gzip and Fletcher-32', compressed(snapshot)),
  ]);
}

/** Commands that do next to nothing, beside a Node that does nothing. */
export async function startUp(): Promise<void> {
  const snapshot = dataPath(SMALL_SNAPSHOT) ?? workload('disc 1e4');
  const lines = {
    '`node -e 0`': ['-e', '0'],
    '`sphmap --help`': [programPath(), '--help'],
    '`sphmap map --help`': [programPath(), 'map', '--help'],
    '`sphmap info`': [programPath(), 'info', snapshot, '--quiet'],
  };
  const seconds = await bestSeconds(20, ...Object.values(lines).map((words) => async () => runNode(words)));
  printTable('Start-up', [
    ['', ...Object.keys(lines)],
    ['milliseconds', ...seconds.map((each) => figure(1000 * each, 3))],
    ['against Node', ...seconds.map((each) => times(each / seconds[0]))],
  ]);
}

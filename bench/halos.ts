import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { costOf, footprintOf } from './command.js';
import { figure, hasModule, medianSeconds, printTable, python, times, type Job } from './measure.js';
import { haloBox } from './region.js';

const COUNT = 100;
const RUNS = 3;

/** A Compton y map of each of 100 haloes, beside one of the whole box and a loop in pynbody. */
export async function halos(): Promise<void> {
  const folder = haloBox();
  const out = join(folder, 'batch');
  const common = ['map', join(folder, 'snapdir_067'), '-q', 'compton_y', '--index-folder', join(out, 'indexes')];
  const whole = [...common, '-o', join(out, 'box.fits')];
  const batch = [
    ...common,
    '--top',
    COUNT,
    '--width',
    '4R500c',
    '--depth',
    '4R500c',
    '--pixels',
    256,
    '-o',
    join(out, 'y.fits'),
  ];
  // Each run starts without an index and without outputs.
  const afresh =
    <T>(job: () => T) =>
    async (): Promise<T> => {
      rmSync(out, { recursive: true, force: true });
      mkdirSync(out);
      return job();
    };
  const peers: Job[] = hasModule('pynbody') ? [afresh(() => python('pynbody_halos.py', folder, COUNT, out))] : [];
  const [box, ours, theirs] = await medianSeconds(
    RUNS,
    afresh(() => costOf(whole)),
    afresh(() => costOf(batch)),
    ...peers,
  );
  const { readMB, peakMB } = await afresh(() => footprintOf(batch))();
  printTable(`${COUNT} maps of haloes at 256², in halobox 1e7 without an index: median seconds`, [
    ['sphmap', 'read MB', 'peak MB', 'one map of the box', 'time against that', 'pynbody', 'speed'],
    [
      figure(ours, 3),
      figure(readMB, 3),
      String(peakMB),
      figure(box, 3),
      times(ours / box),
      ...(theirs ? [figure(theirs, 3), times(theirs / ours)] : ['not installed', '']),
    ],
  ]);
}

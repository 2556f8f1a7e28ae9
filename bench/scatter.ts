import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { costOf } from './command.js';
import { besideSplash, folderForSplash } from './figures.js';
import { figure, printTable, workload } from './measure.js';

/** Ours and SPLASH's words. Both programs find the limits for themselves. */
const PLOTS = {
  'density against x': ['--x x --y density --yscale linear', '-x 1 -y density'],
  'y against x': ['--x x --y y', '-x 1 -y 2'],
};

/** By default SPLASH draws one particle in each of 500² cells, which leaves gaps in a crowded field. */
const MODES = [
  ['splash.defaults', 'one in each of 500² cells'],
  ['all.defaults', 'every particle'],
];

/** From the start of the process to a PNG file, beside SPLASH; and the memory and the files of more particles. */
export async function scatter(): Promise<void> {
  const cwd = await folderForSplash('scatter');
  const usual = readFileSync(join(cwd, 'splash.defaults'), 'utf8');
  writeFileSync(join(cwd, 'all.defaults'), usual.replace('&PLOTOPTS', '&PLOTOPTS ifastparticleplot=F'));
  const rows = [];
  for (const [name, [ours, theirs]] of Object.entries(PLOTS)) {
    const words = ['scatter', join(cwd, 'snap_000'), ...ours.split(' '), '--quiet', '-o', join(cwd, 'ours.png')];
    for (const [defaults, mode] of MODES) {
      rows.push([name, mode, ...(await besideSplash(cwd, words, ['-d', defaults, ...theirs.split(' ')]))]);
    }
  }
  printTable('cluster 1e6, from a GADGET file to a PNG: seconds', [
    ['', 'SPLASH draws', 'sphmap', 'SPLASH', 'speed'],
    ...rows,
  ]);

  const output = join(cwd, 'large.pdf');
  const costs = [1, 2].flatMap((threads) => {
    return ['web 1e6', 'web 1e7'].map((name) => {
      const cost = costOf(['scatter', workload(name), '--color', 'vz', '--threads', threads, '-o', output]);
      return [
        name,
        String(threads),
        figure(cost.seconds),
        figure(cost.megabytes, 3),
        figure(statSync(output).size / 1e6),
      ];
    });
  });
  printTable('Density against r, coloured, from HDF5 to PDF', [
    ['', 'threads', 'seconds', 'peak MB', 'file MB'],
    ...costs,
  ]);
}

import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytesOf } from '../lib/formats/sink.js';
import { openSnapshot, project, writeMap } from '../lib/index.js';
import { readColumns } from '../lib/particles/read.js';
import { programPath } from '../lib/core/version.js';
import { runNode } from './command.js';
import { bestSeconds, figure, printTable, times, VIEW, WORK, workload } from './measure.js';

const WORKLOAD = 'cluster 1e6';
const BLOCKS = ['position', 'velocity', 'id', 'mass', 'internal_energy', 'density', 'support'];
/** A map of 1024 pixels, on a page about the size of ours. Both programs find the frame for themselves. */
const SPLASH_DEFAULTS = [
  '&DATAOPTS /',
  '&PLOTOPTS /',
  '&PAGEOPTS ipapersize=1, ipapersizeunits=0, papersizex=1400., aspectratio=0.82 /',
  '&RENDEROPTS npix=1024 /\n',
].join('\n');

/** The workload as a GADGET format-1 file without a box, since SPLASH as Debian builds it reads no HDF5. */
async function writeGadget(path: string): Promise<void> {
  const gas = (await openSnapshot(workload(WORKLOAD))).type('gas');
  const columns = await readColumns(
    gas,
    BLOCKS.filter((name) => name !== 'id'),
  );
  // The count of gas particles in the file, that in all files, and the number of files.
  const header = Object.assign(new Uint32Array(64), { 0: gas.count, 24: gas.count, 31: 1 });
  const ids = new Uint32Array(gas.count).map((_, i) => i + 1);
  const blocks = [
    header,
    ...BLOCKS.map((name) => (name === 'id' ? ids : Float32Array.from(columns[name] as Float64Array))),
  ];
  const records = blocks.flatMap((block) => [
    Uint32Array.of(block.byteLength),
    block,
    Uint32Array.of(block.byteLength),
  ]);
  writeFileSync(path, Buffer.concat(records.map(bytesOf)));
}

/** A new folder with the workload as snap_000, and SPLASH's settings. */
export async function folderForSplash(name: string): Promise<string> {
  const folder = join(WORK, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  await writeGadget(join(folder, 'snap_000'));
  writeFileSync(join(folder, 'splash.defaults'), SPLASH_DEFAULTS);
  return folder;
}

/** The seconds of each program with its own words, and the ratio. */
export async function besideSplash(
  cwd: string,
  words: readonly string[],
  splash: readonly string[],
): Promise<string[]> {
  const hasSplash = !spawnSync('splash', ['--version'], { stdio: 'ignore' }).error;
  const [ours, theirs] = await bestSeconds(
    4,
    async () => runNode([programPath(), ...words]),
    async () => {
      if (!hasSplash) return;
      execFileSync('splash', ['-f', 'gadget', 'snap_000', ...splash, '-dev', 'theirs.png'], { cwd, stdio: 'ignore' });
      // It may end without a picture and without an error.
      rmSync(join(cwd, 'theirs.png'));
    },
  );
  return [figure(ours, 3), ...(hasSplash ? [figure(theirs, 3), times(theirs / ours)] : ['not installed', ''])];
}

/** From the start of the process to a PNG file, beside SPLASH; and the cost of each format alone. */
export async function figures(): Promise<void> {
  const cwd = await folderForSplash('figures');
  const words = ['map', join(cwd, 'snap_000'), '--quiet', '-o', join(cwd, 'ours.png')];
  const row = await besideSplash(cwd, words, ['-r', 'density']);
  printTable(`${WORKLOAD}, from a GADGET file to a PNG of a 1024² map: seconds`, [['sphmap', 'SPLASH', 'speed'], row]);

  const made = await project((await openSnapshot(join(cwd, 'snap_000'))).type('gas'), VIEW);
  const formats = ['png', 'svg', 'pdf'];
  const seconds = await bestSeconds(3, ...formats.map((format) => () => writeMap(join(cwd, `alone.${format}`), made)));
  printTable('The figure of that map alone: seconds', [
    formats.map((format) => format.toUpperCase()),
    seconds.map((each) => figure(each)),
  ]);
}

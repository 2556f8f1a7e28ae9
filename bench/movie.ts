import { execFileSync } from 'node:child_process';
import { linkSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { figure, printTable, ROOT, SIDE, VIEW, WORK, workload } from './measure.js';
import { REPORT } from './memory.js';

/** The whole command's peak memory, for one picture and for movies of growing length. ffmpeg's own is not counted. */
export async function movie(name = 'cluster 1e6', lengths = [10, 100]): Promise<void> {
  const snapshot = workload(name);
  const folder = mkdtempSync(join(WORK, 'movie-'));
  const series = Array.from({ length: Math.max(...lengths) }, (_, i) => join(folder, `snap_${i}.hdf5`));
  const view = ['--center', VIEW.center.join(), '--width', String(SIDE), '--quiet'];
  function row(label: string, frames: number, ...words: string[]): string[] {
    const started = performance.now();
    const line = ['--import', REPORT, join(ROOT, 'dist', 'bin', 'sphmap.cjs'), ...words, ...view];
    const kibibytes = Number(execFileSync(process.execPath, line, { encoding: 'utf8', cwd: folder }));
    return [
      label,
      String(frames),
      figure((performance.now() - started) / 1000 / frames),
      figure(kibibytes * 1024e-6, 3),
    ];
  }
  try {
    for (const path of series) linkSync(snapshot, path);
    const rows = [
      row('one PNG', 1, 'map', snapshot, '-o', 'one.png'),
      ...lengths.map((count) => row('series to MP4', count, 'movie', ...series.slice(0, count), '-o', 'series.mp4')),
      row(
        'orbit to GIF',
        series.length,
        'movie',
        snapshot,
        '--orbit',
        '360',
        '--frames',
        String(series.length),
        '-o',
        'orbit.gif',
      ),
    ];
    printTable(`Movies of ${name} at 1024², whole process`, [['', 'frames', 'seconds a frame', 'peak MB'], ...rows]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

import { linkSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { costOf, FRAME } from './command.js';
import { figure, printTable, WORK, workload } from './measure.js';

/** The whole command's peak memory, for one picture and for movies of growing length. ffmpeg's own is not counted. */
export async function movie(name = 'cluster 1e6', lengths = [10, 100]): Promise<void> {
  const snapshot = workload(name);
  const folder = mkdtempSync(join(WORK, 'movie-'));
  const series = Array.from({ length: Math.max(...lengths) }, (_, i) => join(folder, `snap_${i}.hdf5`));
  function row(label: string, frames: number, words: (string | number)[], output: string): string[] {
    const { seconds, megabytes } = costOf([...words, ...FRAME, '-o', join(folder, output)]);
    return [label, String(frames), figure(seconds / frames), figure(megabytes, 3)];
  }
  try {
    for (const path of series) linkSync(snapshot, path);
    const rows = [
      row('one PNG', 1, ['map', snapshot], 'one.png'),
      ...lengths.map((count) => row('series to MP4', count, ['movie', ...series.slice(0, count)], 'series.mp4')),
      row('orbit to GIF', series.length, ['movie', snapshot, '--orbit', 360, '--frames', series.length], 'orbit.gif'),
    ];
    printTable(`Movies of ${name} at 1024², whole process`, [['', 'frames', 'seconds a frame', 'peak MB'], ...rows]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

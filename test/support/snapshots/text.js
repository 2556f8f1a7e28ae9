import { writeFileSync } from 'node:fs';
import { clumps } from '../grids.js';

/** Clumpy gas about the origin as a table of text, which a new process opens sooner than any HDF5 file. */
export function writeClumps(path, count) {
  const { position, mass, support } = clumps(count, 1);
  const rows = Array.from(mass, (_, i) => [...position.slice(3 * i, 3 * i + 3), mass[i], support[i]].join(' '));
  writeFileSync(path, `x y z mass support\n${rows.join('\n')}\n`);
  return path;
}

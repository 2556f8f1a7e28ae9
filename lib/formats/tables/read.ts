import type { Table } from '../../analysis/table.js';
import { startOf } from '../read.js';
import { readCsv } from './csv.js';

/** A table that `writeTable` wrote. The format is told by the content. */
export async function readTable(path: string): Promise<Table> {
  const start = startOf(path).start.toString('latin1');
  if (start.startsWith('SIMPLE  =')) return (await import('./fits.js')).readFitsTable(path);
  if (start.startsWith('\x89HDF')) return (await import('./hdf5.js')).readHdf5Table(path);
  return readCsv(path);
}

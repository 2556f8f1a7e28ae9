// The datasets of HDF5 files as the columns of a list.
import { InputError } from '../../core/errors.js';
import type { Probe } from '../../snapshots/format.js';
import { hdf5Format } from '../../snapshots/hdf5/format.js';
import type { Hdf5File } from '../../snapshots/hdf5/storage/file.js';
import type { HaloPart } from '../format.js';

/** Undefined unless it is an HDF5 file. The file is closed after `use`, and opens again for each later read. */
export async function withHdf5<T>(probe: Probe, use: (file: Hdf5File) => T | Promise<T>): Promise<T | undefined> {
  if (!hdf5Format.recognises(probe)) return undefined;
  const { Hdf5File } = await import('../../snapshots/hdf5/storage/file.js');
  const file = await Hdf5File.open(probe.path);
  try {
    return await use(file);
  } finally {
    file.close();
  }
}

/** `pathOf` gives the dataset that holds a column. */
export function hdf5Part(file: Hdf5File, rows: number, pathOf: (name: string) => string): HaloPart {
  const read: HaloPart['read'] = (names, first, end) => {
    try {
      return names.map((name) => {
        const dataset = file.dataset(pathOf(name));
        if (dataset.rows === rows) return dataset.read(first, end - first);
        throw new InputError(`${dataset.path} of ${file.name} has ${dataset.rows} rows, not ${rows}. Copy it again.`);
      });
    } finally {
      file.pause();
    }
  };
  return { rows, read };
}

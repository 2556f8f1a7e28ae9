import { BinaryFile } from '../binary-file.js';
import type { Format, Probe } from '../format.js';
import { EXTRACT_GROUP } from './extract-record.js';
import { findSuperblock } from './object-header.js';

function recognises({ path }: Probe): boolean {
  const file = new BinaryFile(path);
  try {
    return findSuperblock(file) !== undefined;
  } finally {
    file.close();
  }
}

export const hdf5Format: Format = {
  title: 'HDF5 of GADGET, GIZMO, AREPO, EAGLE, Magneticum, SWIFT, GEAR and Phantom',
  recognises,
  async read({ path }, options) {
    const { Hdf5File } = await import('./file.js');
    const file = await Hdf5File.open(path);
    try {
      if (file.kind('header') === 'group' && file.kind('particles') === 'group') {
        return await (await import('../phantom/hdf5.js')).readPhantomHdf5(file, options);
      }
      if (file.kind(EXTRACT_GROUP) === 'group') return (await import('./extract.js')).readExtract(file, options);
      return await (await import('./contents.js')).readContents(file);
    } finally {
      file.close();
    }
  },
};

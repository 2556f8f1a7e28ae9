import { statSync } from 'node:fs';
import { InputError, shellMessageOf } from '../../core/errors.js';
import { asNumbers } from '../../particles/read.js';
import { checkXrayTable, type XrayTable } from './xray-table.js';

const REMEDY =
  "--xray-table takes an HDF5 file in the layout of yt's apec_emissivity_v3.h5 or cloudy_emissivity_v2.h5.";

/** Far above any published table, and small enough to hold. */
const MOST_VALUES = 2 ** 27;

/** Reads an HDF5 file with log_T, E, emissivity_primordial and emissivity_metals, and for Cloudy's layout log_nH. */
export async function readXrayTable(path: string): Promise<XrayTable> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new InputError(`There is no file ${path}. ${REMEDY}`);
  const { Hdf5File } = await import('../../snapshots/hdf5/storage/file.js');
  const file = await Hdf5File.open(path).catch((cause: unknown) => {
    throw new InputError(`${path} cannot be read as HDF5: ${shellMessageOf(cause as Error)} ${REMEDY}`, { cause });
  });
  const numbers = (name: string, shape?: readonly number[]): ArrayLike<number> => {
    const dataset = file.kind(name) === 'dataset' ? file.dataset(name) : undefined;
    if (!dataset?.isNumeric) throw new InputError(`${file.name} has no dataset of numbers called ${name}. ${REMEDY}`);
    const [found, wanted] = [dataset.shape, shape ?? [dataset.rows]].map((sides) => sides.join(' × '));
    if (found !== wanted || dataset.rows * dataset.components > MOST_VALUES) {
      const expected = found === wanted ? `at most ${MOST_VALUES} values` : wanted;
      throw new InputError(`${name} of ${file.name} has the shape ${found}; expected ${expected}. ${REMEDY}`);
    }
    return asNumbers(dataset.read());
  };
  try {
    const logT = numbers('log_T');
    const edgesKeV = numbers('E');
    const logNH = file.kind('log_nH') && numbers('log_nH');
    const shape = [...(logNH ? [logNH.length] : []), logT.length, edgesKeV.length - 1];
    const primordial = numbers('emissivity_primordial', shape);
    const metals = numbers('emissivity_metals', shape);
    const table = { name: file.name, logT, logNH, edgesKeV, primordial, metals };
    checkXrayTable(table);
    return table;
  } finally {
    file.close();
  }
}

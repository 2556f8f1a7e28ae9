// Tables in HDF5: a dataset for each column at the root, and one for each scalar in the group "scalars".
import type { Dataset } from 'h5wasm/node';
import type { Table, TableColumn } from '../../analysis/table.js';
import { InputError } from '../../core/errors.js';
import { asNumbers } from '../../particles/read.js';
import { Hdf5File } from '../../snapshots/hdf5/storage/file.js';
import { fillHdf5, withoutTimestamps } from '../hdf5-writing.js';
import { identifier, uniqueNames } from '../../core/names.js';
import { checkVersion } from '../record.js';
import { TABLE_VERSION, tableFromRecord, tableRecord } from './record.js';

const VERSION_ATTRIBUTE = 'sphmap_table_version';
const SCALARS = 'scalars';

function writeTextAttributes(dataset: Dataset, texts: Record<string, string | undefined>): void {
  for (const [name, text] of Object.entries(texts)) if (text !== undefined) dataset.create_attribute(name, text);
}

export function writeHdf5Table(path: string, table: Table): Promise<void> {
  const uniqueColumn = uniqueNames();
  const uniqueScalar = uniqueNames();
  uniqueColumn(SCALARS);
  const keys = table.columns.map(({ name }) => uniqueColumn(identifier(name)));
  return fillHdf5(path, (root) => {
    withoutTimestamps(() => {
      root.create_attribute(VERSION_ATTRIBUTE, TABLE_VERSION, [], '<i');
      root.create_attribute('columns', keys);
      root.create_attribute('record', tableRecord(table));
      table.columns.forEach(({ name, unit, values, description }, i) => {
        const stored = values instanceof Float64Array ? { data: values } : { data: [...values], dtype: 'S' };
        writeTextAttributes(root.create_dataset({ name: keys[i], shape: [values.length], ...stored }), {
          name,
          unit,
          description,
        });
      });
      const group = root.create_group(SCALARS);
      for (const [name, { value, unit, error }] of Object.entries(table.scalars ?? {})) {
        const dataset = group.create_dataset({
          name: uniqueScalar(identifier(name)),
          data: value,
          shape: [],
          dtype: '<d',
        });
        writeTextAttributes(dataset, { name, unit });
        if (error !== undefined) dataset.create_attribute('error', error, [], '<d');
      }
    });
  });
}

function readColumn(file: Hdf5File, path: string): TableColumn['values'] {
  const dataset = file.dataset(path);
  if (dataset.rows === 0) return dataset.isNumeric ? new Float64Array() : [];
  return dataset.isNumeric ? Float64Array.from(asNumbers(dataset.read())) : file.values(path).map(String);
}

export async function readHdf5Table(path: string): Promise<Table> {
  const file = await Hdf5File.open(path);
  try {
    const root = file.attributes('/');
    if (!root.has(VERSION_ATTRIBUTE)) {
      throw new InputError(`${file.name} is an HDF5 file, but not one of sphmap's tables. Check the path.`);
    }
    checkVersion(root.values(VERSION_ATTRIBUTE)?.[0], file.name, 'table', TABLE_VERSION);
    const values = (root.values('columns') ?? []).map((key) => readColumn(file, `/${key}`));
    return tableFromRecord(root.text('record'), values, file.name);
  } finally {
    file.close();
  }
}

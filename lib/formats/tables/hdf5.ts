// Tables in HDF5: a dataset for each column at the root, and one for each scalar in the group "scalars".
import type { Table, TableColumn } from '../../analysis/table.js';
import { identifier, uniqueNames } from '../../core/names.js';
import { asNumbers } from '../../particles/read.js';
import { Hdf5File } from '../../snapshots/hdf5/storage/file.js';
import { fillHdf5, writeAttributes, createDataset, createGroup } from '../hdf5-writing.js';
import { withHdf5, checkOwnFile } from '../hdf5.js';
import { TABLE_VERSION, tableFromRecord, tableRecord } from './record.js';

const VERSION_ATTRIBUTE = 'sphmap_table_version';
const SCALARS = 'scalars';

export function writeHdf5Table(path: string, table: Table): Promise<void> {
  const uniqueColumn = uniqueNames();
  const uniqueScalar = uniqueNames();
  uniqueColumn(SCALARS);
  const keys = table.columns.map(({ name }) => uniqueColumn(identifier(name)));
  return fillHdf5(path, (root) => {
    writeAttributes(root, { [VERSION_ATTRIBUTE]: { int: TABLE_VERSION }, columns: keys, record: tableRecord(table) });
    table.columns.forEach(({ name, unit, values, description }, i) => {
      const stored = values instanceof Float64Array ? { data: values } : { data: [...values], dtype: 'S' };
      createDataset(root, { name: keys[i], shape: [values.length], ...stored }, { name, unit, description });
    });
    const group = createGroup(root, SCALARS);
    for (const [name, { value, unit, error }] of Object.entries(table.scalars ?? {})) {
      const key = uniqueScalar(identifier(name));
      createDataset(group, { name: key, data: value, shape: [], dtype: '<d' }, { name, unit, error });
    }
  });
}

function readColumn(file: Hdf5File, path: string): TableColumn['values'] {
  const dataset = file.dataset(path);
  if (dataset.rows === 0) return dataset.isNumeric ? new Float64Array() : [];
  return dataset.isNumeric ? Float64Array.from(asNumbers(dataset.read())) : file.values(path).map(String);
}

export function holdsHdf5Table(path: string): Promise<boolean> {
  return withHdf5(path, (file) => file.attributes('/').has(VERSION_ATTRIBUTE));
}

export function readHdf5Table(path: string): Promise<Table> {
  return withHdf5(path, (file) => {
    checkOwnFile(file, VERSION_ATTRIBUTE, 'table', TABLE_VERSION, 'Check the path.');
    const root = file.attributes('/');
    const values = (root.values('columns') ?? []).map((key) => readColumn(file, `/${key}`));
    return tableFromRecord(root.text('record'), values, file.name);
  });
}

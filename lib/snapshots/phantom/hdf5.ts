// Phantom's HDF5 dumps: the header is a group of datasets, and vectors and grain sizes are columns of one dataset.
import { InputError } from '../../core/errors.js';
import type { Column } from '../../particles/source.js';
import type { Contents, PartReader, ReadOptions } from '../format.js';
import type { Hdf5File } from '../hdf5/storage/file.js';
import { contentsOf } from './contents.js';
import { DumpHeader, numbered, type Table } from './dump.js';

/** A dataset, or one component of it. */
interface Selection {
  readonly path: string;
  readonly components: number;
  readonly only?: number;
}

/** The tags that a binary dump gives to the components of a dataset. */
function componentTags(name: string, components: number): string[] {
  const vector = name.endsWith('xyz') && components % 3 === 0;
  if (!vector && name !== 'dustfrac' && name !== 'tstop') return [];
  return Array.from({ length: components }, (_, i) =>
    vector ? numbered(name.slice(0, -3) + 'xyz'[i % 3], Math.floor(i / 3)) : numbered(name, i),
  );
}

function openReader(original: Hdf5File, selections: ReadonlyMap<string, Selection>): PartReader {
  const file = original.reopen();
  // The components of a dataset are asked for one after another.
  let last: { key: string; values: Column } | undefined;
  return {
    read(name, start, count) {
      const { path, components, only } = selections.get(name) as Selection;
      if (only === undefined) return file.dataset(path).read(start, count);
      const key = `${path} ${start} ${count}`;
      if (last?.key !== key) last = { key, values: file.dataset(path).read(start, count) };
      const column = last.values.slice(0, count);
      for (let i = 0; i < count; i++) column[i] = last.values[i * components + only];
      return column;
    },
    close: () => file.close(),
  };
}

function tableOf(file: Hdf5File, group: string): Table {
  const names = file.list(group).filter((name) => file.kind(`${group}/${name}`) === 'dataset');
  if (names.length === 0) return { arrays: new Map(), blocks: [] };
  const { rows, rowsPerBlock } = file.dataset(`${group}/xyz`);
  const selections = new Map<string, Selection>();
  for (const name of names) {
    const path = `${group}/${name}`;
    const { components, isNumeric, rows: found } = file.dataset(path);
    if (!isNumeric || components === 0) continue;
    if (found !== rows) {
      throw new InputError(`Dataset ${path} of ${file.name} has ${found} rows, but xyz has ${rows}. Write it again.`);
    }
    selections.set(name, { path, components });
    componentTags(name, components).forEach((tag, only) => selections.set(tag, { path, components, only }));
  }
  return {
    arrays: new Map([...selections].map(([name, { components, only }]) => [name, only === undefined ? components : 1])),
    blocks: rows > 0 ? [{ rows, rowsPerBlock, open: () => openReader(file, selections) }] : [],
  };
}

/** The caller closes `file`. */
export function readPhantomHdf5(file: Hdf5File, options: ReadOptions): Contents {
  const header = new DumpHeader();
  let identifier = '';
  for (const tag of file.list('/header')) {
    if (file.kind(`/header/${tag}`) !== 'dataset') continue;
    const values = file.values(`/header/${tag}`);
    if (tag === 'fileident') identifier = values.join('').trim();
    else header.set(tag, values.map(Number));
  }
  const tables = { particles: tableOf(file, '/particles'), sinks: tableOf(file, '/sinks') };
  const { path, name } = file;
  return contentsOf({ format: 'phantom-hdf5', path, name, identifier, header, ...tables }, options);
}

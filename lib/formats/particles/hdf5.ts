// A cut-out as GADGET-style HDF5: /Header, /Units and a group for each type, with sphmap's own record beside them.
import type { Dataset, Group } from 'h5wasm/node';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CutOut } from '../../analysis/subsets/cut-out.js';
import type { Chunk, Column, Simulation, Source } from '../../particles/source.js';
import {
  EXTRACT_GROUP,
  EXTRACT_VERSION,
  type ExtractRecord,
  type TypeRecord,
} from '../../snapshots/hdf5/extract-record.js';
import type { WorkOptions } from '../../core/work.js';
import { fillHdf5, withoutTimestamps } from '../hdf5-writing.js';
import { ascii } from '../../core/names.js';
import {
  datasetAttributes,
  groupsForYt,
  headerAttributes,
  unitAttributes,
  type AttributeValues,
} from './gadget-attributes.js';
import { extractRecord, simulationOf } from './record.js';

const MOST_ROWS_PER_CHUNK = 2 ** 16;

function annotate(object: Group | Dataset, attributes: AttributeValues): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'number') object.create_attribute(name, value, [], '<d');
    else if (typeof value === 'object' && 'int' in value) object.create_attribute(name, value.int, [], '<i');
    else if (value !== undefined) object.create_attribute(name, value);
  }
}

/** h5wasm takes a new dataset's values all at once, so it starts empty and grows. Even chunks leave little padding. */
function createDataset(group: Group, name: string, like: Column, rows: number, components: number): Dataset {
  const inner = components > 1 ? [components] : [];
  const chunks = [Math.ceil(rows / Math.ceil(rows / MOST_ROWS_PER_CHUNK)), ...inner];
  const data = new (like.constructor as Float64ArrayConstructor)();
  const dataset = group.create_dataset({ name, data, shape: [0, ...inner], maxshape: [rows, ...inner], chunks });
  dataset.resize([rows, ...inner]);
  return dataset;
}

/** yt needs positions and smoothing lengths in the same type. */
function inOnePrecision(columns: Chunk['columns'], name: string): Column {
  const other = columns[name === 'position' ? 'support' : name === 'support' ? 'position' : name];
  const values = columns[name];
  return values instanceof Float32Array && other instanceof Float64Array ? new Float64Array(values) : values;
}

interface TypeWriteOptions extends WorkOptions {
  readonly record: ExtractRecord;
  readonly simulation: Simulation;
}

/** `before` is the number of particles in the groups before this one. */
async function writeType(
  root: Group,
  type: TypeRecord,
  source: Source,
  before: number,
  writing: TypeWriteOptions,
): Promise<void> {
  const { record, simulation, signal, onProgress } = writing;
  const group = withoutTimestamps(() => root.create_group(type.group));
  withoutTimestamps(() => annotate(group, { type: type.name }));
  const written = type.columns.filter(({ dataset }) => dataset !== undefined);
  const total = record.types.reduce((sum, { count }) => sum + count, 0);
  const datasets = new Map<string, Dataset>();
  for await (const { start, count, columns } of source.chunks(written.map(({ name }) => name))) {
    const put = (name: string, values: Column, attributes: () => AttributeValues): void => {
      const dataset = datasets.get(name) ?? createDataset(group, name, values, type.count, values.length / count);
      if (!datasets.has(name)) annotate(dataset, attributes());
      datasets.set(name, dataset);
      dataset.write_slice([[start, start + count]], values as Float64Array);
    };
    withoutTimestamps(() => {
      for (const column of written) {
        put(column.dataset as string, inOnePrecision(columns, column.name), () =>
          datasetAttributes(column, record, simulation),
        );
      }
      // pynbody counts particles by their IDs.
      for (const name of type.fillers) {
        const numbers = BigUint64Array.from({ length: count }, (_, i) => BigInt(before + start + i));
        put(name, numbers, () => ({ Description: 'Row numbers, since the snapshot has no IDs' }));
      }
    });
    onProgress?.({ stage: 'writing', fraction: (before + start + count) / total });
    await nextTurn();
    signal?.throwIfAborted();
  }
}

export function writeCutOutHdf5(path: string, { types, provenance }: CutOut, options: WorkOptions): Promise<void> {
  const record = extractRecord(types);
  const sources = [...types.values()];
  const simulation = simulationOf(types);
  const groups = {
    Header: headerAttributes(record, simulation),
    Units: unitAttributes(record, simulation),
    ...groupsForYt(record, simulation),
    [EXTRACT_GROUP]: {
      format_version: { int: EXTRACT_VERSION },
      record: ascii(JSON.stringify(record)),
      provenance: ascii(JSON.stringify(provenance)),
    },
  };
  return fillHdf5(path, async (root) => {
    for (const [name, attributes] of Object.entries(groups)) {
      if (attributes) withoutTimestamps(() => annotate(root.create_group(name), attributes));
    }
    let before = 0;
    for (const [i, type] of record.types.entries()) {
      await writeType(root, type, sources[i], before, { ...options, record, simulation });
      before += type.count;
    }
  });
}

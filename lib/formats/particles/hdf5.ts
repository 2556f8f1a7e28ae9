// A cut-out as GADGET-style HDF5: /Header, /Units and a group for each type, with sphmap's own record beside them.
import type { Dataset, Group } from 'h5wasm/node';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CutOut } from '../../analysis/subsets/cut-out.js';
import { InputError } from '../../core/errors.js';
import { ascii } from '../../core/names.js';
import type { WorkOptions } from '../../core/work.js';
import type { Chunk, Column, Source } from '../../particles/source.js';
import type { Provenance } from '../../scene/provenance.js';
import { EXTRACT_GROUP, EXTRACT_VERSION, type TypeRecord } from '../../snapshots/hdf5/extract-record.js';
import { fillHdf5, withoutTimestamps, createDataset, createGroup, type AttributeValues } from '../hdf5-writing.js';
import { withHdf5 } from '../hdf5.js';
import { isProvenance } from '../provenance.js';
import { parseRecord } from '../record.js';
import { datasetAttributes, groupsForYt, headerAttributes, unitAttributes } from './gadget-attributes.js';
import { extractRecord, simulationOf } from './record.js';

const MOST_ROWS_PER_CHUNK = 2 ** 16;

/** Even chunks leave little padding. */
function createColumn(group: Group, name: string, like: Column, shape: number[], attributes: AttributeValues): Dataset {
  const [rows, ...inner] = shape[1] > 1 ? shape : [shape[0]];
  const chunks = [Math.ceil(rows / Math.ceil(rows / MOST_ROWS_PER_CHUNK)), ...inner];
  const data = new (like.constructor as Float64ArrayConstructor)();
  return createDataset(group, { name, data, shape: [0, ...inner], maxshape: [rows, ...inner], chunks }, attributes);
}

/** yt needs positions and smoothing lengths in the same type. */
function inOnePrecision(columns: Chunk['columns'], name: string): Column {
  const other = columns[name === 'position' ? 'support' : name === 'support' ? 'position' : name];
  const values = columns[name];
  return values instanceof Float32Array && other instanceof Float64Array ? new Float64Array(values) : values;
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
  const total = record.types.reduce((sum, { count }) => sum + count, 0);
  let done = 0;

  async function writeType(group: Group, type: TypeRecord, source: Source): Promise<void> {
    const written = type.columns.filter(({ dataset }) => dataset !== undefined);
    const datasets = new Map<string, Dataset>();
    for await (const { start, count, columns } of source.chunks(written.map(({ name }) => name))) {
      const put = (name: string, values: Column, attributes: () => AttributeValues): void => {
        const shape = [type.count, values.length / count];
        const dataset = datasets.get(name) ?? createColumn(group, name, values, shape, attributes());
        datasets.set(name, dataset);
        withoutTimestamps(() => dataset.write_slice([[start, start + count]], values as Float64Array));
      };
      for (const column of written) {
        const values = inOnePrecision(columns, column.name);
        put(column.dataset as string, values, () => datasetAttributes(column, record, simulation));
      }
      // pynbody counts particles by their IDs.
      for (const name of type.fillers) {
        const numbers = BigUint64Array.from({ length: count }, (_, i) => BigInt(done + i));
        put(name, numbers, () => ({ Description: 'Row numbers, since the snapshot has no IDs' }));
      }
      done += count;
      options.onProgress?.({ stage: 'writing', fraction: done / total });
      await nextTurn();
      options.signal?.throwIfAborted();
    }
  }

  return fillHdf5(path, async (root) => {
    for (const [name, attributes] of Object.entries(groups)) if (attributes) createGroup(root, name, attributes);
    for (const [i, type] of record.types.entries()) {
      await writeType(createGroup(root, type.group, { type: type.name }), type, sources[i]);
    }
  });
}

/** How a cut-out was made. Its particles are read as a snapshot's. */
export function readCutOutProvenance(path: string): Promise<Provenance> {
  return withHdf5(path, (file) => {
    const text = file.kind(EXTRACT_GROUP) === 'group' ? file.attributes(EXTRACT_GROUP).text('provenance') : undefined;
    const provenance = parseRecord(text);
    if (isProvenance(provenance)) return provenance as Provenance;
    throw new InputError(`${file.name} holds no record of a cut-out. Extract the particles again.`);
  });
}

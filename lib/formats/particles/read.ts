// What a cut-out says of its own making. Its particles are read as a snapshot's.
import { InputError } from '../../core/errors.js';
import { parseJson } from '../../core/json.js';
import type { Provenance } from '../../scene/provenance.js';
import { EXTRACT_GROUP } from '../../snapshots/hdf5/extract-record.js';
import { Hdf5File } from '../../snapshots/hdf5/storage/file.js';
import { isProvenance } from '../provenance.js';
import { nullsToUndefined } from '../record.js';

export async function readCutOutProvenance(path: string): Promise<Provenance> {
  const file = await Hdf5File.open(path);
  try {
    const text = file.kind(EXTRACT_GROUP) === 'group' ? file.attributes(EXTRACT_GROUP).text('provenance') : undefined;
    const provenance = nullsToUndefined(parseJson(text));
    if (isProvenance(provenance)) return provenance as Provenance;
    throw new InputError(`${file.name} holds no record of a cut-out. Extract the particles again.`);
  } finally {
    file.close();
  }
}

// Writes model snapshots under the names that the manual uses, and a catalogue. All snapshots are HDF5, whatever their names.
//   node examples/snapshots.js [FOLDER] [--particles N]
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { extract } from 'sphmap';
import { boxOfClusters, catalogueOfClusters } from './models/box.js';
import { mergingCluster } from './models/cluster.js';
import { dustyDisc } from './models/disc.js';
import { barredSpiral } from './models/galaxy.js';

const options = { particles: { type: 'string', default: '100000' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const [folder = '.'] = positionals;
const count = Number(values.particles);
if (!(Number.isInteger(count) && count >= 1000)) {
  console.error(`--particles takes a whole number of 1000 or more; got "${values.particles}".`);
  process.exit(2);
}

const MODELS = {
  disc_00003: () => dustyDisc(count).rotate({ euler: [0, 0, -30] }),
  disc_00004: () => dustyDisc(count),
  'snap_009.hdf5': () => mergingCluster(count, 0.3),
  'snap_010.hdf5': () => mergingCluster(count, 0.2),
  'galaxy.hdf5': () => barredSpiral(count, { redshift: 0, hubble: 0.7, omegaMatter: 0.3 }),
  'box.hdf5': () => boxOfClusters(count),
  'halos.csv': catalogueOfClusters,
};

mkdirSync(folder, { recursive: true });
for (const [name, make] of Object.entries(MODELS)) {
  const [path, draft] = [name, `.model-${process.pid}.hdf5`].map((each) => join(folder, each));
  // Real snapshots have such names too.
  if (existsSync(path)) {
    console.log(`kept ${path}, which exists`);
    continue;
  }
  const model = make();
  if (typeof model === 'string') writeFileSync(draft, model);
  else await extract(draft, model);
  renameSync(draft, path);
  console.log(`wrote ${path}`);
}

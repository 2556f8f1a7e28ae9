import { join } from 'node:path';
import t from 'tap';
import { sphmap } from '../support/command.js';
import { needs, python, scratch } from '../support/environment.js';

const ERRORS = `
import json, sys, oracle
from astropy.io import fits
snapshot, folder, subset = sys.argv[1:]
gas = oracle.load(snapshot)
print(json.dumps([
    oracle.distance(fits.getdata(f'{folder}/{name}.fits'), *oracle.truth(*(column[:count] for column in gas), 4000, 1024))
    for name, count in (('fast', None), ('exact', int(subset)))]))`;

/** `--exact` integrates each particle by itself, so a random tenth shows its error, with less to average out. */
const SUBSET = 100_000;

t.test("the benchmark's cluster agrees with the oracle", needs({ python: ['h5py', 'numba', 'astropy'] }), async (t) => {
  const folder = scratch(t);
  const path = join(folder, 'cluster.hdf5');
  python('import sys, workloads; workloads.write("cluster", 1000000, sys.argv[1])', path);
  const view = ['--center', '2000,2000,2000', '--width', 4000, '--pixels', 1024, '--code-units'];
  await sphmap(folder, 'map', path, ...view, '-o', 'fast.fits');
  await sphmap(folder, 'map', path, ...view, '--exact', '--select', `id <= ${SUBSET}`, '-o', 'exact.fits');
  const [[l1, worst], [exactL1]] = python(ERRORS, path, folder, SUBSET);
  t.ok(l1 <= 1e-3 && worst <= 0.02 && exactL1 <= 1e-4, `L1 ${l1}, worst pixel ${worst}; exact L1 ${exactL1}`);
});

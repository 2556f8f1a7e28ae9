import t from 'tap';
import { readColumns } from '../../dist/lib/particles/read.js';
import { openSnapshot } from '../../dist/lib/snapshots/open.js';
import { completeSource } from '../../dist/lib/sph/estimate.js';
import { NeighbourTree } from '../../dist/lib/sph/neighbours.js';
import { altered } from '../../dist/lib/particles/with-columns.js';
import { needs, python, shared } from '../support/environment.js';
import { close } from '../support/numbers.js';

const run = (path) => shared('data', 'runs', path);

const SCIPY = `
import h5py, json, sys, numpy as np
from scipy.spatial import cKDTree
with h5py.File(sys.argv[1]) as file:
    box = np.ravel(file['Header'].attrs['BoxSize'])[0]
    position = file['PartType1/Coordinates'][:].astype('f8') % box
tree = cKDTree(position, boxsize=box)
distances, indices = tree.query(position, 32)
print(json.dumps(dict(box=float(box), supports=distances[:, -1].tolist(), second=indices[:, 1].tolist(),
                      counts=tree.query_ball_point(position, box / 9, return_length=True).tolist())))`;

for (const path of ['swift-cosmo/cosmo_0003.hdf5', 'gadget4-cosmo/fmt3_001.hdf5']) {
  t.test(
    `the dark matter of ${path} agrees with scipy`,
    needs({ shared: true, python: ['h5py', 'scipy'] }),
    async (t) => {
      const expected = python(SCIPY, run(path));
      const source = await completeSource((await openSnapshot(run(path))).type('dm'), {
        support: true,
        density: false,
        neighbours: 32,
      });
      const { position, support } = await readColumns(source, ['position', 'support']);
      close(t, support, expected.supports, { relative: 1e-12 });
      const tree = await NeighbourTree.build(position, { box: source.simulation.box });
      close(
        t,
        (await tree.nearest(position, 2)).indices.filter((_, i) => i % 2 === 1),
        expected.second,
        {},
      );
      const { offsets } = await tree.within(position, expected.box / 9);
      close(
        t,
        offsets.subarray(1).map((end, i) => end - offsets[i]),
        expected.counts,
        {},
      );
    },
  );
}

// The codes made the same sum, at the end of each particle's last step.
for (const path of ['swift-cosmo/cosmo_0003.hdf5', 'gadget2-cosmo/fmt2_000.0', 'phantom-orszag-tang/ot_00004']) {
  t.test(`the densities of ${path} are recovered from its supports`, needs({ shared: true }), async (t) => {
    const gas = (await openSnapshot(run(path))).type('gas');
    const bare = altered(gas, { columns: new Map([...gas.columns].filter(([name]) => name !== 'density')) });
    const complete = await completeSource(bare, { support: true, density: true });
    const factor = complete.columns.get('density').unit.to(gas.columns.get('density').unit);
    const [stored, summed] = [await readColumns(gas, ['density']), await readColumns(complete, ['density'])];
    const errors = summed.density.map((value, i) => Math.abs((factor * value) / stored.density[i] - 1)).sort();
    t.ok(errors[errors.length >> 1] < 0.01, 'the median error is below 1%');
  });
}

t.test(
  'with subfindSupports, SubfindHsml is the support that gives AREPO its density',
  needs({ shared: true }),
  async (t) => {
    const path = run('../halos/arepo-L8n32/snapdir_003/snap_003.0.hdf5');
    const snapshot = await openSnapshot(path, { subfindSupports: true });
    const dm = await completeSource(snapshot.type('dm'), { support: true, density: true });
    const { density, SubfindDMDensity } = await readColumns(dm, ['density', 'SubfindDMDensity']);
    close(t, density, SubfindDMDensity, { relative: 1e-3 });
    t.match(dm.columns.get('support').assumptions.at(-1).message, /SubfindHsml.*--subfind-supports/);
    const cells = async (opened) => (await readColumns(opened.type('gas'), ['support'])).support;
    t.strictSame(await cells(snapshot), await cells(await openSnapshot(path)), 'cells keep the size of their volume');
  },
);

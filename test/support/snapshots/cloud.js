import { clumps } from '../grids.js';
import { gadgetTree, vectors, writeHdf5 } from './hdf5.js';
import { seeded } from '../numbers.js';

/**
 * A GADGET snapshot of clumpy hot gas about (2, 2, 2), with dark matter that has no supports.
 * `chunks` is the number of rows in each gzip chunk of the positions.
 */
export function writeCloud(path, { count = 400, seed = 1, box = 0, chunks } = {}) {
  const { position, mass, support } = clumps(count, seed, [0.004, 0.4]);
  const random = seeded(seed + 100);
  const each = (value, width = 1) => Array.from({ length: width * count }, (_, i) => value(i));
  const common = (first) => ({
    Coordinates: vectors(
      Array.from(position, (x) => x + 2),
      { chunks },
    ),
    Velocities: vectors(each(() => 600 * random() - 300, 3)),
    Masses: Array.from(mass, (m) => 1e-4 * m),
    ParticleIDs: each((i) => first + i),
  });
  const counts = [count, count, 0, 0, 0, 0];
  const header = { Time: 0.14, Redshift: 0, BoxSize: box, Omega0: 0, OmegaLambda: 0, HubbleParam: 1 };
  const gas = {
    ...common(1),
    SmoothingLength: Array.from(support),
    Density: each(() => 1e-3 * (1 + random())),
    InternalEnergy: each(() => 1e6 * (1 + random())),
  };
  const totals = { NumPart_ThisFile: counts, NumPart_Total: counts };
  return writeHdf5(path, gadgetTree({ header: { ...header, ...totals }, gas, PartType1: common(count + 1) }));
}

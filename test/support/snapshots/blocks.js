import { seeded } from '../numbers.js';
import { writeGadget } from './gadget.js';

export const SIDE = 100;

/**
 * A periodic GADGET snapshot of hot gas in two files, `${path}.0` and `${path}.1`. It is just large enough to make three
 * blocks of a pass. A tenth of the gas is a clump across the edge of the box. Gives the arrays as they are stored.
 */
export function writeBlocks(path, counts = [263_000, 3000]) {
  const count = counts[0] + counts[1];
  const random = seeded(7);
  const each = (value, width = 1) =>
    new Float32Array(width * count).map((_, i) => value(Math.floor(i / width), i % width));
  const inClump = (axis) => ([99, 40, 60][axis] + 6 * (random() + random() - 1) + SIDE) % SIDE;
  const columns = {
    POS: each((row, axis) => (row % 10 === 0 ? inClump(axis) : SIDE * random()), 3),
    VEL: each(() => 1000 + 200 * random(), 3),
    ID: Uint32Array.from({ length: count }, (_, row) => row + 1),
    MASS: each(() => 1e-4 * (1 + random())),
    U: each(() => 1e6 * (1 + random())),
    RHO: each(() => 1e-5 * (1 + random())),
    HSML: each(() => 0.5 + random()),
  };
  counts.forEach((own, file) => {
    const first = file * counts[0];
    const blocks = Object.entries(columns).map(([label, values]) => {
      const bytes = (4 * values.length) / count;
      return [label, Buffer.from(values.buffer, first * bytes, own * bytes)];
    });
    writeGadget(`${path}.${file}`, { counts: [own], totals: [count], box: SIDE, files: 2 }, blocks, { format: 2 });
  });
  return { count, ...columns };
}

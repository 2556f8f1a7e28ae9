// Apart from operations.test.js, since a file that measures memory gets a process of its own.
import t from 'tap';
import { cloud } from '../support/particles.js';

t.test('a change in place allocates nothing for arrays of its own', async (t) => {
  const particles = cloud(50_000, 4);
  const before = process.memoryUsage().arrayBuffers;
  particles.rotate({ euler: [1, 2, 3] }, { inPlace: true }).translate([1, 1, 1], { inPlace: true });
  t.ok(process.memoryUsage().arrayBuffers - before < 100_000);
});

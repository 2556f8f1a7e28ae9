import { join } from 'node:path';
import t from 'tap';
import { cube, openSnapshot, Particles, ppv, project, sky, slice } from '../../dist/lib/index.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { inShell, script } from '../support/command.js';
import { LINUX, scratch } from '../support/environment.js';
import { motion, writeGadget } from '../support/snapshots/gadget.js';
import { bytesOf, clumps } from '../support/grids.js';

const folder = scratch(t);
const CLOUD = writeCloud(join(folder, 'a.hdf5'), { count: 300 });

t.test(
  'maps that run at once have the bytes that they have alone, beside one that fails and one that is aborted',
  async (t) => {
    const snapshot = await openSnapshot(CLOUD);
    const [gas, own] = [snapshot.type('gas'), Particles.from(clumps(3000, 7))];
    const view = { center: [2, 2, 2], width: 3, chunkSize: 75 };
    const jobs = [
      [project, gas, { ...view, pixels: 200, threads: 2 }],
      [project, gas, { ...view, pixels: 64, quantity: 'temperature', select: 'vx > 0', threads: 2 }],
      [project, snapshot.type('dm'), { ...view, pixels: 32, threads: 1 }],
      [project, own, { pixels: 100, chunkSize: 700, threads: 1 }],
      [slice, own, { pixels: 50, chunkSize: 300, threads: 2 }],
      [cube, gas, { ...view, pixels: 16, threads: 1 }],
      [ppv, gas, { ...view, pixels: 16, channels: 8, threads: 2 }],
      [sky, gas, { center: [2, 2, 2], nside: 2, chunkSize: 150, threads: 1 }],
    ].map(
      ([make, source, options]) =>
        (more) =>
          make(source, { ...options, ...more, onWarning() {} }),
    );
    const alone = [];
    for (const job of jobs) alone.push(Buffer.from(bytesOf(await job())));

    const stopper = new AbortController();
    const halfway = (action) => ({
      onProgress: ({ stage, fraction }) => stage === 'mapping' && fraction > 0.3 && action(),
    });
    const troubled = [
      jobs[0]({ signal: stopper.signal, ...halfway(() => stopper.abort(new Error('enough'))) }),
      jobs[1](halfway(() => JSON.parse('{'))),
      jobs[1]({ quantity: '1 / (vx - vx)' }),
    ];
    // What a failed job gives back is taken at once by another.
    const heirs = troubled.map((job, i) =>
      job.then(
        () => [],
        async (error) => [String(error), await jobs[i + 3]()],
      ),
    );
    const together = await Promise.all(jobs.map((job) => job()));
    const after = await Promise.all(heirs);
    t.match(
      after.map(([error]) => error),
      [/enough/, /^SyntaxError/, /^InputError.*infinite/],
    );
    t.same(
      together.map((map, i) => bytesOf(map).equals(alone[i])),
      jobs.map(() => true),
    );
    t.same(
      after.map(([, map], i) => bytesOf(map).equals(alone[i + 3])),
      [true, true, true],
    );
  },
);

t.test('maps in a row leave no memory, open files or listeners behind', LINUX, async (t) => {
  const ones = Array(50).fill(1);
  writeGadget(join(folder, 'b'), { counts: [50] }, [
    ...motion(50),
    ...['MASS', 'U', 'RHO', 'HSML'].map((name) => [name, ones]),
  ]);
  const source = `import { getEventListeners } from 'node:events';
    const { signal } = new AbortController();
    const own = await sphmap.Particles.load((await sphmap.openSnapshot('a.hdf5')).type('gas'));
    const results = [];
    async function after(count) {
      for (let i = 0; i < count; i++) {
        const gas = i % 3 === 0 ? own : (await sphmap.openSnapshot(i % 3 === 1 ? 'a.hdf5' : 'b')).type('gas');
        const map = await sphmap.project(gas, { pixels: 48, threads: 1 + (i % 2), signal });
        await sphmap.writeMap(i % 5 ? 'out.fits' : 'out.h5', map, { signal });
        results.push(new WeakRef(gas), new WeakRef(map.values.buffer));
      }
      await new Promise((resolve) => setTimeout(resolve, 20));
      gc();
      return {
        kept: new Set(results.map((result) => result.deref())).size,
        files: fs.readdirSync('/proc/self/fd').length,
        listeners: getEventListeners(signal, 'abort').length + process.listenerCount('exit'),
        heap: process.memoryUsage().heapUsed,
      };
    }
    console.log(JSON.stringify([await after(10), await after(30)]));`;
  const { stdout, stderr } = inShell('exec "$@"', ['--expose-gc', ...script(source)], folder);
  t.equal(stderr, '');
  const [early, late] = JSON.parse(stdout);
  // On a slow machine an idle thread may have ended meanwhile, and closed its own.
  t.ok(late.files <= early.files, `${early.files} open files became ${late.files}`);
  t.equal(late.listeners, early.listeners);
  t.ok(late.kept < 10, `${late.kept} sources and maps are still held`);
  t.ok(late.heap - early.heap < 2 ** 21, `the heap grew by ${late.heap - early.heap} bytes`);
});

import { join } from 'node:path';
import t from 'tap';
import { openSnapshot, project } from '../../dist/lib/index.js';
import { inShell, node, script } from '../support/command.js';
import { LINUX, scratch } from '../support/environment.js';
import { bytesOf } from '../support/grids.js';
import { writeClumps } from '../support/snapshots/text.js';

const CLOUD = writeClumps(join(scratch(t), 'a.txt'), 500);
const VIEW = { pixels: 24, center: [0, 0, 0], width: 3, chunkSize: 50 };
const gas = (await openSnapshot(CLOUD)).type('gas');
const truth = bytesOf(await project(gas, { ...VIEW, threads: 1 }));

/** The start of a script, in which `map` prints whether a map is right, or its error. */
const PRELUDE = `const gas = (await sphmap.openSnapshot(${JSON.stringify(CLOUD)})).type('gas');
  const isRight = ({ values }) => Buffer.from(values.slice().buffer).toString('hex') === '${truth.toString('hex')}';
  const map = async (options) => console.log(await sphmap.project(gas, { ...${JSON.stringify(VIEW)}, ...options }).then(isRight, String));`;

t.test('threads that die fail their maps, also those that wait for them, and the next map is right', async (t) => {
  const workers = [];
  const note = (worker) => workers.push(worker);
  process.on('worker', note);
  t.teardown(() => process.off('worker', note));
  await project(gas, { ...VIEW, threads: 2 });
  const onProgress = ({ stage, fraction }) => {
    if (stage === 'mapping' && fraction > 0.3) for (const worker of workers.splice(0)) void worker.terminate();
  };
  const outcomes = await Promise.allSettled([1, 2, 3, 4].map(() => project(gas, { ...VIEW, threads: 2, onProgress })));
  t.ok(outcomes.some(({ reason }) => reason));
  for (const { reason, value } of outcomes) {
    if (value) t.ok(bytesOf(value).equals(truth), 'a map that escaped is right');
    else t.match(reason, { name: 'ResourceError', message: /A thread ended.*`threads` 1/ });
  }
  t.ok(bytesOf(await project(gas, { ...VIEW, threads: 2 })).equals(truth));
});

t.test('a thread that fills its heap in mid-map is a ResourceError, and the next map is right', async (t) => {
  const [pool, tasks] = ['../../dist/threads/pool.js', '../support/failing-tasks.js'].map((path) =>
    JSON.stringify(new URL(path, import.meta.url)),
  );
  const source = `${PRELUDE} const { runTasks } = await import(${pool}); let doom;
    const task = { module: new URL(${tasks}), handler: 'dooming', count: 1 };
    await map({ threads: 2, onProgress: ({ fraction }) => fraction > 0.3 && (doom ??= runTasks(task, { threads: 2 })) });
    await map({ threads: 2 });`;
  const { code, stdout } = await node(['--max-old-space-size=32', ...script(source)]);
  t.match(
    { code, stdout },
    { code: 0, stdout: /^ResourceError: A thread has run out of heap.*max-old-space-size.*\ntrue\n$/ },
  );
});

t.test('threads that cannot start are a ResourceError, and not for ever', LINUX, async (t) => {
  const source = `${PRELUDE} await map({ threads: 1 }); await import(${JSON.stringify(import.meta.resolve('piscina'))});
    const held = [];
    try { for (;;) held.push(fs.openSync('/dev/null')); } catch { fs.closeSync(held.pop()); }
    await map({ threads: 2 });
    held.forEach((descriptor) => fs.closeSync(descriptor));
    await map({ threads: 2 });`;
  const { status, stdout } = inShell('ulimit -n 512 && exec "$@"', script(source));
  t.match({ status, stdout }, { status: 0, stdout: /^true\nResourceError: .*ulimit.*\ntrue\n$/ });
});

t.test('under "ulimit -v" the error names the flag with which maps can be made', LINUX, async (t) => {
  const limited = (flags, source) => inShell('ulimit -v 4194304 && exec "$@"', [...flags, ...script(source)]).stdout;
  const plain = limited(
    [],
    `try { ${PRELUDE} await map({ threads: 1 }); } catch (error) { console.log(String(error)); }`,
  );
  // Where V8 has no trap handler, it needs no flag.
  t.match(plain, /^(ResourceError: .* allows 4 GiB .* NODE_OPTIONS=--disable-wasm-trap-handler|true)/);
  const source = `${PRELUDE} await map({ threads: 1, pixels: 8192, quantity: ['density', 'x', 'y', 'z'] }); await map({ threads: 64 });`;
  t.match(limited(['--disable-wasm-trap-handler'], source), /^(Resource|Usage)Error: .*fewer.*\ntrue\n$/i);
});

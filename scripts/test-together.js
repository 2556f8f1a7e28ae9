// Runs several tap files in this process, one after another. They share the loaded modules, the threads and the code that V8
// has optimised, which take longer to set up than most files take to run.
import hooks from 'node:async_hooks';
import { once } from 'node:events';
import { syncBuiltinESMExports } from 'node:module';
import { pathToFileURL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
// This sets variables, which all the files need.
import '../test/support/environment.js';

// tap would name its folders after all the arguments.
const files = process.argv.splice(2);

// tap would follow every promise, to tell which test an uncaught error belongs to. That takes a twentieth of the time, and
// such an error fails the file anyway.
const { createHook } = hooks;
hooks.createHook = () => ({ enable() {}, disable() {} });
syncBuiltinESMExports();
const { default: t } = await import('tap');
hooks.createHook = createHook;
syncBuiltinESMExports();

// The library asks for a collection after each 128 MiB of shared arrays. The heap of many files makes that slow, so only
// every fourth request is met. A file that measures memory runs alone.
if (files.length > 1) {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  let requests = 0;
  globalThis.gc = () => ++requests % 4 === 0 && collect();
}

const timeout = 1000 * Number(process.env.TAP_TIMEOUT ?? 300);
const [cwd, env] = [process.cwd(), { ...process.env }];

// A teardown of the root test would end the process after the first file.
const teardowns = [];
t.teardown = (action) => teardowns.push(action);

/** Gives the next file the working folder, the variables and the fields that the first one had. */
async function restore() {
  process.chdir(cwd);
  while (teardowns.length > 0) await teardowns.pop()();
  for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
  Object.assign(process.env, env);
  const { isBuiltIn, REGISTRY } = await import('../dist/lib/fields/registry.js');
  for (const name of REGISTRY.keys()) if (!isBuiltIn(name)) REGISTRY.delete(name);
}

for (const file of files) {
  t.setTimeout(timeout);
  const [before, points, started] = [{ ...t.assertTotals }, t.count, performance.now()];
  try {
    await import(pathToFileURL(file).href);
  } catch (error) {
    t.error(error, file);
  }
  while (!t.idle) await once(t, 'idle');
  if (t.count === points) t.fail(`${file} has no tests`);
  // The totals take in a skipped test only when another line of results follows it.
  else if (t.assertTotals.total === before.total) t.skip(`all of ${file}`);
  await restore();
  const [pass, fail, skip] = ['pass', 'fail', 'skip'].map((key) => t.assertTotals[key] - before[key]);
  t.comment(`finished ${JSON.stringify({ pass, fail, skip, seconds: (performance.now() - started) / 1000 })}`);
  // A failure may leave any state behind, so test.js starts a new process for the rest.
  if (fail > 0) break;
}
t.end();

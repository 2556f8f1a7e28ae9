// Runs several tap files in this process, one after another. They share the loaded modules, the threads and the code that V8
// has optimised, which take longer to set up than most files take to run.
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import t from 'tap';

const timeout = 1000 * Number(process.env.TAP_TIMEOUT ?? 300);

// A teardown of the root test would end the process after the first file.
const teardowns = [];
t.teardown = (action) => teardowns.push(action);

for (const file of process.argv.slice(2)) {
  t.comment(file);
  t.setTimeout(timeout);
  const before = t.counts.total;
  try {
    await import(pathToFileURL(file).href);
  } catch (error) {
    t.error(error, file);
  }
  while (!t.idle) await once(t, 'idle');
  if (t.counts.total === before) t.fail(`${file} has no tests`);
  while (teardowns.length > 0) await teardowns.pop()();
}
t.end();

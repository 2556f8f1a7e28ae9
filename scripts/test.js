// Runs the tap files whose paths hold any of the arguments, or all. tap's own runner takes minutes to report this many
// assertions, and puts its hooks into every process that a test starts.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** These start first, so that no core waits for one of them at the end. */
const SLOWEST = [
  'docs/examples',
  'snapshots',
  'plot',
  'fields',
  'maps',
  'commands',
  'recipes',
  'cli',
  'fuzz',
  'analysis',
  'emission',
];

/** The files of each of these folders share one process. The others have long files, or test processes and threads. */
const TOGETHER = ['emission', 'fields', 'formats', 'geometry', 'plot', 'snapshots', 'sph'];

/** A file still gets a process of its own if it changes or measures the state of that process. */
const USES_PROCESS = /\bdefineField\(|\bprocess\.(chdir|env|on|once|memoryUsage)\b/;

const cwd = fileURLToPath(new URL('..', import.meta.url));
const wanted = process.argv.slice(2);
const files = readdirSync(join(cwd, 'test'), { recursive: true })
  .map((name) => `test/${name.replaceAll(sep, '/')}`)
  .filter((file) => file.endsWith('.test.js') && (wanted.length === 0 || wanted.some((text) => file.includes(text))))
  .sort();

/** The files of each process, the slowest first. */
function batchesOf(files) {
  const batches = new Map();
  for (const file of files) {
    const folder = file.split('/')[1];
    const alone = !TOGETHER.includes(folder) || USES_PROCESS.test(readFileSync(join(cwd, file), 'utf8'));
    const key = alone ? file : folder;
    batches.set(key, [...(batches.get(key) ?? []), file]);
  }
  const rank = ([file]) => SLOWEST.toReversed().findIndex((name) => file.startsWith(`test/${name}`));
  return [...batches.values()].sort((a, b) => rank(b) - rank(a) || b.length - a.length);
}

const env = {
  TAP_TIMEOUT: '300',
  // NumPy's idle threads would spin on the cores that the other files need.
  OPENBLAS_NUM_THREADS: '1',
  ...process.env,
};
// Node would parse these certificates at each of a thousand starts, and no test opens a connection.
delete env.NODE_EXTRA_CA_CERTS;
const totals = { pass: 0, fail: 0, skip: 0 };

function run(batch) {
  const args = batch.length > 1 ? ['scripts/test-together.js', ...batch] : batch;
  const name = batch.length > 1 ? `test/${batch[0].split('/')[1]}/, ${batch.length} files` : batch[0];
  const started = performance.now();
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd, env, maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      const summary = /^# \{ total.*$/m.exec(stdout)?.[0] ?? '';
      const [pass, fail, skip] = Object.keys(totals).map((key) => Number(summary.match(`${key}: (\\d+)`)?.[1] ?? 0));
      const failed = Boolean(error) || fail > 0 || pass + skip === 0;
      totals.pass += pass;
      totals.fail += Math.max(fail, Number(failed));
      totals.skip += skip;
      console.log(
        `${failed ? 'FAIL' : 'ok  '} ${name} (${pass} passed, ${Math.round((performance.now() - started) / 1000)} s)`,
      );
      const shown = stdout
        .split('\n')
        .filter((line) => line.includes('# SKIP') || (failed && !/^\s*(ok \d|1\.\.\d|$)/.test(line)));
      if (shown.length > 0) console.log(shown.join('\n'), failed ? stderr : '');
      resolve();
    });
  });
}

const batches = batchesOf(files);
const lanes = Array.from({ length: Math.min(availableParallelism(), 8) }, async () => {
  while (batches.length > 0) await run(batches.shift());
});
await Promise.all(lanes);
console.log(`${totals.pass} passed, ${totals.fail} failed, ${totals.skip} skipped`);
const skippedWrongly = totals.skip > 0 && Boolean(process.env.SPHMAP_REQUIRE_ALL);
process.exitCode = totals.fail > 0 || skippedWrongly || totals.pass === 0 ? 1 : 0;

// Runs the tap files whose paths hold any of the arguments, or all. tap's own runner takes minutes to report this many
// assertions, and puts its hooks into every process that a test starts.
import { execFile } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** These start first, so that no core waits for one of them at the end. The others follow by size. */
const SLOWEST = [
  'cli/samples',
  'docs/examples',
  'cli/commands',
  'jobs/extract',
  'maps/deposit',
  'maps/edges',
  'fuzz/fuzz',
];

const cwd = fileURLToPath(new URL('..', import.meta.url));
const wanted = process.argv.slice(2);
const rank = (file) => SLOWEST.toReversed().findIndex((name) => file === join('test', `${name}.test.js`));
const size = (file) => statSync(join(cwd, file)).size;
const files = readdirSync(join(cwd, 'test'), { recursive: true })
  .map((name) => join('test', name))
  .filter((file) => file.endsWith('.test.js') && (wanted.length === 0 || wanted.some((text) => file.includes(text))))
  .sort((a, b) => rank(b) - rank(a) || size(b) - size(a));

const env = {
  TAP_TIMEOUT: '300',
  // NumPy's idle threads would spin on the cores that the other files need.
  OPENBLAS_NUM_THREADS: '1',
  ...process.env,
};
// Node would parse these certificates at each of a thousand starts, and no test opens a connection.
delete env.NODE_EXTRA_CA_CERTS;
const totals = { pass: 0, fail: 0, skip: 0 };

function run(file) {
  const started = performance.now();
  return new Promise((resolve) => {
    execFile(process.execPath, [file], { cwd, env, maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      const summary = /^# \{ total.*$/m.exec(stdout)?.[0] ?? '';
      const [pass, fail, skip] = Object.keys(totals).map((key) => Number(summary.match(`${key}: (\\d+)`)?.[1] ?? 0));
      const failed = Boolean(error) || fail > 0 || pass + skip === 0;
      totals.pass += pass;
      totals.fail += Math.max(fail, Number(failed));
      totals.skip += skip;
      console.log(
        `${failed ? 'FAIL' : 'ok  '} ${file} (${pass} passed, ${Math.round((performance.now() - started) / 1000)} s)`,
      );
      const shown = stdout.split('\n').filter((line) => line.includes('# SKIP') || (failed && !/^\s*ok \d/.test(line)));
      if (shown.length > 0) console.log(shown.join('\n'), failed ? stderr : '');
      resolve();
    });
  });
}

const lanes = Array.from({ length: Math.min(availableParallelism(), 8) }, async () => {
  while (files.length > 0) await run(files.shift());
});
await Promise.all(lanes);
console.log(`${totals.pass} passed, ${totals.fail} failed, ${totals.skip} skipped`);
const skippedWrongly = totals.skip > 0 && Boolean(process.env.SPHMAP_REQUIRE_ALL);
process.exitCode = totals.fail > 0 || skippedWrongly || totals.pass === 0 ? 1 : 0;

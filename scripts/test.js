// Runs the tap files whose paths hold any of the arguments, or all. tap's own runner takes minutes to report this many
// assertions, and puts its hooks into every process that a test starts.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, sep } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { runnerFlags } from '../test/support/v8-flags.js';

/** The folders of a row use much the same code, and share one process. All other folders share one more. */
const GROUPS = [
  ['cli', 'commands', 'docs', 'output', 'plot'],
  ['analysis', 'bench', 'emission', 'maps', 'sph', 'threads'],
  ['provenance', 'recipes', 'stored'],
];

/** A file gets a process of its own if it watches or measures that process. */
const WATCHES_PROCESS = /\bprocess\.(on|once|memoryUsage|resourceUsage)\b/;

const cwd = fileURLToPath(new URL('..', import.meta.url));
const wanted = process.argv.slice(2);
const files = readdirSync(join(cwd, 'test'), { recursive: true })
  .map((name) => `test/${name.replaceAll(sep, '/')}`)
  .filter((file) => file.endsWith('.test.js') && (wanted.length === 0 || wanted.some((text) => file.includes(text))))
  .sort();

/** The files of each process. The groups come first, so that no core waits for one of them at the end. */
function batchesOf(files) {
  const [shared, alone] = [[...GROUPS.map(() => []), []], []];
  for (const file of files) {
    if (WATCHES_PROCESS.test(readFileSync(join(cwd, file), 'utf8'))) alone.push([file]);
    else shared.at(GROUPS.findIndex((folders) => folders.includes(file.split('/')[1]))).push(file);
  }
  return [...shared.filter((batch) => batch.length > 0), ...alone];
}

const env = {
  TAP_TIMEOUT: '300',
  // NumPy's idle threads would spin on the cores that the other files need.
  OPENBLAS_NUM_THREADS: '1',
  ...process.env,
};
// Node would parse these certificates at each start, and no test opens a connection.
delete env.NODE_EXTRA_CA_CERTS;
const flags = runnerFlags();
const totals = { pass: 0, fail: 0, skip: 0 };

/** Prints a line for the file, and the lines of its output that tell of a skip or a failure. */
function report(file, { pass = 0, fail: failures, skip = 0, seconds = 0 }, lines) {
  const fail = Math.max(failures, Number(pass + skip === 0));
  totals.pass += pass;
  totals.fail += fail;
  totals.skip += skip;
  console.log(`${fail > 0 ? 'FAIL' : 'ok  '} ${file} (${pass} passed, ${seconds.toFixed(1)} s)`);
  const shown = lines.filter((line) => line.includes('# SKIP') || (fail > 0 && !/^\s*(ok \d|1\.\.\d|$)/.test(line)));
  if (shown.length > 0) console.log(shown.join('\n'));
}

/** Runs files in one process. That ends at a file that fails; gives the files after it. */
async function run(batch) {
  const child = spawn(process.execPath, [...flags, 'scripts/test-together.js', ...batch], { cwd, env });
  const closed = once(child, 'close');
  const [waiting, lines] = [[...batch], []];
  let hasFailed = false;
  createInterface(child.stderr).on('line', (line) => lines.push(line));
  for await (const line of createInterface(child.stdout)) {
    const counts = JSON.parse(/^# finished (\{.*\})$/.exec(line)?.[1] ?? 'null');
    if (counts) report(waiting.shift(), counts, lines.splice(0));
    else lines.push(line);
    hasFailed ||= counts?.fail > 0;
  }
  const [code, signal] = await closed;
  if (!hasFailed && (waiting.length > 0 || code !== 0)) {
    const ending = `The process ended with ${signal ?? code}.`;
    report(waiting.shift() ?? `after ${batch.at(-1)}`, { fail: 1 }, [...lines, ending]);
  }
  return waiting;
}

const batches = batchesOf(files);
// One more than there are cores, since some tests wait.
const lanes = Array.from({ length: Math.min(availableParallelism() + 1, 8) }, async () => {
  while (batches.length > 0) {
    const left = await run(batches.shift());
    if (left.length > 0) batches.unshift(left);
  }
});
await Promise.all(lanes);
console.log(`${totals.pass} passed, ${totals.fail} failed, ${totals.skip} skipped`);
const skippedWrongly = totals.skip > 0 && Boolean(process.env.SPHMAP_REQUIRE_ALL);
process.exitCode = totals.fail > 0 || skippedWrongly || totals.pass === 0 ? 1 : 0;

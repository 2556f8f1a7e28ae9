// The process in which cases run, one for each message.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { diceFor } from './mutations/dice.js';
import { faultIn, insist } from './verdict.js';

const { module, folder, caps, keep } = JSON.parse(process.argv[2]);
const { TARGETS } = await import(module);

const ceilings = new Float64Array(new SharedArrayBuffer(16)).fill(Infinity);
new Worker(new URL('watchdog.js', import.meta.url), { workerData: ceilings.buffer }).unref();

/** Does the work in a new working folder that holds these files. */
async function among(files, work) {
  const place = mkdtempSync(join(folder, 'case-'));
  process.chdir(place);
  for (const [name, bytes] of Object.entries(files)) writeFileSync(name, bytes);
  try {
    return await work();
  } finally {
    process.chdir(folder);
    rmSync(place, { recursive: true, force: true });
  }
}

const prepared = new Map();

/** The samples of a target, written once. */
async function samplesOf(target) {
  if (!prepared.has(target)) prepared.set(target, await among({}, target.samples));
  return prepared.get(target);
}

function mutate(sample, dice) {
  const files = { ...sample.files };
  const name = dice.pick(Object.keys(sample.mutations));
  const mutations = Array.from({ length: dice.pick([1, 1, 1, 2, 3]) }, () => dice.pick(sample.mutations[name]));
  for (const mutation of mutations) files[name] = mutation(files[name], dice);
  return { files, shifted: mutations.length === 1 && mutations[0].shifts };
}

/** A file that has lost or gained bytes may lack a part, but what it gives must be what the whole one gave. */
function compare(found = {}, whole = {}) {
  for (const [part, value] of Object.entries(found)) {
    insist(!Object.hasOwn(whole, part) || whole[part] === value, `${part} is ${value}, and was ${whole[part]}`);
  }
}

async function run({ name, seed }) {
  const target = TARGETS[name];
  const dice = diceFor(name, seed);
  const sample = dice.pick(await samplesOf(target));
  // A sample that is refused as it stands would make its mutations prove nothing, so that ends the process.
  sample.whole ??= (await among(sample.files, () => target.use(sample))) ?? {};
  const { files, shifted } = await among({}, () => mutate(sample, dice));
  if (keep) mkdirSync(keep, { recursive: true });
  if (keep) for (const [file, bytes] of Object.entries(files)) writeFileSync(join(keep, file), bytes);

  const allowance = (target.megabytes ?? caps.megabytes) * 2 ** 20;
  const [before, { user, system }] = [process.memoryUsage(), process.cpuUsage()];
  ceilings.set([before.rss + allowance, user + system + caps.seconds * 1e6]);
  const outcome = await among(files, async () => {
    const found = await target.use(sample, dice);
    if (shifted) compare(found, sample.whole);
    return { end: 'result' };
  }).catch((error) => ({ end: 'error', fault: faultIn(error), message: String(error?.message).slice(0, 300) }));
  ceilings.fill(Infinity);
  // Pages that are never touched do not count as resident.
  const claimed = process.memoryUsage().arrayBuffers - before.arrayBuffers;
  return claimed > allowance ? { fault: `memory: ${claimed} bytes of arrays` } : outcome;
}

process.on('message', async (request) => {
  const before = process.cpuUsage();
  const outcome = await run(request);
  const { user, system } = process.cpuUsage(before);
  process.send({ ...outcome, milliseconds: (user + system) / 1000 });
});

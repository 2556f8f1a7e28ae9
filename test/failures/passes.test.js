// Faults while the threads read.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { openSnapshot, profile, project } from '../../dist/lib/index.js';
import { MAIN } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { writeBlocks } from '../support/snapshots/blocks.js';
import { onThreads } from '../support/threads.js';

const folder = scratch(t);
const original = join(folder, 'snap');
writeBlocks(original);

const common = { center: [50, 50, 50], threads: 3, onWarning() {} };
const JOBS = {
  profile: async (gas, options) => (await profile(gas, { ...common, radius: 40, ...options })).columns[3].values,
  map: async (gas, options) => (await project(gas, { ...common, width: 4, pixels: 8, ...options })).values,
};

/** Calls `act` once, when the calling thread has posted the first block to a thread. */
function whenReading(t, act) {
  const { postMessage } = MessagePort.prototype;
  const restore = () => (MessagePort.prototype.postMessage = postMessage);
  MessagePort.prototype.postMessage = function (message, ...rest) {
    if (message?.task?.work && !message.task.onlyLoad) {
      restore();
      act();
    }
    return postMessage.call(this, message, ...rest);
  };
  t.teardown(restore);
}

const workers = [];
process.on('worker', (worker) => workers.push(worker));

for (const [name, job] of Object.entries(JOBS)) {
  t.test(`a thread that dies while it reads fails the ${name}, and the next is right`, async (t) => {
    const gas = (await openSnapshot(original)).type('gas');
    const truth = await job(gas, { threads: 1 });
    whenReading(t, () => workers.splice(0).forEach((worker) => void worker.terminate()));
    await t.rejects(
      onThreads(() => job(gas)),
      { name: 'ResourceError', message: /A thread ended/ },
    );
    t.same((await onThreads(() => job(gas))).result, truth);
  });

  t.test(`a file that changes, shrinks or vanishes fails the ${name}`, async (t) => {
    const faults = [
      [
        (path) => fs.writeFileSync(path, fs.readFileSync(path).fill(0, 1000, 2000)),
        /snap.1 has changed since it was opened/,
      ],
      [(path) => fs.truncateSync(path, 1000), /snap.1 has changed since it was opened/],
      [fs.rmSync, /snap.1 has been moved or deleted/],
    ];
    for (const [damage, message] of faults) {
      const copy = join(scratch(t), 'snap');
      fs.linkSync(`${original}.0`, `${copy}.0`);
      fs.copyFileSync(`${original}.1`, `${copy}.1`);
      const gas = (await openSnapshot(copy)).type('gas');
      whenReading(t, () => damage(`${copy}.1`));
      await t.rejects(
        onThreads(() => job(gas)),
        { name: 'InputError', message },
      );
    }
  });

  t.test(`an abort stops the ${name} while the threads read`, async (t) => {
    const gas = (await openSnapshot(original)).type('gas');
    const controller = new AbortController();
    whenReading(t, () => controller.abort());
    await t.rejects(
      onThreads(() => job(gas, { signal: controller.signal })),
      { name: 'AbortError' },
    );
  });
}

t.test('Ctrl-C while the threads read ends the command, and leaves no file', async (t) => {
  const inOrder = JSON.stringify(new URL('../../dist/threads/in-order.js', import.meta.url));
  // The blocks are never handed over, so the pass waits for them until the signal comes.
  const stall = `import { handOver } from ${inOrder}; handOver.forced = true;
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message, ...rest) {
      if (message?.task?.work && !message.task.onlyLoad) return console.log('reading');
      return postMessage.call(this, message, ...rest);
    };`;
  const words = ['profile', original, '--center', '50,50,50', '--radius', '40', '--threads', '2', '-o', 'a.csv'];
  const cwd = scratch(t);
  const child = spawn(
    process.execPath,
    ['--import', `data:text/javascript,${encodeURIComponent(stall)}`, MAIN, ...words],
    { cwd },
  );
  t.teardown(() => child.kill('SIGKILL'));
  const exit = once(child, 'exit');
  t.match(String(await Promise.race([once(child.stdout, 'data'), exit])), /^reading/);
  child.kill('SIGINT');
  t.same([await exit, fs.readdirSync(cwd)], [[130, null], []]);
});

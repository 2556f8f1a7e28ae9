// What a large node would gain, as far as a small one can show it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findCenter, openSnapshot, phase, profile, project, type Source } from '../lib/index.js';
import { footprintOf, FRAME } from './command.js';
import { figure, printTable, times, VIEW, WORK, workload } from './measure.js';

const THREADS = 16;
const PARTICLES = 4e7;

/** Linux counts a thread's time in hundredths of a second. */
const TICKS = 100;

interface Options {
  readonly threads: number;
  readonly onWarning: () => void;
}

/** Each job as a command, and as a call. */
const JOBS: [title: string, words: string[], call: (gas: Source, options: Options) => Promise<unknown>][] = [
  ['Density map', ['map', ...FRAME], (gas, options) => project(gas, { ...VIEW, ...options })],
  [
    'X-ray map',
    ['map', ...FRAME, '-q', 'xray'],
    (gas, options) => project(gas, { ...VIEW, quantity: 'xray', ...options }),
  ],
  [
    '`--center shrink`',
    ['map', '--center', 'shrink', '--width', '100'],
    (gas, options) => findCenter(gas, 'shrink', options),
  ],
  ['`profile`', ['profile'], profile],
  ['`phase`', ['phase'], phase],
];

function callingThreadSeconds(): number {
  const fields = readFileSync(`/proc/self/task/${process.pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / TICKS;
}

/** The CPU seconds of all threads and of the calling one, for a job whose threads have started and compiled it. */
async function warmCost(job: () => Promise<unknown>): Promise<{ all: number; calling: number }> {
  await job();
  const before = { all: process.cpuUsage(), calling: callingThreadSeconds() };
  await job();
  const { user, system } = process.cpuUsage(before.all);
  return { all: (user + system) / 1e6, calling: callingThreadSeconds() - before.calling };
}

export async function cores(): Promise<void> {
  const path = workload('web 4e7');
  const gas = (await openSnapshot(path)).type('gas');
  const commands = [
    ['', 'CPU seconds, 1 thread', `CPU seconds, ${THREADS}`, 'bound', 'peak MB, 1 thread', `peak MB, ${THREADS}`],
  ];
  const calls = [
    ['', 'CPU ns a particle, 1 thread', `CPU of ${THREADS} against 1`, 'ns a particle on the calling thread'],
  ];
  for (const [title, [command, ...flags], call] of JOBS) {
    const outputs = [1, THREADS].map((threads) => join(WORK, `cores-${threads}.fits`));
    const [one, many] = [1, THREADS].map((threads, i) =>
      footprintOf([command, path, ...flags, '--threads', threads, '-o', outputs[i]]),
    );
    if (!readFileSync(outputs[0]).equals(readFileSync(outputs[1])))
      throw new Error(`The threads have changed a result: ${title}.`);
    commands.push([
      title,
      ...[one.cpu, many.cpu, many.bound, one.peakMB, many.peakMB].map((value) => figure(value, 3)),
    ]);

    const alone = await warmCost(() => call(gas, { threads: 1, onWarning: () => undefined }));
    const shared = await warmCost(() => call(gas, { threads: THREADS, onWarning: () => undefined }));
    const perParticle = (seconds: number): string => figure((1e9 * seconds) / PARTICLES);
    calls.push([title, perParticle(alone.all), times(shared.all / alone.all), perParticle(shared.calling)]);
  }
  printTable('web 4e7: whole commands, with the start of their threads', commands);
  printTable('web 4e7: the second of two calls in one script', calls);
}

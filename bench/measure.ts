// What the benchmarks share: workloads, timing, the Python side and tables.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { openSnapshot, Particles } from '../lib/index.js';
import { readColumns } from '../lib/particles/read.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SCRIPTS = join(ROOT, 'bench', 'python');
export const WORK = join(tmpdir(), 'sphmap-bench');

/** Every workload fills a cube of this side, which starts at the origin. */
export const SIDE = 4000;
export const VIEW = { center: [SIDE / 2, SIDE / 2, SIDE / 2], width: SIDE };

const PYTHON = process.env.SPHMAP_PYTHON ?? '/usr/bin/python3';
const env = {
  ...process.env,
  PYTHONDONTWRITEBYTECODE: '1',
  SPHMAP_COMMAND: join(ROOT, 'dist', 'bin', 'sphmap.cjs'),
  PYTHONPATH: [SCRIPTS, join(ROOT, 'python'), process.env.PYTHONPATH].filter(Boolean).join(delimiter),
};

/** Runs a script of bench/python, and returns the JSON on its last line. */
export function python<Result>(script: string, ...args: (string | number)[]): Result {
  const text = execFileSync(PYTHON, [join(SCRIPTS, script), ...args.map(String)], { env, encoding: 'utf8' });
  return JSON.parse(text.trim().split('\n').at(-1) || 'null') as Result;
}

/** A script that does its job once for each line that it is sent, so that it can take turns with ours. */
export function pythonInTurns(script: string, ...args: (string | number)[]): { run(): Promise<void>; end(): void } {
  const child = spawn(PYTHON, [join(SCRIPTS, script), ...args.map(String)], {
    env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async run() {
      child.stdin.write('\n');
      if ((await answers.next()).done) throw new Error(`${script} has ended.`);
    },
    end: () => child.stdin.end(),
  };
}

export function hasModule(name: string): boolean {
  const find = 'import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))';
  return spawnSync(PYTHON, ['-c', find, name], { env }).status === 0;
}

/** A third-party file under SPHMAP_DATA, or undefined if it is not there. */
export function dataPath(path: string): string | undefined {
  const folder = process.env.SPHMAP_DATA;
  return folder && existsSync(join(folder, path)) ? join(folder, path) : undefined;
}

/** The file of a workload such as "cluster 1e6", made on first use. */
export function workload(name: string): string {
  const path = join(WORK, `${name.replace(' ', '-')}.hdf5`);
  if (existsSync(path)) return path;
  mkdirSync(WORK, { recursive: true });
  python('workloads.py', ...name.split(' '), `${path}.new`);
  renameSync(`${path}.new`, path);
  return path;
}

/** A workload's columns in memory, in its own units and without its periodic box. */
export async function particlesOf(name: string, columns = ['mass', 'support']): Promise<Particles> {
  const gas = (await openSnapshot(workload(name))).type('gas');
  const { position, ...others } = await readColumns(gas, ['position', ...columns]);
  return Particles.from({ position, ...others }, { units: { position: 'kpc', mass: '1e10 Msun', velocity: 'km/s' } });
}

export type Job = () => Promise<unknown>;

/** The times of each job in seconds, shortest first, after a warm-up. Jobs take turns, so that a slow spell hits them all. */
async function allSeconds(runs: number, jobs: readonly Job[]): Promise<number[][]> {
  const seconds = jobs.map((): number[] => []);
  for (let run = 0; run <= runs; run++) {
    for (const [i, job] of jobs.entries()) {
      const started = performance.now();
      await job();
      if (run > 0) seconds[i].push((performance.now() - started) / 1000);
    }
  }
  return seconds.map((each) => each.sort((a, b) => a - b));
}

export async function bestSeconds(runs: number, ...jobs: Job[]): Promise<number[]> {
  return (await allSeconds(runs, jobs)).map(([best]) => best);
}

export async function medianSeconds(runs: number, ...jobs: Job[]): Promise<number[]> {
  return (await allSeconds(runs, jobs)).map((each) => (each[(runs - 1) >> 1] + each[runs >> 1]) / 2);
}

export const figure = (value: number, digits = 2): string => String(Number(value.toPrecision(digits)));
export const percent = (share: number): string => `${figure(100 * share)}%`;
export const times = (ratio: number): string => `${figure(ratio, ratio < 2 ? 3 : 2)}×`;

export function printTable(title: string, [head, ...rows]: readonly (readonly string[])[]): void {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}

// Slurm's own programs. They are started without a shell.
import { execFile } from 'node:child_process';
import { SphmapError } from '../../errors.js';

/** Slurm's default for MaxArraySize. */
const USUAL_ARRAY_SIZE = 1001;

/** Array tasks in one call of scancel. */
const MOST_CANCELLED = 1000;

/** These would narrow what squeue lists and what scancel ends. */
const FILTERS = /^(SQUEUE|SCANCEL)_/;

export function call(program: string, words: readonly string[]): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !FILTERS.test(name)));
  return new Promise((resolve, reject) => {
    const child = execFile(program, words, { env, maxBuffer: 2 ** 28 }, (cause, stdout, stderr) => {
      if (!cause) return resolve(stdout);
      const message =
        cause.code === 'ENOENT'
          ? `Slurm's ${program} is not on the PATH. Submit on a login node of the cluster; --dry-run needs no Slurm.`
          : `${program} failed: ${stderr.trim().replace(/\.$/, '') || `it ended with ${cause.code ?? cause.signal}`}.`;
      reject(new SphmapError(message, { cause }));
    });
    child.stdin?.end();
  });
}

/** Gives the job's ID. */
export async function sbatch(words: readonly string[]): Promise<string> {
  const answer = await call('sbatch', words);
  // A site's wrapper may print more, or drop --parsable.
  const [, id] = /^(?:Submitted batch job )?(\d+)(?:;\S+)?\s*$/m.exec(answer) ?? [];
  if (id !== undefined) return id;
  throw new SphmapError(`sbatch gave no job ID, but "${answer.trim()}". See with squeue whether it took the job.`);
}

/** The highest number that a task of an array may have. */
export async function highestTask(): Promise<number> {
  const settings = await call('scontrol', ['show', 'config']).catch(() => '');
  const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(settings)?.[1] ?? USUAL_ARRAY_SIZE);
  const most = Math.min(size - 1, Number(/max_array_tasks=(\d+)/.exec(settings)?.[1] ?? Infinity));
  if (most >= 1) return most;
  throw new SphmapError(`This Slurm takes no job arrays (MaxArraySize = ${size}). Run each --shard K/N as a job.`);
}

export interface Queued {
  /** As scancel takes it: "12", or "12_3" in an array. */
  readonly id: string;
  readonly job: string;
  /** 1 for a job that is no array. */
  readonly task: number;
  readonly isPending: boolean;
  /** A job that it waits for has failed. */
  readonly isDoomed: boolean;
}

/** The tasks of that name that wait or run. One that is completing has ended, and does nothing more. */
export async function queued(name: string): Promise<Queued[]> {
  const listing = await call('squeue', ['--noheader', '--all', '--array', `--name=${name}`, '--format=%i|%T|%r']);
  return [...listing.matchAll(/^\s*((\d+)(?:_(\d+))?)\|(\w+)\|(.*)$/gm)]
    .filter((match) => match[4] !== 'COMPLETING')
    .map(([, id, job, task = 1, state, reason]) => {
      const [isPending, isDoomed] = [state === 'PENDING', reason.includes('DependencyNeverSatisfied')];
      return { id, job, task: Number(task), isPending, isDoomed };
    });
}

export async function cancel(ids: readonly string[]): Promise<void> {
  for (let i = 0; i < ids.length; i += MOST_CANCELLED) await call('scancel', ids.slice(i, i + MOST_CANCELLED));
}

// Slurm's own programs. They are started without a shell.
import { execFile } from 'node:child_process';
import { SphmapError } from '../../core/errors.js';

/** Slurm's default for MaxArraySize. */
const USUAL_ARRAY_SIZE = 1001;

/** Array tasks in one call of scancel. */
const MOST_CANCELLED = 1000;

/**
 * The first would narrow what squeue lists and what scancel ends. The others would keep sbatch from answering until the
 * job has ended, make an array of a merge, or take errors out of the logs.
 */
const IGNORED_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ARRAY_INX|ERROR)$)/;

const CLUSTER_VARIABLES = /^(SBATCH|SLURM)_CLUSTERS$/;

/** A job's ID means nothing without it. '' is the cluster of this machine; undefined lets the environment choose. */
export type Cluster = string | undefined;

/** Where sbatch would send a job: a name, a list, or ''. squeue and scancel do not read SBATCH_CLUSTERS themselves. */
function defaultClusters(): string {
  return process.env.SLURM_CLUSTERS || process.env.SBATCH_CLUSTERS || '';
}

export const clusterFlag = (cluster: Cluster): string[] => (cluster ? [`--clusters=${cluster}`] : []);

/** For a message. */
export function cancelCommand(ids: readonly string[], cluster?: Cluster): string {
  return ['scancel', ...clusterFlag(cluster), ...ids].join(' ');
}

/** If `cluster` is given, the words must name it: the environment is then ignored. */
export function call(program: string, words: readonly string[], cluster?: Cluster): Promise<string> {
  const isIgnored = (name: string): boolean =>
    IGNORED_VARIABLES.test(name) || (cluster !== undefined && CLUSTER_VARIABLES.test(name));
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isIgnored(name)));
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

export async function sbatch(words: readonly string[], cluster: Cluster): Promise<{ id: string; cluster: string }> {
  const answer = await call('sbatch', words, cluster);
  // A site's wrapper may print more, or drop --parsable.
  const [, id, name] = /^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$/m.exec(answer) ?? [];
  if (id !== undefined) return { id, cluster: name ?? cluster ?? defaultClusters() };
  throw new SphmapError(
    `sbatch gave no job ID, but "${answer.trim()}". Check with squeue whether it accepted the job.`,
  );
}

/** The highest number that a task of an array may have. */
export async function highestTask(cluster = defaultClusters()): Promise<number> {
  if (cluster.includes(','))
    return Math.min(...(await Promise.all(cluster.split(',').map((each) => highestTask(each)))));
  const settings = await call('scontrol', [...clusterFlag(cluster), 'show', 'config'], cluster).catch(() => '');
  const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(settings)?.[1] ?? USUAL_ARRAY_SIZE);
  const most = Math.min(size - 1, Number(/max_array_tasks=(\d+)/.exec(settings)?.[1] ?? Infinity));
  if (most >= 1) return most;
  throw new SphmapError(`This Slurm takes no job arrays (MaxArraySize = ${size}). Run each --shard K/N as a job.`);
}

export interface Queued {
  /** As scancel takes it: "12", or "12_3" in an array. */
  readonly id: string;
  readonly job: string;
  readonly cluster?: string;
  /** 1 for a job that is not an array. */
  readonly task: number;
  readonly isPending: boolean;
  /** A job that it waits for has failed. */
  readonly isBlocked: boolean;
}

/** The tasks of that name that wait or run. One that is completing has ended, and does nothing more. */
export async function queued(name: string, cluster = defaultClusters()): Promise<Queued[]> {
  const words = ['--noheader', '--all', '--array', `--name=${name}`, '--format=%i|%T|%r'];
  const listing = await call('squeue', [...clusterFlag(cluster), ...words], cluster);
  return [...listing.matchAll(/^\s*((\d+)(?:_(\d+))?)\|(\w+)\|(.*)$/gm)]
    .filter((match) => match[4] !== 'COMPLETING')
    .map(([, id, job, task = 1, state, reason]) => {
      const isPending = state === 'PENDING';
      const isBlocked = reason.includes('DependencyNeverSatisfied');
      return { id, job, cluster, task: Number(task), isPending, isBlocked };
    });
}

export async function cancel(tasks: readonly Queued[], cluster = defaultClusters()): Promise<void> {
  const ids = tasks.map(({ id }) => id);
  for (let i = 0; i < ids.length; i += MOST_CANCELLED) {
    await call('scancel', [...clusterFlag(cluster), ...ids.slice(i, i + MOST_CANCELLED)], cluster);
  }
}

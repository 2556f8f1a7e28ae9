// What `submit` asks Slurm for. Values are checked against their forms, since they become lines of a script.
import { UsageError } from '../../core/errors.js';
import { MOST_SHARDS } from '../../maps/parts/part.js';
import { checkOptionNames } from '../../core/options/table.js';
import { threadingFor } from '../../core/work.js';
import { HOOKS, type RunOptions } from '../run.js';

/** The flags of `sphmap submit`. */
export interface SubmitOptions extends Omit<RunOptions, 'force'> {
  /** Splits each snapshot among so many tasks, whose parts a further job merges. */
  shards?: number;
  partition?: string;
  /** For each task, as Slurm writes it: "30" (minutes), "2:00:00" or "1-12". */
  time?: string | number;
  /** For each task, such as "8G". */
  memory?: string | number;
  account?: string;
  /** The CPUs of each task. Default: the recipe's, else what Slurm gives. */
  threads?: number;
  /** The most tasks that run at once. */
  maxRunning?: number;
  /** Further long options of sbatch, such as "--qos=long" or "qos=long". */
  sbatch?: string | readonly string[];
  /** For parts, scripts and logs. Default: the first output's name with ".slurm" added. */
  workFolder?: string;
  /** Gives the scripts, and neither writes nor submits anything. */
  dryRun?: boolean;
}

const NAME = /^\w[\w.,+@:/-]*$/;

const RESOURCES = [
  ['partition', 'partition', NAME, 'a name, or several with commas between'],
  ['account', 'account', NAME, 'a name'],
  ['time', 'time', /^((\d+-)?\d+(:\d+){0,2}|unlimited|infinite)$/i, 'minutes, H:M:S or D-H:M:S, as in 2:00:00'],
  ['memory', 'mem', /^\d+([KMGT]B?)?$/i, 'a whole number with K, M, G or T, as in 8G'],
] as const;

/** With these, jobs could not be followed, or would not run what they should. */
const OURS = 'array chdir clusters dependency error job-name output parsable quiet test-only wait wrap'.split(' ');

/** sbatch's names for what has a flag here. */
const FLAGGED = new Map([...RESOURCES.map(([ours, theirs]) => [theirs, ours] as const), ['cpus-per-task', 'threads']]);

export function checkSubmitOptions(options: SubmitOptions): void {
  const own = ['shards', 'threads', 'maxRunning', 'sbatch', 'workFolder', 'dryRun', 'outputs', 'options', 'snapshot'];
  checkOptionNames(options, [...own, ...RESOURCES.map(([name]) => name), ...HOOKS]);
  for (const [flag, count] of Object.entries({ shards: options.shards, 'max-running': options.maxRunning })) {
    if (count === undefined || (Number.isInteger(count) && count >= 1 && count <= MOST_SHARDS)) continue;
    throw new UsageError(`--${flag} must be a whole number from 1 to ${MOST_SHARDS}; got ${count}.`);
  }
  const { workFolder } = options;
  if (workFolder !== undefined && !(typeof workFolder === 'string' && /^[^\0]+$/.test(workFolder))) {
    throw new UsageError(`--work-folder takes the path of a folder; got ${JSON.stringify(workFolder)}.`);
  }
}

/** Options of sbatch that need no quoting. */
export function resourcesOf(options: SubmitOptions): string[] {
  const asked = RESOURCES.flatMap(([ours, theirs, form, wanted]) => {
    const value = options[ours];
    if (value === undefined) return [];
    if (form.test(String(value))) return `--${theirs}=${value}`;
    throw new UsageError(`--${ours} takes ${wanted}; got ${JSON.stringify(value)}.`);
  });
  if (options.threads === undefined) return asked;
  // This only checks the number: the limits of the login node are not those of the tasks.
  threadingFor(options, 0);
  return [...asked, `--cpus-per-task=${options.threads}`];
}

export function furtherOptions({ sbatch = [] }: SubmitOptions): string[] {
  return [sbatch].flat().map((text) => {
    const [, name, value = ''] = /^(?:--)?([a-z][a-z-]*)(=\P{Cc}*)?$/u.exec(String(text)) ?? [];
    if (name === undefined) {
      throw new UsageError(`--sbatch takes one long option of sbatch, as in qos=long; got ${JSON.stringify(text)}.`);
    }
    if (FLAGGED.has(name)) throw new UsageError(`Give --${FLAGGED.get(name)} in place of --sbatch ${text}.`);
    // sbatch takes the start of a name for the whole.
    const taken = OURS.find((option) => option.startsWith(name));
    if (taken) throw new UsageError(`--sbatch cannot set ${taken}: sphmap needs it to follow its jobs. Leave it out.`);
    return `--${name}${value}`;
  });
}

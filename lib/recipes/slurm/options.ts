// What `submit` asks Slurm for. Values are checked against their forms, since they become lines of a script.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { MOST_SHARDS } from '../../maps/parts/part.js';
import { without, type Option, type Parsed, type TableOf } from '../../core/options/table.js';
import { WORK } from '../../core/work.js';
import { RUN, type RunOptions } from '../options.js';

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

/** With these, jobs could not be followed, or would not run what they should. */
const RESERVED = 'array chdir clusters dependency error job-name output parsable quiet test-only wait wrap'.split(' ');

/** sbatch's names for the options that ask for resources, in the order in which a script lists them. */
const RESOURCES = { partition: 'partition', account: 'account', time: 'time', memory: 'mem', threads: 'cpus-per-task' };

const NAME = /^\w[\w.,+@:/-]*$/;

function textLike(pattern: RegExp, expected: string, describe: string): Option<string> {
  return option.custom('text', describe, (given, flag) => {
    if (['string', 'number'].includes(typeof given) && pattern.test(String(given))) return String(given);
    throw new UsageError(`${flag} takes ${expected}; got ${JSON.stringify(given)}.`);
  });
}

/** Gives it with its dashes. */
function parseSbatchOption(text: unknown): string {
  const [, name, value = ''] = /^(?:--)?([a-z][a-z-]*)(=\P{Cc}*)?$/u.exec(String(text)) ?? [];
  if (name === undefined) {
    throw new UsageError(`--sbatch takes one long option of sbatch, as in qos=long; got ${JSON.stringify(text)}.`);
  }
  const [flag] = Object.entries(RESOURCES).find(([, theirs]) => theirs === name) ?? [];
  if (flag) throw new UsageError(`Give --${flag} in place of --sbatch ${text}.`);
  // sbatch takes the start of a name for the whole.
  const reserved = RESERVED.find((each) => each.startsWith(name));
  if (reserved)
    throw new UsageError(`--sbatch cannot set ${reserved}: sphmap needs it to follow its jobs. Leave it out.`);
  return `--${name}${value}`;
}

export const TASKS = {
  shards: option.whole(
    'Split each snapshot of map, slice, cube or sky among this many tasks, and merge their parts',
    1,
    MOST_SHARDS,
  ),
  snapshot: option.list("In place of the recipe's inputs. Repeatable"),
  workFolder: option.custom(
    'text',
    'For parts, scripts and logs. Default: the first output, with .slurm added',
    (given, flag) => {
      if (typeof given === 'string' && /^[^\0]+$/.test(given)) return given;
      throw new UsageError(`${flag} takes the path of a folder; got ${JSON.stringify(given)}.`);
    },
  ),
  dryRun: option.toggle('Print the scripts, and neither write nor submit anything'),
};

export const SLURM = {
  partition: textLike(NAME, 'a name, or several with commas between', "Default: Slurm's"),
  time: textLike(
    /^((\d+-)?\d+(:\d+){0,2}|unlimited|infinite)$/i,
    'minutes, H:M:S or D-H:M:S, as in 2:00:00',
    'The limit of each task: minutes, H:M:S or D-H:M:S',
  ),
  memory: textLike(/^\d+([KMGT]B?)?$/i, 'a whole number with K, M, G or T, as in 8G', 'For each task, such as 8G'),
  account: textLike(NAME, 'a name', 'The account to charge'),
  threads: { ...WORK.threads, describe: 'The CPUs of each task' },
  maxRunning: option.whole('The most tasks at once', 1, MOST_SHARDS),
  sbatch: option.custom('list', 'A further option of sbatch, such as qos=long. Repeatable', (given) => {
    return [given].flat().map(parseSbatchOption);
  }),
};

export const SUBMIT = { ...without(RUN, 'force'), ...TASKS, ...SLURM } satisfies TableOf<SubmitOptions>;

/** As options of sbatch, which need no quoting. */
export function resourcesOf(options: Parsed<typeof SLURM>): string[] {
  return Object.entries(RESOURCES).flatMap(([ours, theirs]) => {
    const value = options[ours as keyof typeof RESOURCES];
    return value === undefined ? [] : `--${theirs}=${value}`;
  });
}

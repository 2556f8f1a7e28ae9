// The work folder: a record of the jobs, and for each target a frozen recipe, its parts and stamps of its outputs.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from '../../commands/command.js';
import { having, isCount, isText, listOf, oneOf, optional } from '../../core/checks.js';
import { InputError, OutputError } from '../../core/errors.js';
import { withCleanUp } from '../../core/resources.js';
import { checkDestinations, withOutputErrors, writeTogether, textFile } from '../../formats/files/files.js';
import { checkVersion } from '../../formats/record.js';
import { formatToml } from '../toml.js';
import { digestOf, type Target } from './targets.js';

const LEDGER_VERSION = 1;
const DRAFT = /^\.sphmap-[0-9a-f]+\.tmp$/;

export const FROZEN = 'job.toml';

export const partName = (shard: number | string): string => `part${shard}.fits`;

/** An empty file, to which a task that succeeds gives the time of the output. */
export const stampName = (output: string): string => `made-${digestOf(output)}`;

/** One call of sbatch. Task t has the number n = t + offset − 1, and makes share n mod `each` of target ⌊n / each⌋. */
export interface Batch {
  readonly role: 'shards' | 'merge' | 'run';
  readonly each: number;
  readonly offset: number;
  readonly targets: readonly Pick<Target, 'name' | 'signature'>[];
}

export interface Entry extends Batch {
  readonly id: string;
  /** As sbatch named it, or '' for that of the machine that submitted. Release 0.1.0 kept none. */
  readonly cluster?: string;
}

const isLedger = listOf(
  having({
    id: isText,
    role: oneOf('shards', 'merge', 'run'),
    each: isCount,
    offset: Number.isInteger,
    cluster: optional(isText),
    targets: listOf(having({ name: isText, signature: isText })),
  }),
);

const namesIn = (folder: string): string[] => (fs.existsSync(folder) ? fs.readdirSync(folder) : []);

export class WorkFolder {
  /** Of all its jobs in the queue. */
  readonly jobName: string;
  private readonly ledger: string;

  constructor(readonly path: string) {
    this.jobName = `sphmap-${digestOf(path)}`;
    this.ledger = join(path, 'jobs.json');
  }

  /** Throws unless it can be made, or written to. */
  check(): void {
    let outermost = join(this.path, 'lock');
    while (!fs.existsSync(dirname(outermost))) outermost = dirname(outermost);
    checkDestinations([outermost], []);
  }

  /** Makes the folder, and keeps a second `submit` out while `work` lasts. */
  async locked<T>(work: () => Promise<T>): Promise<T> {
    const lock = join(this.path, 'lock');
    try {
      for (const name of ['logs', 'scripts']) fs.mkdirSync(join(this.path, name), { recursive: true });
      fs.closeSync(fs.openSync(lock, 'wx'));
    } catch (cause) {
      const { code } = cause as { code?: string };
      const message = fs.existsSync(lock)
        ? `Another "sphmap submit" is running in ${this.path}. If it was killed, delete ${lock}.`
        : `Cannot write in ${this.path} (${code}). Name another --work-folder.`;
      throw new OutputError(message, { cause });
    }
    return withCleanUp(() => fs.rmSync(lock, { force: true }), work);
  }

  /** Undefined if nothing was ever submitted from here. */
  entries(): Entry[] | undefined {
    if (!fs.existsSync(this.ledger)) return undefined;
    const remedy = `Cancel its jobs with "scancel --name=${this.jobName}", and delete it.`;
    let found: { version?: unknown; jobs?: unknown };
    try {
      found = Object(JSON.parse(fs.readFileSync(this.ledger, 'utf8'))) as typeof found;
    } catch (cause) {
      throw new InputError(`${this.ledger} cannot be read. ${remedy}`, { cause });
    }
    checkVersion(found.version, this.ledger, 'work folder', LEDGER_VERSION);
    if (!isLedger(found.jobs)) throw new InputError(`${this.ledger} is damaged. ${remedy}`);
    return found.jobs as Entry[];
  }

  record(entries: readonly Entry[]): Promise<void> {
    const jobs = entries.map(({ id, cluster, role, each, offset, targets }) => {
      return { id, cluster, role, each, offset, targets: targets.map(({ name, signature }) => ({ name, signature })) };
    });
    return this.write(this.ledger, JSON.stringify({ version: LEDGER_VERSION, jobs }));
  }

  write(path: string, text: string): Promise<void> {
    return writeTogether([textFile(path, `${text}\n`)]);
  }

  /** Whether the outputs are still those that a task of this very job wrote. */
  isMade({ folder, written }: Target): boolean {
    return written.every((output) => {
      const [own, stamp] = [output, join(this.path, folder, stampName(output))].map(
        (path) => fs.statSync(path, { bigint: true, throwIfNoEntry: false })?.mtimeNs,
      );
      // Some file systems keep only whole seconds.
      return own !== undefined && (stamp === own || stamp === own - (own % 1_000_000_000n));
    });
  }

  /** Drafts beside the outputs of a target that was tried before. They may be another program's, so they stay. */
  draftsBeside({ name, recipe }: Target): string[] {
    const folders = fs.existsSync(join(this.path, name)) ? new Set(recipe.outputs.map(dirname)) : [];
    return [...folders].flatMap((folder) =>
      namesIn(folder).flatMap((file) => (DRAFT.test(file) ? join(folder, file) : [])),
    );
  }

  /** For a target that has no task in the queue. Clears away what older jobs and killed tasks left. */
  async prepare(command: Command, { name, folder, recipe }: Target): Promise<void> {
    const [all, own] = [name, folder].map((inner) => join(this.path, inner));
    const stale = namesIn(all).flatMap((other) => (/^[0-9a-f]{12}$/.test(other) ? join(all, other) : []));
    const drafts = namesIn(own).flatMap((file) => (DRAFT.test(file) ? join(own, file) : []));
    withOutputErrors(own, () => {
      for (const path of [...stale, ...drafts]) if (path !== own) fs.rmSync(path, { recursive: true, force: true });
      fs.mkdirSync(own, { recursive: true });
    });
    const frozen = join(own, FROZEN);
    await this.write(frozen, formatToml(frozen, command, recipe).trimEnd());
  }
}

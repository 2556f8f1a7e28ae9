// One call of the engine: its arguments, and the particles that they name.
import type { Reporter } from '../commands/command.js';
import { chooseType } from '../commands/each-snapshot.js';
import { TYPE } from '../commands/flags.js';
import { isRecord } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import { flagName } from '../core/names.js';
import { givenOptions, only, pickOptions } from '../core/options/table.js';
import type { Options, OptionTable, Parsed } from '../core/options/table.js';
import { PARTICLE_OPTIONS, type ParticleColumns } from '../particles/memory/arrays.js';
import type { Source } from '../particles/source.js';
import { OPEN } from '../snapshots/options.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import type { Kept } from './kept.js';

/** What a call takes besides its own options: these describe a file, and those describe arrays. */
export const OF_FILES = { ...TYPE, ...OPEN };
export const OF_ARRAYS = only(PARTICLE_OPTIONS, 'units', 'box', 'kind');

export interface Call {
  /** Without this, it serves the methods of a client's results, and is no function of its own. */
  readonly describe?: string;
  readonly parameters: readonly string[];
  readonly options: OptionTable;
  /** What it gives, by the name of Python's class. */
  readonly gives?: 'Map' | 'Table' | 'Phase' | 'Scatter' | 'Values';
  run(request: Request): Promise<unknown>;
}

export class Request {
  constructor(
    readonly args: readonly unknown[],
    readonly given: Options,
    readonly reporter: Reporter,
    readonly kept: Kept,
  ) {}

  /** What was given of a table's options, as it was given, and the hooks that the table takes. */
  options<Table extends OptionTable>(table: Table): Parsed<Table> {
    const { signal, onProgress, onWarning } = this.reporter;
    return givenOptions(table, { ...this.given, signal, onProgress, onWarning }) as Parsed<Table>;
  }

  /** Throws for any option of `table` that is not one of `allowed` too. */
  refuse(table: OptionTable, allowed: OptionTable, reason: string): void {
    const name = Object.keys(givenOptions(table, this.given)).find((each) => !(each in allowed));
    if (name) throw new UsageError(`--${flagName(name)} ${reason}. Leave it out.`);
  }

  /** The first argument, as a path. */
  path(): string {
    const [path] = this.args;
    if (typeof path !== 'string') throw new UsageError('This call needs the path of a file, and takes no arrays.');
    this.refuse(OF_ARRAYS, OF_FILES, 'describes arrays, and this is a file');
    return path;
  }

  snapshot(path = this.path()): Promise<Snapshot> {
    return this.kept.open(path, { ...pickOptions(OPEN, this.given), onWarning: this.reporter.onWarning });
  }

  /** The first argument is a path, or `{ columns, options }` as `Particles.from` takes them. `own` are the call's options. */
  async source(own: OptionTable): Promise<Source> {
    const [input] = this.args;
    if (isRecord(input)) {
      this.refuse(OF_FILES, { ...own, ...OF_ARRAYS }, 'describes a file, and these are arrays');
      const options = { ...(input.options as object), ...this.options(OF_ARRAYS) };
      return this.kept.particles(input.columns as ParticleColumns, options);
    }
    const { source, notes } = chooseType(await this.snapshot(), pickOptions(TYPE, this.given).type);
    for (const { message } of notes) this.reporter.note(message);
    return source;
  }
}

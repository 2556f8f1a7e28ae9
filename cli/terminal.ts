import { fstatSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { SingleBar } from 'cli-progress';
import { OutputError } from '../lib/core/errors.js';
import type { Reporter } from '../lib/commands/command.js';
import type { Progress } from '../lib/core/work.js';

const STDOUT = 1;

/** A job that ends sooner shows no bar. */
const PATIENCE_MILLISECONDS = 300;

/** Results go to stdout, and everything else that a command says to stderr. */
export class Terminal implements Reporter {
  private readonly said = new Set<string>();
  private readonly started = performance.now();
  private bar: SingleBar | undefined;

  constructor(
    private readonly quiet: boolean,
    readonly signal: AbortSignal,
  ) {}

  /** Says each message once, and none that was a warning. */
  readonly note = (message: string): void => {
    if (this.quiet || this.said.has(message)) return;
    this.said.add(message);
    this.say(message);
  };

  readonly print = (text: string): void => {
    this.clear();
    const line = `${printable(text)}\n`;
    const status = fstatSync(STDOUT);
    if (process.stdout.isTTY || status.isFIFO() || status.isSocket()) return void process.stdout.write(line);
    try {
      // Node's stream does not notice that a file took only a part.
      writeFileSync(STDOUT, line);
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      throw new OutputError(`Cannot write all of the standard output (${code}). Free some space, or write elsewhere.`, {
        cause,
      });
    }
  };

  readonly onWarning = (message: string): void => {
    if (this.said.has(message)) return;
    this.said.add(message);
    this.say(`warning: ${message}`);
  };

  say(message: string): void {
    this.clear();
    // Names from files must not be able to steer the terminal.
    process.stderr.write(`sphmap: ${printable(message)}\n`);
  }

  readonly onProgress = ({ stage, fraction }: Progress): void => {
    if (this.quiet || !process.stderr.isTTY || performance.now() - this.started < PATIENCE_MILLISECONDS) return;
    if (!this.bar) {
      const { SingleBar, Presets } = createRequire(import.meta.url)('cli-progress') as typeof import('cli-progress');
      const format = '{bar} {percentage}%  {duration_formatted}  {stage}';
      this.bar = new SingleBar({ format, clearOnComplete: true, linewrap: true }, Presets.shades_classic);
      this.bar.start(1000, Math.round(1000 * fraction), { stage });
    }
    this.bar.update(Math.round(1000 * fraction), { stage });
  };

  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}

function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, ' ');
}

/** Rows with their columns aligned. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) =>
      printable(
        row
          .map((cell, i) => cell.padEnd(widths[i]))
          .join('  ')
          .trimEnd(),
      ),
    )
    .join('\n');
}

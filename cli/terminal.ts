import type { SingleBar } from 'cli-progress';
import { fstatSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Reporter } from '../lib/commands/command.js';
import { OutputError } from '../lib/core/errors.js';
import { handleWarnings } from '../lib/core/warnings.js';
import type { Progress } from '../lib/core/work.js';

const STDOUT = 1;

/** A job that ends sooner shows no bar. */
const BAR_DELAY_MILLISECONDS = 300;

/** Where a terminal's lines go. */
export interface Streams {
  print(line: string): void;
  readonly stderr: Pick<NodeJS.WriteStream, 'write' | 'isTTY' | 'hasColors'>;
}

function printWhole(line: string): void {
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
}

/** Results go to stdout, and everything else that a command says to stderr. */
export class Terminal implements Reporter {
  /** Whether notes, assumptions and the bar are left out. */
  quiet = false;
  private readonly shown = new Set<string>();
  private readonly started = performance.now();
  /** Whether the last line was an assumption, so that the next one needs no heading. */
  private isInAssumptions = false;
  private bar: SingleBar | undefined;

  constructor(
    readonly signal: AbortSignal,
    private readonly streams: Streams = { print: printWhole, stderr: process.stderr },
  ) {}

  readonly note = (message: string): void => {
    if (!this.quiet && this.isNew(message)) this.say(message);
  };

  /** They stand indented under one heading, so that warnings stand out. */
  readonly onAssumption = (message: string): void => {
    if (this.quiet || !this.isNew(message)) return;
    if (!this.isInAssumptions) this.say('assumed:');
    this.writeLine(`  - ${withoutControlCharacters(message)}`);
    this.isInAssumptions = true;
  };

  readonly print = (text: string): void => {
    this.clear();
    this.streams.print(`${withoutControlCharacters(text)}\n`);
  };

  readonly onWarning = handleWarnings(({ message }) => {
    if (this.isNew(message)) this.say(message, `${highlight('warning:', this.streams)} `);
  });

  say(message: string, label = ''): void {
    this.isInAssumptions = false;
    this.writeLine(`sphmap: ${label}${withoutControlCharacters(message)}`);
  }

  readonly onProgress = ({ stage, fraction }: Progress): void => {
    if (this.quiet || !this.streams.stderr.isTTY || performance.now() - this.started < BAR_DELAY_MILLISECONDS) return;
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

  private writeLine(line: string): void {
    this.clear();
    this.streams.stderr.write(`${line}\n`);
  }

  /** Each message is shown once, whether as a warning or as a note. */
  private isNew(message: string): boolean {
    if (this.shown.has(message)) return false;
    this.shown.add(message);
    return true;
  }
}

/** In bold yellow, where the terminal has colours and NO_COLOR is not set. */
function highlight(text: string, { stderr }: Streams): string {
  return stderr.isTTY && stderr.hasColors() ? `\x1b[1;33m${text}\x1b[0m` : text;
}

/** Names from files must not be able to steer the terminal. */
function withoutControlCharacters(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, ' ');
}

/** Rows with their columns aligned. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) => row.map((cell, i) => cell.padEnd(widths[i])).join('  '));
  return lines.map((line) => withoutControlCharacters(line.trimEnd())).join('\n');
}

import { constants } from 'node:os';
import { runCommandLine } from './command-line.js';
import { Terminal } from './terminal.js';

const interruption = new AbortController();
const terminal = new Terminal(interruption.signal);

// Exiting runs the hook that removes unfinished files, and does not wait for a thread's task. The handlers stay, since
// a relaunched process gets Ctrl-C twice: from the terminal, and from its launcher.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(signal, () => {
    interruption.abort();
    terminal.say('interrupted.');
    process.exit(128 + constants.signals[signal]);
  });
}
// A reader such as `head` may close a pipe early, and a log may fill its disk. The job's files are still wanted.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

void runCommandLine(process.argv.slice(2), terminal).then((code) => (process.exitCode = code));

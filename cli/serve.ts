import type { Command } from '../lib/commands/command.js';

export const serve: Command = {
  name: 'serve',
  files: '',
  describe: 'Answer calls on standard input and output, as the Python package needs. It opens no port',
  examples: [['sphmap serve', 'For a client of your own; the manual has the protocol']],
  flags: {},
  async run() {
    const { serve } = await import('../lib/engine/protocol.js');
    await serve(process.stdin, (line) => process.stdout.write(`${line}\n`));
    // The client has gone. Exiting removes unfinished files, and does not wait for a thread's task.
    process.exit();
  },
};

// A thread that ends its process once a case has taken too much, which the busy main thread could not.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';

/** The main thread sets these for each case: the resident bytes and the CPU microseconds at which it is over. */
const ceilings = new Float64Array(workerData);

setInterval(() => {
  const { user, system } = process.cpuUsage();
  const fault = process.memoryUsage.rss() > ceilings[0] ? 'memory' : user + system > ceilings[1] ? 'hang' : undefined;
  if (!fault) return;
  writeSync(2, `\nwatchdog: ${fault}\n`);
  process.kill(process.pid, 'SIGKILL');
}, 50);

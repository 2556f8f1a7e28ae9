// The thread that `touchAlongside` starts. It goes backwards, to meet a writer half way.
import { workerData } from 'node:worker_threads';

for (const buffer of workerData as SharedArrayBuffer[]) {
  const bytes = new Uint8Array(buffer);
  // Adding 0 atomically keeps whatever the writer has stored, or is storing.
  for (let at = bytes.length - 1; at >= 0; at -= 4096) Atomics.add(bytes, at, 0);
}

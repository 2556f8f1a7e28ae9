// For jobs whose files and messages the user is not meant to see.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Reporter } from '../../commands/command.js';
import { withCleanUp } from '../../core/resources.js';

/** Gives new folders for files that last only as long as `work`. */
export function withScratch<T>(work: (folder: () => string) => Promise<T>): Promise<T> {
  const folders: string[] = [];
  const clear = (): void => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true }));
  return withCleanUp(clear, () => work(() => folders[folders.push(mkdtempSync(join(tmpdir(), 'sphmap-'))) - 1]));
}

/** For a job whose messages were shown when it first ran. */
export function silentReporter({ signal, onProgress }: Reporter): Reporter {
  const ignore = (): void => undefined;
  return { signal, onProgress, onWarning: ignore, note: ignore, print: ignore };
}

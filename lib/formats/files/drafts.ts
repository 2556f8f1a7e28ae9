// Hidden files that become outputs when they are whole. Each one's name tells which process it belongs to.
import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';

/** The machine, the process and a random number. */
const DRAFT = /^\.sphmap-([0-9a-f]{12})([0-9a-f]{8})[0-9a-f]{12}\.tmp$/;

function ignoringErrors<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

let machine: string | undefined;

/** The same for processes that see one another's IDs. Nodes that share a folder differ in it, and so do containers. */
function thisMachine(): string {
  return (machine ??= createHash('sha256')
    .update(hostname())
    .update(ignoringErrors(() => fs.readFileSync('/proc/sys/kernel/random/boot_id')) ?? '')
    .update(ignoringErrors(() => fs.readlinkSync('/proc/self/ns/pid')) ?? '')
    .digest('hex')
    .slice(0, 12));
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Listing a large folder is slow, so each is swept once. */
const swept = new Set<string>();

/** Removes the drafts of processes that were killed on this machine. Any other may still be in use. */
function removeStaleDrafts(folder: string): void {
  if (swept.has(folder)) return;
  swept.add(folder);
  for (const name of ignoringErrors(() => fs.readdirSync(folder)) ?? []) {
    const [, owner, pid] = DRAFT.exec(name) ?? [];
    if (owner === thisMachine() && hasEnded(parseInt(pid, 16))) ignoringErrors(() => fs.unlinkSync(join(folder, name)));
  }
}

const unfinished = new Set<string>();

function discardAll(): void {
  for (const draft of unfinished) discardDraft(draft);
}

/**
 * Creates an empty file beside the destination: on the same file system, where renaming is atomic. It is removed when
 * the process exits, unless `discardDraft` comes first.
 */
export function createDraft(destination: string): string {
  const folder = dirname(destination);
  removeStaleDrafts(folder);
  const owner = thisMachine() + process.pid.toString(16).padStart(8, '0');
  const draft = join(folder, `.sphmap-${owner}${randomBytes(6).toString('hex')}.tmp`);
  fs.closeSync(fs.openSync(draft, 'wx'));
  if (unfinished.size === 0) process.on('exit', discardAll);
  unfinished.add(draft);
  return draft;
}

export function discardDraft(draft: string): void {
  unfinished.delete(draft);
  if (unfinished.size === 0) process.off('exit', discardAll);
  // It may have been renamed, or its folder be gone; neither may hide the job's own outcome.
  ignoringErrors(() => fs.unlinkSync(draft));
}

// The user's cache. Nothing in it is needed for a result.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME) return join(XDG_CACHE_HOME, 'sphmap');
  // Release 0.1.0 used this folder on every system.
  const usual = join(homedir(), '.cache', 'sphmap');
  if (existsSync(usual)) return usual;
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'sphmap');
  return process.platform === 'win32' && LOCALAPPDATA ? join(LOCALAPPDATA, 'sphmap', 'Cache') : usual;
}

/** `name` is a path within the cache. */
export function readNote(name: string): string | undefined {
  try {
    return readFileSync(join(cacheFolder(), name), 'utf8');
  } catch {
    return undefined;
  }
}

export function writeNote(name: string, text: string): void {
  if (readNote(name) === text) return;
  try {
    const path = join(cacheFolder(), name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch {
    // Without a cache, a flag says what the note would have said.
  }
}

// What a test may need beyond npm. Where it is absent the test skips with a reason, except in CI, where it fails.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

// sphmap notes in the user's cache where inputs lie, which tests must neither fill nor lean on.
const CACHE = mkdtempSync(join(tmpdir(), 'sphmap-cache-'));
process.env.XDG_CACHE_HOME = CACHE;
process.on('exit', () => rmSync(CACHE, { recursive: true, force: true }));

/** Debian's interpreter, which sees Debian's python3-* packages. */
const PYTHON = process.env.SPHMAP_PYTHON ?? '/usr/bin/python3';

export const shared = (...parts) => join(ROOT, '..', 'shared', ...parts);

/** Options for `t.test`: `needs({ shared: true, python: ['astropy'], programs: ['fitsverify'] })`. */
export function needs({ shared: data = false, python: modules = [], programs = [] }) {
  const find = 'import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))';
  const missing = programs.filter((name) => spawnSync('sh', ['-c', 'command -v "$0"', name]).status !== 0);
  if (data && !existsSync(shared('data'))) missing.push('../shared');
  if (modules.length > 0 && spawnSync(PYTHON, ['-c', find, ...modules]).status !== 0) {
    missing.push(`Python with ${modules.join(', ')}`);
  }
  if (missing.length === 0) return {};
  if (process.env.SPHMAP_REQUIRE_ALL) throw new Error(`This run must have ${missing.join(' and ')}.`);
  return { skip: `needs ${missing.join(' and ')}` };
}

/** Runs a Python script with arguments, and returns the JSON that it prints, if any. */
export function python(script, ...args) {
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1', PYTHONPATH: shared('tools') };
  const text = execFileSync(PYTHON, ['-c', script, ...args.map(String)], { encoding: 'utf8', env, maxBuffer: 2 ** 28 });
  return text.trim() ? JSON.parse(text) : undefined;
}

/** Options for a test that looks at /proc, or leans on limits that other systems ignore. */
export const LINUX = process.platform === 'linux' ? needs({ programs: ['sh'] }) : { skip: 'needs Linux' };

/** An empty folder that goes when the test ends. */
export function scratch(t) {
  const folder = mkdtempSync(join(tmpdir(), 'sphmap-test-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

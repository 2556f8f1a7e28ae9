// What a test may need beyond npm. Where it is absent the test skips with a reason, or fails if SPHMAP_REQUIRE_ALL is set.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { delimiter, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PYTHON, python } from './python.js';

export { python };

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

// sphmap notes in the user's cache where inputs lie, which tests must neither fill nor lean on.
const CACHE = mkdtempSync(join(tmpdir(), 'sphmap-cache-'));
process.env.XDG_CACHE_HOME = CACHE;
delete process.env.SPHMAP_INDEX_FOLDER;
process.on('exit', () => rmSync(CACHE, { recursive: true, force: true }));

// Coverage is that of the test's own process. The commands that it starts run a bundle, often under limits on their files.
delete process.env.NODE_V8_COVERAGE;

/** The folder of third-party snapshots and tables, which CONTRIBUTING.md describes. */
const DATA = process.env.SPHMAP_DATA && resolve(process.env.SPHMAP_DATA);

export const LOCAL_SLURM = join(ROOT, 'test', 'support', 'local-slurm');

const REFERENCE_VALUES = join(ROOT, 'test', 'support', 'reference-values.json');

/** The emission models' values, computed apart from sphmap. A row has `model`, `inputs`, `expected` and `rtol`. */
export const referenceValues = () => JSON.parse(readFileSync(REFERENCE_VALUES, 'utf8'));

/** A third-party file. "data" stands for SPHMAP_DATA: `shared('data/runs/manifest.json')`. */
export function shared(...parts) {
  const [first, ...rest] = join(...parts).split(sep);
  if (first !== 'data') throw new Error(`A path of third-party data starts with "data", not "${first}".`);
  return join(DATA || 'SPHMAP_DATA', ...rest);
}

const hasProgram = (name) => (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));

let pythonModules;

/** Python is asked once in a process. */
function hasModule(name) {
  const list = 'import pkgutil, sys; print(*sys.builtin_module_names, *(each.name for each in pkgutil.iter_modules()))';
  pythonModules ??= new Set(spawnSync(PYTHON, ['-c', list], { encoding: 'utf8' }).stdout?.split(/\s/));
  // Our own package is taken from the checkout, and needs only NumPy.
  return pythonModules.has(name === 'sphmap' ? 'numpy' : name);
}

/** Slurm's daemons listen on the address of the host name, and `local-slurm` allows them only 127.0.0.1. */
function isHostLoopback() {
  const { stdout } = spawnSync('getent', ['ahostsv4', hostname()], { encoding: 'utf8' });
  return /^(127\.0\.0\.1 .*\n)+$/.test(stdout ?? '');
}

/**
 * Options for `t.test`: `needs({ shared: true, python: ['astropy'], programs: ['fitsverify'] })`. `shared` is the
 * third-party data, and `loopback` a host name that resolves to 127.0.0.1.
 */
export function needs({ shared: data = false, python: modules = [], programs = [], loopback = false }) {
  const missing = programs.filter((name) => !hasProgram(name));
  if (data && !(DATA && existsSync(DATA))) missing.push('third-party data in SPHMAP_DATA');
  if (!modules.every(hasModule)) missing.push(`Python with ${modules.join(', ')}`);
  if (loopback && !isHostLoopback()) missing.push('a host name that resolves to 127.0.0.1');
  if (missing.length === 0) return {};
  if (process.env.SPHMAP_REQUIRE_ALL) throw new Error(`This run must have ${missing.join(' and ')}.`);
  return { skip: `needs ${missing.join(' and ')}` };
}

/** Options for a test that looks at /proc, or leans on limits that other systems ignore. */
export const LINUX = process.platform === 'linux' ? {} : { skip: 'needs Linux' };

/** An empty folder that goes when the test ends. */
export function scratch(t) {
  const folder = mkdtempSync(join(tmpdir(), 'sphmap-test-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

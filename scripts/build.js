// Builds dist/, installing the dependencies first if they are absent. With --if-stale, only when a source has changed.
// With --watch, again after each change.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMP = 'dist/.built';
const SOURCES = ['cli', 'lib', 'threads', 'viewer', 'bench'];
const SIMD = 'threads/simd';
const TSC = 'node_modules/typescript/bin/tsc';

function run(command, args, options) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) throw new Error(`The build failed at: ${[command, ...args].join(' ')}`);
}

function changedSince(product, folders) {
  if (!existsSync(product)) return true;
  const built = statSync(product).mtimeMs;
  return folders.some((folder) =>
    ['', ...readdirSync(folder, { recursive: true })].some((file) => statSync(join(folder, file)).mtimeMs > built),
  );
}

/** Removes what was compiled from sources that have moved or gone, or tests would still find it. */
function removeStale() {
  for (const folder of SOURCES.filter((name) => existsSync(join('dist', name)))) {
    for (const file of readdirSync(join('dist', folder), { recursive: true })) {
      const source = join(folder, file.replace(/\.(js|d\.ts)(\.map)?$/, '.ts'));
      if (source.endsWith('.ts') && ![source, `${source}x`].some(existsSync)) rmSync(join('dist', folder, file));
    }
  }
}

function installIfAbsent() {
  if (['typescript', 'assemblyscript', 'esbuild'].every((name) => existsSync(join('node_modules', name)))) return;
  console.error('Installing dependencies…');
  // `npm install -g GIT_URL` hands its global setting down to this script, which must install locally.
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--global=false', '--prefix=.'];
  run('npm', ['install', ...flags], { shell: process.platform === 'win32' });
}

/** What follows the TypeScript compiler: the SIMD module, the fitted kernel shapes, the two bundles and Python's calls. */
function finishBuild() {
  removeStale();
  if (changedSince('dist/threads/simd.wasm', [SIMD])) {
    run(process.execPath, ['node_modules/assemblyscript/bin/asc.js', '--config', `${SIMD}/asconfig.json`]);
  }
  if (changedSince('dist/threads/pyramid/fitted/wendland6-cube.f32', ['threads'])) {
    run(process.execPath, ['dist/threads/pyramid/write-shapes.js']);
  }
  run(process.execPath, ['scripts/bundle.js']);
  run(process.execPath, ['scripts/bundle-page.js']);
  run(process.execPath, ['scripts/python-calls.js']);
  writeFileSync(STAMP, '');
}

function buildOnEveryChange() {
  let compiled = false;
  const finish = () => {
    if (!compiled) return;
    try {
      finishBuild();
      console.log('dist/ is up to date.');
    } catch (error) {
      console.error(error.message);
    }
  };
  const compiler = spawn(process.execPath, [TSC, '--watch', '--preserveWatchOutput', '--locale', 'en'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  compiler.on('exit', (code) => process.exit(code ?? 1));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => compiler.kill());
  createInterface(compiler.stdout).on('line', (line) => {
    if (!line) return;
    console.log(line);
    compiled = line.includes('Found 0 errors');
    finish();
  });
  // tsc does not see the AssemblyScript. One save can raise several events.
  const timer = setTimeout(finish, 100);
  watch(SIMD, () => timer.refresh());
}

try {
  installIfAbsent();
  if (process.argv.includes('--watch')) buildOnEveryChange();
  else if (!process.argv.includes('--if-stale') || changedSince(STAMP, SOURCES)) {
    run(process.execPath, [TSC]);
    finishBuild();
  }
} catch (error) {
  console.error(error.message);
  process.exit(1);
}

// Builds dist/, installing the dependencies first if they are absent. With --if-stale, only when a source has changed.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMP = 'dist/.built';
const SOURCES = ['cli', 'lib', 'threads', 'bench'];
const SIMD = 'threads/simd';

function run(command, args, options) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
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
      if (source.endsWith('.ts') && !existsSync(source)) rmSync(join('dist', folder, file));
    }
  }
}

if (!['typescript', 'assemblyscript', 'esbuild'].every((name) => existsSync(join('node_modules', name)))) {
  console.error('Installing dependencies…');
  // `npm install -g GIT_URL` hands its global setting down to this script, which must install locally.
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--global=false', '--prefix=.'];
  run('npm', ['install', ...flags], { shell: process.platform === 'win32' });
}

if (!process.argv.includes('--if-stale') || changedSince(STAMP, SOURCES)) {
  removeStale();
  run(process.execPath, ['node_modules/typescript/bin/tsc']);
  if (changedSince('dist/threads/simd.wasm', [SIMD])) {
    run(process.execPath, ['node_modules/assemblyscript/bin/asc.js', '--config', `${SIMD}/asconfig.json`]);
  }
  if (changedSince('dist/threads/pyramid/fitted/wendland6-cube.f32', ['threads'])) {
    run(process.execPath, ['dist/threads/pyramid/write-shapes.js']);
  }
  run(process.execPath, ['scripts/bundle.js']);
  writeFileSync(STAMP, '');
}

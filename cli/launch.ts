#!/usr/bin/env node
// Runs the bundle of main.ts with the code cache that the build made, which halves the time to start. V8 ignores
// the cache if it is another version's.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import { followLauncher, needsRelaunch, relaunch } from './relaunch.js';

/** As scripts/bundle.js wraps it. A script has no `import` of its own. */
type Bundle = (require: NodeJS.Require, url: string, load: (name: string) => Promise<unknown>) => void;

function runBundle(): void {
  const filename = fileURLToPath(new URL('bundle.js', import.meta.url));
  const script = new Script(readFileSync(filename, 'latin1'), {
    filename,
    cachedData: readFileSync(`${filename}.cache`),
  });
  (script.runInThisContext() as Bundle)(createRequire(import.meta.url), import.meta.url, (name) => import(name));
}

if (needsRelaunch()) relaunch(runBundle);
else {
  followLauncher();
  runBundle();
}

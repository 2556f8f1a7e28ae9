// Joins the command line and the library into one file. Node takes about a millisecond for each module, and there are
// hundreds. It is CommonJS because only there can a package that one lazy module needs be left unloaded. The threads'
// modules stay where they are, since workers load them by their paths.
import { chmodSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';

const OUT = 'dist/bin/sphmap.cjs';

const threadsStay = {
  name: 'threads stay',
  setup({ onResolve }) {
    onResolve({ filter: /^(\.\.\/)+threads\// }, ({ path, resolveDir }) => {
      return { path: relative(dirname(OUT), resolve(resolveDir, path)).replaceAll(sep, '/'), external: true };
    });
  },
};

await build({
  entryPoints: ['dist/cli/main.js'],
  outfile: OUT,
  ...{ bundle: true, format: 'cjs', platform: 'node', packages: 'external' },
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: "'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
  plugins: [threadsStay],
  logLevel: 'warning',
});
chmodSync(OUT, 0o755);

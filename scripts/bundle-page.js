// Bundles the viewer's page, with the part of the library that draws figures.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

const FOLDER = 'dist/page';

const forBrowser = {
  name: 'for the browser',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^@napi-rs\/canvas$|^node:timers\/promises$|\/glyphs\.js$/ }, () => {
      return { path: resolve('viewer/browser.ts') };
    });
    // The modules that the drawing imports for their tables of options name Node's too, but the page calls none of those.
    onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: 'left-out' }));
    onLoad({ filter: /./, namespace: 'left-out' }, () => ({ contents: 'module.exports = {};' }));
  },
};

const { metafile } = await build({
  entryPoints: ['viewer/main.tsx', 'viewer/main.css', 'viewer/index.html'],
  loader: { '.html': 'copy' },
  outdir: FOLDER,
  bundle: true,
  format: 'esm',
  minify: true,
  plugins: [forBrowser],
  metafile: true,
  logLevel: 'warning',
});
writeFileSync(`${FOLDER}/main.js.LICENSE`, licencesOf(metafile));

// Joins the command line and the library into one script, which cli/launch.ts runs. Node takes about a millisecond for
// each module, and there are hundreds. It uses `require` because only so can a package that one lazy module needs be left
// unloaded. The threads' modules stay where they are, since workers load them by their paths.
import { chmodSync, writeFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

const FOLDER = 'dist/bin';

const threadsStay = {
  name: 'threads stay',
  setup({ onResolve }) {
    onResolve({ filter: /^(\.\.\/)+threads\// }, ({ path, resolveDir }) => {
      return { path: relative(FOLDER, resolve(resolveDir, path)).replaceAll(sep, '/'), external: true };
    });
  },
};

/** Every command needs yargs, so it is bundled with its own packages. The others load on first use. */
const packagesStay = {
  name: 'packages stay',
  setup({ onResolve }) {
    onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) => {
      const isOurs = kind !== 'entry-point' && importer.startsWith(resolve('dist') + sep);
      return isOurs && path !== 'yargs' ? { path, external: true } : undefined;
    });
  },
};

/** yargs needs these only to lay out its own help, which cli/help.ts replaces. They are slow to load. */
const withoutYargsHelp = {
  name: 'without the help of yargs',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^(cliui|string-width)$/ }, ({ path }) => ({ path, namespace: 'left-out' }));
    onLoad({ filter: /./, namespace: 'left-out' }, ({ path }) => ({
      contents: `export default () => { throw new Error('${path} is not in the bundle.'); };`,
    }));
  },
};

const common = {
  bundle: true,
  format: 'cjs',
  platform: 'node',
  define: { 'import.meta.url': 'bundleUrl' },
  logLevel: 'warning',
};

await build({
  ...common,
  entryPoints: ['dist/cli/launch.js'],
  outfile: `${FOLDER}/sphmap.cjs`,
  banner: { js: "'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
});
chmodSync(`${FOLDER}/sphmap.cjs`, 0o755);

const { outputFiles, metafile } = await build({
  ...common,
  entryPoints: ['dist/cli/main.js'],
  plugins: [threadsStay, packagesStay, withoutYargsHelp],
  metafile: true,
  write: false,
});
// Pure ASCII is read without decoding. esbuild has escaped all but regular expressions and comments.
const body = outputFiles[0].text
  .replace(/\bimport\("/g, 'loadPackage("')
  .replace(/[\u0080-\uffff]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);
const source = `(function (require, bundleUrl, loadPackage) { 'use strict';\n${body}})`;
writeFileSync(`${FOLDER}/bundle.js`, source);
writeFileSync(`${FOLDER}/bundle.js.cache`, new Script(source, { filename: 'bundle.js' }).createCachedData());
writeFileSync(`${FOLDER}/bundle.js.LICENSE`, licencesOf(metafile));

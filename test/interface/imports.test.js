// ESLint holds the order of the folders. Here: no cycle among the files, no overfull folder, and no package without a use.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import t from 'tap';
import { ROOT } from '../support/environment.js';

const SOURCES = new Map(
  ['cli', 'lib', 'threads']
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, name)))
    .filter((path) => path.endsWith('.ts'))
    .map((path) => [path, readFileSync(path, 'utf8')]),
);

/** The files that this one imports: at once, on first use, or for their types. */
function importsOf(path) {
  const found = SOURCES.get(path).matchAll(/(?:from |import |import\()'(\.[^']*)\.js'/g);
  return [...found].map(([, target]) => join(dirname(path), `${target}.ts`));
}

t.test('no file imports itself, by way of any others', async (t) => {
  const [done, cycles] = [new Set(), []];
  const visit = (path, chain) => {
    if (chain.includes(path)) cycles.push(chain.slice(chain.indexOf(path)).map((each) => relative(ROOT, each)));
    else if (!done.has(path)) for (const next of importsOf(path)) visit(next, [...chain, path]);
    done.add(path);
  };
  visit(join(ROOT, 'lib', 'index.ts'), []);
  t.ok(done.has(join(ROOT, 'threads', 'kernels.ts')), 'the search follows imports');
  for (const path of SOURCES.keys()) visit(path, []);
  t.same(cycles, []);
});

t.test('no folder is a pile of files', async (t) => {
  const folders = [...SOURCES.keys()].map((path) => relative(ROOT, dirname(path)));
  const isPile = (folder) => folders.filter((other) => other === folder).length > 22;
  t.same([...new Set(folders)].filter(isPile), []);
});

t.test('each dependency is used', async (t) => {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const isUsed = (name) => [...SOURCES.values()].some((text) => new RegExp(`['\`]${name}['/]`).test(text));
  t.same(
    Object.keys(dependencies).filter((name) => !isUsed(name)),
    [],
  );
});

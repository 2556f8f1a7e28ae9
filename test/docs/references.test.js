// Whatever the manual's text points at exists: files, headings, flags and the library's names.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import t from 'tap';
import { COMMANDS } from '../../dist/cli/commands.js';
import { flagsOf } from '../../dist/lib/commands/command.js';
import { optionName } from '../../dist/lib/core/names.js';
import { ROOT } from '../support/environment.js';
import { pageOf, PAGES as MANUAL } from './pages.js';

const PAGES = [...MANUAL, pageOf('CONTRIBUTING.md', readFileSync(join(ROOT, 'CONTRIBUTING.md'), 'utf8'))];

const SPAN = /`([^`]+)`/g;
/** Names in camel case that are those of other programs. */
const FOREIGN_NAMES = ['dxPeriod'];

/** As GitHub names them. */
function anchorsOf({ prose }) {
  const anchors = [];
  for (const [, heading] of prose.matchAll(/^#+ (.*)$/gm)) {
    const plain = heading.replace(/\]\(.*?\)/g, '').toLowerCase();
    const slug = plain.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-');
    let [anchor, repeats] = [slug, 0];
    while (anchors.includes(anchor)) anchor = `${slug}-${++repeats}`;
    anchors.push(anchor);
  }
  return anchors;
}

function linksOf({ name, prose }) {
  const targets = [...prose.replace(SPAN, '').matchAll(/\]\(([^)]+)\)/g)].map(([, target]) => target);
  return targets
    .filter((target) => !/^https?:/.test(target))
    .map((target) => {
      const [file, anchor] = target.split('#');
      return { target, anchor, path: file ? posix.join(posix.dirname(name), file) : name };
    });
}

function brokenLinks(page) {
  const isWhole = ({ path, anchor }) => {
    const linked = PAGES.find(({ name }) => name === path);
    return anchor ? linked && anchorsOf(linked).includes(anchor) : existsSync(join(ROOT, path));
  };
  return linksOf(page).flatMap((link) => (isWhole(link) ? [] : link.target));
}

/** The spans of code that speak of sphmap: not the first column of a table of counterparts, nor of a script of npm. */
function spansOf({ name, prose }) {
  const own = name.includes('coming-from/') ? prose.replace(/^\|(\\\||[^|\n])*/gm, '') : prose;
  const paragraphs = own.split('\n\n').filter((paragraph) => !/`npm run \w+ -- /.test(paragraph));
  return [...paragraphs.join('\n\n').matchAll(SPAN)].map(([, span]) => span.replaceAll('\n', ' '));
}

const ALL_FLAGS = new Map(COMMANDS.flatMap((command) => [...flagsOf(command)]));

function unknownFlags(page) {
  return spansOf(page).flatMap((span) => {
    const [, name] = /^sphmap (\w+)/.exec(span) ?? [];
    const named = COMMANDS.find((command) => command.name === name);
    if (name && !named && !/^[A-Z]/.test(name)) return `sphmap ${name}`;
    if (!/^(-|sphmap )/.test(span) && !COMMANDS.some((command) => span.startsWith(`${command.name} `))) return [];
    const flags = named && !('Overrides' in named.flags) ? flagsOf(named) : ALL_FLAGS;
    const exists = (flag) =>
      flags.has(flag) || ['help', 'version'].includes(flag) || flags.get(flag.replace(/^no-/, ''))?.form === 'switch';
    return [...span.matchAll(/(?<![\w-])--([a-z][\w-]*)/g)].flatMap(([word, flag]) => (exists(flag) ? [] : word));
  });
}

const SOURCE_WORDS = new Set(
  ['lib', 'threads', 'test/support']
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, name)))
    .flatMap((path) => (/\.[jt]s$/.test(path) ? readFileSync(path, 'utf8').match(/\w+/g) : [])),
);
const OPTIONS = new Set(COMMANDS.flatMap((command) => [...flagsOf(command).keys()].map(optionName)));

/** A name in camel case that the source never uses has been renamed or removed. */
function unknownNames(page) {
  const names = spansOf(page).flatMap((span) => /^(?:\w+\.)?([a-z]{2,}[A-Z][a-z]\w*)(?:[(:]|$)/.exec(span)?.[1] ?? []);
  return names.filter((name) => !SOURCE_WORDS.has(name) && !OPTIONS.has(name) && !FOREIGN_NAMES.includes(name));
}

t.test('the checks find what is stale', async (t) => {
  const text = `# A \`head\`, too
[a](maps.md#centre) [b](maps.md#center) [c](map.md) [d](../LICENSE)
\`--face-on\`, \`--no-periodic\`, \`--no-width\`, \`sphmap sky --nside 8 --channels 2\`, \`sphmap draw\`, \`npm i --global\`
\`writeMap(path)\`, \`writeMapNow(path)\`
\`\`\`sh
\`--in-a-block\`
\`\`\``;
  const page = pageOf('docs/trial.md', text);
  t.same(anchorsOf(page), ['a-head-too']);
  t.same(brokenLinks(page), ['maps.md#center', 'map.md']);
  t.same(unknownFlags(page), ['--no-width', '--channels', 'sphmap draw']);
  t.same(unknownNames(page), ['writeMapNow']);
});

t.test('links, flags and names exist', async (t) => {
  for (const page of PAGES) t.same([...brokenLinks(page), ...unknownFlags(page), ...unknownNames(page)], [], page.name);
});

t.test('the index, or that of a folder, lists every page', async (t) => {
  const indices = PAGES.filter(({ name }) => name.endsWith('README.md'));
  const listed = indices.filter(({ name }) => name !== 'README.md').flatMap(linksOf);
  const missing = MANUAL.filter(
    ({ name }) => !['README.md', 'docs/README.md'].includes(name) && !listed.some(({ path }) => path === name),
  );
  t.same(
    missing.map(({ name }) => name),
    [],
  );
});

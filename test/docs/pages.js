// The README and the pages of docs/, as their fenced blocks and the text between.
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { ROOT } from '../support/environment.js';

const BLOCK = /^(?: *<!-- not run: (.+) -->\n+)?( *)```(\w*)\n([^]*?)^ *```$/gm;
const LANGUAGES = { bash: 'sh', shell: 'sh', javascript: 'js', typescript: 'ts', py: 'python' };

/** A block's `excuse` is the reason in a comment `<!-- not run: REASON -->` above it. `prose` keeps its line numbers. */
export function pageOf(name, text) {
  const blocks = [...text.matchAll(BLOCK)].map(({ 1: excuse, 2: indent, 3: language, 4: code, index }) => ({
    language: LANGUAGES[language] ?? language,
    code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
    excuse,
    place: `${name}:${text.slice(0, index).split('\n').length}`,
  }));
  return { name, blocks, prose: text.replace(BLOCK, (block) => block.replace(/[^\n]/g, '')) };
}

/** The examples in the doc comments of the main calls, which the API reference shows. */
export const API_PAGE = pageOf('lib/api.ts', readFileSync(join(ROOT, 'lib', 'api.ts'), 'utf8').replace(/^ \* ?/gm, ''));

const inDocs = readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name.replaceAll(sep, '/')}`);

export const PAGES = ['README.md', ...inDocs.filter((name) => name.endsWith('.md')).sort()].map((name) =>
  pageOf(name, readFileSync(join(ROOT, name), 'utf8')),
);

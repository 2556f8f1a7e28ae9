// The files that an expression names: lists of IDs, and meshes.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, UsageError } from '../../core/errors.js';
import { checkListed } from '../../core/file-guard.js';
import type { Operands } from '../expressions/operands.js';
import { FILE_CALLS, type Span, type Tree } from '../expressions/parse.js';

const QUOTES = ['"', "'", '`'];

function isQuoted(tree: Tree | undefined): tree is Tree {
  return tree?.type === 'name' && tree.quoted && tree.component === undefined;
}

/** The path, if the tree is a text in quotes. */
export function pathOf(operands: Operands, tree: Tree): string | undefined {
  return isQuoted(tree) ? operands.written(tree).slice(1, -1) : undefined;
}

/** A text in quotes, a name, a number or any one sign. */
const TOKEN = /"[^"]*"|'[^']*'|`[^`]*`|[\p{L}_][\p{L}\d_]*|[\d.]+(?:[eE][+-]?\d+)?|\S/gu;

/** What an open bracket holds. */
interface Bracket {
  /** Whether it is that of a call which takes a file. */
  readonly takesFile: boolean;
  /** Whether a text in quotes is a file here, and no column or setting. */
  expectsFile: boolean;
}

/**
 * The files in the order of the text, with their quotes. This reads words and needs no tree, so it finds them at any
 * depth, and also in an option that holds several expressions.
 */
function spansIn(text: string): Span[] {
  const spans: Span[] = [];
  const brackets: Bracket[] = [];
  let previous = '';
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const bracket = brackets.at(-1);
    if (token === '(') {
      const takesFile = FILE_CALLS.includes(previous);
      const isCall = /^[\p{L}_]/u.test(previous);
      brackets.push({ takesFile, expectsFile: isCall ? takesFile : Boolean(bracket?.expectsFile) });
    } else if (token === ')') brackets.pop();
    else if (bracket && token === '=') bracket.expectsFile = false;
    else if (bracket && token === ',') bracket.expectsFile = bracket.takesFile;
    else if (token.length > 1 && QUOTES.includes(token[0]) && (bracket?.expectsFile || /^in$/i.test(previous))) {
      spans.push({ from: index, to: index + token.length });
    }
    previous = token;
  }
  return spans;
}

/** The expression with each path replaced, and all else as it was. */
export function withPaths(text: string, replace: (path: string) => string): string {
  return spansIn(text).reduceRight((rest, { from, to }) => {
    const path = replace(text.slice(from + 1, to - 1));
    const quote = [text[from], ...QUOTES].find((mark) => !path.includes(mark));
    if (!quote) throw new UsageError(`An expression cannot name ${path}, which has quotes of every kind. Rename it.`);
    return rest.slice(0, from) + quote + path + quote + rest.slice(to);
  }, text);
}

/** A job binds its selection several times, and a series does so for each snapshot. */
const MOST_KEPT = 8;

/** `read`, remembering what it gave for the last few files for as long as they stay unchanged. */
export function cachedByFile<T>(read: (path: string) => T): (path: string) => T {
  const kept = new Map<string, { stamp: string; value: T }>();
  return (path) => {
    checkListed(path);
    const key = resolve(path);
    const stamp = stampOf(path);
    const known = kept.get(key);
    const value = known?.stamp === stamp ? known.value : read(path);
    kept.delete(key);
    kept.set(key, { stamp, value });
    for (const old of [...kept.keys()].slice(0, -MOST_KEPT)) kept.delete(old);
    return value;
  };
}

function stampOf(path: string): string {
  let stats;
  try {
    stats = statSync(path, { bigint: true });
  } catch (cause) {
    const { code } = cause as { code?: string };
    const reason = code === 'ENOENT' ? 'there is no such file' : `the system reports ${code}`;
    throw new InputError(`Cannot read "${path}", which the expression names: ${reason}. Check the path.`, { cause });
  }
  if (stats.isFile()) return [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join();
  throw new InputError(`"${path}", which the expression names, is not a plain file. Name a file on disk.`);
}

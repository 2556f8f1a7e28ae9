// The files that an expression names: lists of IDs, and meshes.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, UsageError } from '../errors.js';
import type { Operands } from './operands.js';
import { FILE_CALLS, parseExpression, type Span, type Tree } from './parse.js';

const QUOTES = ['"', "'", '`'];

function isQuoted(tree: Tree | undefined): tree is Tree {
  return tree?.type === 'name' && tree.quoted && tree.component === undefined;
}

/** The path, if the tree is a text in quotes. */
export function pathOf(operands: Operands, tree: Tree): string | undefined {
  return isQuoted(tree) ? operands.written(tree).slice(1, -1) : undefined;
}

/** In the order of the text, with their quotes. */
function fileSpans(tree: Tree): Span[] {
  switch (tree.type) {
    case 'member':
      return [...fileSpans(tree.operand), ...(isQuoted(tree.of) ? [tree.of] : [])];
    case 'call':
      if (FILE_CALLS.includes(tree.name) && isQuoted(tree.operands[0])) return [tree.operands[0]];
      return tree.operands.flatMap(fileSpans);
    case 'chain':
      return tree.operands.flatMap(fileSpans);
    case 'binary':
      return [tree.left, tree.right].flatMap(fileSpans);
    case 'prefix':
      return fileSpans(tree.operand);
    default:
      return [];
  }
}

/** A text that is no expression names no file: it is a column's odd name, or will be refused where it is bound. */
function spansIn(text: string): Span[] {
  try {
    return fileSpans(parseExpression(text, () => false));
  } catch (error) {
    if (error instanceof UsageError) return [];
    throw error;
  }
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
export function remembering<T>(read: (path: string) => T): (path: string) => T {
  const kept = new Map<string, { stamp: string; value: T }>();
  return (path) => {
    const [key, stamp] = [resolve(path), stampOf(path)];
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

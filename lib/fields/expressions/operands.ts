import type { Scope } from '../definition.js';
import type { IdList } from '../selection/membership.js';
import type { Span, Tree } from './parse.js';
import type { Term } from '../term.js';

/** What a call that reads its own arguments needs of the expression around it. */
export interface Operands {
  readonly scope: Scope;
  /** Collects the files of IDs that are used. */
  readonly lists: IdList[];
  term(tree: Tree): Term;
  written(span: Span): string;
  /** Throws an error that marks the place. */
  fail(span: Span, message: string): never;
  /** Marks the place of a fault that `work` finds. Its operands must be compiled first, so that theirs are kept. */
  at<T>(span: Span, work: () => T): T;
}

import type { IdSet } from '../../particles/id-set.js';
import type { Scope } from '../definition.js';
import type { Node } from '../graph.js';
import type { Span, Tree } from './parse.js';
import type { Term } from '../term.js';

/** IDs that an expression names, and the values that are looked up among them. */
export interface IdList {
  /** As the expression writes them. */
  readonly text: string;
  /** The name of their file, if they come from one. */
  readonly file?: string;
  readonly ids: IdSet;
  readonly node: Node;
  /** Whether the values are the particles' own IDs, and not those of their haloes or parents. */
  readonly ofIds: boolean;
}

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

// Text to a tree. From the loosest binding to the tightest: or, and, not, comparisons and in, + −, * /, signs, powers.
import { UsageError } from '../../core/errors.js';
import { didYouMean } from '../../core/suggest.js';
import { isRadiusName, RADIUS_NAME } from '../../units/halo-radii.js';
import { SYMBOLS } from '../../units/symbols.js';

export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=';
type Operator = '+' | '-' | '*' | '/' | '^' | 'and' | 'or';

/** Offsets into the text. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** An argument that is given by name, as in "q=0.7". The span is that of the name. */
export interface NamedArgument extends Span {
  readonly name: string;
  readonly value: Tree;
}

export type Tree = Span &
  (
    | { readonly type: 'number'; readonly digits: string }
    | { readonly type: 'measure'; readonly value: Tree; readonly unit: string }
    | { readonly type: 'name'; readonly name: string; readonly quoted: boolean; readonly component?: number }
    | {
        readonly type: 'call';
        readonly name: string;
        readonly operands: readonly Tree[];
        readonly settings: readonly NamedArgument[];
      }
    | { readonly type: 'list'; readonly operands: readonly Tree[] }
    | { readonly type: 'member'; readonly operand: Tree; readonly of: Tree }
    | { readonly type: 'prefix'; readonly operator: '-' | 'not'; readonly operand: Tree }
    | { readonly type: 'binary'; readonly operator: Operator; readonly left: Tree; readonly right: Tree }
    | { readonly type: 'chain'; readonly comparisons: readonly Comparison[]; readonly operands: readonly Tree[] }
  );

export type Branch<Type> = Tree & { type: Type };

const LONGEST = 2000;
const DEEPEST = 64;
/** Characters shown on either side of a fault. */
const EXCERPT = 50;

export const KEYWORDS = ['and', 'or', 'not', 'in'];

const WORD_END = String.raw`(?![\p{L}\p{N}_])`;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
/** A word, or a ratio of abundances such as [Fe/H]. */
const NAME = /[\p{L}_][\p{L}\d_]*|\[\p{L}+\/\p{L}+\]/uy;
const QUOTED = /"[^"]*"|'[^']*'|`[^`]*`/y;
const [AND, OR, NOT, IN] = KEYWORDS.map((word) => new RegExp(word + WORD_END, 'iuy'));
const NOT_IN = new RegExp(String.raw`not\s+in${WORD_END}`, 'iuy');
const SETTING = /[\p{L}_]+\s*=(?!=)/uy;

/** The functions whose first argument may name a file. */
export const FILE_CALLS = ['ids', 'mesh'];
/** What is left of ids("a.txt") once a shell has taken the inner quotes. */
const UNQUOTED_FILE = /\([^"'`(),]*\.\p{L}\w*\s*\)/uy;

const EXPONENT = String.raw`[+-]?\d+(?:\.\d+)?`;
/** "cm-3" is a power only where the measure must end; elsewhere it could be a subtraction. */
const UNIT_POWER = [
  String.raw`\s*(?:\^|\*\*)\s*(?:${EXPONENT}|\(${EXPONENT}(?:/\d+)?\))`,
  String.raw`-\d+(?=\s*(?:$|[)\],<>=!]|(?:and|or)${WORD_END}))`,
  String.raw`\d+|[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+`,
].join('|');
const UNIT_FACTOR = new RegExp(
  String.raw`(\s*[*/]?\s*)(${RADIUS_NAME}|[\p{L}_☉]+)(${UNIT_POWER})?${WORD_END}(?!\s*\()`,
  'uy',
);

/** Remedies for what users bring from other languages. */
const STRAYS: readonly (readonly [RegExp, string])[] = [
  [/^=/, 'Write "==" to test for equality.'],
  [/^[&|!~]/, 'Write "and", "or" and "not".'],
  [/^[)\]]/, 'This bracket was never opened.'],
  [/^["'`]/, 'A quoted name must be closed, and must follow an operator.'],
  [/^[\p{L}\d_(.]/u, 'An operator is missing here; write "*" to multiply.'],
];

/** An error that shows the text, with a mark under the place. */
export function faultAt(text: string, { from, to }: Span, message: string): UsageError {
  const start = Math.max(0, from - EXCERPT);
  const end = Math.min(to, from + EXCERPT) + EXCERPT;
  const lead = start > 0 ? '…' : '';
  const line = lead + text.slice(start, end).replace(/[\s\p{Cc}]/gu, ' ') + (end < text.length ? '…' : '');
  const mark = ' '.repeat(lead.length + from - start) + '^'.repeat(Math.max(1, Math.min(to, end) - from));
  return new UsageError(`${message}\n  ${line}\n  ${mark}`);
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly hasOtherMeaning: (symbol: string) => boolean,
  ) {}

  whole(): Tree {
    const tree = this.disjunction();
    if (this.next() < this.text.length) this.stray('Expected an operator or the end.');
    return tree;
  }

  /** Where the next token starts. */
  private next(): number {
    return this.text.length - this.text.slice(this.at).trimStart().length;
  }

  private take(token: RegExp): string | undefined {
    token.lastIndex = this.next();
    const found = token.exec(this.text)?.[0];
    if (found !== undefined) this.at = token.lastIndex;
    return found;
  }

  private fail(message: string, from = this.next(), to = from + 1): never {
    throw faultAt(this.text, { from, to }, message);
  }

  private stray(otherwise: string): never {
    this.fail(STRAYS.find(([pattern]) => pattern.test(this.text.slice(this.next())))?.[1] ?? otherwise);
  }

  private nested(read: () => Tree): Tree {
    if (++this.depth > DEEPEST) this.fail(`An expression nests at most ${DEEPEST} deep. Write it with fewer brackets.`);
    const tree = read();
    this.depth--;
    return tree;
  }

  private leftToRight(token: RegExp, operand: () => Tree): Tree {
    const from = this.next();
    let left = operand();
    for (let found; (found = this.take(token));) {
      const right = operand();
      left = { type: 'binary', operator: found.toLowerCase() as Operator, left, right, from, to: this.at };
    }
    return left;
  }

  private disjunction(): Tree {
    return this.leftToRight(OR, () => this.leftToRight(AND, () => this.negation()));
  }

  private negation(): Tree {
    const from = this.next();
    if (!this.take(NOT)) return this.chain();
    return { type: 'prefix', operator: 'not', operand: this.nested(() => this.negation()), from, to: this.at };
  }

  private chain(): Tree {
    const from = this.next();
    const operands = [this.sum()];
    const comparisons = [] as Comparison[];
    const isNegated = Boolean(this.take(NOT_IN));
    if (isNegated || this.take(IN)) {
      const of = this.listed();
      const member: Tree = { type: 'member', operand: operands[0], of, from, to: this.at };
      return isNegated ? { type: 'prefix', operator: 'not', operand: member, from, to: this.at } : member;
    }
    for (let found; (found = this.take(/[<>]=?|[=!]=/y));) {
      comparisons.push(found as Comparison);
      operands.push(this.sum());
    }
    return comparisons.length === 0 ? operands[0] : { type: 'chain', comparisons, operands, from, to: this.at };
  }

  /** What follows "in": a file in quotes, or a list in brackets of either kind. */
  private listed(): Tree {
    const from = this.next();
    if (this.take(/\(/y)) return this.list(from, ')');
    if (/["'`[]/.test(this.text.charAt(from))) return this.operand();
    this.fail(`Expected a list such as [1, 2, 3], or the name of a file in quotes, as in: id in 'ids.txt'.`);
  }

  private list(from: number, bracket: ')' | ']', operands: Tree[] = []): Tree {
    do operands.push(this.nested(() => this.disjunction()));
    while (this.take(/,/y));
    this.close(from, bracket);
    return { type: 'list', operands, from, to: this.at };
  }

  private call(name: string, from: number, opened: number): Tree {
    const operands = [] as Tree[];
    const settings = [] as NamedArgument[];
    do {
      const start = this.next();
      const key = this.take(SETTING)?.slice(0, -1).trim();
      const value = this.nested(() => this.disjunction());
      if (key) settings.push({ name: key, value, from: start, to: start + key.length });
      else operands.push(value);
    } while (this.take(/,/y));
    this.close(opened);
    return { type: 'call', name, operands, settings, from, to: this.at };
  }

  private sum(): Tree {
    return this.leftToRight(/[+-]/y, () => this.leftToRight(/[*/]/y, () => this.signed(true)));
  }

  private signed(takesUnit: boolean): Tree {
    const from = this.next();
    const sign = this.take(/[+-]/y);
    if (!sign) return this.power(takesUnit);
    const operand = this.nested(() => this.signed(takesUnit));
    return sign === '+' ? operand : { type: 'prefix', operator: '-', operand, from, to: this.at };
  }

  /** An exponent takes no unit, so that "10^6 K" is a million kelvin. */
  private power(takesUnit: boolean): Tree {
    const from = this.next();
    const startsWithNumber = /[\d.]/.test(this.text.charAt(from));
    let value = this.operand();
    if (this.take(/\^|\*\*/y)) {
      const right = this.nested(() => this.signed(false));
      value = { type: 'binary', operator: '^', left: value, right, from, to: this.at };
    }
    const unit = takesUnit && (startsWithNumber || value.type === 'list') && this.unit();
    return unit ? { type: 'measure', value, unit, from, to: this.at } : value;
  }

  /** The unit after a number: it runs on over spaces, "*" and "/" for as long as the names are units. */
  private unit(): string {
    let unit = '';
    for (;;) {
      UNIT_FACTOR.lastIndex = this.at;
      const [all, gap, name, power = ''] = UNIT_FACTOR.exec(this.text) ?? [];
      if (all === undefined) return unit;
      const joint = gap.trim();
      const from = this.at + gap.length;
      if (KEYWORDS.includes(name.toLowerCase()) || (joint && !(unit && SYMBOLS.has(name)))) return unit;
      if (!SYMBOLS.has(name) && !isRadiusName(name)) {
        const remedy = this.hasOtherMeaning(name) ? ' Write "*" to multiply.' : didYouMean(name, SYMBOLS.keys());
        this.fail(`"${name}" is not a unit.${remedy}`, from, from + name.length);
      }
      if (joint && this.hasOtherMeaning(name)) {
        const forms = `"${unit} ${name}${joint === '/' ? '^-1' : ''}" for the unit, or "(… ${unit})${joint}${name}"`;
        this.fail(`"${name}" is both a unit and a quantity here. Write ${forms}.`, from, from + name.length);
      }
      unit += (unit && (joint || ' ')) + name + power.replace(/\s/g, '');
      this.at += all.length;
    }
  }

  private close(opened: number, bracket = ')'): void {
    if (this.take(bracket === ')' ? /\)/y : /\]/y)) return;
    if (this.next() === this.text.length) this.fail('This bracket is not closed.', opened);
    if (/[)\]]/.test(this.text.charAt(this.next()))) this.fail(`Expected "${bracket}".`);
    this.stray(`Expected an operator or "${bracket}".`);
  }

  private operand(): Tree {
    const from = this.next();
    const digits = this.take(NUMBER);
    if (digits) return { type: 'number', digits, from, to: this.at };
    if (this.take(/\(/y)) {
      const inner = this.nested(() => this.disjunction());
      if (this.take(/,/y)) return this.list(from, ')', [inner]);
      this.close(from);
      return inner;
    }
    const quoted = this.take(QUOTED)?.slice(1, -1);
    const name = quoted ?? this.take(NAME);
    if (name === undefined && this.take(/\[/y)) return this.list(from, ']');
    if (name === undefined || (quoted === undefined && KEYWORDS.includes(name.toLowerCase()))) {
      const unclosed = name === undefined && /["'`]/.test(this.text.charAt(from));
      this.fail(unclosed ? 'This quote is not closed.' : 'Expected a number, a name or "(".', from);
    }
    const opened = this.next();
    if (quoted === undefined && FILE_CALLS.includes(name) && this.take(UNQUOTED_FILE)) {
      this.fail(`Put the name of the file in quotes, as in ${name}('…').`, opened + 1, this.at - 1);
    }
    if (quoted === undefined && this.take(/\(/y)) return this.call(name, from, opened);
    const index = this.take(/\[\s*\d+\s*\]/y);
    if (!index && this.take(/\[/y)) this.fail('A component is a whole number from 0, as in "velocity[2]".', opened);
    const component = index ? Number(index.slice(1, -1)) : undefined;
    return { type: 'name', name, quoted: quoted !== undefined, component, from, to: this.at };
  }
}

/** `hasOtherMeaning` tells whether a name is a quantity, which in "2 kpc/h" could be mistaken for a unit. */
export function parseExpression(text: string, hasOtherMeaning: (name: string) => boolean): Tree {
  if (text.length > LONGEST)
    throw new UsageError(
      `An expression has at most ${LONGEST} characters; got ${text.length}. Long lists of IDs go in a file.`,
    );
  return new Parser(text.replaceAll('−', '-'), hasOtherMeaning).whole();
}

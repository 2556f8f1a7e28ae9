// Reads the TeX between dollar signs in a user's text. It needs no font, so a mistake is refused before any work.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import type { Option } from '../../core/options/table.js';
import { didYouMean } from '../../core/suggest.js';
import { plain, type Formula, type Label } from './runs.js';
import {
  ACCENTS,
  FACE_SWITCHES,
  FUNCTIONS,
  MATH_FACES,
  SPACES,
  SYMBOLS,
  TEXT_FACES,
  type Face,
} from './tex-symbols.js';

const LONGEST_FORMULA = 500;
const NOTHING: Formula = { kind: 'row', items: [] };
const STRUCTURES = ['frac', 'sqrt', 'left', 'right', 'operatorname'];
const TABLES = [SYMBOLS, MATH_FACES, TEXT_FACES, FACE_SWITCHES, ACCENTS, SPACES];

/** Without a face, Latin and small Greek letters are italic. Only letters slant, and only capitals have a script form. */
function symbol(text: string, face: Face | undefined): Formula {
  const isLetter = /[A-Za-zħα-ωϑϕϖϱϵ]/.test(text);
  let own = face ?? 'italic';
  if (own === 'script' && !/[A-Z]/.test(text)) own = 'italic';
  if (!isLetter && !(face && /[Α-Ω]/.test(text))) own = own.startsWith('bold') ? 'bold' : 'roman';
  return { kind: 'symbol', text: text === '-' ? '−' : text === '*' ? '∗' : text, face: own };
}

class Reader {
  /** Commands and single characters. */
  private readonly tokens: string[];

  constructor(
    source: string,
    private readonly refuse: (problem: string) => never,
  ) {
    this.tokens = source.replace(/\^(\\prime\b|\{\\prime\})/g, "'").match(/\\[A-Za-z]+|\\?./gsu) ?? [];
  }

  private peek(): string | undefined {
    while (/^[\s\p{C}]/u.test(this.tokens[0] ?? '')) this.tokens.shift();
    return this.tokens.at(0);
  }

  private accept(token: string): boolean {
    return this.peek() === token && Boolean(this.tokens.shift());
  }

  /** Up to the token `end`, or to the end of the formula. */
  row(end?: string, face?: Face): Formula {
    const items: Formula[] = [];
    for (let token; (token = this.peek()) !== end;) {
      if (token === undefined) this.refuse(`a closing ${end} is missing`);
      const switched = token.startsWith('\\') && FACE_SWITCHES.get(token.slice(1));
      if (switched && this.accept(token)) face = switched;
      else items.push(this.withScripts("^_'".includes(token) ? NOTHING : this.atom(face), face));
    }
    this.tokens.shift();
    return { kind: 'row', items };
  }

  private withScripts(base: Formula, face: Face | undefined): Formula {
    const scripts: Record<string, Formula | undefined> = {};
    let primes = '';
    for (let mark; "^_'".includes((mark = this.peek() ?? 'end')) && this.accept(mark);) {
      if (scripts[mark]) this.refuse(`one symbol has ${mark} twice. Put braces around its script`);
      if (mark === "'") primes += '′';
      else scripts[mark] = this.argument(mark, face);
    }
    // The font's prime is small and raised already.
    if (primes) base = { kind: 'row', items: [base, { kind: 'space', width: 0.08 }, symbol(primes, face)] };
    const { _: sub, '^': sup } = scripts;
    return (sub ?? sup) ? { kind: 'scripts', base, sub, sup } : base;
  }

  private argument(of: string, face: Face | undefined): Formula {
    if ('}^_'.includes(this.peek() ?? '')) this.refuse(`${of} lacks its argument`);
    return this.atom(face);
  }

  private words(of: string): string {
    if (!this.accept('{')) this.refuse(`${of} needs its words in braces`);
    let text = '';
    for (let depth = 1; depth > 0;) {
      const token = this.tokens.shift() ?? this.refuse('a closing } is missing');
      if (token === '{' || token === '}') depth += token === '{' ? 1 : -1;
      else if (token === '~' || (token.startsWith('\\') && SPACES.has(token.slice(1)))) text += ' ';
      else if (!token.startsWith('\\')) text += token;
      else text += SYMBOLS.get(token.slice(1)) ?? this.refuse(`${of} takes words and symbols, but not ${token}`);
    }
    return plain(text)[0].text;
  }

  private bracket(of: string): string {
    const found = this.argument(of, 'roman');
    if (found.kind !== 'symbol' || !'()[]{}|‖⟨⟩<>/.'.includes(found.text)) this.refuse(`${of} needs a bracket`);
    return { '.': '', '<': '⟨', '>': '⟩' }[found.text] ?? found.text;
  }

  private atom(face: Face | undefined): Formula {
    const token = this.tokens.shift() ?? '';
    if (token === '{') return this.row('}', face);
    if (token === '}' || token === '\\right') this.refuse(`${token} closes nothing`);
    if (token === '~') return { kind: 'space', width: 1 / 3 };
    return token.startsWith('\\') ? this.command(token, face) : symbol(token, face);
  }

  private command(token: string, face: Face | undefined): Formula {
    const name = token.slice(1);
    const argument = (own = face): Formula => this.argument(token, own);
    const [character, width, mark] = [SYMBOLS.get(name), SPACES.get(name), ACCENTS.get(name)];
    const [ofMath, ofText] = [MATH_FACES.get(name) ?? FACE_SWITCHES.get(name), TEXT_FACES.get(name)];
    if (character) return symbol(character, face);
    if (width) return { kind: 'space', width };
    if (mark) return { kind: 'accent', body: argument(), mark };
    if (ofMath) return argument(ofMath);
    if (ofText) return { kind: 'words', text: this.words(token), face: ofText };
    if (FUNCTIONS.includes(name)) return { kind: 'function', text: name, face: 'roman' };
    if (name === 'operatorname') return { kind: 'function', text: this.words(token), face: 'roman' };
    if (/^[dt]?frac$/.test(name)) return { kind: 'fraction', above: argument(), below: argument() };
    if (name === 'sqrt')
      return { kind: 'root', index: this.accept('[') ? this.row(']', face) : undefined, body: argument() };
    if (name === 'left') {
      return {
        kind: 'brackets',
        left: this.bracket(token),
        body: this.row('\\right', face),
        right: this.bracket('\\right'),
      };
    }
    const known = [...TABLES.flatMap((table) => [...table.keys()]), ...FUNCTIONS, ...STRUCTURES];
    const hint = didYouMean(
      token,
      known.filter((each) => each.length > 1).map((each) => `\\${each}`),
    );
    return this.refuse(`the command ${token} is not known${hint && `.${hint}`}`);
  }
}

/** A user's text, with formulas between pairs of dollar signs. `\$` is a dollar sign, and so is each of an odd number. */
export function texLabel(text: string, flag = 'A label'): Label {
  const parts = String(text).split(/(?<!\\)\$/);
  return (parts.length % 2 === 1 ? parts : [String(text)]).flatMap((part, i): Label => {
    if (i % 2 === 0) return plain(part.replaceAll('\\$', '$'));
    if (part === '') return plain('$$');
    const refuse = (problem: string): never => {
      const sentence = problem.endsWith('?') ? problem : `${problem}.`;
      throw new UsageError(`${flag}: in $${part.slice(0, 80)}$, ${sentence} For a plain dollar sign, write \\$.`);
    };
    if (part.length > LONGEST_FORMULA) refuse(`there are over ${LONGEST_FORMULA} characters`);
    return [{ text: `$${part}$`, formula: new Reader(part, refuse).row() }];
  });
}

/** For a name from a file: the text that `texLabel` shows just as this one stands. */
export function withoutTex(text: string): string {
  return text.replaceAll('$', '\\$');
}

function checkingTex<Value extends string | string[]>(row: Option<Value>): Option<Value> {
  const parse = (given: unknown, flag: string): Value => {
    const value = row.parse(given, flag);
    for (const text of [value].flat() as string[]) texLabel(text, flag);
    return value;
  };
  return { ...row, parse };
}

/** The option of a label, and of one that may be repeated. */
export const labelOption = (describe: string): Option<string> => checkingTex(option.text(describe));
export const labelsOption = (describe: string): Option<string[]> => checkingTex(option.list(describe));

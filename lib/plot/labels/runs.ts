// Labels as data: runs of text, with real subscripts and superscripts. It needs no font and no canvas.
import type { Face } from './tex-symbols.js';

export type Formula =
  | { readonly kind: 'symbol' | 'words' | 'function'; readonly text: string; readonly face: Face }
  | { readonly kind: 'space'; readonly width: number }
  | { readonly kind: 'row'; readonly items: readonly Formula[] }
  | { readonly kind: 'scripts'; readonly base: Formula; readonly sub?: Formula; readonly sup?: Formula }
  | { readonly kind: 'fraction'; readonly above: Formula; readonly below: Formula }
  | { readonly kind: 'root'; readonly body: Formula; readonly index?: Formula }
  | { readonly kind: 'accent'; readonly body: Formula; readonly mark: string }
  | { readonly kind: 'brackets'; readonly body: Formula; readonly left: string; readonly right: string };

export interface TextRun {
  readonly text: string;
  readonly script?: 'super' | 'sub';
  /** Drawn in place of the text, which is its source. */
  readonly formula?: Formula;
}

export type Label = readonly TextRun[];

const LONGEST_RUN = 200;

/** One run, whatever characters it holds. */
export function plain(text: string): Label {
  const start = String(text).slice(0, LONGEST_RUN);
  return [{ text: start.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ').replace(/\p{Cf}/gu, '') }];
}

const SCRIPTS = /([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+|\^\([^)]*\)|[☉⊕]|(?<=\bR)(?:\d+[cm]|vir|half|max)\b)/;

/** Sets the exponents and the ☉ and ⊕ of a text such as "M☉ pc⁻²" as scripts, and the 500c of R500c. */
export function typeset(text: string): Label {
  return text.split(SCRIPTS).map((part, i): TextRun => {
    if (i % 2 === 0) return { text: part };
    if (/^[☉⊕\w]/.test(part)) return { text: part, script: 'sub' };
    return { text: withMinus(part.normalize('NFKC').replace(/[\^()]/g, '')), script: 'super' };
  });
}

export function withMinus(text: string): string {
  return text.replaceAll('-', '−');
}

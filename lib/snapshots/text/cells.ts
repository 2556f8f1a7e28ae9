// From a line to its cells.
import { parse } from 'csv-parse/sync';

/** In the order in which they are tried. A space stands for any run of spaces and tabs. */
export const DELIMITERS = ['\t', ';', '|', ' ', ','] as const;

export type Delimiter = (typeof DELIMITERS)[number];

/** The characters that a column of fixed width takes. */
export type CharacterRange = readonly [start: number, end: number];

/** How rows are cut into cells. */
export interface CellSplitting {
  readonly delimiter: Delimiter;
  /** Where columns have fixed widths. Their cells may hold spaces, or nothing. */
  readonly spans?: readonly CharacterRange[];
  /** Whether the format defines cells by the spans. Otherwise they only help with a row that spaces cut wrongly. */
  readonly spansRule?: boolean;
  /** Whether free text may follow the last cell. */
  readonly hasRemarks?: boolean;
}

function quotedCells(line: string, delimiter: Delimiter): string[] | undefined {
  const text = delimiter === ' ' ? line.trim().replace(/[ \t]+/g, ' ') : line;
  try {
    return parse(text, { delimiter, relax_quotes: true, trim: delimiter !== ' ' && delimiter !== '\t' })[0];
  } catch {
    // A quote that never closes stays in its cell, which is then refused with its line.
    return undefined;
  }
}

/** Quotes around a plain word change nothing, and a line without any is cut many times faster. */
function withoutNeedlessQuotes(line: string, delimiter: Delimiter): string {
  return line.replace(/"([\w.+-]+)"/g, (quoted, word: string, at: number) => {
    const isCell = [line[at - 1], line[at + quoted.length]].every((side) => side === undefined || side === delimiter);
    return isCell ? word : quoted;
  });
}

/** Trimmed cells, without a comment at the end of the line. */
export function cellsOf(line: string, delimiter: Delimiter): string[] {
  if (line.includes('"')) line = withoutNeedlessQuotes(line, delimiter);
  // Bars may frame a row.
  if (delimiter === '|') line = line.replace(/^\s*\|(.*)\|\s*$/, '$1');
  const quoted = line.includes('"') && quotedCells(line, delimiter);
  const bare = !quoted && line.includes('#') ? line.replace(/\s#(?![A-Z]+[/!?]).*/, '') : line;
  if (!quoted && delimiter === ' ') return bare.trim().split(/[ \t]+/);
  const cells = quoted || bare.split(delimiter);
  for (let i = 0; i < cells.length; i++) cells[i] = cells[i].trim();
  return cells;
}

/** For a message about a line: a sentence if a quoted cell runs on to the next, or else ''. */
export function unclosedQuote(line: string): string {
  return line.split('"').length % 2 === 0 ? ' A quote opens here and does not close; a cell cannot span lines.' : '';
}

/** Without the empty cells that a delimiter at the end of the line leaves beyond the first `least`. */
export function withoutTail(cells: string[], least = 0): string[] {
  while (cells.length > least && cells.at(-1) === '') cells.pop();
  return cells;
}

/** The cells of a row that should have `count` of them. */
export function rowCells(line: string, splitting: CellSplitting, count: number): string[] {
  const { delimiter, spans, spansRule, hasRemarks } = splitting;
  const cells = withoutTail(cellsOf(line, delimiter), count);
  if (hasRemarks) return cells.slice(0, count);
  if (!spans || (!spansRule && cells.length === count)) return cells;
  const placed = spans.map(([start, end]) => line.slice(start, end).trim());
  const isAllPlaced = placed.join('').replaceAll(' ', '') === line.replace(/\s/g, '');
  return isAllPlaced ? placed : cells;
}

/**
 * A word, what brackets hold, or both; but "[Fe/H]" is no unit. Without a bound, each bracket that never closes would scan
 * the whole line.
 */
const LABEL =
  /[^\s[(]+(?:(?!\s+\[(?:[A-Z][A-Za-z]?\/(?:H|Fe)|(?:m|z|fe)\/h)\])\s*(?:\[[^\]]{0,256}\]|\([^)]{0,256}\)))?|\[[^\]]{0,256}\]|\([^)]{0,256}\)/g;

/** In "1 mass 2 x", "(1) mass (2) x" and "1=mass, 2=x". */
const NUMBER_BEFORE_LABEL = /(?:^\s*|[,;]?\s)\(?\d+(?:[):=]\s*|\s+)(?=\p{L})/u;

/** SPLASH gives each label 24 characters. */
const SPLASH_LABEL = /.{1,24}/g;

/** The ways to cut a line of labels. Where spaces separate the columns, a label may have spaces too. */
export function possibleLabels(line: string, delimiter: Delimiter): string[][] {
  let text = line.replace(/^(\s*"?)(?:#+|%+|!|\/\/) ?/, '$1').replace(/^\s*(?:columns?|fields?)\s*[:=]/i, '');
  // In "mass(1) x(2)", the brackets hold no units.
  if (/\(1\)\W+\w+\(2\)/.test(text)) text = text.replace(/(?<=\w)\(\d+\)/g, '');
  if (delimiter !== ' ') return [withoutTail(cellsOf(text.replaceAll(' #', ' №'), delimiter))];
  if (text.includes('"')) return [cellsOf(text, delimiter)];
  const ways = [text.match(LABEL), text.trim().split(/\s{2,}|\t|(?<=[\])])\s+/), text.match(SPLASH_LABEL)];
  if (/^\s*\(?[01]\b/.test(text)) ways.push(text.slice(0, 4096).split(NUMBER_BEFORE_LABEL).slice(1));
  return ways.map((labels) => withoutTail((labels ?? []).map((label) => label.trim())));
}

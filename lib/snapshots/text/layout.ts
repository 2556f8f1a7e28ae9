// Finds the header, the delimiter and the first row among a table's opening lines. Snapshots, lists of IDs and stellar
// tables differ only in the columns that they look for.
import { InputError } from '../../core/errors.js';
import { cellsOf, DELIMITERS, possibleLabels, rowCells, unclosedQuote } from './cells.js';
import type { CellSplitting, Delimiter, CharacterRange } from './cells.js';
import { declaredColumns, declaredUnits, isPlain, NUMBERED, withUnit } from './declared.js';
import { isBlank, isComment, isRuler } from './lines.js';
import { parseLabel, type Label } from './names.js';
import { isNumeric } from './numbers.js';
import { unitText } from './units.js';

/** What one use of tables looks for. */
export interface TableUse {
  /** The columns that every such table has, and that hold numbers. Undefined if these labels lack them. */
  keyColumns(labels: readonly Label[]): readonly number[] | undefined;
  /** Whether this could be the unit of the first key column. */
  isKeyUnit(text: string): boolean;
}

export interface TableLayout extends CellSplitting {
  readonly labels: readonly Label[];
  /** Counted from 0. */
  readonly firstRow: number;
  /** The trimmed lines of the header, which files joined end to end repeat. */
  readonly repeats: ReadonlySet<string>;
  /** What had to be assumed, as sentences. */
  readonly notes: readonly string[];
}

/** The header must come within so many lines of text, and so many lines in all. */
const OPENING = { plain: 200, all: 20000 };

export function openingLines(lines: Iterable<string>): string[] {
  const opening: string[] = [];
  let plain = 0;
  for (const line of lines) {
    if (isPlain(line)) plain++;
    if (opening.push(line) >= OPENING.all || plain >= OPENING.plain) break;
  }
  return opening;
}

export const quote = (text: string): string => JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);

interface Heading {
  readonly delimiter: Delimiter;
  readonly labels: readonly Label[];
}

/** Every way to read a line as labels with the key columns among them. */
export function headingsOf(line: string, use: TableUse): Heading[] {
  const ways = DELIMITERS.flatMap((delimiter) =>
    possibleLabels(line, delimiter).map((texts) => ({ delimiter, labels: texts.map(parseLabel) })),
  );
  return ways.filter(({ labels }) => use.keyColumns(labels));
}

export function numericCells(line: string, delimiter: Delimiter): number {
  return isComment(line) ? 0 : cellsOf(line, delimiter).filter(isNumeric).length;
}

/** Whether the rows start with 0, 1, 2, … or 1, 2, 3, … */
export function areCounted(rows: readonly string[], delimiter: Delimiter): boolean {
  const firsts = rows.map((row) => cellsOf(row, delimiter)[0]);
  return rows.length > 1 && [0, 1].some((base) => firsts.every((cell, i) => cell === String(base + i)));
}

/** R and pandas may start each row with its name, and give that column no label. */
export function haveRowNames(header: string, rows: readonly string[], delimiter: Delimiter): boolean {
  const quotesNameOnly = (row: string): boolean =>
    /^"[^"]*"[\s,;]/.test(row) && /[\s,;][-.\d]/.test(row.replace(/"[^"]*"/g, '""'));
  if (rows.every(quotesNameOnly) && !/^\s*[^\s"]/.test(header)) return true;
  // Under "id", the numbers are the IDs, and it is another column that lacks its label.
  const startsWithId = /^\s*"?(\w*id|i|n|no|num|index|row)\b/i.test(header);
  if (startsWithId && !rows.every((row) => /^\d+$/.test(cellsOf(row, delimiter)[1] ?? ''))) return false;
  const firsts = new Set(rows.map((row) => /^\d+(?= )/.exec(row)?.[0]));
  const isIndented =
    delimiter === ' ' && header.startsWith(' ') && firsts.size === rows.length && !firsts.has(undefined);
  return isIndented || areCounted(rows, delimiter);
}

/** A line that could be the header, and how it would cut the rows. */
export interface HeaderCandidate extends Heading, CellSplitting {
  readonly at: number;
  readonly firstRow: number;
  /** Whether the labels are as many as the cells of the first row, with numbers under the key columns. */
  readonly fits: boolean;
  readonly hasRowNames: boolean;
}

/** The columns that a line of dashes marks, one for each label. */
function spansOf(ruler: string | undefined, count: number): CharacterRange[] | undefined {
  const runs = ruler && isRuler(ruler) && !ruler.includes('|') ? [...ruler.matchAll(/\S+/g)] : [];
  return runs.length === count ? runs.map(({ index, 0: run }) => [index, index + run.length]) : undefined;
}

/** The best fit wins, then a line that is no comment, then the lowest: a title may mention the key columns too. */
function bestHeader(
  lines: readonly string[],
  from: number,
  firstRow: number,
  use: TableUse,
): HeaderCandidate | undefined {
  const rows = lines.slice(firstRow).filter((line) => isPlain(line) && !isRuler(line) && line !== lines[firstRow - 1]);
  let best: HeaderCandidate | undefined;
  let bestScore = -1;
  for (let at = firstRow - 1; at >= from; at--) {
    const isCommented = isComment(lines[at]);
    for (const heading of headingsOf(lines[at], use)) {
      for (const delimiter of isCommented ? [heading.delimiter, ...DELIMITERS] : [heading.delimiter]) {
        const spans = delimiter === ' ' ? spansOf(lines[at + 1], heading.labels.length) : undefined;
        const cells = rowCells(lines[firstRow], { delimiter, spans }, heading.labels.length);
        const hasRowNames =
          !isCommented && cells.length === heading.labels.length + 1 && haveRowNames(lines[at], rows, delimiter);
        const labels = hasRowNames ? [parseLabel(''), ...heading.labels] : heading.labels;
        const placed = use.keyColumns(labels)?.every((column) => isNumeric(cells[column] ?? '')) ?? false;
        const gaps = delimiter === '\t' && labels.some(({ name }, i) => name === '' && i > 0);
        const asWide = cells.length === labels.length && !gaps;
        const score = (asWide ? 8 : 0) + (placed ? 4 : 0) + (isCommented ? 0 : 2) + (hasRowNames ? 0 : 1);
        if (score <= bestScore) continue;
        bestScore = score;
        best = { at, firstRow, delimiter, spans, labels, hasRowNames, fits: asWide && placed };
      }
    }
  }
  return best;
}

/** Undefined where no line names the key columns. `firstRow` is -1 where no row follows. */
export function findHeader(lines: readonly string[], use: TableUse): HeaderCandidate | undefined {
  const from = lines.findIndex((line) => headingsOf(line, use).length > 0);
  if (from < 0) return undefined;
  const [first] = headingsOf(lines[from], use);
  const least = use.keyColumns(first.labels)?.length ?? 0;
  let latest = from;
  for (let i = from + 1; i < lines.length; i++) {
    const line = lines[i];
    if (!isPlain(line)) continue;
    // Between spaces, a title or a row of units such as "1e10 Msun" has some numbers too.
    const counts = DELIMITERS.map((delimiter) => numericCells(line, delimiter));
    const isSure = DELIMITERS.some(
      (delimiter, k) => counts[k] >= least && (delimiter !== ' ' || counts[k] >= cellsOf(line, ' ').length / 2),
    );
    const isHeading = headingsOf(line, use).length > 0;
    const mayFit = !isSure || isHeading;
    if (!mayFit || (Math.max(...counts) >= least && bestHeader(lines, latest, i, use)?.fits)) {
      return bestHeader(lines, from, i, use);
    }
    if (isHeading) latest = i;
  }
  return { ...first, at: from, firstRow: -1, fits: false, hasRowNames: false };
}

/** The second line of an RDB table says of each column whether it holds numbers or strings. */
const RDB_TYPES = /^\d*[NS](\t\d*[NS])*\s*$/i;

/** Takes units from a line of them below the header. */
function withUnits(
  name: string,
  { labels, delimiter }: Heading,
  line: string,
  number: number,
  use: TableUse,
): readonly Label[] {
  const ways = [...possibleLabels(line, delimiter), cellsOf(line.replace(/^\s*[#%!]+/, ''), delimiter)];
  const [key] = use.keyColumns(labels) ?? [];
  const isKeyUnit = (text: string | undefined): boolean => use.isKeyUnit(unitText(text) ?? '');
  const units = ways.find((texts) => {
    const fits = delimiter === ' ' ? texts.length === labels.length : texts.length <= labels.length;
    return fits && isKeyUnit(texts[key]) && !texts.some((text) => isNumeric(text) && text !== '1');
  });
  if (units) return labels.map((label, i) => (label.unit === undefined ? { ...label, unit: units[i] } : label));
  const words = line.split(/[\s,;|"#[\]()]+/).filter((word) => unitText(word));
  if (isComment(line) ? words.filter(isKeyUnit).length < 2 : words.every((word) => /^[-=+:]+$/.test(word)))
    return labels;
  throw new InputError(
    `Line ${number} of ${name} (${quote(line)}) is neither a row of numbers nor a unit for each of the ` +
      `${labels.length} columns. Correct it (write - for no unit), or remove it.${unclosedQuote(line)}`,
  );
}

export const ROW_NAMES_NOTE =
  'The first cell of each row has no label. Took it as the name of the row, as R and pandas write it.';

export function layoutUnder(
  name: string,
  lines: readonly string[],
  header: HeaderCandidate,
  use: TableUse,
): TableLayout {
  const { at, firstRow, delimiter, spans } = header;
  if (firstRow < 0) throw new InputError(`${name} has a header on line ${at + 1}, but no rows of numbers below it.`);
  const above = lines.slice(0, at);
  const stray = above.findIndex((line) => numericCells(line, delimiter) === header.labels.length);
  if (stray >= 0) {
    throw new InputError(
      `Line ${stray + 1} of ${name} is a row of numbers above the header on line ${at + 1}. Move the ` +
        `header to the top.`,
    );
  }
  const units = declaredUnits(above);
  let labels: readonly Label[] = header.labels.map((label) => withUnit(label, units.get(label.text)));
  for (let i = at + 1; i < firstRow; i++) {
    if (isBlank(lines[i]) || lines[i] === lines[at] || RDB_TYPES.test(lines[i])) continue;
    labels = withUnits(name, { delimiter, labels }, lines[i], i + 1, use);
  }
  const repeats = new Set([...above.filter(isRuler), ...lines.slice(at, firstRow)].map((line) => line.trim()));
  return { delimiter, spans, labels, firstRow, repeats, notes: header.hasRowNames ? [ROW_NAMES_NOTE] : [] };
}

/** For the formats that declare their columns. Undefined for any other table, and where the key columns are missing. */
export function declaredLayout(name: string, lines: readonly string[], use: TableUse): TableLayout | undefined {
  const declared = declaredColumns(lines);
  if (!declared || !use.keyColumns(declared.labels)) return undefined;
  if (declared.firstRow < 0) throw new InputError(`${name} has a header, but no rows of numbers below it.`);
  const repeats = new Set(lines.slice(0, declared.firstRow).map((line) => line.trim()));
  return { ...declared, repeats, notes: [] };
}

/** Undefined where nothing names the key columns. */
export function findLayout(name: string, lines: readonly string[], use: TableUse): TableLayout | undefined {
  const declared = declaredLayout(name, lines, use);
  const header = declared?.spans ? undefined : findHeader(lines, use);
  // Numbered comments may only describe the columns that a header names.
  const isBetter = header && (!declared || (header.fits && !NUMBERED.test(lines[header.at])));
  return isBetter ? layoutUnder(name, lines, header, use) : declared;
}

// A snapshot whose columns have no names, or only the numbers that pandas, R and astropy give them.
import { InputError } from '../../errors.js';
import { cellsOf, DELIMITERS, labellings, withoutTail, type Delimiter } from './cells.js';
import { isPlain, NUMBERED } from './declared.js';
import { areCounted, haveRowNames, numericCells, quote, ROW_NAMES_NOTE, type Layout } from './layout.js';
import { isComment, isRuler } from './lines.js';
import { isKnown, parseLabel } from './names.js';

const DEFAULT_ORDER = ['x', 'y', 'z', 'mass', 'h'];
const REMEDY = 'Name the columns in a line above the rows, such as "x y z mass support".';

/** Words that show a comment to be a sentence or a setting, and no list of names. */
const PROSE =
  /=|(?<!\S)(the|of|an?|in|by|my|for|from|with|and|at|particles?|data|table|test|snapshot|run|file|[\d.]\S*)(?![^\s.,:])/i;

/** The delimiter under which a line is all numbers, and at least three. */
function delimiterOfNumbers(line: string): Delimiter | undefined {
  return DELIMITERS.find((delimiter) => {
    const count = numericCells(line, delimiter);
    return count >= 3 && count === withoutTail(cellsOf(line, delimiter)).length;
  });
}

/** The number of labels in "0,1,2", ",0,1,2", "V1 V2 V3" or "col0 col1 col2"; 0 for any other line. */
function countedLabels(line: string, delimiter: Delimiter): number {
  const cells = withoutTail(cellsOf(line.replace(/^#\s*/, ''), delimiter));
  const labels = cells[0] === '' ? cells.slice(1) : cells;
  const starts = [
    ['', 0],
    ['V', 1],
    ['X', 1],
    ['col', 0],
    ['col', 1],
    ['Column', 1],
  ] as const;
  const counts = starts.some(([stem, base]) => labels.every((label, i) => label === `${stem}${base + i}`));
  return counts && labels.length >= 3 ? labels.length : 0;
}

/** Whether a line is a row, sound or spoilt, and no title: it has several numbers, and fewer words. */
function resemblesRow(line: string): boolean {
  const number = /(?<![\p{L}\d.])(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?|\b(?:nan?|inf|null)\b|\*+/giu;
  const numbers = line.match(number)?.length ?? 0;
  const words = line.replace(number, '').match(/\p{L}+/gu)?.length ?? 0;
  const isDate = /^\W*\d{1,4}([-/.])\d\d?\1\d{1,4}(?![\d.])/.test(line);
  return isPlain(line) && !isDate && numbers >= 3 && numbers > words;
}

/** Refuses a line above the rows that may be one of them, or may name them. */
function checkPreamble(name: string, preamble: readonly string[], delimiter: Delimiter, width: number): void {
  const refusal = (at: number, problem: string): InputError =>
    new InputError(`Line ${at + 1} of ${name} (${quote(preamble[at])}) ${problem}`);
  let meanings = 0;
  for (const [at, line] of preamble.entries()) {
    if (isRuler(line)) continue;
    if (resemblesRow(line)) {
      throw refusal(at, `is not a row of ${width} numbers. Correct it, or start it with # to skip it.`);
    }
    const ways = DELIMITERS.flatMap((each) => labellings(line, each)).filter((texts) => texts.length === width);
    const isList = !PROSE.test(line);
    const named = ways.some((texts) => (isList && isComment(line)) || texts.some((text) => parseLabel(text).role));
    const asWide = isPlain(line) && withoutTail(cellsOf(line, delimiter)).length === width;
    const words = isList || NUMBERED.test(line) ? (line.slice(0, 1000).match(/\p{L}+/gu) ?? []) : [];
    meanings += words.filter((word) => isKnown(word) || isKnown(`${word}_0`)).length;
    if (named || asWide || meanings > 1) {
      throw refusal(at, `is not a row of numbers, nor a header with x and y. ${REMEDY}`);
    }
  }
}

export function unnamedLayout(name: string, lines: readonly string[]): Layout {
  const start = lines.findIndex(delimiterOfNumbers);
  const delimiter = delimiterOfNumbers(lines[start] ?? '');
  if (!delimiter) throw new InputError(`${name} has no columns named x and y, and no row of three numbers. ${REMEDY}`);
  const headerAt = lines.findIndex((line, i) => i <= start && countedLabels(line, delimiter));
  const header = lines[headerAt] as string | undefined;
  const firstRow = headerAt === start ? start + 1 : start;
  const rows = lines.slice(firstRow).filter((line) => isPlain(line) && line !== header);
  if (rows.length === 0) throw new InputError(`${name} has no row below the numbers of its columns. ${REMEDY}`);
  const cellCount = withoutTail(cellsOf(rows[0], delimiter)).length;
  checkPreamble(
    name,
    lines.slice(0, firstRow).map((line, i) => (i === headerAt ? '' : line)),
    delimiter,
    cellCount,
  );

  const isWhole = (cell: string): boolean => /^[+-]?\d*$/.test(cell);
  const hasRowNames =
    header === undefined
      ? /^"[^"]*"[^"]+$/.test(rows[0]) && haveRowNames('', rows, delimiter)
      : cellCount === countedLabels(header, delimiter) + 1 &&
        (cellsOf(header, delimiter)[0] === '' || haveRowNames(header, rows, delimiter));
  if (headerAt === start && !hasRowNames && rows.every((row) => cellsOf(row, delimiter).every(isWhole))) {
    throw new InputError(
      `Line ${start + 1} of ${name} (${quote(lines[start])}) may be a particle, or the numbers that pandas gives to ` +
        `columns. ${REMEDY}`,
    );
  }
  const isOnlyWhole = (row: string): boolean => !withoutTail(cellsOf(row, delimiter)).slice(1).some(isWhole);
  if (header === undefined && !hasRowNames && cellCount > 3 && areCounted(rows, delimiter) && rows.every(isOnlyWhole)) {
    throw new InputError(
      `From line ${start + 1} on, the first column of ${name} counts the rows. It may be x, or an index as pandas ` +
        `writes it. ${REMEDY}`,
    );
  }
  const width = header === undefined ? cellCount - Number(hasRowNames) : countedLabels(header, delimiter);
  if (width > DEFAULT_ORDER.length) {
    throw new InputError(
      `${name} has ${width} columns and no header that names x and y; only up to five have a default order ` +
        `(${DEFAULT_ORDER.join(' ')}). ${REMEDY}`,
    );
  }
  const names = DEFAULT_ORDER.slice(0, width);
  const lack = header === undefined ? 'The table has no header.' : `Line ${headerAt + 1} only numbers the columns.`;
  const titles = lines.slice(0, start).filter((line) => isPlain(line) && line !== header && /\d/.test(line));
  const notes = [
    `${lack} Took its columns as ${names.join(' ')}; a header line changes that.`,
    ...(hasRowNames ? [ROW_NAMES_NOTE] : []),
    ...titles.slice(0, 3).map((title) => `Skipped ${quote(title.trim())} as a title.`),
  ];
  const repeats = new Set([header ?? '', ...lines.slice(0, start).filter(isRuler)].map((line) => line.trim()));
  return { delimiter, labels: [...(hasRowNames ? [''] : []), ...names].map(parseLabel), firstRow, repeats, notes };
}

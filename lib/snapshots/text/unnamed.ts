// A snapshot whose columns have no names, or only the numbers that pandas, R and astropy give them.
import { InputError } from '../../core/errors.js';
import { cellsOf, DELIMITERS, possibleLabels, withoutTail, type Delimiter } from './cells.js';
import { isPlain, NUMBERED } from './declared.js';
import { areCounted, haveRowNames, numericCells, quote, ROW_NAMES_NOTE, type TableLayout } from './layout.js';
import { isComment, isRuler } from './lines.js';
import { isKnown, parseLabel } from './names.js';
import { isNumeric } from './numbers.js';
import { readUnit, unitText } from './units.js';

const DEFAULT_ORDER = ['x', 'y', 'z', 'mass', 'h'];
const REMEDY = 'Name the columns in a line above the rows, such as "x y z mass support".';

/** Words that show a comment to be a sentence or a setting, and not a list of names. */
const PROSE =
  /=|\s[\d.]+\b|\b(the|of|an?|in|by|my|for|from|with|and|at|using|made|particles?|data|table|test|snapshot|run|file)\b/i;

/** How programs number the columns that have no names: a stem, and the first number. */
const NUMBERINGS = [
  ['', 0],
  ['V', 1],
  ['X', 1],
  ['col', 0],
  ['col', 1],
  ['Column', 1],
] as const;

const isWhole = (cell: string): boolean => /^[+-]?\d*$/.test(cell);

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
  const counts = NUMBERINGS.some(([stem, base]) => labels.every((label, i) => label === `${stem}${base + i}`));
  return counts && labels.length >= 3 ? labels.length : 0;
}

/** Whether a line is a row, valid or damaged, and not a title: it has numbers, and fewer words. */
function resemblesRow(line: string): boolean {
  const number = /(?<![\p{L}\d.])(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?|\b(?:nan?|inf|null)\b|\*+/giu;
  const numbers = line.match(number)?.length ?? 0;
  const words = line.replace(number, '').match(/\p{L}+/gu)?.length ?? 0;
  const isDate = /^\W*\d{1,4}([-/.])\d\d?\1\d{1,4}(?![\d.])/.test(line);
  // A count of particles, a time, or both may stand above the rows.
  const isCountOrTime =
    (withoutTail(line.trim().split(/[;,]/)).every(isNumeric) && numbers === 1) ||
    (numbers === 2 && /^\s*\d+[\s,;]/.test(line));
  return isPlain(line) && !isDate && (words === 0 ? numbers > 0 && !isCountOrTime : numbers >= 3 && numbers > words);
}

/** The meanings of the columns that a line seems to name. A vector stands for its first component. */
function meaningsIn(line: string): string[] {
  const mayName = !PROSE.test(line) || NUMBERED.test(line) || /\b(columns?|fields)\b/i.test(line);
  const words = mayName ? (line.slice(0, 1000).match(/\p{L}+/gu) ?? []) : [];
  return words
    .flatMap((word) => [word, `${word}_0`].filter(isKnown).slice(0, 1))
    .map((name) => parseLabel(name).role ?? '');
}

/** Refuses a line above the rows that may be one of them, or may name them otherwise than by default. */
function checkPreamble(name: string, preamble: readonly string[], delimiter: Delimiter, width: number): void {
  const lineError = (at: number, problem: string): InputError =>
    new InputError(`Line ${at + 1} of ${name} (${quote(preamble[at])}) ${problem}`);
  const places: number[] = [];
  for (const [at, line] of preamble.entries()) {
    if (isRuler(line)) continue;
    if (resemblesRow(line)) {
      throw lineError(at, `is not a row of ${width} numbers. Correct it, or start it with # to skip it.`);
    }
    const ways = DELIMITERS.flatMap((each) => possibleLabels(line, each)).filter((texts) => texts.length === width);
    const isList = isComment(line) && !PROSE.test(line);
    const named = ways.some((texts) => {
      return (
        texts.some((text) => parseLabel(text).role) ||
        (isList && !texts.every((text) => readUnit(unitText(text) ?? 'cm')))
      );
    });
    const asWide = isPlain(line) && withoutTail(cellsOf(line, delimiter)).length === width;
    places.push(...meaningsIn(line).map((role) => DEFAULT_ORDER.indexOf(role)));
    const isOtherOrder = places.length > 1 && places.some((place, i) => place <= (places[i - 1] ?? -1));
    if (named || asWide || isOtherOrder) {
      throw lineError(at, `is not a row of numbers, nor a header with x and y. ${REMEDY}`);
    }
  }
}

/** Refuses what may be particles, or may be the labels or the index of pandas. `rows` starts with the first line of numbers. */
function checkNoLabels(name: string, rows: readonly string[], line: number, delimiter: Delimiter): void {
  const [first, ...rest] = rows.map((row) => withoutTail(cellsOf(row, delimiter)));
  const areLabels = first.every((cell) => /^\d\d?$/.test(cell)) && new Set(first).size === first.length;
  const isAmbiguous = countedLabels(rows[0], delimiter)
    ? rest.flat().every(isWhole)
    : areLabels && rest.length > 0 && !rest.flat().some(isWhole);
  if (isAmbiguous) {
    throw new InputError(
      `Line ${line} of ${name} (${quote(rows[0])}) may be a particle, or the numbers that pandas gives to columns. ${REMEDY}`,
    );
  }
  if (
    first.length > 3 &&
    areCounted(rows, delimiter) &&
    ![first, ...rest].some((cells) => cells.slice(1).some(isWhole))
  ) {
    throw new InputError(
      `From line ${line} on, the first column of ${name} counts the rows. It may be x, or an index as pandas ` +
        `writes it. ${REMEDY}`,
    );
  }
}

export function unnamedLayout(name: string, lines: readonly string[]): TableLayout {
  const start = lines.findIndex(delimiterOfNumbers);
  const delimiter = delimiterOfNumbers(lines[start] ?? '');
  if (!delimiter) throw new InputError(`${name} has no columns named x and y, and no row of three numbers. ${REMEDY}`);
  const headerAt = lines.findIndex((line, i) => i <= start && countedLabels(line, delimiter));
  const header = lines[headerAt] as string | undefined;
  const firstRow = headerAt === start ? start + 1 : start;
  const rows = lines.slice(firstRow).filter((line) => isPlain(line) && line !== header);
  if (rows.length === 0) throw new InputError(`${name} has no row below the numbers of its columns. ${REMEDY}`);
  const cellCount = withoutTail(cellsOf(rows[0], delimiter)).length;
  const preamble = lines.slice(0, firstRow).map((line) => (line === header ? '' : line));
  checkPreamble(name, preamble, delimiter, cellCount);

  const hasRowNames =
    header === undefined
      ? rows.every((row) => /^"\d+"[^"]+$/.test(row))
      : cellCount === countedLabels(header, delimiter) + 1 &&
        (cellsOf(header, delimiter)[0] === '' || haveRowNames(header, rows, delimiter));
  if (!hasRowNames && (headerAt < 0 || headerAt === start)) {
    checkNoLabels(name, headerAt < 0 ? rows : [lines[start], ...rows], start + 1, delimiter);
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

// The layout of a table whose columns may have any names, or none. The rows are found first, and the header above them.
import { cellsOf, DELIMITERS, possibleLabels, withoutTail, type Delimiter } from './cells.js';
import { declaredColumns, declaredUnits, isPlain, NUMBERED, withUnit } from './declared.js';
import { numericCells, type TableLayout } from './layout.js';
import { isBlank, isComment, isRuler } from './lines.js';
import { parseLabel, type Label } from './names.js';
import { GAP, isNumeric } from './numbers.js';
import { readUnit, unitText } from './units.js';

interface RowShape {
  readonly delimiter: Delimiter;
  readonly width: number;
  readonly numbers: number;
}

function shapeOf(line: string): RowShape {
  const shapes = DELIMITERS.map((delimiter) => ({
    delimiter,
    width: withoutTail(cellsOf(line, delimiter)).length,
    numbers: numericCells(line, delimiter),
  }));
  return shapes.reduce((best, shape) => (shape.numbers > best.numbers ? shape : best));
}

/** A title may hold a number too, and a count may stand above the rows, so such a line must be like the next. */
function startsRows(line: string, next: string | undefined): boolean {
  const { delimiter, width, numbers } = shapeOf(line);
  if (numbers === 0 || (delimiter === ' ' && numbers < width / 2)) return false;
  if (next === undefined || (numbers === width && width > 1)) return true;
  const [cells, below] = [line, next].map((each) => cellsOf(each, delimiter));
  const isName = (cell: string): boolean => /\p{L}/u.test(cell) && !isNumeric(cell) && !GAP.test(cell);
  const isHeader = cells.some((cell, i) => isName(cell) && isNumeric(below[i] ?? ''));
  return !isHeader && below.length === cells.length && below.some(isNumeric);
}

/** The texts of a line, if it has one for each column. A spreadsheet leaves out the empty cells at the end of a row. */
function textsOf(line: string, { delimiter, width }: RowShape): string[] | undefined {
  const ways = [delimiter, ...(isComment(line) ? DELIMITERS : [])].flatMap((each) => possibleLabels(line, each));
  const isShortRow = delimiter !== ' ' && !isComment(line);
  return ways.find(
    (texts) => (texts.length === width || (isShortRow && texts.length > width)) && !texts.every(isNumeric),
  );
}

/** One for each label, if the line holds units. Where some are left out, each stands below its label. */
function unitsOf(
  line: string,
  above: string,
  { delimiter }: RowShape,
  labels: readonly string[],
): string[] | undefined {
  const cells = cellsOf(line.replace(/^\s*[#%!]+/, ''), delimiter);
  const isUnit = (cell: string): boolean => /^[[(].*[\])]$/.test(cell) || !!readUnit(unitText(cell) ?? 'cm');
  if (cells.length === labels.length && cells.every(isUnit)) return cells;
  const bracketed = [...line.matchAll(/\([^()]*\)|\[[^\]]*\]/g)];
  if (delimiter !== ' ' || !/^[\s#%!]*[[(]/.test(line)) return undefined;
  let end = 0;
  return labels.map((label) => {
    const start = above.indexOf(label, end);
    end = start + label.length;
    return bracketed.find(({ index, 0: unit }) => index < end && index + unit.length > start)?.[0] ?? '';
  });
}

/** From the last line above the rows, or from the last two if the second holds units. */
function labelsAbove(preamble: readonly string[], shape: RowShape): Label[] | undefined {
  const [last = '', before = ''] = preamble
    .filter((line) => !isBlank(line) && !isRuler(line.replace(/^#+/, '')))
    .reverse();
  const names = textsOf(before, shape);
  const units = names && unitsOf(last, before, shape, names);
  if (units) return names.map((text, i) => withUnit(parseLabel(text), units[i]));
  const declared = declaredUnits(preamble);
  return textsOf(last, shape)?.map((text) => withUnit(parseLabel(text), declared.get(text)));
}

/** Undefined where there are no rows of numbers. */
export function anyLayout(lines: readonly string[]): TableLayout | undefined {
  const plain = [...lines.keys()].filter((i) => isPlain(lines[i]) && !isRuler(lines[i]));
  const declared = declaredColumns(lines);
  const firstRow = declared?.firstRow ?? plain.find((at, i) => startsRows(lines[at], lines[plain[i + 1]])) ?? -1;
  if (firstRow < 0) return undefined;
  const preamble = lines.slice(0, firstRow);
  const repeats = new Set(preamble.map((line) => line.trim()).filter((line) => !isNumeric(line)));
  const shape = shapeOf(lines[firstRow]);
  const isListed = declared?.spans || NUMBERED.test(preamble.at(-1) ?? '');
  const above = isListed && declared?.labels.length === shape.width ? undefined : labelsAbove(preamble, shape);
  if (declared && (declared.spans || (!above && declared.labels.length === shape.width))) {
    return { ...declared, repeats, notes: [] };
  }
  const labels = above ?? Array.from({ length: shape.width }, (_, i) => parseLabel(`col${i + 1}`));
  // Draine's tables of dust end in a column of remarks, which most rows leave empty.
  const hasRemarks = shape.delimiter === ' ' && preamble.slice(-3).some((line) => /\s{2}comments?\s*$/i.test(line));
  return { delimiter: shape.delimiter, labels, firstRow, repeats, notes: [], hasRemarks };
}

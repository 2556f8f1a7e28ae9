// From the lines below a header to the cells of rows.
import { InputError } from '../../core/errors.js';
import { rowCells, unclosedQuote } from './cells.js';
import { headingsOf, quote, type TableLayout, type TableUse } from './layout.js';
import { isBlank, isComment } from './lines.js';
import { isNumeric } from './numbers.js';

/** Whether a line is the header of a table that was joined on, with its columns in another order or partly others. */
function isOtherHeader(line: string, { labels }: TableLayout, use: TableUse): boolean {
  const names = labels.map(({ name }) => name.toLowerCase());
  const lower = line.toLowerCase();
  if (names.filter((name) => lower.includes(name)).length <= names.length / 2) return false;
  const similar = headingsOf(line, use)
    .map((heading) => heading.labels.map(({ name }) => name.toLowerCase()))
    .filter((others) => others.length === names.length)
    .filter((others) => others.filter((name) => names.includes(name)).length > names.length / 2);
  return similar.length > 0 && similar.every((others) => others.join() !== names.join());
}

/** Whether a comment could also be a row whose first cell is text, such as "#12". */
export function isCommentedRow(line: string, layout: TableLayout, use: TableUse): boolean {
  const cells = rowCells(line, layout, layout.labels.length);
  const hasNumericKeys = use.keyColumns(layout.labels)?.every((key) => isNumeric(cells[key] ?? '')) ?? false;
  return cells.length === layout.labels.length && hasNumericKeys;
}

function raggedRow(
  name: string,
  { delimiter, labels }: TableLayout,
  text: string,
  found: number,
  line: number,
): InputError {
  const hints = [
    unclosedQuote(text),
    delimiter === ',' && found > labels.length && ' Decimal commas need semicolons between the cells.',
    delimiter === ' ' && /\d[-+]\d*\.\d/.test(text) && ' Two numbers touch; put a space between them.',
    delimiter === ' ' && found > labels.length && /\p{L}\s+\p{L}/u.test(text) && ' Put text with spaces in quotes.',
    found === labels.length + 1 && ' If each row starts with its name or number, give that column a label too.',
  ];
  return new InputError(
    `Line ${line} of ${name} has ${found} cells (${quote(text.trim())}); expected ${labels.length}. ` +
      `Correct the line, or start it with # to skip it.${hints.find(Boolean) || ''}`,
  );
}

/** One cell for each label; undefined for a line that is not a row. `line` counts from 1. */
export function rowOf(
  name: string,
  layout: TableLayout,
  use: TableUse,
  text: string,
  line: number,
): string[] | undefined {
  if (line <= layout.firstRow || isBlank(text) || layout.repeats.has(text.trim())) return undefined;
  if (isComment(text)) {
    if (!isOtherHeader(text, layout, use)) return undefined;
    throw new InputError(`Line ${line} of ${name} names other columns than its header. Give one table to a file.`);
  }
  const cells = rowCells(text, layout, layout.labels.length);
  if (cells.length !== layout.labels.length) throw raggedRow(name, layout, text, cells.length, line);
  return cells;
}

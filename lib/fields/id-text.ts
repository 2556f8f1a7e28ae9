// Lists of IDs as people and their programs save them in text.
import { InputError } from '../errors.js';
import { IdSet, isId } from '../particles/id-set.js';
import { cellsOf, DELIMITERS, type Delimiter } from '../snapshots/text/cells.js';
import { isBlank, isComment } from '../snapshots/text/lines.js';
import { tidyNumber } from '../snapshots/text/numbers.js';

const ID_LABEL = /^(?:(?:part(?:icle)?|p)[ _]?)?(?:ids?|iord|iorig)(?:\s*\[[^\]]*\])?$/i;
const DECIMAL = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;
const GROUPED = /^\s*[1-9]\d{0,2}(?:[, ]\d{3})+\s*$/;
const ITEM = /"[^"]*"|'[^']*'|[^\s,;|[\](){}]+/g;

/** A spreadsheet keeps this many digits of a number, and shows zeros for the rest. */
const SPREADSHEET_DIGITS = 15;
/** So many zeros in those places, and no other digit, are not chance. */
const TELLING_ZEROS = 6;

const SAVE_ANEW = 'Save the IDs anew from their source, as whole numbers or as text, or with numpy.save.';

/** The column of a table that holds the IDs. */
interface Column {
  readonly delimiter: Delimiter;
  readonly index: number;
  readonly count: number;
}

function idColumn(labels: string): Column | undefined {
  const line = labels.replace(/^\s*(?:#+|%+|!|\/\/) ?/, '');
  for (const delimiter of DELIMITERS.toSorted((a, b) => Number(a === ' ') - Number(b === ' '))) {
    const cells = cellsOf(line, delimiter);
    const index = cells.findIndex((cell) => ID_LABEL.test(cell));
    if (index >= 0 && cells.length > 1) return { delimiter, index, count: cells.length };
  }
  return undefined;
}

function itemsIn(line: string): string[] {
  return (line.replace(/#.*/, '').match(ITEM) ?? []).map((item) => item.replace(/^["']|["']$/g, '').trim());
}

class IdReader {
  readonly ids = new IdSet();
  private line = 0;
  private comment = '';
  private column: Column | undefined;
  /** How many IDs the first line of a plain list has, and the later ones; and whether each looks like one number. */
  private firstWidth = 0;
  private readonly widths = new Set<number>();
  private areGrouped = true;
  private isMarkedAsList = false;
  private hasBegun = false;
  /** Of the IDs that are too long for a spreadsheet. */
  private readonly long = { count: 0, zeros: 0, areRounded: true };

  constructor(private readonly name: string) {}

  private fail(message: string): never {
    throw new InputError(`Line ${this.line} of ${this.name} ${message}`);
  }

  take(line: string): void {
    this.line++;
    if (!this.column && /^\d+$/.test(line)) return this.takeItems(line, [line]);
    if (isBlank(line)) return;
    if (isComment(line)) this.comment = line;
    else if (!this.column && /^"?#/.test(line)) this.add(line);
    else if (!this.hasBegun && this.takeLabels(line)) this.hasBegun = true;
    else if (this.column) this.takeRow(line, this.column);
    else this.takeItems(line, itemsIn(line));
  }

  /** Looks at the first line that is no comment. The labels are in it, or in the comment before it, or nowhere. */
  private takeLabels(line: string): boolean {
    const items = itemsIn(line);
    const isLabels = items.length > 0 && items.every((item) => !/^[+-]?\.?\d/.test(item));
    const column = idColumn(isLabels ? line : this.comment);
    // A comment such as "# three halo IDs" is a sentence, even above three numbers.
    const isSentence = column?.delimiter === ' ' && /(?<!particle)ids\b/i.test(this.comment);
    if (column && (isLabels || (!isSentence && cellsOf(line, column.delimiter).length === column.count))) {
      this.column = column;
    }
    if (isLabels && !column && items.length > 1 && /[,;|\t]/.test(line)) {
      this.fail(`labels ${items.length} columns, and none of them "id". Give the column of IDs that label.`);
    }
    return isLabels;
  }

  private takeRow(line: string, { delimiter, index, count }: Column): void {
    const cells = cellsOf(line, delimiter);
    if (delimiter === ' ' && this.ids.size === 0 && cells.length === 1) {
      // It was one label of several words, such as "Halo IDs".
      this.column = undefined;
      return this.takeItems(line, itemsIn(line));
    }
    if (cells.length < count || cells.slice(count).some(Boolean)) {
      this.fail(`has ${cells.length} cells under ${count} labels. Give each row one cell for each label.`);
    }
    this.hasBegun = true;
    this.add(cells[index]);
  }

  private takeItems(line: string, items: readonly string[]): void {
    this.hasBegun = true;
    if (this.firstWidth === 0) this.isMarkedAsList ||= /^\s*[[({](?!\s*[[(])|,\s*$/.test(line);
    if (items.length === 0) return;
    if (this.firstWidth === 0) this.firstWidth = items.length;
    else this.widths.add(items.length);
    if (items.length > 1) this.areGrouped &&= GROUPED.test(line);
    for (const item of items) this.add(item);
  }

  private add(cell: string): void {
    const isPlain = /^\d+$/.test(cell);
    if (isPlain && cell.length <= SPREADSHEET_DIGITS) return this.ids.add(Number(cell));
    const id = isPlain ? BigInt(cell.slice(0, 100)) : this.wholeNumber(cell);
    if (!isId(id)) this.fail(`has ${cell.slice(0, 40)}, which does not fit in 64 bits. Put commas between the IDs.`);
    this.ids.add(id);
    const tail = this.long.areRounded ? String(id).replace('-', '').slice(SPREADSHEET_DIGITS) : '';
    if (!tail) return;
    this.long.count++;
    this.long.zeros += tail.length;
    this.long.areRounded = Number(tail) === 0;
  }

  /** "123.0" and NumPy's "1.230000000000000000e+02" give every digit of a float64; "1.2E+17" does not. */
  private wholeNumber(cell: string): bigint {
    const text = tidyNumber(cell, '.', true) ?? tidyNumber(cell, ',', false) ?? '';
    const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
    const found = `has "${cell.slice(0, 40).replace(/\p{Cc}/gu, '?')}"`;
    if (!whole && !fraction)
      this.fail(`${found} where an ID should be. Give whole numbers, and start comments with #.`);
    if (/^[+-]?\d+$/.test(text)) return BigInt(sign + whole.slice(0, 100));
    const value = Number(text);
    if (Number(exponent) > fraction.length || Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      this.fail(`${found}: this ID was rounded, as spreadsheets and floats do, and digits are lost. ${SAVE_ANEW}`);
    }
    if (!Number.isInteger(value) || /^[1-9]\d{0,2}\.\d{3}$/.test(cell)) {
      this.fail(`${found}, which is not plainly a whole number. In a table, label the column of IDs "id".`);
    }
    return BigInt(value);
  }

  /** Refuses what could be read in two ways. */
  finish(): IdSet {
    const { name, long, firstWidth, widths } = this;
    if (long.areRounded && long.count > 1 && long.zeros >= TELLING_ZEROS) {
      throw new InputError(
        `All long IDs in ${name} end in zeros after digit ${SPREADSHEET_DIGITS}: a spreadsheet has rounded them. ${SAVE_ANEW}`,
      );
    }
    const widest = Math.max(firstWidth, ...widths);
    // A table may start with a shorter line, such as a count or the ",0" of pandas.
    const isTable = widths.size === 1 && widths.has(widest);
    if (widest > 1 && widths.size > 0 && !this.isMarkedAsList && (isTable || this.areGrouped)) {
      const what = this.areGrouped ? 'numbers with marks between their thousands' : 'a table';
      throw new InputError(
        `The lines of ${name} could be ${what}, or several IDs each. Put one ID on each line, or label the column ` +
          'of IDs "id" in a first line, or put the whole list in square brackets.',
      );
    }
    return this.ids;
  }
}

export function idsInText(text: string, name: string): IdSet {
  const reader = new IdReader(name);
  const lines = text.includes('\r') ? text.replace(/\r{0,2}\n|\r/g, '\n') : text;
  for (let start = 0, end; start < lines.length; start = end + 1) {
    end = lines.indexOf('\n', start);
    if (end < 0) end = lines.length;
    reader.take(lines.slice(start, end));
  }
  return reader.finish();
}

// Lists of IDs as people and their programs save them in text.
import { declarePortable } from '../../../threads/portable.js';
import { InputError } from '../../core/errors.js';
import { IdSet, isId } from '../../particles/id-set.js';
import { cellsOf } from '../../snapshots/text/cells.js';
import {
  areCounted,
  declaredLayout,
  findHeader,
  layoutUnder,
  openingLines,
  quote,
} from '../../snapshots/text/layout.js';
import type { TableLayout, TableUse } from '../../snapshots/text/layout.js';
import { isBlank, isComment, isRuler } from '../../snapshots/text/lines.js';
import { tidyNumber } from '../../snapshots/text/numbers.js';
import { rowOf } from '../../snapshots/text/rows.js';

const ID_LABEL = /^(?:(?:part(?:icle)?|p)[ _]?)?(?:ids?|iord|iorig)$/i;
/** What pandas and R call a column that has no name. */
const NO_LABEL = /^(0|x|V1)$/;
const DECIMAL = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;
const GROUPED = /^\s*[1-9]\d{0,2}(?:[, ]\d{3})+\s*$/;
const ITEM = /"[^"]*"|'[^']*'|[^\s,;|[\](){}]+/g;

/** A spreadsheet keeps this many digits of a number, and shows zeros for the rest. */
const SPREADSHEET_DIGITS = 15;
/** So many zeros in those places, and no other digit, are not chance. */
const TELLING_ZEROS = 6;

const LONGEST_ROW = 2 ** 16;

const SAVE_ANEW = 'Save the IDs anew from their source, as whole numbers or as text, or with numpy.save.';

const ID_TABLE: TableUse = {
  keyColumns(labels) {
    const column = labels.findIndex(({ name }) => ID_LABEL.test(name));
    return column < 0 ? undefined : [column];
  },
  isKeyUnit: (text) => text === '',
};

/** A single column of pandas or R, beside its index. */
const SERIES: TableUse = {
  ...ID_TABLE,
  keyColumns: (labels) =>
    labels.length <= 2 && labels.every(({ text }, i) => (i < labels.length - 1 ? text === '' : NO_LABEL.test(text)))
      ? [labels.length - 1]
      : undefined,
};

export class ListedIds extends IdSet {
  /** What had to be assumed in reading them, as sentences. */
  readonly notes: string[] = [];
}

interface Table {
  readonly layout: TableLayout;
  readonly use: TableUse;
}

/** Undefined for a plain list, with or without a title. */
function tableIn(name: string, lines: readonly string[]): Table | undefined {
  const declared = declaredLayout(name, lines, ID_TABLE);
  if (declared && (declared.spans ?? declared.labels.length > 1)) return { layout: declared, use: ID_TABLE };
  const header = findHeader(lines, ID_TABLE);
  if (header && header.firstRow >= 0 && header.labels.length > 1) {
    const { at, delimiter, firstRow, fits, labels } = header;
    // "# three halo IDs" is a sentence, even above three numbers.
    const mayBeSentence = isComment(lines[at]) || labels.some(({ name }) => /^\d/.test(name));
    const isSentence = mayBeSentence && delimiter === ' ' && /(?<!particle)ids\b/i.test(lines[at]);
    const isRagged = !mayBeSentence && cellsOf(lines[firstRow], delimiter).length > 1 && !/ids\b.* /i.test(lines[at]);
    if (fits ? !isSentence : isRagged) return { layout: layoutUnder(name, lines, header, ID_TABLE), use: ID_TABLE };
  }
  const series = findHeader(lines, SERIES);
  if (series?.at !== 0 || !series.fits || series.labels.length < 2) return undefined;
  // An index that does not count the rows may hold the IDs itself.
  const rows = lines.slice(1).filter((line) => !isBlank(line));
  if (!lines[0].startsWith('"') && !areCounted(rows, series.delimiter)) return undefined;
  return { layout: layoutUnder(name, lines, series, SERIES), use: SERIES };
}

function itemsIn(line: string): string[] {
  return (line.replace(/#.*/, '').match(ITEM) ?? []).map((item) => item.replace(/^["']|["']$/g, '').trim());
}

/** A line of words above a list. It must not be a missing ID, nor lead up to IDs as "ids = [1, 2," does. */
function isTitle(line: string): boolean {
  const [first = ''] = itemsIn(line);
  const isMissing = /^"?(nan?|n\/a|null|none)"?[\s,;]*$/i.test(line);
  const holdsIds = /(\bids?\s*[:=]|[[({])[\s[({]*\d+[\s,;\])}]*(\d|$)|([\s,;]\d+[,;]?){3}[\s,;]*$/i.test(
    line.slice(0, 1000),
  );
  return /^[^\d.+-]/.test(first) && !isMissing && !holdsIds;
}

class IdReader {
  readonly ids = new ListedIds();
  private line = 0;
  /** The last line of the title. */
  private title: { text: string; line: number } | undefined;
  /** How many IDs the first line of a plain list has, and the later ones; and whether each looks like one number. */
  private firstWidth = 0;
  private readonly widths = new Set<number>();
  private areGrouped = true;
  private isMarkedAsList = false;
  private hasBegun = false;
  /** Of a table. */
  private column: number | undefined;
  /** Of the IDs that are too long for a spreadsheet. */
  private readonly long = { count: 0, zeros: 0, areRounded: true };

  constructor(
    private readonly name: string,
    private readonly table: Table | undefined,
  ) {}

  private fail(message: string, line = this.line): never {
    throw new InputError(`Line ${line} of ${this.name} ${message}`);
  }

  take(line: string): void {
    this.line++;
    if (this.table) return this.takeRow(line, this.table);
    if (/^\d+$/.test(line)) return this.takeItems(line, [line]);
    if (isBlank(line) || isComment(line) || isRuler(line)) return;
    if (/^"?#/.test(line)) this.add(line);
    else if (!this.hasBegun && isTitle(line)) this.takeTitle(line);
    else if (line !== this.title?.text) this.takeItems(line, itemsIn(line));
  }

  private takeRow(line: string, { layout, use }: Table): void {
    const cells = rowOf(this.name, layout, use, line, this.line);
    if (cells) this.add(cells[(this.column ??= use.keyColumns(layout.labels)?.[0] ?? 0)]);
  }

  private takeTitle(text: string): void {
    this.title = { text, line: this.line };
    if (/\d/.test(text) && this.ids.notes.length < 3) this.ids.notes.push(`Skipped ${quote(text.trim())} as a title.`);
  }

  /** Looks at the first line of IDs. */
  private begin(line: string, items: readonly string[]): void {
    this.hasBegun = true;
    const { title } = this;
    const labels = title && !/^"?sep=/i.test(title.text) ? itemsIn(title.text).length : 0;
    if (title && items.length > 1 && labels > 1 && (/[,;|\t]/.test(title.text) || /\d\.\d*[1-9]/.test(line))) {
      this.fail(`labels ${labels} columns, and none of them "id". Give the column of IDs that label.`, title.line);
    }
    if (line === '0' && this.line === 1) {
      this.ids.notes.push(
        'Took the 0 on line 1 as an ID. If it is the heading that pandas writes, save with header=False.',
      );
    }
  }

  private takeItems(line: string, items: readonly string[]): void {
    if (!this.hasBegun && items.length > 0) this.begin(line, items);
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
  finish(): ListedIds {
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

function* linesIn(text: string): Generator<string> {
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = text.indexOf('\n', start);
    if (end < 0) end = text.length;
    yield text.slice(start, end);
  }
}

export function idsInText(given: string, name: string): ListedIds {
  const text = given.includes('\r') ? given.replace(/\r{0,2}\n|\r/g, '\n') : given;
  const opening = openingLines(linesIn(text));
  // A whole list may be on one line, which no table has.
  const mayBeTable = opening.every(({ length }) => length < LONGEST_ROW) && opening.some((line) => !/^\d*$/.test(line));
  const reader = new IdReader(name, mayBeTable ? tableIn(name, opening) : undefined);
  for (const line of linesIn(text)) reader.take(line);
  return reader.finish();
}

declarePortable('lib/fields/selection/id-text', { ListedIds });

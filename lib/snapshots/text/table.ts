// The rows of a table: indexed once, then read by blocks.
import { InputError } from '../../core/errors.js';
import type { Column } from '../../particles/source.js';
import { BinaryFile } from '../binary-file.js';
import { quote, type TableLayout, type TableUse } from './layout.js';
import { blocksOf, isComment, readLines, type LineBlock, type Encoding } from './lines.js';
import { evidenceOf, isNumeric, tidyNumber, type DecimalMark } from './numbers.js';
import { isCommentedRow, rowOf } from './rows.js';

interface RowBlock extends LineBlock {
  /** Both counted from 0. */
  readonly firstLine: number;
  readonly firstRow: number;
  readonly rows: number;
}

interface CellAt {
  readonly cell: string;
  readonly line: number;
}

/** Turns a cell into a value; undefined for one that it cannot read. */
export interface CellType {
  readonly array: new (length: number) => Column;
  readonly expected: string;
  value(cell: string): number | bigint | undefined;
}

export class TextTable {
  readonly blocks: RowBlock[] = [];
  rows = 0;
  /** By column: whether any cell is a number. */
  readonly numeric: boolean[];
  /** The first comment that could also be a row. */
  commentedRow: CellAt | undefined;
  private decimal: DecimalMark = '.';
  /** Whether a cell such as 1,234.5 proves that thousands are marked. */
  private grouped = false;
  private readonly proofs: Partial<Record<DecimalMark, CellAt>> = {};
  private readonly ambiguities: Partial<Record<DecimalMark, CellAt>> = {};

  constructor(
    readonly path: string,
    readonly name: string,
    private readonly encoding: Encoding,
    readonly layout: TableLayout,
    private readonly use: TableUse,
    /** Whether a column counts when the decimal mark is chosen. One of labels or versions should not. */
    private readonly showsDecimalMark: (column: number) => boolean,
  ) {
    this.numeric = layout.labels.map(() => false);
  }

  /**
   * Checks the width of every row and chooses the decimal mark. `visit` sees each row with its line number. It pauses after
   * each block, so that the caller can let other work run.
   */
  *index(file: BinaryFile, visit: (cells: readonly string[], line: number) => void): Generator<void> {
    let firstLine = 0;
    for (const { offset, bytes, lines } of blocksOf(file, this.encoding)) {
      const firstRow = this.rows;
      this.eachRow(lines, firstLine, (cells, line) => {
        this.addRow(cells, line);
        visit(cells, line);
      });
      if (this.rows > firstRow) this.blocks.push({ offset, bytes, firstLine, firstRow, rows: this.rows - firstRow });
      firstLine += lines.length;
      yield;
    }
    this.chooseDecimalMark();
  }

  /** As `index`, for a small table whose lines are in memory. */
  indexLines(lines: readonly string[], visit: (cells: readonly string[], line: number) => void): void {
    this.eachRow(lines, 0, (cells, line) => {
      this.addRow(cells, line);
      visit(cells, line);
    });
    this.chooseDecimalMark();
  }

  private addRow(cells: readonly string[], line: number): void {
    for (let column = 0; column < cells.length; column++) this.examine(cells[column], column, line);
    this.rows++;
  }

  private eachRow(lines: readonly string[], firstLine: number, visit: (cells: string[], line: number) => void): void {
    for (let i = 0; i < lines.length; i++) {
      const cells = rowOf(this.name, this.layout, this.use, lines[i], firstLine + i + 1);
      if (cells) visit(cells, firstLine + i + 1);
      else if (isComment(lines[i]) && isCommentedRow(lines[i], this.layout, this.use)) {
        this.commentedRow ??= { cell: lines[i], line: firstLine + i + 1 };
      }
    }
  }

  private examine(cell: string, column: number, line: number): void {
    this.numeric[column] ||= isNumeric(cell);
    if (!this.showsDecimalMark(column)) return;
    const comma = cell.includes(',');
    const point = cell.includes('.');
    // Most cells can say nothing new.
    if (comma === point ? !comma : this.proofs[comma ? ',' : '.']) return;
    const { decimal, grouped, ambiguous } = evidenceOf(cell);
    if (decimal) this.proofs[decimal] ??= { cell, line };
    if (ambiguous) this.ambiguities[ambiguous] ??= { cell, line };
    if (grouped) this.grouped = true;
  }

  private chooseDecimalMark(): void {
    const { '.': point, ',': comma } = this.proofs;
    if (point && comma) {
      throw new InputError(
        `${this.name} has a decimal point on line ${point.line} (${quote(point.cell)}) and a decimal comma on line ` +
          `${comma.line} (${quote(comma.cell)}). Use one of them throughout.`,
      );
    }
    if (comma) this.decimal = ',';
    // Semicolons suggest a language in which the point separates thousands.
    const ambiguity = this.ambiguities[','] ?? (this.layout.delimiter === ';' ? this.ambiguities['.'] : undefined);
    if (ambiguity && !point && !comma) throw this.ambiguityError(ambiguity);
  }

  private ambiguityError({ cell, line }: CellAt): InputError {
    const digits = cell.replace(/[.,]/, '');
    const decimal = cell.replace(',', '.');
    return new InputError(
      `${quote(cell)} on line ${line} of ${this.name} may mean ${decimal} or ${digits}, and the other cells do not ` +
        `tell which. Write ${cell.replace(/[.,]/, this.proofs['.'] ? '.' : ',')}0 or ${digits}.`,
    );
  }

  readonly real: CellType = {
    array: Float64Array,
    expected: 'a number',
    value: (cell) => {
      const text = tidyNumber(cell, this.decimal, this.grouped);
      return text === undefined ? undefined : Number(text);
    },
  };

  /** Identifiers may have more digits than a float64 keeps. */
  readonly integer: CellType = {
    array: BigInt64Array,
    expected: 'a whole number below 2^63',
    value: (cell) => {
      const text = tidyNumber(cell, this.decimal, this.grouped) ?? 'NaN';
      const value = /^[+-]?\d+$/.test(text) ? text : Number(text);
      if (typeof value === 'number' && !Number.isSafeInteger(value)) return undefined;
      return BigInt.asIntN(64, BigInt(value)) === BigInt(value) ? BigInt(value) : undefined;
    },
  };

  /** Some columns of a block. One with a bad cell is given as its error, which counts only if the column is used. */
  parse(file: BinaryFile, block: RowBlock, types: ReadonlyMap<number, CellType>): Map<number, Column | InputError> {
    const wanted = [...types].map(([column, type]) => ({ column, type, values: new type.array(block.rows) }));
    const parsed = new Map<number, Column | InputError>(wanted.map(({ column, values }) => [column, values]));
    let row = 0;
    this.eachRow(readLines(file, block, this.encoding), block.firstLine, (cells, line) => {
      for (const { column, type, values } of wanted) {
        const value = type.value(cells[column]);
        if (value !== undefined) values[row] = value;
        else if (parsed.get(column) === values) parsed.set(column, this.badCell(cells[column], column, line, type));
      }
      row++;
    });
    if (row !== block.rows) throw new InputError(`${this.name} has changed since it was opened. Open it again.`);
    return parsed;
  }

  badCell(cell: string, column: number, line: number, { expected }: CellType): InputError {
    if (evidenceOf(cell).ambiguous && tidyNumber(cell, this.decimal, false) === undefined) {
      return this.ambiguityError({ cell, line });
    }
    return new InputError(
      `Line ${line} of ${this.name} has ${cell ? quote(cell) : 'an empty cell'} in column ` +
        `${quote(this.layout.labels[column].name)}; expected ${expected}. Correct the cell, or remove the row.`,
    );
  }
}

/** One pass over a table. The blocks of the last range stay parsed, since its columns are asked for one by one. */
export class TableReader {
  private readonly file: BinaryFile;
  private parsed = new Map<RowBlock, Map<number, Column | InputError>>();
  private readonly wanted: Map<number, CellType>;

  /** The `likely` columns are parsed along with the first that is asked for. */
  constructor(
    private readonly table: TextTable,
    private readonly typeOf: (column: number) => CellType,
    likely: readonly number[],
  ) {
    this.file = new BinaryFile(table.path);
    this.wanted = new Map(likely.map((column) => [column, typeOf(column)]));
  }

  read(column: number, start: number, count: number): Column {
    const type = this.typeOf(column);
    this.wanted.set(column, type);
    const values = new type.array(count);
    const earlier = this.parsed;
    this.parsed = new Map();
    for (const block of this.table.blocks) {
      const { firstRow, rows } = block;
      if (firstRow >= start + count || firstRow + rows <= start) continue;
      const known = earlier.get(block);
      const columns = known?.has(column) ? known : this.table.parse(this.file, block, this.wanted);
      this.parsed.set(block, columns);
      const all = columns.get(column) as Column | InputError;
      if (all instanceof InputError) throw all;
      const first = Math.max(start, firstRow);
      values.set(all.subarray(first - firstRow, start + count - firstRow) as never, first - start);
    }
    return values;
  }

  close(): void {
    this.file.close();
  }
}

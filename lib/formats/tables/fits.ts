// Tables in FITS: an empty primary unit, and a binary table of float64 and ASCII columns.
import { rowCount, type Table, type TableColumn } from '../../analysis/table.js';
import { InputError } from '../../core/errors.js';
import { ascii, identifier, uniqueNames } from '../../core/names.js';
import { real, type Card } from '../fits/cards.js';
import { withHdus, type Hdu } from '../../snapshots/fits/hdus.js';
import { originCards } from '../fits/keywords.js';
import { writeBinaryTable } from '../fits/write.js';
import { checkVersion } from '../record.js';
import { bytesOf, type FormatOptions } from '../sink.js';
import { fitsUnit } from '../unit-text.js';
import { TABLE_VERSION, tableFromRecord, tableRecord } from './record.js';

const NUMBER_BYTES = 8;

function escapeText(text: string): string {
  return ascii(text.replaceAll('\\u', '\\u005cu'));
}

function unescapeText(text: string): string {
  return text.replace(/\\u([0-9a-f]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

function columnBytes({ values }: TableColumn): number {
  if (values instanceof Float64Array) return NUMBER_BYTES;
  return values.reduce((most, text) => Math.max(most, escapeText(text).length), 1);
}

function columnCards({ columns, provenance }: Table, widths: readonly number[]): Card[] {
  // FITS readers take names that differ only in case for the same.
  const unique = uniqueNames();
  return columns.flatMap(({ name, unit, values, description }, i): Card[] => {
    const key = identifier(name);
    return [
      [`TTYPE${i + 1}`, key + unique(key.toLowerCase()).slice(key.length), description && ascii(description)],
      [`TFORM${i + 1}`, values instanceof Float64Array ? 'D' : `${widths[i]}A`],
      [`TUNIT${i + 1}`, fitsUnit(unit, provenance.cosmology) || undefined],
    ];
  });
}

function scalarCards({ scalars = {}, provenance }: Table): Card[] {
  return Object.entries(scalars)
    .slice(0, 999)
    .flatMap(([name, { value, unit, error }], i): Card[] => [
      [`SNAME${i + 1}`, name, 'a single result'],
      [`SVAL${i + 1}`, real(value)],
      [`SERR${i + 1}`, real(error)],
      [`SUNIT${i + 1}`, fitsUnit(unit, provenance.cosmology) || undefined],
    ]);
}

export function writeFitsTable(path: string, table: Table, { signal }: FormatOptions): Promise<void> {
  const widths = table.columns.map(columnBytes);
  const rowBytes = widths.reduce((sum, width) => sum + width);
  const rows = rowCount(table);
  const encoded = Buffer.alloc(4 * Math.ceil((rowBytes * rows) / 4));
  for (let row = 0, at = 0; row < rows; row++) {
    table.columns.forEach(({ values }, i) => {
      if (values instanceof Float64Array) encoded.writeDoubleBE(Number.isNaN(values[row]) ? NaN : values[row], at);
      else encoded.write(escapeText(values[row]), at, 'latin1');
      at += widths[i];
    });
  }
  const cards: Card[] = [
    ['TFIELDS', widths.length],
    ...columnCards(table, widths),
    ['EXTNAME', 'TABLE'],
    ...scalarCards(table),
    ...originCards(table.provenance),
    ['SPHTABLE', TABLE_VERSION, 'version of the table format'],
    ['TABJSON', tableRecord(table)],
  ];
  return writeBinaryTable(path, { shape: [rowBytes, rows], cards, encoded }, signal);
}

export function holdsFitsTable(path: string): Promise<boolean> {
  return withHdus(path, (hdus) => hdus.some(({ header }) => header.has('SPHTABLE')), false);
}

export function tableIn(hdus: readonly Hdu[], { name }: { name: string }): Table {
  const hdu = hdus.find(({ header }) => header.has('SPHTABLE'));
  if (!hdu) throw new InputError(`${name} is a FITS file, but holds none of sphmap's tables. Check the path.`);
  checkVersion(hdu.header.get('SPHTABLE'), name, 'table', TABLE_VERSION);
  const rows = hdu.readRows();
  const bytes = bytesOf(rows);
  const [rowBytes, length] = hdu.shape;
  const values: TableColumn['values'][] = [];
  for (let n = 1, offset = 0; n <= hdu.count('TFIELDS'); n++) {
    const form = hdu.text(`TFORM${n}`) ?? '';
    const width = form === 'D' ? NUMBER_BYTES : Number(/^(\d+)A$/.exec(form)?.[1]);
    if (!(width > 0 && offset + width <= rowBytes)) hdu.fail(`has TFORM${n} = "${form}", which sphmap did not write`);
    const at = (row: number): number => row * rowBytes + offset;
    const textAt = (row: number): string => bytes.toString('latin1', at(row), at(row) + width).split('\0')[0];
    values.push(
      form === 'D' ? hdu.decodeColumn(rows, offset) : Array.from({ length }, (_, row) => unescapeText(textAt(row))),
    );
    offset += width;
  }
  return tableFromRecord(hdu.header.get('TABJSON'), values, name);
}

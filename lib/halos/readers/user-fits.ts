// A user's own table in FITS: the first binary table of the file, with each column's unit in TUNIT.
import { InputError } from '../../core/errors.js';
import type { NumberColumn } from '../../snapshots/fits/hdus.js';
import type { CatalogueFormat, HaloPart } from '../format.js';
import { userColumns } from './user-columns.js';

export const userFits: CatalogueFormat = {
  title: 'a FITS table with x, y and z',
  async read({ path, head }) {
    if (!head.toString('latin1').startsWith('SIMPLE  =')) return undefined;
    const { withHdus } = await import('../../snapshots/fits/hdus.js');
    return withHdus(path, (hdus, { name: file }) => {
      const table = hdus.find(({ type }) => type === 'BINTABLE');
      if (!table) throw new InputError(`${file} holds no binary table. Give a table of haloes with x, y and z.`);
      const stored = new Map(table.numberColumns(true).map((column) => [column.name, column]));
      const headings = [...stored.values()].map(({ name, unit, repeat }) => ({ name, unit, components: repeat }));
      const read: HaloPart['read'] = (names, first, end) =>
        table.readSome(
          names.map((name) => stored.get(name) as NumberColumn),
          first,
          end,
        );
      const halos = {
        ...userColumns(
          headings.filter(({ components }) => components > 0),
          file,
        ),
        parts: [{ rows: table.shape[1], read }],
      };
      return { format: 'table', files: [path], run: {}, halos };
    });
  },
};

// Reads some rows of some columns. A catalogue can have 1e7 rows and hundreds of columns, so nothing else is read.
import { asNumbers } from '../particles/read.js';
import type { ColumnReference, StoredList } from './format.js';

/** Rows that are further apart are read on their own. */
const LONGEST_READ = 2 ** 16;

export const countOf = ({ parts }: StoredList): number => parts.reduce((sum, { rows }) => sum + rows, 0);

export const splitReference = (reference: ColumnReference): readonly [name: string, component: number] =>
  typeof reference === 'string' ? [reference, 0] : reference;

/** The stored numbers in these rows, which ascend; by default in all rows. */
export function readStored(
  list: StoredList,
  references: readonly ColumnReference[],
  rows?: ArrayLike<number>,
): Float64Array[] {
  const wanted = references.map(splitReference);
  const names = [...new Set(wanted.map(([name]) => name))];
  const count = rows?.length ?? countOf(list);
  const rowAt = (i: number): number => (rows ? rows[i] : i);
  const results = wanted.map(() => new Float64Array(count));
  let done = 0;
  let passed = 0;
  for (const part of names.length > 0 ? list.parts : []) {
    while (done < count && rowAt(done) < passed + part.rows) {
      const first = rowAt(done);
      const limit = Math.min(passed + part.rows, first + LONGEST_READ);
      let next = done;
      while (next < count && rowAt(next) < limit) next++;
      const length = rowAt(next - 1) + 1 - first;
      const columns = part.read(names, first - passed, first - passed + length).map(asNumbers);
      wanted.forEach(([name, component], k) => {
        const values = columns[names.indexOf(name)];
        const width = values.length / length;
        for (let i = done; i < next; i++) results[k][i] = values[(rowAt(i) - first) * width + component];
      });
      done = next;
    }
    passed += part.rows;
  }
  return results;
}

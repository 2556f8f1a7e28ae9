// --kind: what the user says of a snapshot's columns.
import { UsageError } from '../../core/errors.js';
import { declaredKind, parseKinds, type DeclaredKinds } from '../../particles/kinds.js';
import { didYouMean } from '../../core/suggest.js';
import type { Contents } from '../format.js';
import { allColumns, mapColumns } from './contents.js';

export function declareKinds(contents: Contents, declared: DeclaredKinds | undefined): Contents {
  const kinds = parseKinds(declared);
  if (kinds.size === 0) return contents;
  const names = allColumns(contents).map(({ name }) => name);
  for (const name of kinds.keys()) {
    if (names.includes(name)) continue;
    const hint = didYouMean(name, names) || ' "sphmap fields" lists the columns.';
    throw new UsageError(`--kind names "${name}", which is not a stored column.${hint}`);
  }
  return mapColumns(contents, (column) => {
    const kind = declaredKind(kinds, column.name);
    return kind ? { ...column, kind } : column;
  });
}

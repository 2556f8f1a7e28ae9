// --kind: what the user says of a snapshot's columns.
import { UsageError } from '../../core/errors.js';
import { declaredKind, parseKinds, type DeclaredKinds } from '../../particles/kinds.js';
import { didYouMean } from '../../core/suggest.js';
import type { Contents, StoredColumn, StoredType } from '../format.js';

export function declareKinds(contents: Contents, declared: DeclaredKinds | undefined): Contents {
  const kinds = parseKinds(declared);
  if (kinds.size === 0) return contents;
  const columns = [...contents.types.values()].flatMap(({ stored, derived }) => [...stored, ...derived]);
  const names = columns.map(({ name }) => name);
  for (const name of kinds.keys()) {
    if (names.includes(name)) continue;
    const hint = didYouMean(name, names) || ' "sphmap fields" lists the columns.';
    throw new UsageError(`--kind names "${name}", which is not a stored column.${hint}`);
  }
  const declare = <T extends StoredColumn>(column: T): T => {
    const kind = declaredKind(kinds, column.name);
    return kind ? { ...column, kind } : column;
  };
  const declareAll = (type: StoredType): StoredType => {
    return { ...type, stored: type.stored.map(declare), derived: type.derived.map(declare) };
  };
  return { ...contents, types: new Map([...contents.types].map(([name, type]) => [name, declareAll(type)])) };
}

// Changes to every type or every column of a snapshot.
import type { Contents, StoredColumn, StoredType } from '../format.js';

export function allColumns({ types }: Contents): StoredColumn[] {
  return [...types.values()].flatMap(({ stored, derived }) => [...derived, ...stored]);
}

export function mapTypes(contents: Contents, change: (type: StoredType) => StoredType): Contents {
  return { ...contents, types: new Map([...contents.types].map(([name, type]) => [name, change(type)])) };
}

export function mapColumns(
  contents: Contents,
  change: <T extends StoredColumn>(column: T, type: StoredType) => T,
): Contents {
  return mapTypes(contents, (type) => ({
    ...type,
    stored: type.stored.map((column) => change(column, type)),
    derived: type.derived.map((column) => change(column, type)),
  }));
}

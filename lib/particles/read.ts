import { sharedArray, type NumberArray } from '../../threads/shared.js';
import { InputError } from '../core/errors.js';
import { didYouMean } from '../core/suggest.js';
import type { Column, ColumnInfo, Origin, Source } from './source.js';
import { copyOrigin } from './paths.js';

/** For messages: "the gas of snap_010" or "the particle set". */
export function describeSource({ origin }: Pick<Source, 'origin'>): string {
  return origin ? `the ${origin.type} of ${origin.files[0]}` : 'the particle set';
}

/** The record of particles that a script has changed. */
export function recordChange(origin: Origin | undefined, change: string): Origin | undefined {
  if (!origin || origin.changes?.at(-1) === change) return origin;
  return copyOrigin(origin, { changes: [...(origin.changes ?? []), change] });
}

export function columnInfo(source: Pick<Source, 'origin' | 'columns'>, name: string): ColumnInfo {
  const info = source.columns.get(name);
  if (info) return info;
  const names = [...source.columns.keys()];
  throw new InputError(
    `There is no column "${name}" in ${describeSource(source)}.${didYouMean(name, names) || ` It has ${names.join(', ')}.`}`,
  );
}

export function isWide(column: Column): column is BigInt64Array | BigUint64Array {
  return column instanceof BigInt64Array || column instanceof BigUint64Array;
}

/** A column as plain numbers; 64-bit integers are rounded to float64. */
export function asNumbers(column: Column): NumberArray {
  return isWide(column) ? Float64Array.from(column as Iterable<bigint>, Number) : column;
}

/** Whole columns as stored, in shared memory. */
export async function readColumns(
  source: Source,
  names: readonly string[],
  signal?: AbortSignal,
): Promise<Record<string, Column>> {
  const infos = names.map((name) => columnInfo(source, name));
  const whole = new Map<string, Column>();
  const size = source.inMemory || !source.origin ? Infinity : undefined;
  for await (const { start, count, columns } of source.chunks(names, { size })) {
    signal?.throwIfAborted();
    for (const { name, components } of infos) {
      const part = columns[name];
      if (count === source.count && part.buffer instanceof SharedArrayBuffer) {
        whole.set(name, part);
        continue;
      }
      const column = whole.get(name) ?? sharedArray(part.constructor as never, source.count * components);
      column.set(part as never, start * components);
      whole.set(name, column);
    }
  }
  return Object.fromEntries(names.map((name) => [name, whole.get(name) ?? sharedArray(Float64Array, 0)]));
}

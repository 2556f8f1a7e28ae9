// Puts the results of the tiles in file order.
import { sharedArray, toShared } from '../../threads/shared.js';
import { countBelow } from '../core/sorted.js';
import type { AddedValues } from '../particles/with-columns.js';
import { GrowingRows } from './batch.js';
import type { Receiver } from './solve.js';

/** Takes the results of the tiles, which come in no order and may repeat a particle. */
interface Collector {
  readonly receive: Receiver;
  finish(): AddedValues;
}

export function collectAll(count: number, names: readonly string[]): Collector {
  const columns = Object.fromEntries(names.map((name) => [name, sharedArray(Float64Array, count)]));
  return {
    receive(solved, rows, values) {
      for (const name of names) {
        const to = columns[name];
        const from = values[name];
        for (let i = 0; i < solved.length; i++) to[rows[solved[i]]] = from[solved[i]];
      }
    },
    finish: () => ({ columns }),
  };
}

export function collectSome(names: readonly string[]): Collector {
  const received = new GrowingRows(1);
  const lists = names.map(() => new GrowingRows(1));
  return {
    receive(solved, rows, values) {
      received.add(rows, solved);
      names.forEach((name, i) => lists[i].add(values[name], solved));
    },
    finish() {
      const rows = toShared(received.values.toSorted().filter((row, i, all) => i === 0 || row > all[i - 1]));
      const places = received.values.map((row) => countBelow(rows, row));
      const ordered = collectAll(rows.length, names);
      const values = Object.fromEntries(names.map((name, i) => [name, lists[i].values]));
      ordered.receive(
        new Uint32Array(places.length).map((_, i) => i),
        places,
        values,
      );
      return { ...ordered.finish(), rows };
    },
  };
}

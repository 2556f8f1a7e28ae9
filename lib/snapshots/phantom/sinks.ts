import { vectorOf } from '../../geometry/vector.js';
import { asNumbers } from '../../particles/read.js';
import type { Part, StoredType } from '../format.js';
import { keepRows, scanRows } from '../rows.js';
import { Arrays } from './columns.js';
import type { Table } from './dump.js';
import type { Sink } from './gas.js';

/** All sinks, in the order in which Phantom numbers them. One that has merged into another has a negative mass. */
export function readSinks({ blocks }: Table): Sink[] {
  const sinks: Sink[] = [];
  for (const block of blocks) {
    scanRows(block, (reader, start, count) => {
      const [mass, ...axes] = ['m', 'x', 'y', 'z'].map((name) => asNumbers(reader.read(name, start, count)));
      for (let i = 0; i < count; i++) sinks.push({ mass: mass[i], position: vectorOf((axis) => axes[axis][i]) });
    });
  }
  return sinks;
}

/** Adds the array `id`: Phantom's number of each sink, from 1. */
function withNumbers(part: Part): Part {
  return {
    ...part,
    open() {
      const reader = part.open();
      return {
        read: (name, start, count) =>
          name === 'id' ? Int32Array.from({ length: count }, (_, i) => start + i + 1) : reader.read(name, start, count),
        close: () => reader.close(),
      };
    },
  };
}

/** A sink's h is its accretion radius, so sinks have no `support`. */
export function sinkType(table: Table, sinks: readonly Sink[]): StoredType | undefined {
  const live = Uint8Array.from(sinks, ({ mass }) => Number(!(mass < 0)));
  const count = live.reduce((sum, flag) => sum + flag, 0);
  if (count === 0) return undefined;
  const arrays = new Arrays({ ...table, arrays: new Map([...table.arrays, ['id', 1]]) });
  const derived = [
    ...arrays.vector('position', ''),
    ...arrays.vector('velocity', 'v'),
    ...arrays.scalar('mass', 'm'),
    ...arrays.scalar('accretion_radius', 'h'),
  ];
  const part = keepRows(withNumbers(table.blocks[0]), (_, start, rows) => live.subarray(start, start + rows));
  return { count, parts: [part], stored: arrays.stored, derived };
}

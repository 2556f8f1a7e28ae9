// Which rows of a dump are live particles of which type.
import { InputError } from '../../core/errors.js';
import { asNumbers } from '../../particles/read.js';
import { remembered, type Part, type PartReader, type ReadOptions, type TypeName } from '../format.js';
import { keepRows, scanRows } from '../rows.js';
import type { Dump, DumpHeader } from './dump.js';

/** Dumps from before 2018 have their dust at 2. */
const TYPES: Readonly<Record<number, TypeName>> = {
  1: 'gas',
  2: 'dust',
  3: 'boundary',
  4: 'stars',
  5: 'dm',
  6: 'bulge',
};

export const firstDustType = (header: DumpHeader): number => header.number('idust') ?? 7;

/** From 7 up come as many types of dust as the build allows, and then, in newer builds, as many dust boundaries. */
export function typeName(header: DumpHeader, itype: number): TypeName {
  if (itype < 7) return TYPES[itype];
  const ntypes = header.number('ntypes') ?? 0;
  const boundaries = header.number('idustbound') ?? (ntypes >= 8 && ntypes % 2 === 0 ? 4 + ntypes / 2 : Infinity);
  return itype < Math.max(boundaries, 7 + (header.number('ndustlarge') ?? 0)) ? 'dust' : 'dust_boundary';
}

interface Population {
  readonly itypes: readonly number[];
  readonly count: number;
  readonly parts: readonly Part[];
}

/** The type of every particle in a dump that has no `itype` array. */
function soleType({ header, name }: Dump): number {
  const present = (header.get('npartoftype') ?? []).flatMap((count, i) => (count > 0 ? [i + 1] : []));
  if (present.length <= 1) return present[0] ?? 1;
  throw new InputError(
    `${name} counts particles of types ${present.join(' and ')}, but has no itype array to tell them apart. ` +
      'Use a full dump of the same run.',
  );
}

/** Reads h and itype once. */
export function countParticlesByType(dump: Dump, options: ReadOptions): Map<TypeName, Population> {
  const { arrays, blocks } = dump.particles;
  const sole = arrays.has('itype') ? undefined : soleType(dump);

  /** The itype of each row, or 0 where it is dead (h = 0) or accreted (h < 0). A NaN stays, to be refused by name. */
  const liveTypes = (reader: PartReader, start: number, count: number): Uint8Array => {
    const smoothing = reader.read('h', start, count);
    const stored = sole ? undefined : asNumbers(reader.read('itype', start, count));
    const live = new Uint8Array(count);
    for (let i = 0; i < count; i++) {
      if (smoothing[i] <= 0) continue;
      // A negative itype marks a particle that was between its time steps.
      const itype = stored ? Math.abs(stored[i]) : (sole as number);
      live[i] = itype;
      if (itype > 0 && live[i] === itype) continue;
      throw new InputError(`${dump.name} is damaged in array itype: a live particle has type ${itype}. Copy it again.`);
    }
    return live;
  };

  const tallyOf = (block: Part): Float64Array => {
    const tally = new Float64Array(256);
    scanRows(block, (...rows) => {
      const live = liveTypes(...rows);
      for (let i = 0; i < live.length; i++) tally[live[i]]++;
    });
    return tally;
  };
  const tallies = remembered(options, 'census', () => blocks.map(tallyOf));

  const present = Array.from({ length: 255 }, (_, i) => i + 1).filter((i) => tallies.some((tally) => tally[i] > 0));
  const names = new Set(present.map((itype) => typeName(dump.header, itype)));
  const populationOf = (name: TypeName): Population => {
    const itypes = present.filter((itype) => typeName(dump.header, itype) === name);
    const member = Uint8Array.from({ length: 256 }, (_, itype) => Number(itypes.includes(itype)));
    const keep = (reader: PartReader, start: number, count: number): Uint8Array => {
      const live = liveTypes(reader, start, count);
      for (let i = 0; i < count; i++) live[i] = member[live[i]];
      return live;
    };
    const counts = tallies.map((tally) => itypes.reduce((sum, itype) => sum + tally[itype], 0));
    const parts = blocks.flatMap((block, i) => {
      return counts[i] === 0 ? [] : [counts[i] === block.rows ? block : keepRows(block, keep)];
    });
    return { itypes, count: counts.reduce((a, b) => a + b), parts };
  };
  return new Map([...names].map((name) => [name, populationOf(name)]));
}

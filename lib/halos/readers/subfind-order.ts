// AREPO and GADGET-4 sort each particle type by group, and within a group by subhalo, with the unbound particles last.
import { InputError } from '../../core/errors.js';
import type { Source } from '../../particles/source.js';
import { StoredSource } from '../../snapshots/stored-source.js';
import type { CatalogueContents, StoredList } from '../format.js';
import { countOf, readStored } from '../rows.js';

/** GADGET's numbers. Wind is stored, and counted, among the stars. */
const TYPE_NUMBERS: Readonly<Record<string, number>> = { gas: 0, dm: 1, disk: 2, bulge: 3, stars: 4, wind: 4, bh: 5 };

/** Where each row's particles begin, and at the end their total. */
function cumulative(lengths: Float64Array): Float64Array {
  const starts = new Float64Array(lengths.length + 1);
  lengths.forEach((length, i) => (starts[i + 1] = starts[i] + length));
  return starts;
}

export function orderedMembers(groups: StoredList, subhalos: StoredList, name: string): CatalogueContents['members'] {
  const refuse = (reason: string): never => {
    throw new InputError(`--members cannot use the order of particles that ${name} implies: ${reason}.`);
  };
  const known = new Map<string, Float64Array>();
  const startsOf = (list: StoredList, column: string, component: number): Float64Array => {
    const key = `${column}[${component}]`;
    if (!list.columns.some((each) => each.name === column && each.components > component)) {
      refuse(`the catalogue lacks ${key}`);
    }
    if (!known.has(key)) known.set(key, cumulative(readStored(list, [[column, component]])[0]));
    return known.get(key) as Float64Array;
  };
  const typeNumberOf = (source: Source): number => {
    const type = source.origin?.type ?? '';
    const number = TYPE_NUMBERS[type] ?? Number(/^(?:part)?type(\d+)$/i.exec(type)?.[1]);
    return number >= 0 ? number : refuse(`"${type}" is not one of GADGET's particle types`);
  };

  return ({ kind }, row, source) => {
    const stored = source.beforeEstimates ?? source;
    if (!(stored instanceof StoredSource)) return refuse("these particles are not as the snapshot's files hold them");
    const type = typeNumberOf(source);
    const rows = stored.type.parts.reduce((sum, part) => sum + part.rows, 0);
    const hasGroups = countOf(groups) > 0;
    const outer = hasGroups ? startsOf(groups, 'GroupLenType', type) : startsOf(subhalos, 'SubhaloLenType', type);
    const total = outer[outer.length - 1];
    // Without groups, the unbound particles between subhaloes cannot be counted, so there must be none.
    if (hasGroups ? rows < total : rows !== total) {
      refuse(`the catalogue counts ${total} of the type ${source.origin?.type}, but the snapshot has ${rows}`);
    }
    if (kind === 'halo' || !hasGroups) return { kind: 'rows', first: outer[row], end: outer[row + 1] };
    const inner = startsOf(subhalos, 'SubhaloLenType', type);
    const firstSubhalos = startsOf(groups, 'GroupNsubs', 0);
    const group = firstSubhalos.findIndex((first) => first > row) - 1;
    if (group < 0) refuse(`no group holds subhalo ${row}`);
    const first = outer[group] + inner[row] - inner[firstSubhalos[group]];
    return { kind: 'rows', first, end: first + inner[row + 1] - inner[row] };
  };
}

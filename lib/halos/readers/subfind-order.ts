// AREPO and GADGET-4 sort each particle type by group, and within a group by subhalo, with the unbound particles last.
import { InputError } from '../../core/errors.js';
import { nearestImage, vectorOf } from '../../geometry/vector.js';
import { asNumbers } from '../../particles/read.js';
import { readRows } from '../../snapshots/read-rows.js';
import { StoredSource } from '../../snapshots/stored-source.js';
import { allocateFresh } from '../../../threads/buffer-pool.js';
import { PARSEC } from '../../units/constants.js';
import type { CatalogueContents, StoredList } from '../format.js';
import type { Halo } from '../halo.js';
import { countOf } from '../rows.js';
import { groupOf, runningTotals } from './subfind.js';

/** GADGET's numbers. Wind is stored, and counted, among the stars. */
const TYPE_NUMBERS: Readonly<Record<string, number>> = { gas: 0, dm: 1, disk: 2, bulge: 3, stars: 4, wind: 4, bh: 5 };

const SAMPLED_ROWS = 16;
/** No halo's particles lie further from its centre than the larger of these, in its largest radius and in the box. */
const MOST_RADII = 30;
const MOST_OF_BOX = 0.1;

/** Whether a halo's first rows lie far from it, as most do in a snapshot that is sorted in another way. */
function areFarAway(source: StoredSource, first: number, end: number, { center, radii }: Halo): boolean {
  const { box, units } = source.simulation;
  if (!box || !units) return false;
  const kiloparsec = (1000 * PARSEC) / units.centimetres;
  const limit = Math.max(MOST_OF_BOX * box.size[0], MOST_RADII * kiloparsec * Math.max(0, ...Object.values(radii)));
  const distances: number[] = [];
  let passed = 0;
  for (const part of source.type.parts) {
    const rows = [
      Math.max(0, first - passed),
      Math.min(part.rows, end - passed, first + SAMPLED_ROWS - passed),
    ] as const;
    passed += part.rows;
    if (rows[0] >= rows[1]) continue;
    const reader = part.open();
    try {
      for (const { count, columns } of readRows(
        reader,
        source.wanted(['position']),
        rows,
        SAMPLED_ROWS,
        allocateFresh,
      )) {
        const position = asNumbers(columns.position);
        for (let i = 0; i < count; i++) {
          const offset = (axis: number): number => position[3 * i + axis] - center[axis] * kiloparsec;
          distances.push(Math.hypot(...vectorOf((axis) => nearestImage(offset(axis), box.size[axis]))));
        }
      }
    } finally {
      reader.close();
    }
  }
  return distances.filter((distance) => distance > limit).length > distances.length / 2;
}

export function orderedMembers(groups: StoredList, subhalos: StoredList, file: string): CatalogueContents['members'] {
  const refuse = (reason: string): never => {
    throw new InputError(
      `--members needs the snapshot in the order that ${file} implies, but ${reason}. Give the whole snapshot as the ` +
        'run wrote it, or leave out --members.',
    );
  };
  const startsOf = runningTotals(file);
  const hasGroups = countOf(groups) > 0;
  const outerStarts = (type: number): Float64Array =>
    hasGroups ? startsOf(groups, 'GroupLenType', type) : startsOf(subhalos, 'SubhaloLenType', type);
  const rowsOf = (kind: Halo['kind'], row: number, type: number): [first: number, end: number] => {
    const outer = outerStarts(type);
    if (kind === 'halo' || !hasGroups) return [outer[row], outer[row + 1]];
    const inner = startsOf(subhalos, 'SubhaloLenType', type);
    const firstSubhalos = startsOf(groups, 'GroupNsubs');
    const group = groupOf(row, firstSubhalos, file);
    const shift = outer[group] - inner[firstSubhalos[group]];
    return [inner[row] + shift, inner[row + 1] + shift];
  };

  return (halo, row, source) => {
    const stored = source.beforeEstimates ?? source;
    if (!(stored instanceof StoredSource)) return refuse('these particles have been loaded or changed');
    const name = stored.origin.type;
    const type = TYPE_NUMBERS[name] ?? Number(/^(?:part)?type_?(\d+)$/i.exec(name)?.[1]);
    if (!(type >= 0)) refuse(`"${name}" is not one of GADGET's particle types`);
    const rows = stored.type.parts.reduce((sum, part) => sum + part.rows, 0);
    const total = outerStarts(type).at(-1) as number;
    // Without groups, the unbound particles between subhaloes cannot be counted, so there must be none.
    if (hasGroups ? rows < total : rows !== total) {
      refuse(`it has ${rows} particles of the type ${name}, where the catalogue counts ${total}`);
    }
    const [first, end] = rowsOf(halo.kind, row, type);
    if (areFarAway(stored, first, end, halo)) refuse(`the rows of ${halo.kind} ${halo.number} lie far from its centre`);
    return { kind: 'rows', first, end };
  };
}

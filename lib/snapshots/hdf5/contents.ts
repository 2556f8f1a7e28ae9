// A snapshot whose particles are in /PartTypeN groups.
import type { Contents, Part, StoredColumn, StoredType, TypeName } from '../format.js';
import { gadgetTypeName } from '../gadget/conventions.js';
import { rowsWithinCells, type IndexedType } from './codes/cells.js';
import { codeOf } from './codes/codes.js';
import { checkShape, hdf5Columns } from './columns.js';
import { adjustForCutOut } from './cut-out.js';
import { Evidence } from './evidence.js';
import type { Hdf5File } from './storage/file.js';
import { missingFromLoneFile, rowsOf, takeInventory, type FileShare } from './inventory.js';
import { replaceAssumption } from './run.js';
import { withSamplingRate } from './sampling-rate.js';
import { splitWind } from './codes/wind.js';

export function partOf(share: FileShare, group: string, stored: readonly StoredColumn[], indexed?: IndexedType): Part {
  const { rows, rowsPerBlock } = share;
  const widths = new Map(stored.map(({ name, components }) => [name, components]));
  return {
    rows,
    rowsPerBlock,
    rowsWithin: indexed && rowsWithinCells(share, indexed),
    open() {
      const file = share.file.reopen();
      return {
        read(name, start, count, room) {
          const dataset = file.dataset(`${group}/${name}`);
          checkShape(file, dataset, rows, widths.get(name) ?? 1);
          return dataset.read(start, count, room);
        },
        prepare: async (name, start, count) => file.dataset(`${group}/${name}`).prepare(start, count),
        close: () => file.close(),
      };
    },
  };
}

export async function readContents(file: Hdf5File): Promise<Contents> {
  const { paths, groups, unplaced } = await takeInventory(file);
  try {
    const evidence = new Evidence(file, groups);
    const code = codeOf(evidence);
    const run = code.run(evidence);
    const typeNames = code.typeNames?.(evidence) ?? {};

    const types = new Map<TypeName, StoredType>();
    for (const typeGroup of groups) {
      const { type, group, shares } = typeGroup;
      const { stored, derived } = hdf5Columns(typeGroup, evidence, code, run);
      // Without stored supports nothing tells how far a particle reaches.
      const support = derived.find(({ name }) => name === 'support');
      const { box } = run.header;
      const indexed =
        box && support?.needs.length === 1 && file.kind('Cells')
          ? {
              group,
              box,
              smoothingLengths: support.needs[0],
              supportRatio: Number(support.compute([Float64Array.of(1)], 1)[0]),
            }
          : undefined;
      const parts = shares.map((share) => partOf(share, group, stored, indexed));
      const whole = { count: rowsOf(shares), parts, stored, derived };
      for (const entry of splitWind(typeNames[type] ?? gadgetTypeName(type), whole, run.header)) types.set(...entry);
    }

    let header = adjustForCutOut(run.header, evidence);
    const missing = missingFromLoneFile(file, groups);
    if (missing) header = replaceAssumption(header, 'count', missing);
    const lost = unplaced.filter((group) => !file.list(group).includes('TracerID'));
    if (lost.length > 0)
      header = replaceAssumption(header, 'types', `${lost.join(', ')} has no Coordinates and is left out.`);
    header = withSamplingRate(header, evidence, types.keys());
    return { format: code.format, files: paths, header, types };
  } finally {
    for (const { shares } of groups) shares[0].file.close();
  }
}

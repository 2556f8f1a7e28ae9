// A snapshot whose particles are in /PartTypeN groups.
import type { Contents, Part, ReadOptions, StoredColumn, StoredType, TypeName } from '../format.js';
import { gadgetTypeName } from '../gadget/conventions.js';
import { CellIndex } from './codes/cells.js';
import { codeOf } from './codes/codes.js';
import { checkShape, hdf5Columns } from './columns.js';
import { adjustForCutOut } from './cut-out.js';
import { Evidence } from './evidence.js';
import type { Hdf5File } from './storage/file.js';
import { missingFromLoneFile, rowsOf, takeInventory, type FileShare } from './inventory.js';
import { replaceAssumption } from './run.js';
import { withSamplingRate } from './sampling-rate.js';
import { splitWind } from './codes/wind.js';

/** The file of the last reader. A thread reads block after block, and must not list a file's chunks for each. */
let idle: { readonly share: FileShare; readonly file: Hdf5File } | undefined;

/** One part for each segment of a file's share. */
export function partsOf(share: FileShare, group: string, stored: readonly StoredColumn[], cells?: CellIndex): Part[] {
  const widths = new Map(stored.map(({ name, components }) => [name, components]));
  return share.segments.map((segment) => ({
    rows: segment.rows,
    rowsPerBlock: segment.rowsPerBlock,
    rowsWithin: cells && ((box, supportScale) => cells.rowsWithin(share, segment, box, supportScale)),
    open() {
      const file = idle?.share === share ? idle.file : share.file.reopen();
      idle = undefined;
      return {
        read(name, start, count, room) {
          const dataset = file.dataset(`${group}/${name}`);
          checkShape(file, dataset, share.rows, widths.get(name) ?? 1);
          return dataset.read(segment.first + start, count, room);
        },
        prepare: async (name, start, count) => file.dataset(`${group}/${name}`).prepare(segment.first + start, count),
        close() {
          file.pause();
          idle = { share, file };
        },
      };
    },
  }));
}

export async function readContents(file: Hdf5File, options: ReadOptions): Promise<Contents> {
  const { paths, groups, unplaced } = await takeInventory(file, options);
  try {
    const evidence = new Evidence(file, groups);
    const code = codeOf(evidence);
    const run = code.run(evidence);
    const typeNames = code.typeNames?.(evidence) ?? {};

    const types = new Map<TypeName, StoredType>();
    for (const typeGroup of groups) {
      const { type, group, shares } = typeGroup;
      const { stored, derived } = hdf5Columns(typeGroup, evidence, code, run);
      const { box } = run.header;
      const cells = box && file.kind('Cells') ? new CellIndex(typeGroup, paths, box, derived) : undefined;
      const parts = shares.flatMap((share) => partsOf(share, group, stored, cells));
      const whole = { count: rowsOf(shares), parts, stored, derived };
      for (const entry of splitWind(typeNames[type] ?? gadgetTypeName(type), whole, run.header)) types.set(...entry);
    }

    let header = adjustForCutOut(run.header, evidence, options);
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

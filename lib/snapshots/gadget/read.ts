import { InputError } from '../../core/errors.js';
import type { Assumption } from '../../particles/source.js';
import { remembered, type Contents, type Probe, type ReadOptions, type StoredType, type TypeName } from '../format.js';
import { filesOfSet } from '../locate.js';
import { applyOverrides } from '../overrides/overrides.js';
import { gadgetColumns } from './columns.js';
import { gadgetHeader, gadgetTypeName } from './conventions.js';
import { partOf, sampleRows, type GadgetBlock } from './layout.js';
import { recordPredictor, nameBlocks, parseBlockNames } from './naming.js';
import { scanFile, type GadgetFile } from './records.js';

type Blocks = ReadonlyMap<string, GadgetBlock>;

/** The files that have particles of one type. */
interface Population {
  readonly type: number;
  readonly count: number;
  readonly files: readonly GadgetFile[];
}

/** What all files of a set have in common. */
const SHARED: Record<string, (file: GadgetFile) => number> = {
  format: ({ labelled }) => (labelled ? 2 : 1),
  time: ({ header }) => header.facts.time,
  'number of files': ({ header }) => header.fileCount,
  'number of types': ({ header }) => header.counts.length,
  'box size': ({ header }) => header.facts.boxSize ?? 0,
};

function requireAlike(files: readonly GadgetFile[], what: string, value: (file: GadgetFile) => number): void {
  const odd = files.find((file) => !Object.is(value(file), value(files[0])));
  if (!odd) return;
  throw new InputError(
    `${odd.name} does not belong with ${files[0].name}: its ${what} is ${value(odd)}, not ${value(files[0])}. ` +
      'Copy the files of this snapshot again.',
  );
}

function populationsOf(files: readonly GadgetFile[]): Population[] {
  const populations = files[0].header.counts.map((_, type) => {
    const holding = files.filter(({ header }) => header.counts[type] > 0);
    requireAlike(holding, `mass of type ${type}`, ({ header }) => header.masses[type]);
    return { type, files: holding, count: holding.reduce((sum, { header }) => sum + header.counts[type], 0) };
  });
  return populations.filter(({ count }) => count > 0);
}

/** Headers often leave their totals at zero, so only a total that is set and wrong is reported. */
function mismatchedTotals(files: readonly GadgetFile[], populations: readonly Population[]): Assumption[] {
  const mismatches = files[0].header.totals.flatMap((total, type) => {
    const count = populations.find((population) => population.type === type)?.count ?? 0;
    const agrees = total === 0 || total % 2 ** 32 === count % 2 ** 32;
    return agrees ? [] : [`${total} ${gadgetTypeName(type)} particles where the blocks hold ${count}`];
  });
  if (mismatches.length === 0) return [];
  const message = `The header claims ${mismatches.join(', and ')}. The blocks are trusted; check that no file is missing.`;
  return [{ topic: 'count', message }];
}

/** From a sample, which is enough to tell one system of units from another. */
function roughMass(populations: readonly Population[], blocks: Blocks): number {
  return populations.reduce((total, { type, count, files: [file] }) => {
    const tabled = file.header.masses[type];
    const masses = tabled > 0 ? [tabled] : sampleRows(file, blocks.get('MASS') as GadgetBlock, type);
    return total + (count * masses.reduce((sum, mass) => sum + mass)) / masses.length;
  }, 0);
}

export function readGadget({ path }: Probe, options: ReadOptions): Contents {
  const given = parseBlockNames(options.blocks);
  const predict = recordPredictor(given);
  const files = remembered(options, 'files', () => {
    return filesOfSet(path, scanFile(path, predict).header.fileCount).map((file) => scanFile(file, predict));
  });
  const paths = files.map((file) => file.path);
  for (const [what, value] of Object.entries(SHARED)) requireAlike(files, what, value);

  const populations = populationsOf(files);
  const named = nameBlocks(files, given);
  const usual = gadgetHeader({ ...files[0].header.facts, totalMass: roughMass(populations, named.blocks) });
  const header = { ...usual, assumptions: [...usual.assumptions, ...mismatchedTotals(files, populations)] };
  const types = new Map<TypeName, StoredType>();
  const rawHeader: Contents['rawHeader'] = async () => files[0].header.raw;
  const contents = { format: files[0].labelled ? 'gadget-2' : 'gadget-1', files: paths, header, rawHeader, types };

  // The unit of the time steps depends on the cosmology, which the user may be about to override.
  const overridden = applyOverrides(contents, options).header;
  for (const { type, count, files: holding } of populations) {
    const columns = gadgetColumns(type, { ...named, header: overridden, fileHeader: holding[0].header });
    const parts = holding.map((file) => partOf(file, type, named.blocks));
    types.set(gadgetTypeName(type), { count, parts, ...columns });
  }
  return contents;
}

// Writes chosen particles, in the formats that the paths' extensions name.
import { cutOut, type CutOut } from '../analysis/subsets/cut-out.js';
import { withBaseUnits } from '../analysis/subsets/in-units.js';
import { UsageError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { writeTogether } from '../formats/files/files.js';
import { AllParticles } from '../particles/memory/all.js';
import { ParticleCollection, typesOf } from '../particles/memory/collection.js';
import { checkSource, namesOf } from '../particles/memory/load.js';
import { pathsOf } from '../particles/paths.js';
import type { Source } from '../particles/source.js';
import type { Provenance } from '../scene/provenance.js';
import { Snapshot } from '../snapshots/snapshot.js';
import { EXTRACT, parseBaseUnits, type ExtractOptions } from './options.js';
import { checkOutputs, storedFiles, hasFormat } from './registry.js';

/** What `extract` wrote. */
export interface Extracted {
  /** The particles written, by type. */
  readonly counts: Readonly<Record<string, number>>;
  readonly provenance: Provenance;
}

type Input = Snapshot | ParticleCollection | Source;

function typesIn(input: Input, type: ExtractOptions['type']): Map<string, Source> {
  if (input instanceof Snapshot) {
    return typesOf(input, type ?? [...input.types, ...input.carriedTypes.keys(), ...input.splitTypes.keys()]);
  }
  if (input instanceof ParticleCollection) {
    const names = namesOf(type ?? input.types).flatMap((name) => name.split(/\s*[,+]\s*/));
    return new Map(names.map((name) => [name, input.type(name)]));
  }
  checkSource(input);
  if (type !== undefined)
    throw new UsageError('--type chooses among the types of a snapshot or a collection. Leave it out here.');
  const members = input.members ?? [input];
  const names =
    input instanceof AllParticles ? [...input.ranges.keys()] : members.map(({ origin }) => origin?.type ?? 'gas');
  return new Map(members.map((member, i) => [names[i].replaceAll('+', '_'), member]));
}

/** As `extract`, but `record` may add to the provenance before it is written. */
export async function extractAndRecord(
  paths: string | readonly string[],
  input: Input,
  given: ExtractOptions,
  record: (cut: CutOut) => Promise<CutOut>,
): Promise<Extracted> {
  const options = parseOptions(EXTRACT, given);
  const types = typesIn(input, options.type);
  const inputs = [...types.values()].flatMap(({ origin }) => pathsOf(origin));
  const list = checkOutputs('particles', paths, { options, inputs });
  const mappable = list.some((path) => hasFormat(path, 'HDF5'));
  if (options.toUnits !== undefined && !list.every((path) => hasFormat(path, 'HDF5'))) {
    throw new UsageError(
      '--to-units is for HDF5. For a column of a CSV in another unit, give --columns "mass/(1 Msun)".',
    );
  }
  const chosen = await cutOut({
    ...options,
    types,
    estimate: options.estimate ?? (mappable && 'cut'),
    named: options.type !== undefined || 'chunks' in input,
    essential: mappable ? ['mass', 'id', 'support'] : [],
  });
  const cut = await record(
    options.toUnits === undefined ? chosen : withBaseUnits(chosen, parseBaseUnits(options.toUnits, '--to-units')),
  );
  await writeTogether(storedFiles('particles', list, cut, options), options.signal);
  return {
    counts: Object.fromEntries([...cut.types].map(([type, { count }]) => [type, count])),
    provenance: cut.provenance,
  };
}

/** Writes the particles that meet `select` as GADGET-style HDF5 or as CSV. It streams, and never replaces its input. */
export function extract(
  paths: string | readonly string[],
  input: Input,
  options: ExtractOptions = {},
): Promise<Extracted> {
  return extractAndRecord(paths, input, options, async (cut) => cut);
}

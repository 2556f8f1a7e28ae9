// Writes chosen particles, in the formats that the paths' extensions name.
import { basename, extname } from 'node:path';
import { POINT_OPTIONS, type PointOptions } from '../analysis/bodies/body.js';
import { cutOut, type CutOut } from '../analysis/subsets/cut-out.js';
import { UsageError } from '../core/errors.js';
import type { Provenance } from '../maps/map.js';
import { checkOptionNames } from '../core/options/table.js';
import { AllParticles } from '../particles/memory/all.js';
import { ParticleCollection, typesOf } from '../particles/memory/collection.js';
import { checkSource, namesOf } from '../particles/memory/load.js';
import { pathsOf } from '../particles/paths.js';
import type { Source } from '../particles/source.js';
import { Snapshot } from '../snapshots/snapshot.js';
import { didYouMean } from '../core/suggest.js';
import { checkDestinations, listOfPaths, writeTogether } from '../formats/files/files.js';

/** The flags of `sphmap extract`. */
export interface ExtractOptions extends PointOptions {
  /** One or several, of a snapshot or a collection. Default: all for which `select` can be evaluated. */
  type?: string | readonly string[];
  /** Stored columns, fields or expressions. Positions always come too, and in HDF5 masses, IDs and supports. Default: all stored. */
  columns?: string | readonly string[];
  /** Whether supports and densities that are not stored are estimated. Default: for HDF5, in types that are cut. */
  estimate?: boolean;
}

/** What `extract` wrote. */
export interface Extracted {
  /** The particles written, by type. */
  readonly counts: Readonly<Record<string, number>>;
  readonly provenance: Provenance;
}

type Input = Snapshot | ParticleCollection | Source;

const EXTENSIONS = ['.hdf5', '.h5', '.csv'];

const isCsv = (path: string): boolean => extname(path).toLowerCase() === '.csv';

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
    throw new UsageError('type chooses among those of a snapshot or a collection. Leave it out here.');
  const members = input.members ?? [input];
  const names =
    input instanceof AllParticles ? [...input.ranges.keys()] : members.map(({ origin }) => origin?.type ?? 'gas');
  return new Map(members.map((member, i) => [names[i].replaceAll('+', '_'), member]));
}

/** Throws, before any work is spent, if a cut-out could not be written here. */
export function checkExtractOutputs(
  paths: string | readonly string[],
  options: ExtractOptions,
  inputs: readonly string[],
): readonly string[] {
  if (Array.isArray(paths) && paths.length === 0)
    throw new UsageError('Name an output, such as -o cut.hdf5 or -o cut.csv.');
  const list = listOfPaths(paths, 'cut.hdf5');
  checkDestinations(list, inputs);
  for (const path of list) {
    const extension = extname(path).toLowerCase();
    if (EXTENSIONS.includes(extension)) continue;
    const hint = didYouMean(extension, EXTENSIONS);
    throw new UsageError(
      `Particles cannot be written as ${basename(path)}. Use one of ${EXTENSIONS.join(', ')}.${hint}`,
    );
  }
  if (options.codeUnits && !list.some(isCsv)) {
    throw new UsageError(
      '--code-units is for CSV. HDF5 always holds the numbers as stored, with their units. Leave it out.',
    );
  }
  return list;
}

async function fill(draft: string, path: string, cut: CutOut, options: ExtractOptions): Promise<void> {
  if (isCsv(path)) await (await import('../formats/particles/csv.js')).writeCutOutCsv(draft, cut, options);
  else await (await import('../formats/particles/hdf5.js')).writeCutOutHdf5(draft, cut, options);
}

/** As `extract`, with a last word on the record. */
export async function extractStamped(
  paths: string | readonly string[],
  input: Input,
  options: ExtractOptions,
  stamp: (provenance: Provenance) => Promise<Provenance>,
): Promise<Extracted> {
  checkOptionNames(options, [...POINT_OPTIONS, 'type', 'columns', 'estimate']);
  const types = typesIn(input, options.type);
  const list = checkExtractOutputs(
    paths,
    options,
    [...types.values()].flatMap(({ origin }) => pathsOf(origin)),
  );
  const mappable = !list.every(isCsv);
  const { types: chosen, provenance } = await cutOut({
    ...{ ...options, types, estimate: options.estimate ?? (mappable && 'cut') },
    named: options.type !== undefined || 'chunks' in input,
    essential: mappable ? ['mass', 'id', 'support'] : [],
  });
  const cut = { types: chosen, provenance: await stamp(provenance) };
  await writeTogether(
    list.map((path) => ({ path, fill: (draft: string) => fill(draft, path, cut, options) })),
    options.signal,
  );
  return {
    counts: Object.fromEntries([...chosen].map(([type, { count }]) => [type, count])),
    provenance: cut.provenance,
  };
}

/** Writes the particles that meet `select` as GADGET-style HDF5 or as CSV. It streams, and never replaces its input. */
export function extract(
  paths: string | readonly string[],
  input: Input,
  options: ExtractOptions = {},
): Promise<Extracted> {
  return extractStamped(paths, input, options, async (provenance) => provenance);
}

// From a job to the recipe that its outputs carry.
import { basename } from 'node:path';
import { withPaths } from '../fields/selection/named-files.js';
import { RECIPE_VERSION, type FileRecord, type InputRecord, type Making } from '../scene/recipe-record.js';
import type { Provenance } from '../maps/map.js';
import { VERSION } from '../core/version.js';
import type { Command } from '../commands/command.js';
import { recordFiles } from '../provenance/hashes.js';
import { only, recordedFlags, withFiles, type Options } from '../commands/recorded-options.js';

export interface Input {
  readonly paths: readonly string[];
  readonly madeBy?: Making;
}

export interface Recording {
  readonly making: Making;
  /** The first file of each input, and each file that an option names. */
  readonly places: readonly (readonly [record: FileRecord, path: string])[];
  /** The provenance with this recipe, and with no folder in its selection. */
  stamp(provenance: Provenance): Provenance;
}

/** Names without folders; two files of one name are told apart by a number. */
function namer(): { keyOf: (path: string) => string; keys: Map<string, string> } {
  const keys = new Map<string, string>();
  const keyOf = (path: string): string => {
    const taken = [...keys.values()].includes(basename(path));
    if (!keys.has(path)) keys.set(path, taken ? `${keys.size + 1}:${basename(path)}` : basename(path));
    return keys.get(path) as string;
  };
  return { keyOf, keys };
}

export async function record(
  command: Command,
  given: Options,
  inputs: readonly Input[],
  signal: AbortSignal | undefined,
): Promise<Recording> {
  const { keyOf, keys } = namer();
  const options = withFiles(command, only(given, recordedFlags(command)), keyOf);
  const places: [FileRecord, string][] = [];
  const recorded = async (paths: readonly string[]): Promise<FileRecord[]> => {
    const files = await recordFiles(paths, given.hash, signal);
    places.push([files[0], paths[0]]);
    return files;
  };
  const records: InputRecord[] = [];
  for (const { paths, madeBy } of inputs) records.push({ files: await recorded(paths), ...(madeBy && { madeBy }) });
  const named: [string, FileRecord][] = [];
  for (const [path, key] of keys) named.push([key, (await recorded([path]))[0]]);

  const making: Making = {
    ...{ version: RECIPE_VERSION, release: VERSION, command: command.name, inputs: records, options },
    ...(named.length > 0 && { named: Object.fromEntries(named) }),
  };
  const stamp = ({ select, ...provenance }: Provenance): Provenance => ({
    ...provenance,
    ...(select !== undefined && { select: withPaths(select, (path) => keys.get(path) ?? basename(path)) }),
    recipe: making,
  });
  return { making, places, stamp };
}

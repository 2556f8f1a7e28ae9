// The options that a map's file records, for overlays that go back to its snapshot.
import type { Making } from '../../maps/making.js';
import type { AnyMap } from '../../maps/map.js';
import { GRID_OPTIONS, type GridOptions } from '../../maps/options.js';
import { picked } from '../../options.js';
import type { OpenOptions } from '../../snapshots/open.js';
import { optionName } from '../commands/command.js';
import { SNAPSHOT } from '../commands/snapshot-flags.js';
import { KINDS, mapOptionsOf, type MapCommand } from '../map-request.js';
import { Locator } from '../recipes/locate.js';
import { recordedFlags, withFiles, type Options } from '../recipes/options.js';
import { checkedMaking, checkedOptions, commandNamed } from '../recipes/schema.js';

export interface Recorded {
  readonly open: OpenOptions;
  readonly map: GridOptions;
}

/** The job that read the snapshot, behind any that converted or observed its map. */
function firstJob(making: Making | undefined): Making | undefined {
  return !making || Object.hasOwn(KINDS, making.command) ? making : firstJob(making.inputs.at(0)?.madeBy);
}

/** A table that is not found keeps its bare name, and so is missed only by an overlay that needs it. */
export async function recordedOptions({ provenance }: AnyMap, path: string, signal?: AbortSignal): Promise<Recorded> {
  const making = firstJob(provenance.recipe && checkedMaking(provenance.recipe, path));
  if (!making) return { open: {}, map: { select: provenance.select } };
  const command = commandNamed(making.command, path);
  const locator = new Locator(path, making, [], signal);
  const places = new Map<string, string | undefined>();
  for (const [key, file] of Object.entries(making.named ?? {})) places.set(key, (await locator.find([file]))?.path);
  const given = checkedOptions(recordedFlags(command), making.options, `the recipe in ${path}`);
  const options = withFiles(command, given, (key) => places.get(key) ?? key);
  const open = picked<Options>(options, Object.keys(SNAPSHOT).map(optionName)) as OpenOptions;
  const map = picked<Options>(options, GRID_OPTIONS) as GridOptions;
  return { open, map: mapOptionsOf({ command: making.command as MapCommand, open, map }) };
}

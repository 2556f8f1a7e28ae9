// What a script makes of a snapshot carries the recipe of the command that does the same, where there is one.
import { optionsOf, type Command } from '../commands/command.js';
import { recordedTable } from '../commands/recorded-options.js';
import { flagName } from '../core/names.js';
import { recordedValue } from '../core/options/kinds.js';
import { givenOptions, type Options } from '../core/options/table.js';
import { rethrowShortage } from '../core/resources.js';
import { HOOKS } from '../core/work.js';
import { isBuiltIn, REGISTRY } from '../fields/registry.js';
import type { HaloCatalogue } from '../halos/catalogue.js';
import type { Opening, Source } from '../particles/source.js';
import { asUnrepeatable, withRecipeOptions, type Provenance } from '../scene/provenance.js';
import { OPEN } from '../snapshots/options.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { Recorder } from './recorder.js';

type Result = { readonly provenance: Provenance };

function isPlain(value: unknown): boolean {
  if (Array.isArray(value)) return value.every((item) => typeof item === 'string' || typeof item === 'number');
  return ArrayBuffer.isView(value) || ['string', 'number', 'boolean'].includes(typeof value);
}

/** The options as flags, and why they do not say all, if they do not. */
function asFlags(command: Command, options: Options): { flags: Options; unrepeatable?: string } {
  const table = optionsOf(command);
  const defined = [...REGISTRY.keys()].filter((name) => !isBuiltIn(name));
  const flags: Record<string, unknown> = {};
  let unrepeatable: string | undefined;
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || Object.hasOwn(HOOKS, name)) continue;
    if (!Object.hasOwn(table, name) || !isPlain(value)) {
      unrepeatable ??= `its option ${name} was a script's own ${typeof value === 'function' ? 'function' : 'value'}`;
      continue;
    }
    flags[name] = recordedValue(table[name], name === 'quantity' ? [value].flat() : value, `--${flagName(name)}`);
    const field = String(value)
      .match(/\w+/g)
      ?.find((word) => defined.includes(word));
    if (field) unrepeatable ??= `its field "${field}" is a script's own function`;
  }
  return { flags, unrepeatable };
}

async function commandNamed(name: string): Promise<Command | undefined> {
  return (await import('../commands/index.js')).COMMANDS.find((command) => command.name === name);
}

/** Starts to hash the snapshot, and gives the function that adds the recipe to a result. */
async function startRecording(
  name: string,
  opening: Opening,
  given: Options,
): Promise<(made: Result) => Promise<Result>> {
  const command = (await commandNamed(name)) as Command;
  // Gas is the default, but a profile that names no type takes the gravity of all, and such a disc its dust too.
  const type = opening.type === 'gas' && !['profile', 'disc'].includes(name) ? undefined : opening.type;
  const halos = (given.halos as HaloCatalogue | undefined)?.files?.[0] ?? given.halos;
  const { flags, unrepeatable: reason } = asFlags(command, { ...opening.options, type, ...given, halos });
  // As a flag it would describe the snapshot, and as an option it describes the observer's universe.
  const ambiguous = Object.keys(OPEN).find((option) => given[option] !== undefined);
  const unrepeatable = reason ?? (ambiguous && `a script gave ${ambiguous} to the map and not to its snapshot`);
  const recorder = new Recorder(command, flags, { signal: given.signal as AbortSignal, notesPlaces: true });
  recorder.addSnapshot(opening.files);
  recorder.startHashing(opening.files);
  return async (result) => {
    const provenance = await recorder.attachRecipe(result.provenance, opening.files);
    return { ...result, provenance: asUnrepeatable(provenance, unrepeatable) };
  };
}

/** `make`, whose results then carry the recipe of `command`. */
export function withRecipe<Make extends (input: never, options: never) => Promise<Result | Result[]>>(
  command: string,
  make: Make,
): Make {
  return (async (input: Snapshot | Source, options: never) => {
    const opening = input?.opening;
    if (!opening) return make(input as never, options).catch(rethrowShortage);
    // The inputs are hashed beside the work. If an option is wrong, it is the work's message that counts.
    const recording = startRecording(command, opening, options ?? {});
    recording.catch(() => undefined);
    const made = await make(input as never, options).catch(rethrowShortage);
    const attachRecipe = await recording;
    return Array.isArray(made) ? Promise.all(made.map(attachRecipe)) : attachRecipe(made);
  }) as unknown as Make;
}

/** A result that a script has changed, which its recipe therefore no longer gives. */
export function markUnrepeatable<Made extends Result | readonly Result[]>(made: Made, reason: string): Made {
  const mark = (result: Result): Result => ({ ...result, provenance: asUnrepeatable(result.provenance, reason) });
  return (Array.isArray(made) ? made.map(mark) : mark(made as Result)) as Made;
}

/** A command's figure takes sinks and a closer view from the particles, so the recipe of a figure without them says so. */
export function asDrawnWithoutParticles<Made extends Result>(map: Made): Made {
  const { recipe, view } = map?.provenance ?? {};
  if (!recipe || !['map', 'slice', 'ppv'].includes(recipe.command)) return map;
  const lacking = { sinks: false, ...(view?.closeUp && recipe.command !== 'ppv' && { closerView: false }) };
  return { ...map, provenance: withRecipeOptions(map.provenance, { ...lacking, ...recipe.options }) };
}

/** The figure of a recipe shows all its quantities, so a figure of only some is not that one. */
export function markIfSomeOnly<Made extends Result>(maps: readonly Made[]): readonly Made[] {
  const { options } = maps[0]?.provenance?.recipe ?? {};
  if (!options || maps.length >= [options.quantity].flat().length) return maps;
  return markUnrepeatable(maps, 'a script drew only some of its maps');
}

/** The result, whose recipe then also holds the options that it is written with. */
export async function withWriteOptions<Made extends Result>(result: Made, options: object): Promise<Made> {
  const recipe = result?.provenance?.recipe;
  const command = recipe && (await commandNamed(recipe.command));
  if (!command) return result;
  const { flags, unrepeatable } = asFlags(command, options as Options);
  const provenance = withRecipeOptions(result.provenance, givenOptions(recordedTable(command), flags));
  return { ...result, provenance: asUnrepeatable(provenance, unrepeatable) };
}

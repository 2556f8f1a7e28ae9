// What a script makes of a snapshot carries the recipe of the command that does the same, where there is one.
import { isBuiltIn, REGISTRY } from '../fields/registry.js';
import type { Provenance } from '../scene/provenance.js';
import type { Opening, Source } from '../particles/source.js';
import { rethrowShortage } from '../core/resources.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { flagsOf, type Command } from '../commands/command.js';
import { recordedValue } from '../core/options/kinds.js';
import { optionName } from '../core/options/table.js';
import { OPEN } from '../snapshots/options.js';
import { optionsAmong, recordedFlags, type Options } from '../commands/recorded-options.js';
import { Recorder } from './recorder.js';
import { HOOKS } from '../core/work.js';

type Result = { readonly provenance: Provenance };

function isPlain(value: unknown): boolean {
  if (Array.isArray(value)) return value.every((item) => typeof item === 'string' || typeof item === 'number');
  return ArrayBuffer.isView(value) || ['string', 'number', 'boolean'].includes(typeof value);
}

/** The options as flags, and why they do not say all, if they do not. */
function asFlags(command: Command, options: Options): { flags: Options; unrepeatable?: string } {
  const known = new Map([...flagsOf(command)].map(([name, flag]) => [optionName(name), [name, flag] as const]));
  const defined = [...REGISTRY.keys()].filter((name) => !isBuiltIn(name));
  const flags: Record<string, unknown> = {};
  let unrepeatable: string | undefined;
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || Object.hasOwn(HOOKS, name)) continue;
    const flag = known.get(name);
    if (!flag || !isPlain(value)) {
      unrepeatable ??= `its option ${name} was a script's own ${typeof value === 'function' ? 'function' : 'value'}`;
      continue;
    }
    flags[name] = recordedValue(flag[1], name === 'quantity' ? [value].flat() : value, `--${flag[0]}`);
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
): Promise<(result: Result) => Promise<Result>> {
  const command = (await commandNamed(name)) as Command;
  // Gas is the default, but a profile that names no type takes the gravity of all, and such a disc its dust too.
  const type = opening.type === 'gas' && !['profile', 'disc'].includes(name) ? undefined : opening.type;
  const { flags, unrepeatable: reason } = asFlags(command, { ...opening.options, type, ...given });
  // As a flag it would describe the snapshot, and as an option it describes the observer's universe.
  const ambiguous = Object.keys(OPEN).find((option) => given[option] !== undefined);
  const unrepeatable = reason ?? (ambiguous && `a script gave ${ambiguous} to the map and not to its snapshot`);
  const recorder = new Recorder(command, flags, { signal: given.signal as AbortSignal, notesPlaces: true });
  recorder.addSnapshot(opening.files);
  recorder.startHashing(opening.files);
  return async (result) => {
    const provenance = await recorder.attachRecipe(result.provenance, opening.files);
    const recipe = provenance.recipe && unrepeatable ? { ...provenance.recipe, unrepeatable } : provenance.recipe;
    return { ...result, provenance: { ...provenance, recipe } };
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
  const mark = (result: Result): Result => {
    const { provenance } = result;
    const recipe = provenance.recipe && { unrepeatable: reason, ...provenance.recipe };
    return { ...result, provenance: recipe ? { ...provenance, recipe } : provenance };
  };
  return (Array.isArray(made) ? made.map(mark) : mark(made as Result)) as Made;
}

/** Results whose recipes also hold the options that they are written with. */
export async function withWriteOptions<Made extends Result>(
  results: readonly Made[],
  options: object,
): Promise<Made[]> {
  const written: Made[] = [];
  for (const result of results) {
    const recipe = result?.provenance?.recipe;
    const command = recipe && (await commandNamed(recipe.command));
    const { flags, unrepeatable } = command ? asFlags(command, options as Options) : { flags: {} };
    if (!command || (Object.keys(flags).length === 0 && !unrepeatable)) written.push(result);
    else {
      const changed = {
        ...(unrepeatable && { unrepeatable }),
        ...recipe,
        options: optionsAmong({ ...recipe.options, ...flags }, recordedFlags(command)),
      };
      written.push({ ...result, provenance: { ...result.provenance, recipe: changed } });
    }
  }
  return written;
}

// What a recipe from a TOML file or a script must look like. The command's own tables check its options.
import { optionsOf } from '../commands/command.js';
import { COMMANDS } from '../commands/index.js';
import { isPaths } from '../commands/recorded-options.js';
import { firstFailure, isNumber, isRecord, isText, optional } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import { flagName } from '../core/names.js';
import type { Options } from '../core/options/table.js';
import { didYouMean } from '../core/suggest.js';
import { checkVersion } from '../formats/record.js';
import { RECIPE_VERSION } from '../scene/recipe-record.js';
import type { Recipe } from './recipe.js';

interface Outline extends Recipe {
  readonly defaults: Options;
}

/** A date in TOML is an object too. */
const isTable = (value: unknown): boolean => isRecord(value) && !(value instanceof Date);

const OUTLINE = {
  version: isNumber,
  command: isText,
  inputs: optional(isPaths),
  outputs: optional(isPaths),
  options: optional(isTable),
  defaults: optional(isTable),
};

const EXAMPLES: Options = {
  version: RECIPE_VERSION,
  command: '"map"',
  inputs: '["snap_010"]',
  outputs: '["map.fits"]',
};

function hintForKey(key: string, commandName: unknown): string {
  const keys = Object.keys(OUTLINE);
  const command = COMMANDS.find(({ name }) => name === commandName);
  const option = command && didYouMean(key, Object.keys(optionsOf(command)).map(flagName));
  return (
    didYouMean(key, keys) || (option ? `${option} Options go under [options].` : ` The keys are ${keys.join(', ')}.`)
  );
}

/** A recipe from TOML or from a script, with empty lists and tables for those that it omits. */
export function checkedOutline(data: Options, where: string): Outline {
  if (typeof data.version === 'number') checkVersion(data.version, where, 'recipe', RECIPE_VERSION);
  const unknown = Object.keys(data).find((key) => !Object.hasOwn(OUTLINE, key));
  if (unknown !== undefined) {
    throw new UsageError(`${where} has the unknown key "${unknown}".${hintForKey(unknown, data.command)}`);
  }
  const key = firstFailure(data, OUTLINE);
  if (key === undefined) {
    const { command, inputs = [], outputs = [], options = {}, defaults = {} } = data;
    return { command, inputs: [inputs].flat(), outputs: [outputs].flat(), options, defaults } as Outline;
  }
  const example = key in EXAMPLES ? `${key} = ${EXAMPLES[key]}` : `[${key}]`;
  throw new UsageError(`In ${where}, "${key}" is ${key in data ? 'malformed' : 'missing'}. Write it as in ${example}.`);
}

export function checkedRecipe(fromScript: Recipe): Recipe {
  return checkedOutline({ version: RECIPE_VERSION, ...fromScript }, 'the recipe');
}

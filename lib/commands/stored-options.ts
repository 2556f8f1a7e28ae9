// The options of a recipe that comes from a file. They are data: only the names in a command's tables get through.
import { UsageError } from '../core/errors.js';
import { unlistedFile } from '../core/file-guard.js';
import { recordedValue } from '../core/options/kinds.js';
import { flagName, optionName, type Form, type Option } from '../core/options/table.js';
import { didYouMean } from '../core/suggest.js';
import { Locator } from '../provenance/locate.js';
import type { RecipeRecord } from '../scene/recipe-record.js';
import type { Command } from './command.js';
import { recordedFlags, withFiles, type Options } from './recorded-options.js';
import { anyOf, isFlag, isNumber, isText, listOf, matching, type Test } from '../core/checks.js';

const isWord = anyOf(isText, isNumber);
const isWords = anyOf(isWord, (value) => listOf(isWord)(value) && (value as unknown[]).length > 0);
const isPath = matching(/^[^\0]+$/);
export const isPaths = anyOf(isPath, listOf(isPath));

/** What a file may hold for an option of each form. Whether the value itself is right is for the option's own parser. */
const SHAPES: Readonly<Record<Form, readonly [fits: Test, expected: string]>> = {
  script: [() => false, 'given by a script'],
  switch: [isFlag, 'true or false'],
  number: [isWord, 'a number'],
  numbers: [isWords, 'a list of numbers'],
  text: [isWords, 'a text, a number or a list of those'],
  texts: [isWords, 'a text or a list of texts'],
  path: [isPath, 'a path in quotes'],
  'field-or-path': [isPath, 'a field, or a path, in quotes'],
  list: [isPaths, 'a text or a list of texts'],
  destination: [isPath, 'a path in quotes'],
};

/** Keys may be spelt as flags or as in the library. Values come back in the form that the command line gives. */
export function checkedOptions(flags: ReadonlyMap<string, Option>, options: Options, where: string): Options {
  const checked = new Map<string, unknown>();
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const flag = flagName(optionName(key));
    const row = flags.get(flag);
    if (!row) {
      const known = [...flags.keys()];
      const hint = didYouMean(key.replaceAll('_', '-'), known) || ` The keys are ${known.join(', ')}.`;
      throw new UsageError(`${where} has the unknown option "${key}".${hint}`);
    }
    if (checked.has(optionName(flag))) throw new UsageError(`${where} gives "${flag}" twice. Remove one.`);
    const [fits, expected] = SHAPES[row.form];
    if (!fits(value)) {
      throw new UsageError(`In ${where}, "${key}" must be ${expected}; got ${JSON.stringify(value)}. ${row.describe}.`);
    }
    checked.set(optionName(flag), recordedValue(row, value, `--${flag}`));
  }
  return Object.fromEntries(checked);
}

/** The options of the recipe in `output`, with the path of each file that it lists. Any other file is refused. */
export function optionsWithPaths(
  command: Command,
  output: string,
  making: RecipeRecord,
  paths: ReadonlyMap<string, string>,
): Options {
  const given = checkedOptions(recordedFlags(command), making.options, `the recipe in ${output}`);
  return withFiles(command, given, (key) => {
    const path = paths.get(key);
    if (path === undefined) throw unlistedFile(output, key);
    return path;
  });
}

/**
 * For a job that uses the options of an output, but may not need their files. A file that is not found keeps its bare
 * name, so it causes an error only if it is read.
 */
export async function listedOptions(
  command: Command,
  output: string,
  making: RecipeRecord,
  signal: AbortSignal | undefined,
): Promise<{ options: Options; listed: string[] }> {
  const locator = new Locator(output, making, [], signal);
  const paths = new Map<string, string>();
  for (const [key, file] of Object.entries(making.named ?? {})) {
    paths.set(key, (await locator.find([file]))?.path ?? file.name);
  }
  return { options: optionsWithPaths(command, output, making, paths), listed: [...paths.values()] };
}

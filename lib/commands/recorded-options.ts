// The options of a recipe, and the files that they name. Those from a file are data: only the names in a table pass.
import { anyOf, isText, isNumber, listOf, matching, isFlag, type Test } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import { unlistedFile } from '../core/file-guard.js';
import { optionName, flagName } from '../core/names.js';
import { recordedValue } from '../core/options/kinds.js';
import { filterTable, type OptionTable, type Options, type Form } from '../core/options/table.js';
import { didYouMean } from '../core/suggest.js';
import { withPaths } from '../fields/selection/named-files.js';
import { isMapFile } from '../formats/map-files.js';
import { Locator } from '../provenance/locate.js';
import { RIVAL_VIEWS } from '../scene/orientation.js';
import { FIRST_RELEASE } from '../provenance/releases/index.js';
import type { RecipeRecord } from '../scene/recipe-record.js';
import { optionsOf, type Command, type Job } from './command.js';
import { withoutTex } from '../plot/labels/tex.js';

/** These change how a job runs, and nothing that it makes. */
const OF_THE_RUN = ['threads', 'chunkSize', 'quiet', 'json', 'dryRun', 'output'];

/** These hold free text, which never names a file. */
const FREE_TEXT = /(title|label|text)$/i;

/** Of each group, a job takes only one. */
const ALTERNATIVES: readonly (readonly string[])[] = [
  ...RIVAL_VIEWS,
  ['width', 'xlim'],
  ['width', 'ylim'],
  ['depth', 'zlim'],
  ['redshift', 'distance'],
  ['band', 'restBand'],
];

/** The options that an output records. None of them names a file to write. */
export function recordedTable(command: Command): OptionTable {
  return filterTable(optionsOf(command), ({ form }, name) => form !== 'destination' && !OF_THE_RUN.includes(name));
}

/** The options with each file that they name replaced. */
export function withFiles(table: OptionTable, options: Options, replace: (path: string) => string): Options {
  const changed = { ...options };
  for (const [name, { form, isPath: namesFile = isMapFile }] of Object.entries(table)) {
    const value = options[name];
    if (value === undefined || FREE_TEXT.test(name)) continue;
    const change = (item: unknown): unknown => {
      if (typeof item !== 'string') return item;
      const isPath = form === 'path' || form === 'destination' || (form === 'field-or-path' && namesFile(item));
      return isPath ? replace(item) : /["'`]/.test(item) ? withPaths(item, replace) : item;
    };
    changed[name] = Array.isArray(value) ? value.map(change) : change(value);
  }
  return changed;
}

/** The options of a recipe that `release` wrote. The first had no TeX, so its dollar signs stay as they are. */
export function withTextsOfRelease(options: Options, release: string | undefined): Options {
  if (release !== FIRST_RELEASE) return options;
  const escape = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(escape) : typeof value === 'string' ? withoutTex(value) : value;
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [name, FREE_TEXT.test(name) ? escape(value) : value]),
  );
}

/** The files that the options name. */
export function filesNamedIn(table: OptionTable, options: Options): string[] {
  const paths: string[] = [];
  withFiles(table, options, (path) => {
    paths.push(path);
    return path;
  });
  return paths;
}

/** `overrides` replace the options of the same name, and those that they rule out. */
export function withOverrides(options: Options, overrides: Options): Options {
  const given = Object.keys(overrides).filter((name) => overrides[name] !== undefined);
  const excluded = ALTERNATIVES.filter((group) =>
    group.some((name) => given.includes(name) && overrides[name] !== false),
  ).flat();
  const kept = Object.entries(options).filter(([name]) => !excluded.includes(name));
  return Object.fromEntries([...kept, ...given.map((name) => [name, overrides[name]])]);
}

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
export function checkedOptions(table: OptionTable, options: Options, where: string): Options {
  const checked: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const name = optionName(key);
    if (!Object.hasOwn(table, name)) {
      const known = Object.keys(table).map(flagName);
      const hint = didYouMean(key.replaceAll('_', '-'), known) || ` The keys are ${known.join(', ')}.`;
      throw new UsageError(`${where} has the unknown option "${key}".${hint}`);
    }
    if (name in checked) throw new UsageError(`${where} gives "${flagName(name)}" twice. Remove one.`);
    const row = table[name];
    const [fits, expected] = SHAPES[row.form];
    if (!fits(value)) {
      throw new UsageError(`In ${where}, "${key}" must be ${expected}; got ${JSON.stringify(value)}. ${row.describe}.`);
    }
    checked[name] = recordedValue(row, value, `--${flagName(name)}`);
  }
  return checked;
}

/** The options of the recipe in `output`, with the path of each file that it lists. Any other file is refused. */
export function optionsWithPaths(
  command: Command,
  output: string,
  given: Options,
  paths: Map<string, string>,
): Options {
  const table = recordedTable(command);
  return withFiles(table, checkedOptions(table, given, `the recipe in ${output}`), (key) => {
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
  job: Job,
  output: string,
  recipe: RecipeRecord,
): Promise<[Options, files: string[]]> {
  const locator = new Locator(output, recipe, [], job.signal);
  const paths = new Map<string, string>();
  for (const [key, file] of Object.entries(recipe.named ?? {})) {
    paths.set(key, (await locator.find([file]))?.path ?? file.name);
  }
  return [
    optionsWithPaths(job.commandNamed(recipe.command, output), output, recipe.options, paths),
    [...paths.values()],
  ];
}

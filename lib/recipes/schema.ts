// What a recipe from a file must look like. It is data: only names from the table of commands and flags get through.
import { z } from 'zod';
import { InputError, UsageError } from '../core/errors.js';
import { checkVersion } from '../formats/record.js';
import { RECIPE_VERSION, type Making } from '../scene/recipe-record.js';
import { MOST_SHARDS } from '../maps/parts/part.js';
import { choiceOf } from '../core/options/values.js';
import { didYouMean } from '../core/suggest.js';
import type { Command } from '../commands/command.js';
import { recordedValue } from '../core/options/kinds.js';
import { optionName } from '../core/options/table.js';
import type { Option } from '../core/options/table.js';
import { COMMANDS } from '../commands/index.js';
import { HASH_PATTERN } from '../provenance/hashes.js';
import type { Options } from '../commands/recorded-options.js';

/** Of an output made from an output made from … */
const LONGEST_CHAIN = 32;

const word = z.union([z.string(), z.number()]);
const list = z.union([word, z.array(word).min(1)]);
const path = z.string().regex(/^[^\0]+$/);
const paths = z.union([path, z.array(path)]);

const VALUES: Readonly<Record<Option['form'], readonly [schema: z.ZodType, wanted: string]>> = {
  script: [z.never(), 'given by a script'],
  switch: [z.boolean(), 'true or false'],
  number: [word, 'a number'],
  numbers: [list, 'a list of numbers'],
  text: [list, 'a text, a number or a list of those'],
  texts: [list, 'a text or a list of texts'],
  path: [path, 'a path in quotes'],
  'field-or-path': [path, 'a field, or a path, in quotes'],
  list: [paths, 'a text or a list of texts'],
  destination: [path, 'a path in quotes'],
};

const table = z.record(z.string(), z.unknown());

const RECIPE = z.strictObject({
  version: z.number(),
  command: z.string(),
  inputs: paths.optional(),
  outputs: paths.optional(),
  options: table.optional(),
  defaults: table.optional(),
});

const FILE = z.object({
  name: z.string().regex(/^(?!\.\.?$)[^/\0]+$/),
  bytes: z.number().int().nonnegative(),
  hash: z.string().regex(HASH_PATTERN).optional(),
});

const MAKING = z.object({
  version: z.number(),
  release: z
    .string()
    .regex(/^\d+\.\d+\.\d+[\w.+-]*$/)
    .optional(),
  command: z.string(),
  inputs: z.array(z.object({ files: z.array(FILE).min(1), madeBy: z.unknown().optional() })),
  options: z.record(z.string(), z.union([word, z.boolean(), z.array(word)]).optional()),
  named: z.record(z.string(), FILE).optional(),
  parts: z.number().int().positive().max(MOST_SHARDS).optional(),
  unrepeatable: z.string().optional(),
});

export function commandNamed(text: string, where: string): Command {
  const names = COMMANDS.map(({ name }) => name);
  return COMMANDS[names.indexOf(choiceOf(text, names, `The command in ${where}`))];
}

function nearest(key: string, known: readonly string[]): string {
  return didYouMean(key, known) || ` The keys are ${known.join(', ')}.`;
}

/** Keys may be spelt as flags or as in the library. Values come back in the form that the command line gives. */
export function checkedOptions(flags: ReadonlyMap<string, Option>, options: Options, where: string): Options {
  const checked = new Map<string, unknown>();
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const [name, flag] = [...flags].find(([each]) => optionName(each) === optionName(key)) ?? [];
    if (!name || !flag) {
      const known = [...flags.keys()];
      throw new UsageError(`${where} has the unknown option "${key}".${nearest(key.replaceAll('_', '-'), known)}`);
    }
    if (checked.has(optionName(name))) throw new UsageError(`${where} gives "${name}" twice. Remove one.`);
    const [schema, wanted] = VALUES[flag.form];
    if (!schema.safeParse(value).success) {
      throw new UsageError(`In ${where}, "${key}" must be ${wanted}; got ${JSON.stringify(value)}. ${flag.describe}.`);
    }
    checked.set(optionName(name), recordedValue(flag, value, `--${name}`));
  }
  return Object.fromEntries(checked);
}

/** The outline of a recipe, from TOML or from a script. */
export function checkedOutline(data: Readonly<Record<string, unknown>>, where: string): z.infer<typeof RECIPE> {
  if (typeof data.version === 'number') checkVersion(data.version, where, 'recipe', RECIPE_VERSION);
  const { data: outline, error } = RECIPE.safeParse(data);
  // The schema's copy would leave out a key named __proto__ without a word.
  if (outline) return data as typeof outline;
  const keys = Object.keys(RECIPE.shape);
  const stranger = Object.keys(data).find((key) => !keys.includes(key));
  if (stranger !== undefined) {
    const flags = COMMANDS.find(({ name }) => name === data.command)?.flags ?? {};
    const option = didYouMean(stranger, Object.values(flags).flatMap(Object.keys));
    const hint =
      didYouMean(stranger, keys) || (option ? `${option} Options go under [options].` : nearest(stranger, keys));
    throw new UsageError(`${where} has the unknown key "${stranger}".${hint}`);
  }
  const key = String(error.issues[0].path[0]);
  const examples: Options = {
    version: RECIPE_VERSION,
    command: '"map"',
    inputs: '["snap_010"]',
    outputs: '["map.fits"]',
  };
  const example = key in examples ? `${key} = ${examples[key]}` : `[${key}]`;
  throw new UsageError(`In ${where}, "${key}" is ${key in data ? 'malformed' : 'missing'}. Write it as in ${example}.`);
}

/** The recipe in an output. */
export function checkedMaking(data: unknown, where: string, depth = 0): Making {
  const { version } = Object(data) as { version?: unknown };
  checkVersion(version, where, 'recipe', RECIPE_VERSION);
  const { data: making, error } = MAKING.safeParse(data);
  if (!making || depth > LONGEST_CHAIN) {
    const place = error ? `at ${error.issues[0].path.join('.')}` : 'by its depth';
    throw new InputError(`The recipe in ${where} is damaged ${place}. Copy the file again.`);
  }
  const inputs = making.inputs.map(({ files, madeBy }) => {
    return madeBy === undefined ? { files } : { files, madeBy: checkedMaking(madeBy, where, depth + 1) };
  });
  return { ...making, inputs };
}

// From the words of a command line to a recipe. yargs splits them, by the flags in the command's tables.
import { existsSync } from 'node:fs';
import yargs from 'yargs';
import { flagsOf, type Command } from '../lib/commands/command.js';
import { UsageError } from '../lib/core/errors.js';
import { optionName } from '../lib/core/names.js';
import { recordedValue } from '../lib/core/options/kinds.js';
import type { Option } from '../lib/core/options/table.js';
import { splitList } from '../lib/core/options/values.js';
import type { Recipe } from '../lib/recipes/recipe.js';
import { parseUnit } from '../lib/units/parse.js';
import { hintForFlag } from './flag-hints.js';

type Flags = ReadonlyMap<string, Option>;

const CONFIGURATION = {
  // Values stay text, as in --title 1e3. The options' own parsers read them.
  'parse-numbers': false,
  'parse-positional-numbers': false,
  // The word after a flag is its value, even with a minus sign, as in --select -z>0.
  'nargs-eats-options': true,
  // Unknown flags keep their spelling, for the error message.
  'unknown-options-as-args': true,
  'camel-case-expansion': false,
  'dot-notation': false,
  'short-option-groups': false,
  'strip-aliased': true,
  'populate--': true,
};

interface Arguments {
  /** Each flag's values, in order. */
  readonly values: ReadonlyMap<string, readonly (string | boolean)[]>;
  /** Files and unknown flags. */
  readonly others: readonly string[];
  /** What follows "--". */
  readonly literal: readonly string[];
  /** A switch that has a value, or a last flag that lacks one, as it was typed but without dashes. */
  readonly misused?: string;
}

function parseArguments(flags: Flags, words: readonly string[]): Arguments {
  let misused: string | undefined;
  const parser = yargs(words).parserConfiguration(CONFIGURATION).detectLocale(false).help(false).version(false);
  // Both of the parser's own messages end with the flag.
  parser.fail((message) => void (misused = message.split(': ').at(-1)));
  for (const [name, { form, alias = [] }] of flags) {
    parser.option(name, form === 'switch' ? { type: 'boolean', nargs: 0, alias } : { type: 'string', nargs: 1, alias });
  }
  const parsed = parser.parseSync();
  const given = Object.entries(parsed).filter(([name]) => !['_', '--', '$0'].includes(name));
  return {
    values: new Map(given.map(([name, value]) => [name, [value].flat() as (string | boolean)[]])),
    others: parsed._.map(String),
    literal: (parsed['--'] ?? []) as string[],
    misused,
  };
}

function looksLikeFlag(word: string): boolean {
  return /^-[^=]/.test(word);
}

/** The name of the flag that a word such as "-o" or "--output" is. */
function flagNamedBy(word: string | undefined, flags: Flags): string | undefined {
  return [...flags].find(([name, { alias }]) => word === `--${name}` || (alias && word === `-${alias}`))?.[0];
}

/** Says what is wrong with a flag that yargs could not take. `typed` may include "=value". */
function flagError(command: Command, flags: Flags, typed: string): UsageError {
  const [word] = typed.split('=');
  const name = flagNamedBy(word, flags);
  const switchName = name ?? word.replace(/^--no-/, '');
  if (flags.get(switchName)?.form === 'switch') {
    return new UsageError(`${word} takes no value. Write --${switchName} or --no-${switchName}.`);
  }
  if (name !== undefined) return new UsageError(`${word} needs a value. ${flags.get(name)?.describe}.`);
  return new UsageError(`"${command.name}" has no flag ${word}.${hintForFlag(command, word)}`);
}

/** In "--width -o map.fits", yargs takes "-o" as the width. */
function flagWithoutValue(flags: Flags, words: readonly string[], { values }: Arguments): string | undefined {
  return words.find((word, i) => {
    const next = words[i + 1];
    const isTaken = values.get(flagNamedBy(word, flags) ?? '')?.includes(next);
    return isTaken && next !== undefined && (next.startsWith('--') || flagNamedBy(next, flags) !== undefined);
  });
}

/** "--width 300 au" would otherwise be taken for a bare width and a file. */
function checkNotUnit(word: string, words: readonly string[]): void {
  const index = words.indexOf(word);
  const [flag, value] = index < 2 ? [] : words.slice(index - 2);
  if (!flag?.startsWith('--') || !/[\d.]$/.test(value) || existsSync(word) || !isUnit(word)) return;
  throw new UsageError(`There is no file "${word}". A unit goes without a space, as in ${flag} ${value}${word}.`);
}

function isUnit(word: string): boolean {
  try {
    return /^\p{L}/u.test(word) && Boolean(parseUnit(word));
  } catch {
    return false;
  }
}

/** Of a flag that takes one thing, the last counts. */
function recordedOption(name: string, flag: Option, all: readonly (string | boolean)[]): unknown {
  if (flag.form === 'texts') return all.map(String).flatMap(splitList);
  if (flag.joiner && all.length > 1) {
    return all.map((item) => (flag.joiner === ',' ? item : `(${item})`)).join(flag.joiner);
  }
  return recordedValue(flag, flag.form === 'list' ? all : all.at(-1), `--${name}`);
}

export function recipeOf(command: Command, words: readonly string[]): Recipe {
  const flags = flagsOf(command);
  const parsed = parseArguments(flags, words);
  const { values, others, literal, misused } = parsed;
  const wrong = flagWithoutValue(flags, words, parsed) ?? others.find(looksLikeFlag);
  if (wrong !== undefined) throw flagError(command, flags, wrong);
  if (misused !== undefined) throw flagError(command, flags, `${flags.has(misused) ? '--' : '-'}${misused}`);
  for (const word of others) checkNotUnit(word, words);

  const entries = [...values].map(([name, all]) => {
    const flag = flags.get(name);
    if (!flag || all.includes('')) throw flagError(command, flags, `--${name}`);
    if (flag.form !== 'switch' && all.includes(false)) throw flagError(command, flags, `--no-${name}`);
    return [optionName(name), recordedOption(name, flag, all)] as const;
  });
  const { output = [], ...options } = Object.fromEntries(entries);
  return { command: command.name, inputs: [...others, ...literal], outputs: output as string[], options };
}

/** The first word that is neither a flag nor, by any of these commands, a flag's value. */
export function firstFile(commands: readonly Command[], words: readonly string[]): string | undefined {
  if (words.length === 0 || !words[0].startsWith('-')) return words.at(0);
  const flags = commands.flatMap((command) => [...flagsOf(command)]).filter(([, { form }]) => form !== 'switch');
  const { others, literal } = parseArguments(new Map(flags), words);
  return others.find((word) => !word.startsWith('-')) ?? literal.at(0);
}

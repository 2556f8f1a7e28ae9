// From the words of a command line to a recipe.
import { existsSync } from 'node:fs';
import { UsageError } from '../lib/core/errors.js';
import { flagsOf, type Command } from '../lib/commands/command.js';
import { recordedValue } from '../lib/core/options/kinds.js';
import { optionName, type Option } from '../lib/core/options/table.js';
import type { Recipe } from '../lib/recipes/recipe.js';
import { splitList } from '../lib/core/options/values.js';
import { parseUnit } from '../lib/units/parse.js';
import { hintForFlag } from './strange-flags.js';

/** Of a flag that takes one thing, the last counts. */
function valueOf(name: string, flag: Option, all: readonly (string | boolean)[]): unknown {
  if (flag.form === 'texts') return all.map(String).flatMap(splitList);
  if (flag.joiner && all.length > 1) {
    return all.map((item) => (flag.joiner === ',' ? item : `(${item})`)).join(flag.joiner);
  }
  return recordedValue(flag, flag.form === 'list' ? all : all.at(-1), `--${name}`);
}

/** "--width 300 au" would otherwise be taken for a bare width and a file. */
function checkNoUnit([flag, value, word]: readonly string[]): void {
  if (!/^--/.test(flag) || !/[\d.]$/.test(value) || existsSync(word) || !isUnit(word)) return;
  throw new UsageError(`"${word}" is no file. A unit goes without a space, as in ${flag} ${value}${word}.`);
}

function isUnit(word: string): boolean {
  try {
    return /^\p{L}/u.test(word) && Boolean(parseUnit(word));
  } catch {
    return false;
  }
}

/** The word after a flag is its value, even where it begins with a minus sign. */
export function recipeOf(command: Command, words: readonly string[]): Recipe {
  const flags = flagsOf(command);
  const longName = (word: string): string | undefined => {
    if (word.startsWith('--')) return flags.has(word.slice(2)) ? word.slice(2) : undefined;
    return [...flags].find(([, { alias }]) => alias && word === `-${alias}`)?.[0];
  };
  const inputs: string[] = [];
  const given = new Map<string, (string | boolean)[]>();
  for (let i = 0; i < words.length; i++) {
    if (words[i] === '--') {
      inputs.push(...words.slice(i + 1));
      break;
    }
    const [, word, attached] = /^([^=]*)(?:=(.*))?$/s.exec(words[i]) ?? [];
    if (!/^-./.test(word)) {
      if (i >= 2) checkNoUnit(words.slice(i - 2));
      inputs.push(words[i]);
      continue;
    }
    const negated = word.startsWith('--no-') && flags.get(word.slice(5))?.form === 'switch';
    const name = negated ? word.slice(5) : longName(word);
    if (name === undefined) throw new UsageError(`"${command.name}" has no flag ${word}.${hintForFlag(command, word)}`);
    const { form, describe } = flags.get(name) as Option;
    if (form === 'switch' && attached !== undefined) {
      throw new UsageError(`${word} takes no value. Write --${name} or --no-${name}.`);
    }
    const value = form === 'switch' ? !negated : (attached ?? words[++i] ?? '');
    if (
      typeof value === 'string' &&
      (!value || (attached === undefined && (value.startsWith('--') || longName(value))))
    ) {
      throw new UsageError(`${word} needs a value. ${describe}.`);
    }
    given.set(name, [...(given.get(name) ?? []), value]);
  }
  const { output = [], ...options } = Object.fromEntries(
    [...given].map(([name, all]) => [optionName(name), valueOf(name, flags.get(name) as Option, all)]),
  );
  return { command: command.name, inputs, outputs: output as string[], options };
}

/** The first word that is neither a flag nor, by any of these commands, a flag's value. */
export function firstFile(commands: readonly Command[], words: readonly string[]): string | undefined {
  const flags = commands.flatMap((command) => [...flagsOf(command)]).filter(([, { form }]) => form !== 'switch');
  const takesValue = (word: string): boolean =>
    flags.some(([name, { alias }]) => word === `--${name}` || word === `-${alias}`);
  for (let i = 0; i < words.length; i += takesValue(words[i]) ? 2 : 1) {
    if (words[i] === '--') return words.at(i + 1);
    if (!words[i].startsWith('-')) return words[i];
  }
  return undefined;
}

// From the words of a command line to a recipe.
import { UsageError } from '../lib/errors.js';
import { flagsOf, flagValue, optionName, type Command } from '../lib/jobs/commands/command.js';
import type { Flag } from '../lib/jobs/commands/flags.js';
import type { Recipe } from '../lib/jobs/job.js';
import { splitList } from '../lib/options.js';
import { didYouMean } from '../lib/suggest.js';

/**
 * Joins each flag to its value, so that a value may begin with a minus sign, and refuses flags that the command lacks.
 */
export function joinValues(command: Command, words: readonly string[]): string[] {
  const flags = flagsOf(command);
  const longName = (word: string): string | undefined => {
    if (word.startsWith('--')) return flags.has(word.slice(2)) ? word.slice(2) : undefined;
    return [...flags].find(([, { alias }]) => alias && word === `-${alias}`)?.[0];
  };
  const joined: string[] = [];
  for (let i = 0; i < words.length; i++) {
    if (words[i] === '--') return [...joined, ...words.slice(i)];
    const [, word, attached] = /^([^=]*)(?:=(.*))?$/s.exec(words[i]) ?? [];
    const negated = word.startsWith('--no-') && flags.get(word.slice(5))?.takes === 'nothing';
    const name = negated ? word.slice(5) : longName(word);
    if (!/^-./.test(word) || ['--help', '-h', '--version'].includes(word)) joined.push(words[i]);
    else if (name === undefined) {
      const known = [...flags.keys()].map((flag) => `--${flag}`);
      const hint = didYouMean(word.replace(/^-+/, '--'), known) || ` See "sphmap ${command.name} --help".`;
      throw new UsageError(`"${command.name}" has no flag ${word}.${hint}`);
    } else if (flags.get(name)?.takes === 'nothing') {
      if (attached !== undefined) throw new UsageError(`${word} takes no value. Write --${name} or --no-${name}.`);
      joined.push(word);
    } else {
      const value = attached ?? words[++i];
      if (!value || (attached === undefined && (value.startsWith('--') || longName(value)))) {
        throw new UsageError(`${word} needs a value. ${flags.get(name)?.describe}.`);
      }
      joined.push(`--${name}=${value}`);
    }
  }
  return joined;
}

/** Of a flag that may not be repeated, the last counts. */
function valueOf(name: string, flag: Flag, parsed: unknown): unknown {
  const all = [parsed].flat() as string[];
  if (flag.takes === 'texts') return all.flatMap(splitList);
  return flagValue(name, flag, flag.takes === 'paths' ? all : all.at(-1));
}

/** The first word that is neither a flag nor, by any of these commands, a flag's value. */
export function firstFile(commands: readonly Command[], words: readonly string[]): string | undefined {
  const flags = commands.flatMap((command) => [...flagsOf(command)]).filter(([, { takes }]) => takes !== 'nothing');
  const takesValue = (word: string): boolean =>
    flags.some(([name, { alias }]) => word === `--${name}` || word === `-${alias}`);
  for (let i = 0; i < words.length; i += takesValue(words[i]) ? 2 : 1) {
    if (words[i] === '--') return words.at(i + 1);
    if (!words[i].startsWith('-')) return words[i];
  }
  return undefined;
}

export function recipeOf(command: Command, inputs: string[], parsed: Readonly<Record<string, unknown>>): Recipe {
  const given = [...flagsOf(command)].filter(([name]) => parsed[name] !== undefined);
  const { output = [], ...options } = Object.fromEntries(
    given.map(([name, flag]) => [optionName(name), valueOf(name, flag, parsed[name])]),
  );
  return { command: command.name, inputs, outputs: output as string[], options };
}

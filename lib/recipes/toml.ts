// Recipes as TOML files. Their paths count from the file itself.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { parse, stringify, TomlError } from 'smol-toml';
import { globSync } from 'tinyglobby';
import { optionsOf, type Command } from '../commands/command.js';
import { inNaturalOrder } from '../commands/each-snapshot.js';
import { commandNamed } from '../commands/index.js';
import {
  withOverrides,
  withFiles,
  withTextsOfRelease,
  checkedOptions,
  recordedTable,
} from '../commands/recorded-options.js';
import { InputError, shellMessageOf, UsageError } from '../core/errors.js';
import { flagName } from '../core/names.js';
import { without, givenOptions, filterTable, type Options } from '../core/options/table.js';
import { VERSION } from '../core/version.js';
import type { Assumption } from '../particles/source.js';
import { statusOf } from '../provenance/hashes.js';
import { FIRST_RELEASE } from '../provenance/releases/index.js';
import { RECIPE_VERSION } from '../scene/recipe-record.js';
import { describeFile } from '../snapshots/probe.js';
import { textIn } from '../snapshots/text/lines.js';
import type { Recipe } from './recipe.js';
import { checkedOutline } from './schema.js';

const LARGEST_BYTES = 2 ** 22;

const ABOUT_DEFAULTS = [
  '# The values of the defaults. One that you change here takes effect; the others are computed again, and a run',
  '# warns if they then differ. To keep one for other snapshots too, move it to [options].',
];

/** The release stands among the seals, where every release ignores it. A key of its own would be refused. */
const RELEASE_IN_SEALS = /\bsphmap-(\S+)/;

export interface SavedRecipe {
  readonly recipe: Recipe;
  /** The values of the defaults, if nothing in the file has been changed since. */
  readonly expected: Options;
  /** The release that saved it; undefined for one that was written by hand. */
  readonly release?: string;
  /** What its job assumed, if nothing in the file has been changed since. */
  readonly assumptions: readonly Assumption[];
}

/** Tells whether a value is still as it was written. */
function sealOf(...content: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(content)).digest('hex').slice(0, 8);
}

function readText(path: string): string {
  if (statusOf(path).bytes > LARGEST_BYTES) {
    throw new InputError(`${path} is too large for a recipe; the limit is ${LARGEST_BYTES} bytes. Check the path.`);
  }
  return textIn(readFileSync(path)).replace(/\r+\n?/g, '\n');
}

function parseToml(text: string, path: string): Record<string, unknown> {
  try {
    return parse(text);
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause;
    const what = describeFile(path);
    if (what && !what.includes('recipe'))
      throw new InputError(`${path} is not a recipe but ${what}. Give a TOML recipe or an output.`, { cause });
    const reason = shellMessageOf(cause)
      .split('\n')[0]
      .replace(/^Invalid TOML document: /, '');
    throw new UsageError(`${path} is not valid TOML at line ${cause.line}: ${reason}.\n${cause.codeblock.trimEnd()}`, {
      cause,
    });
  }
}

/** A name that exists is taken as it is, whatever characters it has. */
function expandPattern(pattern: string, folder: string, where: string): string[] {
  const from = (name: string): string => (isAbsolute(name) ? name : join(folder, name));
  if (existsSync(from(pattern)) || !/[*?[{]/.test(pattern)) return [from(pattern)];
  const options = { cwd: folder, onlyFiles: false, expandDirectories: false, absolute: isAbsolute(pattern) };
  const found = globSync(pattern, options).map((name) => from(name.replace(/\/$/, '')));
  if (found.length > 0) return inNaturalOrder(found);
  throw new InputError(`No file matches "${pattern}" of ${where}, whose paths count from its own folder.`);
}

export function readToml(path: string): SavedRecipe {
  const text = readText(path);
  const outline = checkedOutline(parseToml(text, path), path);
  const command = commandNamed(outline.command, path);
  const table = without(optionsOf(command), 'output', 'saveRecipe', 'dryRun');
  const { seals, ...listed } = outline.defaults;
  const isSealed = (...content: unknown[]): boolean => String(seals).includes(sealOf(...content));
  const defaults = Object.entries(checkedOptions(table, listed, path));
  const edited = Object.fromEntries(defaults.filter((entry) => !isSealed(...entry)));
  const release = seals === undefined ? undefined : (RELEASE_IN_SEALS.exec(String(seals))?.[1] ?? FIRST_RELEASE);
  const given = checkedOptions(table, withTextsOfRelease(outline.options, release), path);

  // The system takes ".." from a folder's real place, so a recipe that is reached by a link must too.
  const real = dirname(realpathSync(path));
  const folder = real === resolve(dirname(path)) ? dirname(path) : real;
  const from = (name: string): string => (isAbsolute(name) ? name : join(folder, name));
  const recipe = {
    command: command.name,
    inputs: outline.inputs.flatMap((pattern) => expandPattern(pattern, folder, path)),
    outputs: outline.outputs.map(from),
    options: withFiles(table, withOverrides(edited, given), from),
  };
  const untouched = Object.keys(edited).length === 0 && isSealed(outline.inputs, givenOptions(table, given));
  if (!untouched) return { recipe, release, expected: {}, assumptions: [] };
  const assumptions = [...text.matchAll(/^# Assumed: (.*)$/gm)].map(([, message]) => ({ topic: '', message }));
  return { recipe, release, expected: Object.fromEntries(defaults), assumptions };
}

function formatOptions(command: Command, options: Options): string[] {
  const names = Object.keys(optionsOf(command)).filter((name) => options[name] !== undefined);
  return names.map((name) => stringify({ [flagName(name)]: options[name] }).trim());
}

/** `defaults` are the values of the omitted options, and `remarks` what else was assumed. */
export function formatToml(
  path: string,
  command: Command,
  recipe: Recipe,
  defaults: Options = {},
  remarks: readonly string[] = [],
): string {
  const real = (name: string): string => (existsSync(name) ? realpathSync(name) : resolve(name));
  const to = (name: string): string => {
    const folder = relative(real(dirname(path)), real(dirname(name)));
    const whole = join(folder, relative(dirname(name), name));
    return whole.replaceAll(sep, '/') || '.';
  };
  // Unlike an output's own recipe, this one names all that the job writes.
  const written = filterTable(optionsOf(command), ({ form }, name) => form === 'destination' && name !== 'saveRecipe');
  const table = { ...recordedTable(command), ...written };
  const inputs = recipe.inputs.map(to);
  const options = withFiles(table, givenOptions(table, recipe.options), to);
  const found = Object.entries(checkedOptions(table, givenOptions(table, defaults), path));
  const open = found.filter(([name]) => options[name] === undefined);
  const seals = [`sphmap-${VERSION}`, sealOf(inputs, options), ...open.map((entry) => sealOf(...entry))].join(' ');
  const outputs = recipe.outputs.map((name) =>
    command.writesFolder && real(name) === real(dirname(path)) ? '.' : to(name),
  );
  const text = [
    stringify({ version: RECIPE_VERSION, command: command.name, inputs, outputs }).trim(),
    '',
    '[options]',
    ...formatOptions(command, options),
    '',
    ...ABOUT_DEFAULTS,
    '[defaults]',
    ...formatOptions(command, Object.fromEntries(open)),
    `seals = "${seals}"`,
    ...(remarks.length > 0 ? ['', ...remarks.map((remark) => `# ${remark.replace(/\p{Cc}/gu, ' ')}`)] : []),
  ];
  return `${text.join('\n')}\n`;
}

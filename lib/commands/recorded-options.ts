// The options of a recipe: their one form, and the files that they name.
import { withPaths } from '../fields/selection/named-files.js';
import { flagsOf, type Command } from './command.js';
import { optionName, type Option } from '../core/options/table.js';
import { isMapFile } from '../formats/map-files.js';

export type Options = Readonly<Record<string, unknown>>;

/** These change how a job runs, and nothing that it makes. */
const OF_THE_RUN = ['threads', 'chunk-size', 'quiet', 'json', 'dry-run', 'output'];

/** These hold free text, which never names a file. */
const FREE_TEXT = /(title|label|text)$/;

/** Of each group, a job takes only one. */
const ALTERNATIVES = [
  ['axis', 'normal', 'euler', 'faceOn', 'edgeOn'],
  ['width', 'xlim'],
  ['width', 'ylim'],
  ['depth', 'zlim'],
  ['redshift', 'distance'],
];

/** The flags that an output records. None of them names a file to write. */
export function recordedFlags(command: Command): Map<string, Option> {
  const flags = [...flagsOf(command)].filter(
    ([name, { form }]) => form !== 'destination' && !OF_THE_RUN.includes(name),
  );
  return new Map(flags);
}

export function optionsAmong(options: Options, flags: ReadonlyMap<string, Option>): Options {
  const names = [...flags.keys()].map(optionName).filter((name) => options[name] !== undefined);
  return Object.fromEntries(names.sort().map((name) => [name, options[name]]));
}

/** The options with each file that they name replaced. */
export function withFiles(command: Command, options: Options, replace: (path: string) => string): Options {
  const changed = [...flagsOf(command)].flatMap(([flag, { form }]) => {
    const value = options[optionName(flag)];
    if (value === undefined || FREE_TEXT.test(flag)) return [];
    const change = (item: unknown): unknown => {
      if (typeof item !== 'string') return item;
      const isPath = form === 'path' || form === 'destination' || (form === 'field-or-path' && isMapFile(item));
      return isPath ? replace(item) : /["'`]/.test(item) ? withPaths(item, replace) : item;
    };
    return [[optionName(flag), Array.isArray(value) ? value.map(change) : change(value)] as const];
  });
  return { ...options, ...Object.fromEntries(changed) };
}

/** The files that the options name. */
export function filesNamedIn(command: Command, options: Options): string[] {
  const paths: string[] = [];
  withFiles(command, options, (path) => {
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

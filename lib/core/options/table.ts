// An option is defined once, as a row of a table. Flags, help, completion, recipes and the library's checks all read it.
import { UsageError } from '../errors.js';
import { flagName } from '../names.js';
import { didYouMean } from '../suggest.js';

/**
 * How the shell and a recipe spell a value. `texts` may be repeated, or joined by commas; a `list` may only be repeated.
 * A `path` is a file that the job reads, which a recipe hashes. A `destination` is one that it writes, which no output
 * records. Only a script can give an option of the form `script`, such as a function.
 */
export type Form =
  'switch' | 'number' | 'numbers' | 'text' | 'texts' | 'list' | 'path' | 'field-or-path' | 'destination' | 'script';

export interface Option<Value = unknown> {
  readonly form: Form;
  readonly describe: string;
  /** Checks what a script, the shell or a recipe gave. Its result is valid input too, and parses to itself. */
  parse(given: unknown, flag: string): Value;
  /** Only where it depends on nothing else. The help names it. */
  readonly default?: Value;
  /** A letter, as in -q. */
  readonly alias?: string;
  /** Words that the shell offers for its value. */
  readonly choices?: readonly string[];
  /** For a `field-or-path`: whether a text is the path. Default: where it names the file of a map. */
  readonly isPath?: (text: string) => boolean;
  /** For a `text` that holds several items: what joins them where the flag is repeated. Else the last one counts. */
  readonly joiner?: string;
}

/** By the library's names: `faceOn` is the flag --face-on. */
export type OptionTable = Readonly<Record<string, Option>>;

/** Values by the names of their options, not yet parsed. */
export type Options = Readonly<Record<string, unknown>>;

/** With `satisfies`: a table has exactly the options of a documented interface, and parses each to a value of its type. */
export type TableOf<Options> = { readonly [Name in keyof Options]-?: Option<Exclude<Options[Name], undefined>> };

type ValueOf<Row> = Row extends { parse(given: unknown, flag: string): infer Value } ? Value : never;

type NamesWithDefault<Table> = {
  [Name in keyof Table]: Table[Name] extends { default: unknown } ? Name : never;
}[keyof Table];

/** What the code behind a boundary sees. */
export type Parsed<Table> = { readonly [Name in keyof Table]?: ValueOf<Table[Name]> } & {
  readonly [Name in NamesWithDefault<Table>]: ValueOf<Table[Name]>;
};

/** Flags that a script gives to another call. */
const ELSEWHERE: ReadonlyMap<string, string> = new Map([
  ['type', " Choose the particles with snapshot.type('gas')."],
  ...['sinks', 'contours', 'arrows', 'streamlines', 'scaleBar', 'rgb'].map((name) => {
    return [name, ' Overlays are options of mapFigure, whose result writeFigure draws.'] as const;
  }),
]);

/** The table's share of the options, checked and with its defaults. Any others are ignored. */
export function pickOptions<Table extends OptionTable>(table: Table, given: object): Parsed<Table> {
  const parsed: Record<string, unknown> = {};
  for (const [name, option] of Object.entries(table)) {
    const value = (given as Record<string, unknown>)[name];
    if (value !== undefined) parsed[name] = option.parse(value, `--${flagName(name)}`);
    else if (option.default !== undefined) parsed[name] = option.default;
  }
  return parsed as Parsed<Table>;
}

/** For the boundary of the library: as `pickOptions`, but an option that the table lacks is refused. */
export function parseOptions<Table extends OptionTable>(table: Table, given: object): Parsed<Table> {
  if (typeof given !== 'object' || given === null) throw new UsageError('The options must be an object.');
  const known = Object.keys(table);
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || known.includes(name)) continue;
    const hint = ELSEWHERE.get(name) ?? (didYouMean(name, known) || ` Use ${known.join(', ')}.`);
    throw new UsageError(`There is no option "${name}" here.${hint}`);
  }
  return pickOptions(table, given);
}

/** Those of a table's options that were given, in alphabetical order: neither parsed nor with defaults. */
export function givenOptions(table: object, options: Options): Options {
  const names = Object.keys(table).filter((name) => options[name] !== undefined);
  return Object.fromEntries(names.sort().map((name) => [name, options[name]]));
}

/** The rows of a table that pass a test. */
export function filterTable(table: OptionTable, test: (row: Option, name: string) => boolean): OptionTable {
  return Object.fromEntries(Object.entries(table).filter(([name, row]) => test(row, name)));
}

/** Some rows of a table. */
export function only<Table extends OptionTable, Name extends keyof Table>(
  table: Table,
  ...names: Name[]
): Pick<Table, Name> {
  return Object.fromEntries(names.map((name) => [name, table[name]])) as Pick<Table, Name>;
}

/** A table without some of its rows. */
export function without<Table extends OptionTable, Name extends keyof Table>(
  table: Table,
  ...names: Name[]
): Omit<Table, Name> {
  return filterTable(table, (_, name) => !names.includes(name as Name)) as Omit<Table, Name>;
}

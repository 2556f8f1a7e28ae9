// Particle types from a table's `type` column, and what SPLASH says of them and of the time in its comments.
import { InputError } from '../../core/errors.js';
import type { Assumption } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { TYPE_NAMES, type Header, type TypeName } from '../format.js';
import { quote } from './layout.js';
import { plainName } from './names.js';
import { tidyNumber } from './numbers.js';
import { readUnit, unitText } from './units.js';

const MOST_TYPES = 64;
const SPLASH_TYPE = /.{1,13}/g;

const SYNONYMS: readonly (readonly [RegExp, TypeName])[] = [
  [/^(dark|darkmatter|halo)$/, 'dm'],
  [/^disc$/, 'disk'],
  [/^stars?$/, 'stars'],
  [/^blackholes?$/, 'bh'],
  [/^sinks?$/, 'sinks'],
  [/^dust\(old\)$|m?dust$/, 'dust'],
  [/^ghost$/, 'boundary'],
];

function standardName(word: string): TypeName {
  return SYNONYMS.find(([pattern]) => pattern.test(plainName(word)))?.[1] ?? plainName(word);
}

/** Counts the rows of each type. */
export class TypeTally {
  readonly counts = new Map<TypeName, number>();
  readonly assumptions: Assumption[] = [];
  private readonly names = new Map<string, TypeName>();
  private readonly listed: readonly string[];

  constructor(
    private readonly file: string,
    private readonly label: string,
    preamble: readonly string[],
  ) {
    this.listed = preamble.flatMap((line) => /^# npart:(.+)/.exec(line)?.[1].match(SPLASH_TYPE) ?? []);
  }

  add(cell: string, line: number): void {
    const name = this.names.get(cell) ?? this.nameOf(cell, line);
    this.names.set(cell, name);
    this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
  }

  /** The type of a cell that was counted. */
  typeOf(cell: string): TypeName | undefined {
    return this.names.get(cell);
  }

  private nameOf(cell: string, line: number): TypeName {
    // SPLASH has room for one digit, and numbers dead particles beyond that.
    if (cell === '*') return 'unknown';
    const number = Number(tidyNumber(cell, '.', false) ?? tidyNumber(cell, ',', false));
    const word = cell.normalize('NFKC');
    const isName = /^[a-z][\w -]*$/i.test(word) && !/^nan$/i.test(word);
    if (this.names.size >= MOST_TYPES || !(isName || (Number.isInteger(number) && number >= 0))) {
      throw new InputError(
        `Line ${line} of ${this.file} has ${quote(cell)} in column ${quote(this.label)}; expected one of at most ` +
          `${MOST_TYPES} particle types, as a plain name or a whole number. Correct the cell, or rename the column.`,
      );
    }
    if (isName) return standardName(word);
    if (this.listed.length > 0) return standardName(this.listed[number - 1] ?? `type${number}`);
    const fromOne = plainName(this.label) === 'itype';
    const reading = fromOne
      ? '1 as gas, and any other n as "typen"'
      : "GADGET's: 0 gas, 1 dm, 2 disk, 3 bulge, 4 stars, 5 bh";
    const message =
      `Read the numbers in column ${quote(this.label)} with ${reading}. Write names there to change that, ` +
      `and choose with --type.`;
    this.assumptions[0] = { topic: 'types', message };
    return (fromOne ? [undefined, 'gas'] : TYPE_NAMES.slice(0, 6))[number] ?? `type${number}`;
  }
}

/** From SPLASH's two lines "# time:  time unit ( yrs)" and "#  2.03E+02  1.59E-01". */
export function splashTime(preamble: readonly string[]): Pick<Header, 'time' | 'timeUnit'> {
  const found = /^# time:\s+time unit \((.*)\)\s*\n#\s+(\S+)/m.exec(preamble.join('\n'));
  const time = Number(found?.[2]);
  if (!found || !Number.isFinite(time)) return { time: undefined, timeUnit: undefined };
  const fixed = readUnit(unitText(found[1]) ?? '', DIMENSIONS.time);
  return { time, timeUnit: fixed && { fixed } };
}

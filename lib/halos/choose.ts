// Chooses rows of a catalogue: by a condition, and by mass.
import { UsageError } from '../core/errors.js';
import { bindSelection, type BoundSelection } from '../fields/bind.js';
import type { FieldContext } from '../fields/field.js';
import { MissingInput } from '../fields/missing.js';
import { FILE_AXES, ORIGIN } from '../geometry/vector.js';
import type { ColumnInfo, Source } from '../particles/source.js';
import { PARSEC, SOLAR_MASS } from '../units/constants.js';
import { POSITION, VELOCITY, type HaloField, type HaloList } from './list.js';
import type { HaloChoice } from './options.js';

const AT_REST: FieldContext = {
  center: ORIGIN,
  centerGiven: false,
  bulkVelocity: ORIGIN,
  polarAxes: FILE_AXES,
  toObserver: undefined,
  periods: ORIGIN,
};

/** By the name that an expression uses: the fields that are its components. */
function columnsOf(list: HaloList): Map<string, HaloField[]> {
  const columns = new Map<string, HaloField[]>();
  for (const field of [...list.standard, ...list.own]) {
    const vector = POSITION.includes(field.name) ? 'position' : VELOCITY.includes(field.name) ? 'velocity' : undefined;
    const name = vector ?? field.name.replace(/\[\d+\]$/, '');
    if (vector ?? !['position', 'velocity'].includes(name)) columns.set(name, [...(columns.get(name) ?? []), field]);
  }
  return columns;
}

/** A field of particles, such as "mass", is known by name but means nothing here. */
function bindCondition(source: Source, condition: string, list: HaloList): BoundSelection {
  try {
    return bindSelection(source, condition, AT_REST);
  } catch (cause) {
    if (!(cause instanceof MissingInput)) throw cause;
    const names = list.standard.map(({ name }) => name).join(', ');
    throw new UsageError(
      `--halo-select "${condition}" needs a column that the ${list.plural} of ${list.name} lack. They have ${names}, ` +
        "and the file's own columns.",
      { cause },
    );
  }
}

/** The rows that meet a condition. To the expression, each halo is a particle. */
function rowsWhere(list: HaloList, condition: string, cosmology: Source['simulation']['cosmology']): number[] {
  const fields = columnsOf(list);
  const infos = [...fields].map(([name, { length, 0: first }]): [string, ColumnInfo] => {
    return [name, { name, components: length, unit: first.unit, kind: 'intensive' }];
  });
  const source: Source = {
    count: list.count,
    columns: new Map(infos),
    origin: { format: 'catalogue', files: [list.name], type: list.plural },
    simulation: {
      units: { centimetres: 1000 * PARSEC, grams: SOLAR_MASS, centimetresPerSecond: 1e5 },
      cosmology,
      seconds: undefined,
      box: undefined,
      periodic: false,
      dimensions: 3,
      kernel: 'cubic',
      gas: { equationOfState: { kind: 'ideal' } },
      assumptions: [],
    },
    chunks() {
      throw new Error('Binding a condition reads nothing.');
    },
  };
  const selection = bindCondition(source, condition, list);
  const wanted = selection.columns.map((name) => fields.get(name) as HaloField[]);
  const values = list.read(wanted.flat());
  const columns = selection.columns.map((name, k) => {
    const parts = values.splice(0, wanted[k].length);
    const interleaved = new Float64Array(parts.length * list.count);
    parts.forEach((part, component) => part.forEach((value, i) => (interleaved[i * parts.length + component] = value)));
    return [name, interleaved];
  });
  const mask = selection.evaluate({ start: 0, count: list.count, columns: Object.fromEntries(columns) });
  const rows: number[] = [];
  mask.forEach((isMet, row) => isMet && rows.push(row));
  return rows;
}

/** The column by which `top` ranks: the first mass, or else the first radius. */
export const rankingOf = (list: HaloList): string | undefined => list.namesOf('M')[0] ?? list.namesOf('R')[0];

/** From the heaviest down. Equal masses keep the catalogue's order, and a missing one comes last. */
function heaviest(list: HaloList, top: number, among: readonly number[] | undefined): number[] {
  const ranking = rankingOf(list);
  if (!ranking) {
    throw new UsageError(
      `--top needs a mass or a radius, but the ${list.plural} of ${list.name} have neither. Use --halo-select.`,
    );
  }
  const masses = list.read([list.field(ranking)], among)[0].map((mass) => (isNaN(mass) ? -Number.MAX_VALUE : mass));
  const least = masses.toSorted()[Math.max(0, masses.length - top)];
  const candidates: number[] = [];
  masses.forEach((mass, i) => mass >= least && candidates.push(i));
  return candidates
    .sort((i, j) => masses[j] - masses[i])
    .slice(0, top)
    .map((i) => among?.[i] ?? i);
}

export function chooseRows(
  list: HaloList,
  { top, haloSelect }: HaloChoice,
  cosmology: Source['simulation']['cosmology'],
): number[] {
  const selected = haloSelect === undefined ? undefined : rowsWhere(list, haloSelect, cosmology);
  if (top !== undefined) return heaviest(list, top, selected);
  return selected ?? Array.from({ length: list.count }, (_, row) => row);
}

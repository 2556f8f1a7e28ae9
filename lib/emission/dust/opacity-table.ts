// Opacities per gram of dust by wavelength, from a table in plain text.
import { InputError } from '../../core/errors.js';
import { placeAmong } from '../../core/sorted.js';
import { readSmallTable, type SmallColumn } from '../../snapshots/text/small-table.js';
import { readUnit } from '../../snapshots/text/units.js';
import { parseUnit } from '../../units/parse.js';

/** The opacities of dust against the wavelength. */
export interface OpacityTable {
  /** The file's name without its folder. */
  readonly name: string;
  /** Ascending, and each once. */
  readonly microns: Float64Array;
  /** In cm² per gram of dust. */
  readonly absorption: Float64Array;
  /** Absorption and scattering together, where the table tells. */
  readonly extinction?: Float64Array;
  /** What had to be assumed of its columns, as full sentences. */
  readonly notes: readonly string[];
}

const REMEDY =
  '--opacity takes a table with the header "wavelength[micron] kappa_abs[cm^2/g]", or a value such as 2cm^2/g.';

/** A table without a header has RADMC-3D's columns: these three, and the asymmetry of scattering. */
const NAMES = {
  wavelength: /^(lam(bda)?|wave(length)?|wl|λ|col1)$/i,
  absorption: /^((k|kappa|κ)(_?abs\w*)?|abs(orption)?|opacity|col2)$/i,
  scattering: /^((k|kappa|κ)_?sca\w*|sca(t|ttering)?|col3)$/i,
  extinction: /^((k|kappa|κ)_?ext\w*|ext(inction)?)$/i,
  albedo: /^albedo$/i,
};
const MOST_UNNAMED_COLUMNS = 4;

/** RADMC-3D's dustkappa files have a number for their format and the count of rows, after any comments. The lines keep their numbers. */
function withoutCounts(text: string): string {
  const [opening = ''] = /^(?:\s*[#;!].*\r?\n)*\s*[123]\s*\n\s*\d+[ \t\r]*\n/.exec(text.slice(0, 2 ** 14)) ?? [];
  return opening.replace(/[^\n]/g, '') + text.slice(opening.length);
}

/** Reads a table as `--opacity` does. */
export function readOpacityTable(path: string): OpacityTable {
  const { name, columns, lines } = readSmallTable(path, { remedy: REMEDY, trim: withoutCounts });
  const assumed: string[] = [];

  function inUnit({ name: column, unit: written, values }: SmallColumn, usual: string): Float64Array {
    const wanted = parseUnit(usual);
    const unit = written === undefined ? wanted : readUnit(written, wanted.dimension);
    if (!unit)
      throw new InputError(`In ${name}, ${column} is in "${written}", and not in a unit like ${usual}. ${REMEDY}`);
    if (written === undefined && usual) assumed.push(`${column} in ${usual}`);
    const bad = values.findIndex((value) => !(value >= 0 && value < Infinity));
    if (bad >= 0) throw new InputError(`Line ${lines[bad]} of ${name} has ${values[bad]} for ${column}. Correct it.`);
    const factor = unit.to(wanted);
    return values.map((value) => value * factor);
  }
  function find(role: keyof typeof NAMES, unit: string): Float64Array | undefined {
    const [column, other] = columns.filter((each) => NAMES[role].test(each.name));
    if (other)
      throw new InputError(`In ${name}, both ${column.name} and ${other.name} may be the ${role}. Rename one.`);
    return column && inUnit(column, unit);
  }

  const microns = find('wavelength', 'um');
  const absorption = find('absorption', 'cm^2/g');
  if (!microns || !absorption || (columns[0].name === 'col1' && columns.length > MOST_UNNAMED_COLUMNS)) {
    const names = columns.map((column) => column.name).join(', ');
    throw new InputError(`${name} does not name a wavelength and an opacity; its columns are ${names}. ${REMEDY}`);
  }
  const extinction =
    find('extinction', 'cm^2/g') ??
    find('scattering', 'cm^2/g')?.map((scattering, i) => absorption[i] + scattering) ??
    find('albedo', '')?.map((albedo, i) => (albedo < 1 ? absorption[i] / (1 - albedo) : NaN));

  // Real tables fall in wavelength, have rows out of order, and repeat some.
  const sorted = [...microns.keys()].filter((row) => microns[row] > 0).sort((a, b) => microns[a] - microns[b]);
  const rows = sorted.filter((row, i) => {
    const before = sorted[i - 1];
    if (microns[row] !== microns[before]) return true;
    if (absorption[row] === absorption[before]) return false;
    throw new InputError(
      `Lines ${lines[before]} and ${lines[row]} of ${name} give two opacities at one wavelength. Keep one kind of dust in a table.`,
    );
  });
  const inOrder = (values: Float64Array): Float64Array => Float64Array.from(rows, (row) => values[row]);
  return {
    name,
    microns: inOrder(microns),
    absorption: inOrder(absorption),
    extinction: extinction && inOrder(extinction),
    notes: assumed.length > 0 ? [`For want of units, it is taken to have ${assumed.join(', ')}.`] : [],
  };
}

/** In cm² per gram of dust, interpolated in the logarithms of both; NaN beyond the table. */
export function tableOpacity(
  table: OpacityTable,
  microns: number,
  kind: 'absorption' | 'extinction' = 'absorption',
): number {
  const values = table[kind];
  const logs = table.microns.map(Math.log);
  const log = Math.log(microns);
  if (!values || !(log > logs[0] - 1e-6 && log < logs[logs.length - 1] + 1e-6)) return NaN;
  const place = placeAmong(logs, log);
  const below = Math.floor(place);
  return values[below] ** (1 + below - place) * values[Math.ceil(place)] ** (place - below);
}

// Totals against time, over many snapshots.
import { basename } from 'node:path';
import { InputError, UsageError } from '../errors.js';
import { SCENE_OPTIONS } from '../maps/options.js';
import { warn } from '../maps/warn.js';
import { checkOptionNames } from '../options.js';
import type { Assumption } from '../particles/source.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { DIMENSIONS } from '../units/dimension.js';
import { parseUnit } from '../units/parse.js';
import { Unit } from '../units/unit.js';
import { VERSION } from '../version.js';
import { unitsFor } from './columns.js';
import { quantitiesOf } from './profiles/requests.js';
import type { Table, TableChart, TableColumn } from './table.js';
import { totalsOf, type Cell, type Totals, type TotalsOptions, type Wanted } from './totals.js';

export interface SeriesOptions extends TotalsOptions {
  /** Further fields. Amounts and densities are added up, and intensive fields averaged. */
  quantity?: string | readonly string[];
  /** For the further fields: one for all, or one each. */
  unit?: string | readonly string[];
}

const SERIES_OPTIONS = [...SCENE_OPTIONS, 'type', 'quantity', 'weight', 'unit', 'codeUnits', 'onWarning'];

const USUAL: readonly Wanted[] = [
  { quantity: 'star_formation_rate', gasOnly: true },
  { quantity: 'kinetic_energy' },
  { quantity: 'thermal_energy', gasOnly: true },
  // Σ m φ counts each pair twice.
  { quantity: 'potential_energy', share: 1 / 2 },
];

function wantedOf(options: SeriesOptions): Wanted[] {
  const further = options.quantity === undefined ? [] : [...new Set(quantitiesOf(options))];
  if (further.length === 0 && options.unit !== undefined)
    throw new UsageError('--unit is for the fields of -q. Name one.');
  const units = unitsFor(further.length, options);
  const asked = further.map((quantity, i): Wanted => {
    const usual = USUAL.find((each) => each.quantity === quantity);
    return { ...usual, quantity, unit: units[i], asked: true, adds: usual !== undefined || quantity === 'mass' };
  });
  const rest = USUAL.filter(({ quantity }) => !further.includes(quantity)).map((each) => ({ ...each, adds: true }));
  return [...rest, ...asked];
}

/** In the unit of the first row that has it. `absent` gives the value where a row does not. */
function columnFrom(name: string, cells: readonly (Cell | undefined)[], absent: (row: number) => number): TableColumn {
  const { unit, description } = cells.find(Boolean) as Cell;
  const values = Float64Array.from(cells, (cell, row) => {
    if (!cell) return absent(row);
    return cell.unit === unit ? cell.value : cell.value * parseUnit(cell.unit).to(parseUnit(unit));
  });
  return { name, unit, values, ...(description && { description }) };
}

function epochOf({ time, simulation }: Snapshot, { provenance }: Totals, codeUnits = false): Map<string, Cell> {
  const { cosmology } = simulation;
  const cells = new Map<string, Cell>();
  const asStored = !cosmology && time !== undefined && (codeUnits || !provenance.time);
  if (asStored) cells.set('time', { value: time, unit: Unit.code(DIMENSIONS.time).toString() });
  else if (provenance.time) cells.set('time', provenance.time);
  if (cosmology) cells.set('redshift', { value: 1 / cosmology.scaleFactor - 1, unit: '' });
  return cells;
}

function lackNotes(wanted: readonly Wanted[], rows: readonly Totals[], names: readonly string[]): Assumption[] {
  return wanted.flatMap(({ quantity }) => {
    const lacking = rows.flatMap(({ lacks }, row) => (lacks.has(quantity) ? row : []));
    const nowhere = !rows.some(({ cells }) => cells.has(quantity));
    if (lacking.length === 0 && !nowhere) return [];
    const reason = rows[lacking[0]]?.lacks.get(quantity) ?? 'There is no gas.';
    const outcome = nowhere
      ? 'left out'
      : `NaN in ${lacking.length} of ${rows.length} snapshots, first in ${names[lacking[0]]}`;
    return { topic: `lacks-${quantity}`, message: `${quantity} is ${outcome}. ${reason}` };
  });
}

/** What one snapshot lacks is a gap; what all lack, though it was asked for, is a mistake. */
function checkFound(wanted: readonly Wanted[], rows: readonly Totals[]): void {
  const stray = rows[0].absentTypes.find((type) =>
    rows.every(({ absentTypes }) => absentTypes.some(({ name }) => name === type.name)),
  );
  if (stray) throw stray.error;
  for (const { quantity, asked } of wanted) {
    if (!asked || rows.some(({ cells }) => cells.has(quantity))) continue;
    const reason = rows.find(({ lacks }) => lacks.has(quantity))?.lacks.get(quantity) ?? 'There is no gas.';
    throw new InputError(`No snapshot gives ${quantity}. ${reason}`);
  }
}

function chartOf(columns: readonly TableColumn[]): TableChart {
  const names = columns.filter(({ values }) => values instanceof Float64Array).map(({ name }) => name);
  const isMass = ({ name, description }: TableColumn): boolean =>
    name === 'mass' || /^Mass of /.test(description ?? '');
  const masses = columns
    .filter((column) => isMass(column) && column.unit === columns.find(isMass)?.unit)
    .map(({ name }) => name);
  const others = names.filter((name) => !masses.includes(name) && !/^(time$|redshift$|count_)/.test(name));
  const panels = [
    ...(masses.length > 0 ? [{ y: masses, label: 'mass' }] : []),
    ...others.map((name) => ({ y: [name] })),
  ];
  return { x: names[0], panels };
}

/** A row for each snapshot, in the order given: the time, masses and counts by type, star formation and energies. */
export async function series(snapshots: readonly Snapshot[], options: SeriesOptions = {}): Promise<Table> {
  checkOptionNames(options, SERIES_OPTIONS);
  if (!Array.isArray(snapshots) || snapshots.length === 0 || !snapshots.every((each) => each?.types)) {
    throw new UsageError(
      'A series needs a list of open snapshots, as in await Promise.all(paths.map((path) => openSnapshot(path))).',
    );
  }
  const list: readonly Snapshot[] = snapshots;
  const wanted = wantedOf(options);
  const warnings = new Set<string>();
  const onWarning = (message: string): void => void warnings.add(message);
  const rows: Totals[] = [];
  for (const snapshot of list) {
    rows.push(await totalsOf(snapshot, wanted, { ...options, onWarning, onProgress: undefined }));
    options.onProgress?.({ stage: 'adding up', fraction: rows.length / list.length });
  }
  checkFound(wanted, rows);
  for (const message of warnings) warn(options, message);

  const files = list.map((snapshot) => basename(snapshot.files[0]));
  const epochs = list.map((snapshot, row) => epochOf(snapshot, rows[row], options.codeUnits));
  const types = [...new Set(rows.flatMap((row) => row.types))];
  const byType = ['mass', 'count'].flatMap((what) => types.map((type) => `${what}_${type}`));
  const names = [
    ...new Set([...byType.slice(0, types.length), 'mass', ...byType, ...wanted.map(({ quantity }) => quantity)]),
  ];
  const gather = (
    name: string,
    from: readonly ReadonlyMap<string, Cell>[],
    absent: (row: number) => number,
  ): TableColumn[] => {
    const cells = from.map((row) => row.get(name));
    return cells.some(Boolean) ? [columnFrom(name, cells, absent)] : [];
  };
  const columns = [
    ...['time', 'redshift'].flatMap((name) => gather(name, epochs, () => NaN)),
    // A type that has no particles yet has no mass and no energy; a field that was not stored is not known.
    ...names.flatMap((name) =>
      gather(
        name,
        rows.map(({ cells }) => cells),
        (row) => (rows[row].lacks.has(name) ? NaN : 0),
      ),
    ),
    { name: 'snapshot', unit: '', values: files },
  ];
  const times = columns.find(({ name }) => name === 'time')?.values as Float64Array | undefined;
  const back = times?.findIndex((time, row) => time < times[row - 1]) ?? -1;
  if (back > 0) warn(options, `The time falls from ${files[back - 1]} to ${files[back]}. Are they of one run?`);

  const assumptions = [
    ...rows.flatMap(({ provenance }) => provenance.assumptions ?? []),
    ...lackNotes(wanted, rows, files),
  ];
  const origin = { format: list[0].format, files, type: types.join('+') };
  const provenance = {
    ...{ software: `sphmap ${VERSION}`, origin, select: options.select },
    assumptions: assumptions.filter(({ topic }, i) => assumptions.findIndex((each) => each.topic === topic) === i),
  };
  return {
    kind: 'table',
    columns,
    chart: chartOf(columns),
    provenance: JSON.parse(JSON.stringify(provenance)) as Table['provenance'],
  };
}

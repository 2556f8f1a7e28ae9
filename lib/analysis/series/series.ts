// Totals against time, over many snapshots.
import { withPaths } from '../../particles/paths.js';
import { basename, resolve } from 'node:path';
import { InputError, UsageError } from '../../core/errors.js';
import { normaliseProvenance } from '../../maps/provenance.js';
import { warn, handleWarnings, filterWarnings, type Warning } from '../../core/warnings.js';
import { parseOptions } from '../../core/options/table.js';
import type { Assumption } from '../../particles/source.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { Unit } from '../../units/unit.js';
import { VERSION } from '../../core/version.js';
import type { Table, TableChart, TableColumn } from '../table.js';
import { haloNamedBy } from '../../halos/for-job.js';
import type { Cell } from './combine.js';
import { SERIES, type ParsedSeries, type SeriesOptions } from './options.js';
import { totalRequests } from './requests.js';
import { measureTracks } from './tracks.js';
import { measureTotals, type Totals, type TotalRequest } from './totals.js';

/** In the unit of the first row that has a cell; none if no row has. A bare number stands in for a cell. */
function columnFrom<Row>(name: string, rows: readonly Row[], cellOf: (row: Row) => Cell | number): TableColumn[] {
  const cells = rows.map(cellOf);
  const first = cells.find((cell) => typeof cell !== 'number');
  if (!first) return [];
  const { unit, description } = first;
  const values = Float64Array.from(cells, (cell) => {
    if (typeof cell === 'number') return first.emptyIsNaN && cell === 0 ? NaN : cell;
    return cell.unit === unit ? cell.value : cell.value * parseUnit(cell.unit).to(parseUnit(unit));
  });
  return [{ name, unit, values, ...(description && { description }) }];
}

/** A total that lacks a type which other snapshots include would look like a jump, so it counts as not known. */
function dropIncompleteTotals(rows: readonly Totals[]): Totals[] {
  const included = new Set(
    rows.flatMap(({ cells }) => [...cells].flatMap(([name, { of = [] }]) => of.map((type) => `${type} ${name}`))),
  );
  return rows.map((row) => {
    const cells = new Map(row.cells);
    const lacks = new Map(row.lacks);
    for (const [name, { without = [] }] of row.cells) {
      const [, reason] = [...without].find(([type]) => included.has(`${type} ${name}`)) ?? [];
      if (reason !== undefined && cells.delete(name)) lacks.set(name, reason);
    }
    return { ...row, cells, lacks };
  });
}

/** Of totals that hold only some of the types. */
function partialTotalNotes(rows: readonly Totals[]): Assumption[] {
  return rows.flatMap(({ cells, types }) => {
    return [...cells].flatMap(([name, { of = [], without }]) => {
      const missing = types.filter((type) => without?.has(type));
      const message = `${name} is that of ${of.join(', ')} alone: ${missing.join(', ')} cannot give it.`;
      return missing.length > 0 ? { topic: `part-${name}`, message } : [];
    });
  });
}

/** A series says each topic once, but a run may sub-sample each snapshot differently. */
function nameFileInNote(note: Assumption, file: string): Assumption {
  if (note.topic !== 'subsample') return note;
  return { topic: `subsample ${file}`, message: note.message.replace('The snapshot', file) };
}

function potentialNote({ format, simulation }: Snapshot, isStored: boolean): Assumption {
  if (!isStored) return { topic: 'potential', message: 'potential_energy is ½ Σ m φ with the computed potential.' };
  const caveat = format.startsWith('phantom')
    ? ', which is that of self-gravity alone, without sinks or external forces'
    : simulation.periodic
      ? ", whose zero in a periodic box is the code's own choice"
      : '';
  return {
    topic: 'potential',
    message: `potential_energy is ½ Σ m φ with the stored potential${caveat}; --softening auto computes one instead.`,
  };
}

function timeCells({ time, simulation }: Snapshot, { provenance }: Totals, codeUnits = false): Map<string, Cell> {
  const { cosmology } = simulation;
  const cells = new Map<string, Cell>();
  const asStored = !cosmology && time !== undefined && (codeUnits || !provenance.time);
  if (asStored) cells.set('time', { value: time, unit: Unit.code(DIMENSIONS.time).toString() });
  else if (provenance.time) cells.set('time', provenance.time);
  if (cosmology) cells.set('redshift', { value: 1 / cosmology.scaleFactor - 1, unit: '' });
  return cells;
}

function missingTotalNotes(
  wanted: readonly TotalRequest[],
  rows: readonly Totals[],
  names: readonly string[],
): Assumption[] {
  return wanted.flatMap(({ name }) => {
    const lacking = rows.flatMap(({ lacks }, row) => (lacks.has(name) ? row : []));
    const nowhere = !rows.some(({ cells }) => cells.has(name));
    if (lacking.length === 0 && !nowhere) return [];
    const reason = rows[lacking[0]]?.lacks.get(name) ?? 'There is no gas.';
    const outcome = nowhere
      ? 'left out'
      : `NaN in ${lacking.length} of ${rows.length} snapshots, first in ${names[lacking[0]]}`;
    return { topic: `lacks-${name}`, message: `${name} is ${outcome}. ${reason}` };
  });
}

/** What one snapshot lacks is a gap; what all lack, though it was asked for, is a mistake. */
function checkFound(wanted: readonly TotalRequest[], rows: readonly Totals[]): void {
  const stray = rows[0].absentTypes.find((type) =>
    rows.every(({ absentTypes }) => absentTypes.some(({ name }) => name === type.name)),
  );
  if (stray) throw stray.error;
  for (const { name, asked } of wanted) {
    if (!asked || rows.some(({ cells }) => cells.has(name))) continue;
    const reason = rows.find(({ lacks }) => lacks.has(name))?.lacks.get(name) ?? 'There is no gas.';
    throw new InputError(`No snapshot gives ${name}. ${reason}`);
  }
}

/** A row of zeros may be the truth, as before the first star, but more often the selection has missed. */
function warnOfEmptyRows(rows: readonly Totals[], files: readonly string[], options: ParsedSeries): void {
  const isEmpty = ({ cells, types }: Totals): boolean =>
    types.every((type) => !cells.get(`count_${type}`)?.value && !cells.get(`mass_${type}`)?.value);
  const empty = files.filter((_, row) => isEmpty(rows[row]));
  if (options.select === undefined || options.track || empty.length === 0) return;
  const where = files.length > 1 ? `${empty.length} of ${files.length} snapshots, first in ${empty[0]}` : empty[0];
  warn(options, `--select "${options.select}" chooses no particle in ${where}, so the sums there are 0.`);
}

/** The particles of a tracked field share a panel, and so do the mean, the extremes and the percentiles of a field. */
function seriesChart(
  columns: readonly TableColumn[],
  byType: readonly string[],
  wanted: readonly TotalRequest[],
): TableChart {
  const names = columns.filter(({ values }) => values instanceof Float64Array).map(({ name }) => name);
  const unitOf = (name: string): string | undefined => columns.find((column) => column.name === name)?.unit;
  const masses = names.filter(
    (name) => byType.includes(name) || (name === 'mass' && unitOf(name) === unitOf(byType[0])),
  );
  const panels = new Map<string, TableChart['panels'][number]>();
  if (masses.length > 0) panels.set('', { y: masses, label: 'mass' });
  for (const name of names.filter((name) => !masses.includes(name) && !/^(time$|redshift$|count_)/.test(name))) {
    const { quantity = name, statistic = '', particle } = wanted.find((each) => each.name === name) ?? {};
    const key = particle || /^(mean|median|min|max|p)/.test(statistic) ? `${quantity} in ${unitOf(name)}` : name;
    const y = [...(panels.get(key)?.y ?? []), name];
    const label = y.length > 1 || particle ? quantity : name === quantity ? undefined : `${statistic} of ${quantity}`;
    panels.set(key, { y, ...(label && { label }) });
  }
  return { x: names[0], panels: [...panels.values()] };
}

/** A row for each snapshot, in the order given: the time, masses and counts by type, star formation and energies. */
export async function series(snapshots: readonly Snapshot[], given: SeriesOptions = {}): Promise<Table> {
  const options = parseOptions(SERIES, given);
  if (!Array.isArray(snapshots) || snapshots.length === 0 || !snapshots.every((each) => each?.types)) {
    throw new UsageError(
      'A series needs a list of open snapshots, as in await Promise.all(paths.map((path) => openSnapshot(path))).',
    );
  }
  const list: readonly Snapshot[] = snapshots;
  if (list.length > 1 && haloNamedBy(options.center)) {
    warn(
      options,
      `Each catalogue numbers its haloes anew, so ${options.center} need not be the same one in every row.`,
    );
  }
  // A tree takes long, so it must be asked for. Its potential would not fit beside stored ones, which have their own zero.
  const storesPotential = list.some((each) => each.types.some((type) => each.type(type).columns.has('potential')));
  const wanted = totalRequests(options).map((each) => ({ ...each, computesPotential: each.asked && !storesPotential }));
  const warnings: Warning[] = [];
  const onWarning = handleWarnings((warning) => void warnings.push(warning));
  const measure = options.track ? measureTracks : measureTotals;
  const measured: Totals[] = [];
  for (const snapshot of list) {
    measured.push(await measure(snapshot, wanted, { ...options, onWarning, onProgress: undefined }));
    options.onProgress?.({ stage: 'adding up', fraction: measured.length / list.length });
  }
  const rows = dropIncompleteTotals(measured);
  checkFound(wanted, rows);
  // A flag for the stars is idle before the first one forms, and still has its effect on the series.
  const isUsedSomewhere = ({ code, flag }: Warning): boolean =>
    code === 'unused-flag' && warnings.filter((other) => other.flag === flag).length < list.length;
  const filtered = { onWarning: filterWarnings(options, isUsedSomewhere) };
  for (const warning of warnings) warn(filtered, warning);

  const files = list.map((snapshot) => basename(snapshot.files[0]));
  warnOfEmptyRows(rows, files, options);
  const epochs = list.map((snapshot, row) => timeCells(snapshot, rows[row], options.codeUnits));
  const types = [...new Set(rows.flatMap((row) => row.types))];
  const [masses, counts] = ['mass', 'count'].map((what) => types.map((type) => `${what}_${type}`));
  const names = new Set([...masses, 'mass', ...counts, ...wanted.map(({ name }) => name)]);
  // A type that has no particles yet has no mass and no energy; a field that was not stored is not known.
  const total = (name: string, { cells, lacks }: Totals): Cell | number =>
    cells.get(name) ?? (lacks.has(name) ? NaN : 0);
  const columns = [
    ...['time', 'redshift'].flatMap((name) => columnFrom(name, epochs, (epoch) => epoch.get(name) ?? NaN)),
    ...[...names].flatMap((name) => columnFrom(name, rows, (row) => total(name, row))),
    { name: 'snapshot', unit: '', values: files },
  ];
  const times = columns.find(({ name }) => name === 'time')?.values as Float64Array | undefined;
  const back = times?.findIndex((time, row) => time < times[row - 1]) ?? -1;
  if (back > 0) warn(options, `The time falls from ${files[back - 1]} to ${files[back]}. Are they from the same run?`);

  const assumptions = [
    ...rows.flatMap(
      ({ provenance }, row) => provenance.assumptions?.map((note) => nameFileInNote(note, files[row])) ?? [],
    ),
    ...missingTotalNotes(wanted, rows, files),
    ...partialTotalNotes(rows),
    ...(rows.some(({ cells }) => cells.has('potential_energy'))
      ? [potentialNote(list[0], storesPotential && options.softening === undefined)]
      : []),
  ];
  const paths = list.flatMap((snapshot) => snapshot.files.map((file) => resolve(file)));
  const origin = withPaths({ format: list[0].format, files, type: types.join('+') }, paths);
  const provenance = {
    software: `sphmap ${VERSION}`,
    origin,
    select: options.select,
    assumptions: assumptions.filter(({ topic }, i) => assumptions.findIndex((each) => each.topic === topic) === i),
  };
  return {
    kind: 'table',
    columns,
    chart: seriesChart(columns, masses, wanted),
    provenance: normaliseProvenance(provenance),
  };
}

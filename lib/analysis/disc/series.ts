// The masses of a disc, and the masses and orbits of its sinks, against time.
import { withPaths, pathsOf } from '../../particles/paths.js';
import { UsageError } from '../../core/errors.js';
import { distinct } from '../../particles/source.js';
import { parseUnit } from '../../units/parse.js';
import type { Scalar, Table, TableChart, TableColumn } from '../table.js';
import type { Disc } from './disc.js';

const MOST_LINES = 8;

type Cell = Scalar & { readonly description: string };

function discCells({ time, massRadius, species, sinks }: Disc): Map<string, Cell> {
  const cells = new Map<string, Cell>();
  if (time) cells.set('time', { ...time, description: 'Time' });
  for (const [name, { scalars }] of Object.entries(species)) {
    cells.set(`${name}_mass`, { ...scalars.mass, description: `Mass of the ${name} within mass_radius` });
    cells.set(`${name}_total_mass`, { ...scalars.total_mass, description: `Mass of the ${name} at any radius` });
  }
  cells.set('mass_radius', { ...massRadius, description: 'The radius within which masses are added up' });
  const { number: numbers, ...measured } = sinks;
  numbers?.values.forEach((number, row) => {
    for (const [name, { values, unit, description }] of Object.entries(measured)) {
      // A lone star at the centre has no orbit.
      if (!Number.isNaN(values[row])) cells.set(`sink_${number}_${name}`, { value: values[row], unit, description });
    }
  });
  return cells;
}

function discSeriesChart(names: readonly string[]): TableChart {
  const panels = Object.entries({
    'gas mass': /^gas_mass$/,
    'dust mass': /^(small_)?dust(_\d+)?_mass$/,
    'sink mass': /^sink_\d+_mass$/,
    'semi-major axis': /^sink_\d+_semi_major_axis$/,
    eccentricity: /^sink_\d+_eccentricity$/,
    inclination: /^sink_\d+_inclination$/,
  }).map(([label, pattern]) => ({ label, y: names.filter((name) => pattern.test(name)).slice(0, MOST_LINES) }));
  const filled = panels.filter(({ y }) => y.length > 0);
  return { x: names[0], panels: filled.length > 0 ? filled : [{ y: [names[1]] }] };
}

/** A row for each disc, in the order given. What one of them lacks, such as the orbits in a small dump, is NaN. */
export function discSeries(discs: readonly Disc[]): Table {
  if (!Array.isArray(discs) || discs.length === 0 || !discs.every((disc) => disc?.kind === 'disc')) {
    throw new UsageError('A series needs a list of discs, from await analyseDisc(…) or await readDisc(…).');
  }
  const list: readonly Disc[] = discs;
  const rows = list.map(discCells);
  // The fullest row has the columns in their order.
  const names = [...new Set(rows.toSorted((a, b) => b.size - a.size).flatMap((row) => [...row.keys()]))];
  const columns = names.map((name): TableColumn => {
    const cells = rows.map((row) => row.get(name));
    const { unit, description } = cells.find(Boolean) as Cell;
    const converted = (cell: Cell): number =>
      cell.value * (cell.unit === unit ? 1 : parseUnit(cell.unit).to(parseUnit(unit)));
    return { name, unit, description, values: Float64Array.from(cells, (cell) => (cell ? converted(cell) : NaN)) };
  });
  const files = list.map(({ provenance }) => provenance.origin?.files[0] ?? '');
  const paths = list.flatMap(({ provenance }) => pathsOf(provenance.origin));
  const { software, origin } = list[0].provenance;
  const said = list.flatMap(({ provenance }) => provenance.assumptions ?? []);
  return {
    kind: 'table',
    columns: [...columns, { name: 'snapshot', unit: '', values: files }],
    chart: discSeriesChart(names),
    provenance: {
      software,
      ...(origin && { origin: withPaths({ ...origin, files, time: undefined }, paths) }),
      assumptions: distinct(said),
    },
  };
}

// The figures of a galaxy that are more than a table's columns as lines.
import { componentOf, optionsFor, Unavailable, type Galaxy } from '../analysis/galaxy/galaxy.js';
import { chooseBandsAndStars } from '../analysis/galaxy/light.js';
import { isInDex } from '../analysis/galaxy/metals.js';
import type { BandOptions } from '../analysis/galaxy/options.js';
import { radiusUnitOf } from '../analysis/galaxy/radial.js';
import { roundWithError } from '../analysis/statistics/rounding.js';
import { columnOf, type Scalar, type Table } from '../analysis/table.js';
import { scaled } from '../geometry/vector.js';
import { project } from '../maps/api.js';
import type { GridMap } from '../maps/map.js';
import type { Assumption, Source } from '../particles/source.js';
import type { LinePanel, Series } from '../plot/charts/spec.js';
import type { MapPanel } from '../plot/maps/map-spec.js';
import { tableFigure } from '../plot/table-figure.js';
import { unitOfColumn } from '../scene/measures.js';

export interface PictureOptions extends BandOptions {
  /** Along a side. Default: 512. */
  pixels?: number;
  refine?: boolean;
}

/** Each component has one colour in all panels, as a place in the cycle. */
const COLOURS: readonly (readonly [ending: RegExp, color: number | string])[] = [
  [/total$/, '#000000'],
  [/molecular.gas$/, 4],
  [/cold.gas$/, 5],
  [/gas$/, 0],
  [/stars$/, 1],
  [/dm$/, 2],
  [/bh$/, 3],
];

const LABELS: Readonly<Record<string, string>> = {
  sfr: 'star-formation rate',
  sfr_density: 'Σ SFR',
  specific_sfr: 'SFR / stars',
  star_formation_efficiency: 'SFR / gas',
  sfr_per_molecular_gas: 'SFR / molecular gas',
  pressure_proxy: 'Σ gas (Σ gas + Σ stars)',
  oxygen_abundance: '12 + log(O/H)',
  metallicity_solar: 'Z / Z☉',
  mass: 'stellar mass',
  sigma: 'velocity dispersion',
  cumulative: 'share of mass below',
  t_max: 't',
};

const formatScalar = ({ value, error = 0 }: Scalar): string =>
  roundWithError(value, error, { keepSmall: true }).text.replace('-', '−');

/** Rotation curves fill their frame, and would push the legend out of it. */
function withHeadroom(series: readonly Series[]): [number, number] {
  const top = series.reduce((most, { y }) => Array.from(y).reduce((a, b) => Math.max(a, b), most), 0);
  return [0, top / Math.max(0.35, 0.92 - 0.09 * series.length)];
}

/** The table's own chart, with every line named and coloured by its component. */
export function linesOf(table: Table): LinePanel[] {
  return (tableFigure(table).panels as LinePanel[]).map((panel, place) => {
    const names = table.chart?.panels[place].y ?? [];
    const hasTotal = names.some((name) => name.endsWith('total'));
    const series = panel.series.map((each, i) => {
      const own =
        names[i] === panel.y.label ? undefined : names[i].replace(`${panel.y.label}_`, '').replaceAll('_', ' ');
      const color = COLOURS.find(([ending]) => ending.test(names[i]))?.[1] ?? (hasTotal ? '#999999' : i);
      return { ...each, label: own, color, ...(names[i].startsWith('sigma_z') && { style: 'dashed' as const }) };
    });
    const [x, y] = [panel.x, panel.y].map((axis) => ({ ...axis, label: LABELS[axis.label] ?? axis.label }));
    return {
      ...panel,
      x,
      y: { ...y, ...(y.label === 'circular_velocity' && { limits: withHeadroom(series) }) },
      series,
    };
  });
}

export function historyPanels(table: Table): LinePanel[] {
  const [rate, mass] = linesOf(table);
  const x = [columnOf(table, 't_min')[0], ...columnOf(table, 't_max')];
  return [{ ...rate, series: [{ x, y: columnOf(table, 'sfr'), style: 'steps', color: 1 }] }, mass];
}

export function relationPanels(table: Table): LinePanel[] {
  const [panel] = linesOf(table);
  const [{ x, y }, fit] = panel.series;
  const rows = Array.from(x, (_, i) => i)
    .filter((i) => x[i] > 0 && y[i] > 0)
    .sort((a, b) => x[a] - x[b]);
  const [gas, rate, fitted] = [x, y, fit.y].map((values) => rows.map((i) => values[i]));
  const series = [
    { x: gas, y: rate, style: 'points' },
    { x: gas, y: fitted },
  ] as const;
  const title = `slope ${formatScalar(table.scalars?.slope as Scalar)}`;
  const label = `Σ ${panel.x.label.replace('surface_density_', '').replace('_', ' ')}`;
  return [{ ...panel, title, x: { ...panel.x, label }, series }];
}

export function distributionPanels(table: Table): LinePanel[] {
  const [panel, cumulative] = linesOf(table);
  const [histogram, model] = panel.series;
  const name = table.columns[0].name.replace(/_min$/, '');
  const x = [columnOf(table, `${name}_min`)[0], ...columnOf(table, `${name}_max`)];
  const fitted = model ? [{ ...model, label: undefined }] : [];
  const title = model && `simple model: peak at ${formatScalar(table.scalars?.fitted_mode as Scalar)}`;
  const isNormalised = table.columns.some((column) => column.name === 'normalised_mean');
  const series = [{ x, y: histogram.y, style: 'steps' } as const, ...fitted];
  return [
    { ...panel, y: { ...panel.y, label: `share of mass per ${isInDex(name) ? 'dex' : 'unit'}` }, title, series },
    { ...cumulative, x: isNormalised ? { label: `${name}, normalised`, limits: [0, 1] } : panel.x },
  ];
}

/** Face-on, then edge-on: each a list of the quantities' maps, of the cube that holds the galaxy's sphere. */
async function faceOnAndEdgeOnMaps(
  galaxy: Galaxy,
  source: Source,
  { quantity, unit, pixels = 512, refine }: PictureOptions & { quantity: string[]; unit?: string },
): Promise<GridMap[][]> {
  const { normal, up } = galaxy.options;
  const side = 2 * galaxy.radius;
  const frame = { ...optionsFor(galaxy, source), quantity, unit, pixels, refine, width: side, depth: side };
  const faceOn = await project(source, frame);
  if (!faceOn[0].values.some((value) => value > 0)) throw new Unavailable('There is nothing of it within the radius.');
  return [faceOn, await project(source, { ...frame, normal: scaled(up, -1), up: normal })];
}

function panelAnnotations(
  galaxy: Galaxy,
  what: string,
  view: number,
): Pick<MapPanel, 'title' | 'xlabel' | 'ylabel' | 'axisUnit'> {
  const title = `${what}, ${['face-on', 'edge-on'][view]}`;
  return { title, xlabel: 'x′', ylabel: ['y′', 'z′'][view], axisUnit: radiusUnitOf(galaxy) };
}

export async function mapPanels(galaxy: Galaxy, name: string, options: PictureOptions): Promise<MapPanel[]> {
  const source = componentOf(galaxy, name);
  const isGalactic = radiusUnitOf(galaxy)?.endsWith('pc') && unitOfColumn(source, 'mass').isPhysical;
  const unit = isGalactic ? 'Msun/pc^2' : undefined;
  const maps = await faceOnAndEdgeOnMaps(galaxy, source, { ...options, quantity: ['mass'], unit });
  const style = { label: `Σ ${name}`, colormap: name === 'gas' ? 'viridis' : 'inferno' } as const;
  return maps.map(([map], view) => ({
    kind: 'map',
    map: { ...map, quantity: `mass of ${name}` },
    ...style,
    ...panelAnnotations(galaxy, name, view),
  }));
}

export async function imagePanels(galaxy: Galaxy, options: PictureOptions, notes: Assumption[]): Promise<MapPanel[]> {
  const { bands, source } = chooseBandsAndStars(galaxy, options, notes);
  if (bands.length < 3)
    throw new Unavailable(`It needs three bands, and has ${bands.join(' and ')}; --bands names them.`);
  const shown = [bands[bands.length - 1], bands[Math.floor((bands.length - 1) / 2)], bands[0]];
  const quiet = { ...galaxy, options: { ...galaxy.options, onWarning: () => undefined } };
  const quantity = shown.map((band) => `luminosity_${band}`);
  const maps = await faceOnAndEdgeOnMaps(quiet, source, { ...options, quantity });
  return maps.map(([red, green, blue], view) => ({
    kind: 'rgb',
    maps: [red, green, blue],
    ...panelAnnotations(galaxy, 'light', view),
  }));
}

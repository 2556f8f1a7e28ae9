// The picture of a disc: polar maps above, and profiles below.
import type { Disc, DiscArray, DiscSpecies } from '../analysis/disc/disc.js';
import { transpose } from '../analysis/disc/maps.js';
import { uniqueItems } from '../analysis/disc/options.js';
import { percentiles } from '../analysis/statistics/percentiles.js';
import { UsageError } from '../core/errors.js';
import { didYouMean } from '../core/suggest.js';
import type { CellPanel, ChartPanel } from '../plot/charts/spec.js';
import type { DrawOptions } from '../plot/page.js';
import type { Figure } from '../plot/spec.js';
import { profilePanels } from './disc-lines.js';
import { withoutTex } from '../plot/labels/tex.js';

const COLUMNS = 3;
const MOST_USUAL_MAPS = 6;

/** Colours span the cells that hold all but this share of the mass, and not the faint fringe of the kernels. */
const FRINGE = 2e-3;
/** Of a signed map's mass, so much may lie beyond the colour bar. */
const SATURATED = 0.01;
/** A prime, so that the sample does not fall in step with the azimuths. */
const MOST_SAMPLES = 20_011;

const LABELS: Readonly<Record<string, string>> = {
  sigma: 'Σ',
  sigma_gradient_R: '∂Σ/∂R',
  sigma_gradient_phi: '∂Σ/R∂φ',
  midplane_height: 'height of the mid-plane',
  contrast: 'Σ/⟨Σ⟩ − 1',
  v_pole: 'v_z',
  keplerian_deviation: 'deviation from Keplerian',
};

/** The mass of each cell of a map whose first index is the radius, but for a factor. */
function cellMasses(edges: Float64Array, density: Float64Array): Float64Array {
  const around = density.length / (edges.length - 1);
  return density.map(
    (value, at) => value * (edges[Math.floor(at / around) + 1] ** 2 - edges[Math.floor(at / around)] ** 2),
  );
}

/** The values below which these shares of the weight lie. A sample of the cells tells them well enough for colours. */
function quantiles(values: Float64Array, weights: Float64Array, ...shares: number[]): number[] {
  const kept: number[] = [];
  const masses: number[] = [];
  const step = Math.max(1, values.length / MOST_SAMPLES);
  for (let at = 0; at < values.length; at += step) {
    const i = Math.floor(at);
    if (!Number.isFinite(values[i])) continue;
    kept.push(values[i]);
    masses.push(weights[i]);
  }
  const percents = shares.map((share) => 100 * share);
  return percentiles(kept, percents, masses);
}

function contrastOf({ axes }: Disc, { values }: DiscArray): DiscArray {
  const around = axes.azimuth.values.length;
  const means = axes.radius.values.map(
    (_, i) => values.subarray(i * around, (i + 1) * around).reduce((a, b) => a + b) / around,
  );
  const contrast = values.map((value, at) => value / means[Math.floor(at / around)] - 1);
  return { values: contrast, unit: '', description: '', signed: true };
}

type ColouredCells = Pick<CellPanel, 'values' | 'unit' | 'signed' | 'limits' | 'scale'>;

/** `density` tells where there is enough matter to show. `edges` are those of the radii. */
function colouredCells(array: DiscArray, density: Float64Array, edges: Float64Array): ColouredCells {
  const masses = cellMasses(edges, density);
  const [faintest] = quantiles(density, masses, FRINGE);
  const values = array.values.map((value, i) => (density[i] >= faintest / 2 ? value : NaN));
  const cells = { values: transpose(values, edges.length - 1), unit: array.unit };
  const [low, high] = quantiles(values, masses, SATURATED, 1 - SATURATED);
  if (array.signed && low < 0 && high > 0) {
    const [reach] = quantiles(values.map(Math.abs), masses, 1 - SATURATED);
    return { ...cells, signed: true, limits: [-reach, reach], scale: 'linear' };
  }
  const limits = array.values === density ? [faintest, density.reduce((a, b) => Math.max(a, b))] : [low, high];
  const scale = limits[0] > 0 && limits[1] > 10 * limits[0] ? 'log' : 'linear';
  return { ...cells, signed: false, ...(limits[0] < limits[1] && { limits, scale }) };
}

function arrayLabel(key: string, { quantity }: DiscArray): string {
  return LABELS[quantity ?? key] ?? quantity ?? key;
}

function polarPanel(disc: Disc, name: string, key: string, array: DiscArray): CellPanel {
  const { radius, radius_edges: edges, azimuth_edges: around } = disc.axes;
  const sigma = disc.species[name].maps.sigma.values;
  const where = array.quantity === undefined ? '' : key.startsWith('midplane') ? ', mid-plane' : ', column';
  return {
    kind: 'polar',
    title: withoutTex(name.replaceAll('_', ' ') + where),
    label: withoutTex(arrayLabel(key, array)),
    x: { label: 'R', unit: radius.unit, edges: edges.values },
    y: { label: 'phi', unit: 'rad', edges: around.values },
    ...colouredCells(array, sigma, edges.values),
  };
}

function edgeOnPanel({ axes }: Disc, name: string, { edgeOn }: DiscSpecies, key: string): CellPanel {
  const edges = axes.radius_edges.values;
  return {
    kind: 'cells',
    title: withoutTex(`${name.replaceAll('_', ' ')}, edge-on`),
    label: withoutTex(arrayLabel(key, edgeOn[key])),
    x: { label: 'R', unit: axes.radius.unit, edges },
    y: { label: 'z', unit: axes.z.unit, edges: axes.z_edges.values },
    ...colouredCells(edgeOn[key], edgeOn.density.values, edges),
  };
}

/** Every panel that can be drawn, by its name. A map's is its path in the HDF5 file. */
function mapPanels(disc: Disc): Map<string, () => ChartPanel> {
  const panels = new Map<string, () => ChartPanel>();
  for (const [name, species] of Object.entries(disc.species)) {
    const { maps, edgeOn } = species;
    for (const key of Object.keys(maps)) panels.set(`${name}/${key}`, () => polarPanel(disc, name, key, maps[key]));
    if (maps.sigma)
      panels.set(`${name}/contrast`, () => polarPanel(disc, name, 'contrast', contrastOf(disc, maps.sigma)));
    for (const key of Object.keys(edgeOn))
      panels.set(`${name}/edge_on/${key}`, () => edgeOnPanel(disc, name, species, key));
  }
  return panels;
}

const USUAL_FIELDS = [
  ...['midplane_height', 'midplane_v_R', 'midplane_keplerian_deviation', 'column_eccentricity'],
  ...['midplane_density', 'midplane_v_pole', 'midplane_v_phi'],
];

/** What was asked for comes before the rest, from the first species that has it. A flat disc's height is only noise. */
function usualMaps({ species }: Disc, available: ReadonlyMap<string, unknown>, isTilted: boolean): string[] {
  const [lead, second] = Object.keys(species);
  const asked = new Map<string, string>();
  for (const [name, { maps }] of Object.entries(species)) {
    const keys = Object.keys(maps).filter(
      (key) => maps[key].quantity && !USUAL_FIELDS.includes(key) && !asked.has(key),
    );
    for (const key of keys) asked.set(key, `${name}/${key}`);
  }
  const rest = ['contrast', ...USUAL_FIELDS.slice(isTilted ? 0 : 1), 'sigma_gradient_R', 'sigma_gradient_phi'];
  const first = [`${lead}/sigma`, `${second}/sigma`, `${lead}/edge_on/density`, ...asked.values()];
  const names = [...first, ...rest.map((key) => `${lead}/${key}`)];
  return names.filter((name) => available.has(name)).slice(0, MOST_USUAL_MAPS);
}

export interface DiscFigureOptions {
  /** Maps by their paths, as in "gas/sigma", and profiles by their names, as in "tilt". Default: a choice of both. */
  panels?: string | readonly string[];
}

export function discFigure(disc: Disc, { panels, limits, scale, colorbar }: DiscFigureOptions & DrawOptions): Figure {
  // A panel's own range would override the user's.
  const unranged =
    (limits ?? scale) !== undefined || colorbar === 'shared' ? { limits: undefined, scale: undefined } : {};
  const maps = mapPanels(disc);
  const lines = profilePanels(disc);
  const all = new Map([...maps, ...lines.panels]);
  const names = panels === undefined ? [...usualMaps(disc, maps, lines.isTilted), ...lines.usual] : uniqueItems(panels);
  const made = names.map((name) => {
    const make = all.get(name.replace(/^\//, ''));
    if (make) return { ...make(), ...unranged };
    throw new UsageError(
      `There is no panel "${name}".${didYouMean(name, all.keys()) || ` --panels takes ${[...all.keys()].join(', ')}.`}`,
    );
  });
  const first = made.slice(0, 1).map((panel) => ({ ...panel, epoch: disc.provenance }));
  const panelsPerRow = Math.min(COLUMNS, made.length === 4 ? 2 : made.length);
  return {
    panels: [...first, ...made.slice(1)],
    panelsPerRow,
    colorbar: 'separate',
    shareAxes: false,
    provenance: disc.provenance,
  };
}

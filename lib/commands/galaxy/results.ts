// The standard set: each result's name, and how it is made.
import { evolution, type EvolutionOptions } from '../../analysis/galaxy/evolution.js';
import { Unavailable, type Galaxy } from '../../analysis/galaxy/galaxy.js';
import { history, HISTORY_OPTIONS } from '../../analysis/galaxy/history.js';
import { light } from '../../analysis/galaxy/light.js';
import { ABUNDANCE_OPTIONS, metallicityDistribution } from '../../analysis/galaxy/metals.js';
import { RING_OPTIONS, SHELL_OPTIONS } from '../../analysis/galaxy/radial.js';
import { RATE_OPTIONS } from '../../analysis/galaxy/recent.js';
import { kennicuttSchmidt, rings, type RingsOptions } from '../../analysis/galaxy/rings.js';
import { profiles, rotationCurve } from '../../analysis/galaxy/structure.js';
import { summary, SUMMARY_OPTIONS, type SummaryOptions } from '../../analysis/galaxy/summary.js';
import type { Table } from '../../analysis/table.js';
import { picked } from '../../core/options/values.js';
import type { Assumption } from '../../particles/source.js';
import type { Panel } from '../../plot/spec.js';
import { distributionPanels, historyPanels, imagePanels, linesOf, mapPanels } from '../../figures/galaxy-figures.js';
import { relationPanels, type PictureOptions } from '../../figures/galaxy-figures.js';

export interface SetOptions extends RingsOptions, EvolutionOptions, SummaryOptions, PictureOptions {}

export interface Result {
  readonly table?: Table;
  readonly panels?: readonly Panel[];
  /** What it assumes, beyond what its table and maps record. */
  readonly notes?: readonly Assumption[];
}

interface Work {
  readonly galaxy: Galaxy;
  readonly options: SetOptions;
  /** Another result, made only once; undefined if the particles cannot give it. */
  other(name: string): Promise<Result | undefined>;
}

interface Kind {
  readonly gives: readonly ('table' | 'panels')[];
  make(work: Work): Promise<Result>;
}

/** `names` are the options that `measure` takes. */
function charted(
  measure: (galaxy: Galaxy, options: SetOptions) => Promise<Table>,
  names: readonly string[],
  draw: (table: Table) => Panel[] = linesOf,
): Kind {
  async function make({ galaxy, options }: Work): Promise<Result> {
    const table = await measure(galaxy, picked(options, names));
    return { table, panels: draw(table) };
  }
  return { gives: ['table', 'panels'], make };
}

function drawn(draw: (work: Work, notes: Assumption[]) => Promise<Panel[]>): Kind {
  return {
    gives: ['panels'],
    make: async (work, notes: Assumption[] = []) => ({ panels: await draw(work, notes), notes }),
  };
}

/** The results whose scalars the summary lists, by the prefix that it gives them. */
const FITS = { ks: 'kennicutt_schmidt', abundance: 'metallicity', '': 'light' };

async function summarise({ galaxy, options, other }: Work): Promise<Result> {
  const include: Record<string, Table> = {};
  for (const [prefix, name] of Object.entries(FITS)) {
    const table = (await other(name))?.table;
    if (table) include[prefix] = table;
  }
  return { table: await summary(galaxy, { ...picked(options, SUMMARY_OPTIONS), include }) };
}

/** Panels of other results, best first; those that there are fill the page. */
const OVERVIEW: readonly (readonly [result: string, panel: number])[] = [
  ['star_maps', 0],
  ['gas_maps', 0],
  ['image', 0],
  ['star_maps', 1],
  ['gas_maps', 1],
  ['image', 1],
  ['profiles', 0],
  ['rotation', 0],
  ['rings', 0],
  ['history', 0],
  ['kennicutt_schmidt', 0],
  ['metallicity', 0],
];

async function overview({ other }: Work, notes: Assumption[]): Promise<Panel[]> {
  const panels: Panel[] = [];
  for (const [name, place] of OVERVIEW) {
    const result = await other(name);
    const panel = result?.panels?.[place];
    if (panel) panels.push(panel);
    notes.push(...(result?.table?.provenance.assumptions ?? []), ...(result?.notes ?? []));
  }
  if (panels.length === 0) throw new Unavailable('There is nothing to show.');
  return panels;
}

export const RESULTS: Readonly<Record<string, Kind>> = {
  profiles: charted(profiles, SHELL_OPTIONS),
  rotation: charted(rotationCurve, RING_OPTIONS),
  rings: charted(rings, [...RING_OPTIONS, ...RATE_OPTIONS, 'molecularFraction']),
  kennicutt_schmidt: charted(kennicuttSchmidt, [...RING_OPTIONS, ...RATE_OPTIONS], relationPanels),
  history: charted(history, HISTORY_OPTIONS, historyPanels),
  metallicity: charted(metallicityDistribution, ABUNDANCE_OPTIONS, distributionPanels),
  evolution: charted(evolution, [...HISTORY_OPTIONS, ...ABUNDANCE_OPTIONS, 'bands']),
  light: charted(light, [...RING_OPTIONS, 'bands']),
  gas_maps: drawn(({ galaxy, options }) => mapPanels(galaxy, 'gas', options)),
  star_maps: drawn(({ galaxy, options }) => mapPanels(galaxy, 'stars', options)),
  image: drawn(({ galaxy, options }, notes) => imagePanels(galaxy, options, notes)),
  summary: { gives: ['table'], make: summarise },
  overview: drawn(overview),
};

// The standard set: each result's name, and how it is made.
import { evolution } from '../../analysis/galaxy/evolution.js';
import { Unavailable, type Galaxy } from '../../analysis/galaxy/galaxy.js';
import { history } from '../../analysis/galaxy/history.js';
import { light } from '../../analysis/galaxy/light.js';
import { metallicityDistribution } from '../../analysis/galaxy/metals.js';
import {
  DISTRIBUTION,
  EVOLUTION,
  HISTORY,
  KENNICUTT_SCHMIDT,
  LIGHT,
  RINGS,
  SHELL_BINS,
  SLAB,
  SUMMARY,
  type DistributionOptions,
  type EvolutionOptions,
  type RingsOptions,
  type SummaryOptions,
} from '../../analysis/galaxy/options.js';
import { kennicuttSchmidt, rings } from '../../analysis/galaxy/rings.js';
import { profiles, rotationCurve } from '../../analysis/galaxy/structure.js';
import { summary } from '../../analysis/galaxy/summary.js';
import type { Table } from '../../analysis/table.js';
import { pickOptions, type OptionTable } from '../../core/options/table.js';
import {
  distributionPanels,
  historyPanels,
  imagePanels,
  linesOf,
  mapPanels,
  relationPanels,
  type PictureOptions,
} from '../../figures/galaxy-figures.js';
import type { Assumption } from '../../particles/source.js';
import type { Panel } from '../../plot/spec.js';
import type { ResultName } from './command.js';

export interface SetOptions
  extends RingsOptions, DistributionOptions, EvolutionOptions, SummaryOptions, PictureOptions {}

export interface GalaxyResult {
  readonly table?: Table;
  readonly panels?: readonly Panel[];
  /** What it assumes, beyond what its table and maps record. */
  readonly notes?: readonly Assumption[];
}

interface ResultContext {
  readonly galaxy: Galaxy;
  readonly options: SetOptions;
  /** Another result, made only once; undefined if the particles cannot give it. */
  other(name: ResultName): Promise<GalaxyResult | undefined>;
}

interface ResultMaker {
  readonly gives: readonly ('table' | 'panels')[];
  make(work: ResultContext): Promise<GalaxyResult>;
}

/** `table` has the options that `measure` takes. */
function tableResult(
  measure: (galaxy: Galaxy, options: SetOptions) => Promise<Table>,
  table: OptionTable,
  draw: (table: Table) => Panel[] = linesOf,
): ResultMaker {
  async function make({ galaxy, options }: ResultContext): Promise<GalaxyResult> {
    const measured = await measure(galaxy, pickOptions(table, options));
    return { table: measured, panels: draw(measured) };
  }
  return { gives: ['table', 'panels'], make };
}

function figureResult(draw: (work: ResultContext, notes: Assumption[]) => Promise<Panel[]>): ResultMaker {
  return {
    gives: ['panels'],
    make: async (work, notes: Assumption[] = []) => ({ panels: await draw(work, notes), notes }),
  };
}

/** The results whose scalars the summary lists, by the prefix that it gives them. */
const FITS = { ks: 'kennicutt_schmidt', abundance: 'metallicity', '': 'light' } as const;

async function summarise({ galaxy, options, other }: ResultContext): Promise<GalaxyResult> {
  const include: Record<string, Table> = {};
  for (const [prefix, name] of Object.entries(FITS)) {
    const table = (await other(name))?.table;
    if (table) include[prefix] = table;
  }
  return { table: await summary(galaxy, { ...pickOptions(SUMMARY, options), include }) };
}

/** Panels of other results, best first; those that there are fill the page. */
const OVERVIEW: readonly (readonly [result: ResultName, panel: number])[] = [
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

async function overview({ other }: ResultContext, notes: Assumption[]): Promise<Panel[]> {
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

export const RESULTS: Readonly<Record<ResultName, ResultMaker>> = {
  profiles: tableResult(profiles, SHELL_BINS),
  rotation: tableResult(rotationCurve, SLAB),
  rings: tableResult(rings, RINGS),
  kennicutt_schmidt: tableResult(kennicuttSchmidt, KENNICUTT_SCHMIDT, relationPanels),
  history: tableResult(history, HISTORY, historyPanels),
  metallicity: tableResult(metallicityDistribution, DISTRIBUTION, distributionPanels),
  evolution: tableResult(evolution, EVOLUTION),
  light: tableResult(light, LIGHT),
  gas_maps: figureResult(({ galaxy, options }) => mapPanels(galaxy, 'gas', options)),
  star_maps: figureResult(({ galaxy, options }) => mapPanels(galaxy, 'stars', options)),
  image: figureResult(({ galaxy, options }, notes) => imagePanels(galaxy, options, notes)),
  summary: { gives: ['table'], make: summarise },
  overview: figureResult(overview),
};

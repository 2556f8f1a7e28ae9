// The calls that make maps. One quantity gives one map; a list of them gives a list, made in one pass.
import { parseOptions } from '../core/options/table.js';
import { checkSource } from '../particles/memory/load.js';
import type { Source } from '../particles/source.js';
import type { AnyMap, GridMap, SkyMap } from './map.js';
import { GRID, SKY, type GridOptions, type MapOptions, type SkyOptions } from './options.js';
import { PPV, type PpvOptions } from './spectral/options.js';
import { depositMaps, makeMaps, type MapKind } from './steps.js';
import { POLARISATION, type StokesOptions } from './stokes/options.js';
import { ABSORPTION, type AbsorptionOptions } from './transfer/absorption/options.js';

/**
 * A call that gives a list of maps for a list of quantities or an option that adds maps, and else one map. Where the type
 * of the options leaves that open, the result is either: `Array.isArray` tells which, and a list has no `unit`.
 */
export interface MapMaker<Options extends MapOptions, Result> {
  (
    source: Source,
    options: Options &
      ({ quantity: readonly string[] } | { statistic: readonly string[] } | { moments: true } | { stokes: true }),
  ): Promise<Result[]>;
  (source: Source, options?: Options & { quantity?: string; moments?: false; stokes?: false }): Promise<Result>;
  (
    source: Source,
    options: Options & ({ moments: boolean | undefined } | { stokes: boolean | undefined }),
  ): Promise<MapOrList<Result>>;
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- The overload between the two must come first.
  (source: Source, options?: Options & { quantity?: string; moments?: false }): Promise<Result>;
  (source: Source, options: Options): Promise<MapOrList<Result>>;
}

type MapOrList<Result> = Result | (Result[] & { readonly [Name in Exclude<keyof Result, keyof []>]?: undefined });

const GRID_MAP = { ...GRID, ...POLARISATION };

/** The options of each kind of map. */
export const MAP_TABLES = {
  projection: { ...GRID_MAP, ...ABSORPTION },
  slice: GRID_MAP,
  cube: GRID_MAP,
  ppv: PPV,
  sky: { ...SKY, ...POLARISATION },
};

function mapMaker<Options extends MapOptions, Result extends AnyMap>(kind: MapKind): MapMaker<Options, Result> {
  return (async (source: Source, given: MapOptions = {}) => {
    const options = parseOptions(MAP_TABLES[kind], given);
    checkSource(source);
    const maps = await makeMaps(kind, source, options, (plan) => depositMaps(plan, source));
    return Array.isArray(given.quantity) || Array.isArray(given.statistic) || maps.length > 1 ? maps : maps[0];
  }) as MapMaker<Options, Result>;
}

export const project = mapMaker<GridOptions & StokesOptions & AbsorptionOptions, GridMap>('projection');

export const slice = mapMaker<GridOptions & StokesOptions, GridMap>('slice');

export const cube = mapMaker<GridOptions & StokesOptions, GridMap>('cube');

export const ppv = mapMaker<PpvOptions, GridMap>('ppv');

export const sky = mapMaker<SkyOptions & StokesOptions, SkyMap>('sky');

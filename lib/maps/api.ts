// The calls that make maps. One quantity gives one map; a list of them gives a list, made in one pass.
import { checkOptionNames, type OptionTable } from '../core/options/table.js';
import { checkSource } from '../particles/memory/load.js';
import type { Source } from '../particles/source.js';
import type { AnyMap, GridMap, SkyMap } from './map.js';
import { GRID, SKY, type GridOptions, type MapOptions, type SkyOptions } from './options.js';
import { PPV, type PpvOptions } from './spectral/options.js';
import { depositMaps, makeMaps, type MapKind } from './steps.js';
import { POLARISATION, type StokesOptions } from './stokes/options.js';

/**
 * A call that gives a list of maps for a list of quantities or an option that adds maps, and else one map. Where the type
 * of the options leaves that open, the result is either: `Array.isArray` tells which, and a list has no `unit`.
 */
export interface MapMaker<Options extends MapOptions, Result> {
  (
    source: Source,
    options: Options & ({ quantity: readonly string[] } | { moments: true } | { stokes: true }),
  ): Promise<Result[]>;
  (source: Source, options?: Options & { quantity?: string; moments?: false; stokes?: false }): Promise<Result>;
  (
    source: Source,
    options: Options & ({ moments: boolean | undefined } | { stokes: boolean | undefined }),
  ): Promise<MapOrList<Result>>;
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- The overload between the two must come first.
  (source: Source, options?: Options & { quantity?: string }): Promise<Result>;
  (source: Source, options: Options): Promise<MapOrList<Result>>;
}

type MapOrList<Result> = Result | (Result[] & { readonly [Name in Exclude<keyof Result, keyof []>]?: undefined });

function mapMaker<Options extends MapOptions, Result extends AnyMap>(
  kind: MapKind,
  table: OptionTable,
): MapMaker<Options, Result> {
  return (async (source: Source, options: MapOptions = {}) => {
    checkOptionNames(options, Object.keys(table));
    checkSource(source);
    const maps = await makeMaps(kind, source, options, (plan) => depositMaps(plan, source));
    return Array.isArray(options.quantity) || maps.length > 1 ? maps : maps[0];
  }) as MapMaker<Options, Result>;
}

export const project = mapMaker<GridOptions & StokesOptions, GridMap>('projection', { ...GRID, ...POLARISATION });

export const slice = mapMaker<GridOptions & StokesOptions, GridMap>('slice', { ...GRID, ...POLARISATION });

export const cube = mapMaker<GridOptions & StokesOptions, GridMap>('cube', { ...GRID, ...POLARISATION });

export const ppv = mapMaker<PpvOptions, GridMap>('ppv', PPV);

export const sky = mapMaker<SkyOptions & StokesOptions, SkyMap>('sky', { ...SKY, ...POLARISATION });

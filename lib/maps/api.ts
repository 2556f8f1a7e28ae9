// The calls that make maps. One quantity gives one map; a list of them gives a list, made in one pass.
import type { Source } from '../particles/source.js';
import { finished } from './finish.js';
import { makeGridMaps } from './grid.js';
import type { AnyMap, GridMap, SkyMap } from './map.js';
import type { GridOptions, MapOptions } from './options.js';
import { makeSkyMaps, type SkyOptions } from './sky.js';
import { withSpectralIndex } from './derived/spectral-index.js';
import type { PpvOptions } from './spectral/options.js';
import { makeVelocityCubes } from './spectral/ppv.js';
import { makeRotatedMaps } from './stokes/faraday.js';
import type { StokesOptions } from './stokes/stokes.js';

/** A call that gives a list of maps for a list of quantities or an option that adds maps, and else one map. */
export interface MapMaker<Options extends MapOptions, Result> {
  (
    source: Source,
    options: Options & ({ quantity: readonly string[] } | { moments: true } | { stokes: true }),
  ): Promise<Result[]>;
  (source: Source, options?: Options & { quantity?: string }): Promise<Result>;
  (source: Source, options: Options): Promise<Result | Result[]>;
}

function mapMaker<Options extends MapOptions, Result extends AnyMap>(
  make: (source: Source, options: Options) => Promise<Result[]>,
): MapMaker<Options, Result> {
  return (async (source: Source, options = {} as Options) => {
    const maps = await make(source, options);
    return Array.isArray(options.quantity) || maps.length > 1 ? maps : maps[0];
  }) as MapMaker<Options, Result>;
}

function gridMaker(kind: GridMap['kind']): MapMaker<GridOptions & StokesOptions, GridMap> {
  const make = (source: Source, options: GridOptions): Promise<GridMap[]> => makeGridMaps(kind, source, options);
  return mapMaker(finished(kind, make, kind === 'projection' ? makeRotatedMaps : undefined));
}

export const project = gridMaker('projection');

export const slice = gridMaker('slice');

export const cube = gridMaker('cube');

export const ppv = mapMaker<PpvOptions, GridMap>(withSpectralIndex(makeVelocityCubes));

export const sky = mapMaker<SkyOptions & StokesOptions, SkyMap>(finished('sky', makeSkyMaps));

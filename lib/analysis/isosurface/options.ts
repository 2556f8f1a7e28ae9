// The options of an isosurface.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { only, type Parsed, type TableOf } from '../../core/options/table.js';
import type { List } from '../../core/options/values.js';
import type { GridMap } from '../../maps/map.js';
import type { ObserveOptions } from '../../maps/observe/options.js';
import { FRAME, MAP, type GridOptions } from '../../maps/options.js';
import { SCENE } from '../../scene/options.js';
import type { Measure } from '../../units/parse.js';

type CubeOptions = Omit<
  GridOptions,
  Exclude<keyof ObserveOptions, 'redshift'> | 'quantity' | 'statistic' | 'keepWeights' | 'stokes' | 'cameraDistance'
>;

export interface SurfaceOptions {
  /** Which side of the level is inside: `below` for a potential or a void. Default: `above`. */
  inside?: 'above' | 'below';
  /** Between cells. Default: `log` for positive values that span more than two decades. */
  interpolation?: 'linear' | 'log';
  /** Leaves the surface open where it meets the cube's border. It then has no volume, and cannot select. */
  open?: boolean;
  /** Told of a result that is probably not what was wanted. Default: `process.emitWarning`. */
  onWarning?: (message: string) => void;
  signal?: AbortSignal;
}

/** Those of `cube` apply only where particles are given. */
export interface IsosurfaceOptions extends CubeOptions, SurfaceOptions {
  /** The field whose surface it is. Default: density, or the first of the cubes. */
  quantity?: string;
  /** One or several, bare or with a unit. Default: the level that encloses half of the cube's sum. */
  levels?: List<Measure>;
  /** Fields to give each vertex, of which the first colours the mesh: names, or cubes on the same grid. */
  colorBy?: string | GridMap | readonly (string | GridMap)[];
  /** Of the quantity, and then of each field of `colorBy`. */
  unit?: string | readonly string[];
}

function parseColourFields(given: unknown, flag: string): (string | GridMap)[] {
  return [given].flat().map((item) => {
    if (typeof item === 'string' || (typeof item === 'object' && item !== null)) return item as string | GridMap;
    throw new UsageError(`${flag} takes the names of fields, or cubes; got ${String(item)}.`);
  });
}

export const SURFACE = {
  quantity: { ...option.text('The field or expression whose surface it is. Default: density'), alias: 'q' },
  levels: {
    ...option.measures(
      'Its value on the surface, such as "1e-27 g/cm^3"; or several. Default: the level that encloses half its sum',
      1,
      32,
    ),
    joiner: ',',
  },
  colorBy: option.custom(
    'texts',
    'A field to give each vertex, and to colour the mesh by; further ones are stored too',
    parseColourFields,
  ),
  unit: option.texts('The unit of the quantity, and then of each field of --color-by'),
  inside: option.choice('above (default) or below the level, as for a potential or a void', ['above', 'below']),
  interpolation: option.choice('linear or log. Default: log for positive values that span more than two decades', [
    'linear',
    'log',
  ]),
  open: option.toggle('Leave the surface open where it meets the border of the cube. It then cannot select particles'),
};

/** For cubes that are already made. */
export const SURFACE_OF_CUBES = { ...SURFACE, ...only(SCENE, 'onWarning', 'signal') };

/** For the cube that is made of particles. */
export const CUBE = { ...SCENE, ...FRAME, ...only(MAP, 'weight', 'codeUnits', 'exact') };

export const ISOSURFACE = { ...CUBE, ...SURFACE } satisfies TableOf<IsosurfaceOptions>;

export type ParsedIsosurface = Parsed<typeof ISOSURFACE>;
export type ParsedSurface = Parsed<typeof SURFACE_OF_CUBES>;

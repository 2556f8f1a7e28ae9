// The options of the analysis of a disc.
import * as option from '../../core/options/kinds.js';
import { OBSERVER_ANGLES, type SceneOptions } from '../../scene/options.js';
import { splitList, type List } from '../../core/options/values.js';
import { without, type Parsed, type TableOf } from '../../core/options/table.js';
import type { Smoothing } from '../../sph/cloud.js';
import type { Measure } from '../../units/parse.js';
import { MOST_BINS, type Spacing } from '../binning/bins.js';
import { binCount, DEFAULT_AZIMUTHS, MEAN_WEIGHTS, POINT_SCENE, typeList } from '../options.js';

/** The disc's axis is the line of sight. */
export interface DiscOptions extends Omit<SceneOptions, 'pole' | 'edgeOn' | 'inclination' | 'positionAngle'> {
  /** Species such as "gas,dust_2", or any type. The first sets the frame and the mid-plane. Default: gas and all dust. */
  type?: string | readonly string[];
  /** The first and the last radius of the maps; one value counts from 0. Default: those that hold the disc. */
  radius?: List<Measure>;
  /** The first and the last azimuth of a sector, in radians or as in "-30deg,30deg". Default: the whole circle. */
  phi?: List<Measure>;
  /** The numbers of radii, of azimuths and, with `edgeOnMaps`, of heights. Default: 128, 256 and 65. */
  bins?: List<number>;
  spacing?: Spacing;
  /** Fields to map through the column, or "none". Default: eccentricity. */
  quantity?: string | readonly string[];
  /** For those of `quantity`, as in a map. */
  weight?: string;
  unit?: string | readonly string[];
  /** Fields to map in the mid-plane, or "none". Default: density, v_R, v_phi, v_pole and keplerian_deviation. */
  midplane?: string | readonly string[];
  smoothing?: Smoothing;
  /** False leaves out the polar maps, which take most of the time. */
  maps?: boolean;
  /** Adds the density and the fields of `midplane` against R and z, averaged over `azimuths` angles. */
  edgeOnMaps?: boolean;
  zlim?: List<Measure>;
  azimuths?: number;
  /** How many rings the profiles have. Default: as many as the maps have radii. */
  rings?: number;
  /** Whether profiles take particles by spherical radius (`shells`, the default) or by cylindrical radius. */
  geometry?: 'shells' | 'rings';
  /** The highest m of the Fourier amplitudes. Default: 4. */
  modes?: number;
  /** The disc's mass is that within this radius. Default: the last of `radius`. */
  massRadius?: Measure;
  codeUnits?: boolean;
}

export const MOST_RINGS = 10_000;

export const DISC_GRID = {
  radius: option.measures(
    "[MIN,]MAX, in the file's units or as in 10au,175au. Default: a range that holds the disc",
    1,
    2,
  ),
  phi: option.measures('MIN,MAX: only a sector of azimuths, as in -30deg,30deg. Default: the whole circle', 2),
  bins: option.numbers(
    'The number of radii, azimuths and, with --edge-on-maps, heights. Default: 128,256,65',
    1,
    3,
    option.wholeRange(1, MOST_BINS),
  ),
  spacing: {
    ...option.choice('The spacing of the radii: linear or log', ['linear', 'log']),
    default: 'linear' as const,
  },
  type: typeList('Species such as gas,dust_2; the first sets the frame. Default: gas, dust and each grain size'),
};

export const DISC_MAPS = {
  quantity: { ...option.texts('Fields to map through the column, or none. Default: eccentricity'), alias: 'q' },
  weight: option.text(
    'The field that weights the means of -q; none integrates. Default: depends on the quantity',
    MEAN_WEIGHTS,
  ),
  unit: option.texts('The unit of the fields of -q; for several, one each'),
  midplane: option.texts('Fields in the mid-plane, or none. Default: density,v_R,v_phi,v_pole,keplerian_deviation'),
  smoothing: {
    ...option.choice("Each particle's own support, the mean of all, or that of the closest", [
      'own',
      'mean',
      'closest',
    ]),
    default: 'own' as const,
  },
  maps: option.toggle('With --no-maps, make only the profiles, which is much faster'),
  edgeOnMaps: option.toggle('Add the density and the fields of --midplane against R and z, averaged over azimuth'),
  zlim: option.measures('[MIN,]MAX: the heights of --edge-on-maps. Default: a range that holds the disc', 1, 2),
  azimuths: binCount(`The number of angles that --edge-on-maps averages. Default: ${DEFAULT_AZIMUTHS}`),
};

export const DISC_PROFILES = {
  rings: option.whole('The number of rings. Default: as many as the radii of --bins', 1, MOST_RINGS),
  geometry: {
    ...option.choice('shells take particles by spherical radius, and rings by cylindrical radius', ['shells', 'rings']),
    default: 'shells' as const,
  },
  modes: { ...option.whole('The highest m of the Fourier amplitudes', 0, 64), default: 4 },
  massRadius: option.measure("The disc's mass is measured within this radius. Default: the end of --radius"),
};

export const DISC = {
  ...without(POINT_SCENE, 'pole', 'edgeOn', ...OBSERVER_ANGLES),
  ...DISC_GRID,
  ...DISC_MAPS,
  ...DISC_PROFILES,
} satisfies TableOf<DiscOptions>;

export type ParsedDisc = Parsed<typeof DISC>;

export function uniqueItems(list: string | readonly string[]): string[] {
  return [...new Set([list].flat().flatMap((item) => splitList(String(item))))];
}

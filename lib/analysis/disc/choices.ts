// What the options of a disc come to: the checks across options, and lengths in stored units.
import { UsageError } from '../../core/errors.js';
import { inStoredUnits } from '../../scene/measures.js';
import type { SceneOptions } from '../../scene/options.js';
import { parseNumbers, type List } from '../../core/options/values.js';
import { pickOptions } from '../../core/options/table.js';
import type { Source } from '../../particles/source.js';
import type { Smoothing } from '../../sph/cloud.js';
import type { Measure } from '../../units/parse.js';
import type { Spacing } from '../binning/bins.js';
import { unitsFor } from '../binning/columns.js';
import { positiveLength } from '../checks.js';
import { parseRange, type Sector } from '../interpolation/grids.js';
import { DEFAULT_AZIMUTHS, POINT_SCENE } from '../options.js';
import { MOST_RINGS, uniqueItems, type ParsedDisc } from './options.js';

const DEFAULT_BINS = [128, 256, 65];
const DEFAULT_COLUMN_FIELDS = ['eccentricity'];
const DEFAULT_MIDPLANE_FIELDS = ['density', 'v_R', 'v_phi', 'v_pole', 'keplerian_deviation'];
const MOST_FIELDS = 60;
/** Of one map, or of one edge-on average with all its azimuths. */
const MOST_POINTS = 2 ** 25;

export interface FieldRequest {
  readonly quantity: string;
  readonly unit?: string;
  /** False for a default. */
  readonly asked: boolean;
}

/** The options, checked. Lengths are in stored units. */
export interface DiscChoices {
  readonly scene: SceneOptions;
  readonly radius?: readonly [number, number];
  readonly zlim?: readonly [number, number];
  readonly sector?: Sector;
  readonly massRadius?: number;
  readonly counts: Readonly<Record<'radii' | 'azimuths' | 'heights' | 'averaged' | 'rings', number>>;
  readonly spacing: Spacing;
  readonly column: readonly FieldRequest[];
  readonly midplane: readonly FieldRequest[];
  readonly weight?: string;
  readonly smoothing: Smoothing;
  readonly spherical: boolean;
  readonly modes: number;
  readonly maps: boolean;
  readonly edgeOnMaps: boolean;
  readonly codeUnits: boolean;
}

function requestFields(list: ParsedDisc['quantity'], usual: readonly string[], flag: string): FieldRequest[] {
  const names = list === undefined ? usual : uniqueItems(list).filter((name) => name !== 'none');
  if (names.length > MOST_FIELDS)
    throw new UsageError(`${flag} takes up to ${MOST_FIELDS} fields; got ${names.length}.`);
  return names.map((quantity) => ({ quantity, asked: list !== undefined }));
}

function gridCounts({ bins, edgeOnMaps, rings, azimuths = DEFAULT_AZIMUTHS }: ParsedDisc): DiscChoices['counts'] {
  const given = bins === undefined ? [] : parseNumbers(bins, '--bins', 1, edgeOnMaps ? 3 : 2);
  const [radii, around, heights] = DEFAULT_BINS.map((usual, i) => given[i] ?? usual);
  if (radii < 2 || heights < 2)
    throw new UsageError(`--bins needs at least 2 radii and 2 heights; got ${given.join()}.`);
  const points = radii * Math.max(around, edgeOnMaps ? heights * azimuths : 0);
  if (points > MOST_POINTS) {
    throw new UsageError(`${points} points are too many: a disc takes up to ${MOST_POINTS}. Use fewer --bins.`);
  }
  const ringCount = rings ?? Math.min(radii, MOST_RINGS);
  return { radii, azimuths: around, heights, averaged: azimuths, rings: ringCount };
}

/** One value is the upper end. */
function storedRange(source: Source, list: List<Measure>, flag: '--radius' | '--zlim'): [number, number] {
  const ends = inStoredUnits(source, 'position', list, flag, 1, 2);
  const [low, high] = ends.length === 2 ? ends : [flag === '--radius' ? 0 : -ends[0], ends[0]];
  if (low < high && (flag === '--zlim' || low >= 0)) return [low, high];
  const example = flag === '--radius' ? 'from 0 or more, as in 10,175' : 'as in -20,20';
  throw new UsageError(`${flag} must increase, ${example}; got ${String(list)}.`);
}

function sectorOf(phi: readonly Measure[]): Sector {
  const [first, last] = parseRange('phi', phi).ends;
  if (first < last && last - first <= 2 * Math.PI * (1 + 1e-12)) return [first, last];
  throw new UsageError(`--phi must increase by at most a turn, in radians or as in -30deg,30deg; got ${phi.join()}.`);
}

export function resolveDiscOptions(source: Source, options: ParsedDisc): DiscChoices {
  const { radius, zlim, massRadius, quantity, weight, edgeOnMaps = false } = options;
  const idle = (['zlim', 'azimuths'] as const).find((name) => !edgeOnMaps && options[name] !== undefined);
  if (idle) throw new UsageError(`--${idle} is for the average over azimuth. Add --edge-on-maps.`);
  const unused = (['weight', 'unit'] as const).find((name) => quantity === undefined && options[name] !== undefined);
  if (unused) throw new UsageError(`--${unused} is for the fields of -q. Add -q, or leave it out.`);
  const column = requestFields(quantity, DEFAULT_COLUMN_FIELDS, '-q');
  const units = unitsFor(column.length, options);
  return {
    scene: pickOptions(POINT_SCENE, options),
    radius: radius === undefined ? undefined : storedRange(source, radius, '--radius'),
    zlim: zlim === undefined ? undefined : storedRange(source, zlim, '--zlim'),
    sector: options.phi && sectorOf(options.phi),
    massRadius: massRadius === undefined ? undefined : positiveLength(source, massRadius, '--mass-radius'),
    counts: gridCounts(options),
    spacing: options.spacing,
    column: column.map((request, i) => ({ ...request, unit: units[i] })),
    midplane: requestFields(options.midplane, DEFAULT_MIDPLANE_FIELDS, '--midplane'),
    smoothing: options.smoothing,
    spherical: options.geometry === 'shells',
    modes: options.modes,
    weight,
    edgeOnMaps,
    maps: options.maps ?? true,
    codeUnits: options.codeUnits ?? false,
  };
}

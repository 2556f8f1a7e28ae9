// What the analysis of a disc can be asked for, and the checks that need no particles.
import { UsageError } from '../../core/errors.js';
import { inStoredUnits } from '../../scene/measures.js';
import { SCENE_OPTIONS, type SceneOptions } from '../../scene/options.js';
import { choiceOf, numbersOf, splitList, type List } from '../../core/options/values.js';
import { checkOptionNames } from '../../core/options/table.js';
import type { Source } from '../../particles/source.js';
import { SMOOTHINGS, type Smoothing } from '../../sph/cloud.js';
import type { Measure } from '../../units/parse.js';
import { checkBinCount, type Spacing } from '../binning/bins.js';
import { unitsFor } from '../binning/columns.js';
import { DEFAULT_AZIMUTHS } from '../interpolation/grids.js';

/** The disc's axis is the line of sight. */
export interface DiscOptions extends Omit<SceneOptions, 'pole' | 'edgeOn'> {
  /** Species such as "gas,dust_2", or any type. The first sets the frame and the mid-plane. Default: gas and all dust. */
  type?: string | readonly string[];
  /** The first and the last radius of the maps; one value counts from 0. Default: those that hold the disc. */
  radius?: List<Measure>;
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

const OWN_OPTIONS = [
  ...(['type', 'radius', 'bins', 'spacing', 'quantity', 'weight', 'unit', 'midplane', 'smoothing', 'maps'] as const),
  ...(['edgeOnMaps', 'zlim', 'azimuths', 'rings', 'geometry', 'modes', 'massRadius', 'codeUnits'] as const),
] satisfies (keyof DiscOptions)[];

const USUAL_BINS = [128, 256, 65];
const USUAL_COLUMN = ['eccentricity'];
const USUAL_MIDPLANE = ['density', 'v_R', 'v_phi', 'v_pole', 'keplerian_deviation'];
const MOST_MODES = 64;
const MOST_FIELDS = 60;
const MOST_RINGS = 10_000;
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

export function checkDiscOptions(options: DiscOptions): void {
  checkOptionNames(options, [
    ...SCENE_OPTIONS.filter((name) => name !== 'pole' && name !== 'edgeOn'),
    'onWarning',
    ...OWN_OPTIONS,
  ]);
}

export function namesIn(list: string | readonly string[]): string[] {
  return [...new Set([list].flat().flatMap((item) => splitList(String(item))))];
}

function fieldsIn(list: DiscOptions['quantity'], usual: readonly string[], flag: string): FieldRequest[] {
  const names = list === undefined ? usual : namesIn(list).filter((name) => name !== 'none');
  if (names.length > MOST_FIELDS)
    throw new UsageError(`${flag} takes up to ${MOST_FIELDS} fields; got ${names.length}.`);
  return names.map((quantity) => ({ quantity, asked: list !== undefined }));
}

function wholeNumber(value: number, flag: string, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new UsageError(`${flag} must be a whole number from ${least} to ${most}; got ${value}.`);
}

function countsOf({ bins, edgeOnMaps, rings, azimuths = DEFAULT_AZIMUTHS }: DiscOptions): DiscChoices['counts'] {
  const given = bins === undefined ? [] : numbersOf(bins, '--bins', 1, edgeOnMaps ? 3 : 2);
  const [radii, around, heights] = USUAL_BINS.map((usual, i) => given[i] ?? usual);
  for (const count of [radii, around, heights]) checkBinCount(count);
  if (radii < 2 || heights < 2)
    throw new UsageError(`--bins needs at least 2 radii and 2 heights; got ${given.join()}.`);
  checkBinCount(azimuths, '--azimuths');
  const points = radii * Math.max(around, edgeOnMaps ? heights * azimuths : 0);
  if (points > MOST_POINTS) {
    throw new UsageError(`${points} points are too many: a disc takes up to ${MOST_POINTS}. Use fewer --bins.`);
  }
  const ringCount = wholeNumber(rings ?? Math.min(radii, MOST_RINGS), '--rings', 1, MOST_RINGS);
  return { radii, azimuths: around, heights, averaged: azimuths, rings: ringCount };
}

/** One value is the upper end. */
function rangeOf(source: Source, list: List<Measure>, flag: '--radius' | '--zlim'): [number, number] {
  const ends = inStoredUnits(source, 'position', list, flag, 1, 2);
  const [low, high] = ends.length === 2 ? ends : [flag === '--radius' ? 0 : -ends[0], ends[0]];
  if (low < high && (flag === '--zlim' || low >= 0)) return [low, high];
  const example = flag === '--radius' ? 'from 0 or more, as in 10,175' : 'as in -20,20';
  throw new UsageError(`${flag} must rise, ${example}; got ${String(list)}.`);
}

function massRadiusOf(source: Source, given: Measure): number {
  const [radius] = inStoredUnits(source, 'position', given, '--mass-radius', 1);
  if (radius > 0) return radius;
  throw new UsageError(`--mass-radius must be above zero; got ${given}.`);
}

export function choicesOf(source: Source, options: DiscOptions): DiscChoices {
  const { radius, zlim, massRadius, quantity, weight, edgeOnMaps = false } = options;
  const idle = (['zlim', 'azimuths'] as const).find((name) => !edgeOnMaps && options[name] !== undefined);
  if (idle) throw new UsageError(`--${idle} is for the average over azimuth. Add --edge-on-maps.`);
  const unused = (['weight', 'unit'] as const).find((name) => quantity === undefined && options[name] !== undefined);
  if (unused) throw new UsageError(`--${unused} is for the fields of -q. Name one.`);
  const column = fieldsIn(quantity, USUAL_COLUMN, '-q');
  const units = unitsFor(column.length, options);
  const own: readonly string[] = OWN_OPTIONS;
  return {
    scene: Object.fromEntries(Object.entries(options).filter(([name]) => name === 'codeUnits' || !own.includes(name))),
    radius: radius === undefined ? undefined : rangeOf(source, radius, '--radius'),
    zlim: zlim === undefined ? undefined : rangeOf(source, zlim, '--zlim'),
    massRadius: massRadius === undefined ? undefined : massRadiusOf(source, massRadius),
    counts: countsOf(options),
    spacing: choiceOf(options.spacing ?? 'linear', ['linear', 'log'], '--spacing'),
    column: column.map((request, i) => ({ ...request, unit: units[i] })),
    midplane: fieldsIn(options.midplane, USUAL_MIDPLANE, '--midplane'),
    smoothing: choiceOf(options.smoothing ?? 'own', SMOOTHINGS, '--smoothing'),
    spherical: choiceOf(options.geometry ?? 'shells', ['shells', 'rings'], '--geometry') === 'shells',
    modes: wholeNumber(options.modes ?? 4, '--modes', 0, MOST_MODES),
    ...{
      weight,
      edgeOnMaps: Boolean(edgeOnMaps),
      maps: Boolean(options.maps ?? true),
      codeUnits: Boolean(options.codeUnits),
    },
  };
}

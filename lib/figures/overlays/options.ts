// What the panels of maps can be asked to show. Each option is the flag of the same name.
import { factorTo, levelMeasures } from '../../analysis/isosurface/levels.js';
import { UsageError } from '../../core/errors.js';
import type { Region } from '../../geometry/regions/region.js';
import type { AnyMap, GridMap } from '../../maps/map.js';
import { itemsOf, numbersOf, type List } from '../../core/options/values.js';
import type { MapDressing } from '../../plot/maps/map-spec.js';
import { checkColour, checkFlow, checkLevels, checkNote, type Note } from '../../plot/overlays/spec.js';
import { parseMeasure, parseUnit, type Measure } from '../../units/parse.js';

export type VectorMaps = readonly [right: GridMap, up: GridMap];

export interface PanelOptions extends Omit<MapDressing, 'title' | 'overlays' | 'xlim' | 'ylim'> {
  /** Three maps become the red, green and blue of one panel. */
  rgb?: boolean;
  /** The name on the colour bar; or one for each map. */
  label?: string | readonly string[];
  /** Above each panel in turn. */
  panelTitle?: string | readonly string[];
  /** "X,Y,WORDS", with X and Y from 0 to 1; or several. */
  text?: string | readonly string[];
  /** A field or expression to map with the same view, or a map. */
  contours?: string | AnyMap;
  /** The particles that `contours` maps. Default: those of the map. */
  contourType?: string;
  /** The contours' values. A bare one is in the unit of their map. */
  levels?: List<Measure>;
  /** A vector such as "velocity", or the maps of its components. */
  arrows?: string | VectorMaps;
  streamlines?: string | VectorMaps;
  vectorCount?: number;
  arrowKey?: number;
  /** Marks sinks with stars and black holes with circles. */
  sinks?: boolean;
  /** The type, or types, whose particles are drawn as dots. */
  points?: string | readonly string[];
  /** A condition on those particles. */
  pointSelect?: string;
  /** Of more than this many, an even sample is drawn. Default: 20000. */
  maxPoints?: number;
  /** Regions, as `select` writes them or in the source's stored units: their outline, or on a slice their section. */
  outline?: string | Region | readonly (string | Region)[];
  /** A length, an angle or "auto". */
  scaleBar?: Measure;
  overlayColor?: string;
}

export const PANEL_OPTIONS = [
  ...([
    'rgb',
    'label',
    'panelTitle',
    'text',
    'xlabel',
    'ylabel',
    'axisUnit',
    'showTime',
    'showBeam',
    'showKey',
  ] as const),
  ...(['contours', 'contourType', 'levels', 'arrows', 'streamlines', 'vectorCount', 'arrowKey', 'sinks'] as const),
  ...(['points', 'pointSelect', 'maxPoints', 'outline', 'scaleBar', 'overlayColor'] as const),
] satisfies (keyof PanelOptions)[];

/** An option, its flag, and the options of which it needs one. */
const DEPENDENT = [
  ['levels', '--levels', ['contours']],
  ['contourType', '--contour-type', ['contours']],
  ['vectorCount', '--vector-count', ['arrows', 'streamlines']],
  ['arrowKey', '--arrow-key', ['arrows']],
  ['pointSelect', '--point-select', ['points']],
  ['maxPoints', '--max-points', ['points']],
] as const;

const MOST_POINTS = 1e6;

export function listOf<T>(items: T | readonly T[] | undefined): T[] {
  return items === undefined ? [] : ([items].flat() as T[]);
}

export function notesOf({ text }: PanelOptions): Note[] {
  return listOf(text).map((item) => {
    const [, place, words] = /^([^,]*,[^,]*),(.*)$/s.exec(item) ?? [];
    if (place === undefined) throw new UsageError(`--text takes X,Y,WORDS, as in "0.05,0.95,Run A"; got "${item}".`);
    const [x, y] = numbersOf(place, '--text', 2);
    return { kind: 'text', x, y, text: words };
  });
}

/** In the unit of `map`; without one, the numbers as they stand. */
export function levelsOf({ levels }: PanelOptions, map?: AnyMap): number[] | undefined {
  if (levels === undefined) return undefined;
  const items = itemsOf(levels, '--levels', 0, Infinity);
  return levelMeasures(items).map(({ value, unit }) => {
    return unit && map ? value * factorTo(unit, map.unit, '--levels', map.provenance.cosmology) : value;
  });
}

/** Refuses what can be refused before any map is made. */
export function checkPanelOptions(options: PanelOptions): void {
  const { maxPoints, scaleBar, axisUnit } = options;
  for (const [name, flag, needed] of DEPENDENT) {
    if (options[name] === undefined || needed.some((other) => options[other] !== undefined)) continue;
    throw new UsageError(`${flag} needs --${needed.join(' or --')}. Add that, or leave it out.`);
  }
  if (maxPoints !== undefined && !(Number.isInteger(maxPoints) && maxPoints >= 1 && maxPoints <= MOST_POINTS)) {
    throw new UsageError(`--max-points must be a whole number from 1 to ${MOST_POINTS}; got ${maxPoints}.`);
  }
  if (scaleBar !== undefined && scaleBar !== 'auto') parseMeasure(scaleBar, '--scale-bar');
  if (axisUnit !== undefined) parseUnit(axisUnit);
  notesOf(options).forEach(checkNote);
  checkLevels(levelsOf(options));
  checkFlow({ count: options.vectorCount, key: options.arrowKey });
  checkColour(options.overlayColor);
}

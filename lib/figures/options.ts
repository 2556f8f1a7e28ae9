// The labels and overlays of map panels. Each option is the flag of the same name.
import * as option from '../core/options/kinds.js';
import { without, type Form, type Option, type TableOf } from '../core/options/table.js';
import type { List } from '../core/options/values.js';
import type { Region } from '../geometry/regions/region.js';
import type { AnyMap, GridMap } from '../maps/map.js';
import type { MapAnnotations } from '../plot/maps/map-spec.js';
import { ARROW_KEY, OVERLAY_COLOUR, VECTOR_COUNT } from '../plot/overlays/spec.js';
import { TYPE_NAMES } from '../snapshots/format.js';
import type { Measure } from '../units/parse.js';
import { labelOption, labelsOption } from '../plot/labels/tex.js';

export type VectorMaps = readonly [right: GridMap, up: GridMap];

export interface PanelOptions extends Omit<MapAnnotations, 'title' | 'overlays' | 'xlim' | 'ylim'> {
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
  /** Radii of circles about the centre, such as "R500c" or "30 kpc". A bare one is in the unit of the map's axes. */
  circles?: List<Measure>;
  /** A length, an angle or "auto". */
  scaleBar?: Measure;
  overlayColor?: string;
}

const isObject = (given: unknown): given is object => typeof given === 'object' && given !== null;

/** A script may give an object, such as a map, in place of the text. It is checked where it is used. */
function textOrObject<Value>(form: Form, describe: string): Option<string | Value> {
  const { parse } = option.text(describe);
  return option.custom(form, describe, (given, flag) => (isObject(given) ? (given as Value) : parse(given, flag)));
}

const OUTLINE = textOrObject<Region>('list', 'A region, such as "sphere(50 au)". Repeatable');

/** Those that suit every kind of map. */
export const LABELS = {
  label: labelsOption('The name on the colour bar. Repeat it for each quantity'),
  panelTitle: labelsOption('A line above a panel. Repeat it for each'),
  text: labelsOption('"X,Y,WORDS": text on each panel, with X and Y from 0 to 1. Repeatable'),
  showTime: option.toggle('Show the time or redshift, even on a --bare image; --no-show-time hides it'),
  overlayColor: OVERLAY_COLOUR,
};

/** Those that need Cartesian axes. */
export const AXES = {
  xlabel: labelOption('The name of the horizontal axis'),
  ylabel: labelOption('The name of the vertical axis'),
  axisUnit: option.text(
    'A length such as kpc, cMpc/h or R500c, or an angle if the map has a distance. Default: one that suits the frame',
  ),
  relativeAxes: option.toggle('Count the axes from the centre. Default: only about a halo'),
  scaleBar: option.measure('The length of a scale bar, such as 50au or 1arcmin; or auto'),
  showBeam: option.toggle('Show the beam, even on a --bare image; --no-show-beam hides it'),
};

export const OVERLAYS = {
  rgb: option.toggle('Show three quantities as the red, green and blue of one picture'),
  contours: textOrObject<AnyMap>('field-or-path', 'A field or expression, or the file of a map'),
  contourType: option.names('The particles that --contours maps, such as stars. Default: those of the map', TYPE_NAMES),
  levels: {
    ...option.measures("The contours' values; without a unit, in that of their map. Default: about four", 0, Infinity),
    joiner: ',',
  },
  arrows: textOrObject<VectorMaps>(
    'field-or-path',
    'A vector such as velocity or magnetic_field, or the file of its maps',
  ),
  streamlines: textOrObject<VectorMaps>('field-or-path', 'A vector, or the file of its maps'),
  vectorCount: VECTOR_COUNT,
  arrowKey: ARROW_KEY,
  sinks: option.toggle('Mark sinks with stars and black holes with circles. Default: if there are up to 100 sinks'),
  points: option.texts('Draw the particles of these types as dots', TYPE_NAMES),
  pointSelect: option.condition('Only the --points that meet a condition'),
  maxPoints: option.whole('If there are more --points, an even sample of this many is drawn. Default: 20000', 1, 1e6),
  outline: {
    ...OUTLINE,
    parse: (given: unknown, flag: string) => [given].flat().map((item) => OUTLINE.parse(item, flag)),
  },
  circles: { ...option.measures('Circle the centre at these radii, such as R500c,R200c or 30kpc', 1, 16), joiner: ',' },
  showKey: option.toggle('Show the key to the overlays, even on a --bare image; --no-show-key hides it'),
};

export const SKY_OVERLAYS = without(
  OVERLAYS,
  'rgb',
  'arrows',
  'arrowKey',
  'streamlines',
  'vectorCount',
  'outline',
  'circles',
);

export const PANELS = { ...LABELS, ...AXES, ...OVERLAYS } satisfies TableOf<PanelOptions>;

export const CLOSER_VIEW = {
  closerView: option.toggle('Where far particles widen the frame, show its core too, unless --no-closer-view'),
};

export const SPECIES = {
  species: option.texts('Map each of these on one grid, in place of --type: all, or some as in gas,dust_2', ['all']),
};

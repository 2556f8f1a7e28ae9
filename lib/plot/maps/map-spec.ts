// The panels that show maps.
import type { AnyMap, GridMap } from '../../maps/map.js';
import type { ColorOptions } from '../options.js';
import type { Overlay } from '../overlays/spec.js';

/** The labels and marks around a map. A text may hold TeX between dollar signs. */
export interface MapAnnotations {
  /** Above the frame, on the left. */
  readonly title?: string;
  /** In place of the names of the axes; the unit still follows. */
  readonly xlabel?: string;
  readonly ylabel?: string;
  /** A length, a halo's radius such as R500c, or an angle if the map has a distance. Default: one that suits the frame. */
  readonly axisUnit?: string;
  /** Whether the axes count from the centre. Default: only about a halo. */
  readonly relativeAxes?: boolean;
  /** The part that is shown, in the unit of the map's axes. Beyond the map it is empty. Default: the map's frame. */
  readonly xlim?: readonly [min: number, max: number];
  readonly ylim?: readonly [min: number, max: number];
  /** The time or redshift, the beam, and the key to the overlays. Default: shown, except on a bare image. */
  readonly showTime?: boolean;
  readonly showBeam?: boolean;
  readonly showKey?: boolean;
  /** Drawn in this order. */
  readonly overlays?: readonly Overlay[];
}

export interface SingleMapPanel extends ColorOptions, MapAnnotations {
  readonly kind: 'map';
  readonly map: AnyMap;
  /** In place of the quantity's name on the colour bar. */
  readonly label?: string;
  /** It shares its colour scale with no other panel. */
  readonly alone?: boolean;
}

/** Three maps of one grid as red, green and blue. `limits` and `linearWidth` are given once, or for each. */
export interface ColourImagePanel extends Pick<ColorOptions, 'limits' | 'linearWidth'>, MapAnnotations {
  readonly kind: 'rgb';
  readonly maps: readonly [red: GridMap, green: GridMap, blue: GridMap];
}

/** A panel of one map, or of three as red, green and blue. */
export type MapPanel = SingleMapPanel | ColourImagePanel;

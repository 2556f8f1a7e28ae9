// The panels that show maps.
import type { AnyMap, GridMap } from '../maps/map.js';
import type { FigureOptions } from './options.js';

export interface SingleMapPanel extends FigureOptions {
  readonly kind: 'map';
  readonly map: AnyMap;
  readonly title?: string;
  /** It shares its colour scale with no other panel. */
  readonly alone?: boolean;
}

/** Three maps of one grid and unit as red, green and blue. */
export interface ColourImagePanel {
  readonly kind: 'rgb';
  readonly maps: readonly [red: GridMap, green: GridMap, blue: GridMap];
  readonly title?: string;
}

export type MapPanel = SingleMapPanel | ColourImagePanel;

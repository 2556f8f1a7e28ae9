// The panels that show something other than a map.
import type { FigureOptions } from '../options.js';

export interface ChartAxis {
  /** A field's name is shown as its symbol; any other text as it is. */
  readonly label: string;
  readonly unit?: string;
  readonly scale?: 'linear' | 'log';
  /** The first is at the left or the bottom, so a falling pair turns the axis round. Default: the data's. */
  readonly limits?: readonly [from: number, to: number];
}

/** A NaN breaks a line. */
export interface Series {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Its entry in the legend. */
  readonly label?: string;
  readonly style?: 'line' | 'dashed' | 'steps' | 'points';
  readonly xError?: ArrayLike<number>;
  readonly yError?: ArrayLike<number>;
}

export interface LinePanel {
  readonly kind: 'lines';
  readonly x: ChartAxis;
  readonly y: ChartAxis;
  readonly series: readonly Series[];
  /** Vertical lines. */
  readonly markers?: readonly { readonly x: number; readonly label?: string }[];
  readonly title?: string;
}

/** Values in cells whose edges need not be evenly spaced. The first axis runs fastest. */
export interface CellPanel extends FigureOptions {
  /** `polar` takes x for the radius and y for the azimuth in radians, and draws the disc that they cover. */
  readonly kind: 'cells' | 'polar';
  readonly x: ChartAxis & { readonly edges: ArrayLike<number> };
  readonly y: ChartAxis & { readonly edges: ArrayLike<number> };
  readonly values: ArrayLike<number>;
  readonly label: string;
  readonly unit: string;
  /** Whether the values take both signs by nature. */
  readonly signed?: boolean;
  readonly title?: string;
}

export type ChartPanel = LinePanel | CellPanel;

// The panels that show something other than a map.
import type { MeshParts } from '../../geometry/meshes/parts.js';
import type { Provenance } from '../../scene/provenance.js';
import type { ColorOptions } from '../options.js';

export interface ChartAxis {
  /** A field's name is shown as its symbol; any other text as it is. */
  readonly label: string;
  readonly unit?: string;
  readonly scale?: 'linear' | 'log';
  /** The first is at the left or the bottom, so a falling pair turns the axis round. Default: the data's. */
  readonly limits?: readonly [from: number, to: number];
  /** Values fall along it, as magnitudes do. */
  readonly reversed?: boolean;
}

/** A NaN breaks a line. */
export interface Series {
  /** For `steps`, it may be the edges of the bins: one more than there are values. */
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Its entry in the legend. */
  readonly label?: string;
  readonly style?: 'line' | 'dashed' | 'dotted' | 'steps' | 'points';
  /** As "#0072b2", or a place in the cycle of colours, from 0. Default: the series' own place. */
  readonly color?: string | number;
  /** Half the length of each error bar. */
  readonly xError?: ArrayLike<number>;
  readonly yError?: ArrayLike<number>;
  /** The values of y between which a band is shaded. */
  readonly band?: { readonly low: ArrayLike<number>; readonly high: ArrayLike<number> };
}

/** A vertical line at `x`, or a horizontal one at `y`. */
export type Marker = ({ readonly x: number } | { readonly y: number }) & { readonly label?: string };

/** What is drawn on Cartesian axes, and on top of any cells. */
export interface Curves {
  readonly series?: readonly Series[];
  readonly markers?: readonly Marker[];
}

interface Headings {
  readonly title?: string;
  /** Its time or redshift is printed above the panel. */
  readonly epoch?: Pick<Provenance, 'time' | 'cosmology'>;
}

/** Lines, points and markers on Cartesian axes. */
export interface LinePanel extends Curves, Headings {
  readonly kind: 'lines';
  readonly x: ChartAxis;
  readonly y: ChartAxis;
  readonly series: readonly Series[];
}

/** Values in cells whose edges need not be evenly spaced. The first axis runs fastest. NaN leaves a cell empty. */
export interface CellPanel extends ColorOptions, Curves, Headings {
  /** `polar` takes x for the radius and y for the azimuth in radians, and draws the disc that they cover. */
  readonly kind: 'cells' | 'polar';
  readonly x: ChartAxis & { readonly edges: ArrayLike<number> };
  readonly y: ChartAxis & { readonly edges: ArrayLike<number> };
  readonly values: ArrayLike<number>;
  readonly label: string;
  readonly unit: string;
  /** Whether the values take both signs by nature. */
  readonly signed?: boolean;
}

/** Round markers of one kind. Later ones lie on top. */
export interface DotSet {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** A number for each, shown as its colour. */
  readonly values?: ArrayLike<number>;
  /** Its entry in the legend. */
  readonly label?: string;
}

/** Any number of markers, under any curves. Many are drawn as an image. */
export interface DotPanel extends ColorOptions, Curves, Headings {
  readonly kind: 'dots';
  readonly x: ChartAxis;
  readonly y: ChartAxis;
  readonly dots: readonly DotSet[];
  /** What the dots' `values` are. */
  readonly color?: { readonly label: string; readonly unit: string; readonly signed?: boolean };
  /** The diameter of a marker, in units of the size of the letters. Default: smaller as there are more. */
  readonly markerSize?: number;
  /** It has a third of the usual height, as a panel of residuals has. */
  readonly low?: boolean;
}

export interface PointCloud {
  /** x, y, z interleaved. */
  readonly positions: ArrayLike<number>;
  /** That of the positions. Beside a mesh it must be the mesh's. */
  readonly unit?: string;
  /** A number for each point, shown as its colour. */
  readonly color?: { readonly values: ArrayLike<number>; readonly label: string; readonly unit: string };
  /** The diameter of a point, in units of the size of the letters. Default: smaller as there are more. */
  readonly size?: number;
}

/** A mesh, points or both, in a box of true proportions with z up. */
export interface SolidPanel extends ColorOptions, Headings {
  readonly kind: '3d';
  readonly mesh?: MeshParts;
  readonly points?: PointCloud;
  /** The vertex or face data that colour the mesh, or "none". Default: the first that vary. */
  readonly colorBy?: string;
  /** Where the observer stands, in degrees: from x towards y, and above the x–y plane. Default: −55 and 25. */
  readonly viewpoint?: readonly [azimuth: number, elevation: number];
  /** The names of the axes. Default: x, y and z. */
  readonly axes?: readonly [string, string, string];
}

export type ChartPanel = LinePanel | CellPanel | DotPanel | SolidPanel;

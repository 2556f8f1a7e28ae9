// What a movie can be asked for. Each option is the flag of the same name.
import { UsageError } from '../../core/errors.js';
import { GRID_OPTIONS, type GridOptions } from '../../maps/options.js';
import { numbersOf, picked, type List } from '../../core/options/values.js';
import { checkOptionNames } from '../../core/options/table.js';
import { DRAW_OPTIONS, pageOf, type DrawOptions } from '../../plot/page.js';
import { OPEN_OPTIONS, type OpenOptions } from '../../snapshots/open.js';
import { BACKGROUND_OPTIONS } from '../../units/background.js';
import { PANELS, type PanelOptions } from '../../figures/options.js';
import { checkPanelOptions } from '../../figures/overlays/options.js';

import type { Assumption, Source } from '../../particles/source.js';

/** Paths of snapshots or of PNG frames, which are put in natural order; or particles, in the order given. */
export type MovieInputs = string | Source | readonly (string | Source)[];

/** What `writeMovie` made. */
export interface MovieSummary {
  readonly frames: number;
  /** How many of them an earlier run had finished. */
  readonly reused: number;
  /** What the frames that this run made rest on, and the frame and colours that were chosen. */
  readonly assumptions: readonly Assumption[];
}

export interface CameraOptions {
  /** Degrees through which the observer goes round the centre, anticlockwise about `up`. */
  orbit?: number;
  /** How many times narrower the last frame is than the first. */
  zoom?: number;
  /** Of an orbit or a zoom round one snapshot. Default: 120. */
  frames?: number;
}

/** The flags of `sphmap movie`. */
export interface MovieOptions
  extends
    CameraOptions,
    Omit<GridOptions, 'stokes' | 'keepWeights' | keyof OpenOptions>,
    OpenOptions,
    PanelOptions,
    Omit<DrawOptions, 'steady'> {
  /** Frames in a second. Default: 24. */
  fps?: number;
  /** Default: gas, or the most numerous type where there is no gas. */
  type?: string;
  /** Slices through the centre, in place of projections. */
  slice?: boolean;
}

/** The options, grouped by the call that takes them. */
export interface MovieRequest {
  readonly camera: CameraOptions;
  readonly open: OpenOptions;
  readonly map: GridOptions;
  readonly panels: PanelOptions;
  readonly draw: DrawOptions;
  readonly type: string | undefined;
  readonly kind: 'projection' | 'slice';
}

const CAMERA_OPTIONS = ['orbit', 'zoom', 'frames'] satisfies (keyof CameraOptions)[];
const MAP_OPTIONS = GRID_OPTIONS.filter((name) => name !== 'stokes' && name !== 'keepWeights');
const MOST_FRAMES = 100_000;

function checkCamera({ orbit, zoom, frames, xlim, ylim, zlim, pixelSize }: MovieOptions): void {
  const number = (value: List<number>, flag: string): number => numbersOf(value, flag, 1)[0];
  if (orbit !== undefined && number(orbit, '--orbit') === 0)
    throw new UsageError('--orbit takes degrees, such as 360; got 0.');
  if (zoom !== undefined && !(number(zoom, '--zoom') > 0))
    throw new UsageError(`--zoom must be above zero; got ${zoom}.`);
  if (frames !== undefined && !(Number.isInteger(frames) && frames >= 2 && frames <= MOST_FRAMES)) {
    throw new UsageError(`--frames must be a whole number from 2 to ${MOST_FRAMES}; got ${frames}.`);
  }
  if ((orbit ?? zoom) !== undefined && (xlim ?? ylim ?? (orbit && zlim)) !== undefined) {
    throw new UsageError(
      '--orbit and --zoom move the frame, which --xlim, --ylim and --zlim fix. Give --center and --width.',
    );
  }
  if (zoom !== undefined && pixelSize !== undefined)
    throw new UsageError('--zoom changes the size of a pixel. Give --pixels.');
}

/** Refuses what can be refused before any file is opened. */
export function groupOptions(options: MovieOptions): MovieRequest {
  const draws = DRAW_OPTIONS.filter((name) => name !== 'steady');
  checkOptionNames(options, [
    ...CAMERA_OPTIONS,
    'fps',
    'type',
    'slice',
    ...MAP_OPTIONS,
    ...OPEN_OPTIONS,
    ...Object.keys(PANELS),
    ...draws,
  ]);
  checkCamera(options);
  // The cosmology describes the snapshot; a map takes it too only to turn a redshift into a distance.
  const mapped = MAP_OPTIONS.filter(
    (name) => options.redshift || !(BACKGROUND_OPTIONS as readonly string[]).includes(name),
  );
  const request: MovieRequest = {
    camera: picked(options, CAMERA_OPTIONS),
    open: picked(options, OPEN_OPTIONS),
    map: picked(options, mapped),
    panels: picked(options, Object.keys(PANELS)),
    draw: picked(options, draws),
    type: options.type,
    kind: options.slice ? 'slice' : 'projection',
  };
  pageOf(request.draw);
  checkPanelOptions(request.panels);
  return request;
}

// What a movie can be asked for. Each option is the flag of the same name.
import { UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import * as option from '../../core/options/kinds.js';
import { pickOptions, without, type Parsed, type TableOf } from '../../core/options/table.js';
import type { List } from '../../core/options/values.js';
import { PANELS, type PanelOptions } from '../../figures/options.js';
import { GRID, type GridOptions } from '../../maps/options.js';
import { ABSORPTION, type AbsorptionOptions } from '../../maps/transfer/absorption/options.js';
import type { Assumption, Source } from '../../particles/source.js';
import { DRAW, pageOf, type DrawOptions } from '../../plot/page.js';
import { VIEW } from '../../scene/options.js';
import { OPEN, type OpenOptions } from '../../snapshots/options.js';
import { BACKGROUND_OPTIONS } from '../../units/background.js';
import type { Measure } from '../../units/parse.js';
import { TYPE } from '../flags.js';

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
  /** Where `cameraDistance` ends. The camera keeps its field of view, so the frame's width changes in proportion. */
  finalDistance?: Measure;
  /** Where `center` ends, after a straight flight: x, y, z, or a word such as "densest". */
  finalCenter?: List<Measure>;
  /** Of an orbit, a zoom or a flight in one snapshot. Default: 120. */
  frames?: number;
}

/** The flags of `sphmap movie`. */
export interface MovieOptions
  extends
    CameraOptions,
    Omit<GridOptions, 'stokes' | 'keepWeights' | 'members' | keyof OpenOptions>,
    AbsorptionOptions,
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

const CAMERA = {
  orbit: option.number('Go round the centre by so many degrees, about --up', {
    holds: (degrees) => degrees !== 0,
    expected: 'an angle in degrees other than zero, such as 360',
  }),
  zoom: option.number('End with a frame so many times narrower', option.ABOVE_ZERO),
  finalDistance: option.measure('Fly from --camera-distance to this one, with the same field of view'),
  finalCenter: {
    ...VIEW.center,
    describe: 'Move in a straight line from --center to this x,y,z, densest, sink:N, …',
    choices: undefined,
  },
  frames: option.whole(
    'The number of frames in an orbit, a zoom or a flight in one snapshot. Default: 120',
    2,
    100_000,
  ),
} satisfies TableOf<CameraOptions>;

/** The options that only a movie has. */
export const MOTION = {
  fps: { ...option.number('Frames in a second'), default: 24 },
  ...CAMERA,
  slice: option.toggle('Slices through the centre, in place of projections'),
};

const MAPPING = { ...without(GRID, 'stokes', 'keepWeights', 'members'), ...ABSORPTION };
const DRAWING = without(DRAW, 'steady');

export const MOVIE = { ...MOTION, ...TYPE, ...MAPPING, ...OPEN, ...PANELS, ...DRAWING } satisfies TableOf<MovieOptions>;

export type ParsedMovieOptions = Parsed<typeof MOVIE>;

function checkCamera(options: ParsedMovieOptions): void {
  const { orbit, zoom, finalDistance, finalCenter, xlim, ylim, zlim, pixelSize, corotate, cameraDistance } = options;
  const flag = (names: (keyof CameraOptions)[]): string =>
    `--${flagName(names.find((name) => options[name] !== undefined) ?? '')}`;
  if ((orbit ?? finalCenter) !== undefined && corotate !== undefined) {
    throw new UsageError(
      `${flag(['orbit', 'finalCenter'])} and --corotate both turn the view or move it. Give only one.`,
    );
  }
  if (finalDistance !== undefined && cameraDistance === undefined) {
    throw new UsageError('--final-distance is where a flight ends. Give --camera-distance for its start.');
  }
  if ((orbit ?? zoom) !== undefined && (xlim ?? ylim ?? (orbit && zlim)) !== undefined) {
    throw new UsageError(
      '--orbit and --zoom move the frame, but --xlim, --ylim and --zlim fix it. Give --center and --width instead.',
    );
  }
  if ((finalDistance ?? finalCenter) !== undefined && (xlim ?? ylim ?? (finalCenter && zlim)) !== undefined) {
    throw new UsageError(
      'A flight moves the frame, but --xlim, --ylim and --zlim fix it. Give --center and --width instead.',
    );
  }
  if ((zoom ?? finalDistance) !== undefined && pixelSize !== undefined) {
    throw new UsageError(
      `${flag(['zoom', 'finalDistance'])} changes the size of a pixel. Give --pixels instead of --pixel-size.`,
    );
  }
}

/** Refuses what can be refused before any file is opened. */
export function groupOptions(options: ParsedMovieOptions): MovieRequest {
  checkCamera(options);
  pageOf(options);
  // The cosmology describes the snapshot; a map takes it too only to turn a redshift into a distance.
  return {
    camera: pickOptions(CAMERA, options),
    open: pickOptions(OPEN, options),
    map: pickOptions(options.redshift ? MAPPING : without(MAPPING, ...BACKGROUND_OPTIONS), options),
    panels: pickOptions(PANELS, options),
    draw: pickOptions(DRAWING, options),
    type: options.type,
    kind: options.slice ? 'slice' : 'projection',
  };
}

/** The prescan chooses the colours for all frames. */
export function withoutColours(draw: DrawOptions): DrawOptions {
  return { ...draw, limits: undefined, scale: undefined, colormap: undefined, linearWidth: undefined };
}

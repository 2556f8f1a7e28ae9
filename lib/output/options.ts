// The options of the calls that write files. Checking them loads no writer.
import { anyOf, isNumber, isText, recordOf } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import * as option from '../core/options/kinds.js';
import { only, without, type TableOf } from '../core/options/table.js';
import { splitItems } from '../core/options/values.js';
import { WARNINGS, type WarningOptions } from '../core/warnings.js';
import { HOOKS, type WorkOptions } from '../core/work.js';
import type { DiscFigureOptions } from '../figures/disc-figure.js';
import type { FormatOptions } from '../formats/sink.js';
import { FRAME, type GridOptions } from '../maps/options.js';
import { COLOUR_SCALE, type ColorOptions } from '../plot/options.js';
import { DRAW, PAGE, POINT_SIZE, type DrawOptions } from '../plot/page.js';
import { PHYSICS, RUNNING, SCENE, SELECT, VIEW, type SceneOptions } from '../scene/options.js';
import { TYPE_NAMES } from '../snapshots/format.js';
import { DIMENSIONS, sameDimension } from '../units/dimension.js';
import { checked } from '../units/option-kinds.js';
import { parseUnit } from '../units/parse.js';
import type { Unit } from '../units/unit.js';

/** The options of `writeMap`. */
export interface WriteMapOptions extends FormatOptions, DrawOptions {}

export const PRECISION = { float32: option.toggle('Store values in single precision') };

export const WRITE_MAP = { ...PRECISION, ...DRAW } satisfies TableOf<WriteMapOptions>;

/** All but `signal` are for figures. */
export type WriteTableOptions = Pick<DrawOptions, 'panelsPerRow' | 'title' | 'size' | 'dpi' | 'fontSize' | 'signal'>;

export const TABLE_PAGE = only(PAGE, 'size', 'dpi', 'fontSize', 'title', 'panelsPerRow');

export const WRITE_TABLE = { ...TABLE_PAGE, signal: DRAW.signal } satisfies TableOf<WriteTableOptions>;

/** The look of a disc's picture. */
export interface WriteDiscOptions extends DrawOptions, DiscFigureOptions {}

export const WRITE_DISC = {
  ...DRAW,
  panels: option.texts('Maps such as gas/sigma or dust/midplane_v_R, and profiles such as tilt. Default: a choice'),
} satisfies TableOf<WriteDiscOptions>;

/** The options of a colour scale are for the vertex colours of PLY and OBJ files. */
export interface WriteMeshOptions extends ColorOptions, WarningOptions, Pick<WorkOptions, 'signal'> {
  /** The vertex data that give the colours, or "none". Default: the mesh's own `color`, else the first that vary. */
  colorBy?: string;
}

export const WRITE_MESH = {
  ...COLOUR_SCALE,
  colorBy: option.text('The vertex data that give the colours, or none'),
  ...WARNINGS,
  signal: DRAW.signal,
} satisfies TableOf<WriteMeshOptions>;

/** The flags of `sphmap extract`. */
export interface ExtractOptions extends SceneOptions {
  /** One or several, of a snapshot or a collection. Default: all for which `select` can be evaluated. */
  type?: string | readonly string[];
  /** Stored columns, fields or expressions. Positions always come too, and in HDF5 masses, IDs and supports. Default: all stored. */
  columns?: string | readonly string[];
  /** Whether supports and densities that are not stored are estimated. Default: for HDF5, in types that are cut. */
  estimate?: boolean;
  /** Leaves the values of a CSV file in the units in which they are stored. */
  codeUnits?: boolean;
  /** Rewrites an HDF5 file's numbers in these units of length, mass and velocity, such as "ckpc/h, 1e10 Msun/h, km/s". */
  toUnits?: string | readonly string[];
}

const BASES = [DIMENSIONS.length, DIMENSIONS.mass, DIMENSIONS.velocity];

export function parseBaseUnits(given: string | readonly string[], flag: string): Unit[] {
  const units = splitItems(given, flag, 3).map((text) => parseUnit(String(text)));
  if (units.every((unit, i) => unit.isPhysical && !unit.haloRadius && sameDimension(unit.dimension, BASES[i])))
    return units;
  throw new UsageError(
    `${flag} takes units of length, mass and velocity, as in "kpc,1e10 Msun,km/s"; got "${String(given)}".`,
  );
}

/** What to extract. */
export const EXTRACT_CHOICE = {
  ...SELECT,
  type: {
    ...option.texts('One or several, as in gas,stars. Default: all for which --select can be evaluated', TYPE_NAMES),
    form: 'text' as const,
    joiner: ',',
  },
  columns: option.texts('Stored columns, fields or expressions, beside the positions. Default: all that are stored'),
  estimate: option.toggle(
    'Add the supports and densities that a map would estimate, or --no-estimate. Default: in HDF5, for types that are cut',
  ),
  codeUnits: option.toggle('In CSV, leave values as they are stored'),
  toUnits: checked('In HDF5, rewrite the numbers in LENGTH,MASS,VELOCITY, as in "kpc,1e10 Msun,km/s"', parseBaseUnits),
};

export const EXTRACT = { ...SCENE, ...EXTRACT_CHOICE } satisfies TableOf<ExtractOptions>;

const SMAC_VIEW = {
  ...without(VIEW, 'members'),
  ...without(FRAME, 'refine'),
  kernel: PHYSICS.kernel,
  ...RUNNING,
  ...HOOKS,
};

/** The options of `writeSmacParameters`. */
export interface SmacOptions extends Pick<GridOptions, keyof typeof SMAC_VIEW> {
  /** Smac 1, or P-Smac2 (default). */
  dialect?: 'smac1' | 'smac2';
  /** Whether P-Smac2 was built with YAWPITCHROLL, which changes what its angles mean. A rotated view must say. */
  yawPitchRoll?: boolean;
  /** Further parameters by Smac's own names. They replace those that follow from the view. */
  parameters?: Readonly<Record<string, string | number>>;
}

export const WRITE_SMAC = {
  ...SMAC_VIEW,
  dialect: { ...option.choice('smac1, or smac2 for P-Smac2', ['smac1', 'smac2']), default: 'smac2' as const },
  yawPitchRoll: option.toggle('P-Smac2 was built with YAWPITCHROLL; or --no-yaw-pitch-roll'),
  parameters: option.fromScript<Record<string, string | number>>(
    "an object of texts and finite numbers, by Smac's own names",
    recordOf(anyOf(isText, isNumber)),
  ),
} satisfies TableOf<SmacOptions>;

/** The options of `writeScatter`. */
export interface WriteScatterOptions extends DrawOptions {
  /** The diameter of a marker, in units of the size of the letters. Default: 0.1 to 0.4, by their number. */
  markerSize?: number;
}

export const WRITE_SCATTER = { ...DRAW, markerSize: POINT_SIZE } satisfies TableOf<WriteScatterOptions>;

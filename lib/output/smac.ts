import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { smacParameters } from '../formats/smac/parameters.js';
import { planGrid } from '../maps/grid.js';
import type { ViewRecord } from '../maps/map.js';
import type { GridOptions } from '../maps/options.js';
import { choiceOf } from '../core/options/values.js';
import { checkOptionNames } from '../core/options/table.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { checkDestinations, writeTogether } from '../formats/files/files.js';

const OF_THE_MAP = [
  ...(['center', 'axis', 'normal', 'euler', 'faceOn', 'edgeOn', 'up', 'periodic', 'kernel'] as const),
  ...(['width', 'depth', 'pixels', 'pixelSize', 'xlim', 'ylim', 'zlim'] as const),
  ...(['threads', 'chunkSize', 'signal', 'onProgress', 'onWarning'] as const),
];

/** The options of `writeSmacParameters`. */
export interface SmacOptions extends Pick<GridOptions, (typeof OF_THE_MAP)[number]> {
  /** Smac 1, or P-Smac2 (default). */
  dialect?: 'smac1' | 'smac2';
  /** Whether P-Smac2 was built with YAWPITCHROLL, which changes what its angles mean. A rotated view must say. */
  yawPitchRoll?: boolean;
  /** Further parameters by Smac's own names. They replace those that follow from the view. */
  parameters?: Readonly<Record<string, string | number>>;
}

/** Writes a parameter file that makes Smac 1 or P-Smac2 map the gas in the frame that `project` would use. */
export async function writeSmacParameters(path: string, snapshot: Snapshot, options: SmacOptions = {}): Promise<void> {
  checkOptionNames(options, [...OF_THE_MAP, 'dialect', 'yawPitchRoll', 'parameters']);
  const { dialect: named = 'smac2', yawPitchRoll, parameters, ...frame } = options;
  const dialect = choiceOf(named, ['smac1', 'smac2'], '--dialect');
  checkDestinations([path], snapshot.files);
  const { axes, provenances } = await planGrid('projection', snapshot.type('gas'), frame);
  const view = provenances[0].view as ViewRecord;
  const { cosmology, units } = snapshot.simulation;
  const { scaleFactor: a = 1, hubble: h = 1 } = cosmology ?? {};
  const text = smacParameters(dialect, {
    ...{ axes, cosmology, yawPitchRoll, parameters, kernel: frame.kernel },
    // Smac always maps a slab.
    view: { ...view, depth: view.depth ?? axes[0].max - axes[0].min },
    snapshot: snapshot.files.length > 1 ? snapshot.files[0].replace(/\.0(\.hdf5)?$/, '') : snapshot.files[0],
    output: `${path.slice(0, path.length - extname(path).length)}.fits`,
    // Smac reads GADGET files only, and applies their factors of a and h itself.
    units: units && {
      centimetres: (units.centimetres * h) / a,
      grams: units.grams * h,
      centimetresPerSecond: units.centimetresPerSecond / Math.sqrt(a),
    },
  });
  await writeTogether([{ path, fill: (draft) => writeFile(draft, text) }], frame.signal);
}

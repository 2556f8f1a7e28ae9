import { extname } from 'node:path';
import { parseOptions } from '../core/options/table.js';
import { checkDestinations, writeTogether, textFile } from '../formats/files/files.js';
import { smacParameters } from '../formats/smac/parameters.js';
import { planGrid } from '../maps/grid.js';
import type { ViewRecord } from '../scene/provenance.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { resolveHalo } from '../analysis/halo-frame.js';
import { WRITE_SMAC, type SmacOptions } from './options.js';

/** Writes a parameter file that makes Smac 1 or P-Smac2 map the gas in the frame that `project` would use. */
export async function writeSmacParameters(path: string, snapshot: Snapshot, options: SmacOptions = {}): Promise<void> {
  const { dialect, yawPitchRoll, parameters, ...frame } = parseOptions(WRITE_SMAC, options);
  checkDestinations([path], snapshot.files);
  const gas = snapshot.type('gas');
  const { axes, provenances } = await planGrid('projection', gas, await resolveHalo(gas, frame));
  const view = provenances[0].view as ViewRecord;
  const { cosmology, units } = snapshot.simulation;
  const { scaleFactor: a = 1, hubble: h = 1 } = cosmology ?? {};
  const text = smacParameters(dialect, {
    axes,
    cosmology,
    yawPitchRoll,
    parameters,
    kernel: frame.kernel,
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
  await writeTogether([textFile(path, text)], frame.signal);
}

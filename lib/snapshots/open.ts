import { UsageError } from '../core/errors.js';
import { checkOptionNames } from '../core/options/table.js';
import { BACKGROUND_OPTIONS } from '../units/background.js';
import { declareKinds, kindsAsTexts } from './overrides/declared-kinds.js';
import { snapshotAllowingForFarParticles } from './far-particles.js';
import { locate } from './locate.js';
import { applyOverrides, checkOverrides, type OpenOptions } from './overrides/overrides.js';
import { checkPlausible } from './plausible.js';
import { findFormat, formatOf, probeFile } from './probe.js';
import { simulationOf } from './simulation.js';
import type { Snapshot } from './snapshot.js';
import { compensateSubsampling } from './subsample.js';
import { textFormat } from './text/format.js';
import { watchFiles } from './unchanged.js';

export type { OpenOptions };

export const OPEN_OPTIONS = [
  ...(['lengthUnit', 'massUnit', 'velocityUnit', 'magneticUnit', 'unitsPerH', 'parameterFile', 'blocks'] as const),
  ...(['cosmological', 'scaleFactor', 'boxSize', 'estimateSupports', 'sampleFraction', 'kind'] as const),
  ...BACKGROUND_OPTIONS,
] satisfies (keyof OpenOptions)[];

/** Text is left out: the logs and parameter files beside a snapshot would pass for tables. */
function isBinarySnapshot(path: string): boolean {
  const format = findFormat(probeFile(path));
  return format !== undefined && format !== textFormat;
}

/** Opens a snapshot from any of its files, its base name or its folder. Reads headers, and the first positions in a box. */
export async function openSnapshot(path: string, options: OpenOptions = {}): Promise<Snapshot> {
  if (typeof path !== 'string' || path === '' || path.includes('\0')) {
    throw new UsageError(`Expected the path of a snapshot; got ${JSON.stringify(path)}.`);
  }
  checkOptionNames(options, OPEN_OPTIONS);
  checkOverrides(options);
  const kind = kindsAsTexts(options.kind);
  const file = locate(path, isBinarySnapshot);
  const [checkFile, probe] = [watchFiles([file]), probeFile(file)];
  const contents = await formatOf(probe).read(probe, options).finally(checkFile);
  if (options.blocks !== undefined && !/^gadget-[12]$/.test(contents.format)) {
    throw new UsageError(`--blocks is for GADGET binary files, and ${path} is ${contents.format}. Leave it out.`);
  }
  const overridden = applyOverrides(declareKinds(contents, kind), options);
  checkPlausible(simulationOf(overridden), overridden.files[0]);
  return snapshotAllowingForFarParticles(compensateSubsampling(overridden, options), { ...options, kind });
}

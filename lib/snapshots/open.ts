import { UsageError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { WARNINGS } from '../core/warnings.js';
import { readContents } from './contents.js';
import { createSnapshot } from './far-particles.js';
import type { Contents } from './format.js';
import { withIndex } from './index/use.js';
import { locate } from './locate.js';
import { OPEN, type OpenOptions, type ParsedOpenOptions } from './options.js';
import { findFormat, probeFile } from './probe.js';
import type { Snapshot } from './snapshot.js';
import { textFormat } from './text/format.js';

/** Text is left out: the logs and parameter files beside a snapshot would pass for tables. */
function isBinarySnapshot(path: string): boolean {
  const format = findFormat(probeFile(path));
  return format !== undefined && format !== textFormat;
}

/** What the files hold, with the options applied and without an index. */
export async function openContents(path: string, parsed: ParsedOpenOptions): Promise<Contents> {
  if (typeof path !== 'string' || path === '' || path.includes('\0')) {
    throw new UsageError(`Expected the path of a snapshot; got ${JSON.stringify(path)}.`);
  }
  if (parsed.cosmological === false && parsed.scaleFactor !== undefined) {
    throw new UsageError(
      '--scale-factor makes a run cosmological, so it contradicts --no-cosmological. Give only one of them.',
    );
  }
  return readContents(locate(path, isBinarySnapshot), parsed);
}

/** Opens a snapshot from any of its files, its base name or its folder. Reads headers, and the first positions in a box. */
export async function openSnapshot(path: string, options: OpenOptions = {}): Promise<Snapshot> {
  const { onWarning, indexFolder, ...parsed } = parseOptions({ ...OPEN, ...WARNINGS }, options);
  const contents = withIndex(await openContents(path, parsed), { onWarning, indexFolder });
  return createSnapshot(contents, { ...parsed, kind: parsed.kind?.length ? parsed.kind : undefined });
}

// Writes maps, in the formats that the paths' extensions name.
import { basename } from 'node:path';
import { UsageError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { listOfPaths, writeTogether, type PendingFile } from '../formats/files/files.js';
import { checkFloat32 } from '../formats/pixels.js';
import { checkMap } from '../formats/record.js';
import type { AnyMap } from '../maps/map.js';
import { withCubesAsMoments } from '../maps/spectral/moments.js';
import { pathsOf } from '../particles/paths.js';
import type { Figure } from '../plot/spec.js';
import { figureFiles } from './figures.js';
import { WRITE_MAP, type WriteMapOptions } from './options.js';
import { checkOutputs, isFigure, storedFiles, writerFor } from './registry.js';

function checkMaps(paths: readonly string[], maps: readonly AnyMap[], options: WriteMapOptions): void {
  if (maps.length === 0) throw new UsageError('There is no map to write: the list is empty.');
  maps.forEach(checkMap);
  const inputs = maps.flatMap(({ provenance }) => pathsOf(provenance.origin));
  for (const kind of new Set(maps.map(({ kind }) => kind))) {
    checkOutputs('map', paths, { options, inputs, maps: { kind, count: maps.length } });
  }
  const gridOf = (map: AnyMap): string =>
    map.kind === 'sky'
      ? ''
      : String(map.axes.map(({ name, pixels, min, max, unit }) => [name, pixels, min, max, unit]));
  const confined = paths.find((path) => writerFor('map', path).oneGrid);
  if (confined && new Set(maps.map(gridOf)).size > 1) {
    throw new UsageError(
      `${basename(confined)} holds one grid, but the maps have different axes. Write one file each.`,
    );
  }
  if (options.float32 && paths.some((path) => !isFigure(path))) maps.forEach(checkFloat32);
}

/** The files of the maps, for `writeTogether`. Those that are figures show `figure`, or else a panel for each map. */
export function mapFiles(
  paths: readonly string[],
  maps: readonly AnyMap[],
  options: WriteMapOptions,
  figure?: Figure,
): PendingFile[] {
  if (paths.length === 0) return [];
  checkMaps(paths, maps, options);
  const stored = storedFiles('map', paths, maps, options);
  if (!paths.some(isFigure)) return stored;
  figure ??= { panels: withCubesAsMoments(maps).map((map) => ({ kind: 'map', map })) };
  return [...stored, ...figureFiles(paths, figure, options)];
}

/** Writes the maps to every path, in the format that its extension names. All files appear whole, or none does. */
export async function writeMap(
  paths: string | readonly string[],
  maps: AnyMap | readonly AnyMap[],
  given: WriteMapOptions = {},
): Promise<void> {
  const options = parseOptions(WRITE_MAP, given);
  await writeTogether(mapFiles(listOfPaths(paths), [maps].flat(), options), options.signal);
}

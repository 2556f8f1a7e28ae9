// Overlays whose flags name the file of a map, or a map that is at hand.
import { InputError } from '../../core/errors.js';
import { readMaps } from '../../formats/read.js';
import type { AnyMap } from '../../maps/map.js';
import { isMapFile } from '../../formats/map-files.js';
import type { PanelOptions, VectorMaps } from '../options.js';

/** The files that the options name. No output may replace them. */
export function overlayFiles({ contours, arrows, streamlines }: PanelOptions): string[] {
  return [contours, arrows, streamlines].filter((item): item is string => typeof item === 'string' && isMapFile(item));
}

function componentsAmong(all: readonly AnyMap[]): VectorMaps | undefined {
  const maps = all.filter((map) => map.kind !== 'sky');
  const [right, up] = [0, 1].map((axis) => maps.find(({ component }) => component?.axis === axis));
  return right && up && [right, up];
}

/** The options with maps in place of the names of files, and of quantities that are among `known`. */
export async function withOverlayMaps(options: PanelOptions, known: readonly AnyMap[] = []): Promise<PanelOptions> {
  async function found<T>(
    given: string | T | undefined,
    wanted: string,
    pick: (maps: AnyMap[]) => T | undefined,
  ): Promise<string | T | undefined> {
    if (typeof given !== 'string') return given;
    if (!isMapFile(given)) {
      return pick(known.filter((map) => map.quantity === given || map.component?.of === given)) ?? given;
    }
    const picked = pick(await readMaps(given));
    if (picked) return picked;
    throw new InputError(`${given} holds no ${wanted}.`);
  }
  const vector = 'maps of a vector. Make them with, for example, -q velocity';
  return {
    ...options,
    contours: await found(options.contours, 'map', (maps) => maps.at(0)),
    arrows: await found(options.arrows, vector, componentsAmong),
    streamlines: await found(options.streamlines, vector, componentsAmong),
  };
}

// Reads the options of map panels and the files that they name, and checks them against each other.
import { factorTo, levelMeasures } from '../../analysis/isosurface/levels.js';
import { InputError, UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import { splitItems, parseNumbers } from '../../core/options/values.js';
import { isMapFile } from '../../formats/map-files.js';
import { readMaps } from '../../formats/read.js';
import type { AnyMap } from '../../maps/map.js';
import { checkLevels, checkNote, type Note } from '../../plot/overlays/spec.js';
import { parseMeasure, parseUnit } from '../../units/parse.js';
import type { PanelOptions, VectorMaps } from '../options.js';

/** An option, and the options of which it needs one. */
const DEPENDENT = [
  ['levels', ['contours']],
  ['contourType', ['contours']],
  ['vectorCount', ['arrows', 'streamlines']],
  ['arrowKey', ['arrows']],
  ['pointSelect', ['points']],
  ['maxPoints', ['points']],
] as const;

export function asList<T>(items: T | readonly T[] | undefined): T[] {
  return items === undefined ? [] : ([items].flat() as T[]);
}

export function textNotes({ text }: PanelOptions): Note[] {
  return asList(text).map((item) => {
    const [, place, words] = /^([^,]*,[^,]*),(.*)$/s.exec(item) ?? [];
    if (place === undefined) throw new UsageError(`--text takes X,Y,WORDS, as in "0.05,0.95,Run A"; got "${item}".`);
    const [x, y] = parseNumbers(place, '--text', 2);
    return { kind: 'text', x, y, text: words };
  });
}

/** In the unit of `map`; without one, the numbers as they stand. */
export function contourLevels({ levels }: PanelOptions, map?: AnyMap): number[] | undefined {
  if (levels === undefined) return undefined;
  const items = splitItems(levels, '--levels', 0, Infinity);
  return levelMeasures(items).map(({ value, unit }) => {
    return unit && map ? value * factorTo(unit, map.unit, '--levels', map.provenance.cosmology) : value;
  });
}

/** Refuses what can be refused before any map is made. */
export function checkPanelOptions(options: PanelOptions): void {
  const { scaleBar, axisUnit } = options;
  for (const [name, needed] of DEPENDENT) {
    if (options[name] === undefined || needed.some((other) => options[other] !== undefined)) continue;
    throw new UsageError(`--${flagName(name)} needs --${needed.join(' or --')}. Add that, or leave it out.`);
  }
  if (scaleBar !== undefined && scaleBar !== 'auto') parseMeasure(scaleBar, '--scale-bar');
  for (const radius of splitItems(options.circles ?? [], '--circles', 0, Infinity)) parseMeasure(radius, '--circles');
  if (axisUnit !== undefined) parseUnit(axisUnit);
  textNotes(options).forEach(checkNote);
  checkLevels(contourLevels(options));
}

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

import { basename, extname } from 'node:path';
import { UsageError } from '../core/errors.js';
import { checkFloat32 } from '../formats/pixels.js';
import type { FormatOptions } from '../formats/sink.js';
import type { AnyMap } from '../maps/map.js';
import { withCubesAsMoments } from '../maps/spectral/moments.js';
import { checkOptionNames } from '../core/options/table.js';
import { namesakesOf } from '../particles/paths.js';
import { DRAW_OPTIONS, MOST_PANELS, pageOf, type DrawOptions } from '../plot/page.js';
import type { Figure } from '../plot/spec.js';
import { didYouMean } from '../core/suggest.js';
import { checkMap, FIGURE_EXTENSIONS, figureFiles, isFigure } from './figures.js';
import { checkDestinations, listOfPaths, refuseFolder, writeTogether, type PendingFile } from '../formats/files/files.js';
import { asWritten } from '../recipes/scripts.js';

/** The options of `writeMap`. */
export interface WriteMapOptions extends FormatOptions, DrawOptions {}

const WRITE_OPTIONS = ['float32', ...DRAW_OPTIONS] satisfies (keyof WriteMapOptions)[];

/** What a job will write, as far as is known before it runs. */
export interface OutputPlan extends DrawOptions {
  readonly kind: AnyMap['kind'];
  /** The number of maps in each file. */
  readonly count: number;
}

interface OutputFormat {
  readonly name: string;
  readonly extensions: readonly string[];
  readonly mostMaps: number;
  readonly cannotHold?: AnyMap['kind'];
  /** Its maps must all have the same axes. */
  readonly oneGrid?: boolean;
  /** A figure has none: it shows the values and does not store them. */
  readonly load?: () => Promise<(path: string, maps: readonly AnyMap[], options: WriteMapOptions) => Promise<void>>;
}

const FORMATS: readonly OutputFormat[] = [
  {
    name: 'FITS',
    extensions: ['.fits', '.fit', '.fts'],
    // A table has at most 999 columns, and each map may bring its weights.
    mostMaps: 499,
    load: async () => (await import('../formats/fits/write.js')).writeFits,
  },
  ...FIGURE_EXTENSIONS.map((extension) => ({
    name: extension.slice(1).toUpperCase(),
    extensions: [extension],
    mostMaps: MOST_PANELS,
  })),
  {
    name: 'HDF5',
    extensions: ['.h5', '.hdf5'],
    // The list of their names is one attribute, of at most 64 KiB.
    mostMaps: 4000,
    load: async () => (await import('../formats/hdf5.js')).writeHdf5,
  },
  {
    name: 'VTK',
    extensions: ['.vti'],
    mostMaps: Infinity,
    cannotHold: 'sky',
    oneGrid: true,
    load: async () => (await import('../formats/vtk.js')).writeVtk,
  },
  {
    name: 'NumPy',
    extensions: ['.npy'],
    mostMaps: 1,
    load: async () => (await import('../formats/npy.js')).writeNpy,
  },
];

function formatOf(path: string): OutputFormat {
  const extension = extname(path).toLowerCase();
  const format = FORMATS.find(({ extensions }) => extensions.includes(extension));
  if (format) return format;
  const known = FORMATS.flatMap(({ extensions }) => extensions);
  const found = extension ? `the unknown extension "${extname(path)}"` : 'no extension';
  throw new UsageError(
    `The output ${basename(path)} has ${found}. Use one of ${known.join(', ')}.${didYouMean(extension, known)}`,
  );
}

function checkCapacity(path: string, { kind, count }: OutputPlan): void {
  const { name, cannotHold, mostMaps } = formatOf(path);
  const able = FORMATS.filter((format) => format.cannotHold !== kind && count <= format.mostMaps);
  const choices = able.map(({ extensions }) => extensions[0]).join(', ');
  if (kind === cannotHold) {
    throw new UsageError(`${basename(path)}: a ${name} file cannot hold a ${kind} map. Use one of ${choices}.`);
  }
  if (count > mostMaps) {
    throw new UsageError(
      `${basename(path)}: a ${name} file holds at most ${mostMaps} ${mostMaps === 1 ? 'map' : 'maps'}, but there are ` +
        `${count}. Choose fewer with -q, or use one of ${choices}.`,
    );
  }
}

/** Throws, before any work is spent, if these files could not be written. `inputs` are files that must survive. */
export function checkOutputs(
  paths: string | readonly string[],
  plan: OutputPlan,
  inputs: readonly string[] = [],
): void {
  const list = listOfPaths(paths);
  pageOf(plan);
  for (const path of list) {
    refuseFolder(path);
    checkCapacity(path, plan);
  }
  checkDestinations(list, inputs);
}

function checkMaps(paths: readonly string[], maps: readonly AnyMap[], options: WriteMapOptions): void {
  if (maps.length === 0) throw new UsageError('There is no map to write: the list is empty.');
  maps.forEach(checkMap);
  for (const kind of new Set(maps.map(({ kind }) => kind)))
    checkOutputs(paths, { ...options, kind, count: maps.length }, namesakesOf(paths, maps));
  const gridOf = (map: AnyMap): string =>
    map.kind === 'sky'
      ? ''
      : String(map.axes.map(({ name, pixels, min, max, unit }) => [name, pixels, min, max, unit]));
  const confined = paths.find((path) => formatOf(path).oneGrid);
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
  checkOptionNames(options, WRITE_OPTIONS);
  checkMaps(paths, maps, options);
  const stored = paths.flatMap((path) => {
    const { load } = formatOf(path);
    return load ? { path, fill: async (draft: string) => (await load())(draft, maps, options) } : [];
  });
  if (!paths.some(isFigure)) return stored;
  figure ??= { panels: withCubesAsMoments(maps).map((map) => ({ kind: 'map', map })) };
  return [...stored, ...figureFiles(paths.filter(isFigure), figure, options)];
}

/** Writes the maps to every path, in the format that its extension names. All files appear whole, or none does. */
export async function writeMap(
  paths: string | readonly string[],
  maps: AnyMap | readonly AnyMap[],
  options: WriteMapOptions = {},
): Promise<void> {
  await writeTogether(mapFiles(listOfPaths(paths), await asWritten([maps].flat(), options), options), options.signal);
}

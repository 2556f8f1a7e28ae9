import { basename, extname } from 'node:path';
import { InputError, UsageError } from '../errors.js';
import { checkFloat32 } from '../formats/pixels.js';
import { faultOf } from '../formats/record.js';
import type { FormatOptions } from '../formats/sink.js';
import type { AnyMap } from '../maps/map.js';
import { checkOptionNames } from '../options.js';
import { checkFigureOptions, type FigureOptions } from '../plot/options.js';
import { didYouMean } from '../suggest.js';
import { checkDestinations, refuseFolder, writeTogether } from './files.js';

export interface WriteOptions extends FormatOptions, FigureOptions {}

const WRITE_OPTIONS = ['float32', 'signal', 'colormap', 'scale', 'limits'] satisfies (keyof WriteOptions)[];

/** What a job will write, as far as is known before it runs. */
export interface OutputPlan extends FigureOptions {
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
  /** It shows the values and does not store them. */
  readonly figure?: boolean;
  readonly load: () => Promise<(path: string, maps: readonly AnyMap[], options: WriteOptions) => Promise<void>>;
}

const FORMATS: readonly OutputFormat[] = [
  {
    name: 'FITS',
    extensions: ['.fits', '.fit', '.fts'],
    // A table has at most 999 columns, and each map may bring its weights.
    mostMaps: 499,
    load: async () => (await import('../formats/fits/write.js')).writeFits,
  },
  {
    name: 'PNG',
    extensions: ['.png'],
    mostMaps: 36,
    figure: true,
    load: async () => (await import('../plot/png.js')).writePng,
  },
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

export function listOfPaths(paths: string | readonly string[]): readonly string[] {
  const list = [paths].flat();
  if (list.length === 0 || list.some((path) => typeof path !== 'string' || path === '' || path.includes('\0'))) {
    throw new UsageError('An output needs a file name, such as -o map.fits.');
  }
  return list;
}

/** Throws, before any work is spent, if these files could not be written. `inputs` are files that must survive. */
export function checkOutputs(
  paths: string | readonly string[],
  plan: OutputPlan,
  inputs: readonly string[] = [],
): void {
  const list = listOfPaths(paths);
  checkFigureOptions(plan);
  for (const path of list) {
    refuseFolder(path);
    checkCapacity(path, plan);
  }
  checkDestinations(list, inputs);
}

function checkMaps(paths: readonly string[], maps: readonly AnyMap[], options: WriteOptions): void {
  if (maps.length === 0) throw new UsageError('There is no map to write: the list is empty.');
  for (const map of maps) {
    const fault = map instanceof Promise ? 'it is a promise, which must be awaited first' : faultOf(map);
    if (fault) throw new InputError(`Cannot write this as a map: ${fault}. Pass what project or readMap returns.`);
  }
  for (const kind of new Set(maps.map(({ kind }) => kind)))
    checkOutputs(paths, { ...options, kind, count: maps.length });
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
  if (options.float32 && paths.some((path) => !formatOf(path).figure)) maps.forEach(checkFloat32);
}

export function isFigure(path: string): boolean {
  return Boolean(formatOf(path).figure);
}

/** As `writeMap`, for files that do not all hold the same maps. */
export async function writeOutputs(
  outputs: readonly (readonly [path: string, maps: readonly AnyMap[]])[],
  options: WriteOptions,
): Promise<void> {
  checkOptionNames(options, WRITE_OPTIONS);
  checkDestinations(
    outputs.map(([path]) => path),
    [],
  );
  for (const [path, maps] of outputs) checkMaps([path], maps, options);
  const files = outputs.map(([path, maps]) => ({
    path,
    fill: async (draft: string) => (await formatOf(path).load())(draft, maps, options),
  }));
  await writeTogether(files, options.signal);
}

/** Writes the maps to every path, in the format that its extension names. All files appear whole, or none does. */
export async function writeMap(
  paths: string | readonly string[],
  maps: AnyMap | readonly AnyMap[],
  options: WriteOptions = {},
): Promise<void> {
  await writeOutputs(
    listOfPaths(paths).map((path) => [path, [maps].flat()]),
    options,
  );
}

// The one registry of writers, by kind of result and extension, and the one check of outputs before any work.
// A new format is a row here and a file in lib/formats. Each writer loads on first use.
import { basename, extname } from 'node:path';
import type { Disc } from '../analysis/disc/disc.js';
import type { CutOut } from '../analysis/subsets/cut-out.js';
import type { Table } from '../analysis/table.js';
import { UsageError } from '../core/errors.js';
import { didYouMean } from '../core/suggest.js';
import type { WorkOptions } from '../core/work.js';
import { checkDestinations, listOfPaths, refuseFolder, type PendingFile } from '../formats/files/files.js';
import { fillFile, type FormatOptions, type Sink } from '../formats/sink.js';
import type { Video } from '../formats/video/frames.js';
import type { Mesh } from '../geometry/meshes/mesh.js';
import type { AnyMap } from '../maps/map.js';
import { colourChoices } from '../plot/options.js';
import { MOST_PANELS, pageOf, type DrawOptions } from '../plot/page.js';

const FITS = { name: 'FITS', extensions: ['.fits', '.fit', '.fts'] };
const HDF5 = { name: 'HDF5', extensions: ['.h5', '.hdf5'] };
const CSV = { name: 'CSV', extensions: ['.csv'] };

const FIGURES = ['png', 'svg', 'pdf'].map((name) => ({ name: name.toUpperCase(), extensions: [`.${name}`] }));

type WriterOptions = FormatOptions & WorkOptions & { readonly codeUnits?: boolean };

/** Fills an empty file. */
type Write<Result> = (path: string, result: Result, options: WriterOptions) => Promise<void>;

export interface Writer<Result> {
  readonly name: string;
  readonly extensions: readonly string[];
  /** Without it, the result is first turned into a figure or a table, and written as that. */
  readonly load?: () => Promise<Write<Result>>;
  /** The most maps, or columns, in one file. */
  readonly capacity?: number;
  readonly cannotHold?: AnyMap['kind'];
  /** Its maps must all have the same axes. */
  readonly oneGrid?: boolean;
  /** Its viewers show the colours of a mesh, but cannot make them from data. */
  readonly needsColours?: boolean;
  /** The highest frame rate of a video. */
  readonly mostFps?: number;
  /** Throws if a program that it needs is missing. */
  readonly check?: () => Promise<void>;
}

/** The list of their names is one attribute, of at most 64 KiB. */
const MOST_HDF5_DATASETS = 4000;
const MOST_FITS_COLUMNS = 999;

const MAP_WRITERS: Writer<readonly AnyMap[]>[] = [
  {
    ...FITS,
    // A map of the sky is a column of a table, and its weights are another.
    capacity: Math.floor(MOST_FITS_COLUMNS / 2),
    load: async () => (await import('../formats/fits/write.js')).writeFits,
  },
  ...FIGURES.map((format) => ({ ...format, capacity: MOST_PANELS })),
  { ...HDF5, capacity: MOST_HDF5_DATASETS, load: async () => (await import('../formats/hdf5.js')).writeHdf5 },
  {
    name: 'VTK',
    extensions: ['.vti'],
    cannotHold: 'sky',
    oneGrid: true,
    load: async () => (await import('../formats/vtk.js')).writeVtk,
  },
  { name: 'NumPy', extensions: ['.npy'], capacity: 1, load: async () => (await import('../formats/npy.js')).writeNpy },
];

const TABLE_WRITERS: Writer<Table>[] = [
  { ...CSV, load: async () => (await import('../formats/tables/csv.js')).writeCsv },
  {
    ...HDF5,
    capacity: MOST_HDF5_DATASETS,
    load: async () => (await import('../formats/tables/hdf5.js')).writeHdf5Table,
  },
  {
    ...FITS,
    capacity: MOST_FITS_COLUMNS,
    load: async () => (await import('../formats/tables/fits.js')).writeFitsTable,
  },
  ...FIGURES,
];

const DISC_WRITERS: Writer<Disc>[] = [
  { ...HDF5, load: async () => (await import('../formats/disc.js')).writeHdf5Disc },
  CSV,
  FITS,
  ...FIGURES,
];

function meshWriter(name: string, load: () => Promise<(sink: Sink, mesh: Mesh) => Promise<void>>): Writer<Mesh> {
  const write: Write<Mesh> = (path, mesh, { signal }) => {
    return fillFile(path, signal, async (sink) => (await load())(sink, mesh));
  };
  return { name, extensions: [`.${name.toLowerCase()}`], load: async () => write };
}

const MESH_WRITERS: Writer<Mesh>[] = [
  meshWriter('VTP', async () => (await import('../formats/meshes/vtp.js')).writeVtp),
  { ...meshWriter('PLY', async () => (await import('../formats/meshes/ply.js')).writePly), needsColours: true },
  { ...meshWriter('OBJ', async () => (await import('../formats/meshes/obj.js')).writeObj), needsColours: true },
  meshWriter('STL', async () => (await import('../formats/meshes/stl.js')).writeStl),
];

const PARTICLE_WRITERS: Writer<CutOut>[] = [
  {
    ...HDF5,
    extensions: ['.hdf5', '.h5'],
    load: async () => (await import('../formats/particles/hdf5.js')).writeCutOutHdf5,
  },
  { ...CSV, load: async () => (await import('../formats/particles/csv.js')).writeCutOutCsv },
];

const VIDEO_WRITERS: Writer<Video>[] = [
  {
    name: 'MP4',
    extensions: ['.mp4'],
    check: async () => (await import('../formats/video/mp4.js')).checkFfmpeg(),
    load: async () => (await import('../formats/video/mp4.js')).writeMp4,
  },
  // Viewers slow down a GIF whose frames last under 0.02 s.
  {
    name: 'GIF',
    extensions: ['.gif'],
    mostFps: 50,
    load: async () => (await import('../formats/video/gif.js')).writeGif,
  },
];

/** What the writers of each kind take. A phase diagram or a scatter plot is stored as a table, and a figure is only drawn. */
interface Results {
  map: readonly AnyMap[];
  table: Table;
  phase: Table;
  scatter: Table;
  disc: Disc;
  mesh: Mesh;
  particles: CutOut;
  video: Video;
  figure: never;
}

export type ResultKind = keyof Results;

const REGISTRY: { [Kind in ResultKind]: { noun: string; example: string; writers: Writer<Results[Kind]>[] } } = {
  map: { noun: 'A map', example: 'map.fits', writers: MAP_WRITERS },
  table: { noun: 'A table', example: 'table.csv', writers: TABLE_WRITERS },
  phase: { noun: 'A phase diagram', example: 'phase.png', writers: TABLE_WRITERS },
  scatter: { noun: 'A scatter plot', example: 'scatter.png', writers: TABLE_WRITERS },
  disc: { noun: 'A disc', example: 'disc.h5', writers: DISC_WRITERS },
  mesh: { noun: 'A mesh', example: 'halo.vtp', writers: MESH_WRITERS },
  particles: { noun: 'Particles', example: 'cut.hdf5', writers: PARTICLE_WRITERS },
  video: { noun: 'A video', example: 'run.mp4', writers: VIDEO_WRITERS },
  figure: { noun: 'A figure', example: 'figure.pdf', writers: FIGURES },
};

export function findWriter<Kind extends ResultKind>(kind: Kind, path: string): Writer<Results[Kind]> | undefined {
  return REGISTRY[kind].writers.find(({ extensions }) => extensions.includes(extname(path).toLowerCase()));
}

/** The name of the format that a path's extension stands for, with any kind of result. */
function formatOf(path: string): string | undefined {
  return (Object.keys(REGISTRY) as ResultKind[]).map((kind) => findWriter(kind, path)?.name).find(Boolean);
}

export function hasFormat(path: string, ...names: string[]): boolean {
  return names.includes(formatOf(path) ?? '');
}

export function isFigure(path: string): boolean {
  return findWriter('figure', path) !== undefined;
}

export function writerFor<Kind extends ResultKind>(kind: Kind, path: string): Writer<Results[Kind]> {
  const { noun, writers } = REGISTRY[kind];
  const writer = findWriter(kind, path);
  if (writer) return writer;
  const extension = extname(path);
  const known = writers.flatMap(({ extensions }) => extensions);
  const found = extension ? `the unknown extension "${extension}"` : 'no extension';
  throw new UsageError(
    `${noun} cannot be written as ${basename(path)}${formatOf(path) ? '' : `, which has ${found}`}. ` +
      `Use one of ${known.join(', ')}.${didYouMean(extension.toLowerCase(), known)}`,
  );
}

/** The maps that each file will hold. */
export interface PlannedMaps {
  readonly kind: AnyMap['kind'];
  readonly count: number;
}

function checkMapCapacity(path: string, { kind, count }: PlannedMaps): void {
  const { name, cannotHold, capacity = Infinity } = writerFor('map', path);
  const able = MAP_WRITERS.filter((writer) => writer.cannotHold !== kind && count <= (writer.capacity ?? Infinity));
  const choices = able.map(({ extensions }) => extensions[0]).join(', ');
  if (kind === cannotHold) {
    throw new UsageError(`${basename(path)}: a ${name} file cannot hold a ${kind} map. Use one of ${choices}.`);
  }
  if (count > capacity) {
    throw new UsageError(
      `${basename(path)}: a ${name} file holds at most ${capacity} ${capacity === 1 ? 'map' : 'maps'}, but there are ` +
        `${count}. Choose fewer with -q, or use one of ${choices}.`,
    );
  }
}

/** What is known of a job before it runs. */
export interface OutputPlan {
  /** Those that the outputs will be written with. */
  readonly options?: DrawOptions & WriterOptions;
  /** Files that no output may replace. */
  readonly inputs?: readonly string[];
  readonly maps?: PlannedMaps;
}

/** Throws, before any work is spent, if such a result could not be written to these paths. Returns them as a list. */
export function checkOutputs(
  kind: ResultKind,
  paths: string | readonly string[],
  { options = {}, inputs = [], maps }: OutputPlan = {},
): readonly string[] {
  const list = listOfPaths(paths, REGISTRY[kind].example);
  if (kind === 'mesh') colourChoices(options, 1);
  else pageOf(options);
  for (const path of list) {
    refuseFolder(path);
    writerFor(kind, path);
    if (maps) checkMapCapacity(path, maps);
  }
  if (kind === 'particles' && options.codeUnits && !list.some((path) => hasFormat(path, 'CSV'))) {
    throw new UsageError(
      '--code-units is for CSV. HDF5 always holds the numbers as stored, with their units. Leave it out.',
    );
  }
  checkDestinations(list, inputs);
  return list;
}

/** For `writeTogether`: the files of those paths whose format stores the result as it is. */
export function storedFiles<Kind extends ResultKind>(
  kind: Kind,
  paths: readonly string[],
  result: Results[Kind],
  options: WriterOptions,
): PendingFile[] {
  return paths.flatMap((path) => {
    const { load } = writerFor(kind, path);
    return load ? { path, fill: async (draft: string) => (await load())(draft, result, options) } : [];
  });
}

// Maps in HDF5: a group for each, with the datasets "values" and "weights", indexed [z, y, x].
import type { Dataset, Group } from 'h5wasm/node';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '../core/errors.js';
import { identifier, uniqueNames } from '../core/names.js';
import type { AnyMap, Plane } from '../maps/map.js';
import { asNumbers } from '../particles/read.js';
import { foreignKindOf } from '../snapshots/hdf5/format.js';
import { Hdf5File } from '../snapshots/hdf5/storage/file.js';
import {
  fillHdf5,
  withoutTimestamps,
  createDataset,
  writeAttributes,
  createGroup,
  type AttributeValues,
} from './hdf5-writing.js';
import { allocatePlane, PIECE_LENGTH, pixelCount, planesOf, shapeOf } from './pixels.js';
import { checkVersion, FORMAT_VERSION, formatVersionFor, fromRecord, toRecord, withPlanes } from './record.js';
import type { FormatOptions } from './sink.js';

const VERSION_ATTRIBUTE = 'sphmap_format_version';
const PLANE_NAMES = ['values', 'weights'];
/** HDF5's number for its checksum filter. */
const FLETCHER_32 = 3;

/** Chunks of about a piece, each consecutive in memory. They split one axis evenly, so that little is padding. */
function chunkShape(shape: readonly number[]): number[] {
  return shape.map((length, axis) => Math.ceil(length / Math.ceil(pixelCount(shape.slice(axis)) / PIECE_LENGTH)));
}

/** The index ranges of all chunks, in the order of memory. */
function* chunkRanges(shape: readonly number[], chunk: readonly number[]): Generator<[number, number][]> {
  if (shape.length === 0) return yield [];
  for (let start = 0; start < shape[0]; start += chunk[0]) {
    const range: [number, number] = [start, Math.min(shape[0], start + chunk[0])];
    for (const inner of chunkRanges(shape.slice(1), chunk.slice(1))) yield [range, ...inner];
  }
}

export async function writePlane(
  group: Group,
  name: string,
  plane: Plane,
  shape: number[],
  options: FormatOptions,
): Promise<Dataset> {
  const Stored = options.float32 ? Float32Array : Float64Array;
  const chunks = chunkShape(shape);
  const sizes = { shape: [0, ...shape.slice(1)], maxshape: shape, chunks };
  const filter = { compression: FLETCHER_32, compression_opts: [] };
  const dataset = createDataset(group, { name, data: new Stored(), ...sizes, ...filter }, { unit: plane.unit });
  const scratch = new Stored(pixelCount(chunks));
  let done = 0;
  for (const ranges of chunkRanges(shape, chunks)) {
    const piece = scratch.subarray(0, pixelCount(ranges.map(([start, end]) => end - start)));
    piece.set(plane.values.subarray(done, (done += piece.length)));
    withoutTimestamps(() => dataset.write_slice(ranges, piece));
    await nextTurn();
    options.signal?.throwIfAborted();
  }
  return dataset;
}

/** For people and other programs. The attribute "record" has all of it, and the rest of the provenance. */
function mapAttributes(map: AnyMap): AttributeValues {
  const { time, cosmology, observation } = map.provenance;
  const beam = observation?.beam;
  const axes = map.kind === 'sky' ? undefined : map.axes;
  return {
    kind: map.kind,
    quantity: map.quantity,
    statistic: map.statistic,
    weight: map.weight,
    axis_names: axes?.map(({ name }) => name),
    axis_min: axes?.map(({ min }) => min),
    axis_max: axes?.map(({ max }) => max),
    axis_units: axes?.map(({ unit }) => unit),
    ordering: map.kind === 'sky' ? map.ordering : undefined,
    time: time?.value,
    time_unit: time?.unit,
    redshift: cosmology && 1 / cosmology.scaleFactor - 1,
    source_redshift: observation?.place?.redshift,
    angular_distance_mpc: observation?.place?.distanceMpc,
    beam: beam && [beam.major, beam.minor, beam.positionAngle],
    record: toRecord([map]),
    nside: map.kind === 'sky' ? { int: map.nside } : undefined,
  };
}

export function writeHdf5(path: string, maps: readonly AnyMap[], options: FormatOptions): Promise<void> {
  const unique = uniqueNames();
  const names = maps.map(({ quantity }) => unique(identifier(quantity)));
  return fillHdf5(path, async (file) => {
    writeAttributes(file, { [VERSION_ATTRIBUTE]: { int: formatVersionFor(maps) }, maps: names });
    for (const [i, map] of maps.entries()) {
      const group = createGroup(file, names[i], mapAttributes(map));
      for (const [n, plane] of planesOf(map).entries()) {
        await writePlane(group, PLANE_NAMES[n], plane, shapeOf(map).reverse(), options);
      }
    }
  });
}

export async function readPlane(file: Hdf5File, path: string, shape: readonly number[]): Promise<Float64Array> {
  const dataset = file.dataset(path);
  if (String(dataset.shape) !== String(shape)) {
    throw new InputError(
      `Dataset ${path} of ${file.name} has the shape (${dataset.shape.join(', ')}), but its map has ` +
        `(${shape.join(', ')}). Make the file again.`,
    );
  }
  dataset.check();
  const { rows, rowsPerBlock, components } = dataset;
  const values = allocatePlane(rows * components, file.name);
  const step = rowsPerBlock * Math.ceil(PIECE_LENGTH / (rowsPerBlock * components));
  for (let row = 0; row < rows; row += step) {
    values.set(asNumbers(dataset.read(row, Math.min(step, rows - row))), row * components);
    await nextTurn();
  }
  return values;
}

/** Opens a file for as long as `read` takes. */
export async function withHdf5<T>(path: string, read: (file: Hdf5File) => T | Promise<T>): Promise<T> {
  const file = await Hdf5File.open(path);
  try {
    return await read(file);
  } finally {
    file.close();
  }
}

/** Throws unless the file is one of ours, of the kind `noun` and in a version that this release reads. */
export function checkOwnFile(file: Hdf5File, attribute: string, noun: string, newest: number, hint: string): void {
  const root = file.attributes('/');
  if (root.has(attribute)) return checkVersion(root.values(attribute)?.[0], file.name, noun, newest);
  const other = foreignKindOf(file);
  throw new InputError(
    `${file.name} is an HDF5 file, but not one of sphmap's ${noun}s. ${other ? `It is ${other.what}.` : hint}`,
  );
}

/** The first `most` maps. */
export function readHdf5(path: string, most: number): Promise<AnyMap[]> {
  return withHdf5(path, async (file) => {
    checkOwnFile(file, VERSION_ATTRIBUTE, 'map', FORMAT_VERSION, 'If it is a snapshot, map it first.');
    const maps: AnyMap[] = [];
    for (const group of file.attributes('/').values('maps')?.slice(0, most) ?? []) {
      const [map] = fromRecord(file.attributes(`/${group}`).text('record'), file.name);
      const planes: Float64Array[] = [];
      for (const name of PLANE_NAMES.slice(0, planesOf(map).length)) {
        planes.push(await readPlane(file, `/${group}/${name}`, shapeOf(map).reverse()));
      }
      maps.push(withPlanes(map, planes));
    }
    return maps;
  });
}

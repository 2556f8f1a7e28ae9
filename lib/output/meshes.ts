// Writes meshes, in the formats that the paths' extensions name.
import { basename, extname } from 'node:path';
import { InputError, UsageError } from '../core/errors.js';
import { writeObj } from '../formats/meshes/obj.js';
import { writePly } from '../formats/meshes/ply.js';
import { checkStl, writeStl } from '../formats/meshes/stl.js';
import { writeVtp } from '../formats/meshes/vtp.js';
import { fillFile, type Sink } from '../formats/sink.js';
import { Mesh } from '../geometry/meshes/mesh.js';
import { warn } from '../core/warnings.js';
import { choiceOf } from '../core/options/values.js';
import { checkOptionNames } from '../core/options/table.js';
import { COLOUR_OPTIONS, colourChoices, type ColorOptions } from '../plot/options.js';
import { didYouMean } from '../core/suggest.js';
import { checkDestinations, listOfPaths, refuseFolder, writeTogether, type PendingFile } from '../formats/files/files.js';

/** The options of a colour scale are for the vertex colours of PLY and OBJ files. */
export interface WriteMeshOptions extends ColorOptions {
  /** The vertex data that give the colours, or "none". Default: the mesh's own `color`, else the first that vary. */
  colorBy?: string;
  /** Told if STL's float32 moves the vertices noticeably. Default: `process.emitWarning`. */
  onWarning?: (message: string) => void;
  /** Stops the writing; the promise rejects with the signal's reason. */
  signal?: AbortSignal;
}

interface MeshFormat {
  readonly write: (sink: Sink, mesh: Mesh) => Promise<void>;
  /** Its viewers show colours, and cannot make them from data. */
  readonly painted?: boolean;
  /** Throws if the format cannot hold the mesh, or gives a warning. */
  readonly check?: (mesh: Mesh, name: string) => string | undefined;
}

const FORMATS = new Map<string, MeshFormat>([
  ['.vtp', { write: writeVtp }],
  ['.ply', { write: writePly, painted: true }],
  ['.obj', { write: writeObj, painted: true }],
  ['.stl', { write: writeStl, check: checkStl }],
]);

function formatOf(path: string): MeshFormat {
  const [extension, known] = [extname(path).toLowerCase(), [...FORMATS.keys()]];
  const format = FORMATS.get(extension);
  if (format) return format;
  throw new UsageError(
    `A mesh cannot be written as ${basename(path)}. Use one of ${known.join(', ')}.${didYouMean(extension, known)}`,
  );
}

/** Throws, before any work is spent, if meshes could not be written here. `inputs` are files that must survive. */
export function checkMeshOutputs(
  paths: readonly string[],
  options: ColorOptions,
  inputs: readonly string[] = [],
): void {
  colourChoices(options, 1);
  for (const path of paths) {
    refuseFolder(path);
    formatOf(path);
  }
  checkDestinations(paths, inputs);
}

/** The vertex data that colour the mesh, if any do. */
function colouringOf({ vertexData }: Mesh, options: WriteMeshOptions): string | undefined {
  const names = Object.keys(vertexData).filter((name) => !['normal', 'uv', 'color'].includes(name));
  const chosen =
    options.colorBy === undefined ? undefined : choiceOf(options.colorBy, [...names, 'none'], '--color-by');
  if (chosen !== undefined) return chosen === 'none' ? undefined : chosen;
  if (vertexData.color && COLOUR_OPTIONS.every((name) => options[name] === undefined)) return undefined;
  return names.find((name) => vertexData[name].values.some((value, _, all) => value !== all[0]));
}

/** The mesh with one number at each vertex for these data: a vector is shown by its size. */
export function withScalar(mesh: Mesh, name: string): Mesh {
  const { values, components = 1, unit } = mesh.vertexData[name] ?? {};
  if (components === 1) return mesh;
  const sizes = new Float64Array(mesh.vertexCount).map((_, v) => {
    return Math.hypot(...values.subarray(v * components, (v + 1) * components));
  });
  return mesh.withVertexData({ [name]: { values: sizes, unit } });
}

async function painted(mesh: Mesh, quantity: string, options: ColorOptions): Promise<Mesh> {
  const { channelsOf, chooseColours, colourOf } = await import('../plot/colours.js');
  const { values: shown, unit } = withScalar(mesh, quantity).vertexData[quantity];
  // As for a mean, the low values matter as much as the high ones.
  const subject = { quantity, unit, weight: 'area', signed: shown.some((x) => x < 0) && shown.some((x) => x > 0) };
  const colour = colourOf(chooseColours(subject, [shown], colourChoices(options, 1)[0]));
  const color = new Float64Array(3 * shown.length);
  shown.forEach((value, v) => color.set(channelsOf(colour(value)).slice(0, 3), 3 * v));
  return mesh.withVertexData({ color: color.map((channel) => channel / 255) });
}

/** For `writeTogether`, where a job writes other files too. */
export function meshFiles(paths: readonly string[], mesh: Mesh, options: WriteMeshOptions): PendingFile[] {
  if (!(mesh instanceof Mesh)) {
    throw new InputError(
      'Cannot write this as a mesh. Pass a Mesh, such as tessellate returns, and await isosurface first.',
    );
  }
  if (mesh.faceCount === 0) throw new InputError('The mesh has no faces, so there is nothing to write.');
  const colouring = colouringOf(mesh, options);
  return paths.map((path) => {
    const format = formatOf(path);
    const warning = format.check?.(mesh, basename(path));
    if (warning) warn(options, warning);
    const fill = async (draft: string): Promise<void> => {
      const shown = format.painted && colouring !== undefined ? await painted(mesh, colouring, options) : mesh;
      await fillFile(draft, options.signal, (sink) => format.write(sink, shown));
    };
    return { path, fill };
  });
}

/** Writes the mesh to every path, as .vtp, .ply, .obj or .stl. All files appear whole, or none does. */
export async function writeMesh(
  paths: string | readonly string[],
  mesh: Mesh,
  options: WriteMeshOptions = {},
): Promise<void> {
  checkOptionNames(options, [...COLOUR_OPTIONS, 'colorBy', 'onWarning', 'signal']);
  const list = listOfPaths(paths, 'halo.vtp');
  checkMeshOutputs(list, options);
  await writeTogether(meshFiles(list, mesh, options), options.signal);
}

// Writes meshes, in the formats that the paths' extensions name.
import { basename } from 'node:path';
import { InputError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { parseChoice } from '../core/options/values.js';
import { warn } from '../core/warnings.js';
import { writeTogether, type PendingFile } from '../formats/files/files.js';
import { checkStl } from '../formats/meshes/stl.js';
import { Mesh } from '../geometry/meshes/mesh.js';
import { COLOUR_OPTIONS, colourChoices, type ColorOptions } from '../plot/options.js';
import { WRITE_MESH, type WriteMeshOptions } from './options.js';
import { checkOutputs, storedFiles, writerFor } from './registry.js';

/** The vertex data that colour the mesh, if any do. */
function colourQuantity({ vertexData }: Mesh, options: WriteMeshOptions): string | undefined {
  const names = Object.keys(vertexData).filter((name) => !['normal', 'uv', 'color'].includes(name));
  const chosen =
    options.colorBy === undefined ? undefined : parseChoice(options.colorBy, [...names, 'none'], '--color-by');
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

async function withVertexColours(mesh: Mesh, quantity: string, options: ColorOptions): Promise<Mesh> {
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
  const colouring = colourQuantity(mesh, options);
  return paths.map((path) => {
    const { name, needsColours } = writerFor('mesh', path);
    const warning = name === 'STL' && checkStl(mesh, basename(path));
    if (warning) warn(options, warning);
    const fill = async (draft: string): Promise<void> => {
      const shown = needsColours && colouring !== undefined ? await withVertexColours(mesh, colouring, options) : mesh;
      await storedFiles('mesh', [path], shown, options)[0].fill(draft);
    };
    return { path, fill };
  });
}

/** Writes the mesh to every path, as .vtp, .ply, .obj or .stl. All files appear whole, or none does. */
export async function writeMesh(
  paths: string | readonly string[],
  mesh: Mesh,
  given: WriteMeshOptions = {},
): Promise<void> {
  const options = parseOptions(WRITE_MESH, given);
  const list = checkOutputs('mesh', paths, { options });
  await writeTogether(meshFiles(list, mesh, options), options.signal);
}

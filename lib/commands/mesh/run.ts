// The job of the command that makes meshes.
import { isosurface } from '../../analysis/isosurface/isosurface.js';
import { CUBE, ISOSURFACE, SURFACE } from '../../analysis/isosurface/options.js';
import { regionAlone, regionInSnapshot } from '../../analysis/isosurface/region-mesh.js';
import { InputError, UsageError } from '../../core/errors.js';
import { flagName, without, type OptionTable } from '../../core/options/table.js';
import { readMaps } from '../../formats/read.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import { isMeshFile, readMesh } from '../../geometry/meshes/read.js';
import type { GridMap } from '../../maps/map.js';
import type { Provenance } from '../../scene/provenance.js';
import { checkOutputs, isFigure } from '../../output/registry.js';
import { formatNumbers } from '../../scene/measures.js';
import { COLOURS } from '../../plot/page.js';
import { OPEN } from '../../snapshots/options.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { VERSION } from '../../core/version.js';
import type { Job } from '../command.js';
import { figureFiles } from '../../output/figures.js';
import { checkDestinations, writeTogether } from '../../formats/files/files.js';
import { forEachSnapshot, noteAssumptions } from '../each-snapshot.js';
import { meshFiles, withScalar } from '../../output/meshes.js';
import { TYPE } from '../options/flags.js';
import { PICTURE, REGION } from './flags.js';

/** Which particles, and the cube that is made of them. */
const PARTICLE_CUBE = { ...TYPE, ...without(CUBE, 'threads', 'chunkSize') };

const isFits = (path: string): boolean => /\.(fits?|fts)$/i.test(path);

/** A flag that had no effect would leave its user believing that it had. */
function refuseUnusedFlags(job: Job, input: string, flags: OptionTable, allowed: readonly string[] = []): void {
  // Every old recipe of a mesh is given `refine`, whatever it was made from.
  const unused = Object.keys(job.given(flags)).find((name) => name !== 'refine' && !allowed.includes(name));
  if (unused !== undefined) throw new UsageError(`--${flagName(unused)} does not apply to ${input}. Leave it out.`);
}

/** The snapshots that the inputs are, or the cubes that the only input holds. HDF5 files can be either. */
async function openInputs(job: Job): Promise<{ snapshots: Snapshot[] } | { cubes: GridMap[] }> {
  const [path, ...others] = job.inputs;
  const cubes = async (): Promise<{ cubes: GridMap[] }> => ({ cubes: (await readMaps(path)) as GridMap[] });
  if (isFits(path)) return cubes();
  try {
    return { snapshots: await job.snapshots() };
  } catch (error) {
    if (!(error instanceof InputError) || others.length > 0) throw error;
    return cubes().catch(() => Promise.reject(error));
  }
}

function describeMesh(mesh: Mesh): string {
  const unit = /[ */]/.test(mesh.unit ?? '') ? `(${mesh.unit})` : mesh.unit;
  const measure = (value: number, power: number): string => formatNumbers(value) + (unit ? ` ${unit}^${power}` : '');
  const sizes = [`${mesh.faceCount} faces`, `area ${measure(mesh.area, 2)}`];
  const { volume } = mesh;
  // The volumes of several levels lie within each other, and have no sum.
  if (!Number.isNaN(volume) && !(Number(mesh.provenance?.isosurface?.levels.length) > 1))
    sizes.push(`volume ${measure(volume, 3)}`);
  return [...sizes, ...(mesh.isClosed ? [] : ['not closed'])].join(', ');
}

function checkMeshOutputs(job: Job, paths: readonly string[], inputs: readonly string[]): void {
  const options = job.options({ ...COLOURS, ...PICTURE });
  const pictures = paths.filter(isFigure);
  const meshes = paths.filter((path) => !isFigure(path));
  if (meshes.length > 0 || pictures.length === 0) checkOutputs('mesh', meshes, { options });
  if (pictures.length > 0) checkOutputs('figure', pictures, { options });
  checkDestinations(paths, inputs);
}

/** Returns a description of the mesh. */
async function writeMeshOutputs(job: Job, paths: readonly string[], mesh: Mesh): Promise<string> {
  const { signal, onWarning } = job;
  const colours = job.options(COLOURS);
  const { viewpoint, ...page } = job.options(PICTURE);
  const colorBy = job.options(SURFACE).colorBy?.find((name) => typeof name === 'string');
  const files = meshFiles(
    paths.filter((path) => !isFigure(path)),
    mesh,
    { ...colours, colorBy, signal, onWarning },
  );
  const panel = {
    kind: '3d',
    mesh: colorBy === undefined ? mesh : withScalar(mesh, colorBy),
    colorBy,
    viewpoint,
  } as const;
  const figure = { panels: [panel], provenance: mesh.provenance };
  const pictures = paths.some(isFigure)
    ? figureFiles(paths.filter(isFigure), figure, { ...colours, ...page, signal })
    : [];
  await writeTogether([...files, ...pictures], signal);
  if (colorBy && paths.every((path) => /\.stl$/i.test(path))) {
    onWarning?.('STL holds no colours or data. Write .ply or .vtp to keep them.');
  }
  return describeMesh(mesh);
}

function provenanceOf({ provenance }: Mesh): Provenance {
  return { software: `sphmap ${VERSION}`, ...provenance, assumptions: provenance?.assumptions ?? [] };
}

async function meshSnapshots(job: Job, snapshots: readonly Snapshot[]): Promise<void> {
  const { region, ...tessellation } = job.options(REGION);
  if (region !== undefined) {
    refuseUnusedFlags(job, '--region', { ...SURFACE, ...PARTICLE_CUBE }, ['type', 'center', 'periodic', 'codeUnits']);
  }
  const options = { ...job.options(ISOSURFACE), ...job.hooks };
  await forEachSnapshot(job, {
    snapshots,
    type: () => job.options(TYPE).type,
    check: (outputs, inputs) => checkMeshOutputs(job, outputs, inputs),
    async run({ source, outputs, record }) {
      const mesh =
        region === undefined
          ? await isosurface(source, options)
          : await regionInSnapshot(source, { ...tessellation, region }, options);
      return writeMeshOutputs(job, outputs, mesh.with({ provenance: await record(provenanceOf(mesh)) }));
    },
  });
}

/** For a mesh that comes from no snapshot. */
async function writeSingleMesh(job: Job, mesh: Mesh): Promise<void> {
  const provenance = await job.attachRecipe(provenanceOf(mesh), job.inputs);
  const description = await writeMeshOutputs(job, job.outputs, mesh.with({ provenance }));
  // The assumptions of a mesh file were reported when it was made.
  if (!job.inputs.some(isMeshFile)) noteAssumptions(job, provenance.assumptions);
  job.note(`wrote ${job.outputs.join(', ')}: ${description}`);
}

export async function runMesh(job: Job): Promise<void> {
  const { inputs, signal, onWarning } = job;
  checkMeshOutputs(job, job.outputs, inputs);
  const { region, ...tessellation } = job.options(REGION);
  if (region === undefined) refuseUnusedFlags(job, 'anything but --region', REGION);
  if (inputs.length === 0) {
    if (region === undefined) throw new UsageError('Name a snapshot, a cube or a mesh, or give --region.');
    refuseUnusedFlags(job, 'a region without a snapshot', { ...SURFACE, ...PARTICLE_CUBE, ...OPEN }, ['lengthUnit']);
    return writeSingleMesh(job, regionAlone({ ...tessellation, region }, job.options(OPEN).lengthUnit?.toString()));
  }
  if (inputs.length > 1 && inputs.some((path) => isMeshFile(path) || isFits(path))) {
    throw new UsageError(`"mesh" takes several snapshots, but only one cube or mesh; got ${inputs.join(' ')}.`);
  }
  if (isMeshFile(inputs[0])) {
    refuseUnusedFlags(job, 'a mesh file', { ...SURFACE, ...REGION, ...PARTICLE_CUBE, ...OPEN }, ['colorBy']);
    return writeSingleMesh(job, await readMesh(inputs[0]));
  }
  const input = await openInputs(job);
  if ('snapshots' in input) return meshSnapshots(job, input.snapshots);
  refuseUnusedFlags(job, 'a cube that is already made', { ...REGION, ...PARTICLE_CUBE, ...OPEN });
  return writeSingleMesh(job, await isosurface(input.cubes, { ...job.options(SURFACE), signal, onWarning }));
}

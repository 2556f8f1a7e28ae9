// The job of the command that makes meshes.
import { isosurface } from '../../analysis/isosurface/isosurface.js';
import { CUBE, ISOSURFACE, SURFACE, SURFACE_OF_CUBES } from '../../analysis/isosurface/options.js';
import { regionAlone, regionInSnapshot } from '../../analysis/isosurface/region-mesh.js';
import { InputError, UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import { without, type OptionTable } from '../../core/options/table.js';
import { VERSION } from '../../core/version.js';
import { warn } from '../../core/warnings.js';
import { writeTogether } from '../../formats/files/files.js';
import { readMaps } from '../../formats/read.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import { isMeshFile, readMesh } from '../../geometry/meshes/read.js';
import type { GridMap } from '../../maps/map.js';
import { figureFiles } from '../../output/figures.js';
import { meshFiles, withScalar } from '../../output/meshes.js';
import { WRITE_MESH } from '../../output/options.js';
import { checkOutputs, isFigure, hasFormat } from '../../output/registry.js';
import { DRAW } from '../../plot/page.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Provenance } from '../../scene/provenance.js';
import { OPEN } from '../../snapshots/options.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import type { Job } from '../command.js';
import { forEachSnapshot } from '../each-snapshot.js';
import { TYPE } from '../flags.js';
import { REGION, PICTURE } from './command.js';

/** Which particles, and the cube that is made of them. */
const PARTICLE_CUBE = { ...TYPE, ...without(CUBE, 'threads', 'chunkSize') };

/** Otherwise the user would believe that such a flag had an effect. */
function refuseUnusedFlags(job: Job, input: string, flags: OptionTable, allowed: readonly string[] = []): void {
  // Every old recipe of a mesh is given `refine`, whatever it was made from.
  const unused = Object.keys(job.given(flags)).find((name) => name !== 'refine' && !allowed.includes(name));
  if (unused !== undefined) throw new UsageError(`--${flagName(unused)} does not apply to ${input}. Leave it out.`);
}

/** The snapshots that the inputs are, or the cubes that the only input holds. HDF5 files can be either. */
async function openInputs(job: Job): Promise<{ snapshots: Snapshot[] } | { cubes: GridMap[] }> {
  const [path, ...others] = job.inputs;
  const cubes = async (): Promise<{ cubes: GridMap[] }> => ({ cubes: (await readMaps(path)) as GridMap[] });
  if (hasFormat(path, 'FITS')) return cubes();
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

function checkMeshOutputs(job: Job): void {
  const plan = { options: job.options(DRAW), inputs: job.inputs };
  const pictures = job.outputs.filter(isFigure);
  const meshes = job.outputs.filter((path) => !isFigure(path));
  if (meshes.length > 0 || pictures.length === 0) checkOutputs('mesh', meshes, plan);
  if (pictures.length > 0) checkOutputs('figure', pictures, plan);
}

/** Returns a description of the mesh. */
async function writeMeshOutputs(job: Job, paths: readonly string[], mesh: Mesh): Promise<string> {
  const colorBy = job.options(SURFACE).colorBy?.find((name) => typeof name === 'string');
  const viewpoint = job.options(PICTURE).viewpoint as [number, number] | undefined;
  const meshes = paths.filter((path) => !isFigure(path));
  const files = meshFiles(meshes, mesh, { ...job.options(without(WRITE_MESH, 'colorBy')), colorBy });
  const panel = {
    kind: '3d',
    mesh: colorBy === undefined ? mesh : withScalar(mesh, colorBy),
    colorBy,
    viewpoint,
  } as const;
  const pictures = figureFiles(paths, { panels: [panel], provenance: mesh.provenance }, job.options(DRAW));
  await writeTogether([...files, ...pictures], job.signal);
  if (colorBy && paths.every((path) => hasFormat(path, 'STL'))) {
    warn(job, 'STL holds no colours or data. Write .ply or .vtp to keep them.');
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
  const options = job.options(ISOSURFACE);
  await forEachSnapshot(job, {
    snapshots,
    type: () => job.options(TYPE).type,
    async run({ source, outputs, record }) {
      const mesh =
        region === undefined
          ? await isosurface(source, options)
          : await regionInSnapshot(source, { ...tessellation, region }, options);
      return writeMeshOutputs(job, outputs, mesh.with(await record({ provenance: provenanceOf(mesh) })));
    },
  });
}

/** For a mesh that comes from no snapshot. */
async function writeSingleMesh(job: Job, mesh: Mesh): Promise<void> {
  const provenance = await job.attachRecipe(provenanceOf(mesh), job.inputs);
  const description = await writeMeshOutputs(job, job.outputs, mesh.with({ provenance }));
  // The assumptions of a mesh file were reported when it was made.
  if (!job.inputs.some(isMeshFile)) job.noteAssumptions(provenance.assumptions);
  job.note(`wrote ${job.outputs.join(', ')}: ${description}`);
}

export async function run(job: Job): Promise<void> {
  const { inputs } = job;
  checkMeshOutputs(job);
  const { region, ...tessellation } = job.options(REGION);
  if (region === undefined) refuseUnusedFlags(job, 'anything but --region', REGION);
  if (inputs.length === 0) {
    if (region === undefined) throw new UsageError('Name a snapshot, a cube or a mesh, or give --region.');
    refuseUnusedFlags(job, 'a region without a snapshot', { ...SURFACE, ...PARTICLE_CUBE, ...OPEN }, ['lengthUnit']);
    return writeSingleMesh(job, regionAlone({ ...tessellation, region }, job.options(OPEN).lengthUnit?.toString()));
  }
  if (inputs.length > 1 && inputs.some((path) => isMeshFile(path) || hasFormat(path, 'FITS'))) {
    throw new UsageError(`"mesh" takes several snapshots, but only one cube or mesh; got ${inputs.join(' ')}.`);
  }
  if (isMeshFile(inputs[0])) {
    refuseUnusedFlags(job, 'a mesh file', { ...SURFACE, ...REGION, ...PARTICLE_CUBE, ...OPEN }, ['colorBy']);
    return writeSingleMesh(job, await readMesh(inputs[0]));
  }
  const input = await openInputs(job);
  if ('snapshots' in input) return meshSnapshots(job, input.snapshots);
  refuseUnusedFlags(job, 'a cube that is already made', { ...REGION, ...PARTICLE_CUBE, ...OPEN });
  return writeSingleMesh(job, await isosurface(input.cubes, job.options(SURFACE_OF_CUBES)));
}

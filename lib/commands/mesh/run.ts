// The job of the command that makes meshes.
import { isosurface, type IsosurfaceOptions } from '../../analysis/isosurface/isosurface.js';
import { regionAlone, regionInSnapshot, type RegionRequest } from '../../analysis/isosurface/region-mesh.js';
import { InputError, UsageError } from '../../core/errors.js';
import { readMaps } from '../../formats/read.js';
import type { Mesh } from '../../geometry/meshes/mesh.js';
import { isMeshFile, readMesh } from '../../geometry/meshes/read.js';
import type { GridMap } from '../../maps/map.js';
import { brief } from '../../scene/measures.js';
import type { Assumption } from '../../particles/source.js';
import type { ColorOptions } from '../../plot/options.js';
import type { DrawOptions } from '../../plot/page.js';
import type { OpenOptions } from '../../snapshots/open.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { VERSION } from '../../core/version.js';
import type { Job } from '../command.js';
import { checkFigureOutputs, figureFiles, isFigure } from '../../output/figures.js';
import { checkDestinations, writeTogether } from '../../formats/files/files.js';
import { chooseType, outputFor } from '../inputs.js';
import { checkMeshOutputs, meshFiles, withScalar } from '../../output/meshes.js';

export interface MeshRequest {
  readonly surface: Omit<IsosurfaceOptions, 'colorBy'> & { colorBy?: string[] };
  readonly region: Partial<RegionRequest>;
  /** Which particles, and the cube that is made of them. */
  readonly cube: IsosurfaceOptions & { type?: string };
  readonly open: OpenOptions;
  readonly work: Pick<IsosurfaceOptions, 'threads' | 'chunkSize'>;
  readonly colours: ColorOptions;
  readonly figure: DrawOptions & { viewpoint?: number[] };
}

interface Task {
  /** Those that the mesh is made from. */
  readonly files: readonly string[];
  readonly paths: readonly string[];
  readonly notes?: readonly Assumption[];
  make(): Mesh | Promise<Mesh>;
}

/** A flag that had no effect would leave its user believing that it had. */
function refuseIdle(what: string, given: object, kept: readonly string[] = []): void {
  // Every old recipe of a mesh is given `refine`, whatever it was made from.
  const idle = Object.keys(given).find((name) => name !== 'refine' && !kept.includes(name));
  if (idle === undefined) return;
  const flag = idle.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  throw new UsageError(`--${flag} does not apply to ${what}. Leave it out.`);
}

function snapshotTasks(job: Job, snapshots: readonly Snapshot[], { surface, region, cube, work }: MeshRequest): Task[] {
  const { type, ...view } = cube;
  const options = { ...view, ...work, ...job.hooks };
  const text = region.region;
  if (text !== undefined) refuseIdle('--region', { ...surface, ...view }, ['center', 'periodic', 'codeUnits']);
  return snapshots.map((snapshot) => {
    const { source, notes } = chooseType(snapshot, type);
    const paths = job.outputs.map((output) => (snapshots.length > 1 ? outputFor(output, snapshot) : output));
    const make = (): Promise<Mesh> => {
      if (text === undefined) return isosurface(source, { ...options, ...surface });
      return regionInSnapshot(source, { ...region, region: text }, options);
    };
    return { files: snapshot.files, paths, notes, make };
  });
}

/** The snapshots that the inputs are; or the cubes that the only one holds. HDF5 files can be either. */
async function opened(job: Job): Promise<{ snapshots: Snapshot[] } | { cubes: GridMap[] }> {
  const [path, ...others] = job.inputs;
  const cubes = async (): Promise<{ cubes: GridMap[] }> => ({ cubes: (await readMaps(path)) as GridMap[] });
  if (/\.(fits?|fts)$/i.test(path)) return cubes();
  try {
    return { snapshots: await job.snapshots() };
  } catch (error) {
    if (!(error instanceof InputError) || others.length > 0) throw error;
    return cubes().catch(() => Promise.reject(error));
  }
}

async function tasksOf(job: Job, request: MeshRequest): Promise<Task[]> {
  const { surface, region, cube, open } = request;
  const { inputs: files, outputs: paths } = job;
  const text = region.region;
  if (text === undefined) refuseIdle('anything but --region', region);
  if (files.length === 0) {
    if (text === undefined) throw new UsageError('Name a snapshot, a cube or a mesh, or give --region.');
    refuseIdle('a region without a snapshot', { ...surface, ...cube, ...open }, ['lengthUnit']);
    return [{ files, paths, make: () => regionAlone({ ...region, region: text }, open.lengthUnit?.toString()) }];
  }
  if (files.length > 1 && files.some((file) => isMeshFile(file) || /\.(fits?|fts)$/i.test(file))) {
    throw new UsageError(`"mesh" takes several snapshots, but only one cube or mesh; got ${files.join(' ')}.`);
  }
  if (isMeshFile(files[0])) {
    refuseIdle('a mesh file', { ...surface, ...region, ...cube, ...open }, ['colorBy']);
    return [{ files, paths, make: () => readMesh(files[0]) }];
  }
  const input = await opened(job);
  if ('snapshots' in input) return snapshotTasks(job, input.snapshots, request);
  refuseIdle('a cube that is already made', { ...region, ...cube, ...open });
  return [
    { files, paths, make: () => isosurface(input.cubes, { ...surface, signal: job.signal, onWarning: job.onWarning }) },
  ];
}

function described(mesh: Mesh): string {
  const unit = /[ */]/.test(mesh.unit ?? '') ? `(${mesh.unit})` : mesh.unit;
  const measure = (value: number, power: number): string => brief(value) + (unit ? ` ${unit}^${power}` : '');
  const sizes = [`${mesh.faceCount} faces`, `area ${measure(mesh.area, 2)}`];
  const { volume } = mesh;
  // The volumes of several levels lie within each other, and have no sum.
  if (!Number.isNaN(volume) && !(Number(mesh.provenance?.isosurface?.levels.length) > 1))
    sizes.push(`volume ${measure(volume, 3)}`);
  return [...sizes, ...(mesh.isClosed ? [] : ['not closed'])].join(', ');
}

export async function runMesh(job: Job, request: MeshRequest): Promise<void> {
  const { colours, surface } = request;
  const { viewpoint, ...page } = request.figure;
  const { signal, onWarning } = job;
  const drawing = { ...colours, ...page, signal };
  const check = (paths: readonly string[], inputs: readonly string[]): void => {
    checkMeshOutputs(
      paths.filter((path) => !isFigure(path)),
      colours,
    );
    if (paths.some(isFigure)) checkFigureOutputs(paths.filter(isFigure), drawing);
    checkDestinations(paths, inputs);
  };
  if (job.outputs.length === 0) throw new UsageError('There is no output. Name one, as in -o halo.vtp or -o halo.ply.');
  check(job.outputs, job.inputs);
  const tasks = await tasksOf(job, request);
  check(
    tasks.flatMap(({ paths }) => paths),
    tasks.flatMap(({ files }) => files),
  );

  for (const { files, paths, notes = [], make } of tasks) {
    const made = await make();
    const assumptions = [...notes, ...(made.provenance?.assumptions ?? [])];
    const provenance = await job.stamp({ software: `sphmap ${VERSION}`, ...made.provenance, assumptions }, files);
    const mesh = made.with({ provenance });
    const [pictures, colorBy] = [paths.filter(isFigure), surface.colorBy?.[0]];
    const stored = meshFiles(
      paths.filter((path) => !isFigure(path)),
      mesh,
      { ...colours, colorBy, signal, onWarning },
    );
    const drawn = colorBy === undefined ? mesh : withScalar(mesh, colorBy);
    const figure = {
      panels: [{ kind: '3d', mesh: drawn, colorBy, viewpoint: viewpoint as [number, number] | undefined } as const],
      provenance,
    };
    await writeTogether([...stored, ...(pictures.length > 0 ? figureFiles(pictures, figure, drawing) : [])], signal);
    // What a mesh file rests on was said when it was made.
    if (!files.some(isMeshFile)) for (const { message } of assumptions) job.note(message);
    if (colorBy && paths.every((path) => /\.stl$/i.test(path)))
      onWarning?.('STL holds no colours or data. Write .ply or .vtp to keep them.');
    job.note(`wrote ${paths.join(', ')}: ${described(mesh)}`);
  }
}

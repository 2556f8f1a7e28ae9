// The job of the commands that make maps.
import { UsageError } from '../errors.js';
import { cube, ppv, project, sky, slice, type MapMaker } from '../maps/api.js';
import type { AnyMap } from '../maps/map.js';
import { totalLuminosity } from '../maps/observe/luminosity.js';
import type { SkyOptions } from '../maps/sky.js';
import type { PpvOptions } from '../maps/spectral/options.js';
import type { StokesOptions } from '../maps/stokes/stokes.js';
import type { OpenOptions } from '../snapshots/open.js';
import type { Measure } from '../units/parse.js';
import type { Job } from './commands/command.js';
import { noteLuminosity } from './commands/observing.js';
import { isFigure } from './figures.js';
import { writeTogether } from './files.js';
import { chooseType, outputFor } from './inputs.js';
import { checkOutputs, mapFiles, type WriteOptions } from './output.js';

const COMMANDS = {
  map: { kind: 'projection', make: project },
  slice: { kind: 'slice', make: slice },
  cube: { kind: 'cube', make: cube },
  ppv: { kind: 'cube', make: ppv },
  sky: { kind: 'sky', make: sky },
} as const;

export type MapCommand = keyof typeof COMMANDS;

export interface MapRequest {
  readonly command: MapCommand;
  /** Default: gas, or the most numerous type where there is no gas. */
  readonly type?: string;
  readonly open: OpenOptions;
  readonly map: PpvOptions & SkyOptions & StokesOptions;
  readonly write: WriteOptions;
}

/** A frame that holds far ejecta shows the bulk as a dot, so the figure of a lone map gets a closer view beside it. */
function closerWidth({ map: options }: MapRequest, maps: readonly AnyMap[]): Measure | undefined {
  const { core, unit } = maps[0].provenance.view ?? {};
  if (core === undefined || maps.length > 1 || maps[0].kind === 'cube') return undefined;
  // A beam or a pixel size is chosen for the whole frame, and a direction that is measured would change with its width.
  if (options.beam || options.pixelSize || options.faceOn || options.edgeOn || options.bulkVelocity) return undefined;
  return unit === 'code_length' ? 1.5 * core : `${1.5 * core} ${unit}`;
}

/** Every snapshot is opened and every output checked before the first map is made. */
export async function runMaps(job: Job, request: MapRequest): Promise<void> {
  const { kind } = COMMANDS[request.command];
  const make: MapMaker<MapRequest['map'], AnyMap> = COMMANDS[request.command].make;
  const quantity = [request.map.quantity ?? (request.map.stokes ? 'synchrotron' : 'density')].flat();
  const plan = {
    ...request.write,
    kind,
    count: quantity.length * (request.map.stokes ? 6 : request.map.moments ? 4 : 1),
  };
  if (job.outputs.length === 0) throw new UsageError('There is no output. Name one, as in -o map.fits or -o map.png.');
  checkOutputs(job.outputs, plan);

  const snapshots = await job.snapshots();
  const tasks = snapshots.map((snapshot) => ({
    ...chooseType(snapshot, request.type),
    files: snapshot.files,
    paths: job.outputs.map((output) => (snapshots.length > 1 ? outputFor(output, snapshot) : output)),
  }));
  const inputs = snapshots.flatMap(({ files }) => files);
  checkOutputs(
    tasks.flatMap(({ paths }) => paths),
    plan,
    inputs,
  );

  // A snapshot that is not cosmological keeps no record of these, but they still turn a redshift into a distance.
  const { hubble, omegaMatter, omegaLambda } =
    request.map.redshift && request.command !== 'cube' && kind !== 'sky' ? request.open : {};
  for (const { source, notes, files, paths } of tasks) {
    const options = { hubble, omegaMatter, omegaLambda, ...request.map, ...job.hooks, quantity };
    const made = await make(source, options);
    const maps: AnyMap[] = [];
    for (const { provenance, ...map } of made) {
      const assumptions = [...notes, ...(provenance.assumptions ?? [])];
      maps.push({ ...map, provenance: await job.stamp({ ...provenance, assumptions }, files) });
    }
    const width = paths.some(isFigure) ? closerWidth(request, maps) : undefined;
    const closer = width === undefined ? [] : await make(source, { ...options, width, onWarning() {} });
    const panels = [...maps, ...closer].map((map) => ({ kind: 'map', map, alone: true }) as const);
    const figure = closer.length > 0 ? { panels } : undefined;
    await writeTogether(mapFiles(paths, maps, { ...request.write, signal: job.signal }, figure), job.signal);
    for (const { message } of maps.flatMap((map) => map.provenance.assumptions ?? [])) job.note(message);
    for (const map of maps) noteLuminosity(map, totalLuminosity(map), job);
    job.note(`wrote ${paths.join(', ')}`);
  }
}

// What each frame of a movie shows: which particles, and how far the camera has come.
import { InputError, shellMessageOf, UsageError } from '../../core/errors.js';
import { memoryBytes } from '../../core/work.js';
import { combineSources } from '../../particles/combined.js';
import { checkSource } from '../../particles/memory/load.js';
import { columnInfo, readColumns } from '../../particles/read.js';
import {
  DEFAULT_CHUNK_SIZE,
  type Assumption,
  type Chunk,
  type ChunkOptions,
  type Column,
  type Source,
} from '../../particles/source.js';
import { altered } from '../../particles/with-columns.js';
import { openSnapshot } from '../../snapshots/open.js';
import { chooseType, inNaturalOrder } from '../each-snapshot.js';
import type { MovieRequest } from './options.js';

const USUAL_FRAMES = 120;
/** About what a map and its overlays keep of a particle. */
const BYTES_PER_PARTICLE = 128;

export interface ShotParticles {
  readonly source: Source;
  readonly notes: readonly Assumption[];
}

export interface Shot {
  /** For messages. */
  readonly name: string;
  /** Those of its snapshot; none for particles that the caller opened. */
  readonly files: readonly string[];
  /** The turn of the camera in degrees, and the frame's width as a share of the first. */
  readonly angle: number;
  readonly closeness: number;
  /** A series opens its snapshot anew each time, so that nothing of it outlives its frame. */
  open(): Promise<ShotParticles>;
}

type Still = Omit<Shot, 'angle' | 'closeness'>;

/** Reads each column when it is first needed, and keeps it. */
function cached(source: Source): Source {
  if (source.inMemory || source.count * BYTES_PER_PARTICLE > memoryBytes() / 2) return source;
  if (source.members) return combineSources(source.members.map(cached));
  const held: Record<string, Column> = Object.create(null);
  async function* chunks(
    names: readonly string[],
    { size = DEFAULT_CHUNK_SIZE }: ChunkOptions = {},
  ): AsyncGenerator<Chunk> {
    const missing = names.filter((name) => !held[name]);
    if (missing.length > 0) Object.assign(held, await readColumns(source, missing));
    for (let start = 0; start < source.count; start += size) {
      const count = Math.min(size, source.count - start);
      const parts = names.map((name) => {
        const { components } = columnInfo(source, name);
        return [name, held[name].subarray(start * components, (start + count) * components)] as const;
      });
      yield { start, count, columns: Object.fromEntries(parts) };
    }
  }
  return altered(source, { chunks });
}

/** Several files of one snapshot give it once. One that cannot be opened keeps its place, and fails in its turn. */
async function snapshotStills(paths: readonly string[], request: MovieRequest): Promise<Still[]> {
  const { type } = request;
  const open = { ...request.open, onWarning: request.map.onWarning };
  const stills = new Map<string, Still>();
  for (const path of inNaturalOrder(paths)) {
    const found = await openSnapshot(path, open).catch((error: unknown) => {
      return error instanceof InputError ? { files: [path] } : Promise.reject(error);
    });
    const { files } = found;
    if (stills.has(files[0])) continue;
    stills.set(files[0], { name: path, files, open: async () => chooseType(await openSnapshot(path, open), type) });
  }
  return [...stills.values()];
}

function sourceStill(source: Source, index: number): Still {
  checkSource(source);
  return {
    name: source.origin?.files[0] ?? `the particles ${index}`,
    files: [],
    open: async () => ({ source, notes: [] }),
  };
}

export async function planShots(inputs: readonly (string | Source)[], request: MovieRequest): Promise<Shot[]> {
  const { orbit, zoom, frames } = request.camera;
  const paths = inputs.filter((input) => typeof input === 'string');
  if (paths.length > 0 && paths.length < inputs.length)
    throw new UsageError('A movie takes paths or particles, not both.');
  if (
    paths.length === 0 &&
    (request.type !== undefined || Object.keys(request.open).some((name) => !(name in request.map)))
  ) {
    throw new UsageError(
      '--type and the options that open a snapshot apply only to paths. Leave them out for particles.',
    );
  }
  let stills = paths.length > 0 ? await snapshotStills(paths, request) : (inputs as Source[]).map(sourceStill);
  if (stills.length > 1 && frames !== undefined) {
    throw new UsageError(`A series has a frame for each of its ${stills.length} snapshots. Leave --frames out.`);
  }
  if (stills.length === 1) {
    const [still] = stills;
    const { source, notes } = await still.open();
    if (orbit === undefined && zoom === undefined) {
      throw new UsageError(
        `${still.name} is one snapshot. Name more, or move the camera with --orbit 360 or --zoom 10.`,
      );
    }
    const subject = { source: cached(source), notes };
    stills = Array.from({ length: frames ?? USUAL_FRAMES }, () => ({ ...still, open: async () => subject }));
  }
  const last = stills.length - 1;
  // Whole turns stop one step short, so that the movie loops.
  const steps = (orbit ?? 0) % 360 === 0 ? last + 1 : last;
  return stills.map((still, i) => ({
    ...still,
    angle: ((orbit ?? 0) * i) / steps,
    closeness: (zoom ?? 1) ** (-i / last),
  }));
}

/** Runs `work` on a shot. What is wrong with its snapshot is returned, with its name, and not thrown. */
export async function tryShot<T>(shot: Shot, work: (subject: ShotParticles) => Promise<T>): Promise<T | InputError> {
  try {
    return await work(await shot.open());
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const named = shellMessageOf(error).includes(shot.name.split(/[\\/]/).at(-1) ?? '');
    return named ? error : new InputError(`${shot.name}: ${shellMessageOf(error)}`, { cause: error });
  }
}

// What each frame of a movie shows: which particles, and how far the camera has come.
import { InputError, shellMessageOf, UsageError, keepInputError } from '../../core/errors.js';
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
  readonly widthFactor: number;
  /** The share of a flight that is done; 0 if there is none. */
  readonly flown: number;
  /** A series opens its snapshot again each time, so that its memory is freed after its frame. */
  open(): Promise<ShotParticles>;
}

type ShotInput = Omit<Shot, 'angle' | 'widthFactor' | 'flown'>;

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
async function snapshotInputs(paths: readonly string[], request: MovieRequest): Promise<ShotInput[]> {
  const { type } = request;
  const open = { ...request.open, onWarning: request.map.onWarning };
  const shots = new Map<string, ShotInput>();
  for (const path of inNaturalOrder(paths)) {
    const found = await openSnapshot(path, open).catch(keepInputError);
    const files = found instanceof InputError ? [path] : found.files;
    if (shots.has(files[0])) continue;
    shots.set(files[0], { name: path, files, open: async () => chooseType(await openSnapshot(path, open), type) });
  }
  return [...shots.values()];
}

function sourceInput(source: Source, index: number): ShotInput {
  checkSource(source);
  return {
    name: source.origin?.files[0] ?? `the particles ${index}`,
    files: [],
    open: async () => ({ source, notes: [] }),
  };
}

export async function planShots(inputs: readonly (string | Source)[], request: MovieRequest): Promise<Shot[]> {
  const { orbit, zoom, finalDistance, finalCenter, frames } = request.camera;
  const flies = (finalDistance ?? finalCenter) !== undefined;
  const paths = inputs.filter((input) => typeof input === 'string');
  if (paths.length > 0 && paths.length < inputs.length)
    throw new UsageError('A movie takes paths or particles, not both.');
  const opens = request.type !== undefined || Object.keys(request.open).some((name) => !(name in request.map));
  if (paths.length === 0 && opens) {
    throw new UsageError(
      '--type and the options that open a snapshot apply only to paths. Leave them out for particles.',
    );
  }
  let shown = paths.length > 0 ? await snapshotInputs(paths, request) : (inputs as Source[]).map(sourceInput);
  if (shown.length > 1 && frames !== undefined) {
    throw new UsageError(`A series has a frame for each of its ${shown.length} snapshots. Leave --frames out.`);
  }
  if (shown.length === 1) {
    const [only] = shown;
    const { source, notes } = await only.open();
    if (orbit === undefined && zoom === undefined && !flies) {
      throw new UsageError(
        `${only.name} is one snapshot. Name more, or move the camera with --orbit 360 or --zoom 10.`,
      );
    }
    const particles = { source: cached(source), notes };
    const open = async (): Promise<ShotParticles> => particles;
    shown = Array.from({ length: frames ?? USUAL_FRAMES }, () => ({ ...only, open }));
  }
  const last = shown.length - 1;
  // Whole turns stop one step short, so that the movie loops.
  const steps = (orbit ?? 0) % 360 === 0 ? last + 1 : last;
  return shown.map((input, i) => ({
    ...input,
    angle: ((orbit ?? 0) * i) / steps,
    widthFactor: (zoom ?? 1) ** (-i / last),
    flown: flies ? i / last : 0,
  }));
}

/** Runs `work` on a shot. What is wrong with its snapshot is returned, with its name, and not thrown. */
export async function tryShot<T>(shot: Shot, work: (particles: ShotParticles) => Promise<T>): Promise<T | InputError> {
  try {
    return await work(await shot.open());
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const named = shellMessageOf(error).includes(shot.name.split(/[\\/]/).at(-1) ?? '');
    return named ? error : new InputError(`${shot.name}: ${shellMessageOf(error)}`, { cause: error });
  }
}

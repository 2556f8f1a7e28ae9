import { declarePortable, partial } from '../../threads/portable.js';
import { KERNEL_NAMES, type KernelName } from '../../threads/kernels.js';
import { allocateFresh, type Allocator } from '../../threads/buffer-pool.js';
import { UsageError } from '../core/errors.js';
import { changedPiece } from '../particles/pieces.js';
import { asNumbers } from '../particles/read.js';
import type { Assumption, Chunk, ChunkOptions, Source } from '../particles/source.js';
import { altered } from '../particles/with-columns.js';
import { didYouMean } from '../core/suggest.js';

const aboutKernel = ({ topic }: Assumption): boolean => topic === 'kernel';

/** The source without its doubts about the kernel, for when the user has chosen one. */
export function withoutKernelAssumptions(source: Source): Source {
  const { simulation, columns } = source;
  if (![simulation, ...columns.values()].some(({ assumptions }) => assumptions?.some(aboutKernel))) return source;
  const settled = <T extends { assumptions?: readonly Assumption[] }>(item: T): T => ({
    ...item,
    assumptions: item.assumptions?.filter((assumption) => !aboutKernel(assumption)),
  });
  return altered(source, {
    simulation: settled(simulation),
    columns: new Map([...columns].map(([name, info]) => [name, settled(info)])),
  });
}

/** The source under another kernel. Supports that stand for a smoothing length keep that length. */
export function withKernel(source: Source, kernel: KernelName): Source {
  if (!KERNEL_NAMES.includes(kernel)) {
    const hint = didYouMean(String(kernel), [...KERNEL_NAMES]) || ` --kernel takes ${KERNEL_NAMES.join(', ')}.`;
    throw new UsageError(`There is no kernel "${kernel}".${hint}`);
  }
  const { kernel: own, supportRatios } = source.simulation;
  if (kernel === own) return source;
  const simulation = { ...source.simulation, kernel };
  const ratio = supportRatios && source.columns.has('support') ? supportRatios[kernel] / supportRatios[own] : 1;
  if (ratio === 1) return altered(source, { simulation });

  const scaled = (options?: ChunkOptions): ChunkOptions => ({
    ...options,
    supportScale: ratio * (options?.supportScale ?? 1),
  });
  const change = partial(scaleSupports, ratio);
  async function* chunks(names: readonly string[], options?: ChunkOptions): AsyncGenerator<Chunk> {
    for await (const chunk of source.chunks(names, scaled(options)))
      yield change(chunk, options?.room ?? allocateFresh);
  }
  const pieces: Source['pieces'] = async (names, options) => {
    return (await source.pieces?.(names, scaled(options)))?.map((piece) => changedPiece(piece, change));
  };
  return altered(source, { simulation, chunks, pieces, takesRoom: source.takesRoom });
}

function scaleSupports(ratio: number, chunk: Chunk, room: Allocator): Chunk {
  if (!chunk.columns.support) return chunk;
  const stored = asNumbers(chunk.columns.support);
  const support = room(Float64Array, chunk.count);
  for (let i = 0; i < chunk.count; i++) support[i] = ratio * stored[i];
  return { ...chunk, columns: { ...chunk.columns, support } };
}

declarePortable('lib/sph/rescale', { scaleSupports });

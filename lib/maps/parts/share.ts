// The particles of one shard.
import { combineSources } from '../../particles/combined.js';
import type { Chunk, Source } from '../../particles/source.js';
import { StoredSource } from '../../snapshots/stored-source.js';
import { completeSource } from '../../sph/estimate.js';
import { altered } from '../../particles/with-columns.js';
import type { Shard } from '../../scene/provenance.js';

/** Reads only its own rows of the files. Undefined where a column is not stored, but comes from all particles. */
async function storedShare(
  given: Source,
  settled: Source,
  columns: readonly string[],
  shard: Shard,
): Promise<Source | undefined> {
  const members = given.members ?? [given];
  if (!members.every((member) => member instanceof StoredSource)) return undefined;
  if (!columns.every((name) => given.columns.has(name))) return undefined;
  const share = combineSources(members.map((member) => member.share(shard.index, shard.count)));
  return completeSource(share, { kernel: settled.simulation.kernel, support: false, density: false });
}

/** Reads from the start, and skips the particles before its own. */
function scannedShare(source: Source, { index, count }: Shard): Source {
  const [first, end] = [index - 1, index].map((edge) => Math.floor((source.count * edge) / count));
  async function* chunks(names: readonly string[], { size }: { size?: number } = {}): AsyncGenerator<Chunk> {
    for await (const chunk of source.chunks(names, { size })) {
      if (chunk.start >= end) return;
      const from = Math.max(first - chunk.start, 0);
      const to = Math.min(end - chunk.start, chunk.count);
      if (from >= to) continue;
      const columns = Object.entries(chunk.columns).map(([name, values]) => {
        const components = values.length / chunk.count;
        return [name, values.subarray(from * components, to * components)] as const;
      });
      yield { start: chunk.start + from, count: to - from, columns: Object.fromEntries(columns) };
    }
  }
  return altered(source, { chunks });
}

/** `settled` is `given` with all that the job had to estimate; `columns` are those that the job reads. */
export async function shardParticles(
  given: Source,
  settled: Source,
  columns: readonly string[],
  shard: Shard,
): Promise<Source> {
  return (await storedShare(given, settled, columns, shard)) ?? scannedShare(settled, shard);
}

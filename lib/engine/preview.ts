// A sample of particles that stands for all of them, so that the viewer can draw while the user moves.
import { atHalo, radiiUsedBy, resolveHalo } from '../analysis/halo-frame.js';
import { select } from '../analysis/subsets/select.js';
import type { WorkOptions } from '../core/work.js';
import type { Vector } from '../geometry/vector.js';
import { haloNamedBy } from '../halos/for-job.js';
import { combineSources } from '../particles/combined.js';
import { decideKind } from '../particles/kinds.js';
import { gather } from '../particles/memory/rows.js';
import { arrayLike } from '../particles/memory/store.js';
import { asNumbers, columnInfo } from '../particles/read.js';
import type { Chunk, ChunkOptions, Column, Source } from '../particles/source.js';
import { altered } from '../particles/with-columns.js';
import { mapChunks } from '../passes/chunks.js';
import type { SceneOptions } from '../scene/options.js';

/** So many are drawn in about 10 ms. */
const SAMPLE_SIZE = 2 ** 16;
const MOST_SAMPLES = 8;

/** In stored units. A close view has a sample of its own, since that of a whole box would hold little of it. */
export interface Sphere {
  readonly center: Vector;
  readonly radius: number;
}

interface Sample {
  readonly source: Source;
  /** The numbers of its particles in the source, in rising order. */
  readonly rows: Float64Array;
  /** Those that have been read so far. */
  readonly columns: Record<string, Column>;
  /** That of the newest request, which reads any further column. */
  work: WorkOptions;
}

/** One of each run of particles. Steps of the golden ratio within the runs do not fall in step with a lattice. */
function chooseRows(count: number, most: number): Float64Array {
  const size = Math.min(count, most);
  const startOf = (run: number): number => Math.floor((run * count) / size);
  return Float64Array.from({ length: size }, (_, run) => {
    return startOf(run) + Math.floor(((run * 0.6180339887498949) % 1) * (startOf(run + 1) - startOf(run)));
  });
}

function sumOf(column: Column): number {
  const values = asNumbers(column);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** Amounts grow so that the mass is that of the source, and kernels so that as many of them overlap. */
function scaleOf(name: string, source: Source, growth: number): number {
  const { kind, unit, alias } = columnInfo(source, name);
  if ([name, alias?.of].includes(source.columns.get('support')?.alias?.of ?? 'support') || name === 'support') {
    return growth ** (1 / source.simulation.dimensions);
  }
  return (kind ?? decideKind(name, unit?.dimension, source.simulation).kind) === 'per-particle' ? growth : 1;
}

async function readColumns({ source, rows, columns, work }: Sample, wanted: string[]): Promise<void> {
  const hasMass = source.columns.has('mass');
  const names = [...new Set([...wanted, ...(hasMass ? ['mass'] : [])])];
  const taken: Record<string, Column> = {};
  let start = 0;
  let done = 0;
  let mass = 0;
  for await (const chunk of mapChunks(source, names, (each) => each, work)) {
    let end = done;
    while (rows[end] < start + chunk.count) end++;
    const own = Uint32Array.from(rows.subarray(done, end), (row) => row - start);
    for (const name of names) {
      const { components } = columnInfo(source, name);
      taken[name] ??= arrayLike(chunk.columns[name], components * rows.length);
      if (end > done) gather(chunk.columns[name], own, taken[name].subarray(components * done, components * end));
    }
    if (hasMass) mass += sumOf(chunk.columns.mass);
    start += chunk.count;
    done = end;
  }
  const growth = mass > 0 && sumOf(taken.mass) > 0 ? mass / sumOf(taken.mass) : source.count / rows.length;
  for (const name of wanted) {
    const scale = rows.length < source.count ? scaleOf(name, source, growth) : 1;
    columns[name] = scale === 1 ? taken[name] : Float64Array.from(asNumbers(taken[name]), (value) => value * scale);
  }
}

/** A column is read from the source when a pass first asks for it. */
function asSource(sample: Sample): Source {
  const { source, rows, columns } = sample;
  async function* chunks(names: readonly string[], { size = Infinity }: ChunkOptions = {}): AsyncGenerator<Chunk> {
    const missing = names.filter((name) => !Object.hasOwn(columns, name));
    if (missing.length > 0 && rows.length > 0) await readColumns(sample, missing);
    for (let start = 0; start < rows.length; start += size) {
      const count = Math.min(size, rows.length - start);
      const parts = names.map((name) => {
        const { components } = columnInfo(source, name);
        return [name, columns[name].subarray(components * start, components * (start + count))] as const;
      });
      yield { start, count, columns: Object.fromEntries(parts) };
    }
  }
  return altered(source, { count: rows.length, chunks, members: undefined });
}

/** The selection is read by later requests too, so this one's signal counts only while it is made. */
async function selectNear(type: Source, near: Sphere | undefined, { threads, signal }: WorkOptions): Promise<Source> {
  signal?.throwIfAborted();
  const own = new AbortController();
  const stop = (): void => own.abort(signal?.reason);
  signal?.addEventListener('abort', stop);
  try {
    const options = { center: near?.center, threads, signal: own.signal, onWarning: () => undefined };
    return await select(type, near ? `sphere(${near.radius})` : 'x == x', options);
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}

interface KeptSample {
  readonly of: Source;
  readonly key: string;
  readonly sample: Sample;
  /** What is computed for it, such as a potential, is kept with this object. */
  readonly particles: Source;
}

export class Previews {
  /** The one that was used last comes last. */
  private samples: KeptSample[] = [];
  private halo?: { readonly of: Source; readonly key: string; readonly found: [Source, SceneOptions] };

  /** As `atHalo`, but a halo and its members are looked up once, and not for each frame. */
  async atHalo<Options extends SceneOptions>(
    source: Source,
    options: Options,
    others: object,
  ): Promise<[Source, Options]> {
    if (!haloNamedBy(options.center)) return atHalo(source, options, others);
    const [of] = source.members ?? [source];
    const radii = new Set([...radiiUsedBy(options, source), ...radiiUsedBy(others, source)]);
    const key = JSON.stringify([source.origin?.type, options.center, options.halos, options.members, [...radii]]);
    if (this.halo?.of !== of || this.halo.key !== key) {
      const [particles, { center, haloFrame }] = await atHalo(source, options, others);
      this.halo = { of, key, found: [particles, { center, haloFrame, halos: undefined, members: undefined }] };
    }
    const [particles, place] = this.halo.found;
    return [particles, await resolveHalo(particles, { ...options, ...place }, others)];
  }

  /** A sample of the source, or of the part of it within a sphere. `work` is for reading it. */
  async of(source: Source, near: Sphere | undefined, work: WorkOptions): Promise<Source> {
    const members = [];
    for (const type of source.members ?? [source]) members.push(await this.sampleOf(type, near, work));
    return combineSources(members);
  }

  private async sampleOf(type: Source, near: Sphere | undefined, work: WorkOptions): Promise<Source> {
    const key = JSON.stringify(near ?? null);
    let found = this.samples.find((each) => each.of === type && each.key === key);
    if (!found) {
      // A selection also has the supports and densities that are not stored, estimated from all particles.
      const isComplete = !near && type.columns.has('support') && type.columns.has('density');
      const source = isComplete ? type : await selectNear(type, near, work);
      const sample = { source, rows: chooseRows(source.count, SAMPLE_SIZE), columns: {}, work };
      found = { of: type, key, sample, particles: asSource(sample) };
    }
    this.samples = [...this.samples.filter((each) => each !== found), found].slice(-MOST_SAMPLES);
    found.sample.work = work;
    return found.particles;
  }
}

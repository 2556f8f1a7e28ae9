// The shared WebAssembly memory in which a deposit works.
import { readFileSync } from 'node:fs';
import { noteSharedBytes } from '../shared.js';
import { LimitError } from './limit.js';

const PAGE_BYTES = 65536;
export const ARENA_LIMIT = 2 ** 32 - PAGE_BYTES;

/** A spare arena is kept this long, because the first touch of fresh memory costs as much as a small map. */
const SPARE_MILLISECONDS = 10_000;

/** Hands out addresses before the memory exists. */
export class ArenaLayout {
  // Address 0 means "none" to the SIMD loops.
  bytes = 64;

  /** Each block starts on a cache line of its own, and may be read a little beyond its end. */
  reserve(bytes: number): number {
    const address = this.bytes;
    this.bytes += 64 * Math.ceil((bytes + 16) / 64);
    return address;
  }
}

export interface Arena {
  readonly memory: WebAssembly.Memory;
  readonly module: WebAssembly.Module;
}

/** The exports of simd/index.ts. They take numbers and addresses; flags are 0 or 1. */
export type Simd = Record<
  | 'place'
  | 'placeFactor'
  | 'classify'
  | 'clearRows'
  | 'collapse'
  | 'exponentials'
  | 'logs'
  | 'defineAxis'
  | 'defineGrid'
  | 'defineLevel'
  | 'paint'
  | 'placeLines'
  | 'shareLine'
  | 'pick'
  | 'tally'
  | 'blendSkyProfiles'
  | 'tabulateSkyProfile'
  | 'walkSky'
  | 'addSkyStamp'
  | 'listSkyStamp',
  (...args: number[]) => number
>;

const instances = new WeakMap<WebAssembly.Memory, Simd>();

export function simdOf({ memory, module }: Arena): Simd {
  const simd = instances.get(memory) ?? (new WebAssembly.Instance(module, { env: { memory } }).exports as Simd);
  instances.set(memory, simd);
  return simd;
}

let compiled: WebAssembly.Module | undefined;

export function simdModule(): WebAssembly.Module {
  return (compiled ??= new WebAssembly.Module(readFileSync(new URL('../simd.wasm', import.meta.url))));
}

let spare: { arena: Arena; timer: NodeJS.Timeout } | undefined;

function takeSpare(): Arena | undefined {
  const arena = spare?.arena;
  clearTimeout(spare?.timer);
  spare = undefined;
  return arena;
}

/** Memory for a layout, and whether it is new. Its content is arbitrary. */
export async function acquireArena({ bytes }: ArenaLayout): Promise<[arena: Arena, fresh: boolean]> {
  if (bytes > ARENA_LIMIT) {
    const gibibytes = (bytes / 2 ** 30).toFixed(1);
    throw new LimitError('grid', `The grid needs ${gibibytes} GiB of working memory, and the limit is 4 GiB.`);
  }
  const module = simdModule();
  const used = takeSpare();
  if (used && used.memory.buffer.byteLength >= bytes) return [used, false];
  noteSharedBytes(bytes);
  const pages = Math.ceil(bytes / PAGE_BYTES);
  return [{ memory: new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }), module }, true];
}

/** Offers an arena, which no thread and no result uses any more, to the next job. */
export function releaseArena(arena: Arena): void {
  takeSpare();
  spare = { arena, timer: setTimeout(takeSpare, SPARE_MILLISECONDS).unref() };
}

// What the engine keeps between calls. Estimates and trees belong to their particles, and so are kept with them.
import { isDeepStrictEqual } from 'node:util';
import { Interpolator } from '../analysis/interpolation/interpolate.js';
import { filesNamedIn } from '../commands/recorded-options.js';
import { handleWarnings, warn } from '../core/warnings.js';
import type { ParticleColumns, ParticleOptions } from '../particles/memory/arrays.js';
import { Particles } from '../particles/memory/particles.js';
import type { Source } from '../particles/source.js';
import { SCENE, type SceneOptions } from '../scene/options.js';
import { findIndex } from '../snapshots/index/place.js';
import { openSnapshot } from '../snapshots/open.js';
import type { OpenOptions } from '../snapshots/options.js';
import { SETTINGS_READ } from '../snapshots/settings.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { stateOf } from '../snapshots/unchanged.js';

const MOST_SNAPSHOTS = 8;

interface OpenSnapshot {
  readonly snapshot: Snapshot;
  /** Its own files, and the parameter files that may have shaped it. */
  readonly files: readonly string[];
  readonly state: string;
}

interface Tree {
  readonly source: Source;
  readonly key: string;
  readonly interpolator: Interpolator;
  readonly stop: AbortController;
  caller: SceneOptions;
}

function stateOfSnapshot(files: readonly string[], { indexFolder }: OpenOptions): string {
  const index = findIndex(files[0], indexFolder);
  return [...files, ...(index === undefined ? [] : [index])].map(stateOf).join();
}

export class Kept {
  /** The one that was used last comes last. */
  private readonly snapshots = new Map<string, OpenSnapshot>();
  private arrays?: { readonly given: unknown; readonly particles: Particles };
  private tree?: Tree;

  /** As `openSnapshot`. A snapshot is opened anew if one of its files or its index has changed. */
  readonly open = async (path: string, options: OpenOptions): Promise<Snapshot> => {
    const key = JSON.stringify([process.cwd(), path, options]);
    let open = this.snapshots.get(key);
    this.snapshots.delete(key);
    if (!open || open.state !== stateOfSnapshot(open.files, options)) {
      const snapshot = await openSnapshot(path, options);
      const files = [...snapshot.files, ...SETTINGS_READ, ...(options.parameterFile ? [options.parameterFile] : [])];
      open = { snapshot, files, state: stateOfSnapshot(files, options) };
    }
    this.snapshots.set(key, open);
    if (this.snapshots.size > MOST_SNAPSHOTS) this.snapshots.delete([...this.snapshots.keys()][0]);
    return open.snapshot;
  };

  /** The same particles as last time, if every value is the same. */
  particles(columns: ParticleColumns, options: ParticleOptions): Particles {
    const given = [columns, options];
    if (!this.arrays || !isDeepStrictEqual(this.arrays.given, given)) {
      this.arrays = { given, particles: Particles.from(columns, options) };
    }
    return this.arrays.particles;
  }

  /** The same one as last time, if the particles, the options and the files that those name are. */
  interpolator(source: Source, options: SceneOptions): Interpolator {
    const key = JSON.stringify([options, filesNamedIn(SCENE, { ...options }).map(stateOf)]);
    if (this.tree?.source !== source || this.tree.key !== key) {
      const stop = new AbortController();
      // It outlives this call, and so reports to whichever call is using it.
      const interpolator = new Interpolator(source, {
        ...options,
        signal: stop.signal,
        onProgress: (progress) => this.tree?.caller.onProgress?.(progress),
        onWarning: handleWarnings((warning) => warn(this.tree?.caller ?? {}, warning)),
      });
      this.tree = { source, key, interpolator, stop, caller: options };
    }
    const { interpolator, stop } = this.tree;
    this.tree.caller = options;
    options.signal?.addEventListener('abort', () => {
      stop.abort(options.signal?.reason);
      this.tree = undefined;
    });
    return interpolator;
  }
}

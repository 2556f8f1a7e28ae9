import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, posix, resolve } from 'node:path';
import { InputError } from '../../../core/errors.js';
import { asNumbers } from '../../../particles/read.js';
import { Attributes, type Value } from './attributes.js';
import { Dataset } from './dataset.js';
import type { Handle } from './handle.js';
import { LibraryHandle } from './library-handle.js';
import { loadHdf5 } from './library.js';
import { PlainHandle } from './plain-handle.js';

export { loadHdf5 };

const MOST_LINKS = 16;
/** Of groups and files within one another. */
const DEEPEST = 6;

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** Where an object really lies, after all links. */
interface Place {
  readonly file: Hdf5File;
  readonly path: string;
}

/**
 * An HDF5 file, for reading. Every failure is an InputError that names the file and the object. Paths count from the
 * root. Soft and external links are followed. A call after `close` opens the file again.
 */
export class Hdf5File {
  readonly path: string;
  readonly name: string;
  private readonly names = new Map<string, readonly string[]>();
  private readonly places = new Map<string, Place | undefined>();
  private readonly datasets = new Map<string, Dataset>();
  /** By the names that this file has for them. */
  private readonly otherPaths = new Map<string, string>();

  private constructor(
    private readonly handle: Handle,
    /** This file and those that links and virtual datasets have led to, by their full paths. */
    private readonly family = new Map<string, Hdf5File>(),
  ) {
    ({ path: this.path, name: this.name } = handle);
    family.set(resolve(this.path), this);
  }

  static async open(path: string): Promise<Hdf5File> {
    const file = new Hdf5File(PlainHandle.of(path) ?? new LibraryHandle(await loadHdf5(), path));
    try {
      file.list('/');
    } catch (error) {
      file.close();
      throw error;
    }
    return file;
  }

  /** Gives a function that opens files at once. `needLibrary` tells whether any of them does. */
  static async opener(needLibrary: boolean): Promise<(path: string) => Hdf5File> {
    const library = needLibrary ? await loadHdf5() : undefined;
    return (path) => {
      const handle = PlainHandle.of(path) ?? (library && new LibraryHandle(library, path));
      if (handle) return new Hdf5File(handle);
      throw new InputError(`${basename(path)} has changed since it was opened. Open it again when it is whole.`);
    };
  }

  get needsLibrary(): boolean {
    return this.handle instanceof LibraryHandle;
  }

  /** The same file, to be closed on its own: for a pass that may run beside others. */
  reopen(): Hdf5File {
    return new Hdf5File(this.handle.another(this.path));
  }

  /** The other files that have been read through this one. */
  get linkedPaths(): string[] {
    return [...this.family.values()].filter((file) => file !== this).map((file) => file.path);
  }

  /** Undefined where there is neither. */
  kind(path: string): 'group' | 'dataset' | undefined {
    const place = this.find(path);
    return place?.file.handle.kind(place.path);
  }

  /** The names in a group; none where there is no such group. */
  list(group: string): readonly string[] {
    const place = this.find(group);
    return place ? place.file.namesIn(place.path) : [];
  }

  /** Those of a group or dataset; none where there is no such object. Their values are read when first asked for. */
  attributes(object: string): Attributes {
    const place = this.find(object);
    if (!place) return new Attributes();
    const { path } = place;
    const { handle } = place.file;
    return new Attributes(handle.attributeNames(path), (name) => handle.attribute(path, name));
  }

  dataset(path: string): Dataset {
    const known = this.datasets.get(path);
    if (known) return known;
    const place = this.kind(path) === 'dataset' && this.find(path);
    if (!place) throw new InputError(`${this.name} has no dataset ${path}. The file is incomplete; copy it again.`);
    const { file } = place;
    const dataset =
      file !== this || place.path !== path
        ? file.dataset(place.path)
        : new Dataset(this.handle, path, {
            dataset: (name, source) => this.linked(name, path).dataset(source),
            raw: (name) => this.pathOf(name, path, true),
          });
    this.datasets.set(path, dataset);
    return dataset;
  }

  /** A small dataset of numbers or text, as a flat list. */
  values(path: string): Value[] {
    const dataset = this.dataset(path);
    return dataset.isNumeric ? Array.from(asNumbers(dataset.read())) : dataset.texts();
  }

  /**
   * The other files that hold data of this object or of its members: through links, virtual datasets and raw storage.
   * Those that are missing or damaged are left out, since reading them reports that.
   */
  filesBehind(object: string, depth = 0): string[] {
    try {
      const place = this.handle.isSelfContained || depth > DEEPEST ? undefined : this.find(object);
      if (!place) return [];
      const { file, path } = place;
      if (file !== this) return [file.path, ...file.filesBehind(path, depth + 1)];
      const members = this.namesIn(path);
      if (members.length > 0) return members.flatMap((name) => this.filesBehind(posix.join(path, name), depth + 1));
      const storage = this.kind(path) === 'dataset' ? this.handle.objectHeader(path)?.storage : undefined;
      if (storage?.kind === 'external') return storage.segments.map(({ name }) => this.pathOf(name, path, true));
      const sources = (storage?.kind === 'virtual' && this.handle.describe(path).virtual_sources) || [];
      const files = sources.map(({ file_name }) => this.linked(file_name, path));
      // The sources of a dataset are alike, so thousands need not be opened unless the first refers to further files.
      const behind = (i: number): string[] => files[i].filesBehind(sources[i].dset_name, depth + 1);
      const further = files.length > 0 && behind(0).length > 0 ? files.flatMap((_, i) => behind(i)) : [];
      return [...files.filter((each) => each !== this).map((each) => each.path), ...further];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  }

  /** As `close`, but it remembers how its datasets are laid out. */
  pause(): void {
    for (const file of this.family.values()) {
      for (const dataset of file.datasets.values()) dataset.dropRows();
      file.handle.close();
    }
  }

  close(): void {
    for (const file of this.family.values()) {
      file.datasets.clear();
      file.handle.close();
    }
  }

  private namesIn(group: string): readonly string[] {
    const names = this.names.get(group) ?? (this.handle.kind(group) === 'group' ? this.handle.names(group) : []);
    this.names.set(group, names);
    return names;
  }

  /** Links are followed here, because addresses hold only within one file and the library does not say which. */
  private find(wanted: string, links = 0): Place | undefined {
    const path = posix.resolve('/', wanted);
    if (path === '/') return { file: this, path };
    if (links > MOST_LINKS)
      throw new InputError(`The links at ${path} of ${this.name} form a loop. Write the file again.`);
    if (!this.places.has(path)) {
      const parent = this.find(posix.dirname(path), links);
      this.places.set(path, parent?.file.member(parent.path, posix.basename(path), links));
    }
    return this.places.get(path);
  }

  private member(group: string, name: string, links: number): Place | undefined {
    if (!this.namesIn(group).includes(name)) return undefined;
    const path = posix.join(group, name);
    const link = this.handle.link(path);
    if (!link) return { file: this, path };
    if (!link.file) return this.find(posix.resolve(group, link.path), links + 1);
    const file = this.linked(link.file, path);
    const place = file.find(link.path, links + 1);
    if (place) return place;
    throw new InputError(`${path} of ${this.name} links to ${link.path}, which ${file.name} lacks. Copy both again.`);
  }

  /** The HDF5 file that `object` refers to. */
  private linked(name: string, object: string): Hdf5File {
    if (name === '.') return this;
    const path = this.pathOf(name, object, false);
    return this.family.get(path) ?? new Hdf5File(this.handle.another(path), this.family);
  }

  /**
   * A moved set keeps its old paths, so look beside this file too. HDF5 itself looks for raw files in the working folder,
   * which is tried last.
   */
  private pathOf(name: string, object: string, isRaw: boolean): string {
    const known = this.otherPaths.get(name);
    if (known) return known;
    const folders = [dirname(this.path), dirname(realpathSync(this.path))];
    const beside = [name, basename(name)].flatMap((form) => folders.map((folder) => resolve(folder, form)));
    const path = [...beside, ...(isRaw ? [resolve(name)] : [])].find(isFile);
    if (!path) {
      throw new InputError(
        `${object} of ${this.name} is stored in ${name}, which is missing. Put that file beside it.`,
      );
    }
    this.otherPaths.set(name, path);
    return path;
  }
}

import { resolve } from 'node:path';
import { InputError } from '../../core/errors.js';
import { withFile } from '../binary-file.js';
import { kindOfHdf5, notASnapshot, type FileKind } from '../foreign.js';
import { rememberedLater, type Contents, type Format, type Probe, type ReadOptions } from '../format.js';
import { EXTRACT_GROUP } from './extract-record.js';
import type { Hdf5File } from './storage/file.js';
import { findSuperblock } from './storage/object-header.js';

const PARTICLE_GROUP = /^(PartType\d+|particles|sinks)$/;

function recognises({ path }: Probe): boolean {
  return withFile(path, (file) => findSuperblock(file) !== undefined);
}

const particleGroups = (file: Hdf5File): string[] => file.list('/').filter((name) => PARTICLE_GROUP.test(name));

/** What a file without particles is, where that can be told. */
export function foreignKindOf(file: Hdf5File): FileKind | undefined {
  const isEmpty = particleGroups(file).every((group) => file.list(group).length === 0);
  const names = [...(isEmpty ? file.list('/') : []), ...file.attributes('/').names];
  return kindOfHdf5(names);
}

async function contentsOf(file: Hdf5File, options: ReadOptions): Promise<Contents> {
  const foreign = foreignKindOf(file);
  if (foreign) throw new InputError(notASnapshot(file.path, foreign));
  if (file.kind('header') === 'group' && file.kind('particles') === 'group') {
    return (await import('../phantom/hdf5.js')).readPhantomHdf5(file, options);
  }
  if (file.kind(EXTRACT_GROUP) === 'group') return (await import('./extract.js')).readExtract(file, options);
  return (await import('./contents.js')).readContents(file, options);
}

const filesBehind = (file: Hdf5File): string[] => particleGroups(file).flatMap((group) => file.filesBehind(group));

/** With the files that hold data for them, so that a recipe lists all that a result depends on. */
async function withOtherFiles(paths: readonly string[], given: Hdf5File): Promise<string[]> {
  const { Hdf5File } = await import('./storage/file.js');
  const others = filesBehind(given);
  const known = new Set([given.path, ...given.linkedPaths, ...others].map((path) => resolve(path)));
  // The files of a set are alike, so a large set need not be searched unless this file refers to others.
  for (const path of others.length > 0 ? paths : []) {
    if (known.has(resolve(path)) || !/\.\d+(\.\w+)?$/.test(path)) continue;
    const part = await Hdf5File.open(path);
    try {
      for (const other of filesBehind(part)) others.push(other);
    } finally {
      part.close();
    }
  }
  const listed = new Set(paths.map((path) => resolve(path)));
  return [...paths, ...[...new Set(others)].filter((path) => !listed.has(resolve(path)))];
}

export const hdf5Format: Format = {
  title: 'HDF5 of GADGET, GIZMO, AREPO, EAGLE, Magneticum, SWIFT, GEAR and Phantom',
  recognises,
  async read({ path }, options) {
    const { Hdf5File } = await import('./storage/file.js');
    const file = await Hdf5File.open(path);
    try {
      const contents = await contentsOf(file, options);
      return {
        rawHeader: async () => (await import('./raw-header.js')).readRawHeader(path),
        ...contents,
        files: await rememberedLater(options, 'files', () => withOtherFiles(contents.files, file)),
      };
    } finally {
      file.close();
    }
  },
};

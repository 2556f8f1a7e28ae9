// Which files make up a snapshot, and how many particles of each type they hold. Array lengths count, not headers.
import { InputError } from '../../core/errors.js';
import { rememberedLater, type ReadOptions } from '../format.js';
import { filesOfSet } from '../locate.js';
import type { Segment } from './storage/dataset-access.js';
import { Hdf5File } from './storage/file.js';

const TYPE_GROUP = /^PartType(\d+)$/;
const COORDINATES = ['Coordinates', 'Position', 'Positions', 'IntCoordinates'];
const DEEPEST_GROUP = 4;

/** One file's share of a type. */
interface Share {
  readonly path: string;
  readonly rows: number;
  /** The runs of rows that are chunked on their own: all rows, or those of each file behind a virtual one. */
  readonly segments: readonly Segment[];
}

export interface FileShare extends Share {
  /** It is opened on first use, since a job may need few of a thousand files. */
  readonly file: Hdf5File;
}

/** A group such as /PartType0, over all files. */
export interface TypeGroup<Each extends Share = FileShare> {
  readonly type: number;
  readonly group: string;
  /** The name of its dataset of positions. */
  readonly coordinates: string;
  /** Its datasets in the first file that has any; those in nested groups as "Group/Name". */
  readonly names: readonly string[];
  readonly shares: Each[];
}

export interface Inventory<Each extends Share = FileShare> {
  readonly paths: readonly string[];
  readonly groups: readonly TypeGroup<Each>[];
  /** Groups with data but no positions, such as AREPO's tracers. */
  readonly unplaced: readonly string[];
  readonly needsLibrary: boolean;
}

export const rowsOf = (shares: readonly Share[] = []): number => shares.reduce((sum, { rows }) => sum + rows, 0);

/** Gives undefined where a dataset that may never be needed is damaged: reading it will name the damage. */
export function unlessDamaged<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function datasetsIn(file: Hdf5File, group: string, depth = 0): string[] {
  return file.list(group).flatMap((name) => {
    if (unlessDamaged(() => file.kind(`${group}/${name}`)) !== 'group') return [name];
    const inner = depth < DEEPEST_GROUP ? datasetsIn(file, `${group}/${name}`, depth + 1) : [];
    return inner.map((member) => `${name}/${member}`);
  });
}

/** Adds a file's groups to those of the files before it. */
function takeStock(file: Hdf5File, groups: Map<number, TypeGroup<Share>>, unplaced: Set<string>): void {
  for (const group of file.list('/').filter((name) => TYPE_GROUP.test(name))) {
    const coordinates = COORDINATES.find((name) => file.list(group).includes(name));
    if (!coordinates) {
      if (file.list(group).length > 0) unplaced.add(group);
      continue;
    }
    const dataset = file.dataset(`${group}/${coordinates}`);
    const { rows, shape } = dataset;
    if (rows === 0) continue;
    if (shape.length !== 2 || shape[1] !== 3) {
      throw new InputError(
        `Dataset ${dataset.path} of ${file.name} has the shape (${shape.join(', ')}); expected (N, 3). Save it so.`,
      );
    }
    const segments = dataset.check();
    const type = Number(TYPE_GROUP.exec(group)?.[1]);
    const known = groups.get(type) ?? { type, group, coordinates, names: datasetsIn(file, group), shares: [] };
    known.shares.push({ path: file.path, rows, segments });
    groups.set(type, known);
  }
}

function checkSameSnapshot(first: Hdf5File, other: Hdf5File): void {
  const [ours, theirs] = [first, other].map((file) => file.attributes('Header'));
  for (const name of ['Time', 'NumFilesPerSnapshot', 'BoxSize', 'MassTable']) {
    // GADGET-4 and others fill the mass table of every file alike, but some converters only for the types present.
    const [a = [], b = []] = [ours.numbers(name), theirs.numbers(name)];
    const same = a.length === b.length && a.every((x, i) => x === b[i] || (name === 'MassTable' && x * b[i] === 0));
    if (same) continue;
    throw new InputError(
      `${other.name} does not belong with ${first.name}: its ${name} is ${b.join(', ') || 'missing'}, not ` +
        `${a.join(', ')}. Copy the files of one snapshot again.`,
    );
  }
}

/** The header's totals, whose low 32 bits may have been written as signed. */
function statedTotals(file: Hdf5File): number[] {
  const header = file.attributes('Header');
  const high = header.numbers('NumPart_Total_HighWord') ?? [];
  return (header.numbers('NumPart_Total') ?? []).map((low, type) =>
    low >= 2 ** 32 ? low : (low >>> 0) + (high[type] ?? 0) * 2 ** 32,
  );
}

function describeForeign(file: Hdf5File): InputError {
  const names = file.list('/');
  const found = names.length > 0 ? names.slice(0, 8).map((name) => `/${name}`) : ['nothing'];
  return new InputError(
    `${file.name} is an HDF5 file, but it holds no particles: it has ` +
      `${found.join(', ')}${names.length > 8 ? ' and more' : ''}. A snapshot has /PartType0/Coordinates or the like, ` +
      "or Phantom's /header and /particles. Give the snapshot.",
  );
}

/** Looks into every file of the set, and leaves all but `given` closed. */
async function surveyFiles(given: Hdf5File): Promise<Inventory<Share>> {
  const groups = new Map<number, TypeGroup<Share>>();
  let { needsLibrary } = given;
  const unplaced = new Set<string>();
  const totals = statedTotals(given);
  const header = given.attributes('Header');
  const typeless = !given.list('/').some((name) => TYPE_GROUP.test(name));
  if (typeless && !header.has('NumPart_ThisFile')) throw describeForeign(given);
  takeStock(given, groups, unplaced);

  // A virtual file or a cut-out may keep the file count of the set from which it was made.
  const whole = totals.length > 0 && totals.every((total, type) => total === rowsOf(groups.get(type)?.shares));
  const alone = whole || header.number('Virtual') === 1 || isCutOut(given);
  const paths = filesOfSet(given.path, alone ? 1 : (header.number('NumFilesPerSnapshot') ?? 1));
  if (paths.length > 1) {
    groups.clear();
    for (const path of paths) {
      const file = await Hdf5File.open(path);
      try {
        needsLibrary ||= file.needsLibrary;
        checkSameSnapshot(given, file);
        takeStock(file, groups, unplaced);
      } finally {
        file.close();
      }
    }
    for (const { type, group, shares } of groups.values()) {
      const found = rowsOf(shares);
      const expected = totals[type];
      if (!expected || found === expected || found % 2 ** 32 === expected) continue;
      throw new InputError(
        `The ${paths.length} files of ${given.name} hold ${found} particles in /${group}, but their header says ` +
          `${expected}. One is incomplete or is there twice; copy them again.`,
      );
    }
  }
  if (groups.size === 0) {
    const [group] = unplaced;
    if (!group) throw describeForeign(given);
    throw new InputError(`/${group} of ${given.name} has no Coordinates. Write the snapshot with positions.`);
  }
  const sorted = [...groups.values()].sort((a, b) => a.type - b.type);
  return { paths: [...paths, ...given.linkedPaths], groups: sorted, unplaced: [...unplaced], needsLibrary };
}

export async function takeInventory(given: Hdf5File, options: ReadOptions): Promise<Inventory> {
  const inventory = await rememberedLater(options, 'inventory', () => surveyFiles(given));
  const open = await Hdf5File.opener(inventory.needsLibrary);
  const files = new Map([[given.path, given]]);
  const withFile = (share: Share): FileShare => ({
    ...share,
    get file() {
      const file = files.get(share.path) ?? open(share.path);
      files.set(share.path, file);
      return file;
    },
  });
  return { ...inventory, groups: inventory.groups.map((group) => ({ ...group, shares: group.shares.map(withFile) })) };
}

/** A word of doubt where a header without its number of files counts more particles than its file holds. */
export function missingFromLoneFile(file: Hdf5File, groups: readonly TypeGroup[]): string | undefined {
  if (file.attributes('Header').has('NumFilesPerSnapshot') || isCutOut(file)) return undefined;
  const totals = statedTotals(file);
  const short = groups.find(({ type, shares }) => totals[type] > rowsOf(shares));
  return (
    short &&
    `The header counts ${totals[short.type]} particles in /${short.group}, and this file holds ${rowsOf(short.shares)}. ` +
      'Only this file is read, since the header has no NumFilesPerSnapshot.'
  );
}

/** Whether the header says that the file is an extract, as those of the TNG web service and of SimSpin do. */
export function isCutOut(file: Hdf5File): boolean {
  return file.attributes('Header').names.some((name) => /^(Cutout|RegionExtracted|ExtractedFrom)/.test(name));
}

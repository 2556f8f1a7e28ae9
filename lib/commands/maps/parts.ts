// --shard writes a part of a map, and `merge` adds the parts.
import { firstFailure, having, isCount, isFlag, isPositive, isText, listOf, optional } from '../../core/checks.js';
import { InputError, UsageError } from '../../core/errors.js';
import { readingOnly } from '../../core/file-guard.js';
import { flagName } from '../../core/names.js';
import { pickOptions, givenOptions, type Options } from '../../core/options/table.js';
import { HOOKS } from '../../core/work.js';
import { PANELS } from '../../figures/options.js';
import { writeTogether } from '../../formats/files/files.js';
import { readMap, readMaps } from '../../formats/read.js';
import { checkVersion, toRecord } from '../../formats/record.js';
import { MAP_TABLES } from '../../maps/api.js';
import type { AnyMap } from '../../maps/map.js';
import { PartSum } from '../../maps/parts/add.js';
import { drawPart } from '../../maps/parts/draw.js';
import { MOST_SHARDS, parseShard, PART_VERSION } from '../../maps/parts/part.js';
import { mapFiles } from '../../output/maps.js';
import { WRITE_MAP } from '../../output/options.js';
import { checkOutputs, hasFormat } from '../../output/registry.js';
import { defaultsOf, describeDefaults, earlierRelease, releaseOf } from '../../provenance/releases/index.js';
import { checkedRecipeRecord } from '../../provenance/stored-recipe.js';
import { RUNNING } from '../../scene/options.js';
import type { PartRecord } from '../../scene/provenance.js';
import type { RecipeRecord } from '../../scene/recipe-record.js';
import { optionsOf, type Job } from '../command.js';
import { forEachSnapshot } from '../each-snapshot.js';
import { TYPE } from '../flags.js';
import { checkedOptions, listedOptions, recordedTable } from '../recorded-options.js';
import { resolveHalo } from '../../analysis/halo-frame.js';
import { KINDS, mapOptionsOf, noteTotals, type MapCommand } from './kinds.js';
import { isKnownRelease, PartReleases } from './part-releases.js';

const MOST_LISTED = 12;

export async function runShard(job: Job, command: MapCommand, text: string): Promise<void> {
  const shard = parseShard(text);
  const kind = KINDS[command];
  if (job.outputs.length === 0 || !job.outputs.every((path) => hasFormat(path, 'FITS', 'HDF5'))) {
    throw new UsageError('--shard writes a part in FITS or HDF5, as in -o part1.fits. "sphmap merge" writes the rest.');
  }
  const [drawn] = Object.keys(job.given(PANELS));
  if (drawn) {
    throw new UsageError(
      `A part holds no figure, so --shard does not take --${flagName(drawn)}. Give that to "sphmap plot" on the merged map.`,
    );
  }
  const options = mapOptionsOf(command, job.options(MAP_TABLES[kind]));
  if (options.members) throw new UsageError('--members reads only one halo, so it needs no --shard. Give only one.');
  await forEachSnapshot(job, {
    type: () => job.options(TYPE).type,
    async run({ source, count, record }) {
      if (count > 1) throw new UsageError('--shard splits one snapshot. "sphmap submit" runs a series side by side.');
      const maps = await Promise.all(
        (await drawPart(kind, source, await resolveHalo(source, options), shard)).map(record),
      );
      await writeTogether(mapFiles(job.outputs, maps, { signal: job.signal }), job.signal);
      return `part ${shard.index} of ${shard.count}`;
    },
  });
}

const PART_MEMBERS = {
  index: isCount,
  count: (count: unknown) => isCount(count) && Number(count) <= MOST_SHARDS,
  drawn: isFlag,
  warnings: listOf(isText),
  blank: optional(isText),
  lattice: optional(having({ sides: listOf(isPositive), wraps: listOf(isFlag, 3) })),
};

/** A part's file, without its values. */
export interface PartFile {
  readonly path: string;
  readonly part: PartRecord;
  /** That of the whole map. */
  readonly recipe: RecipeRecord;
  readonly software: string;
  /** The defaults of its release that differ from today's. */
  readonly oldDefaults?: Options;
}

export async function describePart(path: string, commandNamed: Job['commandNamed']): Promise<PartFile> {
  const { part, recipe, software } = (await readMap(path)).provenance;
  if (!part) throw new InputError(`${path} is a whole map, not a part. Give the files that --shard K/N wrote.`);
  checkVersion(part.version, path, 'part', PART_VERSION);
  const fault = firstFailure(part, PART_MEMBERS) ?? (part.index > part.count ? 'index' : undefined);
  if (fault) throw new InputError(`The part ${path} is damaged: its "${fault}" is malformed. Make it again.`);
  const own = checkedRecipeRecord(recipe, path);
  const oldDefaults = defaultsOf(
    earlierRelease(releaseOf(own)),
    optionsOf(commandNamed(own.command, path)),
    own.options,
  );
  const whole = Object.fromEntries(Object.entries(own.options).filter(([name]) => name !== 'shard'));
  return { path, part, software, oldDefaults, recipe: { ...own, options: whole } };
}

/** Completes "is not a part of the same map". */
export function mismatchOf(one: PartFile, first: PartFile): string | undefined {
  const [own, usual] = [one, first].map(({ recipe }) => recipe);
  const differs = (a: unknown, b: unknown): boolean => toRecord([a]) !== toRecord([b]);
  const names = (recipe: RecipeRecord): string => recipe.inputs.map(({ files }) => files[0].name).join(', ');
  if (one.part.count !== first.part.count) return `it is one of ${one.part.count} parts, not of ${first.part.count}`;
  if (own.command !== usual.command) return `"${own.command}" made it, not "${usual.command}"`;
  if (names(own) !== names(usual)) return `it comes from ${names(own)}, not from ${names(usual)}`;
  const ownOptions = { ...one.oldDefaults, ...own.options };
  const usualOptions = { ...first.oldDefaults, ...usual.options };
  const optionNames = Object.keys({ ...ownOptions, ...usualOptions });
  const option = optionNames.find((name) => differs(ownOptions[name], usualOptions[name]));
  const older = [one, first].find(({ oldDefaults = {} }) => option !== undefined && option in oldDefaults);
  if (older) {
    const flags = describeDefaults(older.oldDefaults ?? {});
    return `${one.software} made it, not ${first.software}, and ${older.software} drew as ${flags} does now`;
  }
  if (option) {
    const [a, b] = [ownOptions, usualOptions].map((options) => JSON.stringify(options[option]) ?? 'the default');
    return `its option ${option} is ${a}, not ${b}`;
  }
  if (differs(own.inputs, usual.inputs)) return `the content of its ${names(own)} was different`;
  if (differs(own.named, usual.named)) return 'a file that its options name had different content';
  const areKnown =
    [own, usual].every((recipe) => isKnownRelease(releaseOf(recipe))) && releaseOf(own) !== releaseOf(usual);
  return one.software === first.software || areKnown ? undefined : `${one.software} made it, not ${first.software}`;
}

/** The parts in their order, if they are exactly those of one map. */
function checkAndSortParts(files: readonly PartFile[]): PartFile[] {
  // The reference is a part that most others agree with, so that the error names the wrong one.
  const agreeing = (one: PartFile): number => files.filter((other) => !mismatchOf(other, one)).length;
  const first = files.slice(0, 3).reduce((best, one) => (agreeing(one) > agreeing(best) ? one : best));
  const byIndex = new Map<number, PartFile>();
  for (const file of files) {
    const reason = mismatchOf(file, first);
    if (reason)
      throw new InputError(
        `${file.path} is not a part of the same map as ${first.path}: ${reason}. Leave it out, or make it again.`,
      );
    const { index, count } = file.part;
    const repeated = byIndex.get(index);
    if (repeated)
      throw new InputError(
        `Part ${index} of ${count} is repeated, as ${repeated.path} and as ${file.path}. Give each part once.`,
      );
    byIndex.set(index, file);
  }
  const { count } = first.part;
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((index) => !byIndex.has(index));
  if (missing.length === 0) return files.toSorted((a, b) => a.part.index - b.part.index);
  const more = missing.length > MOST_LISTED ? ` and ${missing.length - MOST_LISTED} more` : '';
  const those =
    missing.length === 1
      ? `Part ${missing[0]} of ${count} is`
      : `Parts ${missing.slice(0, MOST_LISTED).join(', ')}${more} of ${count} are`;
  throw new InputError(
    `${those} missing. Make ${missing.length === 1 ? 'it' : 'the first'} with --shard ${missing[0]}/${count}, and give all parts.`,
  );
}

/** What the maps of all parts must have in common, whichever release made them. */
function commonPartOf(maps: readonly AnyMap[]): string {
  return toRecord(
    maps.map(({ provenance: { view, part }, ...map }) => [map, { ...view, centerIsDefault: undefined }, part?.lattice]),
  );
}

async function addParts(files: readonly PartFile[], releases: PartReleases, job: Job): Promise<PartSum> {
  let sum: PartSum | undefined;
  let common: string | undefined;
  for (const [i, { path, recipe }] of files.entries()) {
    job.signal?.throwIfAborted();
    const maps = await readMaps(path);
    releases.add(path, recipe, maps);
    sum ??= new PartSum(maps);
    common ??= commonPartOf(maps);
    if (commonPartOf(maps) !== common) {
      throw new InputError(`${path} has other maps or another frame than ${files[0].path}. Make both again.`);
    }
    sum.add(maps);
    job.onProgress?.({ stage: 'adding', fraction: (i + 1) / files.length });
  }
  return sum as PartSum;
}

export async function runMerge(job: Job): Promise<void> {
  checkOutputs('map', job.outputs, { options: job.options(WRITE_MAP), inputs: job.inputs });
  const described: PartFile[] = [];
  for (const path of job.inputs) described.push(await describePart(path, job.commandNamed));
  const files = checkAndSortParts(described);
  const releases = new PartReleases();
  const sum = await addParts(files, releases, job);
  const { recipe, path } = releases.oldest;

  const command = job.commandNamed(recipe.command, path);
  const table = recordedTable(command);
  if (!('shard' in table)) throw new InputError(`The part ${path} is damaged: "${command.name}" makes no parts.`);
  const given = givenOptions(table, { ...checkedOptions(table, recipe.options, path), ...job.given(WRITE_MAP) });
  const [located, listed] = await listedOptions(job, path, recipe);
  releases.report(command, job);

  const name = command.name as MapCommand;
  const options = { ...mapOptionsOf(name, located), ...job.options({ ...RUNNING, ...HOOKS }) };
  const made = await readingOnly(listed, path, () => sum.finish(KINDS[name], options));
  const whole = { ...recipe, options: given, parts: files.length };
  const { software } = files.find((file) => file.path === path) as PartFile;
  const maps = made.map((map) => ({ ...map, provenance: { ...map.provenance, software, recipe: whole } }));
  await writeTogether(
    mapFiles(job.outputs, maps, pickOptions(WRITE_MAP, { ...given, signal: job.signal })),
    job.signal,
  );
  noteTotals(job, maps);
  job.noteAssumptions(maps.flatMap(({ provenance }) => provenance.assumptions ?? []));
  job.note(`wrote ${job.outputs.join(', ')}`);
}

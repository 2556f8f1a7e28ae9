// A job in the pieces that can run side by side.
import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError, UsageError } from '../../core/errors.js';
import { toRecord } from '../../formats/record.js';
import { openSnapshot } from '../../snapshots/open.js';
import { isFile } from '../../snapshots/settings.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { VERSION } from '../../core/version.js';
import { flagsOf, type Command } from '../../commands/command.js';
import { OPEN } from '../../snapshots/options.js';
import { seriesPath } from '../../commands/disc/flags.js';
import { isFigure } from '../../output/registry.js';
import { checkDestinations } from '../../formats/files/files.js';
import { outputFor } from '../../commands/inputs.js';
import type { Recipe } from '../recipe.js';
import { optionsAmong, recordedFlags, withFiles } from '../../commands/recorded-options.js';

/** The commands whose outputs for one snapshot do not depend on the others. */
const EACH_ALONE = ['map', 'slice', 'cube', 'ppv', 'sky', 'mesh', 'phase', 'profile', 'extract'];

/** One snapshot of a series, or else the whole job. All its paths are absolute. */
export interface Target {
  readonly recipe: Recipe;
  /** The files that its outputs come to. */
  readonly written: readonly string[];
  /** Set where the input is one snapshot. */
  readonly snapshot?: Snapshot;
  /** Follows from the first output alone, and needs no quoting. */
  readonly name: string;
  /** Within the work folder. It changes with the options, the inputs and sphmap, so old parts cannot mix with new. */
  readonly folder: string;
  /** Changes with the shards and the outputs too. */
  readonly signature: string;
}

export function digestOf(...content: unknown[]): string {
  return createHash('sha256').update(toRecord(content)).digest('hex').slice(0, 12);
}

/** The files that a path stands for: those of a snapshot, or just itself. */
async function filesAt(path: string, recipe: Recipe): Promise<readonly string[]> {
  try {
    return (await openWith(recipe, path)).files;
  } catch (error) {
    if (error instanceof InputError && isFile(path)) return [path];
    throw error;
  }
}

function openWith({ options }: Recipe, path: string): Promise<Snapshot> {
  return openSnapshot(path, optionsAmong(options, new Map(Object.entries(OPEN))));
}

/** Several files of one snapshot give it once. */
async function snapshotsOf(recipe: Recipe): Promise<Snapshot[]> {
  const snapshots = new Map<string, Snapshot>();
  for (const path of recipe.inputs) {
    const snapshot = await openWith(recipe, path);
    snapshots.set(snapshot.files[0], snapshot);
  }
  return [...snapshots.values()];
}

function outputsOf({ outputs }: Recipe, snapshot: Snapshot, count: number): string[] {
  return outputs.map((output) => (count > 1 ? outputFor(output, snapshot) : output));
}

/** A series of discs is one job, since its snapshots share a frame and a table, but each has outputs of its own. */
async function writtenBy(recipe: Recipe): Promise<readonly string[]> {
  if (recipe.command !== 'disc') return recipe.outputs;
  const snapshots = await snapshotsOf(recipe);
  const own = snapshots.flatMap((snapshot) => outputsOf(recipe, snapshot, snapshots.length));
  return [...own, ...[seriesPath(recipe, recipe.options, snapshots.length) ?? []].flat()];
}

async function targetOf(command: Command, recipe: Recipe, shards?: number, snapshot?: Snapshot): Promise<Target> {
  const files = [...(snapshot?.files ?? [])];
  const opened = [...(snapshot ? [] : recipe.inputs), ...([recipe.options.snapshot ?? []].flat() as string[])];
  for (const path of opened) files.push(...(await filesAt(path, recipe)));
  const options = optionsAmong(recipe.options, recordedFlags(command));
  withFiles(command, options, (path) => (files.push(path), path));
  // Hashes of large inputs cover only samples, and those of a series would take long.
  const states = files.filter(existsSync).map((path) => [path, statSync(path).size, statSync(path).mtimeMs]);
  const content = digestOf(VERSION, command.name, options, states);
  const [first] = recipe.outputs;
  const name = `${basename(first)
    .replace(/^\W|[^\w.-]/g, '_')
    .slice(0, 60)}-${digestOf(first)}`;
  const written = await writtenBy(recipe);
  const signature = digestOf(content, shards, written);
  return { recipe, written, snapshot, name, folder: join(name, content), signature };
}

function checkShards(command: Command, { options }: Recipe): void {
  if (options.shard !== undefined)
    throw new UsageError('The recipe has a shard of its own. Remove it, or leave out --shards.');
  if (flagsOf(command).has('shard')) return;
  throw new UsageError(`--shards splits map, slice, cube and sky, but not "${command.name}". Leave the flag out.`);
}

function refuseGrid(command: Command, { outputs, options }: Recipe): void {
  const figure = outputs.find(isFigure);
  if (!figure || !flagsOf(command).has('each') || options.each) return;
  throw new UsageError(
    `${basename(figure)} would be a grid figure of all snapshots, which separate tasks cannot draw. Give --each for ` +
      'a figure of each; or write FITS files, and make the grid with "sphmap plot".',
  );
}

export async function targetsOf(command: Command, recipe: Recipe, shards: number | undefined): Promise<Target[]> {
  if (shards !== undefined) checkShards(command, recipe);
  // The only input of `mesh` need not be a snapshot.
  if (
    !EACH_ALONE.includes(command.name) ||
    (recipe.inputs.length <= 1 && shards === undefined) ||
    recipe.inputs.length === 0
  ) {
    return [await targetOf(command, recipe, shards)];
  }
  const snapshots = await snapshotsOf(recipe);
  if (snapshots.length > 1) refuseGrid(command, recipe);
  const targets: Target[] = [];
  for (const snapshot of snapshots) {
    const own = { ...recipe, inputs: [snapshot.files[0]], outputs: outputsOf(recipe, snapshot, snapshots.length) };
    targets.push(await targetOf(command, own, shards, snapshot));
  }
  checkDestinations(
    targets.flatMap((target) => target.recipe.outputs),
    snapshots.flatMap(({ files }) => files),
  );
  return targets;
}

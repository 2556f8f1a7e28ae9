// A job in the pieces that can run side by side.
import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { flagsOf, type Command } from '../../commands/command.js';
import { seriesPath } from '../../commands/disc/flags.js';
import { outputsFor } from '../../commands/each-snapshot.js';
import { isHaloBatch } from '../../commands/flags.js';
import { recordedTable, filesNamedIn } from '../../commands/recorded-options.js';
import { InputError, UsageError } from '../../core/errors.js';
import { givenOptions } from '../../core/options/table.js';
import { VERSION } from '../../core/version.js';
import { checkDestinations } from '../../formats/files/files.js';
import { toRecord } from '../../formats/record.js';
import { isFigure } from '../../output/registry.js';
import { OPEN } from '../../snapshots/options.js';
import { isFile } from '../../snapshots/settings.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { combinedPaths, haloJobs } from '../halo-jobs.js';
import { openSnapshots } from '../job.js';
import type { Recipe } from '../recipe.js';

/** The commands whose outputs for one snapshot do not depend on the others. */
const EACH_ALONE = ['map', 'slice', 'cube', 'ppv', 'sky', 'mesh', 'phase', 'profile', 'extract'];

/** One snapshot of a series, one halo of many, or else the whole job. All its paths are absolute. */
export interface Target {
  readonly recipe: Recipe;
  /** The files that it writes. */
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
    return (await snapshotsOf({ ...recipe, inputs: [path] }))[0].files;
  } catch (error) {
    if (error instanceof InputError && isFile(path)) return [path];
    throw error;
  }
}

function snapshotsOf({ inputs, options }: Recipe): Promise<Snapshot[]> {
  return openSnapshots(inputs, givenOptions(OPEN, options));
}

/** A series of discs is one job, since its snapshots share a frame and a table, but each has outputs of its own. */
async function writtenBy(recipe: Recipe): Promise<readonly string[]> {
  if (recipe.command !== 'disc') return recipe.outputs;
  const snapshots = await snapshotsOf(recipe);
  const own = snapshots.flatMap((snapshot) => outputsFor(recipe.outputs, snapshot, snapshots.length));
  return [...own, ...[seriesPath(recipe, recipe.options, snapshots.length) ?? []].flat()];
}

async function targetOf(command: Command, recipe: Recipe, shards?: number, snapshot?: Snapshot): Promise<Target> {
  const files = [...(snapshot?.files ?? [])];
  const opened = [...(snapshot ? [] : recipe.inputs), ...([recipe.options.snapshot ?? []].flat() as string[])];
  for (const path of opened) files.push(...(await filesAt(path, recipe)));
  const options = givenOptions(recordedTable(command), recipe.options);
  files.push(...filesNamedIn(recordedTable(command), options));
  // Hashes of large inputs cover only samples, and those of a series would take long.
  const states = files.filter(existsSync).map((path) => [path, statSync(path).size, statSync(path).mtimeMs]);
  const content = digestOf(VERSION, command.name, options, states);
  const [first] = recipe.outputs;
  const safeName = basename(first).replace(/^\W|[^\w.-]/g, '_');
  const name = `${safeName.slice(0, 60)}-${digestOf(first)}`;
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

async function haloTargets(command: Command, recipe: Recipe, shards: number | undefined): Promise<Target[]> {
  const snapshots = await snapshotsOf(recipe);
  const targets: Target[] = [];
  const jobs = await haloJobs(command, recipe, snapshots);
  const combined = combinedPaths(recipe);
  if (combined.length > 0) {
    if (shards !== undefined)
      throw new UsageError(`${basename(combined[0])} is made from all haloes in one task. Leave out --shards.`);
    const whole = await targetOf(command, recipe, shards, snapshots[0]);
    const written = [...jobs.flatMap((each) => each.recipe.outputs), ...combined];
    return [{ ...whole, written, signature: digestOf(whole.signature, written) }];
  }
  for (const each of jobs) targets.push(await targetOf(command, each.recipe, shards, snapshots[0]));
  return targets;
}

export async function targetsOf(command: Command, recipe: Recipe, shards: number | undefined): Promise<Target[]> {
  if (shards !== undefined) checkShards(command, recipe);
  if (isHaloBatch(command, recipe.options)) return haloTargets(command, recipe, shards);
  // The only input of `mesh` need not be a snapshot.
  const isWhole = recipe.inputs.length === 0 || (recipe.inputs.length === 1 && shards === undefined);
  const isEachAlone = EACH_ALONE.includes(command.name) || (command.name === 'scatter' && recipe.options.each === true);
  if (isWhole || !isEachAlone) return [await targetOf(command, recipe, shards)];
  const snapshots = await snapshotsOf(recipe);
  if (snapshots.length > 1) refuseGrid(command, recipe);
  const targets: Target[] = [];
  for (const snapshot of snapshots) {
    const own = {
      ...recipe,
      inputs: [snapshot.files[0]],
      outputs: outputsFor(recipe.outputs, snapshot, snapshots.length),
    };
    targets.push(await targetOf(command, own, shards, snapshot));
  }
  const inputs = snapshots.flatMap(({ files }) => files);
  const outputs = targets.flatMap((target) => target.recipe.outputs);
  checkDestinations(outputs, inputs);
  return targets;
}

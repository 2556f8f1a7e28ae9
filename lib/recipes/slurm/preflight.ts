// What can be known of a job before it waits in the queue.
import { join } from 'node:path';
import type { Command, Reporter } from '../../commands/command.js';
import { chooseType } from '../../commands/each-snapshot.js';
import { filterWarnings } from '../../core/warnings.js';
import { centerRule } from '../../scene/center.js';
import { centerOption } from '../../scene/corotation.js';
import { execute } from '../job.js';
import type { Recipe } from '../recipe.js';
import { silentReporter, withScratch } from '../remaking/scratch.js';
import type { Target } from './targets.js';

/** A command checks all that it can before its first pass, and checks its signal at the first chunk and before it writes. */
async function runToFirstChunk(command: Command, recipe: Recipe, reporter: Reporter): Promise<void> {
  reporter.signal?.throwIfAborted();
  const signal = AbortSignal.abort();
  const hooks = { ...silentReporter({ ...reporter, signal, onProgress: undefined }), onWarning: reporter.onWarning };
  await execute(command, { ...recipe, options: { ...recipe.options, threads: 1 } }, hooks, {
    notesPlaces: false,
  }).catch((error: unknown) => (error === signal.reason ? undefined : Promise.reject(error)));
}

/** Throws what the tasks would, short of what only the particles can tell. */
export async function checkBeforeSubmitting(
  command: Command,
  targets: readonly Target[],
  shards: number | undefined,
  reporter: Reporter,
): Promise<void> {
  const hooks = { ...reporter, onWarning: filterWarnings(reporter) };
  if (shards !== undefined) {
    const [{ recipe }] = targets;
    const options = { ...recipe.options, shard: `1/${shards}` };
    await withScratch((folder) => {
      return runToFirstChunk(command, { ...recipe, outputs: [join(folder(), 'part.fits')], options }, hooks);
    });
  }
  for (const [i, { recipe }] of targets.entries()) {
    await runToFirstChunk(command, recipe, hooks);
    reporter.onProgress?.({ stage: 'checking', fraction: (i + 1) / targets.length });
  }
}

/** A sentence on the passes over all particles that every shard makes for itself, if there are any. */
export function repeatedPasses({ recipe: { command, options }, snapshot }: Target): string | undefined {
  if (!snapshot) return undefined;
  const { source } = chooseType(snapshot, options.type as string | undefined);
  const { by } = centerRule(source, centerOption(options));
  const isSized = options.width ?? options.xlim ?? options.ylim ?? (options.pixelSize && options.pixels);
  const estimate = 'store them once with "sphmap extract", and map that file';
  const passes = [
    by !== 'point' && by !== 'sink' && 'find the centre (give --center x,y,z)',
    (options.faceOn || options.edgeOn) && 'find the angular momentum (give --normal and --up)',
    /^\s*com\s*$/i.test(String(options.bulkVelocity)) && 'find the bulk velocity (give --bulk-velocity vx,vy,vz)',
    command !== 'sky' && !isSized && 'find the frame (give --width)',
    !source.columns.has('support')
      ? `estimate the supports in memory (${estimate})`
      : !source.columns.has('density') && `estimate in memory any densities that it needs (${estimate})`,
    options.hash === 'full' && 'hash them (give --hash auto)',
  ].filter(Boolean);
  if (passes.length === 0) return undefined;
  return `Each shard also reads up to all of the particles, to ${passes.join('; to ')}.`;
}

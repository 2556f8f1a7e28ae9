// A job of an earlier release is done again with that release's defaults. But they may draw a wrong map, so the maps
// that the job rests on are first drawn both ways, and compared.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { optionsOf, type Reporter } from '../../commands/command.js';
import { commandNamed } from '../../commands/index.js';
import { KINDS } from '../../commands/maps/kinds.js';
import { givenOptions, type Options } from '../../core/options/table.js';
import { readMaps } from '../../formats/read.js';
import { isMeshFile } from '../../geometry/meshes/read.js';
import { hasFormat } from '../../output/registry.js';
import type { Accuracy } from '../../provenance/releases/table.js';
import { execute } from '../job.js';
import type { Recipe } from '../recipe.js';
import { movementOf, type Movement } from './accuracy.js';
import { recipeOfFile } from './content.js';
import { silentReporter, withScratch } from './scratch.js';

/** Groups of flags that change no value of a map. */
const DRAWING_GROUPS = ['Output', 'Figures', 'Overlays', 'Recipe'];

async function isSnapshot(path: string): Promise<boolean> {
  return !isMeshFile(path) && !hasFormat(path, 'FITS', 'PNG') && (await recipeOfFile(path))?.command !== 'cube';
}

/**
 * The job that writes the maps behind this one's results. There is none for a part, which is not a finished map, or for
 * a galaxy, whose maps are sums and so within their accuracy.
 */
async function mapJobOf({ command, inputs, options }: Recipe): Promise<Omit<Recipe, 'outputs'> | undefined> {
  if (Object.hasOwn(KINDS, command)) return options.shard === undefined ? { command, inputs, options } : undefined;
  if (inputs.length === 0 || !(await isSnapshot(inputs[0]))) return undefined;
  if (command === 'movie') return { command: options.slice ? 'slice' : 'map', inputs: inputs.slice(-1), options };
  if (command !== 'mesh' || options.region !== undefined) return undefined;
  const quantity = [options.quantity ?? 'density', options.colorBy ?? []].flat();
  return { command: 'cube', inputs, options: { ...options, quantity, unit: undefined } };
}

/** How today's drawing moves each map of a job from where `oldDefaults` draw it. */
export async function compareDrawings(
  recipe: Recipe,
  oldDefaults: Options,
  accuracy: Accuracy,
  reporter: Reporter,
): Promise<Movement[]> {
  const job = Object.keys(oldDefaults).length > 0 && (await mapJobOf(recipe));
  if (!job) return [];
  const command = commandNamed(job.command, 'the recipe');
  const groups = Object.entries(command.flags).filter(([group]) => !DRAWING_GROUPS.includes(group));
  const given = givenOptions(optionsOf({ ...command, flags: Object.fromEntries(groups) }), job.options);
  return withScratch(async (scratch) => {
    const draw = async (defaults: Options): Promise<string> => {
      const folder = scratch();
      const options = { ...given, ...defaults, hash: 'none' };
      const outputs = [join(folder, 'maps.fits')];
      await execute(command, { ...job, outputs, options }, silentReporter(reporter), { notesPlaces: false });
      return folder;
    };
    const oldFolder = await draw(oldDefaults);
    const newFolder = await draw({});
    const movements: Movement[] = [];
    for (const name of readdirSync(oldFolder).sort()) {
      const old = await readMaps(join(oldFolder, name));
      const today = await readMaps(join(newFolder, name));
      // A polarised angle, say, is as accurate as the maps that it comes from.
      const hasOwn = old.some(({ provenance }) => !provenance.derivedFrom);
      for (const [i, map] of old.entries()) {
        const movement = !(hasOwn && map.provenance.derivedFrom) && movementOf(map, today[i], accuracy);
        if (movement) movements.push(movement);
      }
    }
    return movements;
  });
}

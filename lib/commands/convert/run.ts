// The job of `sphmap convert`.
import { only } from '../../core/options/table.js';
import { HOOKS } from '../../core/work.js';
import { writeTogether } from '../../formats/files/files.js';
import { readMaps } from '../../formats/read.js';
import { observe } from '../../maps/observe/observe.js';
import { mapFiles } from '../../output/maps.js';
import { WRITE_MAP } from '../../output/options.js';
import { checkOutputs, isFigure } from '../../output/registry.js';
import type { Job } from '../command.js';
import { mapsNamed, noteNewAssumptions, noteTotals } from '../maps/kinds.js';
import { PICK, CONVERSION } from './command.js';

export async function run(job: Job): Promise<void> {
  const options = job.options(WRITE_MAP);
  const outputs = checkOutputs('map', job.outputs, { options, inputs: job.inputs });
  const all = await readMaps(job.inputs[0]);
  const { quantity } = job.options(PICK);
  const stored = quantity ? mapsNamed(all, quantity) : all;
  const observes = Object.keys(job.given(CONVERSION)).length > 0;
  const maps = observes
    ? await observe(stored, job.options({ ...CONVERSION, ...only(HOOKS, 'signal', 'onWarning') }))
    : stored;
  const recorded = [];
  for (const map of maps) recorded.push({ ...map, provenance: await job.attachRecipe(map.provenance, job.inputs) });
  // The same maps in another format keep their own recipe.
  const copies = observes || quantity || options.float32 ? [] : outputs.filter((path) => !isFigure(path));
  const others = outputs.filter((path) => !copies.includes(path));
  await writeTogether([...mapFiles(copies, maps, options), ...mapFiles(others, recorded, options)], job.signal);
  noteNewAssumptions(job, maps, stored);
  if (observes) noteTotals(job, maps);
  job.note(`wrote ${outputs.join(', ')}`);
}

import * as option from '../core/options/kinds.js';
import { parseChoice } from '../core/options/values.js';
import type { Assumption } from '../particles/source.js';
import type { Command } from './command.js';
import { FIGURE } from '../plot/page.js';
import { OUTPUT, QUIET, WRITE } from './options/flags.js';
import { QUANTITY } from '../maps/options.js';
import { only } from '../core/options/table.js';
import { OPEN as SNAPSHOT } from '../snapshots/options.js';
import { noteLuminosity } from './options/observing.js';
import { OBSERVING } from '../maps/observe/options.js';

const OBSERVE = {
  unit: QUANTITY.unit,
  redshift: option.number("The source's, which gives its distance. Default: as the map was made"),
  ...OBSERVING,
  ...only(SNAPSHOT, 'hubble', 'omegaMatter', 'omegaLambda', 'w0', 'wa'),
};

const PICK = { quantity: { ...option.texts('Of a file with several maps, only these'), alias: 'q' } };

export const convert: Command = {
  name: 'convert',
  files: 'MAP',
  describe:
    "Write a map in another format, or observe it. Reads sphmap's FITS and HDF5, SPHtoGrid.jl's FITS and Smac's images",
  examples: [
    ['sphmap convert density.fits -o density.vti -o density.png', 'For ParaView, and as a picture'],
    ['sphmap convert radio.fits --beam 15arcsec --unit mJy/beam --noise 0.02 -o seen.fits', 'Through a telescope'],
  ],
  flags: { Output: { ...OUTPUT, ...PICK, ...WRITE }, Figures: FIGURE, Observing: OBSERVE, Running: QUIET },
  async run(job) {
    const { readMaps } = await import('../formats/read.js');
    const { mapFiles } = await import('../output/maps.js');
    const { checkOutputs, isFigure } = await import('../output/registry.js');
    const { writeTogether } = await import('../formats/files/files.js');
    const { noteAssumptions } = await import('./each-snapshot.js');
    const { totalLuminosity } = await import('../maps/observe/luminosity.js');
    const { observe } = await import('../maps/observe/observe.js');
    const options = { ...job.options({ ...WRITE, ...FIGURE }), signal: job.signal };
    const output = checkOutputs('map', job.outputs, { options, inputs: job.inputs });
    const all = await readMaps(job.inputs[0]);
    const { quantity } = job.options(PICK);
    const names = all.map((map) => map.quantity);
    const stored = quantity?.map((name) => all[names.indexOf(parseChoice(name, names, '-q'))]) ?? all;
    const observing = job.options(OBSERVE);
    const asked = Object.keys(observing).length > 0;
    const maps = asked ? await observe(stored, { ...observing, signal: job.signal, onWarning: job.onWarning }) : stored;
    // The same maps in another format keep their own recipe.
    const stamped = [];
    for (const map of maps) stamped.push({ ...map, provenance: await job.attachRecipe(map.provenance, job.inputs) });
    const isCopy = (path: string): boolean => !asked && !quantity && !options.float32 && !isFigure(path);
    const copies = output.filter(isCopy);
    const others = output.filter((path) => !isCopy(path));
    const files = [
      ...(copies.length > 0 ? mapFiles(copies, maps, options) : []),
      ...(others.length > 0 ? mapFiles(others, stamped, options) : []),
    ];
    await writeTogether(files, job.signal);
    for (const [i, map] of maps.entries()) {
      // What sphmap assumed in making the map was said then.
      const { software, assumptions: said = [] } = stored[i].provenance;
      const isNew = (assumption: Assumption): boolean => !software.startsWith('sphmap') || !said.includes(assumption);
      noteAssumptions(job, map.provenance.assumptions?.filter(isNew));
      if (asked) noteLuminosity(map, totalLuminosity(map), job);
    }
    job.note(`wrote ${output.join(', ')}`);
  },
};

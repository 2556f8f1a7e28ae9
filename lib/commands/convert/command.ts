import * as option from '../../core/options/kinds.js';
import { only } from '../../core/options/table.js';
import { OBSERVING } from '../../maps/observe/options.js';
import { QUANTITY } from '../../maps/options.js';
import { PRECISION } from '../../output/options.js';
import { FIGURE, STYLE } from '../../plot/page.js';
import { OPEN } from '../../snapshots/options.js';
import { BACKGROUND_OPTIONS } from '../../units/background.js';
import type { CommandDefinition } from '../command.js';
import { OUTPUT, QUIET } from '../flags.js';

export const CONVERSION = {
  unit: QUANTITY.unit,
  redshift: option.number("The source's, which gives its distance. Default: as the map was made"),
  ...OBSERVING,
  ...only(OPEN, ...BACKGROUND_OPTIONS),
};

export const PICK = { quantity: { ...option.texts('Of a file with several maps, only these'), alias: 'q' } };

export const convert: CommandDefinition = {
  name: 'convert',
  files: 'MAP',
  describe:
    'Write a map in another format, or observe it. Reads the files of sphmap, SPHtoGrid.jl, Smac and PhantomRevealer.jl',
  examples: [
    ['sphmap convert density.fits -o density.vti -o density.png', 'For ParaView, and as a picture'],
    ['sphmap convert radio.fits --beam 15arcsec --unit mJy/beam --noise 0.02 -o seen.fits', 'Through a telescope'],
  ],
  flags: {
    Output: { ...OUTPUT, ...PICK, ...PRECISION },
    Figures: { ...FIGURE, ...STYLE },
    Observing: CONVERSION,
    Running: QUIET,
  },
};

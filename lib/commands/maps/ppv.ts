import { FRAME } from '../../maps/options.js';
import { SPECTRUM } from '../../maps/spectral/options.js';
import { mappingCommand } from './mapping.js';

export const ppv = mappingCommand(
  'ppv',
  { ...FRAME, pixels: { ...FRAME.pixels, describe: 'N[,M]. Default: 512' } },
  {
    describe: 'Project into channels of line-of-sight velocity: a position–position–velocity cube',
    examples: [
      [
        'sphmap ppv disc_00004 --euler 45,0,0 --broadening 28 --rest-frequency 230.538GHz -o co.fits',
        'An inclined disc, with the thermal width of CO',
      ],
      [
        'sphmap ppv snap_200 --edge-on --width 60kpc --dispersion 8km/s --moments -o hi.fits -o hi.png',
        'A cube and its moments',
      ],
    ],
  },
  { Spectrum: SPECTRUM },
);

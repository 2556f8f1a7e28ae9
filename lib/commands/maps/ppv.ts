import * as option from '../../core/options/kinds.js';
import { FRAME } from '../options/flags.js';
import { mappingCommand } from './mapping.js';

const SPECTRUM = {
  channels: option.number('The number of velocity channels. Default: 64'),
  velocityRange: option.text('MIN,MAX: the outer edges, as in -5km/s,5km/s. Default: all the emission'),
  broadening: option.number('Broaden thermally, for an emitter of this many proton masses (28 for CO)'),
  dispersion: option.text('A further dispersion, such as 5km/s or 0.3*sound_speed'),
  hubbleFlow: option.toggle('Add H(z) times the distance behind the centre to the peculiar velocity'),
  restFrequency: option.text("The line's frequency, such as 230.538GHz, for the FITS header"),
  moments: option.toggle('Write moments 0, 1 and 2 after each cube'),
  intensityCut: option.text('No moment 1 or 2 where moment 0 is at or below this value, or percentage of its peak'),
};

export const ppv = mappingCommand(
  'ppv',
  { ...FRAME, pixels: option.text('N[,M]. Default: 512') },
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

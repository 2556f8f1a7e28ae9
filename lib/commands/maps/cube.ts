import { FRAME } from '../../maps/options.js';
import { mappingCommand } from './mapping.js';

export const cube = mappingCommand('cube', FRAME, {
  describe: 'Fill a 3D grid with cell means',
  examples: [
    ['sphmap cube snap_010.hdf5 --pixels 256 -o density.fits', 'The density in the whole box'],
    ['sphmap cube disc_00004 -q density,velocity --width 300,300,60 -o disc.vti', 'A scalar and a vector for ParaView'],
  ],
});

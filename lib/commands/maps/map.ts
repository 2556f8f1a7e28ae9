import { FRAME } from '../../maps/options.js';
import { mappingCommand } from './mapping.js';

export const map = mappingCommand('map', FRAME, {
  describe: 'Project along the line of sight: columns, or weighted means',
  examples: [
    ['sphmap map disc_00004 -o disc.fits -o disc.png', 'The column density of the gas'],
    ['sphmap map snap_010.hdf5 -q temperature --center densest --width 4Mpc -o t.png', 'A mass-weighted mean'],
    ['sphmap map snap_* --type stars --face-on --width 40kpc -o stars.png', 'A panel for each snapshot'],
    ['sphmap map disc_00004 --sinks --arrows velocity --size mnras -o disc.pdf', 'For a column of the journal'],
  ],
});

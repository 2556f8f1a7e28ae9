import { HEALPIX } from '../../maps/options.js';
import { mappingCommand } from './mapping.js';

export const sky = mappingCommand('sky', HEALPIX, {
  describe: 'Map the whole sky of an observer at --center, in HEALPix pixels',
  examples: [
    ['sphmap sky snap_010.hdf5 --center densest --radius 5Mpc -o sky.fits -o sky.png', 'The column of gas all round'],
    [
      'sphmap sky disc_00004 --center sink:1 --face-on --nside 64 -o sky.png',
      "The star's view, the disc on the equator",
    ],
    ['sphmap sky snap_010.hdf5 --type dm --radius 20Mpc,30Mpc --per-pixel -o shell.fits', 'The mass in a shell'],
  ],
});

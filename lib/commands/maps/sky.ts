import * as option from '../../core/options/kinds.js';
import { mappingCommand } from './mapping.js';

const SKY = {
  nside: option.number('A power of two from 1 to 8192; the map has 12 × Nside² pixels. Default: 256'),
  radius: option.text('MIN,MAX or MAX: the distances from the observer, as in 10kpc,2Mpc. Default: all'),
  ordering: option.choice('ring (default) or nested', ['ring', 'nested']),
  perPixel: option.toggle('The amount in each pixel, such as its mass, in place of the column'),
};

export const sky = mappingCommand('sky', SKY, {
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

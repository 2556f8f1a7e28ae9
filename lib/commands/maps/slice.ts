import { FRAME } from '../../maps/options.js';
import { mappingCommand } from './mapping.js';

export const slice = mappingCommand('slice', FRAME, {
  describe: 'Cut a plane through the centre',
  examples: [
    ['sphmap slice disc_00004 --axis y --center sink:1 -o cut.png', 'The density in the x–z plane'],
    ['sphmap slice snap_010 -q velocity --weight volume -o v.vti', 'The normalised interpolant of a vector'],
    ['sphmap slice snap_010 -q pressure --weight none -o p.fits', 'The plain interpolant'],
  ],
});

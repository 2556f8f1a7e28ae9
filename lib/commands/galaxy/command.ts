import { LOCATE } from '../../analysis/galaxy/options.js';
import { STARLIGHT } from '../../emission/stellar/starlight-options.js';
import { CHEMISTRY } from '../../fields/catalogue/chemistry-options.js';
import { GAS, VIEW } from '../../scene/options.js';
import type { Command } from '../command.js';
import { only, without } from '../../core/options/table.js';
import { FILE_AND_RUN_GROUPS, outputFlag } from '../options/table-flags.js';
import { LOOK, MEASURING, RESULT_SET } from './flags.js';

const FINDING = {
  center: {
    ...VIEW.center,
    describe: 'x,y,z or shrink (default), com, densest, potential, id:N; of the stars, if there are any',
    choices: ['com', 'shrink', 'densest', 'potential'],
  },
  ...only(LOCATE, 'radius', 'orientBy'),
  ...without(VIEW, 'center', 'faceOn', 'edgeOn'),
  axis: { ...VIEW.axis, describe: 'x, y or z: take this axis for the face-on view' },
  bulkVelocity: {
    ...LOCATE.bulkVelocity,
    describe: 'vx,vy,vz: subtracted from every velocity. Default: that of the inner stars',
  },
  ...only(LOCATE, 'starType', 'coldGas'),
  select: { ...LOCATE.select, describe: 'Only the particles that meet a condition, in each type that has its fields' },
};

export const galaxy: Command = {
  name: 'galaxy',
  files: 'SNAPSHOT',
  writesFolder: true,
  describe:
    'Centre and orient a galaxy, and write its profiles, star formation, metals and light as tables and figures',
  examples: [
    ['sphmap galaxy snap -o results', 'The standard set'],
    ['sphmap galaxy snap --ssp-table parsec.txt --radius 30kpc --figure-format pdf -o results', 'With its light'],
    ['sphmap galaxy snap --only kennicutt_schmidt --young-age 200Myr --bins 20 -o ks', 'One result'],
  ],
  flags: {
    Output: { ...outputFlag('The folder to write into. It is created if necessary'), ...RESULT_SET, ...LOOK },
    'Finding the galaxy': FINDING,
    Measuring: MEASURING,
    Light: STARLIGHT,
    Physics: { ...only(LOCATE, 'kernel', 'neighbours'), ...GAS, ...CHEMISTRY },
    ...FILE_AND_RUN_GROUPS,
  },
  async run(job) {
    const { runGalaxy } = await import('./run.js');
    await runGalaxy(job);
  },
};

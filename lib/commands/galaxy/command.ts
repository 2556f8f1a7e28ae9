import { LOCATE, RINGS, DISTRIBUTION, EVOLUTION, SUMMARY } from '../../analysis/galaxy/options.js';
import { binCount } from '../../analysis/options.js';
import * as option from '../../core/options/kinds.js';
import { only, without, type Option } from '../../core/options/table.js';
import { parseChoice } from '../../core/options/values.js';
import { STARLIGHT } from '../../emission/stellar/starlight-options.js';
import { CHEMISTRY } from '../../fields/catalogue/chemistry-options.js';
import { FRAME } from '../../maps/options.js';
import { PAGE, STYLE } from '../../plot/page.js';
import { GAS, OBSERVER_ANGLES, VIEW } from '../../scene/options.js';
import type { CommandDefinition } from '../command.js';
import { BATCH_GROUP, FILE_AND_RUN_GROUPS, outputFlag } from '../flags.js';

export const RESULT_NAMES = [
  'profiles',
  'rotation',
  'rings',
  'kennicutt_schmidt',
  'history',
  'metallicity',
  'evolution',
  'light',
  'gas_maps',
  'star_maps',
  'image',
  'summary',
  'overview',
] as const;

export type ResultName = (typeof RESULT_NAMES)[number];

/** Several of a few words. A leading dot is ignored, and a hyphen counts as an underscore. */
function choiceList<const Choice extends string>(describe: string, choices: readonly Choice[]): Option<Choice[]> {
  const parse = (given: unknown, flag: string): Choice[] => {
    const words = option.texts(describe).parse(given, flag);
    return [...new Set(words.map((word) => parseChoice(word.replace(/^\./, '').replaceAll('-', '_'), choices, flag)))];
  };
  return { ...option.custom('texts', describe, parse), choices };
}

export const RESULT_SET = {
  only: choiceList(`Some of: ${RESULT_NAMES.join(', ')}`, RESULT_NAMES),
  tableFormat: { ...choiceList('csv, fits, h5, several, or none', ['csv', 'fits', 'h5', 'none']), default: ['csv'] },
  figureFormat: { ...choiceList('png, svg, pdf, several, or none', ['png', 'svg', 'pdf', 'none']), default: ['png'] },
};

export const LOOK = { ...only(PAGE, 'size', 'dpi', 'fontSize', 'title'), ...STYLE };

export const MEASURING = {
  ...RINGS,
  ...EVOLUTION,
  ...DISTRIBUTION,
  overdensity: SUMMARY.overdensity,
  pixels: binCount('The number of pixels along a side of a map. Default: 512'),
  refine: FRAME.refine,
};

const FINDING = {
  center: {
    ...VIEW.center,
    describe:
      'x,y,z or shrink (default), com, densest, potential, id:N, halo:N, subhalo:N; of the stars, if there are any',
    choices: ['com', 'shrink', 'densest', 'potential'],
  },
  ...only(LOCATE, 'radius', 'orientBy'),
  ...without(VIEW, 'center', 'faceOn', 'edgeOn', 'corotate', ...OBSERVER_ANGLES),
  axis: { ...VIEW.axis, describe: 'x, y or z: take this axis for the face-on view' },
  bulkVelocity: {
    ...LOCATE.bulkVelocity,
    describe: 'vx,vy,vz: subtracted from every velocity. Default: that of the inner stars',
  },
  ...only(LOCATE, 'starType', 'coldGas'),
  select: { ...LOCATE.select, describe: 'Only the particles that meet a condition, in each type that has its fields' },
};

export const galaxy: CommandDefinition = {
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
    ...BATCH_GROUP,
    Measuring: MEASURING,
    Light: STARLIGHT,
    Physics: { ...only(LOCATE, 'kernel', 'neighbours'), ...GAS, ...CHEMISTRY },
    ...FILE_AND_RUN_GROUPS,
  },
};

// The flags of `sphmap galaxy` that choose its results, and say how they are measured and drawn.
import { EVOLUTION, RINGS, SUMMARY } from '../../analysis/galaxy/options.js';
import { binCount } from '../../analysis/options.js';
import * as option from '../../core/options/kinds.js';
import { only, type Option } from '../../core/options/table.js';
import { parseChoice } from '../../core/options/values.js';
import { FRAME } from '../../maps/options.js';
import { PAGE } from '../../plot/page.js';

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

export const LOOK = only(PAGE, 'size', 'dpi', 'fontSize', 'title');

export const MEASURING = {
  ...RINGS,
  ...EVOLUTION,
  overdensity: SUMMARY.overdensity,
  pixels: binCount('The number of pixels along a side of a map. Default: 512'),
  refine: FRAME.refine,
};

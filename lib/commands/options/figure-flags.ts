// The flags of every command that draws. Together they are the options of `writeFigure`.
import * as option from '../../core/options/kinds.js';
import { several, types } from './flags.js';

export { COLOURS, FIGURE, PAGE } from '../../plot/page.js';

/** The options of `mapFigure` that suit every kind of map. */
export const LABELS = {
  label: option.list('The name on the colour bar. Repeat it for each quantity'),
  panelTitle: option.list('A line above a panel. Repeat it for each'),
  text: option.list('"X,Y,WORDS": text on each panel, with X and Y from 0 to 1. Repeatable'),
  showTime: option.toggle('The time or redshift: on a --bare image too, or with --no-show-time nowhere'),
  overlayColor: option.text('A name or #rrggbb. Default: one that shows on the colour map'),
};

/** Those that need Cartesian axes. */
export const AXES = {
  xlabel: option.text('The name of the horizontal axis'),
  ylabel: option.text('The name of the vertical axis'),
  axisUnit: option.text('A length such as kpc or cMpc/h, or an angle if the map has a distance. Default: by the frame'),
  scaleBar: option.text('Its length, such as 50au or 1arcmin; or auto'),
  showBeam: option.toggle('The beam: on a --bare image too, or with --no-show-beam nowhere'),
};

export const OVERLAYS = {
  rgb: option.toggle('Show three quantities as the red, green and blue of one picture'),
  contours: { ...option.text('A field or expression, or the file of a map'), form: 'field-or-path' as const },
  contourType: types('The particles that --contours maps, such as stars. Default: those of the map'),
  levels: several("The contours' values, with a unit or bare in the key's. Default: about four round ones"),
  arrows: {
    ...option.text('A vector such as velocity or magnetic_field, or the file of its maps'),
    form: 'field-or-path' as const,
  },
  streamlines: { ...option.text('A vector, or the file of its maps'), form: 'field-or-path' as const },
  vectorCount: option.number('Arrows or streamlines along the frame. Default: 24'),
  arrowKey: option.number('The size of a vector whose arrow is as long as the arrows are apart'),
  sinks: option.toggle('Mark sinks with stars and black holes with circles'),
  points: option.texts('Draw the particles of these types as dots', [
    'gas',
    'dm',
    'disk',
    'bulge',
    'stars',
    'bh',
    'dust',
    'sinks',
  ]),
  pointSelect: option.condition('Only the --points that meet a condition'),
  maxPoints: option.number('Of more than this many, an even sample is drawn. Default: 20000'),
  outline: option.list('A region, such as "sphere(50 au)". Repeatable'),
  showKey: option.toggle('The key to the overlays: on a --bare image too, or with --no-show-key nowhere'),
};

const NOT_ON_THE_SKY = /^(rgb|arrow.*|streamlines|vectorCount|outline)$/;

export const SKY_OVERLAYS = Object.fromEntries(Object.entries(OVERLAYS).filter(([name]) => !NOT_ON_THE_SKY.test(name)));

export const EACH = {
  each: option.toggle(
    'Only a figure for each snapshot, with its name added; --no-each: only their grid. Default: both',
  ),
};

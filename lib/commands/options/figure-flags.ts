// The flags of every command that draws. Together they are the options of `writeFigure`.
import { condition, flag, offering, several, types, type Flags } from './flags.js';

export const COLOURS: Flags = {
  colormap: flag('text', 'inferno, viridis, magma, rdbu and others; _r reverses one. Or one for each quantity'),
  scale: offering('linear log symlog asinh', flag('text', 'linear, log, symlog or asinh. Or one for each quantity')),
  limits: flag('texts', 'LOW,HIGH: the ends of the colour bar; either may be auto. Or a pair for each quantity'),
  'linear-width': flag('text', 'A symlog or asinh scale is linear within this distance of zero'),
  base: offering('white black', flag('text', 'white or black: the colour that the faint end fades into')),
  colorbar: offering(
    'shared separate none',
    flag('text', 'shared, separate or none. Default: shared by panels of one quantity and unit'),
  ),
};

export const PAGE: Flags = {
  size: offering(
    'column page mnras aa apj aa-wide',
    flag('text', 'WIDTH[,HEIGHT] of the figure: column, page, mnras, aa, apj, aa-wide, 84mm, 3.5in or 1200px'),
  ),
  dpi: flag('number', 'Default: 300'),
  'font-size': flag('number', 'In points. Default: 8 for a size on paper'),
  title: flag('text', 'A line above the figure'),
  'panels-per-row': flag('number', 'Default: as many as make the grid about square'),
  'share-axes': flag('nothing', 'Neighbours label an axis once, unless --no-share-axes'),
  bare: flag('nothing', "No axes, headings or colour bar: just the map's pixels"),
};

export const FIGURE: Flags = { ...COLOURS, ...PAGE };

/** The options of `mapFigure` that suit every kind of map. */
export const LABELS: Flags = {
  label: flag('list', 'The name on the colour bar. Repeat it for each quantity'),
  'panel-title': flag('list', 'A line above a panel. Repeat it for each'),
  text: flag('list', '"X,Y,WORDS": text on each panel, with X and Y from 0 to 1. Repeatable'),
  'show-time': flag('nothing', 'The time or redshift: on a --bare image too, or with --no-show-time nowhere'),
  'overlay-color': flag('text', 'A name or #rrggbb. Default: one that shows on the colour map'),
};

/** Those that need Cartesian axes. */
export const AXES: Flags = {
  xlabel: flag('text', 'The name of the horizontal axis'),
  ylabel: flag('text', 'The name of the vertical axis'),
  'axis-unit': flag(
    'text',
    'A length such as kpc or cMpc/h, or an angle if the map has a distance. Default: by the frame',
  ),
  'scale-bar': flag('text', 'Its length, such as 50au or 1arcmin; or auto'),
  'show-beam': flag('nothing', 'The beam: on a --bare image too, or with --no-show-beam nowhere'),
};

export const OVERLAYS: Flags = {
  rgb: flag('nothing', 'Show three quantities as the red, green and blue of one picture'),
  contours: flag('field-or-path', 'A field or expression, or the file of a map'),
  'contour-type': types('The particles that --contours maps, such as stars. Default: those of the map'),
  levels: several("The contours' values, with a unit or bare in the key's. Default: about four round ones"),
  arrows: flag('field-or-path', 'A vector such as velocity or magnetic_field, or the file of its maps'),
  streamlines: flag('field-or-path', 'A vector, or the file of its maps'),
  'vector-count': flag('number', 'Arrows or streamlines along the frame. Default: 24'),
  'arrow-key': flag('number', 'The size of a vector whose arrow is as long as the arrows are apart'),
  sinks: flag('nothing', 'Mark sinks with stars and black holes with circles'),
  points: offering('gas dm disk bulge stars bh dust sinks', flag('texts', 'Draw the particles of these types as dots')),
  'point-select': condition('Only the --points that meet a condition'),
  'max-points': flag('number', 'Of more than this many, an even sample is drawn. Default: 20000'),
  outline: flag('list', 'A region, such as "sphere(50 au)". Repeatable'),
  'show-key': flag('nothing', 'The key to the overlays: on a --bare image too, or with --no-show-key nowhere'),
};

const NOT_ON_THE_SKY = /^(rgb|arrow.*|streamlines|vector-count|outline)$/;

export const SKY_OVERLAYS: Flags = Object.fromEntries(
  Object.entries(OVERLAYS).filter(([name]) => !NOT_ON_THE_SKY.test(name)),
);

export const EACH: Flags = {
  each: flag(
    'nothing',
    'Only a figure for each snapshot, with its name added; --no-each: only their grid. Default: both',
  ),
};

// The flags of every command that draws. Together they are the options of `writeFigure`.
import { flag, type Flags } from './flags.js';

export const COLOURS: Flags = {
  colormap: flag('text', 'inferno, viridis, magma, rdbu and others; _r reverses one. Or one for each quantity'),
  scale: flag('text', 'linear, log, symlog or asinh. Or one for each quantity'),
  limits: flag('texts', 'LOW,HIGH: the ends of the colour bar; either may be auto. Or a pair for each quantity'),
  'linear-width': flag('text', 'A symlog or asinh scale is linear within this distance of zero'),
  base: flag('text', 'white or black: the colour that the faint end fades into'),
  colorbar: flag('text', 'shared, separate or none. Default: shared by panels of one quantity and unit'),
};

export const PAGE: Flags = {
  size: flag('text', 'WIDTH[,HEIGHT] of the figure: column, page, mnras, aa, apj, aa-wide, 84mm, 3.5in or 1200px'),
  dpi: flag('number', 'Default: 300'),
  'font-size': flag('number', 'In points. Default: 8 for a size on paper'),
  title: flag('text', 'A line above the figure'),
  columns: flag('number', 'Panels in a row'),
  'share-axes': flag('nothing', 'Neighbours label an axis once, unless --no-share-axes'),
  bare: flag('nothing', "No axes, headings or colour bar: just the map's pixels"),
};

export const FIGURE: Flags = { ...COLOURS, ...PAGE };

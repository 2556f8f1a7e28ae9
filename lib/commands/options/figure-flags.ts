// The flags of every command that draws. Together they are the options of `writeFigure`.
import * as option from '../../core/options/kinds.js';

export { COLOURS, FIGURE, PAGE } from '../../plot/page.js';

export { AXES, LABELS, OVERLAYS, SKY_OVERLAYS } from '../../figures/options.js';

export const EACH = {
  each: option.toggle(
    'Only a figure for each snapshot, with its name added; --no-each: only their grid. Default: both',
  ),
};

// The flags of the commands that make tables.
import * as option from '../../core/options/kinds.js';
import { PAGE } from './figure-flags.js';
import { PHYSICS } from './flags.js';
import { only, without } from '../../core/options/table.js';

export const TABLE_OUTPUT = {
  output: { ...option.list('A file to write: .csv .h5 .fits, or .png .pdf .svg for a figure. Repeatable'), alias: 'o' },
};

/** The options of `writeTable`. */
export const TABLE_PAGE = only(PAGE, 'size', 'dpi', 'fontSize', 'title', 'panelsPerRow');

/** For particles that are taken as points. */
export const POINT_PHYSICS = without(PHYSICS, 'exact');

// The flags of the commands that make tables.
import { PAGE } from './figure-flags.js';
import { flag, PHYSICS, some, without, type Flags } from './flags.js';

export const TABLE_OUTPUT: Flags = {
  output: flag('list', 'A file to write: .csv .h5 .fits, or .png .pdf .svg for a figure. Repeatable', 'o'),
};

/** The options of `writeTable`. */
export const TABLE_PAGE: Flags = some(PAGE, 'size', 'dpi', 'font-size', 'title', 'panels-per-row');

/** For particles that are taken as points. */
export const POINT_PHYSICS: Flags = without(PHYSICS, 'exact');

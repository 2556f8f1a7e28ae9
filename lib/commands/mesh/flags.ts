// The flags of `sphmap mesh`, beside those of an isosurface.
import * as option from '../../core/options/kinds.js';
import { only } from '../../core/options/table.js';
import { parseNumbers, type List } from '../../core/options/values.js';
import { QUANTITY } from '../../maps/options.js';
import { PAGE } from '../../plot/page.js';
import { TYPE } from '../options/flags.js';

export const REGION = {
  region: option.text('Mesh a region instead, as --select takes it: "sphere(2 kpc) and not cube(1 kpc)"'),
  resolution: option.text('Segments around a round shape (64), along a box (1), or cells across a nested region (128)'),
  faces: option.choice('triangles (default) or quads', ['triangles', 'quads']),
};

export const PARTICLES = { ...TYPE, ...only(QUANTITY, 'select', 'weight', 'codeUnits') };

function parseViewpoint(given: unknown, flag: string): [azimuth: number, elevation: number] {
  const [azimuth, elevation] = parseNumbers(given as List<number>, flag, 2);
  return [azimuth, elevation];
}

export const PICTURE = {
  ...only(PAGE, 'size', 'dpi', 'fontSize', 'title'),
  viewpoint: option.custom('numbers', 'AZIMUTH,ELEVATION of the observer, in degrees', parseViewpoint),
};

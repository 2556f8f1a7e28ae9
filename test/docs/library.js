// The package as the manual's scripts see it: the same, but for the caps on grids.
import * as sphmap from '../../dist/lib/index.js';
import { CAPS, POLAR_BINS } from './caps.js';

export * from '../../dist/lib/index.js';

const capped = (make, caps) => (input, options) => make(input, { ...options, ...caps });
const { pixels, nside, dpi, layers } = CAPS;

export const project = (input, options) =>
  capped(sphmap.project, options?.stokes ? { pixels, layers } : { pixels })(input, options);
export const slice = capped(sphmap.slice, { pixels });
export const cube = capped(sphmap.cube, { pixels });
export const ppv = capped(sphmap.ppv, { pixels });
export const isosurface = capped(sphmap.isosurface, { pixels });
export const sky = capped(sphmap.sky, { nside });
export const analyseDisc = capped(sphmap.analyseDisc, { bins: POLAR_BINS });
export const pointGrid = (kind, options) =>
  capped(sphmap.pointGrid, kind === 'polar' && { bins: POLAR_BINS })(kind, options);
export const writeMovie = (path, inputs, options) => sphmap.writeMovie(path, inputs, { ...options, pixels, dpi });

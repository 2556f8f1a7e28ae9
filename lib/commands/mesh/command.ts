import type { Command } from '../command.js';
import { COLOURS, PAGE } from '../options/figure-flags.js';
import {
  flag,
  FRAME,
  offering,
  PHYSICS,
  QUANTITY,
  QUIET,
  several,
  some,
  TYPE,
  VIEW,
  WORK,
  type Flags,
} from '../options/flags.js';
import { SNAPSHOT } from '../options/snapshot-flags.js';
import { MODELS } from '../options/models.js';

const SURFACE: Flags = {
  quantity: flag('text', 'The field or expression whose surface it is. Default: density', 'q'),
  levels: several('Its value there, such as "1e-27 g/cm^3"; or several. Default: that which encloses half its sum'),
  'color-by': flag('texts', 'A field to give each vertex, and to colour the mesh by; further ones are stored too'),
  unit: flag('texts', 'Of the quantity, and then of each field of --color-by'),
  inside: offering('above below', flag('text', 'above (default) or below the level, as for a potential or a void')),
  interpolation: offering(
    'linear log',
    flag('text', 'linear or log. Default: log for positive values that span more than two decades'),
  ),
  open: flag('nothing', 'No lids where the surface meets the border of the cube. It then cannot select particles'),
};

const REGION: Flags = {
  region: flag('text', 'Mesh a region instead, as --select takes it: "sphere(2 kpc) and not cube(1 kpc)"'),
  resolution: flag(
    'text',
    'Segments around a round shape (64), along a box (1), or cells across a nested region (128)',
  ),
  faces: offering('triangles quads', flag('text', 'triangles (default) or quads')),
};

const PARTICLES: Flags = {
  ...TYPE,
  select: QUANTITY.select,
  weight: QUANTITY.weight,
  'code-units': QUANTITY['code-units'],
};

const FIGURE: Flags = {
  ...some(PAGE, 'size', 'dpi', 'font-size', 'title'),
  viewpoint: flag('numbers', 'AZIMUTH,ELEVATION of the observer, in degrees'),
};

export const mesh: Command = {
  name: 'mesh',
  files: '[SNAPSHOT... | CUBE | MESH]',
  describe: 'Write an isosurface or a region as a mesh, which --select can then take',
  examples: [
    ['sphmap mesh snap_010.hdf5 --levels "1e-28 g/cm^3" --color-by temperature -o web.vtp', 'For ParaView'],
    ['sphmap mesh density.fits -o halo.ply -o halo.png', 'From a cube, at a level that is chosen and reported'],
    ['sphmap mesh --region "sphere(2 kpc) and not cube(3 kpc)" -o caps.stl', 'A region'],
  ],
  flags: {
    Isosurface: { ...SURFACE, ...PARTICLES },
    Region: REGION,
    Output: { output: flag('list', 'A file to write: .vtp .ply .obj .stl, or .png .pdf .svg. Repeatable', 'o') },
    View: VIEW,
    Grid: FRAME,
    Physics: PHYSICS,
    ...MODELS,
    'Colours and figures': { ...COLOURS, ...FIGURE },
    'Where the file does not say, or is wrong': SNAPSHOT,
    Running: { ...WORK, ...QUIET },
  },
  async run(job) {
    const { runMesh } = await import('./run.js');
    await runMesh(job, {
      surface: job.options(SURFACE),
      region: job.options(REGION),
      cube: job.options(PARTICLES, VIEW, FRAME, PHYSICS, ...Object.values(MODELS)),
      open: job.options(SNAPSHOT),
      work: job.options(WORK),
      colours: job.options(COLOURS),
      figure: job.options(FIGURE),
    });
  },
};

import * as option from '../../core/options/kinds.js';
import type { Command } from '../command.js';
import { COLOURS, PAGE } from '../options/figure-flags.js';
import { FRAME, PHYSICS, QUANTITY, QUIET, several, TYPE, VIEW, WORK } from '../options/flags.js';
import { only } from '../../core/options/table.js';
import { SNAPSHOT } from '../options/snapshot-flags.js';
import { MODEL_OPTIONS, MODELS } from '../options/models.js';

const SURFACE = {
  quantity: { ...option.text('The field or expression whose surface it is. Default: density'), alias: 'q' },
  levels: several('Its value there, such as "1e-27 g/cm^3"; or several. Default: that which encloses half its sum'),
  colorBy: option.texts('A field to give each vertex, and to colour the mesh by; further ones are stored too'),
  unit: option.texts('Of the quantity, and then of each field of --color-by'),
  inside: option.choice('above (default) or below the level, as for a potential or a void', ['above', 'below']),
  interpolation: option.choice('linear or log. Default: log for positive values that span more than two decades', [
    'linear',
    'log',
  ]),
  open: option.toggle('No lids where the surface meets the border of the cube. It then cannot select particles'),
};

const REGION = {
  region: option.text('Mesh a region instead, as --select takes it: "sphere(2 kpc) and not cube(1 kpc)"'),
  resolution: option.text('Segments around a round shape (64), along a box (1), or cells across a nested region (128)'),
  faces: option.choice('triangles (default) or quads', ['triangles', 'quads']),
};

const PARTICLES = {
  ...TYPE,
  select: QUANTITY.select,
  weight: QUANTITY.weight,
  codeUnits: QUANTITY.codeUnits,
};

const FIGURE = {
  ...only(PAGE, 'size', 'dpi', 'fontSize', 'title'),
  viewpoint: { ...option.numbers('AZIMUTH,ELEVATION of the observer, in degrees', 1, 3), form: 'numbers' as const },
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
    Output: {
      output: { ...option.list('A file to write: .vtp .ply .obj .stl, or .png .pdf .svg. Repeatable'), alias: 'o' },
    },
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
      cube: job.options({ ...PARTICLES, ...VIEW, ...FRAME, ...PHYSICS, ...MODEL_OPTIONS }),
      open: job.options(SNAPSHOT),
      work: job.options(WORK),
      colours: job.options(COLOURS),
      figure: job.options(FIGURE),
    });
  },
};

import { SURFACE } from '../../analysis/isosurface/options.js';
import * as option from '../../core/options/kinds.js';
import { only } from '../../core/options/table.js';
import { TESSELLATE } from '../../geometry/meshes/tessellate.js';
import { FRAME, QUANTITY } from '../../maps/options.js';
import { COLOURS, PAGE } from '../../plot/page.js';
import { VIEW } from '../../scene/options.js';
import type { CommandDefinition } from '../command.js';
import { FILE_AND_RUN_GROUPS, outputFlag, TYPE, MAP_PHYSICS_GROUPS } from '../flags.js';

export const REGION = {
  region: option.text('Mesh a region instead, as --select takes it: "sphere(2 kpc) and not cube(1 kpc)"'),
  resolution: {
    ...TESSELLATE.resolution,
    describe: 'Segments around a round shape (64), along a box (1), or cells across a nested region (128)',
  },
  faces: TESSELLATE.faces,
};

export const PICTURE = {
  ...only(PAGE, 'size', 'dpi', 'fontSize', 'title'),
  viewpoint: { ...option.numbers('AZIMUTH,ELEVATION of the observer, in degrees', 2), form: 'numbers' as const },
};

export const mesh: CommandDefinition = {
  name: 'mesh',
  files: '[SNAPSHOT... | CUBE | MESH]',
  describe: 'Write an isosurface or a region as a mesh, which --select can then take',
  examples: [
    ['sphmap mesh snap_010.hdf5 --levels "1e-28 g/cm^3" --color-by temperature -o web.vtp', 'For ParaView'],
    ['sphmap mesh density.fits -o halo.ply -o halo.png', 'From a cube, at a level that is chosen and reported'],
    ['sphmap mesh --region "sphere(2 kpc) and not cube(3 kpc)" -o caps.stl', 'A region'],
  ],
  flags: {
    Isosurface: { ...SURFACE, ...TYPE, ...only(QUANTITY, 'select', 'weight', 'codeUnits') },
    Region: REGION,
    Output: outputFlag('A file to write: .vtp .ply .obj .stl, or .png .pdf .svg. Repeatable'),
    View: VIEW,
    Grid: FRAME,
    ...MAP_PHYSICS_GROUPS,
    'Colours and figures': { ...COLOURS, ...PICTURE },
    ...FILE_AND_RUN_GROUPS,
  },
};

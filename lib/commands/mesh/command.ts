import { SURFACE } from '../../analysis/isosurface/options.js';
import { MODELS } from '../../emission/options.js';
import { FRAME } from '../../maps/options.js';
import { COLOURS } from '../../plot/page.js';
import { VIEW } from '../../scene/options.js';
import type { Command } from '../command.js';
import { PHYSICS } from '../options/flags.js';
import { FILE_AND_RUN_GROUPS, outputFlag } from '../options/table-flags.js';
import { PARTICLES, PICTURE, REGION } from './flags.js';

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
    Output: outputFlag('A file to write: .vtp .ply .obj .stl, or .png .pdf .svg. Repeatable'),
    View: VIEW,
    Grid: FRAME,
    Physics: PHYSICS,
    ...MODELS,
    'Colours and figures': { ...COLOURS, ...PICTURE },
    ...FILE_AND_RUN_GROUPS,
  },
  async run(job) {
    const { runMesh } = await import('./run.js');
    await runMesh(job);
  },
};

// The FITS images of SPHtoGrid.jl, which have cards of their own in place of a WCS.
import { vectorOf } from '../../geometry/vector.js';
import type { Axis, GridMap } from '../../maps/map.js';
import { centredAxis, ForeignMapNotes } from '../foreign.js';
import { allocatePlane } from '../pixels.js';
import type { Hdu } from '../../snapshots/fits/hdus.js';

/** Several quantities, one to a unit, are never this many. */
const FEWEST_CUBE_PLANES = 8;

export function isSphtogrid({ header, shape }: Hdu): boolean {
  return (
    shape.length === 2 && ['CENTER_X', 'CENTER_Y', 'XMIN', 'NPIXELS', 'PIX_SIZE'].every((card) => header.has(card))
  );
}

/** It writes a cube as one square image for each step in x. */
export function isSphtogridCube(hdus: readonly Hdu[]): boolean {
  const fits = (hdu: Hdu): boolean => isSphtogrid(hdu) && hdu.shape.every((length) => length === hdus.length);
  return hdus.length >= FEWEST_CUBE_PLANES && hdus.every(fits);
}

/** Pixels are square and lie about the centre, so a frame that is not square overhangs the limits in the header. */
function readSphtogridAxis(hdu: Hdu, name: string, pixels: number): Axis {
  const step = hdu.number('PIX_SIZE');
  if (step <= 0) hdu.fail(`has PIX_SIZE = ${step}`);
  return centredAxis(name, pixels, hdu.number(`CENTER_${name.toUpperCase()}`), pixels * step, 'code_length');
}

function sphtogridMap(hdu: Hdu, shape: readonly number[], values: Float64Array): GridMap {
  const notes = new ForeignMapNotes();
  notes.add(
    'axes',
    'SPHtoGrid.jl records neither the unit of length nor the line of sight; they were taken to be code units and z.',
  );
  const stated = (keyword: string): number => Number(hdu.header.get(keyword));
  const center = vectorOf((axis) => stated(`CENTER_${'XYZ'[axis]}`));
  // Its card Z_SLICE is |ZMIN| + |ZMAX|, which is the depth only if the slab holds z = 0.
  notes.record({ snapshot: stated('SNAP'), center, depth: stated('ZMAX') - stated('ZMIN') });
  const unit = notes.unit(hdu.text('UNITS'));
  const axes = shape.map((pixels, i) => readSphtogridAxis(hdu, 'xyz'[i], pixels));
  return { kind: axes.length === 3 ? 'cube' : 'projection', axes, values, unit, ...notes.members('SPHtoGrid.jl') };
}

export async function readSphtogrid(hdu: Hdu): Promise<GridMap> {
  return sphtogridMap(hdu, hdu.shape, await hdu.readImage());
}

/** In each image of a cube z runs fastest, then y. */
export async function readSphtogridCube(hdus: readonly Hdu[]): Promise<GridMap> {
  const n = hdus.length;
  const values = allocatePlane(n ** 3, hdus[0].name);
  for (const [x, hdu] of hdus.entries()) {
    const image = await hdu.readImage();
    for (let y = 0; y < n; y++) for (let z = 0; z < n; z++) values[(z * n + y) * n + x] = image[y * n + z];
  }
  return sphtogridMap(hdus[0], [n, n, n], values);
}

// Images and HEALPix tables that other programs wrote.
import { nside2npix } from '@hscmap/healpix';
import { UNKNOWN_UNIT, type Axis, type GridMap, type SkyMap } from '../../maps/map.js';
import { ForeignMapNotes } from '../foreign.js';
import { pixelCount } from '../pixels.js';
import type { Hdu } from '../../snapshots/fits/hdus.js';

/** HEALPix's mark for a pixel without a value. */
const UNSEEN = -1.6375e30;

function notesFor(hdu: Hdu): ForeignMapNotes {
  const notes = new ForeignMapNotes();
  if (hdu.header.has('MAPJSON')) {
    notes.add(
      'provenance',
      'The size, axes or unit changed after sphmap wrote the file, so its provenance was not read.',
    );
  }
  return notes;
}

function softwareOf(hdu: Hdu): string {
  return hdu.text('CREATOR') ?? hdu.text('ORIGIN') ?? 'unknown';
}

/** How far world coordinate `i` moves from one pixel to the next along axis `j`; both count from 1. */
function worldStep(hdu: Hdu, i: number, j: number): number {
  const keywords = [...hdu.header.keys()];
  const hasMatrix = (stem: string): boolean => keywords.some((keyword) => new RegExp(`^${stem}\\d_\\d$`).test(keyword));
  if (hasMatrix('CD') && !hasMatrix('PC')) return hdu.number(`CD${i}_${j}`, i === j && i > 2 ? 1 : 0);
  const angle = hasMatrix('PC') || i > 2 || j > 2 ? 0 : (hdu.number('CROTA2', 0) * Math.PI) / 180;
  if (angle !== 0) return hdu.number(`CDELT${j}`, 1) * (i === j ? Math.cos(angle) : (i - j) * Math.sin(angle));
  return hdu.number(`CDELT${i}`, 1) * hdu.number(`PC${i}_${j}`, i === j ? 1 : 0);
}

/** An axis from the WCS, and whether its coordinate falls as the pixel number rises. */
function readWcsAxis(hdu: Hdu, index: number, rank: number, notes: ForeignMapNotes): { axis: Axis; falling: boolean } {
  const n = index + 1;
  const pixels = hdu.shape[index];
  const type = hdu.text(`CTYPE${n}`) ?? '';
  const steps = Array.from({ length: rank }, (_, i) => worldStep(hdu, i + 1, n));
  const projected = /^.{4}-[A-Z]{3}/.test(type);
  const angular = projected && /^(RA--|DEC-|.LON|.LAT|..LN|..LT)/.test(type);
  const stated = hdu.text(`CUNIT${n}`) ?? hdu.text(`AXUNIT${n}`) ?? (angular ? 'deg' : undefined);
  const inPixels = !hdu.header.has(`CDELT${n}`) && !hdu.header.has(`CRVAL${n}`);
  const unit = stated === undefined && inPixels ? '' : notes.unit(stated);
  const relative = projected || steps.some((step, i) => i !== index && step !== 0);
  if (relative) {
    notes.add(
      'axes',
      'The WCS is rotated or not linear, so axes give offsets from its reference pixel along the rows and columns.',
    );
  }
  const [origin, step] = relative ? [0, Math.hypot(...steps)] : [hdu.number(`CRVAL${n}`, 0), steps[index]];
  const ends = [0.5, pixels + 0.5].map((pixel) => origin + step * (pixel - hdu.number(`CRPIX${n}`, 0)));
  if (ends[0] === ends[1]) hdu.fail(`has pixels of no size along axis ${n}`, `Correct its card CDELT${n}`);
  const name = relative ? 'uvw'[index] : /^(|LINEAR)$/i.test(type) ? 'xyz'[index] : type.toLowerCase();
  return { axis: { name, pixels, min: Math.min(...ends), max: Math.max(...ends), unit }, falling: step < 0 };
}

/** Reverses the order along one axis, in place. */
function flip(values: Float64Array, shape: readonly number[], axis: number): void {
  const stride = pixelCount(shape.slice(0, axis));
  const length = shape[axis];
  for (let start = 0; start < values.length; start += stride * length) {
    values.subarray(start, start + stride * length).reverse();
    for (let i = 0; stride > 1 && i < length; i++)
      values.subarray(start + i * stride, start + (i + 1) * stride).reverse();
  }
}

export async function readPlainImage(hdu: Hdu): Promise<GridMap> {
  const rank = Math.max(2, hdu.shape.findLastIndex((length) => length > 1) + 1);
  if (rank > 3) hdu.fail(`has ${rank} axes, and a map has two or three`, 'Extract an image or a cube from it');
  const notes = notesFor(hdu);
  const found = Array.from({ length: rank }, (_, index) => readWcsAxis(hdu, index, rank, notes));
  const values = await hdu.readImage();
  found.forEach(({ falling }, index) => falling && flip(values, hdu.shape, index));
  // The all-sky images of SPHtoGrid.jl have only these two cards.
  if (hdu.header.has('UNITS')) notes.record({ snapshot: Number(hdu.header.get('SNAP')) });
  const unit = notes.unit(hdu.text('BUNIT') ?? hdu.text('UNITS'));
  const members = notes.members(softwareOf(hdu), hdu.text('QUANTITY') ?? hdu.text('BTYPE') ?? hdu.text('EXTNAME'));
  return { kind: rank === 3 ? 'cube' : 'projection', axes: found.map(({ axis }) => axis), values, unit, ...members };
}

export async function readPlainHealpix(hdu: Hdu): Promise<SkyMap[]> {
  if (hdu.text('INDXSCHM') === 'EXPLICIT' || hdu.text('OBJECT') === 'PARTIAL') {
    hdu.fail('lists only some pixels of the sky', 'Write it again as a full sky');
  }
  const stated = hdu.text('ORDERING')?.toUpperCase() ?? 'missing';
  const ordering = stated === 'RING' ? 'ring' : /^NEST(ED)?$/.test(stated) ? 'nested' : undefined;
  if (!ordering) hdu.fail(`has an ORDERING that is ${stated}`, 'Set that card to RING or NESTED');
  return (await hdu.readTable()).map((values, i) => {
    const nside = hdu.number('NSIDE', Math.sqrt(values.length / 12));
    if (values.length !== nside2npix(nside))
      hdu.fail(`has ${values.length} pixels, but NSIDE = ${nside} needs ${nside2npix(nside)}`);
    if (!Number.isInteger(Math.log2(nside)))
      hdu.fail(`has Nside ${nside}`, 'Resample it to an Nside that is a power of two');
    for (let pixel = 0; pixel < values.length; pixel++)
      if (Math.abs(values[pixel] / UNSEEN - 1) < 1e-6) values[pixel] = NaN;
    const notes = notesFor(hdu);
    const unit = notes.unit(hdu.text(`TUNIT${i + 1}`) || UNKNOWN_UNIT);
    return { kind: 'sky', nside, ordering, values, unit, ...notes.members(softwareOf(hdu), hdu.text(`TTYPE${i + 1}`)) };
  });
}

// The FITS images of Smac and P-Smac2, which state their frame in cards of their own.
import { vectorOf } from '../../geometry/vector.js';
import type { Axis, GridMap } from '../../maps/map.js';
import type { Hdu } from '../../snapshots/fits/hdus.js';
import { listCards } from '../../snapshots/fits/header.js';
import { parseUnit } from '../../units/parse.js';
import { centredAxis, ForeignMapNotes } from '../foreign.js';

export function isSmac({ header, shape, isFromPSmac }: Hdu): boolean {
  const isSmac1 = (header.has('BOX_KPC') || header.has('PSIZEKPC')) && !header.has('CDELT1');
  return (isFromPSmac || isSmac1) && shape.length <= 3 && shape[0] === shape[1];
}

interface Frame {
  readonly axes: Axis[];
  readonly unit: string | undefined;
  readonly quantity?: string;
}

function offsetAxes(hdu: Hdu, width: number, unit: string): Axis[] {
  if (!(width > 0)) hdu.fail('does not give the width of its image');
  return ['u', 'v'].map((name) => centredAxis(name, hdu.shape[0], 0, width, unit));
}

/** Its source is not public. The keywords are those that scripts of its users read, and the places SPHtoGrid.jl's. */
function frameOfSmac1(hdu: Hdu, notes: ForeignMapNotes): Frame {
  const [pixels] = hdu.shape;
  const width = hdu.header.has('BOX_KPC') ? hdu.number('BOX_KPC') : pixels * hdu.number('PSIZEKPC');
  const cards = listCards(hdu.headerText);
  const at = (place: number): number => Number(cards[place - 1]?.value);
  const isKnownOrder = at(31) === pixels && Math.abs((at(18) * pixels) / width - 1) < 1e-4;
  const center = vectorOf((axis) => (isKnownOrder ? at(26 + axis) : Number(hdu.header.get(`${'XYZ'[axis]}C_CODE`))));
  notes.record({ center, depth: isKnownOrder ? at(29) : undefined });
  notes.add('axes', "The axes are offsets from the centre of Smac's image, whose line of sight was not read.");
  return { axes: offsetAxes(hdu, width, 'kpc'), unit: hdu.text('BUNIT') ?? hdu.text('UNITS') };
}

/** A parameter is told by its card's comment: its name, or in the versions of 2010 its description. */
function frameOfPSmac(hdu: Hdu, notes: ForeignMapNotes): Frame {
  const cards = listCards(hdu.headerText);
  const stated = (comment: RegExp): number => Number(cards.find((card) => comment.test(card.comment))?.value);
  const labelled = (label: string): string | undefined => cards.find(({ value }) => value === label)?.comment;
  const center = vectorOf((axis) => stated(new RegExp(`^Center(_${'XYZ'[axis]}$)|- ${'xyz'[axis]} component$`)));
  notes.record({ center, depth: stated(/^ZDepth$|Column Depth$/) }, stated(/^Redshift$/));
  const described = { unit: labelled('Unit'), quantity: labelled('Description') || labelled('Module Name') };
  // By the time that it writes them, it has made the centre and the sizes proper and freed them of h.
  const kpc = stated(/^UnitLength_in_cm$/) / parseUnit('kpc').inCgs();
  if (!(kpc > 0)) {
    notes.add(
      'axes',
      'This P-Smac2 gives its width as comoving, so the axes are offsets from the centre in code units.',
    );
    return { ...described, axes: offsetAxes(hdu, stated(/^XYSize$|Comoving FoV$/), 'code_length') };
  }
  const width = kpc * stated(/^XYSize$/);
  const offsets = offsetAxes(hdu, width, 'kpc');
  const isTurned = [0, 1, 2].some((n) => stated(new RegExp(`^Euler_Angle_${n}$`)) !== 0);
  if (isTurned || !center.every(Number.isFinite)) return { ...described, axes: offsets };
  return {
    ...described,
    axes: ['x', 'y'].map((name, i) => centredAxis(name, hdu.shape[0], kpc * center[i], width, 'kpc')),
  };
}

/** A map for each layer of the image. */
export async function readSmacFits(hdu: Hdu): Promise<GridMap[]> {
  const notes = new ForeignMapNotes();
  const { axes, unit: text, quantity } = (hdu.isFromPSmac ? frameOfPSmac : frameOfSmac1)(hdu, notes);
  const unit = notes.unit(text);
  const [side, , layers = 1] = hdu.shape;
  const all = await hdu.readImage();
  return Array.from({ length: layers }, (_, layer) => {
    const name = layers > 1 ? `${quantity || 'map'}_${layer + 1}` : quantity || undefined;
    const values = all.subarray(layer * side ** 2, (layer + 1) * side ** 2);
    return { kind: 'projection', axes, values, unit, ...notes.members(hdu.isFromPSmac ? 'P-Smac2' : 'Smac', name) };
  });
}

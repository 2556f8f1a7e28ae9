// Smac's binary images: a Fortran record of N × N float32, then one record for each item of an optional header.
import { InputError } from '../../core/errors.js';
import { UNKNOWN_UNIT, type GridMap } from '../../maps/map.js';
import { BinaryFile } from '../../snapshots/binary-file.js';
import { centredAxis, ForeignMapNotes } from '../foreign.js';

const HEADER_ITEMS = [
  'snapshot',
  'redshift',
  'virialMass',
  'virialRadius',
  'x',
  'y',
  'z',
  'depth',
  'width',
  'pixels',
  'pixelSize',
  'unit',
] as const;

type HeaderItem = (typeof HEADER_ITEMS)[number];

/** The image's side, if the first record could be one. An 8 × 8 image would have the 256 bytes of a GADGET header. */
function imageSide(bytes: number): number | undefined {
  const side = Math.sqrt(bytes / 4);
  return Number.isInteger(side) && side > 1 && side !== 8 ? side : undefined;
}

/** Whether a file with this start is little-endian; undefined if it is not a Smac image in either order. */
export function smacByteOrder(start: Buffer, fileBytes: number): boolean | undefined {
  if (start.length < 4) return undefined;
  const orders = [true, false].map((little) => ({
    little,
    bytes: little ? start.readUInt32LE() : start.readUInt32BE(),
  }));
  const possible = orders.filter(({ bytes }) => imageSide(bytes));
  // A marker can be a square both ways round: then the image is the one that leaves least of the file over.
  possible.sort((a, b) => Math.abs(fileBytes - a.bytes) - Math.abs(fileBytes - b.bytes));
  return possible.at(0)?.little;
}

interface FortranRecord {
  readonly start: number;
  readonly bytes: number;
}

function recordAt(file: BinaryFile, offset: number, what: string): FortranRecord {
  const [bytes] = file.numbers(Uint32Array, offset, 1, what);
  file.require(offset + 4, bytes + 4, what);
  const [closing] = file.numbers(Uint32Array, offset + 4 + bytes, 1, what);
  if (closing === bytes) return { start: offset + 4, bytes };
  throw new InputError(
    `${file.name} is not a Smac image, or is damaged: ${what} opens with a length of ${bytes} bytes and closes with ` +
      `${closing}. Copy the file again.`,
  );
}

function headerAfter(file: BinaryFile, image: FortranRecord): Record<HeaderItem, FortranRecord> | undefined {
  let last = image;
  const end = (): number => last.start + last.bytes + 4;
  if (end() === file.bytes) return undefined;
  const entries = HEADER_ITEMS.map((item) => {
    last = recordAt(file, end(), `the header item "${item}"`);
    if (item === 'unit' || last.bytes === 4) return [item, last];
    throw new InputError(
      `${file.name} is not a Smac image: its header item "${item}" has ${last.bytes} bytes, not 4. Check the path.`,
    );
  });
  return Object.fromEntries(entries) as Record<HeaderItem, FortranRecord>;
}

function parseImage(file: BinaryFile): GridMap {
  const image = recordAt(file, 0, 'the image');
  const header = headerAfter(file, image);
  const side = Math.sqrt(image.bytes / 4);
  const values = Float64Array.from(file.numbers(Float32Array, image.start, side ** 2, 'the image'));
  const notes = new ForeignMapNotes();
  if (!header) {
    notes.add('axes', 'The Smac image has no header, so its axes count pixels.');
    const axes = ['x', 'y'].map((name) => centredAxis(name, side, side / 2, side, ''));
    return { kind: 'projection', axes, values, unit: UNKNOWN_UNIT, ...notes.members('Smac') };
  }
  const number = (item: HeaderItem): number => file.numbers(Float32Array, header[item].start, 1, item)[0];
  const [pixels] = file.numbers(Int32Array, header.pixels.start, 1, 'pixels');
  const width = number('width');
  const redshift = number('redshift');
  if (pixels !== side || !(width > 0)) {
    throw new InputError(
      `The header of ${file.name} gives ${pixels} pixels over ${width} kpc, but the image has ${side} a side. Make the file again.`,
    );
  }
  notes.add('axes', 'Smac does not record the line of sight; it was taken to be z.');
  const unit = notes.unit(file.read(header.unit.start, header.unit.bytes, 'the unit').toString('latin1').trim());
  const axes = (['x', 'y'] as const).map((name) => centredAxis(name, side, number(name), width, 'kpc'));
  const [snapshot] = file.numbers(Int32Array, header.snapshot.start, 1, 'snapshot');
  const center = [number('x'), number('y'), number('z')] as const;
  // Both are 0 where the image is of no halo.
  const [virialMass, virialRadius] = [number('virialMass') || undefined, number('virialRadius') || undefined];
  notes.record({ snapshot, center, depth: number('depth'), virialMass, virialRadius }, redshift);
  return { kind: 'projection', axes, values, unit, ...notes.members('Smac') };
}

export function readSmacImage(path: string, littleEndian: boolean): GridMap {
  const file = new BinaryFile(path, littleEndian);
  try {
    return parseImage(file);
  } finally {
    file.close();
  }
}

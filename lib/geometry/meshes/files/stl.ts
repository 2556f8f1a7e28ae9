// STL lists each triangle with its own three corners, as text or as little-endian float32.
import { InputError } from '../../../core/errors.js';
import { welded } from '../edits.js';
import { NumberList } from '../numbers.js';
import type { MeshInput } from '../parts.js';
import { frameIn } from './record.js';
import { trimmedLines, numberOf, decodeText, viewOf } from './scan.js';

export const STL_HEADER_BYTES = 80;
/** A normal, three corners and two spare bytes. */
export const STL_TRIANGLE_BYTES = 50;

const START = STL_HEADER_BYTES + 4;

function binaryCorners(view: DataView, count: number, littleEndian: boolean): Float64Array {
  return new Float64Array(9 * count).map((_, i) => {
    return view.getFloat32(START + STL_TRIANGLE_BYTES * Math.floor(i / 9) + 12 + 4 * (i % 9), littleEndian);
  });
}

function textCorners(bytes: Uint8Array): Float64Array {
  const corners = new NumberList();
  let number = 0;
  let facets = 0;
  let last = '';
  for (const line of trimmedLines(bytes)) {
    const words = line.toLowerCase().split(/\s+/);
    number++;
    last = words[0] || last;
    if (words[0] === 'vertex') for (const k of [1, 2, 3]) corners.push(numberOf(words[k], `line ${number}`));
    if (words[0] === 'endfacet' && corners.length !== 9 * ++facets) {
      throw new InputError(`the facet that ends on line ${number} is not a triangle`);
    }
  }
  if (last !== 'endsolid' || corners.length !== 9 * facets) throw new InputError('it ends before its "endsolid"');
  return corners.toArray();
}

function cornersOf(bytes: Uint8Array): Float64Array {
  const view = viewOf(bytes);
  // Binary files may begin with "solid" too, so their size identifies them.
  const counts = bytes.length < START ? [] : [true, false].map((little) => view.getUint32(STL_HEADER_BYTES, little));
  const order = counts.findIndex((count) => START + STL_TRIANGLE_BYTES * count === bytes.length);
  if (order >= 0) return binaryCorners(view, counts[order], order === 0);
  if (/^\s*solid[^\0]*$/i.test(decodeText(bytes, 0, 2 * START))) return textCorners(bytes);
  if (counts.length === 0) throw new InputError(`it has only ${bytes.length} bytes`);
  const expected = START + STL_TRIANGLE_BYTES * counts[0];
  throw new InputError(`its ${counts[0]} triangles need ${expected} bytes, but it has ${bytes.length}`);
}

export function parseStl(bytes: Uint8Array): MeshInput {
  const positions = cornersOf(bytes);
  if (!positions.every(Number.isFinite)) throw new InputError('a corner of a triangle is not finite');
  const faces = new Uint32Array(positions.length / 3).map((_, i) => i);
  const frame = frameIn([decodeText(bytes, 0, STL_HEADER_BYTES).split('\0')[0].trim()]);
  return welded({ positions, faces, corners: 3, vertexData: {}, faceData: {}, ...frame }, 0);
}

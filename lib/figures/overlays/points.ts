// Where particles lie on a map.
import { dot, plus } from '../../geometry/vector.js';
import { fromCenter, imageShifts, magnificationAt, type OverlayScene } from './view.js';

export interface PlacedParticles {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** How many lie in the frame, drawn or not. */
  readonly found: number;
}

/** Scatters whole numbers evenly over 0 to 2³² (the last step of MurmurHash3). */
function hashIndex(number: number): number {
  let bits = (number % 2 ** 32) ^ Math.floor(number / 2 ** 32);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Of more than `most`, those with the lowest hashes stay. The ID is hashed, so the same ones stay in the next snapshot. */
export async function placeParticles(
  { scene: { sample }, frame, inMap }: OverlayScene,
  most: number,
): Promise<PlacedParticles> {
  const { basis, min, max } = frame;
  const shifts = imageShifts(frame);
  const names = sample.source.columns.has('id') ? ['position', 'id'] : ['position'];
  let kept: { hash: number; at: [number, number] }[] = [];
  let found = 0;
  let highest = Infinity;
  const thin = (): void => {
    kept = kept.sort((a, b) => a.hash - b.hash).slice(0, most);
    highest = kept[most - 1].hash;
  };
  for await (const {
    count,
    columns: [position, ids],
    indexOf,
  } of sample.scan(names.map((name) => sample.stored(name)))) {
    for (let i = 0; i < count; i++) {
      const nearest = fromCenter(frame, [position[3 * i], position[3 * i + 1], position[3 * i + 2]]);
      const hash = hashIndex(ids ? ids[i] : indexOf(i));
      for (const shift of shifts) {
        const image = plus(nearest, shift, 1);
        const z = dot(image, basis[2]);
        const x = dot(image, basis[0]) * magnificationAt(frame, z);
        const y = dot(image, basis[1]) * magnificationAt(frame, z);
        if (!(x >= min[0] && x < max[0] && y >= min[1] && y < max[1] && z >= min[2] && z < max[2])) continue;
        const at = inMap(x, y, z);
        if (Number.isNaN(at[0])) continue;
        found++;
        if (hash < highest && kept.push({ hash, at }) >= 2 * most) thin();
      }
    }
  }
  if (kept.length > most) thin();
  const [x, y] = [0, 1].map((axis) => Float64Array.from(kept, ({ at }) => at[axis]));
  return { x, y, found };
}

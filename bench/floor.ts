import { SIDE } from './measure.js';

/** The least that any map must do: add each mass to the pixel under it, on one thread, in a new image. */
export function histogram(position: Float32Array, mass: Float32Array, pixels: number): Float64Array {
  const image = new Float64Array(pixels * pixels);
  const scale = pixels / SIDE;
  for (let i = 0; i < mass.length; i++) {
    const x = position[3 * i] * scale;
    const y = position[3 * i + 1] * scale;
    if (x >= 0 && x < pixels && y >= 0 && y < pixels) image[(y | 0) * pixels + (x | 0)] += mass[i];
  }
  return image;
}
